"""The cost of missing a stock target, from an item's position. Arrays are by period, bin and item.

A position is not closing stock: it counts what is on its way late, and is less by what is owed.
"""

import numpy as np

from lotwise.problem.levels import Array
from lotwise.search.by_item.terms import Terms


class Tracking:
    def __init__(self, terms: Terms) -> None:
        problem, self._terms = terms.problem, terms
        self.weight = (problem.tracking_weight[:, terms.items] * terms.discount)[:, None]
        self.target = np.where(self.weight > 0, problem["target_stock"][:, None, terms.items], 0.0)
        late = terms.late / terms.good
        self._most_late = late.max(axis=1, keepdims=True)
        usual = late.sum(axis=1) / terms.is_order.sum(axis=1).clip(1)
        self._usually_late = (usual * terms.need.clip(0))[:, None]

    def usual_cost(self, position: Array) -> Array:
        return self.weight * ((position - self._usually_late).clip(0) - self.target) ** 2

    def least_cost(self, low: Array, high: Array) -> Array:
        """For a bound: no position from `low` to `high` can cost less."""
        terms = self._terms
        # Stock can exceed the position only by owing.
        under = (self.target - high).clip(0) * np.isinf(terms.owing)[:, None]
        # What is late is a share of what came, and that is limited unless some of it is dropped.
        came = low + (terms.need - np.pad(terms.lowest[:-1], ((1, 0), (0, 0))))[:, None]
        over = (low - self._most_late * came - self.target).clip(0)
        over *= (self._most_late == 0) | ~terms.may_drop
        return self.weight * np.maximum(under, over) ** 2

    def best_stock(self, position: Array, width: Array, items: Array) -> Array:
        """By period and these items: the cheapest stock within the position's bin, or -inf if untracked."""
        weight, target, late = (a[:, 0, items] for a in (self.weight, self.target, self._usually_late))
        best = target - self._terms.holding[:, items] / (2 * weight.clip(1e-12))
        return np.where(
            weight > 0, best.clip(position - late - width / 2, position - late + width / 2), -np.inf
        )
