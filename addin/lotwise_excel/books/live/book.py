"""A workbook that is open in Excel, through xlwings."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import replace

from lotwise_excel.books.live.bridge import xw
from lotwise_excel.books.live.native import ERROR_TEXTS, native_calls
from lotwise_excel.books.live.values import cells_at
from lotwise_excel.books.live.writing import Writing
from lotwise_excel.sheet.book import DefinedName, Edits, ExcelTable, error_cell, too_many_cells
from lotwise_excel.sheet.cells import Area, Grid
from lotwise_excel.sheet.layout import Box, Sheet
from lotwise_excel.sheet.notices import Notice

MOST_USED_CELLS = 20_000_000  # Excel counts formatted empty cells as used too


class LiveBook:
    def __init__(self, book: xw.Book, quietly: Callable[[xw.App], AbstractContextManager[None]]) -> None:
        """`quietly` turns off Excel's screen and calculation for a write."""
        self._book, self._quietly, self._native = book, quietly, native_calls()
        self.missing: list[str] = []  # what the last write could not make, such as charts
        self._forget()

    def _forget(self) -> None:
        """Each call to Excel is slow, so what has been read is kept until the next write."""
        self._grids: dict[str, Grid] = {}
        self._names: list[DefinedName] | None = None
        self._titles: list[str] | None = None
        self._tables: list[ExcelTable] | None = None
        self._by_title: dict[str, xw.Sheet] | None = None

    def sheet_names(self) -> list[str]:
        if self._titles is None:
            self._titles = self._native.sheet_names(self._book)
        return self._titles

    @property
    def _worksheets(self) -> dict[str, xw.Sheet]:
        """Without the chart sheets."""
        if self._by_title is None:
            self._by_title = self._native.worksheets(self._book)
        return self._by_title

    def names(self) -> list[DefinedName]:
        if self._names is None:
            self._names = self._read_names()
        return self._names

    def _read_names(self) -> list[DefinedName]:
        found = []
        for full_name, refers_to in self._native.names(self._book):
            scope, _, name = full_name.rpartition("!")
            found.append(DefinedName(name, refers_to.removeprefix("="), bool(scope)))
        return found

    def tables(self) -> list[ExcelTable]:
        if self._tables is None:
            self._tables = [
                ExcelTable(table.name, _area(title, table.range), bool(table.show_totals))
                for title, sheet in self._worksheets.items()
                for table in sheet.tables
            ]
        return self._tables

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            self._grids[sheet] = self._read_grid(sheet) if sheet in self._worksheets else []
        return self._grids[sheet]

    def _read_grid(self, title: str) -> Grid:
        used = _area(title, self._worksheets[title].used_range)
        if (used.bottom + 1) * (used.right + 1) > MOST_USED_CELLS:
            raise too_many_cells(title, MOST_USED_CELLS)
        # At least two rows and columns, so that the values always come as a table.
        cells = cells_at(self._worksheets[title], Box(0, 0, max(used.bottom, 1), max(used.right, 1)))
        values = self._native.values(cells)
        grid = [[error_cell(value) if value in ERROR_TEXTS else value for value in row] for row in values]
        self._native.mend_values(cells, grid)
        return grid

    def merges(self, area: Area) -> list[Area]:
        """By halving: Excel says False only of a range that has no merged cell at all."""
        sheet, found, boxes = self._worksheets[area.sheet], set(), [Box(*area[1:])]
        while boxes:
            box = boxes.pop()
            if (cells := cells_at(sheet, box)).merge_cells is False:
                continue
            if box.bottom > box.top:
                middle = (box.top + box.bottom) // 2
                boxes += [replace(box, bottom=middle), replace(box, top=middle + 1)]
            elif box.right > box.left:
                middle = (box.left + box.right) // 2
                boxes += [replace(box, right=middle), replace(box, left=middle + 1)]
            else:
                found.add(_area(area.sheet, cells.merge_area))
        return [merged for merged in found if area.holds(merged.top, merged.left)]

    def formulas(self, sheet: str) -> set[tuple[int, int]]:
        grid = self.grid(sheet)
        texts = cells_at(self._worksheets[sheet], Box(0, 0, len(grid) - 1, len(grid[0]) - 1)).formula
        return {
            (row, column)
            for row, cells in enumerate(texts)
            for column, text in enumerate(cells)
            if str(text).startswith("=") and text != grid[row][column]  # A text can start with = too.
        }

    def warnings(self, inputs: Collection[Area]) -> list[Notice]:
        """There are none: Excel is made to calculate before the workbook is read."""
        return []

    def obstacle(self, sheet: str, chart_data: Collection[str]) -> str | None:
        """Charts and pictures of the user's survive a rewrite here, so they are no obstacle."""
        if (worksheet := self._worksheets.get(sheet)) is None:
            return None
        for kind, present in (
            ("a pivot table", worksheet.pivot_tables),
            ("an Excel Table", [table for table in self.tables() if table.area.sheet == sheet]),
            ("a note", worksheet.notes),
        ):
            if len(present):
                return kind
        with suppress(Exception):  # Mac and older versions of Excel cannot list threaded comments
            return "a comment" if len(worksheet.comments) else None
        return None

    def write(
        self,
        sheets: Sequence[Sheet],
        titles: Mapping[str, str],
        names: Mapping[str, str],
        edits: Edits | None = None,
    ) -> None:
        writing, edits, defined = (
            Writing(self._book, self._native, sheets, titles),
            edits or Edits(),
            self.names(),
        )
        writing.require_unprotected(edits)
        self._forget()
        with self._quietly(self._book.app):
            writing.write_contents(edits, names, defined)
            self.missing = writing.dress()


def _area(title: str, cells: xw.Range) -> Area:
    """From its address, which takes one call."""
    area = Area.on(title, cells.address)
    assert area
    return area
