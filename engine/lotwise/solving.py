"""Solve: build the model, search, and believe only what the audit confirms."""

from collections.abc import Callable, Mapping
from functools import partial
from math import inf

import numpy as np
import pandas as pd

from lotwise import diagnosis
from lotwise.audit import Audit, audit
from lotwise.audit.flows import truck_load, truck_room
from lotwise.audit.pricing import freight_of
from lotwise.horizon.extending import extended
from lotwise.inputs.read import read_tables
from lotwise.model.bounds import derive_bounds
from lotwise.planning import find_plan, find_plan_ahead
from lotwise.problem import Problem
from lotwise.problem.catalogue import SETTINGS
from lotwise.problem.faults import InputError
from lotwise.problem.plan import Plan
from lotwise.results.result import Audited, Result, listed_result, result_of
from lotwise.search.clock import Clock, Progress
from lotwise.search.loading import SolverError
from lotwise.search.whole_model import Found
from lotwise.shortages.refusing import others_short, short_items
from lotwise.simulation.fleets import trucks_for
from lotwise.stability.memory import Remembered, remember

LEAST_DIAGNOSIS_SECONDS, MOST_DIAGNOSIS_SECONDS = 5.0, 600.0


def read_problem(
    tables: Mapping[str, pd.DataFrame], *, plan_anyway: bool = False, horizon_end: str | None = None
) -> Problem:
    """Check tables in long form, keyed by name. Raises InputError with every fault found.

    `plan_anyway` sets the setting shortages to "plan anyway", and `horizon_end` sets that setting to
    "stop" or "carry on", whatever the tables say.
    """
    overrides = {"shortages": 1.0} if plan_anyway else {}
    if horizon_end is not None:
        ends = SETTINGS["horizon_end"].choices
        if horizon_end not in ends:
            raise ValueError('horizon_end must be "stop" or "carry on".')
        overrides["horizon_end"] = float(ends.index(horizon_end))
    problem, findings = read_tables(tables, overrides)
    if findings.faults:
        raise InputError([*findings.faults, *others_short(problem, findings)])
    return problem


def solve(
    problem: Problem | Mapping[str, pd.DataFrame],
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Callable[[], bool] | None = None,
    diagnose: bool = True,
    search: str = "default",
    previous: Result | Remembered | None = None,
) -> Result:
    """Find the plan with the least net cost. Raises InputError on bad input.

    `time_limit` and `gap` override the settings table. `progress` is told how the search stands, and
    `cancel` is asked whether to stop with the best plan so far, each about twice a second. Where no plan
    can keep every rule, `diagnose` looks for the causes. The "plain" search is HiGHS on the model alone.
    The search starts from a `previous` plan, and moves its lines only where that is needed or worth it.
    """
    if search not in ("default", "plain"):
        raise ValueError('search must be "default" or "plain".')
    problem = as_problem(problem)
    gap = problem.settings.choose("gap", None if gap is None else min(gap, 1.0))
    clock = Clock(problem.settings.choose("time_limit", time_limit), progress, cancel)

    remembered = remember(previous) if isinstance(previous, Result) else previous
    derive_bounds(problem)  # It refuses input that has no best plan.
    short = {} if problem.settings.plans_anyway else short_items(problem)
    try:
        if short:
            searched, found = problem, Found(None, inf, -inf, True)
        elif problem.settings.carries_on:
            searched, found = find_plan_ahead(problem, gap, clock, search, remembered)
        else:
            searched, found = problem, find_plan(problem, gap, clock, search, remembered)
    except SolverError as error:
        return Result(status="failed", seconds=clock.seconds, errors=(str(error),))
    if found.infeasible:
        clock.time_limit = max(clock.time_limit, clock.seconds + LEAST_DIAGNOSIS_SECONDS)
        extend = partial(extended, duty="none") if problem.settings.carries_on else None
        causes = (
            diagnosis.causes(problem, short, clock.part(MOST_DIAGNOSIS_SECONDS), extend) if diagnose else ()
        )
        return Result(status="infeasible", seconds=clock.seconds, causes=causes)
    if found.plan is None:
        return Result(status="no plan", seconds=clock.seconds)

    _release_idle_trucks(searched, found.plan)
    checked = audit(searched, found.plan)
    if errors := checked.violations or _disagreements(found, checked):
        return Result(status="failed", seconds=clock.seconds, errors=errors)
    audited = Audited(searched, found.plan, checked)
    if searched is problem:
        return result_of(audited, found.bound, gap, clock.seconds)
    return listed_result(problem, audited, found.bound, gap, clock.seconds)


def as_problem(given: Problem | Mapping[str, pd.DataFrame]) -> Problem:
    return given if isinstance(given, Problem) else read_problem(given)


def _release_idle_trucks(problem: Problem, plan: Plan) -> None:
    """Keep a truck that carries nothing only where it makes the freight cheaper."""
    load = truck_load(problem, plan.orders)
    for kind in range(plan.trucks.shape[-1]):
        fewer = plan.trucks.copy()
        fewer[..., kind] = 0
        rest = load - truck_room(problem, fewer)
        fewer[..., kind] = np.minimum(trucks_for(problem, rest)[..., kind], plan.trucks[..., kind])
        no_dearer = freight_of(problem, fewer) <= freight_of(problem, plan.trucks)
        plan.trucks[no_dearer] = fewer[no_dearer]


def _disagreements(found: Found, checked: Audit) -> tuple[str, ...]:
    """The true cost lies between the model's bound and its own figure, unless the model is wrong."""
    cost = checked.pricing.net_cost
    slack = 1e-3 + 1e-7 * (abs(cost) + abs(checked.pricing.gross_cost))
    if found.bound - slack <= cost <= found.net_cost + slack:
        return ()
    return (
        f"The audit prices the plan at {cost:.4f}, but the model at {found.net_cost:.4f} "
        f"with a bound of {found.bound:.4f}.",
    )
