"""What a manager should know of a plan. Each warning names its worst items, and the sheet with the rest."""

from collections.abc import Iterator
from math import inf

import pandas as pd

from lotwise.problem.catalogue import ITEM, SUPPLIER
from lotwise.problem.naming import amount_text, listing
from lotwise.problem.plurals import counted, plural
from lotwise.results.exceptions import BACKORDER, PRICED_BELOW
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.words import term_title

MOST_NAMED = 3
LEAST_SHOWN = 0.005  # Less would read as 0.


def plan_warnings(solved: Solved) -> Iterator[str]:
    if not solved.problem.demand.any():
        yield "No demand is given. Fill in the table demand."
    for words, by_item, sheet in _units_by_item(solved):
        by_item = by_item[by_item >= LEAST_SHOWN]
        if len(by_item):
            yield f"{words}: {_units(solved, by_item)}. See the sheet {sheet}."
    yield from _late_payments(solved)
    if len(solved["expected_values"]) and not solved.result.hedged:
        names = [term_title(name).lower() for name in dict.fromkeys(solved["expected_values"]["parameter"])]
        yield (
            f"Some inputs are uncertain: {listing(names)}. The plan uses the figures on the sheet Expected "
            "values, so the real cost will differ, often upward. Hedge finds a plan that allows for that."
        )


def _units_by_item(solved: Solved) -> Iterator[tuple[str, "pd.Series[float]", str]]:
    """Each warning's words, its units by item, and the sheet that lists them."""
    stock, exceptions = solved["stock"], solved["exceptions"]
    sums = stock.groupby("item", sort=False)[["lost", "spot", "dropped", "late_out", "late_in"]].sum()

    def most(kind: str) -> "pd.Series[float]":
        return exceptions[exceptions["kind"] == kind].groupby("item", sort=False)["quantity"].max()

    expires = "expires or " if solved.problem.perishes.any() else ""
    yield "Demand that goes unmet", sums["lost"], "Exceptions"
    yield "Demand that is served late, with each item at its worst", most(BACKORDER), "Exceptions"
    yield "Below the safety stock, with each item at its worst", most(PRICED_BELOW), "Exceptions"
    yield "Bought at spot prices", sums["spot"], "Stock"
    yield f"Surplus that {expires}is written off", sums["dropped"], "Stock"
    if not solved.problem.settings.carries_on:  # Otherwise it serves the demand that follows.
        yield (
            "Paid for, but delivered late after the last period",
            sums["late_out"] - sums["late_in"],
            "Stock",
        )


def _units(solved: Solved, by_item: "pd.Series[float]") -> str:
    """The total, and the items whose units are worth the most. One of unknown value comes first."""
    total = f"{amount_text(by_item.sum())} {plural(by_item.sum(), 'unit')}"
    if len(by_item) == 1:
        return f"{total} of {solved.captioner.name(ITEM, by_item.index[0])}"
    value = dict(zip(solved["items"]["item"], solved["items"]["unit_value"].fillna(inf), strict=True))
    ranked = sorted(by_item.items(), key=lambda each: (-each[1] * value[each[0]], -each[1]))
    parts = [f"{amount_text(units)} of {solved.captioner.name(ITEM, item)}" for item, units in ranked]
    return f"{total}, with {_worst(parts, 'item')}"


def _late_payments(solved: Solved) -> Iterator[str]:
    orders, periods = solved["orders"], set(solved.problem.periods.values)
    late = orders.loc[[paid not in periods for paid in orders["paid"]]]
    due = late.groupby("supplier", sort=False)["amount"].sum().sort_values(ascending=False, kind="stable")
    if due.sum() >= LEAST_SHOWN:
        names = [solved.captioner.name(SUPPLIER, supplier) for supplier in due.index]
        yield (
            f"Purchases of {due.sum():,.2f} fall due after the last period, to {_worst(names, 'supplier')}. "
            "See the sheet Orders."
        )


def _worst(parts: list[str], noun: str) -> str:
    """The first few parts, and how many more there are."""
    rest = len(parts) - MOST_NAMED
    return listing([*parts[:MOST_NAMED], counted(rest, f"other {noun}")] if rest > 0 else parts)
