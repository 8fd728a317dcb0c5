"""Ageing: how much stock is still within its shelf life. The oldest units are always used first.

A unit that comes in period s can be used up to period s + shelf_life - 1. So the stock at the end of period t
is at most what is left of the initial stock by its expiry, plus all that came in periods s with
t - s + 1 < shelf_life.
"""

from collections.abc import Sequence

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.levels import Array

EVERY_ITEM = slice(None)


class Ageing:
    """The shelf lives of all items, or of one. For one item, each figure "by item" is a single number.

    Quantities are in units, and may have a leading axis of outcomes. `applies` says whether any item expires.
    `life` is by item, in periods, and inf for one that keeps.
    """

    def __init__(self, problem: Problem, items: int | slice | Array = EVERY_ITEM) -> None:
        self.life, perishes = problem["shelf_life"][items], problem.perishes[items]
        self.applies = bool(perishes.any())
        if self.applies:
            lives = self.life[perishes].tolist()
            self._shortest, self._longest = int(min(lives)), int(max(lives))
            initial = np.where(perishes, problem.unexpired_initial_stock[..., items], np.inf)
            self._initial = initial.swapaxes(0, -1 - perishes.ndim)  # with the periods first

    def keeps_for(self, periods: int) -> Array:
        """By item: whether a unit can still be used so many periods after the one in which it came."""
        return periods < self.life

    def most_kept(self, period: int, new_stock: Sequence[Array]) -> Array | float:
        """By item: the most stock that is fresh at the period's end. It is inf where nothing expires.

        `new_stock` has what was received, made or bought spot in each period from the first on. It may stop
        before `period`, and that may lie past the horizon.
        """
        if not self.applies:
            return np.inf
        if period < len(self._initial):
            fresh = self._initial[period]
        else:
            fresh = np.where(self.keeps_for(period + 1), self._initial[-1], 0.0)
        for came in range(min(period, len(new_stock) - 1), max(period + 1 - self._longest, -1), -1):
            age, units = period - came + 1, new_stock[came]  # in the next period
            fresh = fresh + (units if age < self._shortest else units * self.keeps_for(age))
        return fresh

    def expiry(self, stock: Array, new_stock: Sequence[Array], periods: int) -> Array:
        """By each of so many further periods, and item: what expires at its end if none of `stock` is used.

        `stock` is at hand at the end of the last period of `new_stock`, and consists of the youngest units.
        """
        further = range(len(new_stock), len(new_stock) + periods)
        left = np.stack(
            [stock, *(np.minimum(self.most_kept(period, new_stock), stock) for period in further)]
        )
        return left[:-1] - left[1:]
