"""How much of each item can still be of use, and so the most that is worth starting.

The need in a period is all that can leave stock from then on, plus the most that is worth holding. If one
source alone brings more than that, every later closing stock is at or above all safety stocks, targets and
holding breaks, or the excess is dropped. Cutting the source back to the need then breaks no rule on stock,
and raises no cost of it. That bounds a spot purchase, a start and an order.
"""

import numpy as np

from lotwise.arithmetic.netting import gross_requirements
from lotwise.model.bounds.arrays import from_here_on, ratio
from lotwise.model.bounds.capacities import production_limits, storage_limits
from lotwise.problem import Problem
from lotwise.problem.levels import Array


def needs(problem: Problem, spare_starts: Array) -> tuple[Array, Array]:
    """The need and the most to start, by period and item, worked down the bill of materials.

    A start that is cut leaves its materials over. `spare_starts` allows for the items where that does harm.
    """
    need, renewals = _own_need(problem), _renewals(problem)
    limit, good = production_limits(problem), 1 - problem["production_defect_rate"]
    started = np.zeros(need.shape)
    for item in (item for item in reversed(problem.materials_first) if problem.is_made[item]):
        worth = np.ceil(ratio(need[:, item], good[:, item]) + spare_starts[item])
        started[:, item] = np.minimum(worth, limit[:, item])
        # All later periods together make the need and its renewals, at the worst yield, each rounded up.
        worst_yield = from_here_on(np.minimum, np.where(good[:, item] > 0, good[:, item], 1.0))
        together = (need[:, item] + renewals[:, item]) / worst_yield + spare_starts[item]
        together = np.minimum(together + _periods_left(problem), from_here_on(np.add, started[:, item]))
        for material, usage in problem.materials_of[item]:
            need[:, material] += usage.max() * together
    return need, started


def worth_holding(problem: Problem) -> Array:
    """By period and item: the most closing stock that a safety stock, target or holding break calls for."""
    targets = np.where(problem.tracking_weight > 0, problem["target_stock"], 0.0)
    breaks = np.nanmax(problem.levels("holding_cost").breaks, axis=-1)
    if problem.settings.holding_on_opening:  # The next period's break is the one that this stock meets.
        breaks = np.concatenate([breaks[1:], np.zeros_like(breaks[:1])])
    wanted = np.maximum(np.maximum(targets, breaks), problem["safety_stock"])
    return np.ceil(np.minimum(wanted, storage_limits(problem)))


def _own_need(problem: Problem) -> Array:
    """The need without what production uses. Demand that may be owed can be served in any later period."""
    demand = gross_requirements(problem)
    may_owe = problem.data["backorder_cost"].given.any(axis=0) | problem.settings.plans_anyway
    need = np.where(may_owe, demand.sum(axis=0), from_here_on(np.add, demand))
    need += from_here_on(np.maximum, worth_holding(problem))
    if problem.settings.whole_stock:  # Each period can drop a fraction of a unit.
        need += _periods_left(problem)[:, None]
    return need


def _renewals(problem: Problem) -> Array:
    """By period and item: stock that later periods may make again, after an earlier one has dropped it.

    Each period can renew what it is worth holding, less what the period before was bound to keep. Nothing is
    sure to be kept of an item that perishes.
    """
    kept = problem.firm_safety_stock * ~problem.perishes * (not problem.settings.plans_anyway)
    renewed = (worth_holding(problem)[1:] - kept[:-1]).clip(0) * problem.may_drop
    return from_here_on(np.add, np.concatenate([renewed, np.zeros_like(kept[:1])]))


def _periods_left(problem: Problem) -> Array:
    return np.arange(len(problem.periods), 0, -1)
