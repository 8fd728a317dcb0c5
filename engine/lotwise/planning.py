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
from lotwise.stability.anchor import anchor_of
from lotwise.stability.holding import holding_search
from lotwise.stability.memory import Remembered
from lotwise.stability.unchanged import plan_for_same_inputs, unless_beaten, with_earlier_bound


def find_plan(problem: Problem, gap: float, clock: Clock, method: str, previous: Remembered | None) -> Found:
    """The best plan found in time, with a bound on the cost of any plan. It has yet to be audited.

    It keeps to the previous plan, unless that is a hedge, whose orders serve another aim. The plain search
    keeps to none.
    """

    def search(strict: Problem, clock: Clock, start: Plan | None) -> Found:
        def within(bounds: Bounds, clock: Clock, start: Plan | None) -> Found:
            if method == "plain":
                return Search(build_model(strict, bounds), gap, clock).run()
            return Portfolio(strict, gap, clock, start, bounds).run()

        return proven_search(strict, clock, start, within)

    anchor = None
    if previous and not previous.is_hedged and method != "plain":
        anchor = anchor_of(previous, problem)
    searcher = holding_search(search, anchor, gap) if anchor else search

    def afresh() -> Found:
        if problem.settings.plans_anyway:
            return plan_anyway(without_dust(problem), gap, clock, searcher, holds_lines=anchor is not None)
        return searcher(without_dust(problem), clock, None)

    if previous and anchor and (last := plan_for_same_inputs(previous, problem)):
        return unless_beaten(last, previous.unproven, gap, afresh)
    found = afresh()
    if previous and previous.replanned_items is not None:
        return with_earlier_bound(found, previous, problem)
    return found
