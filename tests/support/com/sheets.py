"""The imitation's sheets and ranges. Rows and columns count from 1, and a box is top, left, bottom, right."""

from datetime import datetime

from openpyxl.utils import get_column_letter, range_boundaries

from support.com.calls import Collection, Thing, failure
from support.com.charts import ChartObjects

VISIBLE, HIDDEN = -1, 0
DECIMAL, LIST, AT_LEAST = 2, 3, 7


def painted(name):
    """A format that can be set on cells. The sheet keeps these in the order in which they came."""

    def put(self, value):
        cells = getattr(self, "cells", self)
        cells.sheet.formats += [(name, box, value) for box in cells.boxes]

    return property(fset=put)


class OfCells(Thing):
    def __init__(self, cells):
        self.cells = cells


class Font(OfCells):
    Name, Size, Bold, Color = map(painted, ("font", "size", "bold", "color"))


class Interior(OfCells):
    Color = painted("fill")


class Border(OfCells):
    LineStyle, Weight, Color = map(painted, ("line", "line weight", "line color"))


class Lines(Thing):
    def __init__(self, count):
        self.Count = count

    def AutoFit(self):
        pass


class Validation(OfCells):
    InCellDropdown = True
    ShowError = painted("refuses others")

    @property
    def Type(self):
        raise failure()  # as Excel does where there is no rule

    def Add(self, Type, Formula1, Operator=None):
        name = {(LIST, None): "choices", (DECIMAL, AT_LEAST): "at least"}[Type, Operator]
        self.cells.sheet.formats.append((name, self.cells.boxes[0], Formula1))


class EntireColumn(OfCells):
    def _hide(self, hidden):
        """Clearing a sheet leaves its columns hidden."""
        sheet = self.cells.sheet
        columns = {n for _, left, _, right in self.cells.boxes for n in range(left, right + 1)}
        sheet.hidden_columns = sheet.hidden_columns | columns if hidden else sheet.hidden_columns - columns

    Hidden = property(fset=_hide)


class Range(Thing):
    Left = Top = Width = Height = 100.0
    HorizontalAlignment, VerticalAlignment = painted("align"), painted("vertical")
    IndentLevel, WrapText, ColumnWidth, RowHeight = map(painted, ("indent", "wrap", "width", "height"))
    Font, Interior, Validation = property(Font), property(Interior), property(Validation)
    EntireColumn = property(EntireColumn)
    Worksheet = property(lambda self: self.sheet)
    Application = property(lambda self: self.sheet.Application)
    Row, Column = (property(lambda self, n=n: self.boxes[0][n]) for n in (0, 1))
    Rows, Columns = (
        property(lambda self, n=n: Lines(self.boxes[0][n + 2] - self.boxes[0][n] + 1)) for n in (0, 1)
    )

    def __init__(self, sheet, *boxes):
        self.sheet, self.boxes = sheet, boxes

    def positions(self):
        ((top, left, bottom, right),) = self.boxes
        return [[(row, column) for column in range(left, right + 1)] for row in range(top, bottom + 1)]

    @property
    def Address(self):
        top, left, bottom, right = self.boxes[0]
        return f"${get_column_letter(left)}${top}:${get_column_letter(right)}${bottom}"

    def GetAddress(self, *options):
        return self.Address

    @property
    def Value(self):
        return tuple(tuple(map(self.sheet.values.get, row)) for row in self.positions())

    @Value.setter
    def Value(self, rows):
        """Excel takes text as if it were typed."""
        if self.sheet.ProtectContents:
            raise failure()
        for positions, values in zip(self.positions(), rows, strict=True):
            for position, value in zip(positions, values, strict=True):
                self.sheet.enter(position, value)

    def _get_formulas(self):
        sheet = self.sheet
        return tuple(
            tuple(sheet.formulas.get(at, sheet.values.get(at)) for at in row) for row in self.positions()
        )

    def _set_formulas(self, rows):
        if self.sheet.Application.reads_as_german:
            raise failure()
        self.Value = rows

    Formula = property(_get_formulas, _set_formulas)

    def _set_number_format(self, code):
        swapped = code.translate(str.maketrans(",.", ".,")) if self.Application.reads_as_german else code
        self.sheet.formats += [("number", box, swapped) for box in self.boxes]

    NumberFormat = property(fset=_set_number_format)

    def _merged(self):
        top, left, bottom, right = self.boxes[0]
        return [
            m for m in self.sheet.merges if m[0] <= bottom and m[2] >= top and m[1] <= right and m[3] >= left
        ]

    MergeCells = property(lambda self: None if self._merged() else False)
    MergeArea = property(lambda self: Range(self.sheet, (self._merged() or self.boxes)[0]))

    def Merge(self, across):
        assert across
        self.sheet.merges += [(row, b[1], row, b[3]) for b in self.boxes for row in range(b[0], b[2] + 1)]

    def Borders(self, side):
        return Border(self)

    def AutoFilter(self, field):
        self.sheet.AutoFilterMode = True


class Cells(Thing):
    def __init__(self, sheet):
        self.sheet = sheet

    def Item(self, row, column):
        return Range(self.sheet, (row, column, row, column))

    def Clear(self):
        for kept in (self.sheet.values, self.sheet.formulas, self.sheet.formats, self.sheet.merges):
            kept.clear()


class PageSetup(Thing):
    Orientation = Zoom = FitToPagesWide = FitToPagesTall = None
    PrintTitleRows = PrintTitleColumns = PrintArea = RightFooter = ""


class Worksheet(Thing):
    ProtectContents = AutoFilterMode = False
    Cells = property(Cells)
    ListObjects = Comments = CommentsThreaded = Collection()

    def __init__(self, book, name):
        self.Parent, self.Application, self.Name, self.Visible = book, book.Application, name, VISIBLE
        self.values, self.formulas, self.formats, self.merges = {}, {}, [], []
        self.charts, self.PageSetup, self.hidden_columns = ChartObjects(), PageSetup(), set()

    @property
    def UsedRange(self):
        rows, columns = zip(*self.values or [(1, 1)], strict=True)
        return Range(self, (min(rows), min(columns), max(rows), max(columns)))

    def Range(self, first, last=None):
        if last:
            return Range(self, (*first.boxes[0][:2], *last.boxes[0][2:]))
        separator, other = ";," if self.Application.reads_as_german else ",;"
        if len(first) > 255 or other in first:
            raise failure()
        corners = map(range_boundaries, first.split(separator))
        return Range(self, *((top, left, bottom, right) for left, top, right, bottom in corners))

    def PivotTables(self):
        return Collection()

    def ChartObjects(self):
        return self.charts

    def Activate(self):
        if self.Visible not in (VISIBLE, True):
            raise failure()
        self.Parent.ActiveSheet = self

    def Delete(self):
        self.Parent.Worksheets.members.remove(self)

    def enter(self, position, value):
        """A formula is kept, but not worked out: its cell keeps the value that it had."""
        if isinstance(value, str) and value.startswith("="):
            self.formulas[position] = value
        elif value in ("", None):
            self.values.pop(position, None)
        elif isinstance(value, str):
            assert value.startswith("'"), f"Excel might take {value} for a number or a date."
            self.values[position] = value[1:]
        elif isinstance(value, datetime):
            assert value.tzinfo, "pywin32 shifts a time that has no zone."
            self.values[position] = value.replace(tzinfo=None)
        else:
            self.values[position] = value if isinstance(value, bool) else float(value)

    def format_at(self, name, row, column):
        fitting = (
            v
            for n, b, v in self.formats[::-1]
            if n == name and b[0] <= row <= b[2] and b[1] <= column <= b[3]
        )
        return next(fitting, None)
