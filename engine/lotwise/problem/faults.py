"""What is wrong with the input, where, and what to do about it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Place:
    """A table, or one value in it. `row` counts data rows from 0; a column without a row is its header."""

    table: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        row = "" if self.row is None else f", row {self.row + 1}"
        return self.table + row + (f", {self.column}" if self.column else "")


@dataclass(frozen=True)
class Fault:
    """One problem or warning. `other` is a second place that takes part in it."""

    message: str
    remedy: str = ""
    place: Place | None = None
    other: Place | None = None

    def __str__(self) -> str:
        where = " and ".join(str(place) for place in (self.place, self.other) if place)
        return " ".join(filter(None, (where and f"{where}:", self.message, self.remedy)))


class InputError(ValueError):
    """The tables cannot be used. `faults` lists every problem found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class BadValue(ValueError):
    """One value cannot be used. The caller knows its place."""

    def __init__(self, message: str, remedy: str) -> None:
        super().__init__(message, remedy)
        self.message, self.remedy = message, remedy


class Findings:
    """Collects faults and warnings, so that the planner gets them all in one list."""

    def __init__(self) -> None:
        self.faults: dict[Fault, None] = {}
        self.warnings: dict[Fault, None] = {}
        # Parameters with a refused row. Their gaps say nothing, so checks for missing values skip them.
        self.incomplete: set[str] = set()
        # The items that are named in a fault about what nobody sells.
        self.unsourced: set[int] = set()

    def fault(self, message: str, remedy: str, place: Place | None, other: Place | None = None) -> None:
        self.faults[Fault(message, remedy, place, other)] = None

    def warn(self, message: str, remedy: str, place: Place | None, other: Place | None = None) -> None:
        self.warnings[Fault(message, remedy, place, other)] = None


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that `name` is most likely a slip for."""
    by_folded = {option.casefold(): option for option in known}
    matches = get_close_matches(name.casefold()[:100], by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggestion(name: str, known: Iterable[str]) -> str:
    match = nearest(name, known)
    return f'Did you mean "{match}"? ' if match else ""
