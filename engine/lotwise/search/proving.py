"""Makes a search's verdict hold for the whole problem, and not only within the bounds that it was given.

The model needs an upper bound on every quantity. Where those are proven to hold a best plan, a bound on the
cost within them holds for all plans. Otherwise a first search finds some plan, whose cost gives proven bounds
(`model/bounds/ceiling.py`), and a second search runs within those. "No plan" is confirmed within far wider
bounds.
"""

from collections.abc import Callable
from dataclasses import replace
from math import inf

from lotwise.audit import audit
from lotwise.model.bounds import Bounds, bounds_below, derive_bounds, holds_a_best_plan, wide_bounds
from lotwise.problem import Problem
from lotwise.problem.plan import Plan
from lotwise.search.clock import Clock
from lotwise.search.whole_model import Found

# It searches within the bounds, perhaps from a plan that it is given.
BoundedSearch = Callable[[Bounds, Clock, Plan | None], Found]
FIRST_SHARE = 0.2  # of the time, for a plan whose cost gives proven bounds
LEAST_CONFIRMING_SECONDS, VAST_UNITS = 2.0, 1e7


def proven_search(problem: Problem, clock: Clock, start: Plan | None, search: BoundedSearch) -> Found:
    """The best plan found, with a bound that holds for all plans, or -inf where none is proven."""
    bounds, began = derive_bounds(problem), clock.seconds
    first_clock = clock if bounds.is_proven else _until_some_plan(clock)
    found = search(bounds, first_clock, start)
    if found.infeasible:
        seconds = max(clock.seconds - began, LEAST_CONFIRMING_SECONDS)
        found = _confirmed(problem, bounds.is_proven, clock, seconds, search)
        if found.plan is None:
            return found
    elif found.plan is None or bounds.is_proven:
        return found
    elif not holds_a_best_plan(problem, bounds, found.net_cost):
        found = replace(found, bound=-inf)
    elif first_clock.left:  # It ran to its end, and its bounds have turned out wide enough.
        return found
    return _searched_again(found, bounds_below(problem, found.net_cost), clock, search)


def proven_from_plan(problem: Problem, clock: Clock, plan: Plan, search: BoundedSearch) -> Found | None:
    """The same with no first search, where this plan's cost gives proven bounds. Otherwise it is None."""
    if derive_bounds(problem).is_proven or (checked := audit(problem, plan)).violations:
        return None
    if not (bounds := bounds_below(problem, checked.pricing.net_cost)).is_proven:
        return None
    return _searched_again(Found(plan, checked.pricing.net_cost, -inf, False), bounds, clock, search)


def _confirmed(
    problem: Problem, is_proven: bool, clock: Clock, seconds: float, search: BoundedSearch
) -> Found:
    """The verdict within wide bounds, once the usual ones have no plan. A plan comes with no bound.

    Proven bounds get a second opinion, within these seconds. Without them, "infeasible" takes two verdicts:
    within wide bounds, where a plan is easier to find, and within vast ones.
    """
    wide = wide_bounds(problem)
    found = search(wide, clock.part(seconds) if is_proven else _until_some_plan(clock), None)
    if found.infeasible and not wide.is_proven:
        found = search(wide_bounds(problem, VAST_UNITS), _until_some_plan(clock), None)
        # So large a search proves little. That it has come to its end without a plan is enough.
        found = replace(found, infeasible=found.infeasible or bool(clock.left))
    return replace(found, bound=-inf, infeasible=found.plan is None and (is_proven or found.infeasible))


def _searched_again(first: Found, bounds: Bounds, clock: Clock, search: BoundedSearch) -> Found:
    """The cheaper of the two plans. The second search gives a bound only within proven bounds."""
    second = search(bounds, clock, first.plan) if clock.left else Found(None, inf, -inf, False)
    best = second if second.plan and second.net_cost <= first.net_cost else first
    return replace(best, bound=max(first.bound, second.bound if bounds.is_proven else -inf))


def _until_some_plan(clock: Clock) -> Clock:
    """A clock that stops after a share of the time, or later with the first plan. It reports no gap."""
    return clock.ending_early(FIRST_SHARE, with_plan=True, hides_gap=True)
