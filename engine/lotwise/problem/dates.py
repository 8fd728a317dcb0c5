"""Dates as people and programs write them, and the days that each period holds."""

import re
from bisect import bisect_left, bisect_right
from calendar import monthrange
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise

from lotwise.problem.aliases import days_of, month_of
from lotwise.problem.faults import BadValue
from lotwise.problem.text import fold, label, require_readable

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day", "month", "year"
_TIME = re.compile(r"[ t]\d{1,2}:\d{2}(:\d{2}([.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d{2}:?\d{2})?$")
_WEEK = re.compile(r"(\d{4})[-/ ]?(?:w|cw|kw|wk) ?(\d{1,2})|(?:w|cw|kw|wk|week) ?(\d{1,2})[-/. ](\d{4})")


def readings(value: object) -> dict[str, date]:
    """The days that a value can mean, by the order of its parts. A month or a week means its first day."""
    if isinstance(value, date):
        return {YEAR_FIRST: value.date() if isinstance(value, datetime) else value}
    text = _TIME.sub("", fold(value))
    with suppress(ValueError):
        if match := _WEEK.fullmatch(text):
            year, week = int(match[1] or match[4]), int(match[2] or match[3])
            return {YEAR_FIRST: date.fromisocalendar(year, week, 1)}
        text = re.sub(r"^[mdt] (?=\d)", "", text)  # SAP heads a month "M 01.2027" and a day "D 15.01.2027".
        if re.fullmatch(r"(19|20|99)\d{6}", text):
            return {YEAR_FIRST: date(int(text[:4]), int(text[4:6]), int(text[6:]))}
        if month := month_of(text):
            return {YEAR_FIRST: date(2000 + month[0], month[1], 1)}
    days = days_of(text)
    if re.fullmatch(r"\d{1,2}\.\d{1,2}\.\d+", text):  # Nobody who writes dots puts the month first.
        return {YEAR_FIRST: days[DAY_FIRST]} if DAY_FIRST in days else days
    return days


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
    days = {day for order, day in found.items() if order == YEAR_FIRST or order in orders}
    if len(days) != 1:
        message = f'"{label(value)}" may have its day or its month first, and no other date settles it.'
        raise BadValue(message, "Enter it as a date, not as text.")
    return days.pop()


def add_months(start: date, months: int, day: int | None = None) -> date:
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    return start.replace(year, month + 1, min(day or start.day, monthrange(year, month + 1)[1]))


def _is_month_end(day: date) -> bool:
    return day.day == monthrange(day.year, day.month)[1]


def next_date(last: date, before: date | None) -> date | None:
    """The date that continues the step from `before` to `last`."""
    if before is None:
        return add_months(last, 1) if last.day == 1 else None
    months = (last.year - before.year) * 12 + last.month - before.month
    if months and _is_month_end(last) and _is_month_end(before):
        return add_months(last, months, 31)
    return add_months(last, months) if months and last.day == before.day else last + (last - before)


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
        if len(days) > 1 and all(map(_is_month_end, days)):  # 31 January then stands for January.
            first = add_months(
                days[0], days[0].month - days[1].month + 12 * (days[0].year - days[1].year), 31
            )
            *starts, end = (day + timedelta(1) for day in (first, *days))
            return cls(tuple(starts), end)
        after = next_date(days[-1], days[-2] if len(days) > 1 else None)
        return cls(tuple(days), after or days[-1] + timedelta(7))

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
