"""The search under "carry on". The assumed demand never costs the listed periods a plan, or any service.

1. Mostly one search does, in which that demand must be met.
2. If it finds no plan, the demand may be left short at a price, and failing that it is left out.
3. If the plan is short in a listed period, and a limit that items share is nearly used up, orders for later
   may have taken its room. A plan without them tells. If that one is less short, its orders are kept, and
   the look-ahead periods get the room that they leave.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from lotwise.audit import Audit, audit
from lotwise.audit.flows import by_supplier
from lotwise.horizon.extending import extended, listed_part
from lotwise.problem import Problem
from lotwise.problem.catalogue import BUDGETS
from lotwise.problem.later import Duty, LookingAhead
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.search.clock import Clock
from lotwise.search.first_plan import first_plan
from lotwise.search.incumbent import gap_of
from lotwise.search.whole_model import Found
from lotwise.shortages.easing import Eased, WithoutScarceMaterials, with_arrays
from lotwise.shortages.supply import Supply

# It searches a problem to within a gap.
Searcher = Callable[[Problem, float, Clock], Found]
# Shares of the time that is left: to find any plan, for a search that may need step 3, and for its check.
PATIENCE, CONTESTED_SHARE, CHECK_SHARE = 0.4, 0.65, 0.5
NEARLY_FULL = 0.5  # A limit that is used this far may have had no room for another lot.
MARGIN = 0.95  # of the gap, since a closer search ends with other costs than the first
NOISE = 1e-4  # units
_SHARED_LIMITS = (*BUDGETS, "supplier_total_capacity", "warehouse_capacity", "machine_capacity")
_PRICED_SHORTAGES = ("lost_sale_penalty", "backorder_cost", "safety_stock_penalty")


class Ahead(NamedTuple):
    """The problem with its look-ahead periods, and what was found for it."""

    problem: Problem
    found: Found

    @property
    def duty(self) -> Duty:
        assert isinstance(self.problem.periods, LookingAhead)
        return self.problem.periods.duty


def search_ahead(problem: Problem, gap: float, clock: Clock, search: Searcher) -> Ahead:
    """`gap` is a share of the costs of the listed periods."""
    is_contested = has_shared_limits(problem) and _may_be_short(problem)
    first = _reporting(clock, CONTESTED_SHARE) if is_contested and _looks_tight(problem) else clock
    best = _with_any_plan(problem, gap, first, clock, search)
    if best.found.plan is None or not is_contested or not clock.left:
        return best
    plan = listed_part(problem, best.found.plan)
    if _shortages(problem, plan).max() > NOISE and _is_nearly_full(problem, plan):
        return _with_listed_first(problem, best, gap, clock, search)
    return best


def has_shared_limits(problem: Problem) -> bool:
    return any(map(problem.has, _SHARED_LIMITS)) or bool(problem.emission_limits)


def _may_be_short(problem: Problem) -> bool:
    return problem.settings.plans_anyway or any(map(problem.has, _PRICED_SHORTAGES))


def _looks_tight(problem: Problem) -> bool:
    """Whether to hold time back for step 3.

    There is no need where only "plan anyway" allows shortages, and buying just in time fits every limit.
    """
    if any(map(problem.has, _PRICED_SHORTAGES)):
        return True
    longer = WithoutScarceMaterials(extended(problem, "firm")).problem
    eased = Eased(longer, Supply(longer).shortfall).problem
    plan = first_plan(eased)
    checked = audit(eased, plan)
    if checked.violations and (eased.has("machine_capacity") or eased.has("supplier_total_capacity")):
        return True  # That plan keeps within these two, and falls short instead.
    return any(np.any(used > limit) for used, limit in _shared_uses(eased, plan, checked))


def _reporting(clock: Clock, share: float) -> Clock:
    """A clock for this share of the time that is left, which passes its search's figures on."""
    return Clock(share * clock.left, lambda now: clock.tick(now.net_cost, now.gap), lambda: clock.cancelled)


def _with_any_plan(problem: Problem, gap: float, first: Clock, clock: Clock, search: Searcher) -> Ahead:
    """Steps 1 and 2. Only the last search can say that there is no plan, and it may use all of `clock`."""
    for duty in ("firm", "priced"):
        longer = extended(problem, duty)
        # Under "plan anyway" demand rules no plan out, and the first plan can be long in coming.
        own = first if problem.settings.plans_anyway else first.ending_early(PATIENCE, with_plan=False)
        if (found := _within_gap(problem, longer, gap, own, search)).plan:
            return Ahead(longer, found)
    longer = extended(problem, "none")
    return Ahead(longer, search(longer, gap, clock))


def _within_gap(problem: Problem, longer: Problem, gap: float, clock: Clock, search: Searcher) -> Found:
    """The search measures its gap against all periods' costs, so it is asked for a closer one.

    The listed periods' share of the costs is first guessed. If that was too much, a second search follows.
    """
    asked = gap * len(problem.periods) / len(longer.periods)
    found = search(longer, asked, clock)
    if found.plan is None or not clock.left:
        return found
    whole = audit(longer, found.plan).pricing
    listed = audit(problem, listed_part(problem, found.plan)).pricing.gross_cost
    has_settled = gap_of(whole.net_cost, found.bound, whole.gross_cost) <= asked
    if not has_settled or gap_of(whole.net_cost, found.bound, listed) <= gap:
        return found
    again = search(longer, MARGIN * gap * max(listed, 0.0) / whole.gross_cost, clock)
    best = again if again.plan and again.net_cost <= found.net_cost else found
    return replace(best, bound=max(found.bound, again.bound))


def _with_listed_first(problem: Problem, ahead: Ahead, gap: float, clock: Clock, search: Searcher) -> Ahead:
    """Step 3. A plan that keeps the other's orders gets its bound, which no plan of these periods beats."""
    bare = extended(problem, "none")
    alone = search(bare, gap, _reporting(clock, CHECK_SHARE))
    if alone.plan is None:
        return ahead
    least = _shortages(problem, listed_part(problem, alone.plan)) + NOISE

    def serves_as_well(plan: Plan | None) -> bool:
        return plan is not None and bool((_shortages(problem, listed_part(problem, plan)) <= least).all())

    if serves_as_well(ahead.found.plan):
        return ahead
    priced = extended(problem, "priced")
    topped_up = search(_with_orders_of(priced, alone.plan), gap, clock)
    if topped_up.plan is None or not serves_as_well(topped_up.plan):
        return Ahead(bare, alone)
    listed_cost = audit(problem, listed_part(problem, topped_up.plan)).pricing.net_cost
    unproven = max(listed_cost - alone.bound, 0.0) if alone.bound > -inf else inf
    return Ahead(priced, replace(topped_up, bound=audit(priced, topped_up.plan).pricing.net_cost - unproven))


def _with_orders_of(longer: Problem, plan: Plan) -> Problem:
    """The problem in which each order that arrives in a listed period is locked as in the plan."""
    locks = longer["fixed_order"].copy()
    in_time = longer.can_order & (longer.arrival < longer.listed)
    locks[:, *longer.offers] = np.where(in_time, plan.orders, longer.by_offer("fixed_order"))
    return with_arrays(longer, fixed_order=locks)


def _shortages(problem: Problem, plan: Plan) -> Array:
    """The units that are lost, owed, missing and below safety stock, each summed over the listed periods."""
    below = (problem.of_stocked("safety_stock") - plan.closing).clip(0)
    return np.array([units.sum() for units in (plan.lost, plan.owed, plan.missing, below)])


def _is_nearly_full(problem: Problem, plan: Plan) -> bool:
    uses = _shared_uses(problem, plan, audit(problem, plan))
    return any(np.any((used > 0) & (used >= NEARLY_FULL * limit)) for used, limit in uses)


def _shared_uses(problem: Problem, plan: Plan, checked: Audit) -> Iterator[tuple[Array, Array | float]]:
    """What the plan uses of each limit that items share, and that limit."""
    for name, lines in BUDGETS.items():
        yield checked.pricing.payments(lines)[: len(problem.periods)] + problem["payments_due"], problem[name]
    yield by_supplier(problem, plan.orders), problem["supplier_total_capacity"]
    yield plan.closing @ problem["unit_volume"], problem["warehouse_capacity"]
    yield checked.flows.machine_time, problem["machine_capacity"]
    for limit in problem.emission_limits:
        yield checked.flows.emissions[limit.periods].sum(), limit.most
