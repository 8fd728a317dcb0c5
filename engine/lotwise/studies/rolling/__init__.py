"""Rolls the input tables one period forward, with what the plan's first period leaves behind."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lotwise.arithmetic.ageing import Ageing
from lotwise.audit.flows import by_supplier
from lotwise.audit.pricing import rebate_spend
from lotwise.inputs import headers
from lotwise.inputs.headers import DATE, ORDER
from lotwise.problem import text
from lotwise.problem.catalogue import ITEM, PARAMETERS, PERIOD, SUPPLIER, TWINS, VALUE
from lotwise.problem.faults import Fault, InputError, Place
from lotwise.problem.levels import Array
from lotwise.problem.members import Members
from lotwise.problem.naming import amount_text, period_name
from lotwise.results.result import Audited, Result, audited_plan
from lotwise.results.tables import long_table
from lotwise.studies.rolling.shifting import next_period, shifted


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

    state, notes = _state(audited, Members(PERIOD, later))
    replaced = {*state, *(twin for twin in TWINS if twin.rpartition("_")[0] in state)}
    rolled, copied = {}, []
    for given, frame in tables.items():
        if (name := text.identifier(given)) not in replaced:
            frame = frame.loc[:, [role not in replaced for role in headers.roles(name, list(frame.columns))]]
            rolled[name], repeats = shifted(name, frame, periods, added)
            copied += [name] * repeats
    if added is None and not keep_end:
        notes.append(f"The period after {periods.labels[-1]} could not be named, so none was added.")
    if copied:
        new, old = (period_name(periods, period) for period in (added, periods.values[-1]))
        notes.append(f"The new period {new} repeats the values of {old} in {', '.join(copied)}. Check them.")
    carried = {name: frame for name, frame in state.items() if len(frame) or name == "initial_stock"}
    return Rolled(tables=rolled | carried, added=added, copied=tuple(copied), notes=tuple(notes))


def _open_order_lines(audited: Audited, summed: pd.DataFrame, later: Members) -> pd.DataFrame:
    """Open orders keep their numbers, suppliers and dates. The rest of each period's sum gets a line."""
    problem = audited.problem
    periods, items = problem.periods.values, problem.items.values
    rest = {(period, item): units for period, item, units in summed.values.tolist()}
    starts: dict[object, object] = {}
    if later.calendar:
        starts = dict(zip(later.values, later.calendar.starts, strict=True))
    rows = []
    for line in (line for line in problem.captions.open_orders if line.period and line.quantity):
        rest[periods[line.period], items[line.item]] -= line.quantity
        when = line.due or starts.get(periods[line.period], periods[line.period])
        rows.append([when, items[line.item], line.supplier, line.number, line.quantity])
    for (period, item), units in rest.items():
        if units > 1e-9:
            rows.append([starts.get(period, period), item, None, None, round(units, 9)])
    return pd.DataFrame(
        rows, columns=[DATE if starts else PERIOD, ITEM, SUPPLIER, ORDER, VALUE], dtype=object
    )


def _state(audited: Audited, later: Members) -> tuple[dict[str, pd.DataFrame], list[str]]:
    problem, plan, audit = audited
    (supplier, item), count, notes = problem.offers, len(problem.periods), []
    reach = max(len(problem.discount), count) + 1

    arriving = np.zeros((reach + 1, len(problem.items)))
    arriving[:count] = problem.of_stocked("open_orders")
    for delay, share in enumerate((problem.shares.on_time, problem.shares.late)):
        index = (problem.arrival[0].clip(max=count) + delay, problem.stocked_as[item])
        np.add.at(arriving, index, plan.orders[0] * share[0])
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
        "open_orders": arriving[1 : len(later) + 1],
        "initial_backorders": plan.owed[0] + plan.missing[0],
        "previous_order": previous,
        "already_signed": (used | (problem["already_signed"] == 1)) & (problem["contract_cost"] > 0),
        "rebate_spend": rebate_spend(problem, audit.pricing.billed[:1]) * problem.has("rebate_rate"),
        "payments_due": due[1 : len(later) + 1],
    }
    members = {**problem.members, PERIOD: later}
    state = {}
    for name, value in values.items():
        keys, value = {key: members[key] for key in PARAMETERS[name].keys}, np.round(value + 0.0, 9)
        state[name] = long_table(keys, value > 0, **{VALUE: value})
    state["already_signed"][VALUE] = "yes"
    if problem.captions.open_orders:
        state["open_orders"] = _open_order_lines(audited, state["open_orders"], later)
    if plan.missing[0].any():
        notes.append("Material that was missing in the first period is carried over as owed.")
    return state, notes


def _expiry(audited: Audited, count: int) -> Array:
    """When the first period's closing stock expires. It consists of the youngest units."""
    problem, plan, audit = audited
    new_stock = audit.flows.received + plan.spot + audit.flows.produced
    return Ageing(problem).expiry(plan.closing[0], [new_stock[0]], count)
