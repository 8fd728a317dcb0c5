"""Makes a whole plan from orders alone: contracts, trucks, and what follows at expected values."""

from dataclasses import replace

import numpy as np

from lotwise.audit.flows import a_period_later, truck_load
from lotwise.audit.pricing import freight_of
from lotwise.levels import TOLERANCE, Array
from lotwise.plan import Plan
from lotwise.playing.outcomes import expected
from lotwise.playing.play import play
from lotwise.problem import Problem


def plan_from_orders(problem: Problem, orders: Array, started: Array, like: Plan | None = None) -> Plan:
    """`started` is raised where stock would run out. An order that `like` has too keeps its contract."""
    bare = replace(
        Plan.empty(problem),
        orders=orders,
        contract=_contracts(problem, orders, like),
        trucks=cheapest_trucks(problem, truck_load(problem, orders)),
        started=started,
    )
    played = play(expected(problem), bare, follows_plan=False).plan
    reactions = (
        "spot",
        "lost",
        "owed",
        "dropped",
        "closing",
        *(["started"] if problem.is_made.any() else []),
    )
    return replace(bare, **{name: getattr(played, name)[0].round(9) for name in reactions})


def cheapest_trucks(problem: Problem, load: Array) -> Array:
    """Enough for the load, or more where that reaches a level that costs less in all."""
    capacity = np.where(problem["truck_capacity"] > 0, problem["truck_capacity"], np.inf)
    needed = np.maximum(np.ceil(load / capacity - 1e-9), load > 0) * problem.uses_trucks
    best = needed
    for start in np.moveaxis(problem.levels("truck_cost").breaks, -1, 0)[1:]:
        more = np.fmax(needed, np.ceil(start))
        best = np.where(freight_of(problem, more) < freight_of(problem, best), more, best)
    return best


def _contracts(problem: Problem, orders: Array, like: Plan | None) -> Array:
    if not problem.contracts:
        return np.zeros(orders.shape, int)
    supplier = problem.offers.supplier
    due = np.arange(len(orders))[:, None, None] + problem["payment_delay"][supplier].astype(int)
    cost = (1 - problem["contract_discount"][supplier]) * problem.discount[due]
    if like is not None:
        kept = (like.orders == orders)[..., None] & (like.contract[..., None] == np.arange(cost.shape[-1]))
        cost = np.where(kept, -1.0, cost)
    too_small = orders[..., None] < problem["contract_minimum"][supplier] - TOLERANCE
    disloyal = (a_period_later(orders) < 1)[..., None] & (problem["needs_previous_order"][supplier] == 1)
    return np.where(too_small | disloyal, np.inf, cost).argmin(axis=-1) * (orders > 0)
