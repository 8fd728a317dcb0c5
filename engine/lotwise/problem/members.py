"""The members of each key, and what a key cell selects from them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from lotwise.problem.aliases import Alias, code_aliases, period_aliases
from lotwise.problem.catalogue import ITEM, LEVEL, LISTS, MATERIAL, PERIOD, POINT
from lotwise.problem.dates import YEAR_FIRST, Calendar, readings
from lotwise.problem.faults import BadValue, suggestion
from lotwise.problem.text import fold, is_all, label, require_readable, tidy

MOST_LEVELS = 50
_PREFIXES = {LEVEL: "dl|l|level|discount level", POINT: "point", PERIOD: "period"}
_RANGE_MARK = re.compile("-|\u2013|\u2014|\\.\\.| to ")


class Rank(IntEnum):
    """How specific a key cell is. The higher one wins."""

    ALL = 0
    RANGE = 1
    MEMBER = 2


class Selection(NamedTuple):
    rank: Rank
    span: slice


EVERY_MEMBER = Selection(Rank.ALL, slice(None))


def one_member(position: int) -> Selection:
    return Selection(Rank.MEMBER, slice(position, position + 1))


def number_of(key: str, value: object) -> int | None:
    """The 2 of "2", "DL2", "Point 2" or "Period 2"."""
    match = re.fullmatch(rf"(?:(?:{_PREFIXES[key]}) ?)?([0-9]{{1,9}})", fold(value))
    return int(match[1]) if match else None


class Members:
    """The ordered members of one key, as the planner wrote them."""

    def __init__(self, key: str, values: Iterable[object] = ()) -> None:
        self.key = key
        self.values: list[object] = []
        self.labels: list[str] = []
        self._positions: dict[str, int] = {}
        self._aliases: dict[Alias, set[int]] = defaultdict(set)
        for value in values:
            self.add(value)

    def __len__(self) -> int:
        return len(self.values)

    def add(self, value: object) -> int:
        if isinstance(value, str):
            value = tidy(value)
        elif isinstance(value, float) and value.is_integer():
            value = int(value)
        self._positions[fold(value)] = len(self.values)
        for alias in self._aliases_of(value, is_member=True):
            self._aliases[alias].add(len(self.values))
        self.values.append(value)
        self.labels.append(label(value))
        vars(self).pop("calendar", None)
        return len(self.values) - 1

    @cached_property
    def calendar(self) -> Calendar | None:
        """The days that each member holds, if these are dated periods."""
        return Calendar.of(self.values) if self.key == PERIOD else None

    def _holding(self, value: object) -> int | None:
        if self.calendar is None or not (day := readings(value).get(YEAR_FIRST)):
            return None
        position = self.calendar.holding(day)
        return position if 0 <= position < len(self) else None

    def is_within(self, value: object) -> bool:
        """Whether the value is a date that falls in a period, and not that period's own name."""
        with suppress(BadValue):
            return self._holding(value) is not None and self.find(value) is None
        return False

    def position(self, value: object) -> int | None:
        position = self._positions.get(fold(value))
        if position is None and self.key in _PREFIXES and (number := number_of(self.key, value)) is not None:
            return self._positions.get(str(number))
        return position

    def _aliases_of(self, value: object, is_member: bool) -> list[Alias]:
        return (period_aliases if self.key == PERIOD else code_aliases)(value, is_member)

    def find(self, value: object) -> int | None:
        """By its own name, or else by another way of writing it that fits just one member."""
        if (position := self.position(value)) is not None:
            return position
        fitting = sorted(
            {n for alias in self._aliases_of(value, False) for n in self._aliases.get(alias, ())}
        )
        if len(fitting) > 1:
            names = " or ".join(self.labels[n] for n in fitting[:2])
            raise BadValue(f'"{label(value)}" could be {names}.', "Write it as the list does.")
        return fitting[0] if fitting else None

    def knows(self, value: object) -> bool:
        """Whether a key cell with this value would select anything, for a key that has a list."""
        try:
            self.select(value)
        except BadValue:
            return False
        return True

    def select(self, value: object) -> Selection:
        """What a key cell means: one member, a range of periods, or all."""
        require_readable(value)
        if (position := self.find(value)) is not None:
            return one_member(position)
        if is_all(value):
            return EVERY_MEMBER
        if (position := self._holding(value)) is not None:
            return one_member(position)
        if self.key == POINT:  # points have no list: any name will do
            number = number_of(POINT, value)
            return one_member(self.add(value if number is None else number))
        if self.key == LEVEL:
            return self._new_level(value)
        if self.key == PERIOD and isinstance(value, str) and (span := self._range(value)):
            return Selection(Rank.RANGE, span)
        raise self._unknown(value)

    def _new_level(self, value: object) -> Selection:
        number = number_of(LEVEL, value)
        if number is None or not 1 <= number <= MOST_LEVELS:
            raise BadValue(
                f'"{label(value)}" is not a level.', f"Write 1, 2 or Level 1, Level 2, up to {MOST_LEVELS}."
            )
        while len(self) < number:
            self.add(len(self) + 1)
        return one_member(number - 1)

    def _range(self, text: str) -> slice | None:
        for mark in _RANGE_MARK.finditer(text[:200]):
            first, last = self.find(text[: mark.start()]), self.find(text[mark.end() :])
            if first is not None and last is not None:
                if first > last:
                    raise BadValue(f'The range "{text}" runs backwards.', "Put the earlier period first.")
                return slice(first, last + 1)
        return None

    def _unknown(self, value: object) -> BadValue:
        listed = ITEM if self.key == MATERIAL else self.key
        table = next(name for name, key in LISTS.items() if key == listed)
        if isinstance(value, date) and not any(isinstance(member, date) for member in self.values):
            return BadValue(
                f"This is the date {label(value)}, but the list {table} has no dates.",
                "If you typed a range such as 1-4 and it became a date, type it as '1-4.",
            )
        return BadValue(
            f'"{label(value)}" is not in the list {table}.',
            f"{suggestion(label(value), self.labels)}Correct it, or add it to {table}.",
        )


class OpenList(Members):
    """A key whose list may be left out. Its members are then whatever the tables name."""

    def knows(self, value: object) -> bool:
        return isinstance(value, str) and re.fullmatch("[A-Z]{3}", tidy(value)) is not None

    def select(self, value: object) -> Selection:
        require_readable(value)
        if self.position(value) is None and not is_all(value):
            self.add(value)
        return super().select(value)


class MissingList(Members):
    """Stands in for a list that is missing. It takes any name, so that the other checks can still run."""

    def __init__(self, key: str) -> None:
        super().__init__(key, ["?"])

    def knows(self, value: object) -> bool:
        return False

    def select(self, value: object) -> Selection:
        if self.position(value) is None and not is_all(value):
            self.add(value)
        return super().select(value)
