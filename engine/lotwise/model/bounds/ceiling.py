"""Bounds that follow from the cost of a known plan. They hold for any mix of terms.

Give each item a value: the least that a unit costs by any route, in any period. No order, spot purchase or
start then costs less than the value that it adds. So a plan's net cost is at least a floor, which buys just
the demand at those values, plus the value of all that the plan leaves unsold or wastes. A plan that is no
dearer than the known one can spend at most the difference on that.
"""

from functools import cached_property
from math import inf

import numpy as np

from lotwise.arithmetic.netting import at_hand
from lotwise.arithmetic.pricing import best_rebate, least_unit_cost
from lotwise.model.bounds.arrays import least_positive, ratio
from lotwise.model.bounds.capacities import order_limits, production_limits, storage_limits
from lotwise.model.bounds.unit_costs import (
    closing_stock_rates,
    least_item_costs,
    start_cost,
)
from lotwise.problem import Problem
from lotwise.problem.levels import Array

MARGIN = 1e-6  # of the known cost, for the rounding in it


class Ceiling:
    """With a net cost of inf, only real limits are left."""

    def __init__(self, problem: Problem, net_cost: float) -> None:
        self._problem, self._net_cost = problem, net_cost
        self._discount = problem.discount[: len(problem.periods), None]

    def spare_starts(self) -> Array:
        """By item: the most starts whose output is never sold or used.

        That output is in the last closing stock, unless it can be dropped. A start that yields nothing
        wastes its whole cost.
        """
        problem = self._problem
        can_start = production_limits(problem) > 0
        good = 1 - problem["production_defect_rate"]
        last_holding = closing_stock_rates(problem)[0][-1] * ~problem.may_drop
        unsold = ratio(self._allowance, self._values + last_holding, inf)
        unsold = np.minimum(unsold, np.where(problem.may_drop, inf, storage_limits(problem)[-1]))
        worst_yield = least_positive(good * can_start)
        spare = ratio(unsold, np.where(np.isfinite(worst_yield), worst_yield, 0.0))
        for item in np.flatnonzero((can_start & (good == 0)).any(axis=0)).tolist():
            spare[item] += ratio(self._allowance, start_cost(problem, item, self._values).min(), inf)
        return spare

    def largest_orders(self, total_need: Array) -> Array:
        """By period and offer: an order costs at most the allowance, plus the value of all that is used."""
        stocked = self._problem.stocked_as[self._problem.offers.item]
        return ratio(self._allowance + (self._values * total_need)[stocked], self._order_cost, inf)

    @cached_property
    def _order_cost(self) -> Array:
        return least_unit_cost(self._problem)

    @cached_property
    def _values(self) -> Array:
        return least_item_costs(self._problem)

    @cached_property
    def _allowance(self) -> float:
        if self._net_cost == inf:
            return inf
        return max(self._net_cost - self._floor(), 0.0) + MARGIN * (1 + abs(self._net_cost))

    def _floor(self) -> float:
        """A net cost that no plan beats. Demand is served at its value, or lost if that is cheaper."""
        problem, discount = self._problem, self._discount[..., None]
        served = self._values * (not problem.settings.plans_anyway)  # It may then stay owed for nothing.
        sold = served[:, None] - problem.selling_price * discount
        floor = (problem.demand * np.fmin(sold, problem["lost_sale_penalty"] * discount)).sum()
        floor += served @ problem.of_stocked("initial_backorders")
        floor -= self._values @ at_hand(problem)[-1]
        floor -= best_rebate(problem)[0] @ problem["rebate_spend"]
        limit = order_limits(problem)
        return float(floor + (self._order_cost.clip(max=0) * np.where(np.isfinite(limit), limit, 0.0)).sum())
