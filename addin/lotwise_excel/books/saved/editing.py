"""The few edits that an import makes on a user's own sheets, in a saved file."""

from collections.abc import Collection, Mapping
from itertools import count

from lxml import etree

from lotwise.problem.text import label
from lotwise_excel.books.saved import references
from lotwise_excel.books.saved.markup import MAIN, Element, escaped, unescaped
from lotwise_excel.books.saved.package import Package
from lotwise_excel.books.saved.positions import CELL, ROW, Position, placed_rows, put_in_order
from lotwise_excel.books.saved.workbook import sheet_parts, workbook_part
from lotwise_excel.sheet.book import Edits
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.notices import BadWorkbook, Notice

MOST_NAMED = 5
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


def table_name(table: Element) -> str:
    return unescaped(table.get("displayName") or table.get("name", ""))


def apply(package: Package, edits: Edits, redefined: Collection[str] = ()) -> None:
    """`redefined` has the workbook-level names that the same write replaces."""
    parts = sheet_parts(package)
    for title, values in edits.cells.items():
        _set_cells(package.edit(parts[title]), title, values)
    tables = {part: title for title, sheet in parts.items() for part in package.linked(sheet, "table")}
    for part, title in tables.items():
        name = table_name(package.view(part))
        if name in edits.retired:
            _require_unused(package, part, title, redefined)
            _retire(package.edit(part), free_table_name(package, tables))
        elif area := edits.resized.get(name):
            table = package.edit(part)
            for element in (table, *table.iterfind(f"{MAIN}autoFilter")):
                element.set("ref", area.address)


def _cells(sheet: Element, title: str) -> dict[Position, Element]:
    found: dict[Position, Element] = {}
    for _, row, positions in placed_rows(sheet.iter(ROW), title):
        found.update(zip(positions, row.iterchildren(CELL), strict=True))
    return found


def _set_cells(sheet: Element, title: str, values: Mapping[Position, object]) -> None:
    """A cell keeps its format, and a new one takes that of the cell above."""
    put_in_order(sheet, title)
    cells, data = _cells(sheet, title), next(sheet.iter(f"{MAIN}sheetData"))
    rows = {int(row.get("r", 0)) - 1: row for row in data.iterfind(f"{MAIN}row")}
    for (top, left), value in sorted(values.items()):
        if top not in rows:
            rows[top] = etree.Element(f"{MAIN}row", r=str(top + 1))
            data.insert(sum(other < top for other in rows), rows[top])
        if (top, left) not in cells:
            cell = cells[top, left] = etree.Element(f"{MAIN}c", r=Area.cell("", top, left).address)
            if (above := cells.get((top - 1, left))) is not None:
                cell.set("s", above.get("s", "0"))
            rows[top].insert(sum((top, other) in cells for other in range(left)), cell)
        cell = cells[top, left]
        cell[:] = []
        cell.attrib.pop("t", "")
        if isinstance(value, int | float):
            etree.SubElement(cell, f"{MAIN}v").text = repr(value).removesuffix(".0")
        elif value is not None:
            cell.set("t", "inlineStr")
            text = escaped("".join(filter(str.isprintable, label(value))))
            etree.SubElement(
                etree.SubElement(cell, f"{MAIN}is"), f"{MAIN}t", {_SPACE: "preserve"}
            ).text = text
    if any(value is not None for value in values.values()):
        for stated in sheet.findall(f"{MAIN}dimension"):  # It is optional, and may now be too small.
            sheet.remove(stated)


def _require_unused(package: Package, part: str, title: str, redefined: Collection[str]) -> None:
    """Whatever reads a replaced table would dangle under its old name, and read blanks under its new one."""
    table = package.view(part)
    users = references.users_of(package, table_name(table), part, redefined)
    if not users:
        return
    listed = ", ".join(users[:MOST_NAMED])
    if len(users) > MOST_NAMED:
        listed += f" and {len(users) - MOST_NAMED:,} more"
    message = f"The import would replace the Excel Table {table_name(table)}, which is used by {listed}."
    remedy = "Paste the new rows into it in Excel instead, or remove what uses it."
    raise BadWorkbook([Notice(message, remedy, Area.on(title, table.get("ref", "")))])


def free_table_name(package: Package, table_parts: Collection[str]) -> str:
    names = package.view(workbook_part(package)).iter(f"{MAIN}definedName")
    taken = {entry.get("name", "").lower() for entry in names}
    taken |= {table_name(package.view(part)).lower() for part in table_parts}
    return next(name for n in count(1) if (name := f"Replaced_table_{n}").lower() not in taken)


def _retire(table: Element, new_name: str) -> None:
    """An Excel Table cannot share its name with a named range. Its own column formulas follow it."""
    for formula in table.iter(f"{MAIN}calculatedColumnFormula", f"{MAIN}totalsRowFormula"):
        formula.text = references.renamed(formula.text or "", table_name(table), new_name)
    for attribute in ("name", "displayName"):
        table.set(attribute, new_name)
