"""Spans: the runs of periods over which a rebate adds up spend, or the emission cap adds up emissions.

The span that is under way ends after the periods that are left in it, and whole spans follow. Look-ahead
periods belong to none. Where the listed periods end inside a span, they get its remaining amount pro rata.
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from lotwise.problem.levels import Array


class Span(NamedTuple):
    """One span of each owner, such as a supplier. An owner with fewer spans holds no period in it."""

    holds: Array  # period, owner: whether the period counts toward the span
    last: Array  # owner: its last listed period
    listed_share: Array  # owner: of its periods from the first listed one on, the share that is listed
    is_under_way: bool  # whether it is the first, toward which earlier amounts count


class Schedule(NamedTuple):
    """By owner: the periods in a span, and those that are left in the one under way."""

    length: Array
    left: Array

    @classmethod
    def of(cls, length: Array, left: Array, listed: int) -> "Schedule":
        """With a length of 0, a span is as long as the horizon. With 0 left, one is just starting."""
        length = np.where(length > 0, length, np.maximum(listed, left)).astype(int)
        return cls(length, np.where(left > 0, left, length).astype(int))

    def spans(self, listed: int, periods: int) -> list[Span]:
        """The spans that hold any listed period, in time order. `periods` counts look-ahead ones too."""
        period, found = np.arange(periods)[:, None], []
        for number in range(1 + max(ceil(((listed - self.left) / self.length).max()), 0)):
            end = self.left + number * self.length
            start = end - self.length if number else np.zeros_like(end)
            holds = (period >= start) & (period < np.minimum(end, listed))
            share = holds.sum(axis=0) / (end - start)
            found.append(Span(holds, np.minimum(end, listed) - 1, share, number == 0))
        return found

    def a_period_later(self) -> "Schedule":
        return Schedule(self.length, np.where(self.left > 1, self.left - 1, self.length))


class EmissionLimit(NamedTuple):
    """The most that may be emitted in these periods."""

    periods: slice
    most: float
