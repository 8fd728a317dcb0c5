"""Netting, as in MRP: gross requirements, less stock and scheduled receipts, down the bill of materials.

Arrays are in units, by period and item. Those that come from the problem alone have a leading axis of
outcomes where the problem does. The materials of a family have no stock or demand, and get 0.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lotwise.arithmetic.ageing import Ageing
from lotwise.problem import Problem
from lotwise.problem.levels import Array


class Projection(NamedTuple):
    """By period and item. `closing` is negative in a shortage. What is `dropped` expires or has no room."""

    closing: Array
    dropped: Array


def gross_requirements(problem: Problem) -> Array:
    """The demand of all buyers in each period. What is owed at the start counts in the first."""
    return problem.demand.sum(axis=-1) + _in_first_period(problem, problem.of_stocked("initial_backorders"))


def firm_demand(problem: Problem) -> Array:
    """The gross requirements without the demand that may be lost."""
    demand = (problem.demand * ~problem.data["lost_sale_penalty"].given).sum(axis=-1)
    return demand + _in_first_period(problem, problem.of_stocked("initial_backorders"))


def at_hand(problem: Problem) -> Array:
    """All that has come by each period with no new order: the initial stock and the open orders so far."""
    initial = problem.of_stocked("initial_stock")[..., None, :]
    return initial + problem.of_stocked("open_orders").cumsum(axis=-2)


def net_requirements(problem: Problem) -> Array:
    """What each period takes beyond what it gets with no new order. It is negative where more comes.

    Summed up to a period, it is what must be bought or made by then, with no safety stock and no expiry.
    """
    opening = problem.of_stocked("initial_stock") - problem.of_stocked("initial_backorders")
    taken = problem.demand.sum(axis=-1) - problem.of_stocked("open_orders")
    return taken - _in_first_period(problem, opening)


def projected_stock(
    problem: Problem, receipts: Array, need: Array, items: Array | slice, room: Array | float
) -> Projection:
    """What becomes of these items' initial stock, where a period keeps what is fresh, and at most `room`.

    closing(t) = min(closing(t - 1) + receipts(t) - need(t), fresh(t), room(t))
    """
    stock = problem.of_stocked("initial_stock")[items] + (receipts - need).cumsum(axis=0)
    if (ageing := Ageing(problem, items)).applies:
        by_period = list(receipts)
        fresh = np.array([ageing.most_kept(period, by_period) for period in range(len(by_period))])
        room = np.minimum(fresh, room)
    gone = np.maximum.accumulate((stock - room).clip(0), axis=0)
    return Projection(stock - gone, np.diff(gone, axis=0, prepend=0.0))


def explode(problem: Problem, requirements: Array, size_lots: Callable[[int, Array], Array]) -> Array:
    """The requirements with what production uses added, from the products down to their materials.

    `size_lots` gets each made item with its requirements by period, which are complete by then. It returns
    the item's starts by period.
    """
    exploded = requirements.copy()
    for item in reversed(problem.materials_first):
        if problem.is_made[item]:
            started = size_lots(item, exploded[:, item])
            for material, usage in problem.materials_of[item]:
                exploded[:, material] += usage * started
    return exploded


def smallest_order(problem: Problem) -> Array:
    """By period and offer: the fewest units that any contract accepts, before rounding to packs."""
    least_by_contract = problem["contract_minimum"].min(axis=1)[problem.offers.supplier]
    return np.maximum(problem.by_offer("min_order"), least_by_contract)


def _in_first_period(problem: Problem, by_item: Array) -> Array:
    is_first = np.arange(len(problem.periods))[:, None] == 0
    return np.where(is_first, by_item[..., None, :], 0.0)
