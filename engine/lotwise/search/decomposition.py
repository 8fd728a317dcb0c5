"""Runs the methods of `by_item/` against the clock, and passes their plans and bound to the incumbent.

Each public method is a stage of the portfolio, and takes the seconds that it may use.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.search.by_item.best_response import BestResponse
from lotwise.search.by_item.bound import Lagrangian
from lotwise.search.by_item.shared import Shared
from lotwise.search.clock import GRACE_SHARE, Clock
from lotwise.search.incumbent import Incumbent
from lotwise.simulation.completing import plan_from_orders

# Bins of the dynamic programme: for plans, for plans of many items, and for tuning the multipliers.
PLAN_BINS, COARSE_PLAN_BINS, TUNING_BINS = 96, 64, 56
MANY_ITEMS = 500
# The last bound gets as many bins as fit in so many states, within these limits.
SHARP_STATES, FEWEST_SHARP_BINS, MOST_SHARP_BINS = 2e6, 96, 384
SHARPENED_A_SECOND = 5000 / 3  # periods times items
OPEN_THRESHOLDS = (0.4, 0.25)  # A restart opens the order slots that the relaxation opens more often.
# Audits are at least a second apart, and at least a tenth of a stage and four times their own length.
AUDIT_SECONDS, AUDITS_A_STAGE, AUDIT_PAUSE = 1.0, 10, 4


class Decomposition:
    """`consider` audits a plan and says whether it passed. `goes_on` says whether the search should."""

    def __init__(
        self,
        problem: Problem,
        clock: Clock,
        incumbent: Incumbent,
        consider: Callable[[Plan], bool],
        goes_on: Callable[[], bool],
    ) -> None:
        self._problem, self._clock, self._incumbent = problem, clock, incumbent
        self._consider, self._goes_on = consider, goes_on
        self._audited: Array | None = None  # the orders that were last made into a plan
        self._audit_seconds, self._is_feasible = 0.0, False

    def start(self, buying: Problem, plan: Plan) -> None:
        """Comes first. `buying` is the problem itself, or what the plan's production leaves to buy."""
        self._buying, self._started, self._shared = buying, plan.started, Shared(buying)
        bins = PLAN_BINS if len(buying.stocked_items) <= MANY_ITEMS else COARSE_PLAN_BINS
        self._response = BestResponse(buying, self._shared, plan.orders, bins)
        self._response.restart(np.ones(self._shared.usual.size, bool))
        self._audit()

    def respond(self, seconds: float, until_feasible: bool = False) -> None:
        """Runs rounds of best response until they stop gaining, with an audit now and then."""
        clock, response = self._clock, self._response
        until, misses, next_audit = clock.seconds + seconds, 0, 0.0
        while misses < response.patience and clock.seconds < until and self._goes_on():
            if clock.left < self._audit_seconds:
                break
            if clock.seconds >= next_audit:
                self._audit()
                if until_feasible and self._is_feasible:
                    return
                pause = max(seconds / AUDITS_A_STAGE, AUDIT_SECONDS, AUDIT_PAUSE * self._audit_seconds)
                next_audit = clock.seconds + pause
            misses = 0 if response.improve() else misses + 1
        self._audit()

    def repair(self, seconds: float) -> None:
        """Runs best response until its plan keeps every rule."""
        self.respond(seconds, until_feasible=True)

    def respond_exactly(self, seconds: float) -> None:
        """Runs best response with whole trucks, where earlier rounds smoothed their cost."""
        self._response.is_exact = True
        self.respond(seconds)

    def raise_bound(self, seconds: float) -> None:
        """Tunes the Lagrangian multipliers until they settle."""
        lagrangian = self._lagrangian
        until = self._clock.seconds + seconds
        while self._goes_on() and self._clock.seconds < until and not lagrangian.has_settled:
            self._report(lagrangian.bound)
            lagrangian.improve(self._response.cost_or_guess(lagrangian.value))

    def sharpen_bound(self, seconds: float) -> None:
        """Works the bound out once more on finer bins, if that fits in the time."""
        size = len(self._buying.stocked_items) * len(self._buying.periods)
        if size / SHARPENED_A_SECOND < seconds:
            bins = int(np.clip(SHARP_STATES / size, FEWEST_SHARP_BINS, MOST_SHARP_BINS))
            self._report(self._lagrangian.sharpened(bins))

    def restart(self, _: float) -> None:
        """Plans all items afresh around the order slots that the relaxation tends to open."""
        for threshold in OPEN_THRESHOLDS:
            if self._goes_on():
                self._response.restart(self._lagrangian.opened > threshold)
        self._audit()

    @cached_property
    def _lagrangian(self) -> Lagrangian:
        return Lagrangian(self._buying, self._shared, self._response.usual_load, TUNING_BINS)

    def _report(self, bound: float) -> None:
        """Passes the bound on, unless production was held. It is then no bound for the whole problem."""
        if self._buying is self._problem:
            self._incumbent.raise_bound(bound)

    def _audit(self) -> None:
        """Makes a plan of new orders. That can take seconds, and must not run far past the time limit."""
        clock, orders = self._clock, self._response.orders
        is_late = clock.left < self._audit_seconds - GRACE_SHARE * clock.time_limit
        if is_late or (self._audited is not None and np.array_equal(orders, self._audited)):
            return
        began = clock.seconds
        self._is_feasible = self._consider(plan_from_orders(self._problem, orders, self._started))
        self._audited, self._audit_seconds = orders, clock.seconds - began
