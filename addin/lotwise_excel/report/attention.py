"""All that needs a planner's attention in one ranked list: the shortages, and the actions to take."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from math import isnan
from typing import Any

from lotwise.problem.naming import periods_text
from lotwise.results import exceptions as kinds
from lotwise_excel.report.solved import Solved

# The other kinds of shortage are levels at a period's end, and do not add up over periods.
_SUMMED = (kinds.LACKS_MATERIAL, kinds.LOST_SALE)
# Each kind of low stock, with the graver kinds whose row tells of it too.
_TOLD_WITH = {
    kinds.BELOW_SAFETY_STOCK: (kinds.SHORT, kinds.NO_SOURCE),
    kinds.PRICED_BELOW: (kinds.SHORT, kinds.NO_SOURCE, kinds.BACKORDER, kinds.LOST_SALE),
}

Record = Mapping[Any, Any]


@dataclass(frozen=True)
class Matter:
    """One thing to see to. `value` is its units at the item's value, and `stake` the money that ranks it."""

    kind: str
    item: object
    period: object
    until: object
    periods: int | None
    quantity: float
    value: float
    why: str
    stake: float
    order: object = None
    supplier: object = None
    due: date | None = None


def matters(solved: Solved) -> list[Matter]:
    """The most money first. A shortage of unknown value cannot be called a small matter, so it leads."""

    shortages, actions = list(_shortages(solved)), list(_actions(solved))
    known = [matter for matter in shortages + actions if not isnan(matter.stake)]
    return [
        *(matter for matter in shortages if isnan(matter.stake)),
        *sorted(known, key=lambda matter: -round(matter.stake, 2)),
        *(matter for matter in actions if isnan(matter.stake)),
    ]


def _shortages(solved: Solved) -> Iterator[Matter]:
    """One for each item and kind. An item that runs out is below its safety stock too, which is no news."""
    unit_stake = dict(zip(solved["items"]["item"], solved["items"]["shortage_value"], strict=True))
    by_item: dict[object, dict[str, list[Record]]] = defaultdict(dict)
    for record in solved["exceptions"].to_dict("records"):
        by_item[record["item"]].setdefault(record["kind"], []).append(record)

    for item, by_kind in by_item.items():
        found = {kind: _shortage(records, unit_stake[item]) for kind, records in by_kind.items()}
        for low_kind, graver_kinds in _TOLD_WITH.items():
            graver = next((kind for kind in graver_kinds if kind in found), None)
            if graver and low_kind in found:
                found[graver] = _with_low_stock(solved, found[graver], found.pop(low_kind))
        yield from found.values()


def _shortage(records: Sequence[Record], unit_stake: float) -> Matter:
    """Low stock stops nothing, and what lacks material follows from another row: both count at value."""
    first, last = records[0], records[-1]
    quantity, value = _total(records, "quantity"), _total(records, "value")
    why = " Later: ".join(dict.fromkeys([first["why"], last["why"]]))
    stake = value if first["kind"] in (*_TOLD_WITH, kinds.LACKS_MATERIAL) else quantity * unit_stake
    return Matter(
        first["kind"],
        first["item"],
        first["period"],
        last["period"],
        len(records),
        quantity,
        value,
        why,
        stake,
    )


def _with_low_stock(solved: Solved, shortage: Matter, low: Matter) -> Matter:
    """Says so where the stock is low for longer than it is out."""
    periods = solved.problem.periods
    first, last = (periods.values.index(period) for period in (low.period, low.until))
    why = shortage.why
    if (low.period, low.until) != (shortage.period, shortage.until):
        why += f" Below safety stock: {periods_text(periods, range(first, last + 1))}."
    return replace(shortage, why=why, stake=max(shortage.stake, low.stake))


def _total(records: Sequence[Record], column: str) -> float:
    figures = [record[column] for record in records]
    return float(sum(figures) if records[0]["kind"] in _SUMMED else max(figures))


def _actions(solved: Solved) -> Iterator[Matter]:
    position = {period: n for n, period in enumerate(solved.problem.periods.values)}
    for action in solved["actions"].to_dict("records"):
        period, until = action["period"], action["to_period"]
        yield Matter(
            action["kind"],
            action["item"],
            period,
            until,
            None if until is None else abs(position[until] - position[period]),
            action["quantity"],
            action["value"],
            action["why"],
            action["at_stake"],
            action["order"],
            action["supplier"],
            action["due"],
        )
