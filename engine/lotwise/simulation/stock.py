"""Stock in one period of a simulation. Arrays are in units, by outcome and item.

A shortfall is bought spot, owed or lost, whichever is cheapest now. A surplus first cancels the dearest of
those that were planned, and is then stocked or dropped.
"""

from typing import NamedTuple

import numpy as np

from lotwise.problem.levels import Array
from lotwise.simulation.period import NOISE, Period, beyond_noise

SPOT, OWED, LOST = 0, 1, slice(2, None)  # positions among the recourse round a shortage


class Settled(NamedTuple):
    """How one period ends."""

    spot: Array
    lost: Array  # by buyer too, and with the unpriced units
    owed: Array
    dropped: Array
    closing: Array
    short: Array  # demand and use that the plan's own supply did not cover in time
    unpriced: Array  # demand that went unmet with no spot price, backorder cost or penalty


def settle(period: Period, produced: Array, used: Array) -> Settled:
    """How the period ends, once production has made and used so much."""
    plan, now, whole = period.plan, period.number, period.outcomes.settings.whole_units
    demand, due, at_hand = period.demand, period.due, period.supply + produced - used
    scale = period.supply + produced + due
    lost, owed = period.planned_unmet()
    recourse = np.empty((*at_hand.shape, 2 + demand.shape[-1]), order="F")
    recourse[..., SPOT], recourse[..., OWED], recourse[..., LOST] = plan.spot[now], owed, lost
    costs, own = period.shortage_costs(), at_hand - due

    if recourse.any():
        kept = plan.closing[now] + plan.dropped[now]
        cancelled = _share_out(beyond_noise(own + recourse.sum(axis=-1) - kept, scale), -costs, recourse)
        if whole:  # the plan's own odd fraction of a unit may complete one more
            spot = cancelled[..., SPOT]
            cancelled[..., SPOT] = np.minimum(
                np.floor(spot + (spot > 0) * (kept % 1) + NOISE), plan.spot[now]
            )
        recourse -= cancelled

    # Materials that were used can only be bought: they cannot be owed or lost.
    if period.outcomes.recipe:
        lacking = beyond_noise(-at_hand - recourse[..., SPOT], scale) * np.isfinite(costs[..., SPOT])
        recourse[..., SPOT] += _spot_units(lacking, whole)
    missing = beyond_noise(period.least_stock - own - recourse.sum(axis=-1), scale)
    if missing.any():
        room = np.empty_like(recourse)
        room[..., SPOT], room[..., LOST] = missing, demand - recourse[..., LOST]
        room[..., OWED] = due - recourse[..., OWED:].sum(axis=-1)
        room *= np.isfinite(costs)
        taken = _share_out(missing, costs, room)
        taken[..., SPOT] = _spot_units(taken[..., SPOT], whole)
        recourse += taken
    unpriced = _leave_unmet(period, recourse, beyond_noise(-own - recourse.sum(axis=-1), scale))

    left = (own + recourse.sum(axis=-1)).clip(0)
    closing = _stock(period, left, produced + recourse[..., SPOT])
    short = np.maximum(-own, recourse[..., OWED:].sum(axis=-1))
    short = beyond_noise(np.minimum(short, demand.sum(axis=-1) + used), scale)
    dropped = beyond_noise(left - closing, scale)
    return Settled(
        recourse[..., SPOT], recourse[..., LOST], recourse[..., OWED], dropped, closing, short, unpriced
    )


def _spot_units(units: Array, whole: bool) -> Array:
    """The units, rounded up where spot purchases must be whole."""
    return np.ceil(units - NOISE) + 0.0 if whole else units


def _share_out(amount: Array, costs: Array, room: Array) -> Array:
    """The amount split over the last axis of `room`, which is filled from the cheapest entry up."""
    taken = np.zeros_like(room)
    in_use = [option for option in range(room.shape[-1]) if room[..., option].any()]
    for option in in_use:
        rest = amount
        for rival in (rival for rival in in_use if rival != option):
            goes_first = np.less_equal if rival < option else np.less
            rest = rest - room[..., rival] * goes_first(costs[..., rival], costs[..., option])
        taken[..., option] = np.minimum(np.maximum(rest, 0.0), room[..., option])
    return taken


def _leave_unmet(period: Period, recourse: Array, missing: Array) -> Array:
    """Adds what no allowed recourse covers to `recourse`, and returns its unpriced part.

    Old debts stay owed.
    """
    if not missing.any():
        return missing
    still_served = period.demand - recourse[..., LOST]
    total = still_served.sum(axis=-1)
    unpriced = np.minimum(missing, total) * np.isnan(period["backorder_cost"])
    recourse[..., LOST] += still_served * (unpriced / np.where(total > 0, total, 1.0))[..., None]
    recourse[..., OWED] += missing - unpriced
    return unpriced


def _stock(period: Period, left: Array, added: Array) -> Array:
    """The closing stock: what is `left`, less what is dropped by plan, expires or finds no room."""
    settings, now = period.outcomes.settings, period.number
    planned, dropped = period.plan.closing[now], period.plan.dropped[now]

    def rounded(stock: Array) -> Array:
        return np.floor(stock + NOISE) if settings.whole_stock else stock

    stock = np.maximum(left - rounded(dropped), np.minimum(left, planned))
    if settings.write_off and period.is_last and not settings.carries_on:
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
