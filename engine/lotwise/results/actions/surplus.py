"""Stock that nothing needs: what is left over at the end, what expires, and what the plan writes off."""

from collections.abc import Iterator

import numpy as np

from lotwise.problem.levels import Array
from lotwise.problem.naming import amount_text
from lotwise.results.actions.dampeners import Dampeners
from lotwise.results.actions.deferring import not_needed
from lotwise.results.actions.kinds import EXCESS, EXPIRING, WRITTEN_OFF, Action
from lotwise.results.outlook import NOISE, Outlook, first_period
from lotwise.results.phrases import PeriodWords


def excess(outlook: Outlook, dampeners: Dampeners, keep: Array, cancelled: Array) -> Iterator[Action]:
    """What the stock and the open orders that stay hold beyond all need and what must be kept.

    Less than one period's need is no excess. Nor is what the plan itself orders, since it has its reasons.
    """
    receipts = outlook.open_orders - cancelled
    above = outlook.projected(receipts, room=outlook.plan.closing).closing - keep
    for_good = np.minimum.accumulate(above[::-1], axis=0)[::-1]  # by period: what is spare from then on
    last_receipt = np.where(receipts > NOISE, outlook.periods, 0).max(axis=0)
    quantity = for_good[last_receipt, np.arange(len(last_receipt))]
    if outlook.problem.settings.whole_units:
        quantity = np.floor(quantity + NOISE)
    since = first_period(for_good >= quantity - NOISE)
    need, span = outlook.need.sum(axis=0) + outlook.held_up[-1], not_needed(outlook)
    for item in np.flatnonzero(quantity >= np.maximum(dampeners.least_units, need / outlook.count)).tolist():
        sources = "Stock and open orders hold" if receipts[:, item].max() > NOISE else "Stock holds"
        if need[item] > NOISE:
            why = f"{sources} this much beyond safety stock and the {amount_text(need[item])} needed {span}."
        else:
            why = "The plan has no demand or use for this item."
        yield Action(EXCESS, item, int(since[item]), quantity[item], why)


def losses(outlook: Outlook, dampeners: Dampeners, cancelled: Array) -> Iterator[Action]:
    """What the plan drops, less what the advice to cancel would spare it.

    The plan may drop stock before its time, to save holding it. That counts as expiring if it would expire
    within the horizon.
    """
    problem, plan, flows = outlook.problem, outlook.plan, outlook.audit.flows
    item = np.flatnonzero(plan.dropped.sum(axis=0) >= dampeners.least_units)
    if not len(item):
        return
    unmet = plan.lost.sum(axis=2)
    receipts = (flows.received + flows.produced + plan.spot - cancelled)[:, item]
    dropped = outlook.projected(receipts, item, plan.closing[:, item], unmet[:, item]).dropped
    expired = outlook.projected(receipts, item, unmet=unmet[:, item]).dropped
    total = np.minimum(dropped.sum(axis=0), plan.dropped[:, item].sum(axis=0))
    expiring = np.minimum(expired.sum(axis=0), total)
    expires_in, dropped_in = first_period(expired > NOISE), first_period(dropped > NOISE)
    is_cramped = _has_no_room(outlook)[:, item] & (dropped > NOISE)

    words = PeriodWords(problem)
    for n, each in enumerate(item.tolist()):
        least = dampeners.least_units[each]
        if expiring[n] >= least:
            why = f"It passes its shelf life unused, the first of it {words.on(expires_in[n])}."
            yield Action(EXPIRING, each, int(expires_in[n]), expiring[n], why)
        # A fraction that is dropped to keep the stock whole is no loss that anyone could prevent.
        if (rest := total[n] - expiring[n]) >= max(least, _fractions(outlook, dropped[:, n])):
            why = (
                "There is no room to store it." if is_cramped[:, n].any() else "The plan drops it as surplus."
            )
            yield Action(WRITTEN_OFF, each, int(dropped_in[n]), rest, why)


def _has_no_room(outlook: Outlook) -> Array:
    """By period and item: whether one more unit would not fit in its own storage, or in the warehouse."""
    problem, closing = outlook.problem, outlook.plan.closing
    free = problem["warehouse_capacity"] - closing @ problem["unit_volume"]
    return (closing + 1 > problem["storage_capacity"]) | (free[:, None] < problem["unit_volume"])


def _fractions(outlook: Outlook, dropped: Array) -> float:
    """More than rounding to whole stock can drop, in the periods that drop anything."""
    return float((dropped > NOISE).sum()) if outlook.problem.settings.whole_stock else 0.0
