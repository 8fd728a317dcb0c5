"""Finds a plan for a problem, by the search that its settings call for."""

from lotwise.inputs.dust import without_dust
from lotwise.model.bounds import Bounds
from lotwise.model.build import build_model
from lotwise.problem import Problem
from lotwise.problem.plan import Plan
from lotwise.search.clock import Clock
from lotwise.search.portfolio import Portfolio
from lotwise.search.proving import proven_search
from lotwise.search.whole_model import Found, Search
from lotwise.shortages.planning import plan_anyway
from lotwise.stability.memory import Remembered


def find_plan(problem: Problem, gap: float, clock: Clock, method: str, previous: Remembered | None) -> Found:
    """The best plan found in time, with a bound on the cost of any plan. It has yet to be audited."""

    def search(strict: Problem, clock: Clock, start: Plan | None = None) -> Found:
        def within(bounds: Bounds, clock: Clock, start: Plan | None) -> Found:
            if method == "plain":
                return Search(build_model(strict, bounds), gap, clock).run()
            return Portfolio(strict, gap, clock, start, bounds).run()

        return proven_search(strict, clock, start, within)

    problem = without_dust(problem)
    return (
        plan_anyway(problem, gap, clock, search) if problem.settings.plans_anyway else search(problem, clock)
    )
