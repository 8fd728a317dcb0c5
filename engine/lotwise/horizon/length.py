"""How far to look ahead: until an order of the last listed period has arrived, and has been used up.

An item's reach is its longest lead time, plus one and a half order cycles, plus its safety cover. A product
reaches at least as far as its materials. The cycle is that of the economic order quantity, sqrt(2 x fixed
cost x need / holding cost), or of a larger minimum, pack or price break.
"""

from typing import NamedTuple

import numpy as np

from lotwise.arithmetic.ageing import Ageing
from lotwise.arithmetic.cover import through_the_bill
from lotwise.arithmetic.netting import smallest_order
from lotwise.horizon.extrapolation import Extrapolation, dated_lines
from lotwise.inputs.sizes import MOST_ORDER_OPTIONS, MOST_PERIODS, MOST_PRODUCTS
from lotwise.problem import Problem
from lotwise.problem.catalogue import ITEM, SUPPLIER
from lotwise.problem.levels import Array

# With a whole number of cycles, a lot would tend to run out just as the listed periods end.
CYCLES = 1.5
SHORTEST_CYCLE = 2
FURTHEST = 12  # periods, or as many as are listed if that is more
SMALL = 5_000  # periods x (offers + items), up to which the look-ahead costs next to no time
USUAL_LEAD_TIMES = 0.95  # the share of the offers whose lead time even a large problem looks past


class Length(NamedTuple):
    periods: int
    reach: Array  # item: for how many of these periods its demand is continued


def look_ahead_length(problem: Problem, extrapolation: Extrapolation) -> Length:
    furthest = max(len(problem.periods), FURTHEST)
    dated = dated_lines(problem, "demand", furthest).sum(axis=2).mean(axis=0)
    own = np.maximum(extrapolation.rate.sum(axis=1), dated)
    need = through_the_bill(problem, np.tile(own, (len(problem.periods), 1)))[-1]
    stocked = problem.stocked_as[problem.offers.item]
    is_live = ~np.isnan(problem.by_offer("unit_price")[-1, :, 0]) & (need[stocked] > 0)
    lead_times = problem.by_offer("lead_time")[-1] + (problem.shares.late[-1] > 0)

    reach = np.zeros(len(problem.items))
    np.maximum.at(reach, stocked[is_live], lead_times[is_live])
    reach = (reach + _cycles(problem, need, is_live)) * (need > 0)
    for item in problem.materials_first:
        materials = (reach[material] for material, _ in problem.materials_of[item])
        reach[item] = max([reach[item], *materials]) + np.ceil(problem["safety_cover"][-1, item])

    periods = min(int(reach.max()), furthest, _affordable(problem, lead_times[is_live]))
    return Length(max(periods, _for_locked_orders(problem), 1), reach)


def smallest_lots(problem: Problem) -> Array:
    """By offer: the fewest units that can be ordered in the last period."""
    return np.maximum(smallest_order(problem)[-1], problem.order_step[-1])


def fixed_costs(problem: Problem) -> Array:
    """By offer: what any order costs in the last period, with one truck, if nothing else shares in that."""
    truck = np.nanmax(problem.levels("truck_cost").rates[-1], axis=(1, 2))
    return (problem["order_cost"][-1] + truck)[problem.offers.supplier]


def _cycles(problem: Problem, need: Array, is_live: Array) -> Array:
    """By item: the whole periods that so many CYCLES of orders or production runs last."""
    stocked = problem.stocked_as[problem.offers.item][is_live]
    lot, fixed = np.zeros(len(need)), problem["setup_cost"][-1] * problem.is_made
    largest = np.maximum(smallest_lots(problem), np.nanmax(problem.prices.breaks[-1], axis=-1))
    np.maximum.at(lot, stocked, largest[is_live])
    np.maximum.at(fixed, stocked, fixed_costs(problem)[is_live])
    holding = problem.levels("holding_cost").rates[-1, :, 0]
    with np.errstate(divide="ignore", invalid="ignore"):
        cycles = np.fmax(lot / need, np.sqrt(2 * fixed / (holding * need)))
    cycles = np.minimum(np.nan_to_num(cycles), np.minimum(Ageing(problem).life, len(problem.periods) // 2))
    return np.maximum(np.ceil(CYCLES * cycles), SHORTEST_CYCLE)


def _affordable(problem: Problem, lead_times: Array) -> int:
    """A large problem grows by a quarter, or by its usual lead times, within the limits on its size."""
    listed, offers = len(problem.periods), len(problem.offers.item)
    usual = int(np.quantile(lead_times, USUAL_LEAD_TIMES, method="higher")) if len(lead_times) else 0
    in_time = max(SMALL // (offers + len(problem.items)) - listed, listed // 4, usual + SHORTEST_CYCLE)
    options = offers * problem.prices.rates.shape[-1] * max(len(problem.contracts), 1)
    limits = [MOST_PERIODS, MOST_ORDER_OPTIONS // max(options, 1)]
    for (_, *keys), most in MOST_PRODUCTS.items():
        limits.append(most // int(np.prod([max(len(problem.members[key]), 1) for key in keys])))
    return min(in_time, min(limits) - listed)


def _for_locked_orders(problem: Problem) -> int:
    """The look-ahead periods that it takes for every order that is locked by name to arrive."""
    locks = problem.data["fixed_order"]
    if not locks.rows:
        return 0
    is_locked = ((locks.values > 0) & locks.names(SUPPLIER) & locks.names(ITEM))[:, *problem.offers]
    return int(problem.arrival[is_locked].max(initial=0)) + 1 - len(problem.periods)
