"""Continues a series of numbers or of days, where its steps leave no doubt."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import TypeVar

from dateutil.relativedelta import relativedelta
from dateutil.rrule import DAILY, FR, MO, TH, TU, WE, rrule

Day = TypeVar("Day", bound=date)
_WEEK = timedelta(weeks=1)
_WORKING_DAYS = (MO, TU, WE, TH, FR)
_MONTHLY_STEPS = (1, 2, 3, 4, 6, 12)
_SECOND_HALF_STARTS = (15, 16)
_LAST_DAY = 31  # relativedelta takes it for the last day of any month.
_TELLING = 3  # So many of the last members show a step twice.


def next_step(steps: Sequence[float], usual: float) -> float | None:
    """The step that follows the others, or None. With no steps to go by, it is the `usual` one.

    Steps may repeat in a cycle, as those of a 4-4-5 calendar do, if it has been round twice. Otherwise the
    last two must agree. They must also be the usual step, as after a gap, or the longest, as where weeks
    give way to months.
    """
    if not steps:
        return usual
    if min(steps) <= 0:
        return None
    for length in range(1, max(len(steps) // 2, 1) + 1):
        if steps[length:] == steps[:-length]:
            return steps[-length]
    return steps[-1] if steps[-1] == steps[-2] and steps[-1] in (usual, max(steps)) else None


def is_month_end(day: date) -> bool:
    return day == day + relativedelta(day=_LAST_DAY)


def next_day(days: Sequence[Day]) -> Day | None:
    """By months, half months, working days or a number of days. One day alone must be a month's first."""
    if len(days) == 1:
        return days[0] + relativedelta(months=1) if days[0].day == 1 else None
    return _by_months(days) or _by_half_months(days) or _by_working_days(days) or _by_days(days)


def _by_months(days: Sequence[Day]) -> Day | None:
    """The 30th of each month is the 28th in February."""
    recent = days[-_TELLING:]
    day_of_month = _LAST_DAY if all(map(is_month_end, recent)) else max(day.day for day in recent)
    if not all(day == day + relativedelta(day=day_of_month) for day in recent):
        return _after_weeks(days)
    steps = [(b.year - a.year) * 12 + b.month - a.month for a, b in pairwise(recent)]
    if len(set(steps)) > 1 or (steps[0] not in _MONTHLY_STEPS and steps[0] % 12) or steps[0] <= 0:
        return None
    return days[-1] + relativedelta(months=steps[0], day=day_of_month)


def _after_weeks(days: Sequence[Day]) -> Day | None:
    """Where weeks give way to months, two firsts in a row show the new step."""
    month = relativedelta(months=1)
    are_firsts = days[-2].day == 1 and days[-2] + month == days[-1]
    if are_firsts and len(days) > 2 and timedelta(0) < days[-2] - days[-3] < 2 * _WEEK:
        return days[-1] + month
    return None


def _by_half_months(days: Sequence[Day]) -> Day | None:
    for middle in _SECOND_HALF_STARTS:
        following = [
            day + (relativedelta(day=middle) if day.day == 1 else relativedelta(months=1, day=1))
            for day in days
        ]
        is_fortnightly = len({b - a for a, b in pairwise(days)}) == 1
        if days[0].day in (1, middle) and following[:-1] == list(days[1:]) and not is_fortnightly:
            return following[-1]
    return None


def _by_working_days(days: Sequence[Day]) -> Day | None:
    """Only for a list that has skipped a weekend."""
    working = [each.date() for each in rrule(DAILY, days[0], byweekday=_WORKING_DAYS, count=len(days) + 1)]
    listed = [date(day.year, day.month, day.day) for day in days]
    has_skipped = (listed[-1] - listed[0]).days >= len(days)
    return days[-1] + (working[-1] - listed[-1]) if has_skipped and working[:-1] == listed else None


def _by_days(days: Sequence[Day]) -> Day | None:
    step = next_step([(b - a).total_seconds() for a, b in pairwise(days)], _WEEK.total_seconds())
    return None if step is None else days[-1] + timedelta(seconds=step)
