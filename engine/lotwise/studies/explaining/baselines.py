"""Other ways to buy, priced by the audit. Production stays as in the plan, as far as materials allow."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from lotwise.audit import audit
from lotwise.inputs.dust import without_dust
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.search.first_plan import period_by_period
from lotwise.shortages.easing import tolerant
from lotwise.simulation.completing import plan_from_orders


@dataclass(frozen=True, kw_only=True)
class Baseline:
    """`unmet` is demand that it leaves unserved at no cost, which makes it look cheaper than it is."""

    net_cost: float
    costs: Mapping[str, float]
    broken_rules: tuple[str, ...]
    unmet: float


def current_orders(problem: Problem, plan: Plan) -> Baseline:
    is_priced = ~np.isnan(problem.by_offer("unit_price")[..., 0])
    return _priced(problem, np.nan_to_num(problem.by_offer("current_orders")) * is_priced, plan)


def cheapest_list_price(problem: Problem, plan: Plan) -> Baseline:
    return _priced(problem, period_by_period(_lenient(problem), plan), plan)


def _lenient(problem: Problem) -> Problem:
    """The other ways to buy are forgiven the same dust. Under "plan anyway", they catch up too."""
    problem = without_dust(problem)
    return tolerant(problem) if problem.settings.plans_anyway else problem


def _priced(problem: Problem, orders: Array, own: Plan) -> Baseline:
    like = replace(Plan.empty(problem), missing=own.missing) if own.missing.any() else None
    plan = plan_from_orders(_lenient(problem), orders, own.started, like)
    checked = audit(problem, plan)
    unmet = (plan.lost * ~problem.data["lost_sale_penalty"].given).sum()
    unmet += (plan.owed[-1] - own.owed[-1]).clip(0).sum()
    pricing = checked.pricing
    return Baseline(
        net_cost=pricing.net_cost, costs=pricing.costs, broken_rules=checked.violations, unmet=float(unmet)
    )
