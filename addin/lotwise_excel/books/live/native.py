"""The calls that xlwings lacks, gets wrong or makes slowly, on Windows (COM) and Mac (AppleScript)."""

import sys
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from importlib import import_module
from typing import Any

from lotwise_excel.books.live.bridge import ExcelBusy, engine, put_in_english, xw
from lotwise_excel.sheet.book import error_cell
from lotwise_excel.sheet.layout import CHART_TITLE_SIZE, PAGE_FOOTER, Sheet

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
XL_DATA_LABELS_SHOW_VALUE, XL_VALUE_AXIS, XL_SHEET_VISIBLE = 2, 2, -1
LONGEST_ADDRESS = 255


def _as_rows(values: Any) -> Any:
    if not isinstance(values, list | tuple):
        return [[values]]
    return values if isinstance(values[0], list | tuple) else [values]


class Windows:
    def __init__(self) -> None:
        self._separator = ""

    def worksheets(self, book: xw.Book) -> dict[str, xw.Sheet]:
        return {sheet.name: sheet for sheet in book.sheets}

    def names(self, book: xw.Book) -> list[tuple[str, str]]:
        """Excel's own hidden names, such as _xlfn.IFERROR, can fail when they are read."""
        named = ((each.Name, each) for each in book.api.Names)
        return [(name, str(each.RefersTo)) for name, each in named if not name.startswith("_xl")]

    def define(self, book: xw.Book, name: str, refers_to: str) -> None:
        """It replaces any name of the workbook that is spelt so."""
        book.api.Names.Add(name, f"={refers_to}")

    def values(self, cells: xw.Range) -> Any:
        """Errors come as their texts. Otherwise an #N/A reads as a blank, and silently removes a limit."""
        return engine().clean_value_data(cells.raw_value, datetime, None, None, True)

    def is_visible(self, sheet: xw.Sheet) -> bool:
        """xlwings takes a very hidden sheet for a visible one."""
        return bool(sheet.api.Visible == XL_SHEET_VISIBLE)

    def add_sheet(self, book: xw.Book, after: xw.Sheet) -> xw.Sheet:
        """xlwings goes by positions here, and miscounts them where there are chart sheets."""
        return book.sheets[book.api.Worksheets.Add(None, after.api).Name]

    def unions(self, sheet: xw.Sheet, addresses: Sequence[str]) -> Iterator[xw.Range]:
        """As few ranges as cover the addresses."""
        joined = ""
        for address in addresses:
            if joined and len(joined) + len(address) >= LONGEST_ADDRESS:
                yield sheet.range(joined)
                joined = ""
            joined += self._list_separator(sheet) + address if joined else address
        if joined:
            yield sheet.range(joined)

    def _list_separator(self, sheet: xw.Sheet) -> str:
        """Through COM, Excel reads a union by the user's regional settings."""
        if not self._separator:
            try:
                sheet.range("A1,C1")
                self._separator = ","
            except ExcelBusy:
                raise
            except Exception:
                self._separator = ";"
        return self._separator

    def set_formulas(self, cells: xw.Range, rows: list[list[object]]) -> None:
        put_in_english(cells.api, "Formula", rows)

    def set_number_format(self, cells: xw.Range, code: str) -> None:
        put_in_english(cells.api, "NumberFormat", code)

    def merge_across(self, cells: xw.Range) -> None:
        """xlwings turns Excel's alerts off for this, and a failure would leave them off."""
        cells.api.Merge(True)

    def shown(self, cell: xw.Range) -> str:
        return str(cell.api.Text)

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

    def hide_columns(self, cells: xw.Range, hidden: bool) -> None:
        cells.api.EntireColumn.Hidden = hidden

    def accept_any_entry(self, cells: xw.Range) -> None:
        cells.api.Validation.ShowError = False

    def dress_chart(self, chart: xw.Chart, number_format: str, with_labels: bool) -> None:
        _, drawn = chart.api
        drawn.ChartTitle.Font.Size = CHART_TITLE_SIZE
        put_in_english(drawn.Axes(XL_VALUE_AXIS).TickLabels, "NumberFormat", number_format)
        if with_labels:
            drawn.ApplyDataLabels(XL_DATA_LABELS_SHOW_VALUE)

    def set_view(self, book: xw.Book, sheet: xw.Sheet, rows: int, columns: int) -> None:
        """No gridlines, and so many rows and columns frozen. A window has the settings of the sheet shown."""
        if not self.is_visible(sheet):
            return
        sheet.api.Activate()
        window = book.api.Windows(1)
        window.DisplayGridlines = False
        window.FreezePanes = False
        window.ScrollRow = 1
        if columns:
            window.ScrollColumn = 1
        window.SplitColumn, window.SplitRow = columns, rows
        window.FreezePanes = rows + columns > 0

    def fit_to_page(self, sheet: xw.Sheet, layout: Sheet) -> None:
        """Excel asks the printer about each setting, unless they are handed over together."""
        setup, excel = sheet.api.PageSetup, sheet.api.Application
        excel.PrintCommunication = False
        try:
            setup.Orientation = XL_LANDSCAPE if layout.landscape else XL_PORTRAIT
            setup.Zoom = False
            setup.FitToPagesWide = layout.pages_wide
            setup.FitToPagesTall = 1 if layout.one_page else False
        finally:
            excel.PrintCommunication = True

    def print_as_list(self, sheet: xw.Sheet, header: str, area: str) -> None:
        """`header` is the row to repeat on each page, such as $6:$6. An empty `area` prints everything."""
        setup = sheet.api.PageSetup
        setup.PrintTitleRows = header
        setup.PrintArea = area

    def repeat_columns(self, sheet: xw.Sheet, columns: str) -> None:
        sheet.api.PageSetup.PrintTitleColumns = columns

    def number_pages(self, sheet: xw.Sheet) -> None:
        """The codes of a footer differ with Excel's language."""
        put_in_english(sheet.api.PageSetup, "RightFooter", PAGE_FOOTER)


class Mac:
    def worksheets(self, book: xw.Book) -> dict[str, xw.Sheet]:
        """By name, because a sheet from a loop is held by its position."""
        return {name: book.sheets[name] for name in [sheet.name for sheet in book.sheets]}

    def names(self, book: xw.Book) -> list[tuple[str, str]]:
        return [(each.name, str(each.refers_to)) for each in book.names]

    def define(self, book: xw.Book, name: str, refers_to: str) -> None:
        if name in book.names:
            book.names[name].refers_to = f"={refers_to}"
        else:
            book.names.add(name, f"={refers_to}")

    def values(self, cells: xw.Range) -> Any:
        return cells.options(ndim=2).value

    def is_visible(self, sheet: xw.Sheet) -> bool:
        return bool(sheet.visible)

    def add_sheet(self, book: xw.Book, after: xw.Sheet) -> xw.Sheet:
        return book.sheets.add(after=after)

    def unions(self, sheet: xw.Sheet, addresses: Sequence[str]) -> Iterator[xw.Range]:
        """xlwings for Mac cuts an address at its colons, so it can take no union."""
        return map(sheet.range, addresses)

    def set_formulas(self, cells: xw.Range, rows: list[list[object]]) -> None:
        cells.api.formula.set(rows)

    def set_number_format(self, cells: xw.Range, code: str) -> None:
        cells.number_format = code

    def merge_across(self, cells: xw.Range) -> None:
        cells.api.merge(across=True)

    def shown(self, cell: xw.Range) -> str:
        return str(cell.api.string_value.get())

    def sheet_names(self, book: xw.Book) -> list[str]:
        return list(book.api.sheets.name.get())

    def mend_values(self, cells: xw.Range, grid: list[list[object]]) -> None:
        """An error comes as a blank, so look at what each cell shows."""
        for values, shown in zip(grid, _as_rows(cells.api.string_value.get()), strict=False):
            for column, text in enumerate(shown):
                if values[column] is None and str(text).startswith("#"):  # It is in the user's language.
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

    def hide_columns(self, cells: xw.Range, hidden: bool) -> None:
        cells.api.entire_column.hidden.set(hidden)

    def accept_any_entry(self, cells: xw.Range) -> None:
        cells.api.validation.show_error.set(False)

    def dress_chart(self, chart: xw.Chart, number_format: str, with_labels: bool) -> None:
        keywords, (_, drawn) = import_module("appscript").k, chart.api
        drawn.chart_title.font_object.font_size.set(CHART_TITLE_SIZE)
        chart.value_axis.number_format = number_format
        if with_labels:
            drawn.apply_data_labels(type=keywords.data_labels_show_value)

    def set_view(self, book: xw.Book, sheet: xw.Sheet, rows: int, columns: int) -> None:
        if not sheet.visible:
            return
        sheet.activate()
        window = book.api.windows[1]
        window.display_gridlines.set(False)
        window.freeze_panes.set(False)
        window.scroll_row.set(1)
        window.scroll_column.set(1)
        window.split_column.set(columns)
        window.split_row.set(rows)
        window.freeze_panes.set(rows + columns > 0)

    def fit_to_page(self, sheet: xw.Sheet, layout: Sheet) -> None:
        keywords, setup = import_module("appscript").k, sheet.api.page_setup_object
        setup.page_orientation.set(keywords.landscape if layout.landscape else keywords.portrait)
        setup.zoom.set(False)
        setup.fit_to_pages_wide.set(layout.pages_wide)
        setup.fit_to_pages_tall.set(1 if layout.one_page else 999)

    def print_as_list(self, sheet: xw.Sheet, header: str, area: str) -> None:
        setup = sheet.api.page_setup_object
        setup.print_title_rows.set(header)
        setup.print_area.set(area)

    def repeat_columns(self, sheet: xw.Sheet, columns: str) -> None:
        sheet.api.page_setup_object.print_title_columns.set(columns)

    def number_pages(self, sheet: xw.Sheet) -> None:
        sheet.api.page_setup_object.right_footer.set(PAGE_FOOTER)


def native_calls() -> Windows | Mac:
    return Mac() if sys.platform == "darwin" else Windows()
