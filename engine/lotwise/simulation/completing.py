"""Makes a whole plan from orders alone: contracts, trucks, and what follows at expected values."""

from dataclasses import replace

import numpy as np

from lotwise.arithmetic.pricing import contract_factors
from lotwise.audit.flows import a_period_later, truck_load
from lotwise.problem import Problem
from lotwise.problem.levels import TOLERANCE, Array
from lotwise.problem.plan import Plan
from lotwise.simulation.fleets import cheapest_fleet
from lotwise.simulation.outcomes import expected
from lotwise.simulation.simulate import Simulated, simulate


def plan_from_orders(problem: Problem, orders: Array, started: Array, like: Plan | None = None) -> Plan:
    """The whole plan for these orders and starts, in units by period and offer or item. It may break rules.

    `started` is raised where stock would run out. `like` lends contracts, trucks and missing material.
    """
    simulated = simulate_orders(problem, orders, started, like).plan
    reactions = ["spot", "lost", "owed", "dropped", "closing"]
    if problem.is_made.any():
        reactions.append("started")
    return replace(simulated, **{name: getattr(simulated, name)[0].round(9) for name in reactions})


def simulate_orders(problem: Problem, orders: Array, started: Array, like: Plan | None = None) -> Simulated:
    """The simulation of these orders and starts at expected values, with an axis of one outcome."""
    bare = replace(
        Plan.empty(problem),
        orders=orders,
        contract=_contracts(problem, orders, like),
        trucks=_trucks(problem, orders, like),
        started=started,
        missing=np.zeros(started.shape) if like is None else like.missing,
    )
    return simulate(expected(problem), bare, follows_plan=False)


def _trucks(problem: Problem, orders: Array, like: Plan | None) -> Array:
    """Trucks by period, supplier and type: those of `like` for the same load, and else a cheap fleet."""
    load = truck_load(problem, orders)
    fleet = cheapest_fleet(problem, load)
    if like is None:
        return fleet
    return np.where((load == truck_load(problem, like.orders))[..., None], like.trucks, fleet)


def _contracts(problem: Problem, orders: Array, like: Plan | None) -> Array:
    """The position of the cheapest open contract, by period and offer.

    An order as in `like` keeps its own.
    """
    if not problem.contracts:
        return np.zeros(orders.shape, int)
    supplier, cost = problem.offers.supplier, contract_factors(problem)
    if like is not None:
        kept = (like.orders == orders)[..., None] & (like.contract[..., None] == np.arange(cost.shape[-1]))
        cost = np.where(kept, -1.0, cost)
    too_small = orders[..., None] < problem["contract_minimum"][supplier] - TOLERANCE
    before = a_period_later(orders, problem["previous_order"][problem.offers])
    disloyal = (before < 1)[..., None] & (problem["needs_previous_order"][supplier] == 1)
    return np.where(too_small | disloyal, np.inf, cost).argmin(axis=-1) * (orders > 0)
