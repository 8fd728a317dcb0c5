"""A plan as text, so that a workbook can keep it for later studies."""

import hashlib
import json
from dataclasses import fields
from math import inf

import numpy as np

from lotwise.audit import audit
from lotwise.problem import Problem
from lotwise.problem.catalogue import RUN_SETTINGS, SCENARIO, SETTINGS
from lotwise.problem.plan import Plan
from lotwise.problem.uncertainty import Uncertain
from lotwise.results.result import Audited, Result, audited_plan, result_of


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
    return digest.hexdigest()[:32]


def plan_record(result: Result) -> dict[str, object]:
    """For JSON: each decision that is not 0, by its position."""
    _, plan, _ = audited_plan(result)
    decisions = {}
    for field in fields(plan):
        values = getattr(plan, field.name).ravel()
        decisions[field.name] = [np.flatnonzero(values).tolist(), values[values != 0].tolist()]
    return {"decisions": decisions, "bound": result.bound, "seconds": result.seconds, "hedged": result.hedged}


def restore(problem: Problem, record: object, gap: float) -> Result | None:
    """The recorded plan, audited and priced afresh. None if it is damaged or breaks a rule."""
    plan = Plan.empty(problem)
    try:
        assert isinstance(record, dict)
        for name, (positions, values) in record["decisions"].items():
            np.put(vars(plan)[name], np.array(positions, int), values)
        bound = -inf if record["bound"] is None else float(record["bound"])
        checked, seconds = audit(problem, plan), float(record["seconds"])
        hedged = bool(record["hedged"])
    except (AssertionError, AttributeError, IndexError, KeyError, TypeError, ValueError):
        return None
    if checked.violations:
        return None
    return result_of(Audited(problem, plan, checked), bound, gap, seconds, hedged)
