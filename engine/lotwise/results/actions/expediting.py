"""Open orders to bring forward: those that arrive after the item is short, or after the plan buys more."""

from collections.abc import Iterator

import numpy as np

from lotwise.problem.levels import Array
from lotwise.problem.naming import amount_text
from lotwise.results.actions.dampeners import Dampeners
from lotwise.results.actions.kinds import BRING_FORWARD, Action
from lotwise.results.actions.open_lines import batches, open_lines
from lotwise.results.outlook import NOISE, Outlook, first_period
from lotwise.results.phrases import PeriodWords


def bring_forward(outlook: Outlook, dampeners: Dampeners, shortage_value: Array) -> Iterator[Action]:
    """The earliest line closes the earliest gap, and a later line is asked only for what is still open.

    No shortage is too small to mention. The dampener on value holds for the other causes.
    """
    plan, words = outlook.plan, PeriodWords(outlook.problem)
    if not outlook.open_orders[1:].any():
        return
    stock = outlook.projected(outlook.open_orders + outlook.audit.flows.produced).closing
    stock = stock - np.where(outlook.late_material > 0, outlook.held_up, 0.0)
    gap = (outlook.safety - stock).clip(0)
    short = plan.owed + plan.missing + plan.lost.sum(axis=2) + outlook.late_material
    causes = _lesser_causes(outlook)

    for batch in batches(open_lines(outlook, gap.max(axis=0) > NOISE)):
        item, is_before = batch.item, outlook.periods < batch.period
        open_gap = gap[:, item] * is_before
        start = first_period(open_gap > NOISE)
        quantity = np.minimum(_rounded_up(outlook, open_gap.max(axis=0)), batch.quantity)
        is_open = open_gap > NOISE
        # The shortage lies at the bottom of the gap, and safety stock above it.
        unmet = np.minimum(open_gap - outlook.safety[:, item], short[:, item]).clip(0)
        spared, short_from = np.minimum(unmet.max(axis=0), quantity), first_period(unmet > NOISE)
        cause_from = {text: first_period(holds[:, item] & is_open) for text, holds in causes.items()}
        gap[:, item] -= np.minimum(open_gap, quantity)

        for n in np.flatnonzero(start < outlook.count).tolist():
            line = batch.lines[n]
            found = [text.format(words.on(at[n])) for text, at in cause_from.items() if at[n] < outlook.count]
            if spared[n] > NOISE:
                why = f"The item is short {words.on(short_from[n])}, before this order arrives."
            elif found and quantity[n] >= dampeners.least_units[line.item]:
                why = found[0]
            else:
                continue
            if quantity[n] < line.quantity - NOISE:
                why += f" {amount_text(quantity[n])} of its {amount_text(line.quantity)} would do."
            stake = spared[n] * shortage_value[line.item]
            yield Action(BRING_FORWARD, line.item, line.period, quantity[n], why, line, int(start[n]), stake)


def _lesser_causes(outlook: Outlook) -> dict[str, Array]:
    """How the plan gets by where it is not short, the gravest first, with where each holds."""
    ordered = outlook.audit.flows.arrivals - outlook.open_orders
    return {
        "Stock is below safety stock {}, before this order arrives.": outlook.plan.closing
        < outlook.safety - NOISE,
        "It is needed {}, and the plan buys spot to bridge the gap.": _by_then(outlook.plan.spot),
        "It is needed {}, and the plan places a new order to bridge the gap.": _by_then(ordered),
    }


def _by_then(receipts: Array) -> Array:
    return receipts.cumsum(axis=0) > NOISE


def _rounded_up(outlook: Outlook, units: Array) -> Array:
    return np.ceil(units - NOISE) if outlook.problem.settings.whole_units else units
