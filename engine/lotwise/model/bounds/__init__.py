"""Upper bounds on orders, production and stock, derived from the data.

A loose big-M slows the search and blurs its proof, so no bound is a constant. Each rests on one of three
arguments, which stands beside its code:

- It is a real limit, which every plan keeps (`capacities`).
- A plan that passes it can be cut back to it at no cost, and still keeps every rule (`needs`, `orders`,
  `shares`). Production is cut first, from the products down, and then orders, spot purchases and stock.
  No cut undoes an earlier one, so some best plan keeps all these bounds at once.
- A plan that passes it costs more than a plan that is known (`ceiling`).

Cutting back can fail for production that uses up materials (`using_up`), and for a few kinds of order. Until
a plan is known, their bounds are estimates, and a search within them proves nothing. Nor are any bounds
proven for a problem with a term that `problem/declarations.py` does not declare for them.
"""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from lotwise.arithmetic.netting import at_hand
from lotwise.model.bounds.arrays import per_item
from lotwise.model.bounds.capacities import most_started, production_limits, storage_limits
from lotwise.model.bounds.ceiling import Ceiling
from lotwise.model.bounds.needs import needs
from lotwise.model.bounds.orders import Orders
from lotwise.model.bounds.using_up import likely_spare_starts, may_use_up, spare_starts_by_exchange
from lotwise.problem import Problem
from lotwise.problem.declarations import DERIVED_BOUNDS
from lotwise.problem.levels import Array

__all__ = ["Bounds", "bounds_below", "derive_bounds", "holds_a_best_plan", "production_limits", "wide_bounds"]

# Wide bounds are so many times the usual ones, and leave room for at least so many units.
WIDE_FACTOR, WIDE_UNITS = 20, 2e4
NEAR_FACTOR = 10  # A proven bound within so many times the estimate is better than a second search.


@dataclass(frozen=True)
class Bounds:
    order_limit: Array  # period, offer: what the supplier allows
    order_worth: Array  # period, offer: more pays only to reach a break or a minimum
    started: Array  # period, item
    need: Array  # period, item: all that can still be used or usefully held
    closing: Array  # period, item
    is_proven: bool = True  # whether some best plan is certain to keep them


def derive_bounds(problem: Problem) -> Bounds:
    """The tightest bounds that need no plan. Raises InputError where ever larger orders would pay."""
    orders = Orders(problem)
    spare = _spare_starts(problem, orders)
    return _bounds(problem, orders, spare.usual, 0.0, _is_enough(spare.usual, spare, orders))


def bounds_below(problem: Problem, net_cost: float) -> Bounds:
    """Bounds that a best plan keeps, given that some plan has this net cost.

    They are no tighter than the usual ones. Where a quantity has neither a cost nor a limit, its bound is
    merely wide, and the bounds are not proven.
    """
    orders, ceiling = Orders(problem), Ceiling(problem, net_cost)
    usual, safe = _spare_starts(problem, orders)
    safe = np.minimum(safe, ceiling.spare_starts())
    spare = np.where(np.isfinite(safe), np.maximum(safe, usual), _widened(usual))

    need, _ = needs(problem, spare)
    affordable = np.minimum(ceiling.largest_orders(need[0]), orders.limit)
    room = np.where(orders.cannot_be_cut, affordable, 0.0)
    is_proven = bool(np.isfinite(safe).all() and np.isfinite(room).all())
    room = np.where(np.isfinite(room), room, _widened(orders.worth(need)))
    return _bounds(problem, orders, spare, room, is_proven)


def wide_bounds(problem: Problem, units: float = WIDE_UNITS) -> Bounds:
    """Far more room for every order and start, whatever the arguments say. They confirm "no plan"."""
    orders = Orders(problem)
    spare = _spare_starts(problem, orders)
    starts = _widened(spare.usual, units) * problem.is_made
    room = _widened(orders.worth(needs(problem, spare.usual)[0]), units)
    return _bounds(problem, orders, starts, room, _is_enough(starts, spare, orders))


def holds_a_best_plan(problem: Problem, bounds: Bounds, net_cost: float) -> bool:
    """Whether these bounds are proven, now that some plan is known to have this net cost."""
    if bounds.is_proven:
        return True
    proven, names = bounds_below(problem, net_cost), ("order_worth", "started", "need", "closing")
    return proven.is_proven and all((getattr(proven, name) <= getattr(bounds, name)).all() for name in names)


def _widened(usual: Array, units: float = WIDE_UNITS) -> Array:
    return np.maximum(WIDE_FACTOR * usual, units)


class _SpareStarts(NamedTuple):
    """By item: the starts over the horizon that serve only to use up materials."""

    usual: Array  # the safe figure where that is near the estimate, and else the estimate
    safe: Array  # some best plan has no more; inf where only a plan's cost can tell


def _spare_starts(problem: Problem, orders: Orders) -> _SpareStarts:
    uses_up, none = may_use_up(problem), np.zeros(len(problem.items))
    if not uses_up.any():
        return _SpareStarts(none, none)
    real = np.minimum(Ceiling(problem, inf).spare_starts(), most_started(problem))
    safe = np.where(uses_up, np.minimum(real, spare_starts_by_exchange(problem, orders.lots)), 0.0)
    likely = likely_spare_starts(problem, orders.likely_surplus(needs(problem, none)[0]))
    return _SpareStarts(np.where(safe <= NEAR_FACTOR * likely, safe, likely), safe)


def _is_enough(starts: Array, spare: _SpareStarts, orders: Orders) -> bool:
    return bool((spare.safe <= starts).all() and not orders.cannot_be_cut.any())


def _bounds(
    problem: Problem, orders: Orders, spare_starts: Array, order_room: Array | float, is_proven: bool
) -> Bounds:
    need, started = needs(problem, spare_starts)
    worth = np.minimum(np.maximum(orders.worth(need), order_room), orders.limit)
    closing = _most_stock(problem, need, np.maximum(worth, orders.lots), started)
    return Bounds(orders.limit, worth, started, need, closing, is_proven and DERIVED_BOUNDS.covers(problem))


def _most_stock(problem: Problem, need: Array, orders: Array, started: Array) -> Array:
    """Under `write off`, stock above the need can be dropped. Under `keep`, it is at most all that came."""
    if problem.settings.write_off:
        return np.minimum(storage_limits(problem), np.ceil(need))
    spot = np.where(problem.data["spot_price"].given, np.ceil(need), 0.0)
    ordered = per_item(problem, (orders + problem.order_step) * problem.can_order)
    return np.minimum(storage_limits(problem), at_hand(problem) + (ordered + started + spot).cumsum(axis=0))
