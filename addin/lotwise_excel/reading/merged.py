"""A merged value stands for every cell that it covers."""

from collections.abc import Mapping

from lotwise.problem.catalogue import VALUE_TABLES
from lotwise.problem.text import header, identifier, is_blank
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.cells import Area


def spread_merged_values(book: Book, area: Area, rows: Mapping[int, list[object]]) -> None:
    """Fills the table's rows in place. Titles and headers are left alone, and so is the first column."""
    if not any(is_blank(cell) for cells in rows.values() for cell in cells[1:]):
        return
    for merged in book.merges(area):
        value = rows[merged.top][merged.left - area.left] if merged.top in rows else None
        is_header = header(value) or identifier(value) in VALUE_TABLES
        is_value = not isinstance(value, str) or looks_like_value(value) or len(value.strip()) <= 3
        if is_blank(value) or is_header or not (is_value or merged.left == merged.right):
            continue
        if (
            merged.left == area.left
            and merged.right == area.right
            and isinstance(value, str)
            and len(rows) > 2
        ):
            continue  # a title such as "2027 prices"
        for row in (row for row in range(merged.top, min(merged.bottom, area.bottom) + 1) if row in rows):
            for column in range(max(merged.left, area.left + 1), min(merged.right, area.right) + 1):
                rows[row][column - area.left] = value


def looks_like_value(text: str) -> bool:
    text = text.strip()
    return bool(text) and (text[0] in "0123456789.+-$\u20ac\u00a3" or text.endswith(")"))
