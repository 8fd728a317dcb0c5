"""Names the period that follows a list of them.

Each reading that all the latest names share is continued by its own calendar. The next name is certain if
all readings that run regularly give the same one. So 01/11/2027 and 01/12/2027 have none: they may be the
firsts of two months, or two days in January.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise, takewhile

from lotwise.problem.periods.names import (
    BARE_MONTH,
    CALENDAR,
    DAY,
    DAY_MONTH,
    END_YEAR,
    FISCAL_MONTH,
    MONTH,
    NUMBER,
    YEAR,
    YEAR_FIRST,
    PeriodName,
    Reading,
    read_name,
)
from lotwise.problem.periods.respelling import respelt
from lotwise.problem.periods.steps import next_day, next_step
from lotwise.problem.periods.words import (
    FISCAL_WORDS,
    HALF,
    MONTHLY_WORDS,
    ORDINAL_ENDINGS,
    QUARTER,
    UNITS,
    WEEK,
    is_weekday,
)

Values = dict[str, int]  # The next period's numbers, by role.
Candidates = Iterator[Values]  # One for each calendar that fits a reading.

_PER_YEAR = {QUARTER: (4,), HALF: (2,), WEEK: (52, 53)}
_ANY_PER_YEAR = (2, 4, 12, 13, 52, 53)
_MONTHS_A_YEAR, _FOUR_WEEKS_A_YEAR = 12, 13
_YEARS_ROUND_A_LEAP_YEAR = (2026, 2027, 2028)
_LONGEST_STEP_IN_DAYS = timedelta(92)  # A longer one comes from misreading the name.


def successor(periods: Sequence[object]) -> object:
    """The next period, of the same type and in the same style as the last. None unless it is certain."""
    last = periods[-1]
    with suppress(OverflowError, ValueError):  # No day follows the year 9999.
        if isinstance(last, date):
            return _next_of_dates(periods)
        if isinstance(last, int) and read_name(last).kind != CALENDAR:
            numbers = [each for each in periods if isinstance(each, int)]
            return _count_on(numbers)
        if isinstance(last, int | str):
            text = _next_name(_latest_alike([read_name(period) for period in periods]))
            return int(text) if text and isinstance(last, int) else text
    return None


def _next_of_dates(periods: Sequence[object]) -> date | None:
    """Dates with and without a time of day cannot be subtracted, so the last one's type counts."""
    last = periods[-1]
    assert isinstance(last, date)
    days = []
    for period in reversed(periods):
        if not isinstance(period, date):
            break
        is_alike = type(period) is type(last)
        days.append(period if is_alike else last + timedelta(period.toordinal() - last.toordinal()))
    return next_day(days[::-1])


def _latest_alike(names: Sequence[PeriodName]) -> list[PeriodName]:
    """The names at the end of the list that are written like the last. Weeks may come before months."""

    def pattern(name: PeriodName) -> str:
        without_endings = re.sub(rf"9+(?:(?:{'|'.join(ORDINAL_ENDINGS)})\b)?", "9", name.shape)
        words = re.findall(r"[^\W\d]+|\S", without_endings.replace("M.", "M"))
        return " ".join(word for word in words if not is_weekday(word))

    last = pattern(names[-1])
    return list(takewhile(lambda name: pattern(name) == last, reversed(names)))[::-1]


def _next_name(names: Sequence[PeriodName]) -> str | None:
    """A reading with a likely year comes first: after Dec-27 comes Jan-28, and not the 27th of January."""
    with_year: set[str | None] = set()
    others: set[str | None] = set()
    for order in names[-1].readings:
        if not all(order in name.readings for name in names):
            continue
        readings = [name.readings[order] for name in names]
        if any(reading.fields.keys() != readings[-1].fields.keys() for reading in readings):
            continue
        has_likely_year = all(reading.is_likely and YEAR in reading.fields for reading in readings)
        may_be_a_day = order == YEAR_FIRST and DAY_MONTH in names[-1].readings  # as in 28/12
        for values in _candidates(names[-1], readings):
            (with_year if has_likely_year and not may_be_a_day else others).add(respelt(names, order, values))
    found = with_year or others
    return found.pop() if len(found) == 1 else None


def _candidates(last: PeriodName, readings: Sequence[Reading]) -> Candidates:
    """Nothing, if the names do not run regularly when they are read this way."""
    roles, keys = readings[-1].fields.keys(), [reading.key for reading in readings]
    if DAY in roles:
        yield from _next_days(last, keys)
    elif last.kind == FISCAL_MONTH:
        yield from _next_fiscal_month(keys)
    elif last.kind == BARE_MONTH:
        yield from _next_bare_month(last, [month for (month,) in keys])
    elif YEAR not in roles:
        yield from _next_number(last, [number for (number,) in keys])
    elif roles == {YEAR, END_YEAR}:
        if year := _count_on([year for (year,) in keys]):
            yield {YEAR: year, END_YEAR: year + 1}
    elif not _is_misread(last, readings):
        for year, number in _next_in_years(last, readings):
            yield {YEAR: year, END_YEAR: year + 1, MONTH: number, NUMBER: number}


def _is_misread(last: PeriodName, readings: Sequence[Reading]) -> bool:
    """Whether what this reading takes for a short year is more likely the number that counts."""
    years, numbers = zip(*(reading.key for reading in readings), strict=True)
    only_the_year_moves = len(set(years)) > 1 and len(set(numbers)) == 1
    is_a_week_of_a_month = "M" in last.shape and not readings[-1].is_likely and bool(last.words & {*UNITS})
    return (only_the_year_moves and readings[-1].fields[YEAR].width <= 2) or is_a_week_of_a_month


def _count_on(numbers: Sequence[int]) -> int | None:
    """The numbers may have started again once, as 51, 52, 1 have."""
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    rising = [step for step in steps if step >= 0]
    has_only_fallen = bool(steps) and not rising and numbers[-1] != 1
    if len(steps) - len(rising) > 1 or has_only_fallen:
        return None
    step = next_step(rising, 1)
    return None if step is None else numbers[-1] + int(step)


def _next_number(last: PeriodName, numbers: Sequence[int]) -> Candidates:
    """With no year, Q4 may be followed by Q1 or by Q5. No year has more than 53 weeks."""
    counts_down = len(numbers) == 2 and numbers[0] == numbers[1] + 1 and last.kind not in _PER_YEAR
    if counts_down or (number := _count_on(numbers)) is None:
        return
    lengths = _PER_YEAR.get(last.kind, ())
    if last.kind == WEEK and numbers[-1] == max(numbers) == max(lengths):
        yield {NUMBER: number - max(lengths)}
    elif not lengths or number <= min(lengths) or max(numbers) > max(lengths):
        yield {NUMBER: number}


def _next_bare_month(last: PeriodName, months: Sequence[int]) -> Candidates:
    step = next_step([(later - earlier) % _MONTHS_A_YEAR for earlier, later in pairwise(months)], 1)
    is_a_span = last.shape.count("M") > 1
    if step and not is_a_span:
        yield {MONTH: (months[-1] + int(step) - 1) % _MONTHS_A_YEAR + 1}


def _next_fiscal_month(keys: Sequence[tuple[int, ...]]) -> Candidates:
    """A fiscal year may start in any month, so each start that fits the list is tried."""
    for first in range(1, _MONTHS_A_YEAR + 1):
        numbered = [(year, (month - first) % _MONTHS_A_YEAR + 1) for year, month in keys]
        if following := _next_of_equal_years(numbered, _MONTHS_A_YEAR):
            year, number = following
            yield {YEAR: year, MONTH: (first + number - 2) % _MONTHS_A_YEAR + 1}


def _next_days(last: PeriodName, keys: Sequence[tuple[int, ...]]) -> Candidates:
    """Days with no year are tried in a leap year, and in the years around it."""
    has_year = len(keys[-1]) == 3
    for series in [keys] if has_year else [_from_year(year, keys) for year in _YEARS_ROUND_A_LEAP_YEAR]:
        try:
            days = [date(*key) for key in series]
        except ValueError:
            continue
        following = next_day(days)
        if following and _is_a_likely_step(last, days[-1], following):
            month_and_day = {MONTH: following.month, DAY: following.day}
            yield {YEAR: following.year, **month_and_day} if has_year else month_and_day


def _from_year(year: int, keys: Sequence[tuple[int, ...]]) -> list[tuple[int, ...]]:
    series = [(year, *keys[0])]
    for earlier, later in pairwise(keys):
        if later < earlier:
            year += 1
        series.append((year, *later))
    return series


def _is_a_likely_step(last: PeriodName, day: date, following: date) -> bool:
    """In "Jan W3", the 3 counts weeks, and is no day."""
    if any(UNITS.get(word) == WEEK for word in last.words):
        return (following - day).days % 7 == 0
    is_by_months = day.day == following.day or (following + timedelta(1)).day == 1
    return is_by_months or following - day <= _LONGEST_STEP_IN_DAYS


def _next_in_years(last: PeriodName, readings: Sequence[Reading]) -> Iterator[tuple[int, int]]:
    """The next year and number, for each length of a year that fits the names."""
    keys = [(year, number) for year, number in (reading.key for reading in readings)]
    most, year = max(number for _, number in keys), readings[-1].fields[YEAR]
    is_fiscal = bool(last.words & FISCAL_WORDS) or END_YEAR in readings[-1].fields
    # 2027-14 can only be a week, if others like it show that it is no span of years.
    are_bare_weeks = last.kind == CALENDAR and most > _FOUR_WEEKS_A_YEAR and year.width > 2 and len(keys) > 1
    if (last.kind == WEEK and not is_fiscal) or are_bare_weeks:
        with suppress(ValueError):  # A week 53 that ISO 8601 lacks belongs to another calendar.
            mondays = [date.fromisocalendar(year, week, 1) for year, week in keys]
            step = next_step([(later - earlier).days for earlier, later in pairwise(mondays)], 7)
            if step and timedelta(step) <= _LONGEST_STEP_IN_DAYS:
                yield (mondays[-1] + timedelta(step)).isocalendar()[:2]
                return
    for length in _PER_YEAR[WEEK] if are_bare_weeks else _lengths_of_a_year(last, keys):
        if following := _next_of_equal_years(keys, length):
            yield following


def _lengths_of_a_year(last: PeriodName, keys: Sequence[tuple[int, int]]) -> Sequence[int]:
    """A fiscal year has twelve periods, unless the list shows a thirteenth."""
    if last.kind == CALENDAR:
        return [_MONTHS_A_YEAR]
    if last.kind in _PER_YEAR:
        return _PER_YEAR[last.kind]
    if last.words & MONTHLY_WORDS:
        return [_FOUR_WEEKS_A_YEAR if any(n == _FOUR_WEEKS_A_YEAR for _, n in keys) else _MONTHS_A_YEAR]
    shown = [number for (year, number), (next_year, _) in pairwise(keys) if next_year > year]
    return shown or _ANY_PER_YEAR


def _next_of_equal_years(keys: Sequence[tuple[int, int]], length: int) -> tuple[int, int] | None:
    """The next year and number, if each year has `length` periods and the names then follow each other."""
    if not all(1 <= number <= length for _, number in keys):
        return None
    positions = [year * length + number - 1 for year, number in keys]
    steps = [later - earlier for earlier, later in pairwise(positions)]
    step = next_step(steps, 1)
    # A step must divide the year, and one that skips at New Year shows that the year is shorter.
    turns = [step for step, (a, b) in zip(steps, pairwise(keys), strict=True) if a[0] != b[0]]
    if step is None or length % step or any(turn != step for turn in turns):
        return None
    year, position = divmod(positions[-1] + int(step), length)
    return year, position + 1
