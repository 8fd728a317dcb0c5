"""The imitation's application and workbooks."""

import io
import re
from functools import lru_cache
from pathlib import Path

import openpyxl

from support.com.calls import US_ENGLISH, Collection, Thing, Wire
from support.com.charts import ChartObject
from support.com.pywin32 import WINDOW
from support.com.sheets import HIDDEN, Worksheet

AUTOMATIC = -4105
SETTINGS = (
    "ScreenUpdating",
    "EnableEvents",
    "Calculation",
    "Interactive",
    "DisplayAlerts",
    "PrintCommunication",
)


@lru_cache(maxsize=4)
def _opened(data):
    return openpyxl.load_workbook(io.BytesIO(data), data_only=True)


class Name(Thing):
    def __init__(self, name, formula):
        """Excel shortens a reference to whole rows."""
        self.Name, self.RefersTo = name, re.sub(r"\$A(\$\d+):\$XFD(\$\d+)", r"\1:\2", formula)


class Names(Collection):
    def Add(self, name, formula):
        self.members = [
            *(each for each in self.members if each.Name.lower() != name.lower()),
            Name(name, formula),
        ]
        return self.members[-1]


class Worksheets(Collection):
    def __init__(self, book):
        super().__init__()
        self.book = book

    def Add(self, before, after):
        assert before is None and after.Visible != HIDDEN
        self.members.insert(
            self.members.index(after) + 1, sheet := Worksheet(self.book, f"Sheet{self.Count + 1}")
        )
        return sheet


class Window(Thing):
    DisplayGridlines = FreezePanes = ScrollRow = ScrollColumn = SplitRow = SplitColumn = None


class Workbook(Thing):
    ProtectStructure = False

    def __init__(self, application, path):
        self.Application, self.Name, self.FullName = application, path.name, str(path)
        self.Sheets = self.Worksheets = Worksheets(self)
        saved = _opened(path.read_bytes())
        self.Sheets.members += map(self._sheet, saved.worksheets)
        self.Names = Names(Name(name, f"={each.attr_text}") for name, each in saved.defined_names.items())
        self.ActiveSheet = self.Sheets.members[0]

    def _sheet(self, saved):
        sheet = Worksheet(self, saved.title)
        for cell in (cell for row in saved.iter_rows() for cell in row if cell.value not in (None, "")):
            sheet.values[cell.row, cell.column] = float(cell.value) if type(cell.value) is int else cell.value
        sheet.merges = [(m.min_row, m.min_col, m.max_row, m.max_col) for m in saved.merged_cells.ranges]
        sheet.charts.members = [
            ChartObject(sheet.charts, f"Lotwise chart {n + 1}") for n in range(len(saved._charts))
        ]
        if saved.sheet_state != "visible":
            sheet.Visible = HIDDEN
        return sheet

    def Windows(self, number):
        return Window()

    def Activate(self):
        self.Application.ActiveWorkbook = self

    def Close(self, SaveChanges):
        self.Application.Workbooks.members.remove(self)

    def __getitem__(self, title):
        return self.Sheets.Item(title)


class Workbooks(Collection):
    def __init__(self, application):
        super().__init__()
        self.application = application

    def Add(self):
        pass

    def Open(self, path, *options):
        self.members.append(Workbook(self.application, Path(path)))
        return self.members[-1]


class Application(Thing):
    """With `is_german`, it reads formats, formulas and unions the German way, but for calls in English."""

    ScreenUpdating = EnableEvents = Interactive = DisplayAlerts = PrintCommunication = Visible = True
    Calculation, StatusBar, Hwnd, ActiveWorkbook, Version = AUTOMATIC, False, WINDOW, None, "16.0"
    International = {5: ","}  # noqa: RUF012

    def __init__(self, is_german=False):
        self.wire, self.is_german, self.Workbooks, self.macros = Wire(), is_german, Workbooks(self), []

    @property
    def reads_as_german(self):
        return self.is_german and self.wire.locale != US_ENGLISH

    @property
    def changed_settings(self):
        return [name for name in SETTINGS if getattr(self, name) != getattr(Application, name)]

    def Calculate(self):
        pass

    def Run(self, macro, *arguments):
        self.macros.append((macro, *arguments))
        return True

    def Quit(self):
        self.Workbooks.members.clear()
