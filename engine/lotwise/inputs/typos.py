"""Warnings for values that are allowed, but more likely a slip."""

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.catalogue import ITEM
from lotwise.problem.faults import Findings
from lotwise.problem.levels import Array
from lotwise.problem.naming import amount_text

FAR_OFF, MOST_WARNINGS = 7, 10  # times all of an item's other values; for each table
# With the fewest other values to judge by. Demand can be lumpy, so a small one is no slip.
_COMPARED = {"unit_price": 1, "spot_price": 1, "selling_price": 1, "demand": 3}
_SMALL_RATES = ("defect_rate", "late_rate", "production_defect_rate", "rebate_rate", "contract_discount")


def warn_of_typos(problem: Problem, findings: Findings) -> None:
    for name, fewest in _COMPARED.items():
        if len(problem.data[name].rows) > fewest:
            _compare_within_items(problem, findings, name, fewest)
    whole = [(name, row.place) for name in _SMALL_RATES for row in problem.data[name].rows if row.value == 1]
    whole += [
        (name, place)
        for name, place in problem.settings.places.items()
        if name in ("discount_rate", "gap") and problem.settings.values[name] == 1
    ]
    for name, place in whole[:MOST_WARNINGS]:
        findings.warn(f"{name} is 100%.", "For 1%, write 1% or 0.01.", place)


def _compare_within_items(problem: Problem, findings: Findings, name: str, fewest: int) -> None:
    data = problem.data[name]
    index = np.nonzero(data.winner >= 0)
    rows, items = data.winner[index], index[data.parameter.keys.index(ITEM)]
    values = np.array([row.expected for row in data.rows])[rows]
    if name == "unit_price":
        values = values * problem.exchange[index[0], index[1]]
    _, distinct = np.unique(items * len(data.rows) + rows, return_index=True)
    distinct = distinct[values[distinct] > 0]
    distinct = distinct[np.lexsort((values[distinct], items[distinct]))]
    slips = []
    for group in np.split(distinct, np.flatnonzero(np.diff(items[distinct])) + 1):
        if len(group) > fewest and (odd := _odd_one(values[group], name != "demand")):
            slips.append((data.rows[rows[group[odd[0]]]], odd[1]))
    for row, words in slips[:MOST_WARNINGS]:
        message = f"{name} is {amount_text(row.expected, 4)} here, {words} any other for the same item."
        findings.warn(message, "Check it for a slipped digit or decimal mark.", row.place)


def _odd_one(ascending: Array, may_be_low: bool) -> tuple[int, str] | None:
    if (ratio := ascending[-1] / ascending[-2]) >= FAR_OFF:
        return -1, f"{ratio:.0f} times"
    if may_be_low and (ratio := ascending[1] / ascending[0]) >= FAR_OFF:
        return 0, f"1/{ratio:.0f} of"
    return None
