"""Squares what a roll carried over from the plan with the real stock that a file has brought in."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from lotwise.problem.catalogue import ITEM, PERIOD
from lotwise.problem.naming import listing
from lotwise.problem.text import label
from lotwise_excel.importing.drafting.draft import Draft, Fact, as_number

STOCK, EXPIRY, OWED = "initial_stock", "initial_stock_expiry", "initial_backorders"
_DECIMALS = 9


def square_with_stock(draft: Draft, real: Collection[str]) -> list[str]:
    """`real` names the parameters that came from files. Returns what the planner should check."""
    notes = []
    if EXPIRY not in real and (items := _trim_expiry(draft)):
        notes.append(f"{EXPIRY} was cut down to the stock of {listing(items)}, the oldest units first.")
    owed = [label(item) for item, _, _ in _amounts(draft, OWED)]
    if STOCK in real and OWED not in real and owed:
        notes.append(f"No file says what is owed, so check {OWED}. It has {listing(owed)}.")
    return notes


def _amounts(draft: Draft, name: str) -> Iterator[tuple[object, float, Fact]]:
    """The item and the units of each value that is for one item, and more than 0."""
    for fact in draft.facts(name):
        item, units = dict(fact.case).get(ITEM), as_number(fact.line.values[name])
        if item is not None and isinstance(units, float) and units > 0:
            yield item, units, fact


def _trim_expiry(draft: Draft) -> list[str]:
    """No more can expire than is in stock. Returns the items of which more did."""
    expiring, periods = list(_amounts(draft, EXPIRY)), draft.members[PERIOD]
    excess: dict[object, float] = defaultdict(float)
    for item, units, _ in expiring:
        excess[item] += units
    for item, units, _ in _amounts(draft, STOCK):
        excess[item] -= units
    trimmed: dict[str, None] = {}
    expiring.sort(key=lambda each: periods.position(dict(each[2].case).get(PERIOD)) or 0)
    for item, units, fact in expiring:
        if (cut := round(min(units, excess[item]), _DECIMALS)) > 0:
            excess[item] -= cut
            fact.line.values[EXPIRY] = round(units - cut, _DECIMALS)
            trimmed[label(item)] = None
    return list(trimmed)
