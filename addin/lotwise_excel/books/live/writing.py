"""One write into a live workbook: first all the values, and then the looks, as far as Excel allows."""

import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial

from openpyxl.utils import get_column_letter

from lotwise_excel.books.live.bridge import ExcelBusy, xw
from lotwise_excel.books.live.looks import Looks, Step
from lotwise_excel.books.live.native import Mac, Windows
from lotwise_excel.books.live.values import address, cells_at, set_cells, write_formulas, write_values
from lotwise_excel.sheet.book import CHART_PREFIX, DefinedName, Edits
from lotwise_excel.sheet.layout import Box, Sheet, tabs_before
from lotwise_excel.sheet.notices import WriteError

USUAL_HEIGHT = 15
UNNOTICED = ""  # A step of this kind can fail without a word, as page setup does where there is no printer.


class Writing:
    def __init__(
        self, book: xw.Book, native: Windows | Mac, layouts: Sequence[Sheet], titles: Mapping[str, str]
    ) -> None:
        self._book, self._native, self._layouts, self._titles = book, native, layouts, titles
        self._worksheets = book.sheets
        self._order = [sheet.name for sheet in self._worksheets]
        # By name, because on Mac a sheet from a loop is held by its position, which adding another changes.
        self._sheets = {
            layout.key: self._worksheets[titles[layout.key]]
            for layout in layouts
            if titles[layout.key] in self._order
        }
        self._old, self._added = set(self._sheets), list[xw.Sheet]()

    def require_unprotected(self, edits: Edits) -> None:
        if len(self._old) < len(self._layouts) and self._native.is_locked(self._book):
            raise WriteError("Sheets cannot be added. Turn off Review > Protect Workbook.")
        for sheet in (*self._sheets.values(), *(self._worksheets[title] for title in edits.cells)):
            if self._native.is_protected(sheet):
                raise WriteError(f"The sheet {sheet.name} is protected. Turn off Review > Protect Sheet.")

    def write_contents(self, edits: Edits, names: Mapping[str, str], defined: Sequence[DefinedName]) -> None:
        """Every call here can be repeated, so a failure gets a second try. After that, added sheets go."""
        try:
            self._write_cells(edits)
        except ExcelBusy:
            raise
        except Exception:
            traceback.print_exc()
            try:
                self._write_cells(edits)
            except Exception:
                self._remove_added()
                raise
        self._change_tables(edits)
        self._define(names, defined)

    def dress(self) -> list[str]:
        """Returns what could not be made, in the planner's words."""
        missing: dict[str, None] = {}
        for what, step in self._steps():
            try:
                step()
            except ExcelBusy:
                return ["formats", "charts"]
            except Exception:
                if what:
                    traceback.print_exc()
                    missing[what] = None
        return list(missing)

    def _write_cells(self, edits: Edits) -> None:
        self._add_sheets()
        # Everything is cleared first: a failure halfway must not leave two plans side by side.
        for sheet in self._sheets.values():
            self._clear(sheet)
        for layout in self._layouts:
            write_values(self._sheets[layout.key], layout)
        for title, values in edits.cells.items():
            set_cells(self._worksheets[title], values)

    def _add_sheets(self) -> None:
        for layout in [layout for layout in self._layouts if layout.key not in self._sheets]:
            after = self._title_to_follow(layout.key)
            if len(self._added) == len(self._sheets) - len(self._old):  # Else one is left from the first try.
                self._added.append(self._native.add_sheet(self._book, self._worksheets[after]))
            self._added[-1].name = title = self._titles[layout.key]
            self._added[-1] = self._sheets[layout.key] = self._worksheets[title]
            self._order.insert(self._order.index(after) + 1, title)

    def _title_to_follow(self, key: str) -> str:
        """It must be a visible sheet. After a hidden one, Excel puts a new sheet elsewhere."""
        wanted = [title for title in tabs_before(key, self._titles) if title in self._order]
        for title in (*wanted, *reversed(self._order)):
            if self._native.is_visible(self._worksheets[title]):
                return title
        return self._order[-1]

    def _remove_added(self) -> None:
        """xlwings leaves Excel's alerts off if a sheet cannot be deleted."""
        for sheet in self._added:
            try:
                sheet.delete()
            except Exception:
                with suppress(Exception):
                    self._book.app.display_alerts = True

    def _clear(self, sheet: xw.Sheet) -> None:
        """In place: deleting the sheet would turn the user's formulas into #REF!."""
        self._native.clear_filter(sheet)
        charts = sheet.charts
        for name in [name for name in (chart.name for chart in charts) if name.startswith(CHART_PREFIX)]:
            charts[name].delete()
        with suppress(Exception):
            used = sheet.used_range
            self._native.hide_columns(used, False)
            used.row_height = USUAL_HEIGHT
        sheet.clear()

    def _change_tables(self, edits: Edits) -> None:
        for sheet in self._worksheets if edits.retired or edits.resized else ():
            for table in sheet.tables:
                if area := edits.resized.get(table.name):
                    table.resize(cells_at(sheet, Box(*area[1:])))
                elif table.name in edits.retired:
                    table.name = f"Replaced_{table.name}"

    def _define(self, names: Mapping[str, str], defined: Sequence[DefinedName]) -> None:
        existing = {each.name.lower(): each for each in defined if not each.sheet_scoped}
        for name, refers_to in names.items():
            if name not in existing or existing[name].refers_to != refers_to:
                self._native.define(self._book, existing[name].name if name in existing else name, refers_to)

    def _steps(self) -> Iterator[Step]:
        shown = [(self._sheets[layout.key], layout) for layout in self._layouts if not layout.hidden]
        for layout in self._layouts:
            yield "formulas", partial(write_formulas, self._sheets[layout.key], layout)
        for sheet, layout in shown:
            yield from Looks(sheet, layout, self._native).steps(self._sheets)
            if layout.filter:  # Microsoft's reference says that Excel for Mac may refuse one.
                yield UNNOTICED, partial(self._add_filter, sheet, layout.filter)
            frozen = layout.frozen_rows, layout.frozen_columns
            yield UNNOTICED, partial(self._native.set_view, self._book, sheet, *frozen)
            if layout.key not in self._old:  # This is slow, and the user may have changed it since.
                yield UNNOTICED, partial(self._native.fit_to_page, sheet, layout)
            if layout.pages_wide > 1:
                columns = f"$A:${get_column_letter(layout.frozen_columns)}"
                yield UNNOTICED, partial(self._native.repeat_columns, sheet, columns)
            if layout.filter:
                yield UNNOTICED, partial(self._print_as_list, sheet, layout)
        first = self._sheets[max(self._layouts, key=lambda layout: layout.comes_first).key]
        yield UNNOTICED, partial(setattr, first, "visible", True)
        yield UNNOTICED, first.activate
        for layout in self._layouts:
            if layout.hidden and layout.key not in self._old:
                yield UNNOTICED, partial(setattr, self._sheets[layout.key], "visible", False)

    def _add_filter(self, sheet: xw.Sheet, box: Box) -> None:
        self._native.add_filter(cells_at(sheet, box))

    def _print_as_list(self, sheet: xw.Sheet, layout: Sheet) -> None:
        """Each write sets this, since the header's row and the list's length may have changed."""
        area = address(layout.print_area) if layout.print_area else ""
        header = "" if (row := layout.repeated_row) is None else f"${row + 1}:${row + 1}"
        self._native.print_as_list(sheet, header, area)
        if layout.numbers_pages and layout.key not in self._old:
            self._native.number_pages(sheet)
