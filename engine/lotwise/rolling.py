"""Rolls the input tables one period forward, with what the plan's first period leaves behind."""

import re
from calendar import month_abbr, month_name, monthrange
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from lotwise.audit.flows import by_supplier
from lotwise.audit.pricing import rebate_spend
from lotwise.faults import BadValue, Fault, InputError, Place
from lotwise.inputs import text
from lotwise.inputs.members import Members, Rank
from lotwise.levels import Array
from lotwise.naming import amount_text, period_name
from lotwise.parameters import KEYS, LISTS, PARAMETERS, PERIOD, TWINS, VALUE
from lotwise.solving import Audited, Result, audited_plan
from lotwise.tables import long_table

# These happen in a period. Unlike a price or a capacity, they say nothing of the next one.
_EVENTS = ("open_orders", "fixed_order", "current_orders", "payments_due", "initial_stock_expiry")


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
            frame = frame.loc[:, [text.identifier(column) not in replaced for column in frame.columns]]
            rolled[name], repeats = _shifted(name, frame, periods, added)
            copied += [name] * repeats
    if added is None and not keep_end:
        notes.append(f"The period after {periods.labels[-1]} could not be named, so none was added.")
    if copied:
        new, old = (period_name(periods, period) for period in (added, periods.values[-1]))
        notes.append(f"The new period {new} repeats the values of {old} in {', '.join(copied)}. Check them.")
    carried = {name: frame for name, frame in state.items() if len(frame) or name == "initial_stock"}
    return Rolled(tables=rolled | carried, added=added, copied=tuple(copied), notes=tuple(notes))


def next_period(periods: Members) -> object:
    """By the pattern of the last ones: numbers, dates, names of months, or labels that end in a number."""
    last, before = periods.values[-1], periods.values[-2] if len(periods) > 1 else None
    following: object = None
    if isinstance(last, int):
        following = last + (last - before if isinstance(before, int) else 1)
    elif isinstance(last, date):
        following = _next_date(last, before if isinstance(before, date) else None)
    elif isinstance(last, str):
        following = _next_label(last)
    return None if following is None or periods.position(following) is not None else following


def _next_date(last: date, before: date | None) -> date | None:
    def is_month_end(day: date) -> bool:
        return day.day == monthrange(day.year, day.month)[1]

    if before is None:
        return add_months(last, 1) if last.day == 1 else None
    months = (last.year - before.year) * 12 + last.month - before.month
    if months and is_month_end(last) and is_month_end(before):
        return add_months(last, months, 31)
    return add_months(last, months) if months and last.day == before.day else last + (last - before)


def add_months(start: date, months: int, day: int | None = None) -> date:
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    return start.replace(year, month + 1, min(day or start.day, monthrange(year, month + 1)[1]))


def _next_label(last: str) -> str | None:
    for names in (list(month_abbr)[1:], list(month_name)[1:]):
        if (match := re.fullmatch(r"([A-Za-z]+)(\W*)(\d*)", last)) and match[1].title() in names:
            month = names.index(match[1].title()) + 1
            year = match[3] and str(int(match[3]) + month // 12).zfill(len(match[3]))
            return f"{names[month % 12]}{match[2]}{year}"
    if not (match := re.fullmatch(r"(.*?)(\d{1,9})", last)):
        return None
    # After Q4, week 52 or 2027-12, a number would have to start again.
    stem, number = match[1].rstrip(" -").casefold(), int(match[2])
    if (stem.endswith("q") and number == 4) or (stem.endswith(("w", "week")) and number >= 52):
        return None
    if re.fullmatch(r"\d{4}", stem) and number == 12:
        return f"{int(stem) + 1}{match[1][4:]}01"
    return f"{match[1]}{number + 1:0{len(match[2])}d}"


def _shifted(name: str, frame: pd.DataFrame, periods: Members, added: object) -> tuple[pd.DataFrame, bool]:
    """The table without its first period, and whether the new last one repeats any of its values."""
    roles = [text.header(column) for column in frame.columns]
    if PERIOD not in roles:
        return frame, False
    at, rows, repeated = roles.index(PERIOD), [], []
    is_event = [name in _EVENTS or text.identifier(column) in _EVENTS for column in frame.columns]
    above: dict[int, object] = {}
    for row in frame.astype(object).values.tolist():
        for n, role in enumerate(roles):  # rows will go, so none may lean on the one above
            if role in KEYS and name not in LISTS:
                row[n] = above[n] = above.get(n) if text.is_blank(row[n]) else row[n]
        try:
            rank, span = periods.select(row[at])
        except BadValue:  # an empty row, or a total
            continue
        first, last = range(len(periods))[span][0], range(len(periods))[span][-1]
        if rank is Rank.RANGE and last > 0:
            row[at] = f"{periods.labels[max(first, 1)]} to {periods.labels[last]}"
        if rank is Rank.ALL or last > 0:
            rows.append(row)
        if rank is not Rank.ALL and last == len(periods) - 1 and added is not None and name not in _EVENTS:
            copy = [None if event else cell for cell, event in zip(row, is_event, strict=True)]
            copy[at] = added if rank is Rank.MEMBER else f"{text.label(added)} to {text.label(added)}"
            repeated.append(copy)
    has_values = name != "periods" or any(text.identifier(column) in PARAMETERS for column in frame.columns)
    return pd.DataFrame(rows + repeated, columns=frame.columns, dtype=object), bool(repeated) and has_values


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
        "initial_backorders": plan.owed[0],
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
    return state, notes


def _expiry(audited: Audited, count: int) -> Array:
    """When the first period's closing stock expires. It consists of the youngest units."""
    problem, plan, audit = audited
    periods = np.arange(1, count + 1)[:, None]
    newest = (audit.flows.received + plan.spot + audit.flows.produced)[0] * (
        periods + 1 < problem["shelf_life"]
    )
    old = problem.unexpired_initial_stock[periods.clip(max=len(problem.periods) - 1)[:, 0]]
    left = np.minimum(newest + old * (periods + 1 < problem["shelf_life"]), plan.closing[0])
    return -np.diff(left, axis=0, prepend=plan.closing[:1]) * problem.perishes
