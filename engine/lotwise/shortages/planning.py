"""The search under the setting "plan anyway": the least shortfall first, and then the least cost with it.

1. It tries the shortfall that the supply bound shows, which no plan can beat. A plan with it is thus least.
2. Where there is none, items compete, and the model minimises the shortfall (`least`). In a large case a
   rule shares the limits out too (`rationing`).

The usual search then runs on a problem that is eased by that shortfall. Its bound is moved by the difference
between the two problems' costs, which is the same for every plan. It is reported only where the shortfall is
proven least, and in a large case it holds among the plans in which each item is as short as in this one.
"""

from collections.abc import Callable
from dataclasses import replace
from math import inf

from lotwise.audit import audit
from lotwise.diagnosis.trial import rules_only
from lotwise.model.bounds import Bounds, derive_bounds, holds_a_best_plan, wide_bounds
from lotwise.model.build import build_model
from lotwise.problem import Problem
from lotwise.problem.plan import Plan
from lotwise.search.clock import Clock
from lotwise.search.first_plan import first_plan, period_by_period
from lotwise.search.portfolio import DECISIONS_A_SECOND, SMALL, decision_count
from lotwise.search.whole_model import Found
from lotwise.shortages.easing import Eased, WithoutScarceMaterials
from lotwise.shortages.least import CLOSE_ENOUGH, cheapest_with, least_shortfall, production_model
from lotwise.shortages.rationing import rationed_plan
from lotwise.shortages.shortfall import Shortfall
from lotwise.shortages.supply import Supply
from lotwise.simulation.completing import plan_from_orders

# It searches a problem that refuses shortages, perhaps from a plan that it is given.
Searcher = Callable[[Problem, Clock, Plan | None], Found]
# Shares of the time that is left: for sharing out materials and machines, for finding any plan with that
# shortfall, for the least shortfall under every rule, and for a good plan with that one.
PRODUCTION_SHARE, PATIENCE, LEAST_SHARE, GOOD_PLAN_SHARE = 0.4, 0.4, 0.6, 0.5


def plan_anyway(problem: Problem, gap: float, clock: Clock, search: Searcher, holds_lines: bool) -> Found:
    """The cheapest plan with the least shortfall. It has no bound unless that shortfall is proven least.

    With `holds_lines`, the search keeps to an earlier plan, and so it must have the last word.
    """
    decoupled = WithoutScarceMaterials(problem)
    found = _with_likely_shortfall(decoupled.problem, clock, search)
    if found.plan is None:
        found = _with_least_shortfall(decoupled.problem, gap, clock, search, holds_lines)
    return _carried_back(found, decoupled.problem, problem, decoupled.back)


def _carried_back(found: Found, solved: Problem, original: Problem, back: Callable[[Plan], Plan]) -> Found:
    """The plan for the original problem, with the search's figures moved by the difference in its cost."""
    if found.plan is None or (plan := back(found.plan)) is found.plan:
        return found
    shift = audit(original, plan).pricing.net_cost - audit(solved, found.plan).pricing.net_cost
    return replace(found, plan=plan, net_cost=found.net_cost + shift, bound=found.bound + shift)


def _with_likely_shortfall(problem: Problem, clock: Clock, search: Searcher) -> Found:
    """Tries a shortfall that no plan can beat. Mostly some plan has just that one, and is then the best."""
    supply, is_large = Supply(problem), decision_count(problem) > SMALL
    if problem.settings.cap_orders_at_demand and not supply.shortfall.is_empty:
        return Found(None, inf, -inf, False)  # Putting demand off would move that cap.
    eased, start, is_proven = Eased(problem, supply.shortfall), None, True
    if is_large and problem.is_made.any() and audit(eased.problem, first_plan(eased.problem)).violations:
        least = least_shortfall(
            production_model(supply), CLOSE_ENOUGH, clock.part(PRODUCTION_SHARE * clock.left)
        )
        if least.plan:
            eased, is_proven = Eased(problem, Shortfall.of(problem, least.plan)), least.is_proven
            making = replace(Plan.empty(eased.problem), started=least.plan.started)
            start = plan_from_orders(eased.problem, period_by_period(eased.problem, making), making.started)
    own_clock = clock.ending_early(PATIENCE, with_plan=False) if is_large else clock.part(clock.left)
    found = search(eased.problem, own_clock, start)
    return _carried_back(
        found if is_proven else replace(found, bound=-inf), eased.problem, problem, eased.back
    )


def _bounds_for_shortfall(problem: Problem) -> Bounds:
    """A cut leaves the shortfall as it is. Where cuts prove no bounds, wide ones confirm the shortfall."""
    usual = derive_bounds(problem)
    return usual if usual.is_proven else wide_bounds(problem)


def _in_one_model(problem: Problem, gap: float, clock: Clock, search: Searcher, holds_lines: bool) -> Found:
    """The least shortfall, and then the least cost of all the ways to share it out."""
    bounds = _bounds_for_shortfall(problem)
    model = build_model(problem, bounds)
    least = least_shortfall(model, 0.0, clock.part(LEAST_SHARE * clock.left))
    if least.plan is None:
        return Found(None, inf, -inf, least.infeasible)
    # The whole model is slow to find a good plan, so it gets one to beat from the usual search.
    good = _as_short_as(problem, least.plan, clock.part(GOOD_PLAN_SHARE * clock.left), search)
    share = GOOD_PLAN_SHARE if holds_lines else 1.0
    found = cheapest_with(model, good.plan or least.plan, gap, clock.part(share * clock.left))
    is_proven = least.is_proven and holds_a_best_plan(problem, bounds, found.net_cost)
    if holds_lines and found.plan and (held := _as_short_as(problem, found.plan, clock, search)).plan:
        found = replace(held, bound=found.bound)
    return found if is_proven else replace(found, bound=-inf)


def _with_least_shortfall(
    problem: Problem, gap: float, clock: Clock, search: Searcher, holds_lines: bool
) -> Found:
    """Where items compete for a limit, the whole model shares the shortfall out."""
    if (size := decision_count(problem)) <= SMALL or problem.settings.cap_orders_at_demand:
        return _in_one_model(problem, gap, clock, search, holds_lines)

    plans, is_proven = [rationed_plan(problem)], False
    if size / DECISIONS_A_SECOND < clock.left * (0.7 if plans[0] is None else 0.25):
        rules = rules_only(problem)
        model = build_model(rules, _bounds_for_shortfall(rules))
        least = least_shortfall(model, CLOSE_ENOUGH, clock.part(LEAST_SHARE * clock.left))
        if least.infeasible:
            return Found(None, inf, -inf, True)
        if least.plan:  # Without their costs, trucks were left out of that model.
            priced = plan_from_orders(problem, least.plan.orders, least.plan.started)
            trucks = least.plan.trucks if model.problem.has("truck_capacity") else priced.trucks
            plans, is_proven = [replace(least.plan, trucks=trucks), *plans], least.is_proven
    sound = [plan for plan in plans if plan and not audit(problem, plan).violations]
    if not sound:
        return Found(None, inf, -inf, False)
    best = min(sound, key=lambda plan: Shortfall.of(problem, plan).totals)
    found = _as_short_as(problem, best, clock, search)
    if found.plan is None:
        return Found(best, inf, -inf, False)
    return found if is_proven else replace(found, bound=-inf)


def _as_short_as(problem: Problem, plan: Plan, clock: Clock, search: Searcher) -> Found:
    """The cheapest plan in which each item is as short in each period as in this one."""
    if problem.settings.cap_orders_at_demand:
        return Found(None, inf, -inf, False)
    eased = Eased(problem, Shortfall.of(problem, plan))
    start = plan_from_orders(eased.problem, plan.orders, plan.started, plan)
    return _carried_back(search(eased.problem, clock, start), eased.problem, problem, eased.back)
