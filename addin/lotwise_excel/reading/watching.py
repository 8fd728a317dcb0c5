"""The cells that a plan depends on, with their values when they were read."""

from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

from lotwise.inputs import headers
from lotwise.inputs.headers import DATE, VALID_FROM, VALID_TO
from lotwise.problem.catalogue import KEYS, SETTING, VALUE, VALUE_TABLES
from lotwise.problem.text import Unreadable
from lotwise_excel.reading.frames import Frame
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.cells import LAST_COLUMN, LAST_ROW, Area, Grid, value_at

MARGIN = 10  # empty rows under a table, where more would be typed
_STEERING = {*KEYS, SETTING, VALUE, DATE, VALID_FROM, VALID_TO, *VALUE_TABLES}


class Watched(NamedTuple):
    area: Area
    values: list[list[object]]


def watch(book: Book, frames: Mapping[str, Frame]) -> list[Watched]:
    """Columns of notes are left out: they may hold formulas that follow the results."""
    found = []
    for name, frame in frames.items():
        area, grid = frame.area, book.grid(frame.area.sheet)
        read = [n for n, role in enumerate(headers.roles(name, frame.columns)) if role in _STEERING]
        columns = {origin[n][1] for origin in (frame.headers, *frame.origins) for n in read}
        bottom = area.bottom
        while bottom < min(area.bottom + MARGIN, LAST_ROW) and _is_empty(
            grid, area._replace(top=bottom + 1, bottom=bottom + 1)
        ):
            bottom += 1
        beside = Area(area.sheet, area.top, area.right + 1, bottom, area.right + 1)
        if area.right < LAST_COLUMN and _is_empty(grid, beside):
            columns.add(beside.left)
        for _, run in groupby(enumerate(sorted(columns)), key=lambda pair: pair[1] - pair[0]):
            found += _blocks(grid, Area(area.sheet, area.top, 0, bottom, 0), [column for _, column in run])
    return found


def _blocks(grid: Grid, area: Area, columns: list[int]) -> list[Watched]:
    """A row with an error, such as a broken total, is not input, and could not be compared."""
    rows = [
        (row, [value_at(grid, row, column) for column in columns]) for row in range(area.top, area.bottom + 1)
    ]
    runs = groupby(rows, key=lambda row: any(isinstance(value, Unreadable) for value in row[1]))
    return [
        Watched(
            Area(area.sheet, run[0][0], columns[0], run[-1][0], columns[-1]), [values for _, values in run]
        )
        for run in (list(run) for is_broken, run in runs if not is_broken)
    ]


def _is_empty(grid: Grid, area: Area) -> bool:
    rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
    return all(value_at(grid, row, column) is None for row in rows for column in columns)
