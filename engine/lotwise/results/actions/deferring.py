"""Open orders to put back or cancel.

Each line is taken out of a projection that has no new order in it, and never more stock than the plan has.
The line is needed in the first period in which that leaves less than must be kept. The plan has at least as
much stock as the projection, so following any or all of this advice leaves it whole, with no new order.
"""

from collections.abc import Collection, Iterator
from functools import cached_property

import numpy as np

from lotwise.problem.captions import OpenOrder
from lotwise.problem.levels import Array
from lotwise.problem.naming import amount_text
from lotwise.results.actions.dampeners import LEAST_SHARE_CANCELLED, Dampeners
from lotwise.results.actions.kinds import CANCEL, PUT_BACK, Action
from lotwise.results.actions.open_lines import Batch, batches, open_lines
from lotwise.results.outlook import NOISE, Outlook, first_period
from lotwise.results.phrases import PeriodWords


def stock_to_keep(outlook: Outlook) -> Array:
    """By period and item: the safety or target stock, and material whose use a shortage has delayed.

    Under "carry on", the last period also keeps a reserve for the demand that follows.
    """
    problem = outlook.problem
    target = np.where(problem.tracking_weight > 0, problem["target_stock"], 0.0)
    keep = np.maximum(outlook.safety, target) + outlook.held_up
    if problem.settings.whole_stock:
        keep = np.ceil(keep - NOISE)
    if problem.settings.carries_on:
        keep[-1] += _reserve(outlook)
    return keep


def _reserve(outlook: Outlook) -> Array:
    """By item: the need of a second horizon and a lead time, at the recent rate if that is the higher.

    An item that the plan buys or makes has nothing to spare, and gets inf.
    """
    problem, plan = outlook.problem, outlook.plan
    stocked = problem.stocked_as[problem.offers.item]
    need = outlook.need + np.diff(outlook.held_up, axis=0, prepend=0.0)
    last_quarter = need[-max(outlook.count // 4, 1) :]
    lead_time = np.zeros(len(problem.items))
    np.maximum.at(lead_time, stocked, problem.by_offer("lead_time")[-1])
    reserve = np.maximum(need.mean(axis=0), last_quarter.mean(axis=0)) * (outlook.count + lead_time)
    is_supplied = (plan.started + plan.spot).sum(axis=0) > 0
    is_supplied[stocked[plan.orders.any(axis=0)]] = True
    return np.where(is_supplied, np.inf, reserve)


def not_needed(outlook: Outlook) -> str:
    """How far a surplus is known to be one, as the end of a sentence."""
    last = PeriodWords(outlook.problem)[outlook.count - 1]
    if outlook.problem.settings.carries_on:
        return f"up to {last}, and as long again at the same rate"
    return f"up to {last}, where the plan ends"


class Deferring:
    """Judges each item's lines from the latest to the earliest, counting on the advice given so far."""

    def __init__(self, outlook: Outlook, dampeners: Dampeners, keep: Array) -> None:
        self._outlook, self._dampeners, self._keep = outlook, dampeners, keep
        self._receipts = outlook.open_orders.copy()
        self._words, self._span = PeriodWords(outlook.problem), not_needed(outlook)

    def actions(self, wanted_sooner: Collection[OpenOrder | None]) -> Iterator[Action]:
        outlook = self._outlook
        if not self._receipts.any():
            return
        has_room = (outlook.unaided > self._keep - NOISE) | outlook.problem.may_drop
        lines = open_lines(outlook, has_room.max(axis=0))
        for batch in batches(line for line in reversed(lines) if line not in wanted_sooner):
            yield from self._judge(batch)

    def _judge(self, batch: Batch) -> Iterator[Action]:
        outlook, item = self._outlook, batch.item
        lacking = self._lacking_without(batch)
        needed_in, needed = first_period(lacking > NOISE), lacking.max(axis=0)
        may_wait = needed_in > batch.period
        least = self._dampeners.least_units[item]
        may_shrink = needed <= batch.quantity * (1 - LEAST_SHARE_CANCELLED)
        for n in np.flatnonzero((may_wait | may_shrink) & (batch.quantity >= least)).tolist():
            line = batch.lines[n]
            kept = self._orderable(line, needed[n]) if needed_in[n] < outlook.count else 0.0
            if line.quantity - kept >= max(line.quantity * LEAST_SHARE_CANCELLED, least[n]):
                yield self._cancel(line, kept)
            else:
                kept = line.quantity
            if kept >= least[n] and self._dampeners.is_far(line, needed_in[n]):
                yield self._put_back(line, kept, int(needed_in[n]))

    def _lacking_without(self, batch: Batch) -> Array:
        """By period and line: how much less than must be kept there would be, through the line's absence."""
        outlook, item = self._outlook, batch.item
        receipts, room = self._receipts[:, item], outlook.plan.closing[:, item]
        stock = outlook.projected(receipts, item, room).closing
        receipts[batch.period, np.arange(len(item))] -= batch.quantity
        return np.minimum(stock, self._keep[:, item]) - outlook.projected(receipts, item, room).closing

    def _orderable(self, line: OpenOrder, units: float) -> float:
        """The units, raised to a minimum order and to whole packs of the line's supplier, if it is known."""
        problem = self._outlook.problem
        least, step = 0.0, float(problem.settings.whole_units)
        if offers := self._offers.get(line.item):
            offer = offers.get(line.supplier, next(iter(offers.values())))
            least, step = problem.by_offer("min_order")[0, offer], problem.order_step[0, offer]
        units = max(units, least)
        return float(np.ceil(units / step - NOISE / 100) * step if step else units)

    @cached_property
    def _offers(self) -> dict[int, dict[object, int]]:
        """For each item, its offers by their suppliers as listed."""
        problem = self._outlook.problem
        found: dict[int, dict[object, int]] = {}
        for offer, (supplier, item) in enumerate(np.transpose(problem.offers).tolist()):
            found.setdefault(item, {})[problem.suppliers.values[supplier]] = offer
        return found

    def _cancel(self, line: OpenOrder, kept: float) -> Action:
        self._receipts[line.period, line.item] -= line.quantity - kept
        if kept:
            why = f"{amount_text(kept)} of its {amount_text(line.quantity)} are enough {self._span}."
        elif self._outlook.need[:, line.item].any() or self._outlook.held_up[-1, line.item]:
            why = f"The plan can do without it {self._span}."
        else:
            why = "The plan has no demand or use for this item."
        return Action(CANCEL, line.item, line.period, line.quantity - kept, why, line)

    def _put_back(self, line: OpenOrder, quantity: float, period: int) -> Action:
        self._receipts[line.period, line.item] -= quantity
        self._receipts[period, line.item] += quantity
        why = f"It is not needed before {self._words[period]}."
        return Action(PUT_BACK, line.item, line.period, quantity, why, line, period)
