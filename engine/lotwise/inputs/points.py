"""Joins a parameter's points with the memberships or probabilities in its twin table."""

from collections.abc import Sequence

import numpy as np

from lotwise.inputs.rows import RowReader
from lotwise.inputs.sizes import check_table
from lotwise.problem.catalogue import MEMBERSHIP, POINT, PROBABILITY, Parameter
from lotwise.problem.faults import Findings, Place
from lotwise.problem.members import Members, Rank
from lotwise.problem.resolved import NO_ROW, Resolved, winners
from lotwise.problem.row import Row
from lotwise.problem.uncertainty import Uncertain, discrete_fuzzy, discrete_random

PROBABILITY_SLACK = 1.5e-3  # lets 0.333, 0.333, 0.333 pass


def resolve_parameter(parameter: Parameter, reader: RowReader, findings: Findings) -> Resolved:
    name = parameter.name
    rows = reader.rows[name]
    axes = tuple(reader.axis(name, key) for key in parameter.keys)
    if rows:
        check_table(name, (*axes, reader.axis(name, POINT)))
    twins = [name + suffix for suffix in (MEMBERSHIP, PROBABILITY)]
    if findings.incomplete.intersection(twins):
        findings.incomplete.add(name)
    if not any(row.selections[-1].rank is Rank.MEMBER for row in rows):
        for twin in twins:
            if reader.rows[twin] and name not in findings.incomplete:
                remedy = f"Add the key Point to {name}, or remove {twin}."
                findings.warn(f"{twin} was not used, because {name} has no points.", remedy, Place(twin))
        return Resolved(parameter, axes, rows, winners(name, rows, axes, findings))

    points = reader.axis(name, POINT)
    sources = [reader.rows[table] for table in (name, *twins)]
    layers = [winners(table, reader.rows[table], (*axes, points), findings) for table in (name, *twins)]
    shape = np.broadcast_shapes(*(layer.shape for layer in layers))
    stacked = np.stack([np.broadcast_to(layer, shape) for layer in layers], axis=-2)
    cases, case_at = np.unique(stacked.reshape(-1, 3, shape[-1]), axis=0, return_inverse=True)

    joined: list[Row] = []
    winner_of_case = []
    for case in cases:
        values, memberships, chances = (
            [None if n == NO_ROW else source[n] for n in numbers]
            for source, numbers in zip(sources, case, strict=True)
        )
        first = next((row for row in values if row), None)
        value = first and _join(name, points, first, values, memberships, chances, findings)
        winner_of_case.append(NO_ROW if value is None else len(joined))
        if first and value is not None:
            selections = zip(
                *(row.selections for row in (*values, *memberships, *chances) if row), strict=True
            )
            narrowest = tuple(max(on_key, key=lambda selection: selection.rank) for on_key in selections)
            joined.append(Row(narrowest, value, first.place))
    return Resolved(parameter, axes, joined, np.array(winner_of_case)[case_at].reshape(shape[:-1]))


def _join(
    name: str,
    points: Members,
    first: Row,
    values: Sequence[Row | None],
    memberships: Sequence[Row | None],
    chances: Sequence[Row | None],
    findings: Findings,
) -> float | Uncertain | None:
    """One value from one combination's points, or None after a fault."""
    if all(row is first for row in values) and first.selections[-1].rank is Rank.ALL:
        return first.value  # the same for every point, so it needs no weights
    if name in findings.incomplete:
        return None
    fuzzy = any(memberships)
    weights, twin = (memberships, name + MEMBERSHIP) if fuzzy else (chances, name + PROBABILITY)
    faults_before = len(findings.faults)
    if fuzzy == any(chances):
        findings.fault(
            f"These points of {name} have {'both a membership and' if fuzzy else 'no membership or'} "
            "probability.",
            f"Weigh them in one table, {name}{MEMBERSHIP} or {name}{PROBABILITY}.",
            first.place,
        )
        return None
    numbers: list[float] = []
    grades: list[float] = []
    for point, value, weight in zip(points.labels, values, weights, strict=True):
        if value and not weight:
            findings.fault(f"Point {point} has no weight in {twin}.", "Add it there.", value.place)
        elif weight and not value and weight.value and weight.selections[-1].rank is Rank.MEMBER:
            findings.fault(
                f"Point {point} has a weight, but no value in {name}.",
                "Add the value, or remove the weight.",
                weight.place,
                first.place,
            )
        elif value and weight:
            for row, kept in ((value, numbers), (weight, grades)):
                if isinstance(row.value, Uncertain) or row.value == np.inf:
                    findings.fault("A point and its weight must be plain numbers.", "Enter one.", row.place)
                else:
                    kept.append(row.value)
    if len(findings.faults) > faults_before or not grades or len(grades) != len(numbers):
        return None
    place = next(row.place for row in weights if row)
    if fuzzy and max(grades) < 1 - 1e-9:
        findings.fault(
            f"These memberships reach only {max(grades):g}.",
            "Give the most plausible point a membership of 1.",
            place,
        )
    elif not fuzzy and abs(sum(grades) - 1) > PROBABILITY_SLACK:
        findings.fault(f"These probabilities add up to {sum(grades):g}.", "Make them add up to 1.", place)
    else:
        return (discrete_fuzzy if fuzzy else discrete_random)(numbers, grades)
    return None
