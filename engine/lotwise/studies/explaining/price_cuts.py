"""The least cut on all of an unused supplier's prices at which a plan with it beats the present one.

A plan's cost falls in a straight line with the cut, so one that wins at a deep cut shows where it breaks
even, and the search goes on just below that. This is Newton's method.

A deeper cut need not be better, though: it takes an order below a minimum value or a rebate break. So those
thresholds are first cut along with the prices. That can only help the supplier, and so no smaller cut than
the one found can win. If that cut fails against the true thresholds, they are held as hard as they are at
that cut, and the search starts again from there.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import nan
from typing import NamedTuple

import numpy as np

from lotwise.audit import audit
from lotwise.inputs.overrides import Override, with_overrides
from lotwise.model.bounds import derive_bounds
from lotwise.problem import Problem
from lotwise.problem.declarations import PRICE_CUT
from lotwise.problem.faults import InputError, Place
from lotwise.problem.members import EVERY_MEMBER, one_member
from lotwise.problem.plan import Plan
from lotwise.results.result import audited_plan
from lotwise.shortages.easing import with_arrays
from lotwise.solving import solve

FIRST_CUT, DEEPEST_CUT, PRECISION = 0.3, 0.95, 0.001
MOST_STEPS, MOST_RESTARTS = 6, 6
HAIR = 1e-6  # of a price, and of a net cost
Value = tuple[float, float | None, str]  # the figure, the gap of its solve, and a note


class Win(NamedTuple):
    """The plan beats the present one from this cut on."""

    cut: float
    plan: Plan
    gap: float | None


class _NoPlanInTime(Exception):
    pass


def price_cut(
    problem: Problem,
    supplier: int,
    base: float,
    seconds: float,
    gap: float | None,
    stopped: Callable[[], bool],
) -> Value:
    """`base` is the present plan's net cost. The cut returned is that of a plan that keeps every rule."""
    cuts = _Cuts(problem, supplier, base, seconds / 3, gap, stopped)
    try:
        win = cuts.least()
    except _NoPlanInTime:
        return nan, None, "No plan was found in time."
    if isinstance(win, str):
        return nan, None, win
    if win.cut and not PRICE_CUT.covers(problem):
        return win.cut, None, "A smaller cut may be enough."
    return win.cut, win.gap, "" if win.cut else "It does as well at today's prices."


@dataclass(frozen=True)
class _Cuts:
    """Where a `floor` is given, the thresholds are as hard to reach as at that cut. Else they are true."""

    problem: Problem
    supplier: int
    base: float
    seconds: float  # for each solve
    gap: float | None
    stopped: Callable[[], bool]

    def least(self) -> Win | str:
        """The least cut, or why there is none."""
        floor = 0.0
        for _ in range(MOST_RESTARTS):
            hope = self._newton(floor)
            if hope is None:
                return f"Not chosen even at {self._deepest:.0%} off."
            if not self._has_thresholds() or self._beats(hope.plan, hope.cut + HAIR, None):
                return hope
            floor = min(hope.cut + PRECISION, self._deepest)
            if win := self._try(floor, None):
                return win
        return self._newton(None) or (
            f"Not chosen at up to {floor:.0%} off, nor at {self._deepest:.0%}. "
            "Deeper cuts make its minimum order value or rebate harder to reach."
        )

    @cached_property
    def _deepest(self) -> float:
        """The deepest cut that is tried. Credits may outweigh a lower price, and then no plan is best."""
        low, high = 0.0, DEEPEST_CUT
        if self._has_a_best_plan(high):
            return high
        while high - low > PRECISION:
            middle = (low + high) / 2
            low, high = (middle, high) if self._has_a_best_plan(middle) else (low, middle)
        return low

    def _has_a_best_plan(self, cut: float) -> bool:
        try:
            derive_bounds(self._priced(cut, None))
        except InputError:
            return False
        return True

    def _newton(self, floor: float | None) -> Win | None:
        lowest = floor or 0.0
        win = self._try(FIRST_CUT, floor) if lowest < FIRST_CUT < self._deepest else None
        win = win or self._try(self._deepest, floor)
        for _ in range(MOST_STEPS - 1):
            if win is None or win.cut - PRECISION <= lowest:
                break
            try:
                better = self._try(win.cut - PRECISION, floor)
            except _NoPlanInTime:
                break
            if better is None:
                break
            win = better
        return win

    def _try(self, cut: float, floor: float | None) -> Win | None:
        """Solves at this cut. If the supplier wins, the result has the least cut at which that plan does."""
        if self.stopped():
            raise _NoPlanInTime
        cheaper = self._priced(cut, floor)
        result = solve(cheaper, time_limit=self.seconds, gap=self.gap, cancel=self.stopped, diagnose=False)
        if result.status == "infeasible":
            return None
        if result.net_cost is None:
            raise _NoPlanInTime
        plan = audited_plan(result).plan
        is_used = plan.orders[: self.problem.listed, self.problem.offers.supplier == self.supplier].any()
        if not is_used or result.net_cost >= self.base - HAIR:
            return None
        return Win(self._break_even(plan, cut, result.net_cost, floor), plan, result.gap)

    def _break_even(self, plan: Plan, cut: float, net_cost: float, floor: float | None) -> float:
        """On the straight line, unless the plan fails there, as on a budget. Then it is found by halving."""
        low = floor or 0.0
        at_low = audit(self._priced(low, floor), plan).pricing.net_cost
        even = low + (cut - low) * max(at_low - self.base, 0.0) / max(at_low - net_cost, 1e-9)
        if self._beats(plan, min(even + HAIR, cut), floor):
            return even
        while cut - even > HAIR:
            middle = (even + cut) / 2
            even, cut = (even, middle) if self._beats(plan, middle, floor) else (middle, cut)
        return cut

    def _beats(self, plan: Plan, cut: float, floor: float | None) -> bool:
        checked = audit(self._priced(cut, floor), plan)
        return not checked.violations and checked.pricing.net_cost <= self.base + HAIR

    def _has_thresholds(self) -> bool:
        has_rebate_break = np.nanmax(self.problem.levels("rebate_rate").breaks[self.supplier]) > 0
        return bool(has_rebate_break or self.problem["min_order_value"][:, self.supplier].any())

    def _priced(self, cut: float, floor: float | None) -> Problem:
        own_prices = (EVERY_MEMBER, one_member(self.supplier), EVERY_MEMBER, EVERY_MEMBER)
        override = Override("unit_price", -cut, True, Place("unit_price"), own_prices)
        cheaper = with_overrides(self.problem, [override], checked=False)
        if floor is None or not self._has_thresholds():
            return cheaper
        factor = (1 - cut) / (1 - floor)
        values, breaks = cheaper["min_order_value"].copy(), cheaper["rebate_break"].copy()
        values[:, self.supplier] *= factor
        own, spent = breaks[self.supplier], cheaper["rebate_spend"][self.supplier]
        own[own > spent] = spent + (own[own > spent] - spent) * factor
        return with_arrays(cheaper, min_order_value=values, rebate_break=breaks)
