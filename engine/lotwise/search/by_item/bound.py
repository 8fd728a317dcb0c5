"""The Lagrangian bound on the net cost, with its multipliers tuned by the volume algorithm.

The relaxed rule is that an order needs its slot to be open. Each possible order gets a multiplier m >= 0:

    L(m) = constant + sum over items of (the cheapest path, with m added to each order on it)
    + sum over suppliers of min(0, contract cost + sum over its slots of min(0, fixed cost - sum of m))

A plan pays a multiplier only in a slot whose fixed cost it pays too, and that slot gets back all of its
multipliers. So they cancel or lower the sum, and L(m) is at most the cost of any plan. Freight is a rate per
unit and a fixed part that together never exceed any fleet's cost.

Limits that span items or orders, such as budgets and shares, are left out. That can only lower the bound. It
also means that every order can be cut back, so the derived bounds on orders hold even where they are only
estimates for the whole problem. `problem/declarations.py` gives the reason for each term.

Each step follows a moving average of the subgradients, as in Barahona and Anbil, "The volume algorithm:
producing primal solutions with a subgradient method", Mathematical Programming 87 (2000).
"""

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.declarations import BOUND_BY_ITEM
from lotwise.problem.levels import Array
from lotwise.search.by_item.grid import Grid
from lotwise.search.by_item.shared import Shared
from lotwise.search.by_item.terms import Terms, can_decompose

FIRST_STEP, LAST_STEP, MEMORY = 0.1, 2e-3, 0.88
ROUNDING = 1e-5  # of the reduced costs, which are summed in single precision


class Lagrangian:
    """`value` is the best L(m) so far. `opened` is by slot: how often the relaxation has opened it lately."""

    def __init__(self, problem: Problem, shared: Shared, usual_load: Array, bins: int) -> None:
        freight = shared.freight_for_bound(usual_load)
        self._terms = terms = Terms(problem, freight)
        self._grid, self._shared = Grid(terms, bins, for_bound=True), shared
        self._fixed = shared.least_fixed(freight)
        whole = np.append(self._fixed + shared.signing / len(self._fixed), 0.0)
        self._multipliers = (whole / self._by_slot(terms.is_order).clip(1))[terms.order_slot]
        self._step, self._misses = FIRST_STEP, 0
        self.value, self._direction, self.opened = self._evaluate(self._multipliers)
        self._is_valid = can_decompose(problem) and BOUND_BY_ITEM.covers(problem)

    @property
    def bound(self) -> float:
        """A net cost that no plan beats, or -inf with an undeclared term. `value` then only guides plans."""
        return self.value if self._is_valid else -np.inf

    @property
    def has_settled(self) -> bool:
        """Whether further steps would gain next to nothing."""
        return self._step < LAST_STEP or not np.isfinite(self.value)

    def _by_slot(self, of_sources: Array) -> Array:
        return np.bincount(self._terms.order_slot.ravel(), of_sources.ravel(), self._fixed.size + 1)

    def _evaluate(self, multipliers: Array) -> tuple[float, Array, Array]:
        """L at these multipliers, its subgradient by period, source and item, and the slots it opens."""
        path = self._grid.solve(multipliers[:, :, None])
        gains = (self._fixed - self._by_slot(multipliers)[:-1].reshape(self._fixed.shape)).clip(max=0)
        by_supplier = (self._shared.signing + gains.sum(axis=0)).clip(max=0)
        opened = np.append((gains < 0) & (by_supplier < 0), False).astype(float)
        costs = path.cost if np.isfinite(path.cost).all() else np.array(-np.inf)  # an item has no plan
        value = self._grid.constant + costs.sum() + by_supplier.sum() - ROUNDING * np.abs(costs).sum()
        return (
            float(value) if np.isfinite(value) else -np.inf,
            (path.bins >= 0) - opened[self._terms.order_slot],
            opened,
        )

    def improve(self, target: float) -> None:
        """Takes one step, whose length follows the distance to `target`, the cost of some plan."""
        direction = (
            np.where(self._multipliers > 0, self._direction, self._direction.clip(0)) * self._terms.is_order
        )
        if (length := float((direction * self._direction).sum())) <= 0:
            self._step = 0.0
            return
        multipliers = (self._multipliers + self._step * (target - self.value) / length * direction).clip(0)
        value, subgradient, opened = self._evaluate(multipliers)
        if value > self.value:
            self._step *= 1.15 if (direction * subgradient).sum() > 0 else 1.0
            self._multipliers, self.value, self._misses = multipliers, value, 0
        else:
            self._misses += 1
            self._step *= 0.66 if self._misses % 8 == 0 else 1.0
        self._direction = MEMORY * self._direction + (1 - MEMORY) * subgradient
        self.opened = 0.95 * self.opened + 0.05 * opened

    def sharpened(self, bins: int) -> float:
        """The bound at the best multipliers, on finer bins. Coarse ones are enough to find those."""
        if not self._is_valid:
            return -np.inf
        self._grid = Grid(self._terms, bins, for_bound=True)
        return max(self.bound, self._evaluate(self._multipliers)[0])
