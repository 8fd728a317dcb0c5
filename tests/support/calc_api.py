"""What the Calc engine hands out as `.api`: the few COM objects of Excel that Lotwise calls itself."""

import re
from types import SimpleNamespace

from support.calc_parts import Ole, forwarded, number_format_key


class Window:
    SplitRow = SplitColumn = ScrollRow = 0
    DisplayGridlines = forwarded("ShowGrid")

    def __init__(self, view):
        self.native = view

    def _freeze(self, frozen):
        self.native.freezeAtPosition(self.SplitColumn * frozen, self.SplitRow * frozen)

    FreezePanes = property(fset=_freeze)


class Names:
    def __init__(self, book):
        self.book = book

    def __iter__(self):
        scopes = [
            ("", self.book.document),
            *((f"'{sheet.name}'!", sheet.native) for sheet in self.book.sheets),
        ]
        for prefix, owner in scopes:
            for name in (ranges := owner.NamedRanges).ElementNames:
                text = re.sub(
                    r"^\$?('(?:[^']|'')+'|[^.']+)\.(?=[$#])", r"\1!", ranges.getByName(name).Content
                )
                yield SimpleNamespace(Name=prefix + name, RefersTo=f"={text}")

    def Add(self, name, formula):
        sheet, _, cells = formula[1:].rpartition("!")
        content, ranges = f"${sheet}.{cells}" if sheet else cells, self.book.document.NamedRanges
        if ranges.hasByName(name):
            ranges.getByName(name).Content = content
        else:
            ranges.addNewByName(name, content, self.book.app.root.struct("com.sun.star.table.CellAddress"), 0)


class BookApi:
    Names = property(lambda self: Names(self.book))
    Sheets = property(
        lambda self: [SimpleNamespace(Name=name) for name in self.book.native_sheets.ElementNames]
    )
    Worksheets = property(lambda self: SimpleNamespace(Add=self._add))
    ProtectStructure = property(lambda self: self.book.document.isProtected())

    def __init__(self, book):
        self.book = book

    def Windows(self, number):
        return Window(self.book.document.CurrentController)

    def _add(self, before, after):
        name = f"New {self.book.native_sheets.Count}"
        self.book.native_sheets.insertNewByName(name, after.number + 1)
        return SimpleNamespace(Name=name)


class SheetApi:
    Application = SimpleNamespace()
    Visible = property(lambda self: -1 if self.sheet.visible else 0)
    ProtectContents = property(lambda self: self.sheet.native.isProtected())
    number = property(lambda self: self.sheet.native.RangeAddress.Sheet)
    filters = property(lambda self: self.sheet.book.document.getPropertyValue("UnnamedDatabaseRanges"))

    def __init__(self, sheet):
        self.sheet, self.Activate = sheet, sheet.activate

    @property
    def AutoFilterMode(self):
        filters, number = self.filters, self.number
        return filters.hasByTable(number) and filters.getByTable(number).AutoFilter

    @AutoFilterMode.setter
    def AutoFilterMode(self, on):
        self.filters.getByTable(self.number).AutoFilter = on
        self.sheet.used_range.native.Rows.IsVisible = True

    @property
    def PageSetup(self):
        document, name = self.sheet.book.document, f"Page of {self.sheet.name}"
        styles = document.StyleFamilies.getByName("PageStyles")
        if not styles.hasByName(name):
            styles.insertByName(name, document.createInstance("com.sun.star.style.PageStyle"))
        self.sheet.native.PageStyle = name
        return PageSetup(styles.getByName(name), self.sheet)


class PageSetup:
    __slots__ = ("Zoom", "_oleobj_", "native", "sheet")
    Orientation = forwarded("IsLandscape", lambda orientation: orientation == 2)
    FitToPagesWide = forwarded("ScaleToPagesX", int)
    FitToPagesTall = forwarded("ScaleToPagesY", int)

    def __init__(self, native, sheet):
        self.native, self.sheet, self._oleobj_ = native, sheet, Ole(RightFooter=self._set_footer)

    def _set_footer(self, codes):
        """Calc's own footer numbers the pages."""
        self.native.FooterIsOn = "&P" in codes

    def _repeat(self, rows):
        first, last = rows.replace("$", "").split(":")
        self.sheet.native.setTitleRows(self.sheet.range(f"A{first}:A{last}").native.RangeAddress)
        self.sheet.native.setPrintTitleRows(True)

    def _repeat_columns(self, columns):
        first, last = columns.replace("$", "").split(":")
        self.sheet.native.setTitleColumns(self.sheet.range(f"{first}1:{last}1").native.RangeAddress)
        self.sheet.native.setPrintTitleColumns(True)

    def _limit(self, area):
        self.sheet.native.setPrintAreas([self.sheet.range(area).native.RangeAddress] if area else [])

    PrintTitleRows, PrintArea = property(fset=_repeat), property(fset=_limit)
    PrintTitleColumns = property(fset=_repeat_columns)


class EntireColumn:
    Hidden = forwarded("Columns.IsVisible", lambda hidden: not hidden)

    def __init__(self, native):
        self.native = native


class Validation:
    def __init__(self, native):
        self.native = native

    def _show_error(self, shown):
        rule = self.native.Validation
        rule.ShowErrorMessage = shown
        self.native.Validation = rule

    ShowError = property(fset=_show_error)


class RangeApi:
    EntireColumn = property(lambda self: EntireColumn(self.native))
    Validation = property(lambda self: Validation(self.native))
    IndentLevel = forwarded("ParaIndent", lambda steps: 250 * steps)
    Value2 = property(lambda self: self.native.getDataArray())
    Text = property(lambda self: self.native.getCellByPosition(0, 0).String)

    def __init__(self, cells):
        self.cells, self.native, self.document = cells, cells.native, cells.sheet.book.document
        self._oleobj_ = Ole(Formula=self._set_formulas, NumberFormat=self._set_number_format)

    def AutoFilter(self, field):
        address, filters = self.native.RangeAddress, self.document.getPropertyValue("UnnamedDatabaseRanges")
        filters.setByTable(address)
        filters.getByTable(address.Sheet).AutoFilter = True

    def Merge(self, across):
        for part in self.cells.parts:
            for row in range(part.shape[0]):
                part.native.getCellRangeByPosition(0, row, part.shape[1] - 1, row).merge(True)

    def _set_formulas(self, rows):
        """From Excel's syntax to Calc's, leaving texts as they are. Other cells have their values already."""
        token = r"""("(?:[^"]|"")*")|('(?:[^']|'')+')!|,"""
        for row, (formula,) in enumerate(rows):
            if str(formula).startswith("="):
                calc = re.sub(
                    token, lambda match: match[1] or (f"${match[2]}." if match[2] else ";"), formula
                )
                self.native.getCellByPosition(0, row).Formula = calc

    def _set_number_format(self, code):
        locale = self.cells.root.struct("com.sun.star.lang.Locale")
        self.native.NumberFormat = number_format_key(self.document.NumberFormats, code.upper(), locale)
