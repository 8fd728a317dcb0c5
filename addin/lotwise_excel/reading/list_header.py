"""Tells the header of a list from the titles above it, such as "Items" over "Item"."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from lotwise.inputs import headers
from lotwise.inputs.headers import EXTRAS
from lotwise.problem.catalogue import KEYS, LISTS, PARAMETERS, SETTING, SUPPLIER, VALUE, VALUE_TABLES
from lotwise.problem.text import header, identifier, is_blank, label
from lotwise_excel.reading.locate import Line

MOST_LINES = 20  # A header is looked for this far down.
FIRST_HEADER = {"settings": SETTING, "offers": SUPPLIER, **LISTS}
KNOWN_ROLES = {*KEYS, *EXTRAS, *PARAMETERS, *VALUE_TABLES, SETTING, VALUE}
_ALSO_NAMES = ("product", "part", "material", "article", "customer", "distributor")


class Candidate(NamedTuple):
    """A line that could be the header, with the column of its key and its count of known headers."""

    number: int
    column: int
    known: int


class ListHeader:
    """Finds the header of a list, of the offers or of the settings."""

    def __init__(self, name: str, lines: Sequence[Line]) -> None:
        self._name, self._lines, self._key = name, lines, FIRST_HEADER[name]

    def find(self) -> int:
        """The position of the header among the lines, or 0 if none is known."""
        candidates = filter(None, map(self._candidate, range(min(len(self._lines), MOST_LINES))))
        best = next(candidates, None)
        for later in candidates:
            if best and self._is_title_of(best, later):
                best = later
        return best.number if best else 0

    def _candidate(self, number: int) -> Candidate | None:
        cells = self._lines[number].cells
        roles = headers.roles(self._name, cells)
        if self._key not in roles:
            return None
        column = roles.index(self._key)
        beside = cells[column + 1] if column + 1 < len(cells) else None
        known = sum(role in KNOWN_ROLES and (role != VALUE or self._key == SETTING) for role in roles)
        if known == 1 and isinstance(beside, date) and header(cells[column]) is None:
            return None  # "Date" and a date say when the list was made.
        return Candidate(number, column, known)

    def _word(self, candidate: Candidate) -> str:
        return identifier(self._lines[candidate.number].cells[candidate.column])

    def _is_title_of(self, upper: Candidate, lower: Candidate) -> bool:
        """A member may be called Product, so the lower line must be plainly the better header."""
        is_plural = self._word(upper).endswith("s")
        between = [line.cells[upper.column] for line in self._lines[upper.number + 1 : lower.number]]
        if lower.known > upper.known:
            return all(map(_is_caption, between)) or (is_plural and len(between) < 3)
        if lower.known < upper.known or not all(map(_is_caption, between)):
            return False
        if self._word(lower) == self._key.lower():
            return not between or is_plural or self._word(upper) != self._word(lower)
        is_apart = self._lines[lower.number].row > self._lines[lower.number - 1].row + 1
        is_last = lower.number == len(self._lines) - 1
        return is_plural and not is_last and (is_apart or self._word(lower) not in _ALSO_NAMES)


def _is_caption(cell: object) -> bool:
    """Whether a cell is empty, or more like a line of help than a name."""
    return is_blank(cell) or ":" in label(cell) or len(label(cell).split()) >= 4
