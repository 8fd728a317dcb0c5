"""Tables that set several solves beside each other. The first column says which solve a row is of."""

from collections.abc import Sequence
from math import nan

import numpy as np
import pandas as pd

from lotwise.horizon.ending import Advantage
from lotwise.problem.catalogue import COST_LINES
from lotwise.results.result import Result, audited_plan, ending_of
from lotwise.results.tables import members_at


def totals(key: str, names: Sequence[object], results: Sequence[Result]) -> pd.DataFrame:
    rows = []
    for result in results:
        orders = result.tables.get("orders")
        units = (nan, nan) if orders is None else (orders["quantity"].sum(), orders["shipped"].sum())
        figures = (nan if figure is None else figure for figure in (result.net_cost, result.gap))
        rows.append((result.status, *figures, *units, *(result.costs.get(n, nan) for n in COST_LINES)))
    table = pd.DataFrame(rows, columns=["status", "net_cost", "gap", "ordered", "received", *COST_LINES])
    table.insert(0, key, pd.Series(list(names), dtype=object))
    table["left_over"] = [ending_of(result).value if result.has_plan else nan for result in results]
    return table


def like_for_like(result: Result, base: Result) -> float:
    """How much more the result costs than the base, less the value by which it ends better."""
    if result.net_cost is None or base.net_cost is None:
        return nan
    return result.net_cost - base.net_cost - Advantage.of(ending_of(result), ending_of(base)).total


def by_supplier(key: str, names: Sequence[object], results: Sequence[Result]) -> pd.DataFrame:
    """A row for each supplier that a plan orders from, with its share of what is received."""
    parts = []
    for name, result in zip(names, results, strict=True):
        if result.has_plan:
            problem, plan, audit = audited_plan(result)
            ordered, received, spend = (
                np.bincount(problem.offers.supplier, values.sum(axis=0), len(problem.suppliers))
                for values in (plan.orders, audit.flows.shipped, audit.pricing.amount)
            )
            (used,) = np.nonzero(ordered)
            columns = {"ordered": ordered, "received": received, "spend": spend}
            columns["share"] = received / (received.sum() or nan)
            members = {key: name, "supplier": members_at(problem.suppliers.values, used)}
            parts.append(pd.DataFrame(members | {column: values[used] for column, values in columns.items()}))
    return stacked(parts, [key, "supplier", "ordered", "received", "spend", "share"])


def by_contract(key: str, names: Sequence[object], results: Sequence[Result]) -> pd.DataFrame:
    parts = [
        result.tables["orders"]
        .groupby(["supplier", "contract"], sort=False, as_index=False)
        .agg(lines=("quantity", "size"), ordered=("quantity", "sum"))
        .assign(**{key: name})  # type: ignore[arg-type]
        for name, result in zip(names, results, strict=True)
        if result.has_plan
    ]
    return stacked(parts, [key, "supplier", "contract", "lines", "ordered"])


def stacked(parts: Sequence[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    filled = [part[columns] for part in parts if len(part)]
    return pd.concat(filled, ignore_index=True) if filled else pd.DataFrame(columns=columns)
