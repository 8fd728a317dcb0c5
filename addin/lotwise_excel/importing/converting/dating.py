"""Puts an extract's dates into the workbook's periods."""

from contextlib import suppress
from datetime import date
from typing import NamedTuple

from lotwise.inputs.headers import DATE, VALID_TO
from lotwise.problem.catalogue import PERIOD
from lotwise.problem.dates import YEAR_FIRST, is_a_month, is_either_way, readings
from lotwise.problem.faults import BadValue
from lotwise.problem.members import Rank
from lotwise.problem.text import Unreadable, label, tidy
from lotwise_excel.importing.converting.cell_reader import CellReader
from lotwise_excel.importing.records.directory import Directory
from lotwise_excel.importing.records.file_table import IS_LINE, Extract, LeaveOut
from lotwise_excel.importing.vocabulary.kinds import OPEN_ORDERS

_SHORTEST_MONTH = 28  # days
_MONTHS_IN_WEEKS = "Warning: each month's quantity was put in the period that holds the month's first day."


class When(NamedTuple):
    """`period` is a position, which may lie outside the horizon, or a text such as "all"."""

    period: int | str
    day: date | None = None
    is_inside: bool = False  # whether the day is not the period's first


class Dater:
    def __init__(self, extract: Extract, reader: CellReader, directory: Directory) -> None:
        self._extract, self._reader, self._periods = extract, reader, directory.members[PERIOD]
        self._keeps_later = directory.carries_on and extract.kind is OPEN_ORDERS
        self._known: dict[object, When] = {}

    def validity(self, meaning: str, cell: object) -> dict[str, object]:
        """ERP systems write "always" as a date in the year 1900 or 9999."""
        day, calendar = self._reader.day(cell), self._periods.calendar
        if not day or not 1900 < day.year < 9000:
            return {}
        if meaning == VALID_TO and calendar and day < calendar.starts[0]:
            raise LeaveOut("they ended before the first period")
        return {meaning: day}

    def period(self, meaning: str, cell: object) -> dict[str, object]:
        """The values that place a line in time. An overdue order arrives in the first period."""
        if cell not in self._known:
            self._known[cell] = self._when(meaning, cell)
        position, day, is_inside = self._known[cell]
        if isinstance(position, str):
            return {PERIOD: position}
        if position >= len(self._periods):
            if self._keeps_later:  # Otherwise the plan would order it again.
                return {PERIOD: day, IS_LINE: True, DATE: day}
            raise LeaveOut("they are dated after the last period")
        if position < 0 and self._extract.kind is not OPEN_ORDERS:
            raise LeaveOut("they are dated before the first period")
        found = {PERIOD: self._periods.values[max(position, 0)]}
        return found | {IS_LINE: True, DATE: day} if is_inside or meaning == DATE else found

    def _when(self, meaning: str, cell: object) -> When:
        if cell is None:
            raise self._undated(meaning)
        if named := self._named(cell):
            return named
        if (calendar := self._periods.calendar) is None:
            if not readings(cell) and not isinstance(cell, Unreadable):
                self._periods.select(cell)  # It raises, and says what is wrong.
            self._reader.day(cell)
            remedy = "Enter each period's first day in the list periods."
            raise BadValue("A date needs dated periods to fall in.", remedy)
        if (day := self._reader.day(cell)) is None:
            raise self._undated(meaning)
        is_month_in_weeks = is_a_month(cell) and max(calendar.lengths) < _SHORTEST_MONTH
        if is_month_in_weeks and _MONTHS_IN_WEEKS not in self._extract.notes:
            self._extract.notes.append(_MONTHS_IN_WEEKS)
        return When(calendar.holding(day), day, day not in calendar.starts)

    def _named(self, cell: object) -> When | None:
        """The period, or the range of them, that the cell names. A date such as 01/02/2027 names none."""
        periods, days = self._periods, readings(cell)
        if (days and YEAR_FIRST not in days) or (periods.calendar and is_either_way(cell)):
            return None
        with suppress(BadValue):
            rank, span = periods.select(cell)
            if rank is not Rank.MEMBER:
                return When(tidy(label(cell)))
            if periods.find(cell) is not None:
                return When(span.start, periods.calendar.starts[span.start] if periods.calendar else None)
        return None

    def _undated(self, meaning: str) -> Exception:
        if self._extract.choices.is_raw:
            return LeaveOut("they have no date")
        return BadValue(f"The {meaning} is blank.", "Fill it in.")
