"""Marks the cells that repeat the period before, with a conditional format that the next roll takes off."""

from collections.abc import Iterable
from itertools import groupby

from lxml import etree

from lotwise_excel.books.saved.markup import MAIN, whole_number
from lotwise_excel.entry.sheets import DOUBTFUL
from lotwise_excel.rolling.editing.document import Document
from lotwise_excel.sheet.cells import Area

_ALWAYS = 'ISTEXT("Lotwise repeated this value from the period before")'
# The children of a sheet that the schema puts before its conditional formats, from the cells on.
_EARLIER = (
    "sheetData", "sheetCalcPr", "sheetProtection", "protectedRanges", "scenarios", "autoFilter", "sortState",
    "dataConsolidate", "customSheetViews", "mergeCells", "phoneticPr", "conditionalFormatting",
)  # fmt: skip


def unmark(document: Document, title: str) -> None:
    sheet = document.sheet(title)
    for section in sheet.root.findall(f"{MAIN}conditionalFormatting"):
        for rule in [rule for rule in section if rule.findtext(f"{MAIN}formula") == _ALWAYS]:
            section.remove(rule)
            sheet.is_edited = True
        if not len(section):
            sheet.root.remove(section)


def mark(document: Document, cells: Iterable[Area]) -> None:
    for title, areas in groupby(joined(cells), key=lambda area: area.sheet):
        sheet = document.sheet(title)
        last_priority = max(
            (whole_number(r.get("priority")) for r in sheet.root.iter("{*}cfRule")), default=0
        )
        section = etree.Element(
            f"{MAIN}conditionalFormatting", sqref=" ".join(area.address for area in areas)
        )
        fill = document.styles.conditional_fill(str(DOUBTFUL.fill))
        rule = etree.SubElement(
            section, f"{MAIN}cfRule", type="expression", dxfId=str(fill), priority=str(last_priority + 1)
        )
        etree.SubElement(rule, f"{MAIN}formula").text = _ALWAYS
        [child for child in sheet.root if str(child.tag).removeprefix(MAIN) in _EARLIER][-1].addnext(section)
        sheet.is_edited = True


def joined(cells: Iterable[Area]) -> list[Area]:
    """The same cells as few rectangles, in reading order."""
    columns = _joined_down(set(cells))
    return sorted(map(_transposed, _joined_down(map(_transposed, columns))))


def _joined_down(areas: Iterable[Area]) -> list[Area]:
    """Joins areas that have the same columns, where one stands right under the other."""
    found: list[Area] = []
    for area in sorted(areas, key=lambda area: (area.sheet, area.left, area.right, area.top)):
        if found and area == found[-1]._replace(top=found[-1].bottom + 1, bottom=area.bottom):
            found[-1] = found[-1]._replace(bottom=area.bottom)
        else:
            found.append(area)
    return found


def _transposed(area: Area) -> Area:
    return Area(area.sheet, area.left, area.top, area.right, area.bottom)
