"""The least that one more unit can cost, at present value."""

import numpy as np

from lotwise.arithmetic.pricing import least_unit_cost
from lotwise.model.bounds.arrays import ratio
from lotwise.problem import Problem
from lotwise.problem.levels import Array


def least_item_costs(problem: Problem) -> Array:
    """By item: a unit in stock, by any route and in any period. One that cannot be had counts as free."""
    usable = (problem.shares.on_time + problem.shares.late) * problem.can_order
    spot = problem["spot_price"] * problem.discount[: len(problem.periods), None]
    costs = np.nan_to_num(np.fmin.reduce(spot), nan=np.inf)
    ordered = ratio(least_unit_cost(problem).clip(0), usable, np.inf).min(axis=0)
    np.minimum.at(costs, problem.stocked_as[problem.offers.item], ordered)
    for item in problem.materials_first:
        if problem.is_made[item]:
            good = 1 - problem["production_defect_rate"][:, item]
            costs[item] = min(costs[item], ratio(start_cost(problem, item, costs), good, np.inf).min())
        if costs[item] == np.inf:
            costs[item] = 0.0
    return costs


def start_cost(problem: Problem, item: int, item_costs: Array) -> Array:
    """By period: the cost of one start, with its materials at these costs."""
    cost = problem["production_cost"][:, item] * problem.discount[: len(problem.periods)]
    return cost + sum(item_costs[material] * usage for material, usage in problem.materials_of[item])


def closing_stock_rates(problem: Problem) -> tuple[Array, Array]:
    """By period and item: the least and the most that holding one unit of closing stock can cost."""
    rates, lag = problem.levels("holding_cost").rates, int(problem.settings.holding_on_opening)
    present = rates * problem.discount[: len(problem.periods), None, None]
    present = np.pad(present[lag:], ((0, lag), (0, 0), (0, 0)))
    return np.nanmin(present, axis=-1), np.nanmax(present, axis=-1)


def has_holding_breaks(problem: Problem) -> Array:
    """By item: whether one unit more in stock can change the rate for all of it."""
    return np.nanmax(problem.levels("holding_cost").breaks, axis=(0, 2)) > 0
