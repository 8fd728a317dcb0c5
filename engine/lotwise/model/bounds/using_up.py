"""Production that serves only to get rid of materials which cannot be dropped."""

import numpy as np

from lotwise.arithmetic.netting import at_hand
from lotwise.model.bounds.arrays import least_positive, per_item, ratio
from lotwise.model.bounds.capacities import storage_limits
from lotwise.model.bounds.needs import worth_holding
from lotwise.model.bounds.unit_costs import (
    closing_stock_rates,
    has_holding_breaks,
    least_item_costs,
    start_cost,
)
from lotwise.problem import Problem
from lotwise.problem.levels import Array

NOISE = 1e-9  # A product that is valued at its materials costs the same to hold, but for rounding.


def may_use_up(problem: Problem) -> Array:
    """By item: whether a best plan may start more of it than is needed.

    A start that is cut leaves its materials in stock to the end, in place of its output. That does no harm
    if they can be dropped. Nor does it if no rule limits their stock, and they cost no more to hold than the
    start and the holding of its output did.
    """
    uses_up = np.zeros(len(problem.items), bool)
    if problem.settings.write_off or not problem.recipe:
        return uses_up
    is_awkward, (least_rate, most_rate) = _is_awkward_to_keep(problem), closing_stock_rates(problem)
    for item in np.flatnonzero(problem.is_made).tolist():
        kept = [
            (material, usage)
            for material, usage in problem.materials_of[item]
            if not problem.may_drop[material]
        ]
        if any(is_awkward[material] for material, _ in kept):
            uses_up[item] = True
        elif kept:
            # By the period of the start, and the period in which the stock is held.
            materials = sum(np.outer(usage, most_rate[:, material]) for material, usage in kept)
            good = (1 - problem["production_defect_rate"][:, item]) * ~problem.may_drop[item]
            extra = np.triu(materials - np.outer(good, least_rate[:, item]) * (1 + NOISE))
            uses_up[item] = _costs_more(problem, item, extra)
    return uses_up


def _is_awkward_to_keep(problem: Problem) -> Array:
    """By item: whether more stock can break a rule, or cost more than its holding rate."""
    is_limited = np.isfinite(storage_limits(problem)).any(axis=0) | problem.settings.cap_orders_at_demand
    return is_limited | (problem.tracking_weight > 0).any(axis=0) | has_holding_breaks(problem)


def _costs_more(problem: Problem, item: int, extra_holding: Array) -> bool:
    """Whether cutting some start raises the net cost, or a payment that a budget limits."""
    if problem.has("budget") and (extra_holding > 0).any():
        return True
    saved = problem["production_cost"][:, item] * problem.discount[: len(problem.periods)]
    return bool((extra_holding.sum(axis=1) > saved).any())


def spare_starts_by_exchange(problem: Problem, lots: Array) -> Array:
    """By item: so many starts beyond the need cost more than using up materials can save. Else it is inf.

    Cut that many, and cancel the supply of the materials that are freed, at every level of the bill. Orders
    can be cut back to their `lots`, and starts and spot purchases to nothing. So of each material, no more is
    ever left over than its lots, its stock at hand, what is worth holding, and a step for rounding. Each
    unit left over forgoes its cost, and is held to the end. Every other freed unit saves its cost.
    """
    costs, held = least_item_costs(problem), closing_stock_rates(problem)[1].sum(axis=0)
    left_over = _unavoidable(problem, (lots + problem.order_step) * problem.can_order) + 1
    loss = np.where(_can_be_cancelled(problem), left_over * (costs + held), np.inf)
    spare = np.zeros(len(problem.items))
    below: dict[int, set[int]] = {}  # each item's materials, at every level
    for item in problem.materials_first:
        direct = [material for material, _ in problem.materials_of[item]]
        below[item] = set(direct).union(*(below[material] for material in direct))
        if direct:
            spare[item] = (
                ratio(loss[list(below[item])].sum(), start_cost(problem, item, costs).min(), np.inf) + 1
            )
    return spare


def _can_be_cancelled(problem: Problem) -> Array:
    """By item: whether each order can be cut on its own, with no harm from what is left but its holding.

    A late share stays behind when the on-time share is needed, and holding counts against a budget.
    """
    is_tied = (problem.shares.late > 0).any(axis=0) | (problem.share_limit < 1)
    is_free = (per_item(problem, is_tied * 1.0) == 0) & (not problem.has("budget"))
    return is_free & ~_is_awkward_to_keep(problem) & ~problem.may_drop


def _unavoidable(problem: Problem, orders: Array) -> Array:
    """By item: these orders, with the stock at hand and the most that is worth holding."""
    return at_hand(problem)[-1] + per_item(problem, orders).sum(axis=0) + worth_holding(problem).max(axis=0)


def likely_spare_starts(problem: Problem, surplus_orders: Array) -> Array:
    """By item: the starts that would use up the surplus of any one material. It is only an estimate.

    It leaves out that using up one material takes more of the others, which have lot sizes of their own.
    """
    surplus = _unavoidable(problem, surplus_orders)
    spare = np.zeros(len(problem.items))
    for item in problem.materials_first:
        for material, usage in problem.materials_of[item]:
            spare[item] = max(spare[item], (surplus[material] + spare[material]) / least_positive(usage))
    return spare
