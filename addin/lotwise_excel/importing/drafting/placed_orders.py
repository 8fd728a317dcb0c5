"""Keeps an order that a roll took from the plan from counting again when a merged file brings it in."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from lotwise.inputs.headers import ORDER
from lotwise.problem.catalogue import ITEM, PERIOD, SUPPLIER
from lotwise.problem.naming import amount_text, listing
from lotwise.problem.text import is_blank, label
from lotwise_excel.importing.drafting.draft import Case, Draft, as_number
from lotwise_excel.importing.records.file_table import Extract

ORDERS = "open_orders"
NETTED = "New order lines took the place of open orders with no number or supplier"
_DECIMALS = 9


def net_off_placed(draft: Draft, extracts: Sequence[Extract]) -> list[str]:
    """Takes the new lines of merged files off the same items' lines that have no number and no supplier.

    A roll lists the plan's orders in that way. Returns a note, if any was taken off.
    """
    facts = list(draft.facts(ORDERS))
    known = {_identity(fact.case) for fact in facts}
    new: dict[object, float] = defaultdict(float)
    given = set()
    for line in (line for extract in extracts if extract.choices.merges for line in extract.lines):
        if isinstance(units := as_number(line.values.get(ORDERS)), float):
            given.add(identity := _identity(case := draft.case(ORDERS, line)))
            new[dict(case).get(ITEM)] += units * (identity not in known)
    named = []
    for _, line, case in facts:
        item, units = dict(case).get(ITEM), as_number(line.values[ORDERS])
        is_planned = all(is_blank(line.values.get(role)) for role in (SUPPLIER, ORDER))
        if is_planned and _identity(case) not in given and isinstance(units, float) and new[item] > 0:
            placed = min(units, new[item])
            new[item] -= placed
            line.values[ORDERS] = round(units - placed, _DECIMALS) or None
            named.append(f"{amount_text(placed)} of {label(item)}")
    return [f"{NETTED}: {listing(named)}."] if named else []


def _identity(case: Case) -> Hashable:
    """A line is known by its number, or else by its period."""
    keys = dict(case)
    return keys.get(ITEM), keys.get(ORDER) or keys.get(PERIOD)
