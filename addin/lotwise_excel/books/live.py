"""A workbook that is open in Excel, through xlwings."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from itertools import groupby

import xlwings as xw

from lotwise_excel.books.base import CHART_PREFIX, DefinedName, Edits, ExcelTable, error_cell, too_many_cells
from lotwise_excel.books.native import ERROR_TEXTS, native_calls
from lotwise_excel.cells import Area, Grid
from lotwise_excel.notices import Notice, WriteError
from lotwise_excel.report.layout import FONT, RULE, Block, Box, Chart, Formula, Link, Sheet, Style

CHART_MARGIN = 3  # points
USUAL_HEIGHT = 15
MOST_USED_CELLS = 20_000_000  # Excel counts formatted empty cells as used too
_CHART_TYPES = {
    "column": "column_clustered",
    "stacked": "column_stacked",
    "bar": "bar_clustered",
    "line": "line_markers",
}


class LiveBook:
    def __init__(self, book: xw.Book, quietly: Callable[[xw.App], AbstractContextManager[None]]) -> None:
        """`quietly` turns off Excel's screen and calculation for a write."""
        self._book, self._quietly, self._native = book, quietly, native_calls()
        # Each call to Excel is slow, so what has been read is kept until the next write.
        self._grids: dict[str, Grid] = {}
        self._names: list[DefinedName] | None = None

    def sheet_names(self) -> list[str]:
        return self._native.sheet_names(self._book)

    def _worksheet(self, title: str) -> xw.Sheet | None:
        return next((sheet for sheet in self._book.sheets if sheet.name == title), None)

    def names(self) -> list[DefinedName]:
        if self._names is None:
            self._names = self._read_names()
        return self._names

    def _read_names(self) -> list[DefinedName]:
        found = []
        for defined in self._book.names:
            scope, _, name = defined.name.rpartition("!")
            found.append(DefinedName(name, str(defined.refers_to).removeprefix("="), bool(scope)))
        return found

    def tables(self) -> list[ExcelTable]:
        found = []
        for sheet in self._book.sheets:
            for table in sheet.tables:
                cells = table.range
                top, left, (rows, columns) = cells.row - 1, cells.column - 1, cells.shape
                area = Area(sheet.name, top, left, top + rows - 1, left + columns - 1)
                found.append(ExcelTable(table.name, area, bool(table.show_totals)))
        return found

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            worksheet = self._worksheet(sheet)
            self._grids[sheet] = self._read_grid(worksheet) if worksheet else []
        return self._grids[sheet]

    def _read_grid(self, sheet: xw.Sheet) -> Grid:
        used = sheet.used_range
        # At least two rows and columns, so that the values always come as a table.
        cells = sheet.range(
            (1, 1), (max(used.row + used.shape[0] - 1, 2), max(used.column + used.shape[1] - 1, 2))
        )
        if cells.shape[0] * cells.shape[1] > MOST_USED_CELLS:
            raise too_many_cells(sheet.name, MOST_USED_CELLS)
        # Without err_to_str an #N/A reads as a blank, and a broken lookup would silently remove a limit.
        values = cells.options(ndim=2, err_to_str=True).value
        grid = [[error_cell(value) if value in ERROR_TEXTS else value for value in row] for row in values]
        self._native.mend_values(cells, grid)
        return grid

    def merges(self, area: Area) -> list[Area]:
        """By halving: Excel says False only of a range that has no merged cell at all."""
        sheet, found, boxes = self._book.sheets[area.sheet], set(), [Box(*area[1:])]
        while boxes:
            box = boxes.pop()
            if (cells := _cells(sheet, box)).merge_cells is False:
                continue
            if box.bottom > box.top:
                middle = (box.top + box.bottom) // 2
                boxes += [replace(box, bottom=middle), replace(box, top=middle + 1)]
            elif box.right > box.left:
                middle = (box.left + box.right) // 2
                boxes += [replace(box, right=middle), replace(box, left=middle + 1)]
            else:
                merged = cells.merge_area
                top, left, (rows, columns) = merged.row - 1, merged.column - 1, merged.shape
                found.add(Area(area.sheet, top, left, top + rows - 1, left + columns - 1))
        return [merged for merged in found if area.holds(merged.top, merged.left)]

    def formulas(self, sheet: str) -> set[tuple[int, int]]:
        grid = self.grid(sheet)
        texts = _cells(self._book.sheets[sheet], Box(0, 0, len(grid) - 1, len(grid[0]) - 1)).formula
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
        worksheet = self._book.sheets[sheet]
        for kind, present in (
            ("a pivot table", worksheet.pivot_tables),
            ("an Excel Table", worksheet.tables),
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
        worksheets = {layout.key: self._worksheet(titles[layout.key]) for layout in sheets}
        self._require_unprotected([*worksheets.values(), *map(self._worksheet, edits.cells if edits else ())])
        with self._quietly(self._book.app):
            targets = {
                key: sheet or self._book.sheets.add(titles[key], after=self._book.sheets[-1])
                for key, sheet in worksheets.items()
            }
            if edits:
                self._change_tables(edits)
            self._define(names)
            # Everything is cleared first: a failure halfway must not leave two plans side by side.
            for sheet in targets.values():
                self._clear(sheet)
            for layout in sheets:
                self._write_sheet(targets[layout.key], layout)
            for layout in sheets:
                for number, (chart, box) in enumerate(layout.charts, 1):
                    _add_chart(
                        targets[layout.key], f"{CHART_PREFIX} {number}", chart, box, targets[chart.source]
                    )
            for title, values in edits.cells.items() if edits else ():
                _set_cells(self._book.sheets[title], values)
            first = targets[max(sheets, key=lambda layout: layout.comes_first).key]
            first.visible = True
            first.activate()
            for layout in sheets:
                if layout.hidden and worksheets[layout.key] is None:
                    targets[layout.key].visible = False
        self._grids, self._names = {}, None

    def _require_unprotected(self, sheets: Sequence[xw.Sheet | None]) -> None:
        if any(sheet is None for sheet in sheets) and self._native.is_locked(self._book):
            raise WriteError("Sheets cannot be added. Turn off Review > Protect Workbook.")
        for sheet in sheets:
            if sheet and self._native.is_protected(sheet):
                raise WriteError(f"The sheet {sheet.name} is protected. Turn off Review > Protect Sheet.")

    def _change_tables(self, edits: Edits) -> None:
        for sheet in self._book.sheets if edits.retired or edits.resized else ():
            for table in sheet.tables:
                if area := edits.resized.get(table.name):
                    table.resize(_cells(sheet, Box(*area[1:])))
                elif table.name in edits.retired:
                    table.name = f"Replaced_{table.name}"

    def _define(self, names: Mapping[str, str]) -> None:
        existing = {defined.name.lower(): defined for defined in self._book.names}
        for name, refers_to in names.items():
            if name not in existing:
                self._book.names.add(name, f"={refers_to}")
            elif existing[name].refers_to != f"={refers_to}":
                existing[name].refers_to = f"={refers_to}"

    def _clear(self, sheet: xw.Sheet) -> None:
        """In place: deleting the sheet would turn the user's formulas into #REF!."""
        self._native.clear_filter(sheet)
        for name in [chart.name for chart in sheet.charts if chart.name.startswith(CHART_PREFIX)]:
            sheet.charts[name].delete()
        sheet.used_range.row_height = USUAL_HEIGHT
        sheet.clear()

    def _write_sheet(self, sheet: xw.Sheet, layout: Sheet) -> None:
        for column, width in enumerate(() if layout.hidden else layout.widths, 1):
            sheet.range((1, column)).column_width = width
        for block in layout.blocks:
            _write_block(sheet, block, styled=not layout.hidden)
        for row, height in layout.heights.items():
            sheet.range((row + 1, 1)).row_height = height
        for box, choices in layout.drop_downs:
            source = _cells(sheet, choices) if isinstance(choices, Box) else list(choices)
            with suppress(Exception):  # The words can still be typed.
                _cells(sheet, box).data_validation.set_list(source)
        if layout.filter:
            with suppress(Exception):  # Microsoft's reference says that Excel for Mac may refuse
                self._native.add_filter(_cells(sheet, layout.filter))
        if sheet.visible and not layout.hidden:
            sheet.activate()
            sheet.show_gridlines = False
            self._native.freeze(self._book, layout.frozen_rows)
        if not layout.hidden:
            with suppress(Exception):  # Excel refuses page setup on a computer without a printer
                self._native.fit_to_page(sheet, layout)


def _cells(sheet: xw.Sheet, box: Box) -> xw.Range:
    return sheet.range((box.top + 1, box.left + 1), (box.bottom + 1, box.right + 1))


def _set_cells(sheet: xw.Sheet, values: Mapping[tuple[int, int], object]) -> None:
    """Each run of cells down a column is written at once."""
    ordered = enumerate(sorted(values, key=lambda position: position[::-1]))
    for _, run in groupby(ordered, key=lambda pair: (pair[1][1], pair[1][0] - pair[0])):
        cells = [position for _, position in run]
        rows = [[f"'{value}" if isinstance(value := values[cell], str) else value] for cell in cells]
        sheet.range((cells[0][0] + 1, cells[0][1] + 1)).value = rows


def _write_block(sheet: xw.Sheet, block: Block, styled: bool) -> None:
    bottom = block.top + len(block.rows) - 1
    left = 0
    for style, run in groupby(block.styles if styled else ()):
        width = len(list(run)) * block.span
        _apply(_cells(sheet, Box(block.top, left, bottom, left + width - 1)), style)
        left += width
    # Without the apostrophe, Excel turns text such as =A1, 007 and 1-4 into formulas, numbers and dates.
    values = [
        [f"'{v}" if isinstance(v, str) and v else None if isinstance(v, Formula | Link) else v for v in row]
        for row in block.rows
    ]
    sheet.range((block.top + 1, 1)).value = values
    for row, cells in enumerate(block.rows, block.top + 1):
        for column, value in enumerate(cells, 1):
            if isinstance(value, Formula):
                sheet.range((row, column)).formula = value.text
            elif isinstance(value, Link):
                target, text = (text.replace('"', '""') for text in (value.target.reference, value.text))
                sheet.range((row, column)).formula = f'=HYPERLINK("#{target}","{text}")'
    if block.span > 1:
        _cells(sheet, Box(block.top, 0, bottom, block.span - 1)).merge()


def _apply(cells: xw.Range, style: Style) -> None:
    cells.font.set(name=FONT, size=style.size, bold=style.bold, color=style.color)
    cells.horizontal_alignment, cells.vertical_alignment = style.align, "center"
    native_calls().indent(cells, style.indent)
    if style.number != "General":  # the word differs by language, and a cleared cell has it already
        cells.number_format = style.number
    if style.fill:
        cells.color = style.fill
    if style.wrap:
        cells.wrap_text = True
    if style.ruled:
        sides = ["edge_bottom", "inside_horizontal"] if cells.shape[0] > 1 else ["edge_bottom"]
        cells.borders.set(sides, line_style="continuous", weight="thin", color=RULE)


def _add_chart(sheet: xw.Sheet, name: str, chart: Chart, box: Box, data_sheet: xw.Sheet) -> None:
    place = _cells(sheet, box)
    drawn = sheet.charts.add(
        place.left + CHART_MARGIN,
        place.top + CHART_MARGIN,
        place.width - 2 * CHART_MARGIN,
        place.height - 2 * CHART_MARGIN,
        chart_type=_CHART_TYPES[chart.kind],
        source=_cells(data_sheet, chart.data),
        plot_by="columns",
        name=name,
        style=None,
    )
    drawn.title = chart.title
    drawn.value_axis.set(
        number_format=chart.number, minimum_scale=chart.axis_start, maximum_scale=chart.axis_end
    )
    native_calls().dress_chart(drawn, with_labels=chart.kind == "bar")
    drawn.legend.visible = chart.kind != "bar"
    if chart.kind == "bar":
        drawn.value_axis.set(visible=False)
    else:
        drawn.legend.position = "bottom"
    for series, color in zip(drawn.series, chart.colors, strict=False):
        if chart.kind == "line":
            series.set(line_color=color, marker_foreground_color=color, marker_background_color=color)
        else:
            series.set(fill_color=color)
