"""Reads back the order lines that a planner sees on the result sheets, with whatever was typed among them.

Columns are found by their headers and lines by their members, so the planner may sort, filter and insert.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from lotwise.problem.catalogue import ITEM, SUPPLIER
from lotwise.problem.text import fold, is_blank
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.cells import Area, value_at

QUANTITY, YOUR_QUANTITY, BUYING_QUANTITY = "Quantity", "Your quantity", "Buying quantity"
AS_SOLVED = "Quantity as solved"  # a hidden copy on Order now, which shows where Quantity was typed over
SPOT = "Spot purchase"  # It stands for the supplier of such a line.


@dataclass(frozen=True)
class SheetLine:
    """One row of a list. `columns` has the position of each header."""

    sheet: str
    row: int
    columns: Mapping[str, int]
    cells: Mapping[str, object]

    def __getitem__(self, title: str) -> object:
        return self.cells.get(title)

    def where(self, title: str) -> Area:
        return Area.cell(self.sheet, self.row, self.columns[title])

    @property
    def offer(self) -> tuple[str, str]:
        return offer_key(self[SUPPLIER], self[ITEM])


def offer_key(supplier: object, item: object) -> tuple[str, str]:
    return ("" if is_blank(supplier) else fold(supplier), "" if is_blank(item) else fold(item))


def sheet_lines(book: Book, key: str) -> list[SheetLine] | None:
    """The rows under the header of Supplier and Item on this result sheet. None if it has no such list."""
    if (title := ownership.result_sheets(book).get(key)) is None:
        return None
    grid = book.grid(title)
    top = next((n for n, cells in enumerate(grid) if SUPPLIER in cells and ITEM in cells), None)
    if top is None:
        return None
    columns = {cell: n for n, cell in reversed(list(enumerate(grid[top]))) if isinstance(cell, str)}
    return [
        SheetLine(title, row, columns, {name: value_at(grid, row, n) for name, n in columns.items()})
        for row in range(top + 1, len(grid))
        if not all(map(is_blank, grid[row]))
    ]


def is_same_quantity(cell: object, quantity: object) -> bool:
    if isinstance(cell, int | float) and isinstance(quantity, int | float):
        return abs(cell - quantity) <= 1e-7 + 1e-12 * abs(quantity)
    return is_blank(cell) and is_blank(quantity)
