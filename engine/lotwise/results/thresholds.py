"""Which orders stop right at a threshold: a price break, a minimum or a full truck."""

import numpy as np

from lotwise.audit import Audit
from lotwise.audit.flows import by_supplier, truck_room
from lotwise.problem import Problem
from lotwise.problem.levels import TOLERANCE, Array
from lotwise.problem.plan import Plan


def level_start(problem: Problem, audit: Audit) -> Array:
    """By period and offer: the break from which the order's price level applies."""
    return np.take_along_axis(problem.prices.breaks, audit.pricing.level[..., None], axis=-1)[..., 0]


def at_thresholds(problem: Problem, plan: Plan, audit: Audit) -> dict[str, Array]:
    """For each kind of threshold, by period and offer: whether the order stops right at it.

    An order does so if one pack or unit less would miss a lower price or a minimum, or if one more would
    not fit on its trucks. The answer means nothing where there is no order.
    """
    (supplier, item), orders, prices = problem.offers, plan.orders, problem.prices
    step = np.maximum(problem.order_step, 2 * TOLERANCE) - TOLERANCE
    start = level_start(problem, audit)
    price_falls = prices.rate(audit.pricing.level) < prices.rate(prices.reached(start, margin=-TOLERANCE))
    value = audit.pricing.value
    smaller_value = by_supplier(problem, value)[:, supplier] - value * step / np.maximum(orders, step)
    free_space = (truck_room(problem, plan.trucks) - audit.flows.load)[:, supplier]
    return {
        "level": price_falls & ~problem.incremental & (orders - step < start),
        "min_order": orders - step < problem.by_offer("min_order"),
        "contract_minimum": orders - step < problem["contract_minimum"][supplier, plan.contract],
        "min_order_value": smaller_value < problem["min_order_value"][:, supplier] - TOLERANCE,
        "truck": problem.uses_trucks[:, supplier] & (free_space < step * problem["unit_volume"][item]),
    }
