"""Other ways in which a member gets written: a period as a date or a label, a code without its zeros."""

import re
from contextlib import suppress
from datetime import date, datetime
from numbers import Real

from lotwise.problem.text import fold

_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october",
    "november", "december",
)  # fmt: skip
Alias = tuple[object, ...]


def code_aliases(value: object, is_member: bool) -> list[Alias]:
    """Excel makes the number 123 of the code 00123. Two texts that differ in their zeros are two codes."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not re.fullmatch("[0-9]{1,30}", text := fold(value)):
        return []
    return [("code", int(text), is_number == is_member)]


def period_aliases(value: object, is_member: bool) -> list[Alias]:
    """A listed date stands for its month too. A date in a table does so only if it is the month's first."""
    if isinstance(value, date):
        month: list[Alias] = [("month", value.year % 100, value.month, True)]
        day = value.date() if isinstance(value, datetime) else value
        return (
            [("day", day), *month]
            if is_member
            else [("day", day), *[(*month[0][:3], False)] * (value.day == 1)]
        )
    text = fold(value)
    if match := re.fullmatch(r"(?:w|wk|week|cw|kw) ?([0-9]{1,2})", text):
        return [("week", int(match[1]))]
    if year_and_month := month_of(text):
        return [("month", *year_and_month, dated) for dated in ((False,) if is_member else (True, False))]
    return [("day", day) for day in days_of(text).values()]


def month_of(text: str) -> tuple[int, int] | None:
    if match := re.fullmatch(r"([a-z]{3,9})\.?[ /'-]?(?:20)?([0-9]{2})", text):
        months = [number for number, name in enumerate(_MONTHS, 1) if name.startswith(match[1])]
        return (int(match[2]), months[0]) if months else None
    if match := re.fullmatch(r"20([0-9]{2})[-/.]([0-9]{1,2})|([0-9]{1,2})[-/.]20([0-9]{2})", text):
        return int(match[1] or match[4]), int(match[2] or match[3])
    return None


def days_of(text: str) -> dict[str, date]:
    """What a date in text can mean, by the order of its parts."""
    text = re.sub(r"[ t]0?0:00(:00(\.0+)?)?z?$", "", text)
    for number, name in enumerate(_MONTHS, 1):
        if match := re.fullmatch(rf"([0-9]{{1,2}})[ -]{name[:3]}[a-z]*[ -]([0-9]{{2,4}})", text):
            text = f"{int(match[2]) + 2000 * (len(match[2]) == 2)}-{number}-{match[1]}"
        elif match := re.fullmatch(rf"{name[:3]}[a-z]* ([0-9]{{1,2}}),? ([0-9]{{4}})", text):
            text = f"{match[2]}-{number}-{match[1]}"
    if not (match := re.fullmatch(r"([0-9]{1,4})([-/.])([0-9]{1,2})\2([0-9]{1,4})", text)):
        return {}
    first, second, third = (int(match[n]) for n in (1, 3, 4))
    year = third if third > 99 else third + 2000
    orders = (
        {"year": (first, second, third)}
        if first > 99
        else {"day": (year, second, first), "month": (year, first, second)}
    )
    found = {}
    for order, parts in orders.items():
        with suppress(ValueError):
            found[order] = date(*parts)
    return found
