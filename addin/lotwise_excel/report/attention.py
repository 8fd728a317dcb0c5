"""All that needs a planner's attention in one ranked list: the shortages, and the actions to take."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from math import inf, isnan
from typing import Any

from lotwise.problem.naming import periods_text
from lotwise.results import exceptions as kinds
from lotwise_excel.report.solved import Solved

# The other kinds of shortage are levels at a period's end, and do not add up over periods.
_SUMMED = (kinds.LACKS_MATERIAL, kinds.LOST_SALE)
_OUT_OF_STOCK = (kinds.SHORT, kinds.NO_SOURCE, kinds.BACKORDER, kinds.LOST_SALE)
_LOW_STOCK = (kinds.BELOW_SAFETY_STOCK, kinds.PRICED_BELOW)
SHORTAGES = (*_OUT_OF_STOCK, kinds.LATE_MATERIAL, kinds.LACKS_MATERIAL, *_LOW_STOCK)  # causes, then effects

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

    def rank(matter: Matter) -> float:
        if isnan(matter.stake):
            return -inf if matter.kind in SHORTAGES else inf
        return -round(matter.stake, 2)

    return sorted([*_shortages(solved), *_actions(solved)], key=rank)


def _shortages(solved: Solved) -> Iterator[Matter]:
    """One for each item and kind. An item that runs out is below its safety stock too, which is no news."""
    periods = solved.problem.periods
    position = {period: n for n, period in enumerate(periods.values)}
    unit_stake = dict(zip(solved["items"]["item"], solved["items"]["shortage_value"], strict=True))
    found: dict[tuple[str, object], list[Record]] = defaultdict(list)
    for record in solved["exceptions"].to_dict("records"):
        found[record["kind"], record["item"]].append(record)

    for (kind, item), records in found.items():
        out_kind = next((each for each in _OUT_OF_STOCK if (each, item) in found), None)
        if kind in _LOW_STOCK and out_kind:
            continue
        why = " Later: ".join(dict.fromkeys([records[0]["why"], records[-1]["why"]]))
        quantity, value = _total(records, "quantity"), _total(records, "value")
        stake = value if kind in _LOW_STOCK else quantity * unit_stake[item]
        for low in (found[each, item] for each in _LOW_STOCK if kind == out_kind and (each, item) in found):
            first, last = (periods_text(periods, [position[low[n]["period"]]]) for n in (0, -1))
            why += (
                f" Below safety stock: {first}."
                if len(low) == 1
                else f" Below safety stock: {first} to {last}."
            )
            stake = max(stake, _total(low, "value"))
        yield Matter(
            kind, item, records[0]["period"], records[-1]["period"], len(records), quantity, value, why, stake
        )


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
