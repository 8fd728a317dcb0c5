"""Tells a sheet that shows the input tables, period by period, from one that picks cells out of them."""

from collections.abc import Mapping

from lotwise_excel.books.saved import formulas
from lotwise_excel.books.saved.formulas import Cells
from lotwise_excel.rolling.editing.changes import Changes
from lotwise_excel.rolling.editing.document import Document
from lotwise_excel.rolling.editing.following import Follower
from lotwise_excel.sheet.cells import Area


def is_mirror(document: Document, changes: Changes, follower: Follower, own: Mapping[Area, str]) -> bool:
    """Whether a sheet with these formulas moves on with the tables, if its references stay as they are.

    It must take the first period's name from a table, and have no typed number in line with that name. The
    tables that it reads must keep their size, and no input may be on it or read from it.
    """
    title = next((cell.sheet for cell in own), None)
    names = [cell for cell, formula in own.items() if _is_first_period(document, changes, formula, cell)]
    if title is None or not names or any(cell.sheet == title for cell in changes.inputs):
        return False
    read = {area for formula in own.values() for area in _areas(document, formula, title)}
    if any(slide.new_last != slide.last for area in read for slide in follower.slides_over(area)):
        return False
    typed = (
        (row, column)
        for row, cells in enumerate(document.book.grid(title))
        for column, value in enumerate(cells)
        if isinstance(value, int | float) and Area.cell(title, row, column) not in own
    )
    if any(row == name.top or column == name.left for row, column in typed for name in names):
        return False
    of_inputs = ((document.sheet(cell.sheet).formula((cell.top, cell.left)), cell) for cell in changes.inputs)
    return not any(
        area.sheet == title
        for formula, cell in of_inputs
        for area in _areas(document, formula or "", cell.sheet)
    )


def _areas(document: Document, formula: str, home: str) -> list[Area]:
    return [document.spelt(token.on(home)) for token in formulas.tokens(formula) if isinstance(token, Cells)]


def _is_first_period(document: Document, changes: Changes, formula: str, home: Area) -> bool:
    areas = _areas(document, formula, home.sheet)
    return len(areas) == 1 and areas[0] in changes.first_period
