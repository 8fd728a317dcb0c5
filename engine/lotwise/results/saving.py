"""A plan as text, so that a workbook can keep it for later studies."""

import hashlib
import json
from dataclasses import fields
from math import inf
from typing import Any, get_args

import numpy as np

from lotwise.audit import audit
from lotwise.horizon.extending import extended
from lotwise.problem import Problem
from lotwise.problem.catalogue import RUN_SETTINGS, SCENARIO, SETTINGS
from lotwise.problem.later import Duty, LookingAhead
from lotwise.problem.plan import Plan
from lotwise.problem.uncertainty import Uncertain
from lotwise.results.result import Audited, Result, audited_plan, result_of, with_look_ahead

_DAMAGE = (AssertionError, AttributeError, IndexError, KeyError, TypeError, ValueError)


def fingerprint(problem: Problem) -> str:
    """Changes with any input that a plan depends on. An input that is not in use has no part in it."""
    lists = {key: listed.labels for key, listed in problem.members.items() if listed and key != SCENARIO}
    settings = {
        name: value
        for name, value in problem.settings.values.items()
        if name not in RUN_SETTINGS and value != SETTINGS[name].default
    }
    digest = hashlib.sha256(json.dumps([lists, settings], sort_keys=True).encode())
    for name, data in sorted(problem.data.items()):
        if data.rows and SCENARIO not in data.parameter.keys and name != "current_orders":
            values = [row.value for row in data.rows]
            numbers = [(v.form, *v.numbers, *v.weights) if isinstance(v, Uncertain) else (v,) for v in values]
            # Excel keeps 15 digits, so the last ones can differ between an open book and its file.
            shown = [[f"{n:.13g}" if isinstance(n, float) else n for n in value] for value in numbers]
            keys = [axis.key for axis, size in zip(data.axes, data.winner.shape, strict=True) if size > 1]
            digest.update(json.dumps([name, keys, shown]).encode())
            if profiles := [[n, row.profile] for n, row in enumerate(data.rows) if row.profile]:
                digest.update(json.dumps(profiles).encode())
            digest.update(data.winner.astype("<i4").tobytes())
    if problem.later and problem.settings.carries_on:
        lines = [
            [line.table, line.ahead, line.items.start, line.buyers.start, f"{line.quantity:.13g}"]
            for line in problem.later
        ]
        digest.update(json.dumps(lines).encode())
    return digest.hexdigest()[:32]


def plan_record(result: Result) -> dict[str, object]:
    """For JSON: each decision that is not 0, by its position. Those of look-ahead periods stand apart."""
    record: dict[str, object] = {
        "decisions": _decisions(audited_plan(result).plan, 0),
        "bound": result.bound,
        "seconds": result.seconds,
        "hedged": result.hedged,
    }
    if result._searched and isinstance(periods := result._searched.problem.periods, LookingAhead):
        later = _decisions(result._searched.plan, periods.listed)
        record["look_ahead"] = {"duty": periods.duty, "periods": len(periods), "decisions": later}
    return record


def restore(problem: Problem, record: object, gap: float) -> Result | None:
    """The recorded plan, audited and priced afresh. None if it is damaged or breaks a rule."""
    plan = Plan.empty(problem)
    try:
        assert isinstance(record, dict)
        _fill(plan, record["decisions"], 0)
        bound = -inf if record["bound"] is None else float(record["bound"])
        checked, seconds = audit(problem, plan), float(record["seconds"])
        hedged = bool(record["hedged"])
    except _DAMAGE:
        return None
    if checked.violations:
        return None
    result = result_of(Audited(problem, plan, checked), bound, gap, seconds, hedged)
    searched = _restore_look_ahead(problem, record) if problem.settings.carries_on else None
    return with_look_ahead(result, searched) if searched else result


def _restore_look_ahead(problem: Problem, record: dict[str, Any]) -> Audited | None:
    """None if the record does not fit the look-ahead that is assumed now. The listed plan still holds."""
    try:
        ahead = record["look_ahead"]
        assert ahead["duty"] in get_args(Duty)
        longer = extended(problem, ahead["duty"])
        assert ahead["periods"] == len(longer.periods)
        plan = Plan.empty(longer)
        _fill(plan, record["decisions"], 0)
        _fill(plan, ahead["decisions"], longer.listed)
        checked = audit(longer, plan)
    except _DAMAGE:
        return None
    return None if checked.violations else Audited(longer, plan, checked)


def _decisions(plan: Plan, first_period: int) -> dict[str, object]:
    decisions: dict[str, object] = {}
    for field in fields(plan):
        values = getattr(plan, field.name)[first_period:].ravel()
        decisions[field.name] = [np.flatnonzero(values).tolist(), values[values != 0].tolist()]
    return decisions


def _fill(plan: Plan, decisions: dict[str, Any], first_period: int) -> None:
    for name, (positions, values) in decisions.items():
        np.put(vars(plan)[name][first_period:], np.array(positions, int), values)
