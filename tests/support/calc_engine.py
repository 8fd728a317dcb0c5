"""An xlwings engine over LibreOffice Calc, so that the real xlwings API drives a real spreadsheet.

It has only what Lotwise uses. Values behave as in Excel for Windows, and `.api` mimics its COM objects.
Calc takes a millisecond to hand over an object, so sheets and ranges fetch theirs only when it is used.
"""

import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from pathlib import Path

import xlwings as xw
from openpyxl.utils import range_boundaries
from xlwings import base_classes

from lotwise_excel.sheet.cells import LAST_COLUMN, LAST_ROW, Area
from support.calc_api import BookApi, RangeApi, SheetApi
from support.calc_parts import POINT, Borders, Charts, Font, Many, color_number, forwarded
from support.office import call_macro, open_document

KNOWN_ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")
EVERYTHING = 1023  # CellFlags


class Refusal(Exception):
    """Excel refuses calls while a cell is being edited."""

    hresult = -2147418111


class Engine:
    name, type = "calc", "desktop"

    def __init__(self, root):
        self.apps = [App(self, root)]

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        def clean(value):
            return empty_as if value == "" or (value in KNOWN_ERRORS and not err_to_str) else value

        return [[clean(value) for value in row] for row in data]


def install(root):
    """Make Calc the active engine, and return its application."""
    engine = xw.main.Engine(impl=Engine(root))
    xw.engines.add(engine)
    engine.activate()
    return engine.impl.apps[0]


class App(base_classes.App):
    pid, shown, is_editing = 1, (False,), False
    screen_updating = enable_events = display_alerts = interactive = True
    calculation, engine = "automatic", None

    def __init__(self, engine, root):
        self.engine, self.root, self.alerts, self.answers = engine, root, [], []

    @property
    def books(self):
        if self.is_editing:
            raise Refusal
        documents = self.root.desktop.Components.createEnumeration()
        books = Books(self)
        while documents.hasMoreElements():
            books.append(Book(self, documents.nextElement()))
        return books

    def _show(self, text):
        if self.is_editing:
            raise Refusal
        self.shown += (text,)

    status_bar = property(lambda self: self.shown[-1], _show)

    def run(self, macro, args):
        book, name = re.fullmatch("'(.*)'!(.*)", macro).groups()
        return call_macro(self.books(book).document, f"Lotwise.{name}", *args)

    def activate(self, steal_focus=False):
        pass

    def calculate(self):
        for book in self.books:
            book.document.calculateAll()

    def alert(self, prompt, title, buttons, mode, callback):
        """The user gives the `answers` in turn, and then the first button."""
        self.alerts.append(prompt)
        return self.answers.pop(0) if self.answers and "_" in buttons else buttons.partition("_")[0]


class Books(Many):
    def __init__(self, app):
        self.app = app

    def __call__(self, key):
        if isinstance(key, str) and key not in self:
            raise KeyError(key)
        return super().__call__(key)

    def open(self, fullname, *options):
        return Book(self.app, open_document(self.app.root, Path(fullname)))


class Book(base_classes.Book):
    app = None

    def __init__(self, app, document):
        self.app, self.document = app, document

    @cached_property
    def native_sheets(self):
        return self.document.Sheets

    @property
    def name(self):
        return self.document.Title

    api = property(BookApi)

    @property
    def sheets(self):
        return Sheets(self)

    @property
    def fullname(self):
        return self.name

    def activate(self):
        self.document.CurrentController.Frame.activate()

    def close(self):
        self.document.close(True)


class Sheets(base_classes.Sheets):
    def __init__(self, book):
        self.book = book

    def __iter__(self):
        return (Sheet(self.book, name) for name in self.book.native_sheets.ElementNames)

    def __len__(self):
        return self.book.native_sheets.Count

    def __call__(self, key):
        return list(self)[key - 1] if isinstance(key, int) else Sheet(self.book, key)


class Sheet(base_classes.Sheet):
    book = None
    api = property(SheetApi)
    visible = forwarded("IsVisible")

    def __init__(self, book, name):
        self.book, self._name = book, name

    @cached_property
    def native(self):
        return self.book.native_sheets.getByName(self.name)

    def _rename(self, name):
        self.native.Name = self._name = name

    name = property(lambda self: self._name, _rename)

    def delete(self):
        self.book.native_sheets.removeByName(self.name)

    def range(self, first, last=None):
        if isinstance(first, str):
            corners = map(range_boundaries, first.split(","))
            ranges = [Range(self, top, left, bottom, right) for left, top, right, bottom in corners]
            return Union(ranges) if ranges[1:] else ranges[0]
        if isinstance(first, Range):
            first, last = (first.row, first.column), (last.row, last.column)
        return Range(self, *first, *(last or first))

    def _range_at(self, address):
        return Range(
            self, address.StartRow + 1, address.StartColumn + 1, address.EndRow + 1, address.EndColumn + 1
        )

    @property
    def used_range(self):
        cursor = self.native.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return self._range_at(cursor.RangeAddress)

    @property
    def tables(self):
        ranges, number = self.book.document.DatabaseRanges, self.native.RangeAddress.Sheet
        return Many(
            Table(self, table)
            for name in ranges.ElementNames
            if (table := ranges.getByName(name)).DataArea.Sheet == number
        )

    @property
    def pivot_tables(self):
        return Many(self.native.DataPilotTables.ElementNames)

    @property
    def notes(self):
        return [None] * self.native.Annotations.Count

    @property
    def charts(self):
        return Charts(self)

    def activate(self):
        self.book.document.CurrentController.setActiveSheet(self.native)

    def clear(self):
        self.used_range.native.merge(False)
        self.native.getCellRangeByPosition(0, 0, LAST_COLUMN, LAST_ROW).clearContents(
            EVERYTHING & ~128
        )  # not shapes


class Table(base_classes.Table):
    show_totals = forwarded("TotalsRow")
    name = forwarded("Name")
    range = property(lambda self: self.sheet._range_at(self.native.DataArea))

    def __init__(self, sheet, native):
        self.sheet, self.native = sheet, native

    def resize(self, range):
        self.native.DataArea = range.api.native.RangeAddress


class DataValidation(base_classes.DataValidation):
    def __init__(self, cells):
        self.cells = cells

    def set_list(self, source, in_cell_dropdown):
        rule = self.cells.native.Validation
        rule.Type = self.cells.root.enum("com.sun.star.sheet.ValidationType", "LIST")
        is_range = isinstance(source, Range)
        rule.setFormula1(source.native.AbsoluteName if is_range else ";".join(f'"{each}"' for each in source))
        self.cells.native.Validation = rule

    def set_rule(self, rule_type, operator, formula1, formula2):
        assert (rule_type, operator) == ("decimal", "greater_than_or_equal")
        rule, enum = self.cells.native.Validation, self.cells.root.enum
        rule.Type, rule.ShowErrorMessage = enum("com.sun.star.sheet.ValidationType", "DECIMAL"), True
        rule.setOperator(enum("com.sun.star.sheet.ConditionOperator", "GREATER_EQUAL"))
        rule.setFormula1(str(formula1))
        self.cells.native.Validation = rule


class Range(base_classes.Range):
    sheet = row = column = shape = None
    color = forwarded("CellBackColor", color_number)
    wrap_text = forwarded("IsTextWrapped")
    horizontal_alignment = forwarded("HoriJustify", {"left": 1, "right": 3}.get)
    vertical_alignment = forwarded("VertJustify", {"center": 2}.get)
    column_width = forwarded("Columns.Width", lambda characters: round((characters * 7 + 5) * 0.75 * POINT))
    row_height = forwarded("Rows.Height", lambda points: round(points * POINT))

    def __init__(self, sheet, top, left, bottom, right):
        self.sheet, self.row, self.column, self.shape = sheet, top, left, (bottom - top + 1, right - left + 1)
        self.root, self.document = sheet.book.app.root, sheet.book.document
        self._position = left - 1, top - 1, right - 1, bottom - 1

    @cached_property
    def native(self):
        return self.sheet.native.getCellRangeByPosition(*self._position)

    def __call__(self, row, column):
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    def __len__(self):
        return self.shape[0] * self.shape[1]

    parts = property(lambda self: vars(self).get("parts", [self]))
    api = property(RangeApi)
    data_validation = property(DataValidation)
    font = property(Font)
    borders = property(Borders)
    left = property(lambda self: self.native.Position.X / POINT)
    top = property(lambda self: self.native.Position.Y / POINT)
    width = property(lambda self: self.native.Size.Width / POINT)
    height = property(lambda self: self.native.Size.Height / POINT)

    @property
    def _epoch(self):
        null = self.document.NullDate
        return datetime(null.Year, null.Month, null.Day)

    @property
    def raw_value(self):
        epoch = self._epoch
        convert = {
            "plain": lambda value: value,
            "boolean": bool,
            "date": lambda days: epoch + timedelta(days),
            "currency": lambda amount: round(Decimal(amount), 4),
            "error": lambda text: text if text in KNOWN_ERRORS else -2146826243,
        }
        return [
            [convert[kind](value) for kind, value in row]
            for row in self.root.read(self.document, self.native)
        ]

    @raw_value.setter
    def raw_value(self, rows):
        rows = rows if isinstance(rows, list) else [[rows]]

        def serial(value):
            return value.toordinal() - self._epoch.toordinal() if isinstance(value, date) else value

        self.root.write(self.native, [[serial(value) for value in row] for row in rows])

    formula = property(lambda self: self.native.getFormulaArray())

    @property
    def address(self):
        left, top, right, bottom = self._position
        return Area("", top, left, bottom, right).address

    def autofit(self, axis):
        self.native.Rows.OptimalHeight = True

    @property
    def merge_area(self):
        cursor = self.sheet.native.createCursorByRange(self.native)
        cursor.collapseToMergedArea()
        return self.sheet._range_at(cursor.RangeAddress)

    @property
    def merge_cells(self):
        """As in Excel, a range in which only some cells are merged gives None."""
        if len(self) == 1:
            return len(self.merge_area) > 1
        return None if self.native.getIsMerged() or len(self.merge_area) > len(self) else False


class Each:
    """What is set on this is set on each of the objects."""

    def __init__(self, objects):
        self.__dict__["_objects"] = objects

    def __getattr__(self, name):
        return Each([getattr(each, name) for each in self._objects])

    def __setattr__(self, name, value):
        for each in self._objects:
            setattr(each, name, value)


class Union(Range):
    def __init__(self, parts):
        self.__dict__.update(vars(parts[0]), parts=parts, native=Each([part.native for part in parts]))
