"""Spreads rows over the members they select. The more specific row wins."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from math import nan

import numpy as np

from lotwise.problem.catalogue import ADDITIVE, Parameter
from lotwise.problem.faults import Findings, Place
from lotwise.problem.levels import Array
from lotwise.problem.members import EVERY_MEMBER, Members, Rank
from lotwise.problem.repeats import warn_of_repeats
from lotwise.problem.row import Row
from lotwise.problem.uncertainty import Uncertain

NO_ROW = -1


@dataclass
class Resolved:
    """For each combination of members, the row that gives its value.

    `winner` has length 1 on an axis that no row tells apart, so a wide `all` costs no memory.
    """

    parameter: Parameter
    axes: tuple[Members, ...]
    rows: list[Row]
    winner: Array
    values: Array = field(init=False)

    def __post_init__(self) -> None:
        self.values = np.broadcast_to(self.compact, [max(len(axis), 1) for axis in self.axes])

    @property
    def compact(self) -> Array:
        """The values in the shape of `winner`."""
        return np.array([*(row.expected for row in self.rows), self.parameter.default])[self.winner]

    def __reduce__(self) -> tuple[object, ...]:
        """Pickling `values` would write out every combination."""
        return Resolved, (self.parameter, self.axes, self.rows, self.winner)

    def emptied(self) -> "Resolved":
        return Resolved(self.parameter, self.axes, [], np.full([1] * len(self.axes), NO_ROW))

    def holding(self, values: Array, axes: tuple[Members, ...] | None = None) -> "Resolved":
        """The parameter with these values, which come from no cell. A nan is not given."""
        given = ~np.isnan(values)
        distinct, at = np.unique(values[given], return_inverse=True)
        winner = np.full(values.shape, NO_ROW, np.int32)
        winner[given] = at
        everywhere, place = (EVERY_MEMBER,) * (len(self.axes) + 1), Place(self.parameter.name)
        rows = [Row(everywhere, value, place) for value in distinct.tolist()]
        return Resolved(self.parameter, axes or self.axes, rows, winner)

    def winners_without(self, gone: Collection[int]) -> Array:
        """Once some rows are cleared, a wider row may take over."""
        if not gone:
            return self.winner
        kept = [number for number in range(len(self.rows)) if number not in gone]
        won = winners(self.parameter.name, [self.rows[number] for number in kept], self.axes, Findings())
        return np.array([*kept, NO_ROW])[won]

    @property
    def is_uncertain(self) -> bool:
        return any(isinstance(row.value, Uncertain) for row in self.rows)

    def spread(self, per_row: Array) -> Array:
        """Give each combination its row's entry. The last entry is for those without a row."""
        return np.broadcast_to(per_row[self.winner], [max(len(axis), 1) for axis in self.axes])

    @property
    def given(self) -> Array:
        return self.spread(np.array([True] * len(self.rows) + [False]))

    def names(self, key: str) -> Array:
        """Where the winning row names its member of `key`, as opposed to `all`."""
        position = self.parameter.keys.index(key)
        return self.spread(
            np.array([row.selections[position].rank > Rank.ALL for row in self.rows] + [False])
        )

    def place(self, index: Sequence[int]) -> Place:
        row = np.broadcast_to(self.winner, self.values.shape)[tuple(index)]
        return Place(self.parameter.name) if row == NO_ROW else self.rows[row].place

    def offenders(self, wrong: Array) -> list[tuple[int, ...]]:
        """One index for each row that wins somewhere `wrong` is true."""
        indices = np.argwhere(np.broadcast_to(wrong, self.values.shape))
        winners = np.broadcast_to(self.winner, self.values.shape)[tuple(indices.T)]
        return [tuple(indices[first].tolist()) for first in np.unique(winners, return_index=True)[1]]


def winners(name: str, rows: Sequence[Row], axes: Sequence[Members], findings: Findings) -> Array:
    """The winning row for each combination.

    Where neither of two rows is more specific, it is a fault if they disagree. If they agree on a quantity,
    it is a warning.
    """
    by_ranks: dict[tuple[Rank, ...], list[int]] = defaultdict(list)
    for number, row in enumerate(rows):
        by_ranks[tuple(selection.rank for selection in row.selections[: len(axes)])].append(number)
    shape = [len(axis) if any(ranks[n] for ranks in by_ranks) else 1 for n, axis in enumerate(axes)]
    first_alike: dict[object, int] = {}
    value_ids = np.array([*(first_alike.setdefault(row.value, n) for n, row in enumerate(rows)), nan])

    def disagree(one: Array, other: Array) -> Array:
        return (one != NO_ROW) & (other != NO_ROW) & (value_ids[one] != value_ids[other])

    def report(one: Array, other: Array, where: Array) -> None:
        for first, second in sorted(set(zip(one[where].tolist(), other[where].tolist(), strict=True))):
            findings.fault(
                f"Two rows give different values of {name} for the same case.",
                "Remove one, or make one more specific.",
                rows[max(first, second)].place,
                rows[min(first, second)].place,
            )

    repeats: set[tuple[int, int]] = set()

    def note_repeats(earlier: Array, later: Array) -> None:
        if name in ADDITIVE:
            earlier, later = np.broadcast_arrays(earlier, later)
            alike = value_ids[earlier] == value_ids[later]
            pairs = np.unique(np.sort([earlier[alike], later[alike]], axis=0), axis=1)
            repeats.update(zip(*pairs.tolist(), strict=True))

    layers, rivals = {}, {}
    for ranks, numbers in by_ranks.items():
        layer, rival = np.full(shape, NO_ROW, np.int32), np.full(shape, NO_ROW, np.int32)
        for number in numbers:
            spans = tuple(selection.span for selection in rows[number].selections[: len(axes)])
            if layer[spans].max() != NO_ROW:
                rival[spans] = np.where(disagree(layer[spans], np.array(number)), layer[spans], rival[spans])
                note_repeats(layer[spans], np.array(number))
            layer[spans] = number
        layers[ranks], rivals[ranks] = layer, rival

    winner = np.full(shape, NO_ROW, np.int32)
    for ranks, layer in layers.items():
        stands = layer != NO_ROW
        for other_ranks, other in layers.items():
            if other_ranks != ranks and all(a >= b for a, b in zip(other_ranks, ranks, strict=True)):
                stands &= other == NO_ROW
        report(rivals[ranks], layer, stands & (rivals[ranks] != NO_ROW))
        if len(layers) > 1:
            report(winner, layer, stands & disagree(winner, layer))
            note_repeats(winner[stands], layer[stands])
        winner = np.where(stands, layer, winner)
    warn_of_repeats(name, [(rows[one], rows[other]) for one, other in sorted(repeats)], axes, findings)
    return winner
