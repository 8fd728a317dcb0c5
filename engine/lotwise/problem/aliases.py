"""Other ways in which a member gets written: a period as a date or a label, a code without its zeros."""

import re
from datetime import date, datetime
from numbers import Real

from lotwise.problem.dates import days_meant, month_named
from lotwise.problem.periods.names import SINGLE, read_name
from lotwise.problem.text import fold

_A_BARE_WEEK = re.compile("(w|wk|week|cw|kw) ?99?")
_MIDNIGHT = re.compile(r"([ t]0?0:00(:00(\.0+)?)?z?)?", re.IGNORECASE)
Alias = tuple[object, ...]


def code_aliases(value: object, is_member: bool) -> list[Alias]:
    """Excel makes the number 123 of the code 00123. Two texts that differ in their zeros are two codes."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not re.fullmatch("[0-9]{1,30}", text := fold(value)):
        return []
    return [("code", int(text), is_number == is_member)]


def period_aliases(value: object, is_member: bool) -> list[Alias]:
    """A value finds the members with which it shares an alias.

    A listed date is found by its month too. A listed month is found by a date only if that is its first day.
    """
    if isinstance(value, date):
        day = value.date() if isinstance(value, datetime) else value
        if is_member:
            return [("day", day), ("day in month", day.year, day.month)]
        return [("day", day), ("month", day.year, day.month)] if day.day == 1 else [("day", day)]
    name = read_name(value)
    if not _MIDNIGHT.fullmatch(name.time):
        return []
    if _A_BARE_WEEK.fullmatch(name.shape):
        return [("week", *name.readings[SINGLE].key)]
    if first := month_named(name):
        kinds = ["month"] if is_member else ["month", "day in month"]
        return [(kind, first.year, first.month) for kind in kinds]
    return [("day", day) for day in days_meant(name).values()]
