"""The result of a solve, and the audited plan behind it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import isfinite
from typing import Literal, NamedTuple

import pandas as pd

from lotwise.audit import Audit, audit
from lotwise.horizon.ending import Ending
from lotwise.horizon.extending import listed_part
from lotwise.horizon.notes import assumptions
from lotwise.problem import Problem
from lotwise.problem.faults import Fault
from lotwise.problem.plan import Plan
from lotwise.results.tables import plan_tables
from lotwise.search.incumbent import gap_of

Status = Literal["optimal", "feasible", "infeasible", "no plan", "failed"]


class Audited(NamedTuple):
    problem: Problem
    plan: Plan
    audit: Audit


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a solve gave. Only "optimal" and "feasible" come with figures and tables.

    `notes` says what was assumed of the time after the last period, under the setting "carry on".
    """

    status: Status
    seconds: float
    net_cost: float | None = None
    bound: float | None = None
    gap: float | None = None
    costs: Mapping[str, float] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    errors: tuple[str, ...] = ()
    hedged: bool = False
    causes: tuple[Fault, ...] = ()
    notes: tuple[str, ...] = ()
    _audited: Audited | None = field(default=None, repr=False, compare=False)
    # Under "carry on": the problem with its look-ahead periods, and the whole plan that was found for it.
    _searched: Audited | None = field(default=None, repr=False, compare=False)

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")


def result_of(audited: Audited, bound: float, gap: float, seconds: float, hedged: bool = False) -> Result:
    """The result for a plan that has passed the audit."""
    pricing = audited.audit.pricing
    bound = min(bound, pricing.net_cost)
    proven = gap_of(pricing.net_cost, bound, pricing.gross_cost)
    return Result(
        status="optimal" if proven <= gap else "feasible",
        net_cost=pricing.net_cost,
        bound=bound if isfinite(bound) else None,
        gap=proven if isfinite(proven) else None,
        costs=pricing.costs,
        tables=plan_tables(*audited),
        seconds=seconds,
        hedged=hedged,
        _audited=audited,
    )


def listed_result(
    problem: Problem, searched: Audited, bound: float, gap: float, seconds: float, hedged: bool = False
) -> Result:
    """The result for the listed part of a plan with look-ahead periods. `bound` is for all its periods.

    No plan is cheaper over all periods by more than the unproven amount. So no plan for the listed periods
    that leaves the same behind is either, and the result's bound is its net cost less that amount.
    """
    plan = listed_part(problem, searched.plan)
    checked = audit(problem, plan)
    if checked.violations:
        return Result(status="failed", seconds=seconds, errors=checked.violations)
    unproven = searched.audit.pricing.net_cost - bound
    result = result_of(
        Audited(problem, plan, checked), checked.pricing.net_cost - unproven, gap, seconds, hedged
    )
    return with_look_ahead(result, searched)


def with_look_ahead(result: Result, searched: Audited) -> Result:
    notes = assumptions(audited_plan(result).problem, searched.problem, searched.plan)
    return replace(result, notes=notes, _searched=searched)


def ending_of(result: Result) -> Ending:
    return Ending.of(*audited_plan(result))


def audited_plan(result: Result) -> Audited:
    if result._audited is None:
        raise ValueError(f'This result has no plan: its status is "{result.status}".')
    return result._audited
