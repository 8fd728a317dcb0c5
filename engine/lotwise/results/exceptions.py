"""The exceptions of a plan: what is short, when, by how much and why, the worst first."""

import numpy as np
import pandas as pd

from lotwise.audit import Audit
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.results.outlook import Outlook
from lotwise.shortages import reasons
from lotwise.shortages.shortfall import Shortfall, real
from lotwise.shortages.supply import Supply

COLUMNS = ["kind", "item", "period", "quantity", "value", "why"]
LACKS_MATERIAL, SHORT, NO_SOURCE, LATE_MATERIAL = "lacks material", "short", "no source", "late material"
BELOW_SAFETY_STOCK, LOST_SALE, BACKORDER = "below safety stock", "lost sale", "backorder"
PRICED_BELOW = "below safety stock at a penalty"
_PRICED = {
    LOST_SALE: "Its lost-sale penalty lets demand go unmet",
    BACKORDER: "Its backorder cost lets demand wait",
    PRICED_BELOW: "Its safety stock penalty allows it",
}
# The kinds from the gravest down, and causes before their effects. Those in one group are ranked by money.
_GRAVITY = ((SHORT, NO_SOURCE), (LACKS_MATERIAL,), (LATE_MATERIAL,), (BELOW_SAFETY_STOCK,), tuple(_PRICED))
SMALLEST = 1e-4  # Fewer units than this are the solver's noise.


def exceptions(outlook: Outlook) -> pd.DataFrame:
    """A row for each kind, item and period. `value` is the quantity at the item's value, if it has one."""
    problem, plan, checked, supply = outlook.problem, outlook.plan, outlook.audit, outlook.supply
    amounts, worth, rows = _amounts(outlook), problem.item_value, []
    for kinds in _GRAVITY:
        found = [
            (kind, item, amounts[kind][:, item])
            for kind in kinds
            if kind in amounts
            for item in np.flatnonzero(amounts[kind].max(axis=0) >= SMALLEST).tolist()
        ]
        # An item of unknown value cannot be called a small matter, so it comes first.
        found.sort(
            key=lambda each: (-np.nan_to_num(worth[each[1]] * each[2].sum(), nan=np.inf), -each[2].sum())
        )
        for kind, item, units in found:
            for period in np.flatnonzero(units >= SMALLEST).tolist():
                quantity = round(float(units[period]), 6)
                why = _why(problem, supply, plan, checked, kind, item, period)
                when = problem.periods.values[period]
                rows.append((kind, problem.items.values[item], when, quantity, quantity * worth[item], why))
    return pd.DataFrame(rows, columns=COLUMNS, dtype=object).astype({"quantity": float, "value": float})


def _amounts(outlook: Outlook) -> dict[str, Array]:
    """Each kind's units, by period and item."""
    problem, plan, supply = outlook.problem, outlook.plan, outlook.supply
    soft = problem.of_stocked("safety_stock") - problem.firm_safety_stock
    amounts = {
        LOST_SALE: plan.lost.sum(axis=2),
        BACKORDER: plan.owed * problem.may_owe,
        PRICED_BELOW: real(soft - plan.closing),
    }
    if supply is None:
        return amounts
    late, below = Shortfall.of(problem, plan)
    lacking = np.zeros(late.shape, bool)
    for line, (material, item, _) in enumerate(problem.recipe):
        lacking[:, item] |= (plan.missing[:, material] > 0) & (problem.usage[:, line] > 0)
    return amounts | {
        LACKS_MATERIAL: plan.started * lacking,
        SHORT: (late + plan.missing) * ~supply.has_no_source,
        NO_SOURCE: (late + plan.missing) * supply.has_no_source,
        LATE_MATERIAL: outlook.late_material,
        BELOW_SAFETY_STOCK: below,
    }


def _why(
    problem: Problem, supply: Supply | None, plan: Plan, checked: Audit, kind: str, item: int, period: int
) -> str:
    if supply is None or kind in _PRICED:
        return f"{_PRICED[kind]}, and no cheaper way was found."
    if kind == LACKS_MATERIAL:
        missing = [m for m, usage in problem.materials_of[item] if plan.missing[period, m] and usage[period]]
        return f"It is planned in full, but cannot be finished without {reasons.names(problem, missing)}."
    if kind in (NO_SOURCE, LATE_MATERIAL):
        return reasons.on_its_own(supply, item, period)
    return reasons.in_a_plan(supply, plan, checked, item, period)
