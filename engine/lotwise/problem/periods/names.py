"""Takes the name of a period apart, and lists all that it can say about a place in time."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from lotwise.problem.periods.words import COUNT, UNITS, WEEK, is_filler, month_number, plain
from lotwise.problem.text import label

# The roles that a number or a month's word can have. END_YEAR is the 28 of 2027/28, and NUMBER counts the
# weeks, quarters or other units that the name's kind says.
YEAR, END_YEAR, MONTH, DAY, NUMBER = "year", "end year", "month", "day", "number"
# The kinds of name, besides the units in `words`: a day or a month of the calendar, a month's word alone,
# and a month's word with a fiscal year.
CALENDAR, BARE_MONTH, FISCAL_MONTH = "calendar", "bare month", "fiscal month"
# The orders in which a name's parts can be read. A name that leaves no doubt has one reading under all four
# of WITH_YEAR, so that it can be compared with any other.
DAY_MONTH_YEAR, MONTH_DAY_YEAR, YEAR_FIRST, YEAR_LAST = "d/m/y", "m/d/y", "year first", "year last"
DAY_MONTH, MONTH_DAY, SINGLE, YEAR_SPAN = "d/m", "m/d", "single", "year span"
WITH_YEAR = (DAY_MONTH_YEAR, MONTH_DAY_YEAR, YEAR_FIRST, YEAR_LAST)

FULL_YEARS, LIKELY_SHORT_YEARS, CENTURY = range(1900, 2200), range(20, 60), 2000
MONTHS, DAYS = range(1, 13), range(1, 32)
_LONGEST_NAME = 100
_TIME_OF_DAY = re.compile(
    r"[ t]\d{1,2}:\d{2}(:\d{2}([.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d{2}:?\d{2})?$", re.IGNORECASE
)
_TOKEN = re.compile(r"\d+|[^\W\d_]+|.")
_RUN_TOGETHER = re.compile(r"((?:19|20|99)\d\d)([0-5]\d)([0-3]\d)|(20\d\d)([0-5]\d)")
_THREE_IN_A_ROW = re.compile(r"9([-/. ]) ?9+\1 ?9|9{8}|\u65e5")
_TWO_IN_A_ROW = re.compile(r"99?[/.]99?\.?")


class Field(NamedTuple):
    """A number or a month's word, and where it stands in the name."""

    value: int
    start: int
    stop: int

    @property
    def width(self) -> int:
        return self.stop - self.start


class Reading(NamedTuple):
    """One way to understand a name: its fields by role, the largest unit first.

    A reading is unlikely if it needs a year such as 05, or the month first between dots.
    """

    fields: Mapping[str, Field]
    is_likely: bool = True

    @property
    def key(self) -> tuple[int, ...]:
        """The values, which sort by time."""
        return tuple(field.value for role, field in self.fields.items() if role != END_YEAR)


Readings = dict[str, Reading]  # by order


class PeriodName(NamedTuple):
    """Names of one `kind` can be compared. An unknown kind, such as "Phase 2", is named by its own words.

    `shape` is the name in plain lower case, with 9 for each digit and M for a month's word, and without the
    `time` of day: "15-Mar-27 08:00" has the shape 99-M-99. `words` are plain too.
    """

    text: str
    shape: str
    time: str
    words: frozenset[str]
    kind: str
    readings: Readings

    def written(self, field: Field) -> str:
        return self.text[field.start : field.stop]


def read_name(period: object) -> PeriodName:
    """A name that says nothing of time, such as "Opening", has no readings."""
    return _read_text(label(period)[:_LONGEST_NAME])


@lru_cache(maxsize=4096)
def _read_text(text: str) -> PeriodName:
    without_time = _TIME_OF_DAY.sub("", text)
    numbers: list[Field] = []
    months: list[Field] = []
    words, shape = set(), []
    for token in _TOKEN.finditer(without_time):
        word = plain(token[0])
        if token[0].isdecimal():
            numbers += _numbers_in(token)
            shape.append("9" * len(token[0]))
        elif month := month_number(word):
            months.append(Field(month, *token.span()))
            shape.append("M")
        else:
            words |= {word} if word.isalpha() else set()
            shape.append(word)
    name = PeriodName(text, "".join(shape), text[len(without_time) :], frozenset(words), "", {})
    kind, readings = _with_month(name, months, numbers) if months else _without_month(name, numbers)
    return name._replace(kind=kind, readings=readings)


def _numbers_in(digits: re.Match[str]) -> Iterator[Field]:
    """202703 is two numbers, and 20270315 is three."""
    parts = _RUN_TOGETHER.fullmatch(digits[0])
    start = digits.start()
    for part in filter(None, parts.groups()) if parts else [digits[0]]:
        yield Field(int(part), start, start + len(part))
        start += len(part)


def _in_year(year: Field, others: Mapping[str, Field]) -> Reading:
    if year.width <= 2:
        full = year._replace(value=CENTURY + year.value)
        return Reading({YEAR: full, **others}, year.value in LIKELY_SHORT_YEARS)
    return Reading({YEAR: year, **others}, year.value in FULL_YEARS)


def _are_successive_years(first: Field, second: Field) -> bool:
    are_years = all(each.value in FULL_YEARS or each.value in LIKELY_SHORT_YEARS for each in (first, second))
    return are_years and (first.value + 1) % 100 == second.value % 100


def _with_month(name: PeriodName, months: Sequence[Field], numbers: Sequence[Field]) -> tuple[str, Readings]:
    """A span of months may cross a year, so the year beside it does not date it."""
    month = months[0]
    if not numbers:
        return BARE_MONTH, {SINGLE: Reading({MONTH: month})}
    if len(months) > 1 or len(numbers) > 2:
        return CALENDAR, {}
    if "fy" in name.words:
        return FISCAL_MONTH, {YEAR_FIRST: _in_year(numbers[0], {MONTH: month})} if len(numbers) == 1 else {}
    if len(numbers) == 1:
        found = dict.fromkeys(WITH_YEAR, _in_year(numbers[0], {MONTH: month}))
        if numbers[0].value in DAYS:
            found |= dict.fromkeys((DAY_MONTH, MONTH_DAY), Reading({MONTH: month, DAY: numbers[0]}))
        return CALENDAR, found
    day, year = numbers if numbers[0].value in DAYS else reversed(numbers)
    if day.value not in DAYS:
        return CALENDAR, {}
    return CALENDAR, dict.fromkeys(WITH_YEAR, _in_year(year, {MONTH: month, DAY: day}))


def _without_month(name: PeriodName, numbers: Sequence[Field]) -> tuple[str, Readings]:
    units = {UNITS.get(word, word) for word in name.words if not is_filler(word)}
    if len(numbers) == 3 and units <= {WEEK, COUNT} and (days := _days(name, *numbers)):
        return CALENDAR, days
    kind = " ".join(sorted(units - {COUNT})) or COUNT
    if len(numbers) == 1:
        return kind, {SINGLE: Reading({NUMBER: numbers[0]})}
    end_year = _end_year(numbers) if len(numbers) == 3 else None
    pair = [number for number in numbers if number is not end_year]
    if len(pair) != 2:
        return kind, {}
    # 2027-03 and 2027M03 are March, but P3 of 2027 need not be.
    is_month = kind == COUNT and not re.search("[a-ln-z]", name.shape)
    first, second = pair
    found = _year_and_number(first, second, MONTH if is_month else NUMBER, end_year)
    if kind == COUNT and _TWO_IN_A_ROW.fullmatch(name.shape):
        found |= _day_and_month(first, second)
    return CALENDAR if is_month else kind, found


def _end_year(numbers: Sequence[Field]) -> Field | None:
    """The second year of a fiscal year such as 2027/28, which counts by its first."""
    pairs = pairwise(numbers)
    return next((second for first, second in pairs if _are_successive_years(first, second)), None)


def _days(name: PeriodName, first: Field, second: Field, third: Field) -> Readings:
    """The days that three numbers can mean."""
    if not _THREE_IN_A_ROW.search(name.shape):
        return {}
    orders = {
        DAY_MONTH_YEAR: (third, second, first),
        MONTH_DAY_YEAR: (third, first, second),
        YEAR_FIRST: (first, second, third),
    }
    found = {
        order: _in_year(year, {MONTH: month, DAY: day})
        for order, (year, month, day) in orders.items()
        if month.value in MONTHS and day.value in DAYS
    }
    if first.value not in DAYS and YEAR_FIRST in found:
        return dict.fromkeys(WITH_YEAR, found[YEAR_FIRST])
    if "." in name.shape and MONTH_DAY_YEAR in found:  # Hardly anybody who writes dots puts the month first.
        found[MONTH_DAY_YEAR] = found[MONTH_DAY_YEAR]._replace(is_likely=False)
    return found


def _year_and_number(first: Field, second: Field, role: str, end_year: Field | None) -> Readings:
    """A year and a number within it, in either order."""
    span = {END_YEAR: end_year} if end_year else {}
    found: Readings = {}
    for order, year, within in ((YEAR_FIRST, first, second), (YEAR_LAST, second, first)):
        if within.value < FULL_YEARS.start:
            orders = WITH_YEAR if year.value in FULL_YEARS else [order]
            found |= dict.fromkeys(orders, _in_year(year, {role: within, **span}))
    if not end_year and _are_successive_years(first, second):
        found[YEAR_SPAN] = _in_year(first, {END_YEAR: second})._replace(is_likely=False)
    return found


def _day_and_month(first: Field, second: Field) -> Readings:
    orders = {DAY_MONTH: (second, first), MONTH_DAY: (first, second)}
    return {
        order: Reading({MONTH: month, DAY: day})
        for order, (month, day) in orders.items()
        if month.value in MONTHS and day.value in DAYS
    }
