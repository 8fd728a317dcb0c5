"""A problem with some of its inputs changed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lotwise.inputs.checks import check
from lotwise.inputs.converting import converted
from lotwise.inputs.later_lines import changed_later_lines
from lotwise.problem import Problem
from lotwise.problem.catalogue import ITEM, LEVEL, SETTINGS, SUPPLIER, Kind, Parameter
from lotwise.problem.faults import Fault, Findings, InputError, Place
from lotwise.problem.levels import Array
from lotwise.problem.members import EVERY_MEMBER, Rank, Selection
from lotwise.problem.resolved import NO_ROW, Resolved
from lotwise.problem.row import Row


@dataclass(frozen=True)
class Override:
    """Sets an input to `value`, or with `relative` changes it by that share. No selections: everywhere."""

    name: str
    value: float
    relative: bool
    place: Place
    selections: tuple[Selection, ...] = ()


def with_overrides(problem: Problem, overrides: Sequence[Override], checked: bool = True) -> Problem:
    """Later overrides apply on top of earlier ones. Raises InputError if the result makes no sense."""
    settings, data = dict(problem.settings.values), dict(problem.stated)
    for override in overrides:
        if override.name not in SETTINGS:
            data[override.name] = _overridden(data[override.name], override)
        elif override.relative:
            settings[override.name] = _scaled(
                settings[override.name], override.value, SETTINGS[override.name]
            )
        else:
            settings[override.name] = override.value
    restated = problem.restated(settings, data)
    for override in overrides:
        restated.later = changed_later_lines(
            restated.later, override.name, override.selections, override.value if override.relative else None
        )
    changed, findings = converted(restated), Findings()
    if checked:
        check(changed, findings)
    if findings.faults:
        raise InputError(findings.faults)
    return changed


def _scaled(value: float, change: float, parameter: Parameter) -> float:
    if not np.isfinite(value):
        return value
    scaled = min(max(value * (1 + change), parameter.low), parameter.high)
    return float(int(scaled + 0.5)) if parameter.kind is Kind.WHOLE else float(f"{scaled:.12g}")


def _overridden(data: Resolved, override: Override) -> Resolved:
    selections = override.selections or (EVERY_MEMBER,) * len(data.axes)
    shape = [
        max(len(axis), 1) if selection.rank > Rank.ALL or axis.key == LEVEL else size
        for axis, selection, size in zip(data.axes, selections, data.winner.shape, strict=True)
    ]
    winner, rows = np.broadcast_to(data.winner, shape).copy(), list(data.rows)
    selected = np.zeros(shape, bool)
    selected[tuple(selection.span for selection in selections)] = True
    if override.relative:
        selected &= winner != NO_ROW
        renumbered = np.arange(len(rows))
        for number in np.unique(winner[selected]).tolist():
            value = _scaled(rows[number].expected, override.value, data.parameter)
            renumbered[number] = len(rows)
            rows.append(rows[number]._replace(value=value, place=override.place))
        winner[selected] = renumbered[winner[selected]]
    else:
        selected &= _can_be_set(data, selections, winner)
        winner[selected] = len(rows)
        rows.append(Row((*selections, EVERY_MEMBER), override.value, override.place))
    if not selected.any():
        message = f"{override.name} has no value here to change."
        raise InputError([Fault(message, "Check the members, or give a Value for them.", override.place)])
    return Resolved(data.parameter, data.axes, rows, winner)


def _can_be_set(data: Resolved, selections: Sequence[Selection], winner: Array) -> Array:
    """A value for all levels makes no new level, and a price for all suppliers or items no new offer."""
    ranks = dict(zip(data.parameter.keys, (selection.rank for selection in selections), strict=True))
    given, allowed = winner != NO_ROW, np.ones(winner.shape, bool)
    if ranks.get(LEVEL) is Rank.ALL:
        is_break = data.parameter.name.endswith("_break")
        first = np.arange(winner.shape[-1]) == 0
        allowed = given & ~first if is_break else given | first
    if data.parameter.name == "unit_price" and Rank.ALL in (ranks[SUPPLIER], ranks[ITEM]):
        allowed = allowed & given
    return allowed
