"""What share limits can call for: one supplier's orders are allowed only beside enough from the others.

Each order has a size to which it could be cut back if there were no shares. Choose a total Y for the item, of
which each limited supplier's share is at least the sum of those sizes, and is a whole number of its packs.
Take a plan that orders more than Y. Cut each limited supplier back to its share of Y, and each other order
to Y. Every supplier keeps at least Y / the old total of what it had, so the new total is at least Y, and all
shares still hold.
"""

from fractions import Fraction
from math import gcd, inf, lcm

import numpy as np

from lotwise.model.bounds.arrays import least_positive, ratio
from lotwise.problem import Problem
from lotwise.problem.levels import Array

LONGEST_CYCLE = 1000  # in the item's largest packs; beyond it, the cost of an order bounds it better
FINEST_FRACTION = 10**6


class ShareLimits:
    """`applies` and `is_irregular` are by offer. The packs of an irregular item fit no total in reach."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._item, self._share = problem, problem.offers.item, problem.share_limit
        self.applies = np.isin(self._item, self._item[self._share < 1])
        cycles = self._cycles()
        self.is_irregular = np.isinf(cycles)[self._item]
        self._cycle = np.where(np.isinf(cycles), 0.0, cycles)

    def called_for(self, sizes: Array) -> Array:
        """By period and offer: the largest order after the cut, given each one's size without shares."""
        if not self.applies.any():
            return sizes
        whole_sizes = _rounded_up(sizes, self._problem.order_step)
        total = np.zeros(len(self._problem.items))
        np.maximum.at(total, self._item, ratio(whole_sizes.sum(axis=0), self._share) * (self._share < 1))
        return np.maximum(sizes, self._share * _rounded_up(total, self._cycle)[self._item])

    def spread(self, marked: Array) -> Array:
        """By period and offer: the marked orders, and all that share a limit with one of them."""
        return marked | (self.applies & np.isin(self._item, self._item[marked.any(axis=0)]))

    def _cycles(self) -> Array:
        """By item: the least total of which every limited share is whole packs. It is 0 with no packs."""
        steps = np.where(self._problem.can_order, self._problem.order_step, np.nan)
        largest, smallest = np.nan_to_num(np.fmax.reduce(steps)), np.fmin.reduce(steps)
        has_packs = (self._share < 1) & (self._share > 0) & np.isfinite(least_positive(steps))
        cycles = np.zeros(len(self._problem.items))
        for item in np.unique(self._item[has_packs]).tolist():
            offers = has_packs & (self._item == item)
            cycle = _common_multiple((largest[offers] / self._share[offers]).tolist())
            is_steady = (largest == smallest)[offers].all()
            in_reach = cycle <= LONGEST_CYCLE * largest[offers].max()
            cycles[item] = cycle if is_steady and in_reach else inf
        return cycles


def _rounded_up(quantity: Array, step: Array) -> Array:
    return np.where(step > 0, np.ceil(ratio(quantity, step) - 1e-9) * step, quantity)


def _common_multiple(numbers: list[float]) -> float:
    """The least common multiple of fractions, or inf if one of the numbers is not a simple fraction."""
    fractions = [Fraction(number).limit_denominator(FINEST_FRACTION) for number in numbers]
    if any(
        abs(fraction - number) > 1e-14 * number for fraction, number in zip(fractions, numbers, strict=True)
    ):
        return inf
    return lcm(*(each.numerator for each in fractions)) / gcd(*(each.denominator for each in fractions))
