"""From the planner's units to the model's: days, boxes, prices per hundred, a yearly holding rate, and cover.

The model, the search and the audit see periods, stock units and costs per unit alone. Each converted row
keeps the place of the cell that it came from, and the problem keeps what was stated, for what-if cases.
"""

from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from graphlib import CycleError
from math import ceil

import numpy as np

from lotwise.arithmetic.cover import cover_stock
from lotwise.problem import Problem, Settings
from lotwise.problem.dates import Calendar
from lotwise.problem.later import continued
from lotwise.problem.levels import Array
from lotwise.problem.resolved import NO_ROW, Resolved
from lotwise.problem.row import Row
from lotwise.problem.uncertainty import Uncertain

DAYS_A_YEAR = 365
Data = dict[str, Resolved]


def converted(stated: Problem) -> Problem:
    """The problem in the model's units. The checks report terms that need dated periods and lack them."""
    data, calendar = dict(stated.data), stated.periods.calendar
    _drop_blocked_offers(data)
    _first_break_to_minimum(data)
    _to_stock_units(data, stated.settings.whole_units)
    if calendar and stated.has("lead_time_days"):
        _days_to_periods(data, calendar, stated.settings)
    if any(row.profile for row in data["bill_of_materials"].rows):
        _stop_making_without_a_bill(data, stated)
    if calendar and stated.has("holding_rate"):
        _rate_to_cost(data, calendar, stated.with_data(data).item_value)
    if stated.has("safety_cover"):
        with suppress(CycleError):  # The checks report a bill of materials that goes in a circle.
            _cover_to_safety_stock(data, cover_stock(stated.with_data(data)))
    return stated.with_data(data)


def _derived(
    target: Resolved, source: Resolved, winner: Array, number: Array, value: Callable[[Row, float], object]
) -> tuple[list[Row], Array]:
    """A row of `target` for each winning row of `source` and number beside it, and where each one wins."""
    winner, number = np.broadcast_arrays(winner, number)
    where = winner != NO_ROW
    pairs, pair_at = np.unique(np.stack([winner[where], number[where]]), axis=1, return_inverse=True)
    rows = []
    for row, each in ((source.rows[int(n)], each) for n, each in pairs.T.tolist()):
        named = dict(zip(source.parameter.keys, row.selections, strict=False))
        selections = (
            *(named.get(key, row.selections[-1]) for key in target.parameter.keys),
            row.selections[-1],
        )
        rows.append(row._replace(selections=selections, value=value(row, each)))  # type: ignore[arg-type]
    new = np.full(winner.shape, NO_ROW, np.int32)
    new[where] = pair_at.ravel()
    return rows, new


def _overlaid(data: Resolved, rows: list[Row], winner: Array) -> Resolved:
    """The parameter with these rows on top, wherever `winner` has one."""
    winner = np.where(winner == NO_ROW, data.winner, winner + len(data.rows))
    return Resolved(data.parameter, data.axes, [*data.rows, *rows], winner)


def _specificity(data: Resolved) -> Array:
    """How many of its period, supplier and item the winning row names, or -1 without a row."""
    counts = [sum(rank for rank, _ in row.selections[:3]) for row in data.rows]
    return np.array([*counts, -1], np.int8)[data.winner]


def _times(value: float | Uncertain, factor: float) -> float | Uncertain:
    return value.scaled(factor) if isinstance(value, Uncertain) else float(f"{value * factor:.14g}")


def _rescale(data: Data, name: str, factor: Array) -> None:
    own = data[name]
    if own.rows:
        changed = np.where(factor != 1, own.winner, NO_ROW)
        data[name] = _overlaid(own, *_derived(own, own, changed, factor, lambda row, f: _times(row.value, f)))


def _drop_blocked_offers(data: Data) -> None:
    if data["blocked"].rows:
        prices = data["unit_price"]
        winner = np.where(data["blocked"].compact[None, ..., None] == 1, NO_ROW, prices.winner)
        data["unit_price"] = Resolved(prices.parameter, prices.axes, prices.rows, winner)


def _first_break_to_minimum(data: Data) -> None:
    breaks, least = data["price_break"], data["min_order"]
    first = np.nan_to_num(breaks.compact[..., 0], posinf=0.0)
    if first.any():
        binds = np.where(first > least.compact, breaks.winner[..., 0], NO_ROW)
        data["min_order"] = _overlaid(least, *_derived(least, breaks, binds, first, lambda row, _: row.value))


def _to_stock_units(data: Data, whole_units: bool) -> None:
    sizes, packs = data["buying_unit_size"], data["pack_size"]
    size, per = (np.where(each.compact > 0, each.compact, 1.0) for each in (sizes, data["price_per"]))
    if data["price_per"].rows or sizes.rows:
        _rescale(data, "unit_price", 1 / (per * size)[..., None])
    if not sizes.rows:
        return
    _rescale(data, "price_break", size[..., None])
    _rescale(data, "min_order", size)
    _rescale(data, "pack_size", size)
    if whole_units:  # Without a pack size, an order is a whole number of boxes.
        loose = np.where((packs.winner == NO_ROW) & (size != 1), sizes.winner, NO_ROW)
        data["pack_size"] = _overlaid(data["pack_size"], *_derived(packs, sizes, loose, size, lambda _, n: n))


def lead_periods(calendar: Calendar, days: float, rounds_down: bool) -> list[int]:
    """By the period of the order: how many periods later it counts as there."""
    if len(set(calendar.lengths)) == 1:
        periods = days / calendar.lengths[0]
        return [int(periods) if rounds_down else ceil(periods - 1e-9)] * len(calendar.starts)
    wait, find = (int(days), calendar.holding) if rounds_down else (ceil(days), calendar.first_from)
    return [find(start + timedelta(wait)) - period for period, start in enumerate(calendar.starts)]


def _days_to_periods(data: Data, calendar: Calendar, settings: Settings) -> None:
    """Where lead_time is given too, the more specific of the two rows wins, and else the one in days."""
    days, own = data["lead_time_days"], data["lead_time"]
    distinct, at = np.unique([row.expected for row in days.rows], return_inverse=True)
    listed, rounds_down = len(calendar.starts), settings.rounds_lead_times_down
    if settings.carries_on:  # It then matters in which period after the last an order arrives.
        calendar = continued(calendar, ceil(distinct.max() / min(calendar.lengths)) + 1)
    table = np.array([lead_periods(calendar, each, rounds_down)[:listed] for each in distinct.tolist()])[at]
    period = np.arange(table.shape[1] if (table != table[:, :1]).any() else 1)[:, None, None]
    winner = np.where(_specificity(days) >= _specificity(own), days.winner, NO_ROW)
    data["lead_time"] = _overlaid(own, *_derived(own, days, winner, table[winner, period], lambda _, n: n))


def _stop_making_without_a_bill(data: Data, stated: Problem) -> None:
    """In a period in which no line of its bill of materials holds, an item would be made from nothing."""
    bill, capacity = data["bill_of_materials"], data["production_capacity"]
    holds = np.zeros(capacity.values.shape, bool)
    winner = np.full(capacity.values.shape, NO_ROW)
    for line, (material, item, _) in enumerate(stated.recipe):
        holds[:, item] |= stated.recipe_profile[:, line] > 0
        winner[:, item] = np.broadcast_to(bill.winner, bill.values.shape)[material, item]
    holds[stated.listed :] = True  # In a look-ahead period, materials that cannot be had are left out.
    winner[holds] = NO_ROW
    if (winner != NO_ROW).any():
        rows, winner = _derived(capacity, bill, winner, np.zeros(()), lambda *_: 0.0)
        data["production_capacity"] = _overlaid(
            capacity, [row._replace(profile=None) for row in rows], winner
        )


def _rate_to_cost(data: Data, calendar: Calendar, value: Array) -> None:
    """A holding_cost wins over the rate, unless it is for all items and the rate names its item."""
    rates, own = data["holding_rate"], data["holding_cost"]
    lengths = np.array(calendar.lengths if len(set(calendar.lengths)) > 1 else calendar.lengths[:1])
    yearly = np.nan_to_num(value) * lengths[:, None] / DAYS_A_YEAR
    item_wins = rates.names("Item") & ~own.names("Item")[..., 0] & (own.values.shape[-1] == 1)
    applies = np.where(own.winner[..., 0] == NO_ROW, True, item_wins)
    winner = np.where(applies, rates.winner, NO_ROW)[..., None]
    winner = np.where(np.arange(own.values.shape[-1]) == 0, winner, NO_ROW)
    rows, winner = _derived(
        own, rates, winner, yearly[..., None], lambda row, worth: _times(row.value, worth)
    )
    data["holding_cost"] = _overlaid(own, rows, winner)


def _cover_to_safety_stock(data: Data, units: Array) -> None:
    """The cover takes the place of the safety stock wherever it is the larger."""
    cover, own = data["safety_cover"], data["safety_stock"]
    winner = np.where(units > own.values, cover.winner, NO_ROW)
    data["safety_stock"] = _overlaid(own, *_derived(own, cover, winner, units, lambda _, n: n))
