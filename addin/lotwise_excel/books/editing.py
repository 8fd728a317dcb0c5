"""The few edits that an import makes on a user's own sheets, in a saved file."""

from collections.abc import Mapping

from lxml import etree

from lotwise.inputs.text import label
from lotwise_excel.books.base import Edits
from lotwise_excel.books.graft import sheet_parts
from lotwise_excel.books.package import MAIN, Element, Package
from lotwise_excel.cells import Area
from lotwise_excel.notices import BadWorkbook, Notice

Position = tuple[int, int]
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


def _cells(sheet: Element, number: bool = False) -> dict[Position, Element]:
    """Rows and cells may leave out their numbers, and then follow the one before. `number` writes them in."""
    found, top = {}, -1
    for row in sheet.iter(f"{MAIN}row"):
        top, left = int(row.get("r", top + 2)) - 1, -1
        for cell in row.iterfind(f"{MAIN}c"):
            left = (
                area.left
                if (area := Area.parse(f"sheet!{cell.get('r')}") if "r" in cell.attrib else None)
                else left + 1
            )
            found[top, left] = cell
            if number:
                cell.set("r", Area.cell("", top, left).address)
        if number:
            row.set("r", str(top + 1))
    return found


def formula_cells(package: Package, title: str) -> set[Position]:
    cells = _cells(package.view(sheet_parts(package)[title]))
    return {position for position, cell in cells.items() if cell.find(f"{MAIN}f") is not None}


def apply(package: Package, edits: Edits) -> None:
    parts = sheet_parts(package)
    for title, values in edits.cells.items():
        _set_cells(package.edit(parts[title]), values)
    for part in (table for sheet in parts.values() for table in package.linked(sheet, "table")):
        name = package.view(part).get("displayName", "")
        if name in edits.retired:
            _retire(package, part, name)
        elif area := edits.resized.get(name):
            table = package.edit(part)
            for element in (table, *table.iterfind(f"{MAIN}autoFilter")):
                element.set("ref", area.address)


def _set_cells(sheet: Element, values: Mapping[Position, object]) -> None:
    """A cell keeps its format, and a new one takes that of the cell above."""
    cells, data = _cells(sheet, number=True), next(sheet.iter(f"{MAIN}sheetData"))
    rows = {int(row.get("r", 0)) - 1: row for row in data.iterfind(f"{MAIN}row")}
    for (top, left), value in sorted(values.items()):
        if top not in rows:
            rows[top] = etree.Element(f"{MAIN}row", r=str(top + 1))
            data.insert(sum(other < top for other in rows), rows[top])
        if (top, left) not in cells:
            cell = cells[top, left] = etree.Element(f"{MAIN}c", r=Area.cell("", top, left).address)
            if (above := cells.get((top - 1, left))) is not None:
                cell.set("s", above.get("s", "0"))
            rows[top].attrib.pop("spans", "")
            rows[top].insert(sum((top, other) in cells for other in range(left)), cell)
        cell = cells[top, left]
        cell[:] = []
        cell.attrib.pop("t", "")
        if isinstance(value, int | float):
            etree.SubElement(cell, f"{MAIN}v").text = repr(value).removesuffix(".0")
        elif value is not None:
            cell.set("t", "inlineStr")
            text = "".join(filter(str.isprintable, label(value)))
            etree.SubElement(
                etree.SubElement(cell, f"{MAIN}is"), f"{MAIN}t", {_SPACE: "preserve"}
            ).text = text
    if any(value is not None for value in values.values()):
        for stated in sheet.findall(f"{MAIN}dimension"):  # It is optional, and may now be too small.
            sheet.remove(stated)


def _retire(package: Package, part: str, name: str) -> None:
    """An Excel Table cannot share its name with a named range."""
    if any(
        f"{name}[".casefold().encode() in package.read(sheet).lower()
        for sheet in sheet_parts(package).values()
    ):
        message = f"Formulas refer to the Excel Table {name}, which the import would replace."
        raise BadWorkbook([Notice(message, "Paste the new rows into it in Excel instead.")])
    table = package.edit(part)
    for attribute in ("name", "displayName"):
        table.set(attribute, f"Replaced_table_{table.get('id')}")
