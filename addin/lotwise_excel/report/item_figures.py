"""Each item's stock and requirements by period, as an MRP list has them."""

from collections import defaultdict
from functools import cached_property

import numpy as np
import pandas as pd

from lotwise.problem.levels import Array
from lotwise.problem.naming import amount_text, listing, period_text
from lotwise.problem.text import label
from lotwise_excel.report.exceptions import top_exceptions
from lotwise_excel.report.solved import Solved

DECIMALS = 6  # Further digits are the solver's noise.
NOTICEABLE = 0.005  # Fewer units than this would show as 0.
MOST_SUPPLIERS_NAMED = 2


class ItemFigures:
    """Items count by their position in the list. A family has the orders of all its materials."""

    def __init__(self, solved: Solved) -> None:
        self._solved, self._problem = solved, solved.problem
        self._periods = {period: n for n, period in enumerate(self._problem.periods.values)}
        self._items = {item: n for n, item in enumerate(self._problem.items.values)}

    @cached_property
    def units(self) -> dict[str, Array]:
        """Each figure as an array by period and item. Planned receipts are net of late and rejected units."""
        stock, orders = self._solved["stock"], self._solved["orders"]
        received = stock["arrivals"] - stock["late_out"] + stock["late_in"] - stock["rejected"]
        stock = stock.assign(received=received, short=stock["lost"] + stock["owed"] + stock["missing"])
        names = ["opening", "demand", "used", "received", "spot", "produced", "dropped", "closing"]
        figures = self._summed(stock, [*names, "safety_stock", "short"])
        figures["open"] = self._problem.of_stocked("open_orders")
        figures["planned"] = figures.pop("received") - figures["open"]
        figures["placed"] = self._summed(orders, ["quantity"])["quantity"]
        return {name: values.round(DECIMALS) + 0.0 for name, values in figures.items()}

    @cached_property
    def below_safety_stock(self) -> Array:
        return np.maximum(self.units["safety_stock"] - self.units["closing"], 0.0)

    @cached_property
    def suppliers(self) -> dict[int, list[str | None]]:
        """For each item that is ordered: whom it is ordered from, by period."""
        orders, names = self._solved["orders"], self._problem.captions.supplier_names
        called = {value: names.get(n, label(value)) for n, value in enumerate(self._problem.suppliers.values)}
        periods, items = (positions.tolist() for positions in self._positions(orders))
        sources: dict[tuple[int, int], dict[str, None]] = defaultdict(dict)
        for period, item, supplier in zip(periods, items, orders["supplier"], strict=True):
            sources[period, item][called[supplier]] = None
        found: dict[int, list[str | None]] = defaultdict(lambda: [None] * len(self._periods))
        for (period, item), listed in sources.items():
            found[item][period] = listing(list(listed), MOST_SUPPLIERS_NAMED)
        return dict(found)

    @property
    def supplier_texts(self) -> set[str]:
        return {text for texts in self.suppliers.values() for text in texts if text}

    def outlook(self, item: int) -> str:
        """Whether the item runs short, as the rest of a sentence that starts with its code."""
        for units, words in (
            (self.units["short"][:, item], "is first short"),
            (self.below_safety_stock[:, item], "is never short, but is first below its safety stock"),
        ):
            if len(periods := np.flatnonzero(units >= NOTICEABLE)):
                first = int(periods[0])
                return f"{words} in {self._period(first)}, by {amount_text(float(units[first]))}."
        has_safety_stock = self.units["safety_stock"][:, item].any()
        return "is never short, and keeps its safety stock." if has_safety_stock else "is never short."

    def most_urgent(self) -> int:
        """The item of the worst exception, or else that of the largest of the earliest orders."""
        if worst := top_exceptions(self._solved, 1):
            return self._items[worst[0].item]
        if (orders := self._solved["orders"]).empty:
            return 0
        earliest = orders[orders["period"] == orders["period"].iloc[0]]
        return self._items[earliest["item"].iloc[int(earliest["amount"].argmax())]]

    def _period(self, position: int) -> str:
        text = period_text(self._problem, position)
        return f"the period of {text}" if self._solved.has_days else text

    def _positions(self, frame: pd.DataFrame) -> tuple[Array, Array]:
        """The period of each row, and the item that stocks it."""
        periods = np.array([self._periods[period] for period in frame["period"].tolist()], int)
        items = np.array([self._items[item] for item in frame["item"].tolist()], int)
        return periods, self._problem.stocked_as[items]

    def _summed(self, frame: pd.DataFrame, columns: list[str]) -> dict[str, Array]:
        at = self._positions(frame)
        sums = {name: np.zeros((len(self._periods), len(self._items))) for name in columns}
        for name, values in sums.items():
            np.add.at(values, at, frame[name].to_numpy(float))
        return sums
