"""A workbook cut down to some of its sheets, as values. Only what is known to be harmless stays."""

from collections.abc import Callable, Collection

from lxml import etree

from lotwise_excel.books.saved.closed_formulas import closed_drop_downs, closed_formulas
from lotwise_excel.books.saved.markup import CHART, MAIN, Element, whole_number
from lotwise_excel.books.saved.package import RELATIONSHIP_ID, Package
from lotwise_excel.books.saved.workbook import sheet_parts, title_of, workbook_part
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.layout import PAGE_FOOTER

_PLAIN_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
# A sensitivity label is a part of its own, or custom properties with these names, or both.
_LABEL_PART, _PROPERTIES = "classificationlabels", "custom-properties"
_LABEL_PROPERTIES = ("msip_label_", "sensitivity", "classification")
_WORKBOOK_KEEPS = ("workbookPr", "bookViews", "sheets", "definedNames")
_NAME_KEEPS = ("_xlnm.Print_Titles", "_xlnm.Print_Area", "_xlnm._FilterDatabase")
_BEFORE_DROP_DOWNS = tuple(MAIN + name for name in ("sheetData", "autoFilter", "mergeCells"))
_SHEET_KEEPS = (
    "sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "autoFilter", "mergeCells",
    "printOptions", "pageMargins", "pageSetup", "rowBreaks", "drawing",
)  # fmt: skip


def only_sheets(
    data: bytes, titles: Collection[str], reword: Callable[[str], str], working: Collection[str] = ()
) -> bytes:
    """Each text of the kept cells goes through `reword`.

    The sheets in `working` keep those formulas and drop-downs that read nothing but these sheets.
    """
    package = Package(data)
    book, parts = workbook_part(package), sheet_parts(package)
    kept = {title: part for title, part in parts.items() if title in titles}
    _cut_links(package, "", ["officeDocument", _LABEL_PART, _PROPERTIES])
    _cut_properties(package)
    is_labelled = any(link.kind != "officeDocument" for link in package.links(""))
    for link in package.links(book):
        if link.part not in kept.values() and link.kind not in ("styles", "theme", "sharedStrings"):
            package.cut(book, [link.id])
    _cut_workbook(package.edit(book), list(parts), list(kept))
    package.put(book, package.read(book), _PLAIN_WORKBOOK)

    sheets = [package.edit(part) for part in kept.values()]
    for number, ((title, part), sheet) in enumerate(zip(kept.items(), sheets, strict=True)):
        drop_downs = closed_drop_downs(sheet, working) if title in working else None
        _cut_cells(sheet, closed_formulas(sheet, working) if title in working else set())
        _cut_sheet(sheet, is_first=number == 0, is_labelled=is_labelled)
        if drop_downs is not None:
            [child for child in sheet if child.tag in _BEFORE_DROP_DOWNS][-1].addnext(drop_downs)
        _cut_links(package, part, ["drawing"])
        for drawing in package.linked(part, "drawing"):
            _cut_drawing(package, drawing, kept)
    strings = [package.edit(part) for part in package.linked(book, "sharedStrings")]
    for table in strings:
        _cut_strings(table, sheets)
    for text in (text for root in (*sheets, *strings) for text in root.iter(f"{MAIN}t")):
        text.text = reword(text.text or "")
    package.drop_strays()
    return package.to_bytes()


def _cut_links(package: Package, part: str, kept_kinds: Collection[str]) -> None:
    package.cut(part, [link.id for link in package.links(part) if link.kind not in kept_kinds])


def _cut_properties(package: Package) -> None:
    """Only the sensitivity label stays. Any other property could hold a note, or the value of a cell."""
    for part in package.linked("", _PROPERTIES):
        properties = package.edit(part)
        properties[:] = [e for e in properties if e.get("name", "").lower().startswith(_LABEL_PROPERTIES)]
        if not len(properties):
            package.unlink("", _PROPERTIES)


def _keep_children(element: Element, names: Collection[str]) -> None:
    for child in [child for child in element if str(child.tag).removeprefix(MAIN) not in names]:
        element.remove(child)


def _cut_workbook(workbook: Element, titles: list[str], kept: list[str]) -> None:
    _keep_children(workbook, _WORKBOOK_KEEPS)
    for sheets in workbook.iterfind(f"{MAIN}sheets"):
        sheets[:] = [entry for entry in sheets if title_of(entry) in kept]
        sheets[0].attrib.pop("state", "")
    for view in workbook.iter(f"{MAIN}workbookView"):
        view.set("activeTab", "0")
        view.set("firstSheet", "0")
    for names in workbook.findall(f"{MAIN}definedNames"):
        for name in list(names):
            scope = dict(enumerate(titles)).get(whole_number(name.get("localSheetId"), -1))
            if scope in kept and name.get("name") in _NAME_KEEPS:
                name.set("localSheetId", str(kept.index(scope)))
            else:
                names.remove(name)
        if not len(names):
            workbook.remove(names)


def _cut_sheet(sheet: Element, is_first: bool, is_labelled: bool) -> None:
    """A sensitivity label may mark each sheet's header or footer. Otherwise only page numbers stay there."""
    margins = [text.text for text in sheet.iterfind(f"{MAIN}headerFooter/*")]
    keeps_margins = is_labelled or margins == [f"&R{PAGE_FOOTER}"]
    _keep_children(sheet, (*_SHEET_KEEPS, "headerFooter") if keeps_margins else _SHEET_KEEPS)
    for view in sheet.iter(f"{MAIN}sheetView"):
        view.set("tabSelected", str(int(is_first)))
    for setup in sheet.iter(f"{MAIN}pageSetup"):
        setup.attrib.pop(RELATIONSHIP_ID, "")


def _cut_cells(sheet: Element, with_formulas: Collection[Element]) -> None:
    """Every other cell becomes its value."""
    for cell in sheet.iter(f"{MAIN}c"):
        for mark in ("cm", "vm"):  # they point into parts that are gone
            cell.attrib.pop(mark, "")
        if cell in with_formulas:
            _keep_children(cell, ("f", "v"))
            continue
        _keep_children(cell, ("v", "is"))
        if cell.get("t") == "str":  # a formula's text
            text = cell.findtext(f"{MAIN}v") or ""
            cell[:] = []
            cell.attrib.pop("t", "")
            if text:
                cell.set("t", "inlineStr")
                etree.SubElement(etree.SubElement(cell, f"{MAIN}is"), f"{MAIN}t").text = text


def _cut_drawing(package: Package, drawing: str, titles: Collection[str]) -> None:
    """Only charts of the kept sheets stay. Any other chart, or a linked picture, could show the inputs."""
    charts = {link.id: link.part for link in package.links(drawing) if link.kind == "chart" and link.part}
    anchors, kept = package.edit(drawing), set()
    for anchor in list(anchors):
        ids = [chart.get(RELATIONSHIP_ID, "") for chart in anchor.iter(f"{CHART}chart")]
        formulas = [
            f.text or "" for n in ids if n in charts for f in package.view(charts[n]).iter(f"{CHART}f")
        ]
        if (
            len(ids) == 1
            and formulas
            and all((area := Area.parse(f)) and area.sheet in titles for f in formulas)
        ):
            kept.update(ids)
        else:
            anchors.remove(anchor)
    package.cut(drawing, [link.id for link in package.links(drawing) if link.id not in kept])


def _cut_strings(strings: Element, sheets: list[Element]) -> None:
    entries, positions = strings.findall(f"{MAIN}si"), dict[int, int]()
    for value in (value for sheet in sheets for value in sheet.iterfind(f".//{MAIN}c[@t='s']/{MAIN}v")):
        value.text = str(positions.setdefault(int(value.text or 0), len(positions)))
    strings[:] = [entries[old] for old in positions]
    strings.attrib.pop("count", "")
    strings.set("uniqueCount", str(len(positions)))
