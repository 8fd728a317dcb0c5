"""Reads the cell values of a saved sheet, as a stream."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time
from functools import cached_property
from math import isfinite

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from lotwise.problem.text import Unreadable
from lotwise_excel.books.saved.formats import Shown, cell_formats
from lotwise_excel.books.saved.markup import MAIN, Element, is_on, stream, unescaped, whole_number
from lotwise_excel.books.saved.package import Package
from lotwise_excel.books.saved.positions import CELL, ROW, Position, placed_rows
from lotwise_excel.books.saved.refusals import damaged
from lotwise_excel.books.saved.workbook import shared_part, workbook_part
from lotwise_excel.sheet.book import MOST_CELLS, error_cell, too_many_cells
from lotwise_excel.sheet.cells import Area, value_at

_RETYPE = "Enter it again in Excel, and save the workbook."
_UNSAVED = Unreadable(
    "This formula has no saved value.", "Open the workbook in Excel, let it calculate, and save it again."
)
_GARBLED = Unreadable("The file's value for this cell is garbled.", _RETYPE)
_TWICE = Unreadable("The file holds two different values for this cell.", _RETYPE)
_NO_DATE = Unreadable(
    "The cell is formatted as a date, but its number is no date.", "Format it as a number, or enter a date."
)
_TRUTH = {"1": True, "true": True, "0": False, "false": False}
_VALUE, _FORMULA, _INLINE, _TEXT, _RUN = (MAIN + name for name in ("v", "f", "is", "t", "r"))


@dataclass
class SavedSheet:
    """A row of `grid` ends with its last value. Cells that are only formatted take no room."""

    title: str
    grid: list[list[object]] = field(default_factory=list)
    formulas: set[Position] = field(default_factory=set)
    merges: list[Area] = field(default_factory=list)
    is_in_order: bool = True
    size: int = 0

    def put(self, row: int, column: int, value: object) -> None:
        while len(self.grid) <= row:
            self.grid.append([])
        cells = self.grid[row]
        if (missing := column + 1 - len(cells)) > 0:
            self.size += missing
            if self.size > MOST_CELLS:
                raise too_many_cells(self.title)
            cells += [None] * missing
        cells[column] = value if cells[column] is None or cells[column] == value else _TWICE


class ValueReader:
    def __init__(self, package: Package) -> None:
        self._package = package
        workbook = package.view(workbook_part(package))
        self.counts_from_1904 = any(is_on(e.get("date1904")) for e in workbook.iterfind(f"{MAIN}workbookPr"))
        self._asks_to_calculate = any(
            is_on(entry.get("fullCalcOnLoad")) for entry in workbook.iterfind(f"{MAIN}calcPr")
        )
        self._shown: dict[str | None, Shown] = {}

    @cached_property
    def _strings(self) -> list[str]:
        if (part := shared_part(self._package, "sharedStrings")) is None:
            return []
        return [_rich_text(entry) for entry in stream(self._package.read(part), part, f"{MAIN}si")]

    @cached_property
    def _formats(self) -> list[Shown]:
        part = shared_part(self._package, "styles")
        return cell_formats(self._package.view(part)) if part else []

    def read(self, title: str, part: str) -> SavedSheet:
        """Raises Unusable for a damaged sheet. A single bad cell is Unreadable."""
        sheet, last = SavedSheet(title), (-1, -1)
        for _, row, positions in placed_rows(self._rows(sheet, part), title):
            for position, cell in zip(positions, row.iterchildren(CELL), strict=True):
                sheet.is_in_order &= position > last
                last = position
                if len(cell):
                    self._read_cell(sheet, position, cell)
        self._mark_placeholders(sheet)
        return sheet

    def _rows(self, sheet: SavedSheet, part: str) -> Iterator[Element]:
        """The sheet's rows. Its merged cells are noted on the way."""
        data = self._package.read(part)
        if data.count(b"c r=") > MOST_CELLS:
            raise too_many_cells(sheet.title)
        for element in stream(data, part, ROW, f"{MAIN}mergeCell"):
            if element.tag == ROW:
                yield element
            elif merged := Area.parse(f"sheet!{element.get('ref')}"):
                sheet.merges.append(merged._replace(sheet=sheet.title))

    def _read_cell(self, sheet: SavedSheet, position: Position, cell: Element) -> None:
        kind, text, has_formula = cell.get("t"), None, False
        for child in cell:
            if child.tag == _FORMULA:
                has_formula = True
            elif child.tag == _INLINE:
                kind, text = "inline", _rich_text(child)
            elif child.tag == _VALUE and kind != "inline":
                text = child.text or ""
        value = self._value(kind, text, cell.get("s")) if text else None
        if has_formula:
            sheet.formulas.add(position)
            is_empty_text = text == "" and kind in ("str", "inline")
            value = _UNSAVED if value is None and not is_empty_text else value
        if value is not None:
            sheet.put(*position, value)

    def _value(self, kind: str | None, text: str, style: str | None) -> object:
        match kind:
            case "s":
                return self._shared_string(text)
            case "inline":
                return text
            case "str" | "inlineStr":
                return unescaped(text)
            case "b":
                return _TRUTH.get(text.strip().lower(), _GARBLED)
            case "e":
                return error_cell(text)
            case "d":
                return _iso_date(text)
        return self._number(text, style) if text.strip() else None

    def _shared_string(self, text: str) -> str:
        position = int(text) if text.isdecimal() and len(text) < 10 else whole_number(text, -1)
        if not 0 <= position < len(self._strings):
            raise damaged("the texts of some of its cells are missing")
        return self._strings[position]

    def _number(self, text: str, style: str | None) -> object:
        try:
            number = float(text)
        except ValueError:
            return _GARBLED
        if not isfinite(number):
            return _GARBLED
        if (shown := self._shown_by(style)) is Shown.NUMBER:
            return int(text) if text.removeprefix("-").isdecimal() else number
        try:
            epoch = MAC_EPOCH if self.counts_from_1904 else WINDOWS_EPOCH
            return from_excel(number, epoch, timedelta=shown is Shown.DURATION)
        except (OverflowError, ValueError):
            return _NO_DATE

    def _shown_by(self, style: str | None) -> Shown:
        """A format that the file does not define shows a plain number."""
        if style not in self._shown:
            position = whole_number(style)
            self._shown[style] = self._formats[position] if position < len(self._formats) else Shown.NUMBER
        return self._shown[style]

    def _mark_placeholders(self, sheet: SavedSheet) -> None:
        """Some programs save 0 for every formula, and ask Excel to calculate on opening."""
        saved = {position: value_at(sheet.grid, *position) for position in sheet.formulas}
        if self._asks_to_calculate and not any(value for value in saved.values() if value is not _UNSAVED):
            for (row, column), value in saved.items():
                if value is not None:
                    sheet.grid[row][column] = _UNSAVED


def _rich_text(entry: Element) -> str:
    """The text of a string with its runs joined, and without its guide to pronunciation."""
    pieces = []
    for child in entry:
        if child.tag == _TEXT:
            pieces.append(child.text or "")
        elif child.tag == _RUN:
            pieces.append(child.findtext(_TEXT) or "")
    return "".join(map(unescaped, pieces))


def _iso_date(text: str) -> object:
    try:
        value = from_ISO8601(text.strip())
    except ValueError:
        return _GARBLED
    return datetime.combine(value, time()) if type(value) is date else value
