"""What a supplier is worth: the cost of doing without a chosen one, or the cut that an unused one needs."""

from collections.abc import Callable
from functools import partial
from math import nan

import pandas as pd

from lotwise.horizon.ending import Advantage, Ending
from lotwise.inputs.overrides import Override
from lotwise.problem import Problem
from lotwise.problem.faults import Place
from lotwise.problem.members import EVERY_MEMBER, one_member
from lotwise.results.result import Result, audited_plan, ending_of
from lotwise.solving import solve
from lotwise.studies.explaining.price_cuts import Value, price_cut
from lotwise.studies.parallel import Running, run_jobs, solve_variant

COLUMNS = ["supplier", "chosen", "cost_of_dropping", "price_cut", "gap", "note"]


def supplier_values(result: Result, running: Running) -> pd.DataFrame:
    problem, plan, _ = audited_plan(result)
    limits = (problem.settings.choose("time_limit", running.time_limit), running.gap)
    # The question is asked at expected values, so it needs the plan for those, with any look-ahead periods.
    if result.hedged or (problem.settings.carries_on and result._searched is None):
        result = solve(
            problem, time_limit=limits[0], gap=limits[1], progress=running.progress, cancel=running.cancel
        )
        plan = audited_plan(result).plan if result.has_plan else plan
    base = sum(result.costs.values()) if result.has_plan else nan
    offering, chosen = set(problem.offers.supplier), set(problem.offers.supplier[plan.orders.any(axis=0)])
    suppliers = sorted(offering, key=lambda supplier: (supplier not in chosen, supplier))
    # Under "carry on" a cheaper plan must not be one that only leaves less behind.
    ending, whole, whole_cost = None, problem, base
    if searched := result._searched:
        ending, whole, whole_cost = ending_of(result), searched.problem, searched.audit.pricing.net_cost
    jobs = [
        partial(_dropping, problem, int(supplier), base, ending, *limits)
        if supplier in chosen
        else partial(price_cut, whole, int(supplier), whole_cost, *limits)
        for supplier in suppliers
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


def _dropping(
    problem: Problem,
    supplier: int,
    base: float,
    ending: Ending | None,
    seconds: float,
    gap: float | None,
    stopped: Callable[[], bool],
) -> Value:
    own_orders = (EVERY_MEMBER, one_member(supplier), EVERY_MEMBER)
    banned = [Override("fixed_order", 0.0, False, Place("fixed_order"), own_orders)]
    result = solve_variant(problem, banned, seconds, gap, stopped, diagnose=False)
    if result.net_cost is not None:
        gain = Advantage.of(ending_of(result), ending).total if ending else 0.0
        return result.net_cost - base - gain, result.gap, ""
    return nan, None, "No plan without it." if result.status == "infeasible" else "No plan was found in time."
