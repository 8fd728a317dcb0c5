"""Writes other values into a period's name, in the style of the names before it."""

import re
from collections.abc import Mapping, Sequence
from datetime import date

from babel.dates import format_date

from lotwise.problem.periods.names import DAY, END_YEAR, MONTH, YEAR, Field, PeriodName
from lotwise.problem.periods.words import ORDINAL_ENDINGS, is_weekday, month_word, plain

_ORDINAL_ENDING = re.compile(rf"(?:{'|'.join(ORDINAL_ENDINGS)})\b", re.IGNORECASE)


def respelt(names: Sequence[PeriodName], order: str, values: Mapping[str, int]) -> str | None:
    """The last name with these values, by role. None if its month cannot be spelt like the others."""
    last = names[-1]
    text, fields = last.text, last.readings[order].fields
    for role, field in sorted(fields.items(), key=lambda pair: -pair[1].start):
        stop, value = field.stop, values[role]
        if not last.written(field).isdecimal():
            examples = [_month_with_its_dot(name, name.readings[order].fields[role]) for name in names]
            written, stop = month_word(value, examples), field.start + len(examples[-1])
            if written is None:
                return None
        elif role in (YEAR, END_YEAR):
            written = str(value if field.width > 2 else value % 100).zfill(field.width)
        elif ending := _ORDINAL_ENDING.match(text, stop):
            written, stop = _ordinal(value), ending.end()
        else:
            written = str(value).zfill(_width(names, order, role))
        text = text[: field.start] + written + text[stop:]
    return _with_weekday(text, values) if any(map(is_weekday, last.words)) else text


def _month_with_its_dot(name: PeriodName, month: Field) -> str:
    word = name.written(month)
    return f"{word}." if name.text.startswith(".", month.stop) else word


def _ordinal(number: int) -> str:
    is_teen = number % 100 in (11, 12, 13)
    ending = "th" if is_teen else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"


def _width(names: Sequence[PeriodName], order: str, role: str) -> int:
    """The digits to pad a number to. Its own earlier values tell, or else a date's other number does."""
    for telling in (role, MONTH, DAY):
        for name in reversed(names):
            field = name.readings[order].fields.get(telling)
            written = name.written(field) if field else ""
            if written.startswith("0") or (len(written) == 1 and written.isdecimal()):
                return len(written)
    # With only 10 and above to go by, W52 gives way to W01, and Week 52 to Week 1.
    text, field = names[-1].text, names[-1].readings[order].fields[role]
    stands_apart = text[field.start - 1] == " " if field.start else text.startswith((" ", ". "), field.stop)
    return 1 if stands_apart else 2


def _with_weekday(text: str, values: Mapping[str, int]) -> str | None:
    """The weekday in a name such as "Mon 1 Mar 2027" moves with its date."""
    if not {YEAR, MONTH, DAY} <= values.keys():
        return text
    day = date(values[YEAR], values[MONTH], values[DAY])

    def renamed(word: re.Match[str]) -> str:
        weekday = format_date(day, "EEEE", "en")
        if not is_weekday(plain(word[0])) or weekday.casefold().startswith(plain(word[0])):
            return word[0]
        return weekday if plain(word[0]).endswith("day") else weekday[:3]

    return re.sub("[A-Za-z]+", renamed, text)
