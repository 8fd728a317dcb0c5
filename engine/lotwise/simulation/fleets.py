"""Trucks for a given load, without the model. Loads are by period and supplier, and fleets by type too."""

from itertools import product

import numpy as np

from lotwise.audit.pricing import freight_of
from lotwise.problem import Problem
from lotwise.problem.levels import Array


def trucks_for(problem: Problem, load: Array) -> Array:
    """By period, supplier and type: how many trucks of that type would carry the load, a volume, alone."""
    capacity = np.where(problem["truck_capacity"] > 0, problem["truck_capacity"], np.inf)
    load = load[..., None].clip(0)
    return np.maximum(np.ceil(load / capacity - 1e-9), load > 1e-7)


def cheapest_fleet(problem: Problem, load: Array) -> Array:
    """Trucks by period, supplier and type that carry the load cheaply. It is the cheapest for one type.

    With more types it is the best of: full trucks of one type, and the rest on another.
    """
    capacity, count = problem["truck_capacity"], problem.can_hire.shape[-1]
    usable, alone = problem.can_hire & (capacity > 0), trucks_for(problem, load)
    best, least = np.zeros(alone.shape), np.full(load.shape, np.inf)
    for main, other, left_off in product(range(count), range(count), (1, 2)):
        if main == other and left_off > 1:
            continue
        fleet = np.zeros(alone.shape)
        fleet[..., main] = (alone[..., main] - left_off).clip(0)
        rest = load - fleet[..., main] * np.where(fleet[..., main] > 0, capacity[..., main], 0.0)
        fleet[..., other] += trucks_for(problem, rest)[..., other]
        fleet = _reach_levels(problem, fleet) * usable
        cost = np.where(
            usable[..., main] & usable[..., other], freight_of(problem, fleet).sum(axis=-1), np.inf
        )
        best, least = np.where((cost < least)[..., None], fleet, best), np.minimum(cost, least)
    return best


def _reach_levels(problem: Problem, needed: Array) -> Array:
    """The needed trucks, or more of a type where that reaches a level that costs less in all."""
    best = needed
    for start in np.moveaxis(problem.levels("truck_cost").breaks, -1, 0)[1:]:
        more = np.fmax(needed, np.ceil(start))
        best = np.where(freight_of(problem, more) < freight_of(problem, best), more, best)
    return best
