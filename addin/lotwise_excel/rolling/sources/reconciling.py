"""Squares real stock and open orders with the plan's, so that nothing is counted twice or lost."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotwise import Result
from lotwise.inputs.headers import DATE, ORDER
from lotwise.problem.catalogue import ITEM, SUPPLIER, VALUE
from lotwise.problem.naming import amount_text, listing
from lotwise.problem.text import fold
from lotwise.results.result import audited_plan
from lotwise_excel.importing.drafting.carried_over import OWED
from lotwise_excel.importing.freshness import ORDERS, STOCK
from lotwise_excel.rolling.next_period import NextPeriod
from lotwise_excel.rolling.tables.records import records_in
from lotwise_excel.sheet.captions import Captioner

MOST_NAMED, DECIMALS = 8, 9


class OrderLine(NamedTuple):
    """The names are in lower case, and None where the line has none."""

    item: str
    supplier: str | None
    number: str | None
    due: date | None
    quantity: float

    @property
    def identity(self) -> Hashable:
        """What stays the same of a line from one export to the next."""
        return self.item, self.number or self.due


def _folded(value: object) -> str | None:
    return None if value is None else fold(value)


def _real_lines(wanted: NextPeriod) -> list[OrderLine]:
    found = []
    for values in (record.values for record in records_in(ORDERS, wanted.tables[ORDERS])):
        due, quantity = values.get(DATE), values[ORDERS]
        if isinstance(quantity, int | float) and quantity > 0:
            names = _folded(values.get(SUPPLIER)), _folded(values.get(ORDER))
            found.append(
                OrderLine(fold(values.get(ITEM)), *names, due if isinstance(due, date) else None, quantity)
            )
    return found


def _old_lines(result: Result, is_due_first: bool) -> list[OrderLine]:
    """The open orders before the roll that were due in its first period, or else the others."""
    problem = audited_plan(result).problem
    items = problem.items.values
    listed = [
        (items[each.item], each) for each in problem.captions.open_orders if (not each.period) == is_due_first
    ]
    later = [] if is_due_first else [each for each in problem.later if each.table == ORDERS]
    return [
        OrderLine(fold(item), _folded(line.supplier), _folded(line.number), line.due, line.quantity)
        for lines in (listed, [(item, each) for each in later for item in items[each.items]])
        for item, line in lines
        if line.quantity
    ]


def by_item(tables: Mapping[str, pd.DataFrame], name: str) -> dict[str, float]:
    """The sum of a table's values for each item, by its name in lower case."""
    found: dict[str, float] = defaultdict(float)
    for record in records_in(name, tables[name]) if name in tables else ():
        if isinstance(value := record.values[name], int | float):
            found[fold(record.values.get(ITEM))] += value
    return found


def _labels(result: Result) -> dict[str, str]:
    """Each item's name for a sentence, by its name in lower case."""
    captioner = Captioner(problem := audited_plan(result).problem)
    return {fold(item): captioner.name(ITEM, item) for item in problem.items.values}


def stock_differences(result: Result, planned: Mapping[str, pd.DataFrame], wanted: NextPeriod) -> str:
    """A sentence on where the real stock is not the plan's, the largest difference first."""
    plan, real, names = by_item(planned, STOCK), by_item(wanted.tables, STOCK), _labels(result)
    items = [item for item in names if round(real[item] - plan[item], DECIMALS)]
    items.sort(key=lambda item: -abs(real[item] - plan[item]))
    named = [
        f"{names[item]} ({amount_text(real[item])}, planned {amount_text(plan[item])})" for item in items
    ]
    return f"It differs from the plan's for {listing(named, MOST_NAMED)}." if named else "It is as planned."


def missing_orders(result: Result, wanted: NextPeriod) -> list[str]:
    """A note on the first period's orders that should be on their way, and that no new line shows."""
    problem, plan, _ = audited_plan(result)
    known = {line.identity for is_first in (True, False) for line in _old_lines(result, is_first)}
    new = {(line.item, line.supplier) for line in _real_lines(wanted) if line.identity not in known}
    named, captioner = [], Captioner(problem)
    for offer in plan.orders[0].nonzero()[0].tolist():
        supplier, item = problem.suppliers.values[problem.offers.supplier[offer]], problem.offers.item[offer]
        items = {fold(problem.items.values[each]) for each in (item, problem.stocked_as[item])}
        is_shown = any((each, seller) in new for each in items for seller in (fold(supplier), None))
        if problem.arrival[0, offer] > 0 and not is_shown:
            quantity = amount_text(float(plan.orders[0, offer]))
            what, whose = captioner.name(ITEM, problem.items.values[item]), captioner.name(SUPPLIER, supplier)
            named.append(f"{quantity} of {what} from {whose}")
    if not named:
        return []
    return [
        f"Warning: the new open orders lack {len(named):,} of the plan's: {listing(named, MOST_NAMED)}. "
        "Unless they have arrived, or were never placed, export again, or the next plan orders them twice."
    ]


def correct_planned_stock(result: Result, wanted: NextPeriod) -> list[str]:
    """For real open orders beside the plan's stock, which counts all that was due as arrived.

    What is still open is taken off that stock. If the plan has used it already, the rest is owed.
    """
    audit = audited_plan(result).audit
    calendar, names, real = wanted.step.later.calendar, _labels(result), _real_lines(wanted)
    was_due = {line.identity for line in _old_lines(result, is_due_first=True)}
    late: dict[str, float] = defaultdict(float)
    for line in real:
        is_overdue = bool(calendar and line.due and line.due < calendar.starts[0])
        if is_overdue or (line.number and line.identity in was_due):
            late[line.item] += line.quantity
    for item, units in _late_under_new_names(result, real, late).items():
        late[item] += units
    received = dict(zip(names, audit.flows.received[0].tolist(), strict=True))
    late = {item: min(units, received[item]) for item, units in late.items() if received.get(item, 0) > 0}
    notes = []
    if late:
        stock, owed = by_item(wanted.tables, STOCK), by_item(wanted.tables, OWED)
        for item, units in late.items():
            owed[item] += max(units - stock[item], 0)
            stock[item] = max(stock[item] - units, 0)
        wanted.tables |= {name: _item_table(result, own) for name, own in ((STOCK, stock), (OWED, owed))}
        named = [f"{amount_text(units)} of {names[item]}" for item, units in late.items()]
        notes.append(
            f"The plan counted these as arrived, but they are still open, so they were taken off its stock, "
            f"or else are owed: {listing(named, MOST_NAMED)}."
        )
    still_open = {line.identity for line in real}
    if gone := [line for line in _old_lines(result, is_due_first=False) if line.identity not in still_open]:
        named = [f"{amount_text(line.quantity)} of {names[line.item]}" for line in gone]
        notes.append(
            f"Warning: these were due later, and are no longer open: {listing(named, MOST_NAMED)}. If they "
            f"came early, add them to {STOCK}."
        )
    return notes


def _late_under_new_names(
    result: Result, real: Sequence[OrderLine], late: Mapping[str, float]
) -> dict[str, float]:
    """By item: what more is open than the plan expects, and than is known to be `late`.

    It is taken for deliveries of the first period that had no number to know them by, and is at most those.
    """
    problem, plan, audit = audited_plan(result)
    expected = problem.of_stocked("open_orders")[1:].sum(axis=0)
    on_their_way = plan.orders[0] * (problem.arrival[0] > 0)
    np.add.at(expected, problem.stocked_as[problem.offers.item], on_their_way)
    for later in (line for line in problem.later if line.table == ORDERS):
        expected[later.items] += later.quantity
    items = list(_labels(result))
    excess = defaultdict(float, zip(items, (-expected).tolist(), strict=True))
    unnamed = defaultdict(float, zip(items, audit.flows.received[0].tolist(), strict=True))
    for line in real:
        excess[line.item] += line.quantity
    for line in (line for line in _old_lines(result, is_due_first=True) if line.number):
        unnamed[line.item] -= line.quantity
    found = {item: round(min(excess[item] - late.get(item, 0), unnamed[item]), DECIMALS) for item in items}
    return {item: units for item, units in found.items() if units > 0}


def _item_table(result: Result, values: Mapping[str, float]) -> pd.DataFrame:
    items = audited_plan(result).problem.items.values
    rows = [[item, units] for item in items if (units := round(values.get(fold(item), 0), DECIMALS)) > 0]
    return pd.DataFrame(rows, columns=[ITEM, VALUE], dtype=object)
