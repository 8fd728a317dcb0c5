"""Dates as people and programs write them, and the days that each period holds."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise

from dateutil.relativedelta import relativedelta

from lotwise.problem.faults import BadValue
from lotwise.problem.periods import names
from lotwise.problem.periods.names import CENTURY, DAY, MONTH, YEAR, PeriodName, read_name
from lotwise.problem.periods.steps import is_month_end
from lotwise.problem.periods.words import is_english_month, plain
from lotwise.problem.text import label, require_readable

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day", "month", "year"
# The shapes of name that are dates beyond doubt. Others, such as 03/27 or "week ending 7 Mar", are labels.
_A_WEEK = re.compile(r"9999[-/ ]?(w|cw|kw|wk) ?99?|(w|cw|kw|wk|week) ?99?[-/. ]9999")
_A_MONTH = re.compile(r"M\.?[ /'-]?(99|9999)|9999[-/.]99?|99?[-/.]9999")
_A_DAY = re.compile(r"9{1,4}([-/.])99?\1(9{1,4})|99?(?:[ -]|\. )M\.?[ -]9{2,4}|M\.? 99?,? 9999")
_EIGHT_DIGITS = "9" * 8
_SAP_PREFIX = re.compile("^[mdt] (?=9)")  # SAP heads a month "M 01.2027" and a day "D 15.01.2027".


def readings(value: object) -> dict[str, date]:
    """The days that a value can mean, by the order of its parts. A month or a week means its first day."""
    if isinstance(value, date):
        return {YEAR_FIRST: value.date() if isinstance(value, datetime) else value}
    name = read_name(value)
    name = name._replace(shape=_SAP_PREFIX.sub("", name.shape))
    if month := month_named(name):
        return {YEAR_FIRST: month}
    if _A_WEEK.fullmatch(name.shape) and (week := name.readings.get(names.DAY_MONTH_YEAR)):
        with suppress(ValueError):
            return {YEAR_FIRST: date.fromisocalendar(week.key[0], week.key[1], 1)}
    return _days(name) if name.shape == _EIGHT_DIGITS else days_meant(name)


def is_a_month(value: object) -> bool:
    """Whether the value names a whole month, and not its first day."""
    name = read_name(value)
    return month_named(name._replace(shape=_SAP_PREFIX.sub("", name.shape))) is not None


def month_named(name: PeriodName) -> date | None:
    """The first day of the month that a name such as Mar-27 or 03/2027 stands for."""
    reading = name.readings.get(names.DAY_MONTH_YEAR)
    if not reading or not _A_MONTH.fullmatch(name.shape):
        return None
    year, month = reading.key
    written = name.written(reading.fields[MONTH])
    # SET-20 is more likely an item's code than an Italian September.
    is_a_code = written.isupper() and reading.fields[YEAR].width == 2 and not is_english_month(plain(written))
    if is_a_code or not CENTURY <= year < CENTURY + 100 or month not in names.MONTHS:
        return None
    return date(year, month, 1)


def days_named(name: PeriodName) -> dict[str, date]:
    """The days that a name such as 01/02/2027 or 1-Feb-27 can stand for, by the order of its parts."""
    return _days(name) if _A_DAY.fullmatch(name.shape) else {}


def days_meant(name: PeriodName) -> dict[str, date]:
    """The days named, but with dots only the one with its day first. Hardly anybody writes the other."""
    days = days_named(name)
    return {YEAR_FIRST: days[DAY_FIRST]} if "." in name.shape and DAY_FIRST in days else days


def is_either_way(value: object) -> bool:
    """Whether the value is a text that names another day if its day and month change places."""
    return isinstance(value, str) and len(set(days_named(read_name(value)).values())) > 1


def _days(name: PeriodName) -> dict[str, date]:
    """A year of two digits is only taken from the end."""
    orders = {DAY_FIRST: names.DAY_MONTH_YEAR, MONTH_FIRST: names.MONTH_DAY_YEAR}
    found = {}
    for order, reading in ((order, name.readings.get(own)) for order, own in orders.items()):
        if reading is None or DAY not in reading.fields:
            continue
        year = reading.fields[YEAR]
        if year.start < reading.fields[DAY].start and year.width <= 2:
            continue
        leaves_no_doubt = "M" in name.shape or year.start < reading.fields[DAY].start
        with suppress(ValueError):
            found[YEAR_FIRST if leaves_no_doubt else order] = date(*reading.key)
    return found


def possible_orders(values: Iterable[object]) -> list[str]:
    """The orders of day and month that fit all the dates. Two are returned only if they differ on some."""
    found = [days for days in map(readings, set(values)) if days and YEAR_FIRST not in days]
    fitting = [order for order in (DAY_FIRST, MONTH_FIRST) if all(order in days for days in found)]
    return fitting if any(len(set(days.values())) > 1 for days in found) else fitting[:1]


def read_day(value: object, orders: Sequence[str] = (DAY_FIRST, MONTH_FIRST)) -> date:
    """`orders` are those that the dates around it allow. Raises BadValue unless one day is meant."""
    require_readable(value)
    if not (found := readings(value)):
        raise BadValue(f'"{label(value)}" is not a date.', "Enter a date, such as 2027-03-15.")
    if list(orders) == [MONTH_FIRST] and is_either_way(value):  # It then holds for dates with dots too.
        found = days_named(read_name(value))
    days = {day for order, day in found.items() if order == YEAR_FIRST or order in orders}
    if len(days) != 1:
        message = f'"{label(value)}" may have its day or its month first, and no other date settles it.'
        raise BadValue(message, "Enter it as a date, not as text.")
    return days.pop()


def add_months(start: date, months: int) -> date:
    return start + relativedelta(months=months)


def _months_between(earlier: date, later: date) -> int:
    return (later.year - earlier.year) * 12 + later.month - earlier.month


def _end_of_last(starts: Sequence[date]) -> date:
    """The last period is as long as the one before. A lone one is a month from the 1st, and else a week."""
    last = starts[-1]
    if len(starts) == 1:
        return add_months(last, 1) if last.day == 1 else last + timedelta(weeks=1)
    before = starts[-2]
    months = _months_between(before, last)
    if is_month_end(before) and is_month_end(last):
        return add_months(last + timedelta(1), months) - timedelta(1)
    return add_months(last, months) if last.day == before.day else last + (last - before)


@dataclass(frozen=True)
class Calendar:
    """Each period runs from its start to the day before the next one's. The last stops before `end`."""

    starts: tuple[date, ...]
    end: date

    @classmethod
    def of(cls, periods: Sequence[object]) -> "Calendar | None":
        """None unless every period names a day, a week or a month of some year, in time order."""
        orders = possible_orders(periods)
        try:
            days = [read_day(period, orders) for period in periods]
        except BadValue:
            return None
        if not days or days[-1].year > 9000 or any(a >= b for a, b in pairwise(days)):
            return None
        if len(days) > 1 and all(map(is_month_end, days)):  # 31 January then stands for January.
            *later, end = (day + timedelta(1) for day in days)
            return cls((add_months(later[0], -_months_between(days[0], days[1])), *later), end)
        return cls(tuple(days), _end_of_last(days))

    @property
    def lengths(self) -> list[int]:
        """Each period's number of days."""
        return [(later - start).days for start, later in pairwise((*self.starts, self.end))]

    def holding(self, day: date) -> int:
        """The position of the period that holds the day: -1 before the first, and one too many after."""
        return len(self.starts) if day >= self.end else bisect_right(self.starts, day) - 1

    def first_from(self, day: date) -> int:
        """The position of the first period that starts on or after the day."""
        return bisect_left(self.starts, day)

    def starting_within(self, first: date | None, last: date | None) -> range:
        """The positions of the periods that start from `first` to `last`. None leaves that side open."""
        return range(self.first_from(first or date.min), bisect_right(self.starts, last or date.max))
