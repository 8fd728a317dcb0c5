"""What becomes of a cell that names a period, a range of periods or a day, when the horizon moves on."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from lotwise.problem.catalogue import PERIOD
from lotwise.problem.dates import possible_orders, read_day, readings
from lotwise.problem.faults import BadValue
from lotwise.problem.members import Members, Rank
from lotwise.problem.text import label

_TEXT_DATES = (
    "%Y-%m-%d",
    "%b-%y",
    "%b %y",
    "%b-%Y",
    "%b %Y",
    "%B %Y",
    "%Y-%m",
    "%m/%Y",
    "%d.%m.%Y",
    "%d %b %Y",
)
_NUMBER = re.compile("[0-9]+")


@dataclass(frozen=True)
class Step:
    """`periods` are those before the roll. `added` is the new last one, if there is one."""

    periods: Members
    added: object

    @cached_property
    def later(self) -> Members:
        return Members(PERIOD, [*self.periods.values[1:], *([] if self.added is None else [self.added])])


class Fate(NamedTuple):
    """`label` is what the cell says afterwards. `repeat` is what a copy of it for the new period says."""

    label: object
    goes: bool = False
    repeat: object = None
    is_stretched: bool = False  # A range now takes in the new period.
    position: int | None = None  # This is its period before the roll, if it names just one.


def fates(step: Step, name: str, cells: Sequence[object], is_dated: bool, is_event: bool) -> list[Fate]:
    """For the period cells of one table. `is_dated` says that its rows are lines with days of their own."""
    calendar, known = step.periods.calendar, dict[tuple[type, object], Fate]()
    days: dict[object, date] = {}
    if is_dated and calendar:
        orders = possible_orders(cells)
        for cell in set(cells):
            with suppress(BadValue):
                days |= {cell: read_day(cell, orders)} if readings(cell) else {}
    for cell in cells:
        if (type(cell), cell) not in known:
            fate = _of_a_day(step, cell, days[cell]) if cell in days else _of_a_label(step, cell, is_event)
            known[type(cell), cell] = fate
    found = [known[type(cell), cell] for cell in cells]
    positions = {fate.position for fate in found}
    if len(step.periods) in positions:  # Lines that are dated after the horizon say what comes next.
        found = [
            fate._replace(repeat=None) if cell in days else fate
            for cell, fate in zip(cells, found, strict=True)
        ]
    if -1 in positions and name != "open_orders":  # The table keeps its history.
        found = [
            fate._replace(goes=False) if cell in days else fate
            for cell, fate in zip(cells, found, strict=True)
        ]
    return found


def _of_a_day(step: Step, cell: object, day: date) -> Fate:
    calendar, repeat = step.periods.calendar, None
    assert calendar
    position = calendar.holding(day)
    if position == len(step.periods) - 1 and step.added is not None and (later := step.later.calendar):
        repeat = min(calendar.end + (day - calendar.starts[-1]), later.end - timedelta(1))
    return Fate(cell, position <= 0, repeat, position=position)


def _of_a_label(step: Step, cell: object, is_event: bool) -> Fate:
    periods = step.periods
    try:
        rank, span = periods.select(cell)
    except BadValue:  # It is a total, or a caption.
        return Fate(cell)
    if rank is Rank.ALL:
        return Fate(cell)
    first, last = span.start, span.stop - 1
    goes_on = last == len(periods) - 1 and step.added is not None
    if rank is Rank.MEMBER:
        return Fate(cell, first == 0, _named_like(step, cell) if goes_on else None, position=first)
    is_stretched = goes_on and not is_event
    ends = (max(first - 1, 0), last if is_stretched else last - 1)
    if ends[1] < 0:
        return Fate(cell, goes=True)
    if first > 0 and not is_stretched:
        return Fate(cell)
    return Fate(_range_like(step.later, str(cell), *ends), is_stretched=is_stretched)


def _range_like(periods: Members, old: str, first: int, last: int) -> str:
    """A range, with the dash or dots of the old one where those leave no doubt."""
    ends = periods.labels[first], periods.labels[last]
    mark = re.fullmatch(r"\s*\w+(\s*(?:-|\u2013|\u2014|\.\.)\s*)\w+\s*", old)
    return (mark[1] if mark and all(end.isalnum() for end in ends) else " to ").join(ends)


def _named_like(step: Step, last: object) -> object:
    """The new period, written as the table writes the last one: "Period 7" after "Period 6"."""
    added, old = step.added, step.periods.values[-1]
    if not isinstance(last, str):
        calendar = step.periods.calendar
        return calendar.end if isinstance(last, date) and not isinstance(added, date) and calendar else added
    choices = [label(added)]
    if isinstance(added, date) and isinstance(old, date):
        choices[:0] = [
            f"{added:{form}}" for form in _TEXT_DATES if f"{old:{form}}".casefold() == last.casefold()
        ]
    elif (numbers := _NUMBER.findall(label(added))) and len(_NUMBER.findall(last)) == 1:
        choices.insert(0, _NUMBER.sub(lambda match: str(int(numbers[-1])).zfill(len(match[0])), last).strip())
    for choice in choices:
        with suppress(BadValue):
            if step.later.find(choice) == len(step.later) - 1:
                return choice
    return label(added)
