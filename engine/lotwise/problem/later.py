"""What lies past the listed periods: the names and days of later periods, and lines that are due in them."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from lotwise.problem.catalogue import PERIOD
from lotwise.problem.dates import Calendar
from lotwise.problem.faults import Place
from lotwise.problem.levels import Array
from lotwise.problem.members import Members
from lotwise.problem.periods.steps import next_day
from lotwise.problem.resolved import NO_ROW, Resolved
from lotwise.problem.text import fold

# What a plan owes the look-ahead periods: all their demand, as much as pays, or nothing.
Duty = Literal["firm", "priced", "none"]
_TELLING = 14  # So many of the last periods show a pattern of steps, such as working days.
_AFTER_THE_LAST = re.compile(r"([1-9][0-9]{0,3}) after the last")


class LaterLine(NamedTuple):
    """A line of the table demand or open_orders that is due `ahead` periods after the last listed one."""

    table: str
    ahead: int
    items: slice
    buyers: slice
    quantity: float
    place: Place
    due: date | None = None
    number: object = None
    supplier: object = None


class LookingAhead(Members):
    """The listed periods, followed by look-ahead periods under names that none of them has."""

    def __init__(self, listed: Members, ahead: int, duty: Duty) -> None:
        super().__init__(PERIOD, listed.values)
        self.listed, self.duty = len(listed), duty
        for number in range(1, ahead + 1):
            name = after_the_last(number)
            while self.position(name) is not None:
                name += " listed"
            self.add(name)


def followed_by(own: Resolved, values: Array) -> Resolved:
    """The parameter with these values in its last periods. Its first key must be Period."""
    first, every = len(own.values) - len(values), np.full(own.values.shape, np.nan)
    every[first:] = values
    later = own.holding(every)
    winner = np.where(later.winner == NO_ROW, NO_ROW, later.winner + len(own.rows))
    winner[:first] = np.broadcast_to(own.winner, every.shape)[:first]
    return Resolved(own.parameter, own.axes, own.rows + later.rows, winner)


def after_the_last(number: int) -> str:
    return f"{number} after the last"


def periods_after_the_last(cell: object) -> int | None:
    """The 2 of "2 after the last", or None for any other cell."""
    match = _AFTER_THE_LAST.fullmatch(fold(cell)) if isinstance(cell, str) else None
    return int(match[1]) if match else None


@lru_cache(maxsize=8)  # Every dated table of a read asks for the same thousand periods.
def continued(calendar: Calendar, ahead: int) -> Calendar:
    """The calendar with so many more periods, as a roll would add them. It stops short of year 9999.

    Where the steps so far do not tell the next one, the last period's length repeats.
    """
    starts = list(calendar.starts)
    end = next_day(starts[-_TELLING:]) or calendar.end
    for _ in range(ahead):
        if end - starts[-1] > date.max - end - timedelta(366):
            break
        starts.append(end)
        end = next_day(starts[-_TELLING:]) or end + (end - starts[-2])
    return Calendar(tuple(starts), end)


def arrival_periods(periods: Members, count: int) -> list[object]:
    """The listed periods, and those after them until there are `count`. Dated ones go by their first day."""
    ahead = max(count - len(periods), 0)
    days = continued(periods.calendar, ahead).starts[len(periods) :] if periods.calendar else ()
    return [*periods.values, *days, *map(after_the_last, range(len(days) + 1, ahead + 1))]
