"""Stock in play: a shortfall is bought spot, owed or lost, and an excess is stocked or dropped."""

from typing import NamedTuple

import numpy as np

from lotwise.problem.levels import Array
from lotwise.simulation.period import NOISE, Period, beyond_noise

SPOT, OWED, LOST = 0, 1, slice(2, None)  # positions among the ways round a shortage


class Settled(NamedTuple):
    spot: Array
    lost: Array  # by buyer too, and with the unpriced units
    owed: Array
    dropped: Array
    closing: Array
    short: Array  # demand and use that the plan's own supply did not cover in time
    unpriced: Array  # demand that went unmet with no spot price, backorder cost or penalty


def settle(period: Period, produced: Array, used: Array) -> Settled:
    plan, now, whole = period.plan, period.number, period.outcomes.settings.whole_units
    demand, at_hand = period.demand, period.supply + produced - used
    due = demand.sum(axis=-1) + period.owed_before
    scale = period.supply + produced + due
    lost, owed = period.planned_unmet()
    ways = np.empty((*at_hand.shape, 2 + demand.shape[-1]), order="F")
    ways[..., SPOT], ways[..., OWED], ways[..., LOST] = plan.spot[now], owed, lost
    costs, own = period.shortage_costs(), at_hand - due

    if ways.any():
        kept = plan.closing[now] + plan.dropped[now]
        cancelled = _share_out(beyond_noise(own + ways.sum(axis=-1) - kept, scale), -costs, ways)
        if whole:  # the plan's own odd fraction of a unit may complete one more
            spot = cancelled[..., SPOT]
            cancelled[..., SPOT] = np.minimum(
                np.floor(spot + (spot > 0) * (kept % 1) + NOISE), plan.spot[now]
            )
        ways -= cancelled

    # Materials that were used can only be bought: they cannot be owed or lost.
    if period.outcomes.recipe:
        lacking = beyond_noise(-at_hand - ways[..., SPOT], scale) * np.isfinite(costs[..., SPOT])
        ways[..., SPOT] += _spot_units(lacking, whole)
    missing = beyond_noise(period.least_stock - own - ways.sum(axis=-1), scale)
    if missing.any():
        room = np.empty_like(ways)
        room[..., SPOT], room[..., LOST] = missing, demand - ways[..., LOST]
        room[..., OWED] = due - ways[..., OWED:].sum(axis=-1)
        room *= np.isfinite(costs)
        taken = _share_out(missing, costs, room)
        taken[..., SPOT] = _spot_units(taken[..., SPOT], whole)
        ways += taken
    unpriced = _leave_unmet(period, ways, beyond_noise(-own - ways.sum(axis=-1), scale))

    left = (own + ways.sum(axis=-1)).clip(0)
    closing = _stock(period, left, produced + ways[..., SPOT])
    short = np.maximum(-own, ways[..., OWED:].sum(axis=-1))
    short = beyond_noise(np.minimum(short, demand.sum(axis=-1) + used), scale)
    dropped = beyond_noise(left - closing, scale)
    return Settled(ways[..., SPOT], ways[..., LOST], ways[..., OWED], dropped, closing, short, unpriced)


def _spot_units(units: Array, whole: bool) -> Array:
    return np.ceil(units - NOISE) + 0.0 if whole else units


def _share_out(amount: Array, costs: Array, room: Array) -> Array:
    """Fill the rooms of the last axis with the amount, the cheapest first."""
    taken = np.zeros_like(room)
    in_use = [way for way in range(room.shape[-1]) if room[..., way].any()]
    for way in in_use:
        rest = amount
        for rival in (rival for rival in in_use if rival != way):
            goes_first = np.less_equal if rival < way else np.less
            rest = rest - room[..., rival] * goes_first(costs[..., rival], costs[..., way])
        taken[..., way] = np.minimum(np.maximum(rest, 0.0), room[..., way])
    return taken


def _leave_unmet(period: Period, ways: Array, missing: Array) -> Array:
    """Book what no allowed way covers, and return its unpriced part. Old debts stay owed."""
    if not missing.any():
        return missing
    still_served = period.demand - ways[..., LOST]
    total = still_served.sum(axis=-1)
    unpriced = np.minimum(missing, total) * np.isnan(period["backorder_cost"])
    ways[..., LOST] += still_served * (unpriced / np.where(total > 0, total, 1.0))[..., None]
    ways[..., OWED] += missing - unpriced
    return unpriced


def _stock(period: Period, left: Array, added: Array) -> Array:
    """How much of what is left stays in stock."""
    settings, now = period.outcomes.settings, period.number
    planned, dropped = period.plan.closing[now], period.plan.dropped[now]

    def rounded(stock: Array) -> Array:
        return np.floor(stock + NOISE) if settings.whole_stock else stock

    stock = np.maximum(left - rounded(dropped), np.minimum(left, planned))
    if settings.write_off and period.is_last:
        tracked = period.now(period.outcomes.tracking_weight, 2) > 0
        target = np.where(tracked, period["target_stock"], 0.0)
        target = np.maximum(target, -rounded(-period["safety_stock"]))
        stock = np.minimum(stock, np.maximum(planned, target))
    stock = np.minimum(stock, period["storage_capacity"])
    if period.ageing.applies:
        stock = np.minimum(stock, period.most_fresh(added))

    volume, capacity = period.outcomes["unit_volume"], period["warehouse_capacity"]
    if np.isfinite(capacity).any():
        for floor in (np.maximum(planned, period.least_stock), 0.0):  # first from what is above the plan
            above = (stock - floor).clip(0) * (volume > 0)
            over = beyond_noise((stock * volume).sum(axis=-1) - capacity, stock.sum(axis=-1))
            share = (over / np.maximum((above * volume).sum(axis=-1), NOISE)).clip(0, 1)
            stock = stock - above * share[:, None]
    return rounded(stock)
