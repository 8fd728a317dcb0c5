"""Orders that were made larger than the need to reach something, and those that just miss a better rate."""

import numpy as np
import pandas as pd

from lotwise.arithmetic.pricing import in_own_money
from lotwise.audit.flows import truck_room
from lotwise.audit.pricing import rebate_rates, rebate_spend
from lotwise.problem.levels import Array
from lotwise.results.result import Audited
from lotwise.results.tables import members_at

NEAR = 0.2  # of the break
NEAR_REBATE = 0.1


def rounded_up(audited: Audited) -> pd.DataFrame:
    """An order that stops right at a threshold, and leaves units over in the period that it arrives."""
    problem, plan, audit = audited
    (supplier, item), orders = problem.offers, plan.orders
    step = np.maximum(problem.order_step, 2e-6) - 1e-6
    arrival = problem.arrival.clip(max=len(orders) - 1)
    spare = (plan.closing + plan.dropped - problem["safety_stock"])[arrival, problem.stocked_as[item]]
    left_over = np.minimum(spare, orders)

    level, prices = audit.pricing.level, problem.prices
    start = np.take_along_axis(prices.breaks, level[..., None], axis=-1)[..., 0]
    falls = prices.rate(level) < prices.rate(prices.reached(start, margin=-1e-6))
    minimum = problem["contract_minimum"][supplier, plan.contract]
    free_space = (truck_room(problem, plan.trucks) - audit.flows.load)[:, supplier]
    least_value = problem["min_order_value"][:, supplier]
    value = audit.pricing.value
    order_value = np.stack([np.bincount(supplier, row, len(problem.suppliers))[supplier] for row in value])
    reasons = {
        "level": falls & ~problem.incremental & (orders - step < start),
        "min_order": orders - step < problem.by_offer("min_order"),
        "contract_minimum": orders - step < minimum,
        "min_order_value": order_value - value * step / np.maximum(orders, step) < least_value - 1e-6,
        "truck": problem.uses_trucks[:, supplier] & (free_space < step * problem["unit_volume"][item]),
    }
    is_over = (
        (orders > 0)
        & (left_over >= np.maximum(problem.order_step, 1e-3))
        & np.isnan(problem.by_offer("fixed_order"))
    )
    is_over[problem.listed :] = False
    found = np.stack(list(reasons.values())) & is_over
    where = found.any(axis=0)
    names = np.array(list(reasons))[found.argmax(axis=0)[where]]
    return _lines(audited, where, reason=names, level=level[where] + 1, left_over=left_over[where])


def near_misses(audited: Audited) -> pd.DataFrame:
    """`more` is in units for a price level. For a rebate, which has no period or item, it is spend."""
    problem, plan, audit = audited
    orders, prices, level = plan.orders, problem.prices, audit.pricing.level
    better = (prices.rates < prices.rate(level)[..., None]) & (prices.breaks > orders[..., None])
    higher = better.argmax(axis=-1)
    start = np.take_along_axis(prices.breaks, higher[..., None], axis=-1)[..., 0]
    step = problem.order_step
    enough = np.where(step > 0, np.ceil(start / np.where(step > 0, step, 1) - 1e-9) * step, start)
    where = (orders > 0) & better.any(axis=-1) & ~problem.incremental & (start - orders <= NEAR * start)
    where &= (enough <= problem.by_offer("supplier_capacity")) & np.isnan(problem.by_offer("fixed_order"))
    before, after = (orders * prices.rate(level))[where], (enough * prices.rate(higher))[where]
    lines = _lines(
        audited,
        where,
        more=(enough - orders)[where],
        level=higher[where] + 1,
        extra_cost=audit.pricing.amount[where] * (after / before - 1),
    )
    rebates = _near_rebates(audited)
    return pd.concat([lines, rebates], ignore_index=True) if len(rebates) else lines


def _near_rebates(audited: Audited) -> pd.DataFrame:
    """For each supplier, the first level that the span under way just misses."""
    problem, rows, span = audited.problem, [], audited.problem.rebate_spans[0]
    levels, spend = problem.rebate_levels(span), rebate_spend(problem, audited.audit.pricing.billed, span)
    rates = rebate_rates(problem, spend, span)
    for supplier, name in enumerate(problem.suppliers.values):
        for level, (start, rate) in enumerate(
            zip(levels.breaks[supplier], levels.rates[supplier], strict=True)
        ):
            if rate > rates[supplier] and 0 < (more := start - spend[supplier]) <= NEAR_REBATE * start:
                their_extra = more - start * rate + spend[supplier] * rates[supplier]
                extra = in_own_money(problem, their_extra)[span.last[supplier], supplier]
                rows.append({"supplier": name, "more": more, "level": level + 1, "extra_cost": extra})
                break
    return pd.DataFrame(rows)


def _lines(audited: Audited, where: Array, **columns: Array) -> pd.DataFrame:
    problem, (period, offer) = audited.problem, np.nonzero(where)
    keys = {
        "period": members_at(problem.periods.values, period),
        "supplier": members_at(problem.suppliers.values, problem.offers.supplier[offer]),
        "item": members_at(problem.items.values, problem.offers.item[offer]),
    }
    return pd.DataFrame({**keys, "quantity": audited.plan.orders[where], **columns})
