"""The least shortfall where items compete, as for a material, a machine or a budget.

The model is solved for one aim after the other, and each aim's best value then becomes a constraint.
"""

from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from lotwise.audit import audit
from lotwise.model.bounds import derive_bounds
from lotwise.model.build import Model, build_model
from lotwise.model.ledger import require, total
from lotwise.problem import Problem, Settings
from lotwise.problem.declarations import PRODUCTION_RELAXATION
from lotwise.problem.method import Treatment
from lotwise.problem.plan import Plan
from lotwise.search.clock import Clock
from lotwise.search.incumbent import AuditedPlan, Incumbent, gap_of
from lotwise.search.whole_model import Found, Search
from lotwise.shortages.easing import with_arrays
from lotwise.shortages.supply import Supply

CLOSE_ENOUGH = 1e-3  # A shortfall that is proven within this share of the least counts as the least.


class Least(NamedTuple):
    plan: Plan | None
    is_proven: bool
    infeasible: bool


def least_shortfall(model: Model, gap: float, clock: Clock) -> Least:
    """The model, of a problem that plans anyway, is left with its own costs and with the shortfall fixed."""
    problem, root = model.problem, model.pyomo
    gross_cost, net_cost = root.gross_cost.expr, root.net_cost.expr
    owed, below = getattr(root.sales, "owed", {}), getattr(root.inventory, "below_safety", {})
    aims = (
        [units for index, units in owed.items() if not problem.may_owe[index]],
        [units for index, units in below.items() if problem.firm_safety_stock[index]],
    )
    aims_in_play = [total(aim) for aim in aims if aim] or [0.0]
    least = Least(None, True, False)
    for number, aim in enumerate(aims_in_play):
        root.net_cost.expr = root.gross_cost.expr = aim
        found = Search(model, gap, clock.part(clock.left / (len(aims_in_play) - number))).run()
        if found.plan is None:
            least = Least(least.plan, False, found.infeasible and not number)
            break
        is_proven = gap_of(found.net_cost, max(found.bound, 0.0), found.net_cost) <= CLOSE_ENOUGH
        least = Least(found.plan, least.is_proven and is_proven, False)
        require(root.limits, "keep_least_shortfall", aim <= found.net_cost * (1 + 1e-12) + 1e-9)
    root.gross_cost.expr, root.net_cost.expr = gross_cost, net_cost
    return least


def cheapest_with(model: Model, to_beat: Plan, gap: float, clock: Clock) -> Found:
    """The cheapest of all plans with the least shortfall, however that is shared out among the items."""
    incumbent, checked = Incumbent(gap), audit(model.problem, to_beat)
    if not checked.violations:
        incumbent.plan = AuditedPlan(to_beat, checked.pricing.net_cost, checked.pricing.gross_cost)
    found = Search(model, gap, clock, incumbent=incumbent).run()
    return found if found.plan else Found(to_beat, inf, -inf, False)


def production_model(supply: Supply) -> Model:
    """A model of production alone, in which all that can be bought arrives as early as it can.

    It is a relaxation, and far smaller than the whole model. Its plan says what to make and what is short.
    """
    problem = supply.problem
    # Only a term that is declared safe to leave out is left out. An undeclared one stays in the model.
    ignored, in_supply = map(PRODUCTION_RELAXATION.terms, (Treatment.IGNORED, Treatment.PARTLY))
    bare = problem.without(*(name for name in ignored + in_supply if name in problem.data))
    values = {**problem.settings.values, "min_suppliers_used": 0.0}

    def with_surplus(surplus: float) -> Problem:
        return Problem(bare.members, Settings(values | {"surplus": surplus}, {}), bare.data)

    # With no limit on stock, nothing is made only to use up materials, just as where surplus is written off.
    # Materials beyond the whole need serve nothing, and stock is at most what has arrived or been made.
    bounds = derive_bounds(with_surplus(1.0))
    arrived = np.minimum(supply.outside, np.ceil(bounds.need[0]))
    relaxed = with_arrays(with_surplus(0.0), open_orders=np.diff(arrived, axis=0, prepend=0.0))
    return build_model(relaxed, replace(bounds, closing=arrived + bounds.started.cumsum(axis=0)))
