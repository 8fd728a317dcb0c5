"""A snapshot of the inputs that a plan was solved for, and how later inputs differ from it.

Rows are compared as the planner gave them, by the names of their members. After a roll, periods that only one
side has are left out, and stock and open orders are compared with what the last plan expected them to be.
"""

from collections.abc import Iterator, Mapping
from itertools import product
from math import isnan, nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lotwise.audit.flows import trace_deliveries
from lotwise.problem import Problem
from lotwise.problem.catalogue import (
    GROUPS,
    ITEM,
    LEVEL,
    LISTS,
    MATERIAL,
    PARAMETERS,
    PERIOD,
    RUN_SETTINGS,
    SETTINGS,
)
from lotwise.problem.faults import Place
from lotwise.problem.levels import Array
from lotwise.problem.members import Rank
from lotwise.problem.resolved import Resolved
from lotwise.problem.text import fold
from lotwise.results.result import Result, audited_plan

# Lists of labels by key, the settings, and for each parameter its "keys" and its "values" row by row.
Snapshot = Mapping[str, Any]
ALL = -1  # in place of a member's position, where a row is for all of them
_CARRIED = {parameter.name for parameter in GROUPS["Carried over"]}
_EXPECTED = ("initial_stock", "open_orders")


class InputChange(NamedTuple):
    """`name` is that of a parameter, a setting or a list. A nan stands for "not given" or "not listed"."""

    name: str
    members: dict[str, str]  # the label for each key that the row names
    before: float
    after: float
    place: Place | None
    was_expected: bool = False  # `before` is what the last plan expected, and was no input


def snapshot(result: Result) -> Snapshot:
    problem, plan, _ = audited_plan(result)
    taken: dict[str, Any] = {
        "labels": {key: members.labels for key, members in problem.members.items()},
        "settings": _settings(problem),
    }
    for name, data in problem.stated.items():
        if data.rows:
            taken[f"{name} keys"], taken[f"{name} values"], _ = _rows_of(data)
            taken[f"{name} levels"] = data.axes[-1].labels if LEVEL in data.parameter.keys else []
    placed = np.where(np.arange(len(plan.orders))[:, None] == 0, plan.orders, 0.0)
    taken["expected initial_stock"] = plan.closing[0]
    taken["expected open_orders"] = trace_deliveries(problem, placed).received
    return taken


def changed_inputs(before: Snapshot, problem: Problem) -> list[InputChange]:
    """Settings first, then the lists, then the parameters in the catalogue's order."""
    old_periods = before["labels"][PERIOD]
    shift = next((n for n, label in enumerate(old_periods) if problem.periods.position(label) == 0), 0)
    changes = [*_changed_settings(before, problem), *_changed_lists(before, problem)]
    for name in PARAMETERS:
        if shift == 1 and name in _EXPECTED:
            changes += _unexpected(before, problem, name)
        elif not (shift and name in _CARRIED):
            changes += _changed_rows(before, problem, name)
    return changes


def _settings(problem: Problem) -> dict[str, float]:
    return {name: value for name, value in problem.settings.values.items() if name not in RUN_SETTINGS}


def _differ(one: Array, other: Array) -> Array:
    """Excel keeps 15 digits, so the last ones can differ between an open book and its file."""
    return ~np.isclose(one, other, rtol=1e-12, atol=1e-8, equal_nan=True)


def _changed_settings(before: Snapshot, problem: Problem) -> Iterator[InputChange]:
    for name, value in _settings(problem).items():
        old = before["settings"].get(name, SETTINGS[name].default)
        if _differ(np.array(old), np.array(value)):
            yield InputChange(name, {}, old, value, problem.settings.places.get(name))


def _changed_lists(before: Snapshot, problem: Problem) -> Iterator[InputChange]:
    for name, key in LISTS.items():
        old, new = (
            {fold(n): n for n in labels} for labels in (before["labels"][key], problem.members[key].labels)
        )
        if key != PERIOD:
            yield from (InputChange(name, {key: old[n]}, 1.0, nan, None) for n in old if n not in new)
            yield from (InputChange(name, {key: new[n]}, nan, 1.0, Place(name)) for n in new if n not in old)


def _rows_of(data: Resolved) -> tuple[Array, Array, Array]:
    """Each row's positions by key, its value and its number. A range gives a row for each of its members."""
    keys, numbers = [], []
    for number, row in enumerate(data.rows):
        spans = (
            (ALL,) if rank is Rank.ALL else range(span.start, span.stop)
            for rank, span in row.selections[: len(data.axes)]
        )
        for positions in product(*spans):
            keys.append(positions)
            numbers.append(number)
    values = np.array([row.expected for row in data.rows], float)[numbers]
    return np.array(keys, np.int32).reshape(len(numbers), len(data.axes)), values, np.array(numbers, int)


def _changed_rows(before: Snapshot, problem: Problem, name: str) -> Iterator[InputChange]:
    data = problem.stated[name]
    if not data.rows and f"{name} keys" not in before:
        return
    keys, values, numbers = _rows_of(data)
    names = list(data.parameter.keys)
    old_keys = before.get(f"{name} keys", keys[:0])
    old = pd.DataFrame({"before": before.get(f"{name} values", values[:0])})
    new = pd.DataFrame({"after": values, "row": numbers})
    for column, key in enumerate(names):
        now = data.axes[column].labels
        if key == LEVEL:  # A level that only one side has is a change. Other members have lists that say so.
            then = before.get(f"{name} levels", [])
            shared = set(map(fold, [*then, *now]))
        else:
            then = before["labels"][ITEM if key == MATERIAL else key]
            shared = set(map(fold, then)) & set(map(fold, now))
        old[key], new[key] = (
            _labels_at(then, old_keys[:, column], shared),
            _labels_at(now, keys[:, column], shared),
        )
    both = old.dropna(subset=names).merge(new.dropna(subset=names), how="outer", on=names, sort=False)
    both = both[_differ(both["before"].to_numpy(), both["after"].to_numpy())].sort_values(
        "row", kind="stable"
    )
    labels = {
        key: {fold(label): label for label in axis.labels} for key, axis in zip(names, data.axes, strict=True)
    }
    for line in both.to_dict("records"):
        members = {key: labels[key].get(line[key], line[key]) for key in names if line[key]}
        if LEVEL in members and len(data.axes[-1]) == 1 and members[LEVEL] == data.axes[-1].labels[0]:
            del members[LEVEL]  # With no other level, the planner has not named it.
        place = None if isnan(line["row"]) else data.rows[int(line["row"])].place
        yield InputChange(name, members, line["before"], line["after"], place)


def _labels_at(labels: list[str], positions: Array, shared: set[str]) -> Array:
    """Each position's label, or "" for all members. It is None for a member that is not shared."""
    return np.array([*(fold(label) if fold(label) in shared else None for label in labels), ""], object)[
        positions
    ]


def _unexpected(before: Snapshot, problem: Problem, name: str) -> Iterator[InputChange]:
    """Where the stock or the open orders after a roll are not what the last plan led to."""
    old_items, expected = before["labels"][ITEM], before[f"expected {name}"]
    pairs = [
        (n, at) for n, label in enumerate(old_items) if (at := problem.items.position(label)) is not None
    ]
    then, now = np.array(pairs, int).reshape(-1, 2).T
    actual = problem.of_stocked(name)[..., now]
    expected = expected[..., then]
    if expected.ndim > 1:
        expected = expected[1 : len(actual) + 1]
        actual = actual[: len(expected)]
    for *period, column in np.argwhere(_differ(expected, actual)).tolist():
        members = {PERIOD: problem.periods.labels[period[0]]} if period else {}
        members[ITEM] = problem.items.labels[now[column]]
        old, new = (float(side[*period, column]) for side in (expected, actual))
        yield InputChange(name, members, old, new, problem.data[name].place([*period, now[column]]), True)
