"""Why an item is short in a period, in the planner's words."""

import numpy as np

from lotwise.audit import Audit
from lotwise.problem import Problem
from lotwise.problem.naming import listing, period_text
from lotwise.problem.plan import Plan
from lotwise.shortages.supply import Supply

_SHARED_LIMITS = {
    "budget": "the budget",
    "purchase_budget": "the purchase budget",
    "supplier_total_capacity": "the suppliers' total capacity",
    "machine_capacity": "machine time",
    "warehouse_capacity": "warehouse space",
    "storage_capacity": "its storage space",
    "shelf_life": "its shelf life",
    "max_share": "the suppliers' shares",
    "max_suppliers": "the most suppliers",
    "max_sources": "the most sources",
    "min_order_value": "minimum order values",
}


def scarce_materials(supply: Supply, item: int, period: int) -> list[int]:
    """The item's materials that are not enough, each on its own, for what it needs by the period."""
    problem = supply.problem
    made = supply.most[period, item] - supply.outside[period, item]
    needed = made + supply.shortfall.late[period, item] + supply.shortfall.below[period, item]
    materials = problem.materials_of[item] if problem.is_made[item] else []
    return [m for m, usage in materials if supply.starts_that_fit(m, usage)[period] < needed - 1e-6]


def on_its_own(supply: Supply, item: int, period: int) -> str:
    """Why no more of the item can be had by then, even with every shared limit to itself."""
    problem = supply.problem
    if supply.has_no_source[item]:
        is_blocked = problem.stated["unit_price"].given[:, :, item].any()
        return "All who sell it are blocked." if is_blocked else "Nobody sells it, and it is not made."
    if materials := scarce_materials(supply, item, period):
        return f"It waits for {names(problem, materials)}."
    if problem.is_made[item]:
        return "No more can be made by then."
    if supply.buyable[period, item] > 0:
        return "Its suppliers can deliver no more by then."
    if (arrivals := np.flatnonzero(supply.buyable[:, item])).size:
        return f"No new order can arrive before {period_text(problem, int(arrivals[0]))}."
    return "No new order can arrive within the plan."


def in_a_plan(supply: Supply, plan: Plan, checked: Audit, item: int, period: int) -> str:
    problem = supply.problem
    if problem.is_made[item]:
        # What is missing holds nothing up. A material that is down to its safety stock may.
        spare = plan.closing[period] - problem.firm_safety_stock[period] * (plan.owed[period, item] == 0)
        materials = [m for m, usage in problem.materials_of[item] if spare[m] < usage[period] > 0]
        if materials := [material for material in materials if not plan.missing[period:, material].any()]:
            return f"It waits for {names(problem, materials)}."
    taken = (checked.flows.used + checked.flows.sold)[: period + 1, item].sum()
    if supply.most[period, item] - taken - plan.closing[period, item] < max(
        problem.order_step.max(initial=0), 1
    ):
        is_drawn_on = checked.flows.used[: period + 1, item].any() and not plan.missing[period, item]
        reason = on_its_own(supply, item, period)
        return f"Production draws on it. {reason}" if is_drawn_on else reason
    limits = [words for name, words in _SHARED_LIMITS.items() if problem.has(name)]
    if np.isfinite(problem.settings.emission_cap):
        limits.append("the emission cap")
    return f"More could be had, but not within {listing(limits, 4) or 'the other rules'}."


def names(problem: Problem, items: list[int]) -> str:
    """A code such as 484 tells a reader little, so each item comes with its description."""
    labels, words = problem.items.labels, problem.captions.descriptions
    return listing([f"{labels[n]} ({words[n]})" if n in words else labels[n] for n in items], most=3)
