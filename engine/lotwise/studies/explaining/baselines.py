"""Other ways to buy, priced by the audit. Production stays as in the plan, as far as materials allow."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from lotwise.audit import audit
from lotwise.horizon.ending import Advantage, Ending
from lotwise.inputs.dust import without_dust
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.results.result import Result, audited_plan, ending_of
from lotwise.search.first_plan import period_by_period
from lotwise.shortages.easing import tolerant
from lotwise.simulation.completing import plan_from_orders


@dataclass(frozen=True, kw_only=True)
class Baseline:
    """`unmet` is demand that it leaves unserved at no cost, which makes it look cheaper than it is.

    `saving` is what the plan saves against it, like with like: the difference in net cost, plus the three
    gains. Each gain is the money by which the plan ends better, and is negative where it ends worse.
    `late` and `below_safety_stock` are its units, summed over the periods, and have the plan's beside them.
    """

    net_cost: float
    costs: Mapping[str, float]
    broken_rules: tuple[str, ...]
    unmet: float
    saving: float
    gain_in_stock: float
    gain_on_order: float
    gain_in_service: float
    late: float
    plan_late: float
    below_safety_stock: float
    plan_below_safety_stock: float


def current_orders(result: Result) -> Baseline:
    problem = audited_plan(result).problem
    is_priced = ~np.isnan(problem.by_offer("unit_price")[..., 0])
    return _priced(np.nan_to_num(problem.by_offer("current_orders")) * is_priced, result)


def cheapest_list_price(result: Result) -> Baseline:
    """Under "carry on" it orders for the look-ahead periods too, as the plan does."""
    problem, plan, _ = result._searched or audited_plan(result)
    return _priced(period_by_period(_lenient(problem), plan)[: problem.listed], result)


def _lenient(problem: Problem) -> Problem:
    """The other ways to buy are forgiven the same dust. Under "plan anyway", they catch up too."""
    problem = without_dust(problem)
    return tolerant(problem) if problem.settings.plans_anyway else problem


def _priced(orders: Array, result: Result) -> Baseline:
    problem, own, own_audit = audited_plan(result)
    like = replace(Plan.empty(problem), missing=own.missing) if own.missing.any() else None
    plan = plan_from_orders(_lenient(problem), orders, own.started, like)
    checked = audit(problem, plan)
    unmet = (plan.lost * ~problem.data["lost_sale_penalty"].given).sum()
    unmet += (plan.owed[-1] - own.owed[-1]).clip(0).sum()
    ours, theirs = ending_of(result), Ending.of(problem, plan, checked)
    gains, pricing = Advantage.of(ours, theirs), checked.pricing
    return Baseline(
        net_cost=pricing.net_cost,
        costs=pricing.costs,
        broken_rules=checked.violations,
        unmet=float(unmet),
        saving=pricing.net_cost - own_audit.pricing.net_cost + gains.total,
        gain_in_stock=gains.stock,
        gain_on_order=gains.on_order,
        gain_in_service=gains.service,
        late=theirs.late,
        plan_late=ours.late,
        below_safety_stock=theirs.below_safety_stock,
        plan_below_safety_stock=ours.below_safety_stock,
    )
