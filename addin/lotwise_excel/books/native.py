"""The few calls that xlwings does not wrap, for Excel on Windows (COM) and on Mac (AppleScript)."""

import sys
from decimal import Decimal
from importlib import import_module
from typing import Any

import xlwings as xw

from lotwise_excel.books.base import error_cell
from lotwise_excel.report.layout import CHART_TITLE_SIZE, Sheet

ERROR_TEXTS = (
    "#DIV/0!",
    "#N/A",
    "#NAME?",
    "#NULL!",
    "#NUM!",
    "#REF!",
    "#VALUE!",
    "#SPILL!",
    "#CALC!",
    "#FIELD!",
    "#BLOCKED!",
    "#CONNECT!",
    "#BUSY!",
    "#UNKNOWN!",
    "#GETTING_DATA",
)
XL_PORTRAIT, XL_LANDSCAPE = 1, 2
XL_DATA_LABELS_SHOW_VALUE = 2


def _as_rows(values: Any) -> Any:
    if not isinstance(values, list | tuple):
        return [[values]]
    return values if isinstance(values[0], list | tuple) else [values]


class Windows:
    def sheet_names(self, book: xw.Book) -> list[str]:
        return [sheet.Name for sheet in book.api.Sheets]

    def mend_values(self, cells: xw.Range, grid: list[list[object]]) -> None:
        """Currency cells come rounded to four places, and errors that xlwings does not know as integers."""
        exact = None
        for row, values in enumerate(grid):
            for column, value in enumerate(values):
                if isinstance(value, Decimal):
                    exact = exact or _as_rows(cells.api.Value2)
                    values[column] = exact[row][column]
                elif type(value) is int:  # real numbers are floats
                    values[column] = error_cell("an error")

    def is_protected(self, sheet: xw.Sheet) -> bool:
        return bool(sheet.api.ProtectContents)

    def is_locked(self, book: xw.Book) -> bool:
        return bool(book.api.ProtectStructure)

    def clear_filter(self, sheet: xw.Sheet) -> None:
        if sheet.api.AutoFilterMode:
            sheet.api.AutoFilterMode = False

    def add_filter(self, cells: xw.Range) -> None:
        cells.api.AutoFilter(1)  # field 1 with no criterion: arrows on, nothing hidden

    def indent(self, cells: xw.Range, steps: int) -> None:
        cells.api.IndentLevel = steps

    def dress_chart(self, chart: xw.Chart, with_labels: bool) -> None:
        _, drawn = chart.api
        drawn.ChartTitle.Font.Size = CHART_TITLE_SIZE
        if with_labels:
            drawn.ApplyDataLabels(XL_DATA_LABELS_SHOW_VALUE)

    def freeze(self, book: xw.Book, rows: int) -> None:
        """Applies to the active sheet."""
        window = book.api.Windows(1)
        window.FreezePanes = False
        window.ScrollRow = 1
        window.SplitColumn, window.SplitRow = 0, rows
        window.FreezePanes = rows > 0

    def fit_to_page(self, sheet: xw.Sheet, layout: Sheet) -> None:
        setup = sheet.api.PageSetup
        setup.Orientation = XL_LANDSCAPE if layout.landscape else XL_PORTRAIT
        setup.Zoom = False
        setup.FitToPagesWide = 1
        setup.FitToPagesTall = 1 if layout.one_page else False


class Mac:
    def sheet_names(self, book: xw.Book) -> list[str]:
        return list(book.api.sheets.name.get())

    def mend_values(self, cells: xw.Range, grid: list[list[object]]) -> None:
        """An error that xlwings does not know comes as a blank, so look at what each cell shows."""
        for values, shown in zip(grid, _as_rows(cells.api.string_value.get()), strict=False):
            for column, text in enumerate(shown):
                if text in ERROR_TEXTS:
                    values[column] = error_cell(text)

    def is_protected(self, sheet: xw.Sheet) -> bool:
        return bool(sheet.api.protect_contents.get())

    def is_locked(self, book: xw.Book) -> bool:
        return bool(book.api.protect_structure.get())

    def clear_filter(self, sheet: xw.Sheet) -> None:
        if sheet.api.autofilter_mode.get():
            sheet.api.autofilter_mode.set(False)

    def add_filter(self, cells: xw.Range) -> None:
        cells.api.autofilter_range(field=1)

    def indent(self, cells: xw.Range, steps: int) -> None:
        cells.api.indent_level.set(steps)

    def dress_chart(self, chart: xw.Chart, with_labels: bool) -> None:
        keywords, (_, drawn) = import_module("appscript").k, chart.api
        drawn.chart_title.font_object.font_size.set(CHART_TITLE_SIZE)
        if with_labels:
            drawn.apply_data_labels(type=keywords.data_labels_show_value)

    def freeze(self, book: xw.Book, rows: int) -> None:
        window = book.api.windows[1]
        window.freeze_panes.set(False)
        window.scroll_row.set(1)
        window.split_column.set(0)
        window.split_row.set(rows)
        window.freeze_panes.set(rows > 0)

    def fit_to_page(self, sheet: xw.Sheet, layout: Sheet) -> None:
        keywords, setup = import_module("appscript").k, sheet.api.page_setup_object
        setup.page_orientation.set(keywords.landscape if layout.landscape else keywords.portrait)
        setup.zoom.set(False)
        setup.fit_to_pages_wide.set(1)
        setup.fit_to_pages_tall.set(1 if layout.one_page else 999)


def native_calls() -> Windows | Mac:
    return Mac() if sys.platform == "darwin" else Windows()
