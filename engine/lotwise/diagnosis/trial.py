"""Tries whether a problem has any plan at all, which is far quicker than finding a good one."""

from collections.abc import Callable, Mapping
from math import inf

from lotwise.diagnosis.suspects import Limit, with_values
from lotwise.model.build import Model, build_model
from lotwise.problem import Problem
from lotwise.problem.catalogue import BUDGETS
from lotwise.problem.declarations import RULES_ONLY
from lotwise.problem.faults import InputError
from lotwise.problem.method import Treatment
from lotwise.search.clock import Clock
from lotwise.search.loading import SolverError
from lotwise.search.whole_model import Found, Search

Extender = Callable[[Problem], Problem]
TRIAL_SHARE = 1 / 8  # of the time for the whole diagnosis
_BIND_THROUGH_THE_BUDGET = (
    "order_cost", "contract_cost", "holding_cost", "holding_rate", "holding_break", "setup_cost",
    "truck_break", "late_penalty", "defect_penalty",
)  # fmt: skip


class Trials:
    """`extend` gives a problem its look-ahead periods, where orders may arrive after the last one."""

    def __init__(self, problem: Problem, clock: Clock, extend: Extender | None = None) -> None:
        self._problem, self.clock, self._extend = rules_only(problem), clock, extend

    def has_plan(self, values: Mapping[Limit, float]) -> bool:
        """False too where that is not known in time, so that a proposed change is always a true one."""
        if not self.clock.left:
            return False
        try:
            changed = with_values(self._problem, values)
            model = build_model(self._extend(changed) if self._extend else changed)
        except InputError:
            return False
        # With a budget, the cheap plans are the likely ones. Any plan ends the search.
        has_budget = any(map(self._problem.has, BUDGETS))
        model.pyomo.net_cost.expr = model.pyomo.gross_cost.expr * int(has_budget)
        return try_search(model, 1.0, self.clock.part(self.clock.time_limit * TRIAL_SHARE)).plan is not None


def try_search(model: Model, gap: float, clock: Clock) -> Found:
    try:
        return Search(model, gap, clock).run()
    except SolverError:
        return Found(None, inf, -inf, False)


def rules_only(problem: Problem) -> Problem:
    """The problem without the costs that no rule depends on. An undeclared term may depend on any of them."""
    if not RULES_ONLY.covers(problem):
        return problem
    unused = [name for name in RULES_ONLY.terms(Treatment.IGNORED) if name in problem.data]
    if not problem.has("budget"):
        unused += _BIND_THROUGH_THE_BUDGET
        if not problem.has("truck_emissions") and problem["truck_capacity"].all():
            unused += ["truck_cost", "truck_capacity"]
    sets_minimum = (problem.stated["price_break"].compact[..., 0] > 0).any()
    if not sets_minimum and not any(map(problem.has, (*BUDGETS, "min_order_value"))):
        unused.append("price_break")
    return problem.without(*unused)
