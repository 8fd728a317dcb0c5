"""The reason for an order line, put together from its need, its timing and its size."""

import numpy as np

from lotwise.results.outlook import NOISE
from lotwise.results.reasons.lines import Lines, Reason, first_that_holds
from lotwise.results.reasons.need import need_phrases
from lotwise.results.reasons.size import reach_phrases, size_phrases
from lotwise.results.reasons.timing import timing_phrases

OWN_QUANTITIES = "your_quantities"  # the table of the locks that a planner has typed beside the lines
PAST_THE_END = "for demand after the last period"
NOT_NEEDED = "extra to what the plan needs"  # as in a hedged plan, or one that was not improved to the end


def order_reasons(lines: Lines) -> list[str]:
    if not len(lines.offer):
        return []
    is_locked = ~np.isnan(lines.term("fixed_order")[0])
    phrases = zip(
        _needs(lines), timing_phrases(lines), size_phrases(lines), reach_phrases(lines), strict=True
    )
    reasons = []
    for line, (need, timing, size, reach) in enumerate(phrases):
        if is_locked[line]:
            reasons.append(_lock(lines, line))
        elif timing or size:
            reasons.append(joined(need, timing, size))
        else:
            reasons.append(joined(need, reach) or NOT_NEEDED)
    return reasons


def joined(*phrases: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, phrases)))


def _needs(lines: Lines) -> list[str]:
    """When each line's item would run out, unless the plan's other purchases put that off."""
    outlook, item, needed_in = lines.outlook, lines.item, lines.needed_in
    is_needed = needed_in < outlook.count
    is_in_use = outlook.need[:, item].any(axis=0) | (lines.arrival >= outlook.count)
    before = (needed_in - 1).clip(0), item
    is_bridged = (needed_in > 0) & outlook.is_low[before] & (outlook.spare[before] > -NOISE)
    phrases = need_phrases(outlook, item, lines.arrival)
    runs_out = np.array([bool(phrase) for phrase in phrases])  # It does not where the plan drops stock.
    reasons: list[Reason] = [
        (~is_needed & is_in_use & lines.problem.settings.carries_on, PAST_THE_END),
        (is_needed & runs_out & ~is_bridged, lambda line: phrases[line]),
        (is_needed, lambda line: f"needed {lines.words.on(needed_in[line])}"),
    ]
    return first_that_holds(reasons, len(item))


def _lock(lines: Lines, line: int) -> str:
    problem, offer = lines.problem, lines.offer[line]
    place = problem.data["fixed_order"].place((0, problem.offers.supplier[offer], problem.offers.item[offer]))
    if place.table == OWN_QUANTITIES:
        return "your quantity"
    return f"locked at {lines.bought(line, lines.quantity[line])}"
