"""What the name of a period says about its place in time."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from lotwise.problem.text import fold

CALENDAR, MONTH, WEEK, QUARTER, HALF, COUNT = "calendar", "month", "week", "quarter", "half", "count"
# A reading says how a name was understood. Those up to YEAR_LAST have a year, and the others have none.
DAY_MONTH_YEAR, MONTH_DAY_YEAR, YEAR_FIRST, YEAR_LAST = "d/m/y", "m/d/y", "year first", "year last"
DAY_MONTH, MONTH_DAY, NUMBER = "d/m", "m/d", "number"
WITH_YEAR = (DAY_MONTH_YEAR, MONTH_DAY_YEAR, YEAR_FIRST, YEAR_LAST)

# English, German, French, Spanish, Italian, Portuguese, Dutch and the Nordic languages, without accents.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt marts",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro desember",
)
_UNITS = {
    word: unit
    for unit, words in {
        WEEK: "w wk week ww fw cw kw woche kalenderwoche sem semaine semana settimana vecka uke uge",
        QUARTER: "q qtr quarter quartal trimestre trim kwartaal kvartal fq",
        HALF: "h hy half hj halbjahr",
        COUNT: "p per period periode periodo m mo mth month monat mois mes d day tag t \u6708",
    }.items()
    for word in words.split()
}
_FILLER = re.compile(
    "st|nd|rd|th|of|de|del|y|yr|year|cy|fy|jahr|\u5e74|\u65e5|c|e|wc|we|commencing|beginning|starting|ending"
    "|(mon|tue|tues|wed|wednes|thu|thurs|fri|sat|satur|sun)(day)?"
)
_TIME_OF_DAY = re.compile(r"[ t][0-9]{1,2}:[0-9]{2}.*$")
_RUN_TOGETHER = re.compile(r"(?<![0-9])(20[0-9]{2})([0-5][0-9])([0-3][0-9])?(?![0-9])")
Readings = dict[str, tuple[int, ...]]


class Stamp(NamedTuple):
    """Names of one kind can be compared. Each reading is a tuple that sorts by time."""

    kind: str
    readings: Readings


def stamp_of(period: object) -> Stamp | None:
    """None for a name such as "Opening". A name of an unknown kind, such as "Phase 2", has its own words."""
    if isinstance(period, date):
        return Stamp(CALENDAR, dict.fromkeys(WITH_YEAR, (period.year, period.month, period.day)))
    text = _plain(fold(period)[:100])
    numbers = [int(digits) for digits in re.findall("[0-9]+", text)]
    words = [word for word in re.findall(r"[^\W\d_]+", text) if not _FILLER.fullmatch(word)]
    if months := [month for month in map(_month_number, words) if month]:
        return _with_month(months, numbers, is_fiscal="fy" in text)
    if not numbers or re.fullmatch(r"[a-z]* ?-[0-9]", text):  # T-3 counts down.
        return None
    units = {_UNITS.get(word, word) for word in words}
    if len(numbers) >= 3 and units <= {WEEK, COUNT} and (days := _days(numbers, text)):
        return Stamp(CALENDAR, days)
    kind = " ".join(sorted(units - {COUNT})) or COUNT
    if len(numbers) == 1:
        return Stamp(kind, {NUMBER: (numbers[0],)})
    return _two_numbers(kind, _without_second_year(numbers), text)


def _plain(text: str) -> str:
    """Without accents or a time of day, and with 202703 as 2027-03."""
    letters = (each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    text = _TIME_OF_DAY.sub("", "".join(letters))
    return _RUN_TOGETHER.sub(lambda match: "-".join(filter(None, match.groups())), text)


def _month_number(word: str) -> int | None:
    fitting = [
        number
        for number, names in enumerate(_MONTHS, 1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    ]
    return fitting[0] if len(fitting) == 1 else None


def _year(number: int) -> int | None:
    """Two digits are a year from 20 to 59."""
    if 1900 <= number <= 2199:
        return number
    return 2000 + number if 20 <= number < 60 else None


def _without_second_year(numbers: Sequence[int]) -> list[int]:
    """A fiscal year such as 2027/28 counts by its first."""
    for n in range(1, len(numbers) if len(numbers) == 3 else 0):
        if (year := _year(numbers[n])) and _year(numbers[n - 1]) == year - 1:
            return [*numbers[:n], *numbers[n + 1 :]]
    return list(numbers)


def _with_month(months: Sequence[int], numbers: Sequence[int], is_fiscal: bool) -> Stamp | None:
    """A fiscal year does not start in January, and a span of months may cross a year, so neither dates it."""
    month = months[0]
    if not numbers:
        return Stamp(MONTH, {NUMBER: (month,)})
    if is_fiscal or len(months) > 1 or len(numbers) > 2:
        return None
    if len(numbers) == 1:
        found: Readings = {}
        if year := _year(numbers[0]):
            found |= dict.fromkeys(WITH_YEAR, (year, month))
        if numbers[0] <= 31:
            found |= dict.fromkeys((DAY_MONTH, MONTH_DAY), (month, numbers[0]))
        return Stamp(CALENDAR, found) if found else None
    day, last = numbers[::-1] if numbers[0] > 31 else numbers
    year = _year(last)
    return Stamp(CALENDAR, dict.fromkeys(WITH_YEAR, (year, month, day))) if year and day <= 31 else None


def _days(numbers: Sequence[int], text: str) -> Readings:
    """The days that three numbers can mean. Nobody who writes dots puts the month first."""
    if len(numbers) != 3 or not re.search(r"[0-9]([-/. ]) ?[0-9]+\1 ?[0-9]|\u65e5", text):
        return {}
    first, second, third = numbers
    orders = {
        DAY_MONTH_YEAR: (_year(third), second, first),
        MONTH_DAY_YEAR: (None if "." in text else _year(third), first, second),
        YEAR_FIRST: (_year(first), second, third),
    }
    found: Readings = {
        order: (year, month, day)
        for order, (year, month, day) in orders.items()
        if year and 1 <= month <= 12 and 1 <= day <= 31
    }
    return dict.fromkeys(WITH_YEAR, found[YEAR_FIRST]) if first > 31 and YEAR_FIRST in found else found


def _two_numbers(kind: str, numbers: Sequence[int], text: str) -> Stamp | None:
    """A year and a number within it, in either order, or else a day and a month."""
    if len(numbers) != 2:
        return None
    first, second = numbers
    found: Readings = {}
    for order, year, within in ((YEAR_FIRST, first, second), (YEAR_LAST, second, first)):
        if (full := _year(year)) and within < 1900:
            found |= dict.fromkeys(WITH_YEAR if year >= 1900 else [order], (full, within))
    if kind == COUNT and re.fullmatch(r"[0-9]{1,2}[/.][0-9]{1,2}\.?", text):
        for order, month, day in ((DAY_MONTH, second, first), (MONTH_DAY, first, second)):
            if month <= 12 and day <= 31:
                found[order] = (month, day)
    is_month = kind == COUNT and not re.search("[a-ln-z]", text)  # P3 of 2027 need not be March.
    return Stamp(CALENDAR if is_month else kind, found) if found else None
