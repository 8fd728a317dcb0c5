"""Finds a plan for a problem, by the search that its settings call for."""

from dataclasses import replace
from functools import cache, partial
from math import inf

from lotwise.audit import audit
from lotwise.horizon.extending import extended, listed_part
from lotwise.horizon.searching import Ahead, search_ahead
from lotwise.inputs.dust import without_dust
from lotwise.model.bounds import Bounds
from lotwise.model.build import build_model
from lotwise.problem import Problem
from lotwise.problem.plan import Plan
from lotwise.search.clock import Clock
from lotwise.search.first_plan import first_plan
from lotwise.search.portfolio import SMALL, Portfolio, decision_count
from lotwise.search.proving import proven_from_plan, proven_search
from lotwise.search.whole_model import Found, Search
from lotwise.shortages.planning import plan_anyway
from lotwise.stability.anchor import anchor_of
from lotwise.stability.holding import holding_search
from lotwise.stability.memory import Remembered
from lotwise.stability.unchanged import plan_for_same_inputs, unless_beaten, with_earlier_bound


def find_plan(problem: Problem, gap: float, clock: Clock, method: str, previous: Remembered | None) -> Found:
    """The best plan found in time, with a bound on the cost of any plan. It has yet to be audited."""

    def search(strict: Problem, clock: Clock, start: Plan | None) -> Found:
        def within(bounds: Bounds, clock: Clock, start: Plan | None) -> Found:
            if method == "plain":
                return Search(build_model(strict, bounds), gap, clock).run()
            return Portfolio(strict, gap, clock, start, bounds).run()

        # With look-ahead periods, a large model leaves no time to be built and solved twice.
        is_large = strict.listed < len(strict.periods) and decision_count(strict) > SMALL
        if is_large and (found := proven_from_plan(strict, clock, start or first_plan(strict), within)):
            return found
        return proven_search(strict, clock, start, within)

    anchor = anchor_of(previous, problem) if previous and _keeps_to(previous, method) else None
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


def find_plan_ahead(
    problem: Problem, gap: float, clock: Clock, method: str, previous: Remembered | None
) -> Ahead:
    """The same under "carry on", for the problem with its look-ahead periods.

    That can take several searches, each with a gap of its own. So whether the plan for unchanged inputs is
    beaten is judged here, by the gap that was asked for.
    """

    @cache
    def afresh() -> Ahead:
        return search_ahead(problem, gap, clock, partial(find_plan, method=method, previous=previous))

    if not (previous and previous.duty and _keeps_to(previous, method)):
        return afresh()
    longer = extended(problem, previous.duty)
    if not (last := plan_for_same_inputs(previous, longer)):
        return afresh()
    if previous.duty == "none" and afresh().duty != "none":  # The last search had too little time.
        return afresh()

    def rival() -> Found:
        return afresh().found if afresh().duty == previous.duty else Found(None, inf, -inf, False)

    listed, whole = audit(problem, listed_part(problem, last.plan)).pricing, last.audit.pricing
    share = listed.gross_cost / whole.gross_cost if whole.gross_cost > 0 else 1.0
    found = unless_beaten(last, previous.unproven, gap * share, rival)
    if found.plan is not last.plan:
        return afresh()
    if previous.duty != "firm":  # The rival's bound may then hold only for its own look-ahead periods.
        found = replace(found, bound=last.net_cost - previous.unproven)
    return Ahead(longer, found)


def _keeps_to(previous: Remembered, method: str) -> bool:
    """A hedge's orders serve another aim, and the plain search keeps to no plan."""
    return not previous.is_hedged and method != "plain"
