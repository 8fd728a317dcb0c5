"""The sweep: one solve for each value of a setting, or each percentage change in a parameter."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lotwise.inputs.overrides import Override
from lotwise.problem import Problem
from lotwise.problem.catalogue import SWEEP_RANGE, Kind, Parameter
from lotwise.problem.faults import BadValue, Fault, InputError, Place
from lotwise.results.result import Result
from lotwise.search.clock import Progress
from lotwise.solving import as_problem
from lotwise.studies import side_by_side
from lotwise.studies.parallel import Running, solve_variants
from lotwise.studies.what_if import find_input, read_change, read_new_value

USUAL_STEPS, MOST_STEPS = 11, 201
USUAL_CHANGES = (-0.2, -0.1, 0.0, 0.1, 0.2)


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """With `relative`, the values are changes: 0.1 is +10%. Choices and yes or no are their words."""

    name: str
    relative: bool
    values: tuple[float | str, ...]
    results: tuple[Result, ...]
    chosen_throughout: tuple[object, ...]
    tables: Mapping[str, pd.DataFrame]


def sweep(
    problem: Problem | Mapping[str, pd.DataFrame],
    name: str | None = None,
    values: Iterable[object] | None = None,
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Callable[[], bool] | None = None,
) -> Sweep:
    """Solve for each value. Without a name: alpha from 0 to 1 where there are failure rates, else demand."""
    problem = as_problem(problem)
    parameter, numbers = read_sweep(problem, name, values)
    relative = bool(parameter.keys)
    variants = [[Override(parameter.name, number, relative, Place(SWEEP_RANGE))] for number in numbers]
    running = Running(
        time_limit=time_limit, gap=gap, workers=workers, scheduler=scheduler, progress=progress, cancel=cancel
    )
    results = solve_variants(problem, variants, running)

    words = _words(parameter)
    shown = tuple(words[int(number)] if words else number for number in numbers)
    used = [set(result.tables["orders"]["supplier"]) for result in results if result.has_plan]
    return Sweep(
        name=parameter.name,
        relative=relative,
        values=shown,
        results=tuple(results),
        chosen_throughout=tuple(s for s in problem.suppliers.values if used and all(s in u for u in used)),
        tables={
            "steps": side_by_side.totals("value", shown, results),
            "suppliers": side_by_side.by_supplier("value", shown, results),
            "contracts": side_by_side.by_contract("value", shown, results),
        },
    )


def read_sweep(
    problem: Problem, name: object, values: Iterable[object] | None
) -> tuple[Parameter, list[float]]:
    """What to sweep, and over which numbers. Raises InputError before any time is spent."""
    try:
        parameter = find_input(name or ("alpha" if problem["failure_rate"].any() else "demand"))
        if parameter.keys and not problem.has(parameter.name):
            raise BadValue(f"{parameter.name} has no values to change.", "Sweep an input that is in use.")
        read = read_change if parameter.keys else read_new_value
        given = _usual_values(parameter) if values is None else values
        numbers = list(dict.fromkeys(read(value, parameter) for value in given))
        if not 1 <= len(numbers) <= MOST_STEPS:
            raise BadValue(f"The sweep has {len(numbers)} steps.", f"Give it from 1 to {MOST_STEPS}.")
    except BadValue as bad:
        raise InputError([Fault(bad.message, bad.remedy, Place(SWEEP_RANGE))]) from None
    return parameter, numbers


def evenly(first: float, last: float, steps: int = USUAL_STEPS) -> list[float]:
    return [float(f"{value:.12g}") + 0.0 for value in np.linspace(first, last, steps).round(12)]


def _words(parameter: Parameter) -> tuple[str, ...]:
    return parameter.choices or (("no", "yes") if parameter.kind is Kind.YES_NO else ())


def _usual_values(parameter: Parameter) -> Iterable[object]:
    if parameter.keys:
        return USUAL_CHANGES
    if parameter.name == "alpha":
        return evenly(0, 1)
    if not _words(parameter):
        raise BadValue(f"A sweep of {parameter.name} needs a range.", "Say from which value to which.")
    return _words(parameter)
