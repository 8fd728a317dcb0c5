"""Real limits. Each restates a rule of the model for one decision alone, so every plan keeps it."""

import numpy as np

from lotwise.arithmetic.netting import at_hand
from lotwise.model.bounds.arrays import per_item, ratio
from lotwise.problem import Problem
from lotwise.problem.levels import Array


def order_limits(problem: Problem) -> Array:
    """By period and offer: the most that capacities, a lock and the cap at demand allow."""
    supplier, item = problem.offers
    limit = np.minimum(problem.by_offer("supplier_capacity"), problem["supplier_total_capacity"][:, supplier])
    limit = np.fmin(limit, problem.by_offer("fixed_order"))
    if problem.settings.cap_orders_at_demand:
        demand = problem.demand.sum(axis=2)[: problem.listed, problem.stocked_as[item]]
        limit[: problem.listed] = np.minimum(limit[: problem.listed], demand)
    return np.where(problem.can_order, limit, 0.0)


def storage_limits(problem: Problem) -> Array:
    """By period and item: the most closing stock, with the warehouse to itself."""
    by_volume = ratio(problem["warehouse_capacity"][:, None], problem["unit_volume"], np.inf)
    return np.minimum(problem["storage_capacity"], by_volume)


def production_limits(problem: Problem) -> Array:
    """By period and item: the most that can be started, with every machine to itself."""
    limit = np.where(problem.is_made, problem["production_capacity"], 0.0)
    for machine in range(len(problem.machines)):
        free = (problem["machine_capacity"][:, machine, None] - problem["setup_time"][machine]).clip(0)
        limit = np.minimum(limit, ratio(free, problem["machine_time"][machine], np.inf))
    return limit


def most_started(problem: Problem) -> Array:
    """By item: the most starts over the horizon, with the machines and all materials to itself."""
    available = at_hand(problem)[-1] + per_item(problem, order_limits(problem)).sum(axis=0)
    available[problem.data["spot_price"].given.any(axis=0)] = np.inf
    most = production_limits(problem).sum(axis=0)
    for item in problem.materials_first:
        for material, usage in problem.materials_of[item]:
            if usage.min() > 0:
                most[item] = min(most[item], available[material] / usage.min())
        available[item] += most[item]
    return most
