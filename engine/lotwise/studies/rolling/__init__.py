"""Rolls the input tables one period forward, with what the plan's first period leaves behind."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lotwise.arithmetic.ageing import Ageing
from lotwise.audit.flows import by_supplier
from lotwise.inputs import headers
from lotwise.problem import text
from lotwise.problem.catalogue import PARAMETERS, PERIOD, TWINS, VALUE
from lotwise.problem.faults import Fault, InputError, Place
from lotwise.problem.levels import Array
from lotwise.problem.members import Members
from lotwise.problem.naming import amount_text, period_name
from lotwise.results.result import Audited, Result, audited_plan
from lotwise.results.tables import long_table
from lotwise.studies.rolling.open_orders import open_orders
from lotwise.studies.rolling.shifting import next_period, shifted
from lotwise.studies.rolling.spans import roll_spans, with_settings


@dataclass(frozen=True, kw_only=True)
class Rolled:
    """`added` is the new last period, if there is one. `copied` names the tables whose values it repeats."""

    tables: Mapping[str, pd.DataFrame]
    added: object
    copied: tuple[str, ...]
    notes: tuple[str, ...]


def roll_forward(result: Result, tables: Mapping[str, pd.DataFrame], *, keep_end: bool = False) -> Rolled:
    """The tables that the result was solved for, as they stand once its first period has gone to plan."""
    audited = audited_plan(result)
    periods = audited.problem.periods
    added = None if keep_end else next_period(periods)
    later = [*periods.values[1:], *([] if added is None else [added])]
    if not later:
        remedy = "Add a period to the list periods, and solve again."
        raise InputError([Fault("No period would be left to plan.", remedy, Place("periods"))])

    spans = roll_spans(audited)
    state, notes = _state(audited, Members(PERIOD, later), spans.parameters)
    notes += spans.notes
    replaced = {*state, *(twin for twin in TWINS if twin.rpartition("_")[0] in state)}
    rolled, copied = {}, []
    for given, frame in tables.items():
        if (name := text.identifier(given)) not in replaced:
            frame = frame.loc[:, [role not in replaced for role in headers.roles(name, list(frame.columns))]]
            rolled[name], repeats = shifted(name, frame, periods, added)
            copied += [name] * repeats
    if spans.settings:
        rolled["settings"] = with_settings(rolled.get("settings"), spans.settings)
    if added is None and not keep_end:
        notes.append(f"The period after {periods.labels[-1]} could not be named, so none was added.")
    if copied:
        new, old = (period_name(periods, period) for period in (added, periods.values[-1]))
        notes.append(f"The new period {new} repeats the values of {old} in {', '.join(copied)}. Check them.")
    carried = {name: frame for name, frame in state.items() if len(frame) or name == "initial_stock"}
    return Rolled(tables=rolled | carried, added=added, copied=tuple(copied), notes=tuple(notes))


def _state(
    audited: Audited, later: Members, by_span: Mapping[str, Array]
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    problem, plan, audit = audited
    (supplier, item), count, notes = problem.offers, len(problem.periods), []
    reach = max(len(problem.discount), count) + 1

    due = np.bincount(audit.pricing.due[0], audit.pricing.amount[0], reach).astype(float)
    due[:count] += problem["payments_due"]
    if (unplaced := due[len(later) + 1 :].sum()) >= 0.005:
        notes.append(
            f"Payments of {amount_text(unplaced)} fall due after the last period, and are not listed."
        )

    previous = np.zeros(problem["previous_order"].shape)
    previous[supplier, item] = plan.orders[0] * problem.has("needs_previous_order")
    used = by_supplier(problem, plan.orders.sum(axis=0)) > 0
    values = {
        "initial_stock": plan.closing[0],
        "initial_stock_expiry": _expiry(audited, len(later)),
        "initial_backorders": plan.owed[0] + plan.missing[0],
        "previous_order": previous,
        "already_signed": (used | (problem["already_signed"] == 1)) & (problem["contract_cost"] > 0),
        **by_span,
        "payments_due": due[1 : len(later) + 1],
    }
    members = {**problem.members, PERIOD: later}
    state = {}
    for name, value in values.items():
        keys, value = {key: members[key] for key in PARAMETERS[name].keys}, np.round(value + 0.0, 9)
        state[name] = long_table(keys, value > 0, **{VALUE: value})
    state["already_signed"][VALUE] = "yes"
    state["open_orders"] = open_orders(audited, later)
    if plan.missing[0].any():
        notes.append("Material that was missing in the first period is carried over as owed.")
    return state, notes


def _expiry(audited: Audited, count: int) -> Array:
    """When the first period's closing stock expires. It consists of the youngest units."""
    problem, plan, audit = audited
    new_stock = audit.flows.received + plan.spot + audit.flows.produced
    return Ageing(problem).expiry(plan.closing[0], [new_stock[0]], count)
