"""What a supplier is worth: the cost of doing without a chosen one, or the cut that an unused one needs."""

from collections.abc import Callable
from functools import partial
from math import nan

import pandas as pd

from lotwise.audit import audit
from lotwise.faults import Place
from lotwise.inputs.members import EVERY_MEMBER, one_member
from lotwise.problem import Problem
from lotwise.solving import Result, audited_plan, solve
from lotwise.studies.overrides import Override
from lotwise.studies.parallel import Running, run_jobs, solve_variant

COLUMNS = ["supplier", "chosen", "cost_of_dropping", "price_cut", "gap", "note"]
FIRST_CUTS, MOST_ROUNDS, PRECISION = (0.3, 0.95), 6, 0.001
Value = tuple[float, float | None, str]  # the figure, the gap of its solve, and a note


def supplier_values(result: Result, running: Running) -> pd.DataFrame:
    problem, plan, _ = audited_plan(result)
    limits = (problem.settings.choose("time_limit", running.time_limit), running.gap)
    if result.hedged:  # the question is asked at expected values, so it needs the plan for those
        result = solve(
            problem, time_limit=limits[0], gap=limits[1], progress=running.progress, cancel=running.cancel
        )
        plan = audited_plan(result).plan if result.has_plan else plan
    base = sum(result.costs.values()) if result.has_plan else nan
    offering, chosen = set(problem.offers.supplier), set(problem.offers.supplier[plan.orders.any(axis=0)])
    suppliers = sorted(offering, key=lambda supplier: (supplier not in chosen, supplier))
    jobs = [
        partial(_dropping if s in chosen else _price_cut, problem, int(s), base, *limits) for s in suppliers
    ]
    values = run_jobs(jobs, running, lambda reason: (nan, None, reason))
    rows = [
        (
            problem.suppliers.values[s],
            s in chosen,
            *((figure, nan) if s in chosen else (nan, figure)),
            gap,
            note,
        )
        for s, (figure, gap, note) in zip(suppliers, values, strict=True)
    ]
    return pd.DataFrame(rows, columns=COLUMNS).astype({"gap": float})


def _for_supplier(problem: Problem, name: str, supplier: int, value: float, relative: bool) -> list[Override]:
    others = (EVERY_MEMBER,) * (len(problem.data[name].axes) - 2)
    return [Override(name, value, relative, Place(name), (EVERY_MEMBER, one_member(supplier), *others))]


def _dropping(
    problem: Problem,
    supplier: int,
    base: float,
    seconds: float,
    gap: float | None,
    stopped: Callable[[], bool],
) -> Value:
    banned = _for_supplier(problem, "fixed_order", supplier, 0.0, relative=False)
    result = solve_variant(problem, banned, seconds, gap, stopped, diagnose=False)
    if result.net_cost is not None:
        return result.net_cost - base, result.gap, ""
    return nan, None, "No plan without it." if result.status == "infeasible" else "No plan was found in time."


def _price_cut(
    problem: Problem,
    supplier: int,
    base: float,
    seconds: float,
    gap: float | None,
    stopped: Callable[[], bool],
) -> Value:
    """Newton's method: a plan that wins at one cut breaks even at a smaller one, where the search goes on."""
    own, cuts = problem.offers.supplier == supplier, list(FIRST_CUTS)
    found: Value = (nan, None, f"Not chosen even at {cuts[-1]:.0%} off.")
    for _ in range(MOST_ROUNDS):
        cheaper = _for_supplier(problem, "unit_price", supplier, -cuts[0], relative=True)
        result = solve_variant(problem, cheaper, seconds / 3, gap, stopped, diagnose=False)
        if result.net_cost is None:
            return found if found[0] == found[0] else (nan, None, "No plan was found in time.")
        plan = audited_plan(result).plan
        if result.net_cost < base - 1e-6 and plan.orders[:, own].any():
            at_list = audit(problem, plan).pricing.net_cost
            even = cuts[0] * max(at_list - base, 0.0) / max(at_list - result.net_cost, 1e-9)
            found = (even, result.gap, "" if even else "It does as well at today's prices.")
            cuts = [even - PRECISION] if even > PRECISION else []
        else:
            cuts = cuts[1:]
        if not cuts:
            break
    return found
