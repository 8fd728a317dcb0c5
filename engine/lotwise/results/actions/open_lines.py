"""The open orders, line by line, in batches that can be judged together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from lotwise.problem.captions import OpenOrder
from lotwise.problem.faults import Place
from lotwise.problem.levels import Array
from lotwise.results.outlook import NOISE, Outlook


class Batch(NamedTuple):
    """Lines of different items, so that what is done with one has no bearing on another."""

    lines: list[OpenOrder]
    item: Array
    period: Array
    quantity: Array


def open_lines(outlook: Outlook, is_wanted: Array) -> list[OpenOrder]:
    """The lines of the items that `is_wanted` marks, the earliest first.

    What the input gives by item and period alone becomes a line with no number. So does a period whose lines
    add up to more than the problem has, as after a what-if change.
    """
    given = outlook.open_orders * is_wanted
    named = [line for line in outlook.problem.captions.open_orders if line.quantity > NOISE]
    listed = np.zeros(given.shape)
    for line in named:
        listed[line.period, line.item] += line.quantity
    fits = listed <= given + NOISE
    rest = given - listed * fits
    period, item = np.nonzero(rest > NOISE)
    place = Place("open_orders")
    nameless = zip(period.tolist(), item.tolist(), rest[period, item].tolist(), strict=True)
    lines = [line for line in named if fits[line.period, line.item]]
    lines += [OpenOrder(*each, None, None, None, place) for each in nameless]
    return sorted(lines, key=lambda line: (line.period, line.due or date.max))


def batches(lines: Iterable[OpenOrder]) -> Iterator[Batch]:
    """Each item's first line, then each item's second, and so on."""
    seen: dict[int, int] = defaultdict(int)
    by_rank: dict[int, list[OpenOrder]] = defaultdict(list)
    for line in lines:
        by_rank[seen[line.item]].append(line)
        seen[line.item] += 1
    for batch in by_rank.values():
        item, period, quantity = zip(
            *((line.item, line.period, line.quantity) for line in batch), strict=True
        )
        yield Batch(batch, np.array(item), np.array(period), np.array(quantity))
