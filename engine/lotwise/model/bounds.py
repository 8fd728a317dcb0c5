"""Upper bounds on orders, production and stock, derived from the data.

A loose big-M gives false optima, so no bound is a constant. Each is either a real limit, or an amount
past which one unit fewer is as good: some best plan always stays within them.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.faults import Fault, InputError
from lotwise.levels import Array
from lotwise.problem import Problem


@dataclass(frozen=True)
class Bounds:
    order_limit: Array  # period, offer: what the supplier allows
    order_worth: Array  # period, offer: more pays only to reach a break or a minimum
    started: Array  # period, item
    need: Array  # period, item: all that can still be used or usefully held
    closing: Array  # period, item


def derive_bounds(problem: Problem) -> Bounds:
    limit = _order_limits(problem)
    lots = _lot_sizes(problem, limit)
    need, started = _needs(problem, np.zeros(len(problem.items)))
    worth = _order_worth(problem, need, limit, lots)
    if problem.recipe and not problem.settings.write_off:
        unavoidable = _with_shares(problem, lots) + worth * problem.shares.late
        need, started = _needs(problem, _to_use_up(problem, unavoidable))
        worth = _order_worth(problem, need, limit, lots)
    return Bounds(limit, worth, started, need, _most_stock(problem, need, np.maximum(worth, lots), started))


def _ratio(amount: Array, share: Array, otherwise: float = 0.0) -> Array:
    amount, share = np.broadcast_arrays(amount, share)
    return np.divide(amount, share, out=np.full(amount.shape, otherwise), where=share > 0)


def _from_here_on(operation: np.ufunc, by_period: Array) -> Array:
    return operation.accumulate(by_period[::-1], axis=0)[::-1]


def _per_item(problem: Problem, by_offer: Array) -> Array:
    """Sum the last axis, offers, by the item that stocks them."""
    summed = np.zeros((*by_offer.shape[:-1], len(problem.items)))
    np.add.at(summed.T, problem.stocked_as[problem.offers.item], by_offer.T)
    return summed


def _order_limits(problem: Problem) -> Array:
    supplier, item = problem.offers
    limit = np.minimum(problem.by_offer("supplier_capacity"), problem["supplier_total_capacity"][:, supplier])
    limit = np.fmin(limit, problem.by_offer("fixed_order"))
    if problem.settings.cap_orders_at_demand:
        limit = np.minimum(limit, problem.demand.sum(axis=2)[:, problem.stocked_as[item]])
    return np.where(problem.can_order, limit, 0.0)


def _pays_to_order(problem: Problem) -> Array:
    """Where credits for late or rejected units can outweigh the price."""
    shares = problem.shares
    credit = -shares.late * problem.by_offer("late_penalty") - shares.rejected * problem.by_offer(
        "defect_penalty"
    )
    supplier = problem.offers.supplier
    cheapest = np.nanmin(problem.prices.rates, axis=-1) * shares.shipped * problem.exchange[:, supplier]
    kept = 1 - problem["contract_discount"].max(axis=1).clip(0)[supplier]
    after_rebate = problem.discount[-1] / problem.discount[: len(problem.periods), None]
    if problem.has("rebate_rate"):
        after_rebate = after_rebate - _best_rebate(problem)
    # The price counts at its least: paid as late as can be, and with the best rebate.
    pays = (credit > 0) & (credit > cheapest * kept * after_rebate)
    return pays | _rebate_outweighs_price(problem)


def _best_rebate(problem: Problem) -> Array:
    """By period and offer, as a share of the price. It comes at the last period's exchange rate."""
    rebate = np.nanmax(problem.levels("rebate_rate").rates, axis=-1) * problem.exchange[-1] / problem.exchange
    return rebate[:, problem.offers.supplier]


def _rebate_outweighs_price(problem: Problem) -> Array:
    """A rebate paid in the last period can be worth more than a purchase deferred past it."""
    return _best_rebate(problem) * problem.discount[len(problem.periods) - 1] > problem.discount[-1]


def _lot_sizes(problem: Problem, limit: Array) -> Array:
    """The largest order that a break, minimum, lock, rebate or credit can call for, whatever the need."""
    supplier = problem.offers.supplier
    lots = np.maximum(np.nanmax(problem.prices.breaks, axis=-1), problem.by_offer("min_order"))
    lots = np.maximum(lots, problem["contract_minimum"].max(axis=1)[supplier])
    lots = np.maximum(np.maximum(lots, 1.0), _worth_for_its_own_sake(problem, limit))
    return np.minimum(lots + problem.order_step, limit)


def _worth_for_its_own_sake(problem: Problem, limit: Array) -> Array:
    """The quantity that a lock, a minimum value, a rebate break or a credit can make worth ordering."""
    supplier = problem.offers.supplier
    rates = np.where(problem.prices.rates > 0, problem.prices.rates, np.inf).min(axis=-1)
    kept = 1 - problem["contract_discount"]
    least_paid = rates * np.where(kept > 0, kept, 1.0).min(axis=1)[supplier]
    top_break = np.nanmax(problem.levels("rebate_rate").breaks, axis=-1)[supplier]
    worth = _ratio(_ratio(top_break, least_paid), problem.shares.shipped)
    worth = np.maximum(worth, _ratio(problem["min_order_value"][:, supplier], least_paid))
    worth = np.fmax(worth, problem.by_offer("fixed_order"))
    pays = _pays_to_order(problem)
    for period, offer in np.argwhere(pays & np.isinf(limit))[:1]:
        index = (period, supplier[offer], problem.offers.item[offer], 0)
        message = "Credits or rebates can outweigh this price, so ever larger orders would pay."
        remedy = "Check the negative penalties, or give the offer a supplier_capacity."
        raise InputError([Fault(message, remedy, problem.data["unit_price"].place(index))])
    return np.where(pays, limit, worth)


def _most_held(problem: Problem) -> Array:
    """The most stock that a safety stock, a target or a holding break can call for, from each period on."""
    targets = np.where(problem.tracking_weight > 0, problem["target_stock"], 0.0)
    breaks = np.nanmax(problem.levels("holding_cost").breaks, axis=-1)
    wanted = np.maximum(np.maximum(targets, breaks), problem["safety_stock"])
    return _from_here_on(np.maximum, np.ceil(np.minimum(wanted, _storage(problem).max(axis=0))))


def _storage(problem: Problem) -> Array:
    by_volume = _ratio(problem["warehouse_capacity"][:, None], problem["unit_volume"], np.inf)
    return np.minimum(problem["storage_capacity"], by_volume)


def production_limits(problem: Problem) -> Array:
    """By period and item: the most that can be started, with every machine to itself."""
    limit = np.where(problem.is_made, problem["production_capacity"], 0.0)
    for machine in range(len(problem.machines)):
        free = (problem["machine_capacity"][:, machine, None] - problem["setup_time"][machine]).clip(0)
        limit = np.minimum(limit, _ratio(free, problem["machine_time"][machine], np.inf))
    return limit


def _to_use_up(problem: Problem, unavoidable_orders: Array) -> Array:
    """Production that may serve only to use up materials, which cannot be dropped under `keep`."""
    extra = np.zeros(len(problem.items))
    unavoidable = problem["initial_stock"] + problem["open_orders"].sum(axis=0)
    unavoidable = unavoidable + _per_item(problem, unavoidable_orders).sum(axis=0)
    position = {item: n for n, item in enumerate(problem.materials_first)}
    held = _most_held(problem)[0]
    least = np.where(problem.usage > 0, problem.usage, np.inf).min(axis=0).tolist()
    lines = sorted(zip(problem.recipe, least, strict=True), key=lambda line: position[line[0][1]])
    for (material, item, _), quantity in lines:
        extra[item] = max(extra[item], (unavoidable[material] + held[material] + extra[material]) / quantity)
    return extra


def _needs(problem: Problem, extra: Array) -> tuple[Array, Array]:
    """Work down the bill of materials: what each item can need, and so the most to start."""
    demand = problem.demand.sum(axis=2)
    may_owe = problem.data["backorder_cost"].given.any(axis=0) | problem.settings.plans_anyway
    need = np.where(may_owe, demand.sum(axis=0), _from_here_on(np.add, demand)) + _most_held(problem)
    periods_left = np.arange(len(demand), 0, -1)
    need += problem["initial_backorders"] * (may_owe | (periods_left == len(demand))[:, None])
    need += problem.perishes * _most_held(problem) * periods_left[:, None]  # what is held must be renewed
    if problem.settings.whole_stock:
        need += periods_left[:, None]  # each period can drop a fraction of a unit
    limit, good = production_limits(problem), 1 - problem["production_defect_rate"]
    uses: dict[int, list[tuple[int, float]]] = {}
    for material, item, quantity in problem.recipe:
        uses.setdefault(item, []).append((material, quantity))

    started = np.zeros(demand.shape)
    for item in (item for item in reversed(problem.materials_first) if problem.is_made[item]):
        worth = np.ceil(_ratio(need[:, item], good[:, item]) + extra[item])
        started[:, item] = np.minimum(worth, limit[:, item])
        # All later periods together start no more than one need at the worst yield, each rounded up.
        worst_yield = _from_here_on(np.minimum, np.where(good[:, item] > 0, good[:, item], 1.0))
        together = need[:, item] / worst_yield + extra[item] + periods_left
        together = np.minimum(together, _from_here_on(np.add, started[:, item]))
        for material, quantity in uses.get(item, ()):
            need[:, material] += quantity * together
    return need, started


def _with_shares(problem: Problem, orders: Array) -> Array:
    """Under a share limit, one supplier's orders can call for larger ones from the others."""
    item, share = problem.offers.item, problem.share_limit
    if (share >= 1).all():
        return orders
    called_for = np.zeros(len(problem.items))
    np.maximum.at(called_for, item, np.where(share < 1, _ratio(orders.sum(axis=0), share), 0.0))
    return np.maximum(orders, called_for[item])


def _order_worth(problem: Problem, need: Array, limit: Array, lots: Array) -> Array:
    shares, last = problem.shares, len(problem.periods) - 1
    wanted = need[problem.arrival.clip(max=last), problem.stocked_as[problem.offers.item]]
    covering = _ratio(wanted, np.where(shares.on_time > 0, shares.on_time, shares.late))
    worth = np.maximum(np.maximum(covering, 1.0), _worth_for_its_own_sake(problem, limit))
    largest = np.minimum(np.maximum(worth, lots), limit)
    shared = _with_shares(problem, largest)
    in_shares = np.isin(problem.offers.item, problem.offers.item[problem.share_limit < 1])
    return np.minimum(np.where(in_shares, shared, worth), limit)


def _most_stock(problem: Problem, need: Array, orders: Array, started: Array) -> Array:
    if problem.settings.write_off:
        return np.minimum(_storage(problem), np.ceil(need))  # the rest can be dropped
    spot = np.where(problem.data["spot_price"].given, np.ceil(need), 0.0)
    inflow = (
        _per_item(problem, (orders + problem.order_step) * problem.can_order)
        + started
        + spot
        + problem["open_orders"]
    )
    return np.minimum(_storage(problem), problem["initial_stock"] + inflow.cumsum(axis=0))
