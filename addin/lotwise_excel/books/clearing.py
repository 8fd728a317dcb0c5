"""The two edits that an import makes on a user's own sheet."""

from collections.abc import Iterable

from lotwise.inputs.text import identifier
from lotwise_excel.books.graft import sheet_parts
from lotwise_excel.books.package import MAIN, Package
from lotwise_excel.cells import Area
from lotwise_excel.notices import BadWorkbook, Notice


def clear_cells(package: Package, title: str, positions: Iterable[tuple[int, int]]) -> None:
    """Their formats stay. Raises BadWorkbook rather than destroy a formula."""
    cells = {area.address: area for area in (Area.cell(title, *position) for position in positions)}
    for cell in package.edit(sheet_parts(package)[title]).iter(f"{MAIN}c"):
        if area := cells.get(cell.get("r", "")):
            if cell.find(f"{MAIN}f") is not None:
                message = "The import would replace this formula."
                raise BadWorkbook(
                    [Notice(message, "Clear the table's values first, if that is meant.", area)]
                )
            cell[:] = []
            cell.attrib.pop("t", "")


def rename_table(package: Package, name: str) -> None:
    """An Excel Table cannot share its name with a named range."""
    parts = sheet_parts(package).values()
    for part in (table for sheet in parts for table in package.linked(sheet, "table")):
        if identifier(old := package.view(part).get("displayName", "")) == name:
            if any(f"{old}[".casefold().encode() in package.read(sheet).lower() for sheet in parts):
                message = f"Formulas refer to the Excel Table {old}, which the import would replace."
                raise BadWorkbook([Notice(message, "Paste the new rows into it in Excel instead.")])
            table = package.edit(part)
            for attribute in ("name", "displayName"):
                table.set(attribute, f"Replaced_table_{table.get('id')}")
