"""The reason for an order line, put together from its need, its timing and its size."""

import numpy as np

from lotwise.results.reasons.lines import Lines
from lotwise.results.reasons.need import need_phrases
from lotwise.results.reasons.size import size_phrases
from lotwise.results.reasons.timing import timing_phrases

OWN_QUANTITIES = "your_quantities"  # the table of the locks that a planner has typed beside the lines
PAST_THE_END = "for demand after the last period"
NO_SINGLE_CAUSE = "part of the cheapest plan found"


def order_reasons(lines: Lines) -> list[str]:
    outlook = lines.outlook
    if not len(lines.offer):
        return []
    needs = need_phrases(outlook, lines.item, lines.arrival)
    is_locked = ~np.isnan(lines.term("fixed_order")[0])
    reasons = []
    for line, phrases in enumerate(zip(needs, timing_phrases(lines), size_phrases(lines), strict=True)):
        need, timing, size = phrases
        if lines.needed_in[line] == outlook.count:  # Other purchases meet whatever need there is.
            need = PAST_THE_END if _is_for_later(lines, line) else ""
        if is_locked[line]:
            reasons.append(_lock(lines, line))
        else:
            reasons.append(joined(need, timing, size))
    return reasons


def joined(*phrases: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, phrases))) or NO_SINGLE_CAUSE


def _is_for_later(lines: Lines, line: int) -> bool:
    return lines.problem.settings.carries_on and bool(lines.outlook.need[:, lines.item[line]].any())


def _lock(lines: Lines, line: int) -> str:
    problem, offer = lines.problem, lines.offer[line]
    place = problem.data["fixed_order"].place((0, problem.offers.supplier[offer], problem.offers.item[offer]))
    if place.table == OWN_QUANTITIES:
        return "your quantity"
    return f"locked at {lines.bought(line, lines.quantity[line])}"
