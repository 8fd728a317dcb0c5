"""What a workbook's earlier results decide about the next ones."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from lotwise_excel.report.input_check import CHECK_TITLE
from lotwise_excel.report.item_data import CHOOSER, DATA_TITLE
from lotwise_excel.report.item_view import VIEW_TITLE
from lotwise_excel.report.orders import LINES_HEADING
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.cells import value_at
from lotwise_excel.sheet.layout import INPUT_CHECK, ITEM_DATA, ITEM_VIEW, ORDER_GRID, ORDERS, SUMMARY
from lotwise_excel.sheet.notices import BadWorkbook

# Formulas name these sheets, so their titles must be known before they are written.
_NAMED_IN_FORMULAS = {INPUT_CHECK: CHECK_TITLE, ITEM_VIEW: VIEW_TITLE, ITEM_DATA: DATA_TITLE}
_FIRST_HEADING = (3, 0)  # the row and column of a sheet's first heading


@dataclass(frozen=True)
class EarlierSheets:
    """The defaults are those of a workbook with no results.

    `existing` has the title of each result sheet that is there, by key, and `titles` those that formulas
    must use. `has_first_layout` says that the results are laid out as up to version 0.2. The user's formulas
    may point at their cells, so they stay as they are, and whatever is new goes to the right or below.
    """

    existing: Mapping[str, str] = field(default_factory=dict)
    titles: Mapping[str, str] = field(default_factory=_NAMED_IN_FORMULAS.copy)
    chosen_item: object = None
    has_first_layout: bool = False

    @classmethod
    def read(cls, book: Book) -> "EarlierSheets":
        existing = ownership.result_sheets(book)
        titles = {key: ownership.title_for(book, key, title) for key, title in _NAMED_IN_FORMULAS.items()}
        chosen = _cell(book, existing.get(ITEM_VIEW), CHOOSER.top, CHOOSER.left)
        return cls(existing, titles, chosen, _has_first_layout(book, existing))


def _has_first_layout(book: Book, existing: Mapping[str, str]) -> bool:
    """Only the present layout has a sheet for the grid of orders. Its name outlives the sheet itself."""
    if SUMMARY not in existing and ORDERS not in existing:
        return False
    if any(name.name == ownership.MARKER + ORDER_GRID for name in book.names()):
        return False
    return _cell(book, existing.get(ORDERS), *_FIRST_HEADING) != LINES_HEADING


def _cell(book: Book, title: str | None, row: int, column: int) -> object:
    """None where the sheet is missing or too large to read. It is about to be rewritten in any case."""
    with suppress(BadWorkbook):
        return value_at(book.grid(title), row, column) if title else None
    return None
