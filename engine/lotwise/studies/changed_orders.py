"""How the orders of two plans differ."""

import numpy as np
import pandas as pd

from lotwise.results.result import Result, audited_plan
from lotwise.results.tables import members_at

CHANGE_COLUMNS = ["period", "supplier", "item", "before", "after", "change"]


def changed_orders(before: Result, after: Result, every: bool = False) -> pd.DataFrame:
    """The order lines that differ, or with `every` all that either plan has. The offers may differ too."""
    quantities: dict[tuple[int, int, int], list[float]] = {}
    for side, result in enumerate((before, after)):
        problem, plan, _ = audited_plan(result)
        for period, offer in np.argwhere(plan.orders).tolist():
            line = (period, int(problem.offers.supplier[offer]), int(problem.offers.item[offer]))
            quantities.setdefault(line, [0.0, 0.0])[side] = float(plan.orders[period, offer])
    lines = sorted(line for line, (old, new) in quantities.items() if every or abs(new - old) > 1e-6)
    keys = np.array(lines, int).reshape(-1, 3).T
    old, new = np.array([quantities[line] for line in lines]).reshape(-1, 2).T
    lists = (problem.periods, problem.suppliers, problem.items)
    named = [members_at(members.values, positions) for members, positions in zip(lists, keys, strict=True)]
    return pd.DataFrame(dict(zip(CHANGE_COLUMNS, [*named, old, new, new - old], strict=True)))
