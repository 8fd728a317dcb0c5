"""The table `actions`, the most money first."""

import numpy as np
import pandas as pd

from lotwise.problem.levels import Array
from lotwise.results.actions.dampeners import Dampeners
from lotwise.results.actions.deferring import Deferring, stock_to_keep
from lotwise.results.actions.expediting import bring_forward
from lotwise.results.actions.kinds import CANCEL, Action
from lotwise.results.actions.surplus import excess, losses
from lotwise.results.outlook import Outlook

COLUMNS = [
    "kind",
    "item",
    "order",
    "supplier",
    "due",
    "period",
    "to_period",
    "quantity",
    "value",
    "at_stake",
    "why",
]


def action_table(outlook: Outlook, shortage_value: Array) -> pd.DataFrame:
    """No unit is counted twice: what is to be cancelled is no longer excess, and does not expire."""
    dampeners, keep = Dampeners(outlook), stock_to_keep(outlook)
    actions = list(bring_forward(outlook, dampeners, shortage_value))
    actions += Deferring(outlook, dampeners, keep).actions({action.line for action in actions})
    cancelled = np.zeros(keep.shape)
    for action in actions:
        if action.kind == CANCEL:
            cancelled[action.period, action.item] += action.quantity
    actions += [*excess(outlook, dampeners, keep, cancelled), *losses(outlook, dampeners, cancelled)]

    table = pd.DataFrame([_row(outlook, action) for action in actions], columns=COLUMNS, dtype=object)
    table = table.astype({"quantity": float, "value": float, "at_stake": float})
    table["at_stake"] = np.fmax(table["at_stake"], table["value"])
    return table.sort_values("at_stake", ascending=False, kind="stable", ignore_index=True)


def _row(outlook: Outlook, action: Action) -> tuple[object, ...]:
    problem, line = outlook.problem, action.line
    periods, quantity = problem.periods.values, round(float(action.quantity), 6)
    return (
        action.kind,
        problem.items.values[action.item],
        *((line.number, line.supplier, line.due) if line else (None, None, None)),
        periods[action.period],
        None if action.to_period is None else periods[action.to_period],
        quantity,
        quantity * problem.item_value[action.item],
        action.at_stake,
        action.why,
    )
