"""What is to change in a workbook: rows or columns that slide, and cells that get new values."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from lotwise_excel.books.saved.positions import Position
from lotwise_excel.sheet.cells import Area


class Kind(Enum):
    KEPT = "the lane itself"
    REPEATED = "a copy of it"
    ADDED = "a new lane with its formats and its formulas"
    EMPTY = "a new lane with its formats"


class Lane(NamedTuple):
    """One row or column of a table after a slide. `source` is the number that it comes from."""

    source: int
    kind: Kind = Kind.KEPT


@dataclass(frozen=True)
class Slide:
    """Replaces the lanes from `first` to `last` by `lanes`, as deleting and inserting cells would.

    Lanes are columns where `is_across`, and else rows. Only the cells in the lines of `band`, which cross
    them, take part. A slide with no `table` inserts whole rows, and moves all that is under them.
    """

    table: str | None
    sheet: str
    is_across: bool
    band: Collection[int]
    first: int
    last: int
    lanes: Sequence[Lane]
    last_of_data: int  # The lanes after this one hold totals or notes.

    @cached_property
    def moved(self) -> dict[int, int]:
        """The new number of each lane that stays."""
        return {lane.source: new for new, lane in enumerate(self.lanes, self.first) if lane.kind is Kind.KEPT}

    @cached_property
    def _kept(self) -> list[int]:
        return list(self.moved)

    @property
    def new_last(self) -> int:
        return self.first + len(self.lanes) - 1

    @cached_property
    def area(self) -> Area:
        """Holds every cell that takes part, before or after."""
        corner = self.position(max(self.last, self.new_last), max(self.band))
        return Area(self.sheet, *self.position(self.first, min(self.band)), *corner)

    def position(self, lane: int, line: int) -> Position:
        return (line, lane) if self.is_across else (lane, line)

    def lane_and_line(self, at: Position) -> tuple[int, int]:
        return (at[1], at[0]) if self.is_across else at

    def lanes_of(self, area: Area) -> tuple[int, int]:
        return (area.left, area.right) if self.is_across else (area.top, area.bottom)

    def lines_of(self, area: Area) -> range:
        return range(area.top, area.bottom + 1) if self.is_across else range(area.left, area.right + 1)

    def with_lanes(self, area: Area, low: int, high: int) -> Area:
        return area._replace(left=low, right=high) if self.is_across else area._replace(top=low, bottom=high)

    def takes(self, at: Position) -> bool:
        lane, line = self.lane_and_line(at)
        return self.first <= lane <= self.last and line in self.band

    def new_lanes(self) -> Iterator[tuple[int, Lane]]:
        return ((new, lane) for new, lane in enumerate(self.lanes, self.first) if lane.kind is not Kind.KEPT)

    def span(self, low: int, high: int, may_grow: bool = True) -> tuple[int, int] | None:
        """The lanes that a range covers afterwards, or None if all of its own are gone.

        A range that starts with the table, or that loses a lane, takes in the new lanes right after its end.
        So a total stays a total.
        """
        if high < self.first or low > self.last:
            return low, high
        start, stop = bisect_left(self._kept, low), bisect_right(self._kept, high)
        loses_any = stop - start < min(high, self.last) - max(low, self.first) + 1
        new_low = low if low <= self.first else self._place_of(start)
        if high > self.last:
            new_high = max(high, self.new_last)
        elif may_grow and self.table and (low <= self.first or loses_any):
            new_high = self._place_of(stop) - 1
        else:
            new_high = self._place_of(stop - 1) if stop else self.first - 1
        return (new_low, new_high) if new_low <= new_high else None

    def _place_of(self, count: int) -> int:
        """The new number of the lane that stays after so many others."""
        return self.moved[self._kept[count]] if count < len(self._kept) else self.new_last + 1

    def keeps_whole(self, low: int, high: int, span: tuple[int, int]) -> bool:
        """Whether a range that becomes `span` has the same lanes as before, and no others."""
        count = bisect_right(self._kept, high) - bisect_left(self._kept, low)
        own = max(min(high, self.last) - max(low, self.first) + 1, 0)
        has_same_size = span[1] - span[0] == high - low
        if self.table is None:
            return has_same_size
        return has_same_size and count == own and (high <= self.last or self.new_last == self.last)


@dataclass
class Changes:
    """`values`, `labels` and `repeats` are by the cells' places after the slides, and the rest before them.

    `labels` are those of the values that name a period. `inputs` are the cells that a solve reads, and
    `first_period` those that name the period that goes. `rewritten` has the sheets that are replaced whole.
    """

    slides: list[Slide] = field(default_factory=list)
    values: dict[Area, object] = field(default_factory=dict)
    labels: set[Area] = field(default_factory=set)
    repeats: list[Area] = field(default_factory=list)
    inputs: set[Area] = field(default_factory=set)
    first_period: set[Area] = field(default_factory=set)
    rewritten: set[str] = field(default_factory=set)


def overlap(one: Area, other: Area) -> bool:
    shares_rows = one.top <= other.bottom and other.top <= one.bottom
    return one.sheet == other.sheet and shares_rows and one.left <= other.right and other.left <= one.right


def positions(area: Area) -> Iterator[Position]:
    for row in range(area.top, area.bottom + 1):
        for column in range(area.left, area.right + 1):
            yield row, column


def corner(area: Area) -> Position:
    return area.top, area.left
