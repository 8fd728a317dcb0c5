"""The order lines that differ between the last plan and a new one."""

import numpy as np
import pandas as pd

from lotwise.results.result import Result, audited_plan
from lotwise.stability.anchor import SAME_QUANTITY
from lotwise.stability.memory import GONE, Remembered, positions_in

ADDED, DROPPED, RAISED, LOWERED, SAME, AT_THE_END = (
    "added",
    "dropped",
    "raised",
    "lowered",
    "same",
    "at the end",
)
COLUMNS = ["period", "supplier", "item", "kind", "before", "after", "amount_before", "amount_after"]


def compared_lines(previous: Remembered, result: Result) -> pd.DataFrame:
    """Each line that either plan has in the new plan's periods, the earliest first, with what became of it.

    A line "at the end" is one that the last plan could not have had, since its horizon ended too soon.
    """
    problem, plan, audit = audited_plan(result)
    period_at = positions_in(problem.periods, previous.periods[: previous.listed])

    def named(key: str, labels: list[str]) -> list[object]:
        """As the members are listed now. One that is gone keeps its old label."""
        members = problem.members[key]
        found = zip(labels, positions_in(members, labels).tolist(), strict=True)
        return [label if position == GONE else members.values[position] for label, position in found]

    suppliers, items = named("Supplier", previous.suppliers), named("Item", previous.items)
    old_offers = [
        (suppliers[supplier], items[item])
        for supplier, item in zip(previous.offer_supplier.tolist(), previous.offer_item.tolist(), strict=True)
    ]
    lines: dict[tuple[int, object, object], list[float]] = {}
    for period, offer in np.argwhere(previous.plan.orders[: previous.listed]).tolist():
        if period_at[period] != GONE:
            before = [previous.plan.orders[period, offer], 0.0, previous.amount[period, offer], 0.0]
            lines[int(period_at[period]), *old_offers[offer]] = before
    for period, offer in np.argwhere(plan.orders).tolist():
        supplier, item = problem.offers.supplier[offer], problem.offers.item[offer]
        line = lines.setdefault(
            (period, problem.suppliers.values[supplier], problem.items.values[item]), [0.0] * 4
        )
        line[1], line[3] = plan.orders[period, offer], audit.pricing.amount[period, offer]

    old_period = {position: number for number, position in enumerate(period_at.tolist())}
    old_offer = {pair: number for number, pair in enumerate(old_offers)}
    has_rolled = period_at[0] == GONE

    def kind_of(period: int, offer: tuple[object, object], before: float, after: float) -> str:
        if before and after:
            is_same = abs(after - before) <= SAME_QUANTITY
            return SAME if is_same else RAISED if after > before else LOWERED
        if before:
            return DROPPED
        if period not in old_period:
            return AT_THE_END
        was_too_late = offer in old_offer and not previous.can_order[old_period[period], old_offer[offer]]
        return AT_THE_END if has_rolled and was_too_late else ADDED

    rows = [
        (problem.periods.values[period], supplier, item, kind_of(period, (supplier, item), *line[:2]), *line)
        for (period, supplier, item), line in sorted(lines.items(), key=lambda pair: pair[0][0])
    ]
    return pd.DataFrame(rows, columns=COLUMNS, dtype=object).astype(dict.fromkeys(COLUMNS[4:], float))
