"""The last plan, made fit for new inputs as MRP treats firm orders: they stand, and what lacks is added."""

from dataclasses import replace
from math import ceil

import numpy as np

from lotwise.audit.flows import trace_deliveries, trace_flows
from lotwise.problem import Problem
from lotwise.problem.faults import Place
from lotwise.problem.levels import Array
from lotwise.problem.members import EVERY_MEMBER
from lotwise.problem.plan import Plan
from lotwise.problem.resolved import NO_ROW
from lotwise.problem.row import Row
from lotwise.search.first_plan import period_by_period
from lotwise.search.production_plan import starts
from lotwise.shortages.easing import with_arrays
from lotwise.stability.anchor import SAME_QUANTITY, Anchor
from lotwise.stability.candidates import Candidate


def locked(problem: Problem, quantities: Array) -> Problem:
    """The problem with these locks, by period and offer, in place of its own. A nan is no lock."""
    return _with_offer_values(problem, "fixed_order", quantities)


def standing_orders(problem: Problem, anchor: Anchor) -> Array:
    """By period and offer: the last plan's lines that can still be placed, and the planner's locks."""
    locks = problem.by_offer("fixed_order")
    orders = np.where(np.isnan(locks), anchor.orders, locks) * problem.can_order
    is_broken = Candidate.of(problem, orders, anchor.started).broken_lines
    return np.where(is_broken & np.isnan(locks), 0.0, orders)


def repaired(problem: Problem, anchor: Anchor, standing: Array) -> Candidate:
    """The standing orders, topped up just in time. It may still break a rule that spans items.

    An item that this leaves wrong, as with too much stock for its shelf, is bought afresh.
    """
    started = _topped_up_production(problem, anchor.started)
    first = Candidate.of(problem, _topped_up(problem, standing, started), started)
    if first.is_sound:
        return first
    is_wrong = first.broken_items.max(axis=0)[problem.stocked_as[problem.offers.item]]
    kept = np.where(is_wrong & np.isnan(problem.by_offer("fixed_order")), 0.0, standing)
    return Candidate.of(problem, _topped_up(problem, kept, started), started)


def spliced(plan: Candidate, locks: Array) -> Candidate:
    """The plan with these locks put in, and its other orders raised or cut to make up for them."""
    problem, started = locked(plan.problem, locks), plan.plan.started
    orders = _topped_up(problem, np.where(np.isnan(locks), plan.plan.orders, locks), started)
    more = (trace_deliveries(problem, orders).received - plan.audit.flows.received).cumsum(axis=0)
    spare = (plan.plan.closing - problem["safety_stock"]).clip(0)
    orders = _cut(problem, orders, np.minimum(more + spare, more[-1]))
    return Candidate.of(plan.problem, orders, started, plan.plan)


def _cut(problem: Problem, orders: Array, surplus: Array) -> Array:
    """The orders less a surplus, by period and item, that lasts to the end. The earliest are cut first."""
    orders, surplus = orders.copy(), surplus.copy()
    item_of, least = problem.stocked_as[problem.offers.item], problem.by_offer("min_order")
    may_cut = (orders > 0) & np.isnan(problem.by_offer("fixed_order")) & (surplus[-1] > 0)[item_of]
    for line in map(tuple, np.argwhere(may_cut).tolist()):
        later = surplus[problem.arrival[line] :, item_of[line[1]]]
        quantity, step = max(orders[line] - max(later.min(), 0.0), 0.0), problem.order_step[line]
        if quantity > SAME_QUANTITY:
            quantity = max(quantity, least[line])
        quantity = min(ceil(quantity / step - SAME_QUANTITY) * step if step else quantity, orders[line])
        later -= (orders[line] - quantity) * problem.shares.on_time[line]
        orders[line] = quantity
    return orders


def _topped_up_production(problem: Problem, firm: Array) -> Array:
    """By period and item: the firm starts, and those that the need beyond them calls for."""
    if not problem.is_made.any():
        return firm
    firm = np.minimum(firm, problem["production_capacity"])
    flows = trace_flows(problem, replace(Plan.empty(problem), started=firm))
    rest = with_arrays(
        problem,
        open_orders=problem["open_orders"] + flows.produced - flows.used,
        production_capacity=problem["production_capacity"] - firm,
        machine_capacity=(problem["machine_capacity"] - flows.machine_time).clip(0),
    )
    return firm + starts(rest)


def _topped_up(problem: Problem, firm: Array, started: Array) -> Array:
    """By period and offer: the firm orders, and those that the need beyond them calls for."""
    rest = with_arrays(problem, open_orders=trace_deliveries(problem, firm).received)
    if problem.has("fixed_order"):  # The locked quantities are among the firm orders already.
        rest = locked(rest, problem.by_offer("fixed_order") * 0)
    if problem.has("supplier_capacity"):
        rest = _with_offer_values(rest, "supplier_capacity", problem.by_offer("supplier_capacity") - firm)
    return firm + period_by_period(rest, replace(Plan.empty(problem), started=started))


def _with_offer_values(problem: Problem, name: str, values: Array) -> Problem:
    """The problem with this parameter given by period and offer. A nan is not given."""
    data, given = problem.data[name], ~np.isnan(values)
    distinct, row_at = np.unique(values[given], return_inverse=True)
    rows = [Row((EVERY_MEMBER,) * (len(data.axes) + 1), value, Place(name)) for value in distinct.tolist()]
    period, offer = np.nonzero(given)
    winner = np.full(data.values.shape, NO_ROW, np.int32)
    winner[period, problem.offers.supplier[offer], problem.offers.item[offer]] = row_at
    return problem.with_data({name: replace(data, rows=rows, winner=winner)})
