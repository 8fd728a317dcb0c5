"""The default search. Several methods work on one standing, and the audit judges what they make.

- A first plan by hand, so that there is an answer at once.
- For large problems, orders item by item, and a bound where nothing is made.
- HiGHS on the whole model, in a thread of its own, for the proof.
- Fix and optimise on the other cores.
"""

import logging
from concurrent.futures import Future, ThreadPoolExecutor, wait
from time import sleep

import numpy as np

from lotwise.audit import audit
from lotwise.model.bounds import Bounds
from lotwise.model.build import Model, build_model
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.search.by_item.best_response import Responses
from lotwise.search.by_item.bound import Lagrangian
from lotwise.search.by_item.shared import Shared
from lotwise.search.by_item.terms import can_decompose
from lotwise.search.clock import Clock
from lotwise.search.cores import usable_cores
from lotwise.search.first_plan import first_plan
from lotwise.search.fix_and_optimise import FixAndOptimise
from lotwise.search.incumbent import AuditedPlan, Incumbent, cheapest
from lotwise.search.loading import SolverError
from lotwise.search.matrix import Matrix, compile_model
from lotwise.search.neighbourhoods import Neighbourhoods
from lotwise.search.production_plan import buying_for
from lotwise.search.tracking_cuts import Parabolas
from lotwise.search.whole_model import Found, Search, found_in
from lotwise.simulation.completing import plan_from_orders

# Sizes are in decisions: possible order lines times their levels and contracts, and periods times items.
SMALL, MIDDLING, LARGEST = 4_000, 30_000, 250_000
DECISIONS_A_SECOND = 8_000  # about how fast Pyomo builds them
FEWEST_LINES_BY_ITEM = 200
HEAD_START, GRACE = 0.5, 2.0  # seconds: for HiGHS alone, which settles most small cases; and for it to stop
GRACE_SHARE = 0.03  # of the time limit
MOST_HELPERS = 7
_LOG = logging.getLogger(__name__)


def decision_count(problem: Problem) -> int:
    options = np.isfinite(problem.prices.breaks).sum(axis=-1) * max(len(problem.contracts), 1)
    return int((options * problem.can_order).sum()) + problem.demand.size


class Portfolio:
    def __init__(
        self,
        problem: Problem,
        gap: float,
        clock: Clock,
        start: Plan | None = None,
        bounds: Bounds | None = None,
    ) -> None:
        """`start` is a plan to beat, if it keeps every rule."""
        self._problem, self._clock, self._standing = problem, clock, Incumbent(gap)
        self._bounds = bounds
        self._model: Model | None = None
        self._matrix: Matrix | None = None
        self._guide: Plan | None = None  # the latest plan made without the model, though it may break rules
        self._is_guide_sound = False
        self._started = np.zeros(problem.demand.shape[:2])  # the production that the search by item buys for
        self._judged: Array | None = None  # its orders that were last made into a plan
        self._judging = 0.0  # the seconds that this took
        self._pool, self._over = ThreadPoolExecutor(MOST_HELPERS + 1), False
        self._proof: Future[None] | None = None
        self._helpers: list[Future[None]] = []
        self._size = decision_count(problem)
        if start:
            self._consider(start)

    def run(self) -> Found:
        try:
            self._work()
            self._over = True
            grace = min(GRACE, GRACE_SHARE * self._clock.time_limit)
            wait(self._threads(), grace if self._standing.figures()[0] is not None else None)
        finally:
            self._over = True
            self._pool.shutdown(wait=False)  # HiGHS can overrun, and the plan need not wait for it
        self._raise_errors()
        rough = self._standing.rough
        if rough and self._proof and not self._proof.done() and rough is cheapest(self._standing.best, rough):
            model, matrix = self._build()
            self._standing.offer(
                Parabolas(matrix.copy(), model.tracked).polish(rough.point, matrix.domain, self._clock)
            )
        return found_in(self._standing, self._model, self._matrix)

    def _raise_errors(self) -> None:
        """Where HiGHS gives up, a plan stands with the gap proven so far. Any other error is our fault."""
        has_plan = self._standing.figures()[0] is not None
        for thread in self._threads():
            error = thread.exception() if thread.done() else None
            if isinstance(error, SolverError) and has_plan:
                _LOG.warning("The proof ended early. %s", error)
            elif error:
                raise error

    def _threads(self) -> list["Future[None]"]:
        return [*([self._proof] if self._proof else []), *self._helpers]

    @property
    def _goes_on(self) -> bool:
        self._tick()
        # Only where HiGHS has given up on the proof can the other methods still add something.
        proof = self._proof
        has_ended = proof is not None and proof.done() and not isinstance(proof.exception(), SolverError)
        return bool(self._clock.left) and not self._standing.is_settled and not has_ended

    def _tick(self) -> None:
        self._clock.tick(*self._standing.figures(with_rough=True))

    def _work(self) -> None:
        if self._size <= SMALL and self._goes_on:
            self._start_proof()
            wait(self._threads(), min(HEAD_START, self._clock.left / 4))
        for merges_lots in (False, True)[: 1 + self._problem.has("setup_cost")]:
            if self._goes_on:
                self._consider(first_plan(self._problem, merges_lots))
        if self._goes_on and self._problem.can_order.sum() >= FEWEST_LINES_BY_ITEM:
            self._buy_by_item()
        if self._goes_on and self._will_build():
            if not self._proof and (self._size <= MIDDLING or self._standing.figures()[1] in (None, np.inf)):
                self._start_proof()
            self._fix_and_optimise()

    def _will_build(self) -> bool:
        """Whether the model is there, or is worth its time and memory."""
        fits = self._size <= LARGEST and self._size / DECISIONS_A_SECOND < self._clock.left / 2
        is_last_hope = (
            self._standing.plan is None and self._size / DECISIONS_A_SECOND < self._clock.left * 0.7
        )
        return self._model is not None or fits or is_last_hope or self._size <= SMALL

    def _build(self) -> tuple[Model, Matrix]:
        self._model = self._model or build_model(self._problem, self._bounds)
        self._tick()
        self._matrix = self._matrix or compile_model(self._model.pyomo)
        return self._model, self._matrix

    def _thread_clock(self) -> Clock:
        """It never calls back, since the caller's hooks belong to the caller's thread."""
        return Clock(self._clock.left, None, None, lambda: self._over or self._clock.cancelled)

    def _start_proof(self) -> None:
        model, matrix = self._build()
        own = matrix.copy() if model.tracked else matrix
        search = Search(model, self._standing.wanted_gap, self._thread_clock(), own, self._standing)
        self._proof = self._pool.submit(search.prove)

    def _consider(self, plan: Plan) -> None:
        checked, best = audit(self._problem, plan), self._standing.plan
        self._guide, self._is_guide_sound = plan, not checked.violations
        if not checked.violations and (best is None or checked.pricing.net_cost < best.net_cost):
            self._standing.plan = AuditedPlan(plan, checked.pricing.net_cost, checked.pricing.gross_cost)

    def _buy_by_item(self) -> None:
        """Production is held as in the best plan so far, and then only HiGHS can give a bound."""
        problem, start = self._problem, self._standing.plan.plan if self._standing.plan else self._guide
        assert start
        buying = buying_for(problem, start) if problem.is_made.any() else problem
        if not can_decompose(buying):
            return
        if buying is not problem and not self._proof and self._size <= MIDDLING and self._will_build():
            self._start_proof()
        self._started = start.started
        self._by_item(buying, start.orders)

    def _by_item(self, problem: Problem, orders: Array) -> None:
        """With all the time where the model is too large to build, and else with a share of it."""
        items = len(problem.stocked_items)
        raise_bound = self._standing.raise_bound if problem is self._problem else lambda _: None
        shared = Shared(problem)
        responses = Responses(problem, shared, orders, bins=96 if items <= 500 else 64)
        responses.restart(np.ones(shared.usual.size, bool))
        self._respond(responses, 0.15 * self._clock.left)
        if not self._is_guide_sound:
            self._respond(responses, 0.35 * self._clock.left, until_sound=True)
        if not self._goes_on:
            return
        # Where these plans break rules, the model must mend them, and needs time for that.
        is_enough = problem is self._problem and self._is_guide_sound and self._size > MIDDLING
        seconds = self._clock.left * (1.25 if is_enough or not self._will_build() else 0.4)
        lagrangian, until = (
            Lagrangian(problem, shared, responses.usual_load, bins=56),
            self._clock.seconds + 0.3 * seconds,
        )
        while self._goes_on and self._clock.seconds < until and not lagrangian.has_settled:
            raise_bound(lagrangian.bound)
            lagrangian.improve(responses.cost_or_guess(lagrangian.value))
        if self._goes_on and self._clock.left > 3 * items * len(problem.periods) / 5000:
            raise_bound(lagrangian.sharpened(int(np.clip(2e6 / (items * len(problem.periods)), 96, 384))))
        for share in (0.4, 0.25):
            if self._goes_on:
                responses.restart(lagrangian.opened > share)
        self._respond(responses, 0.15 * seconds)
        responses.is_exact = True
        self._respond(responses, 0.3 * seconds)
        if not self._will_build():
            self._respond(responses, self._clock.left)

    def _respond(self, responses: Responses, seconds: float, until_sound: bool = False) -> None:
        until, misses, next_audit = self._clock.seconds + seconds, 0, 0.0
        while misses < responses.patience and self._clock.seconds < until and self._goes_on:
            if self._clock.left < self._judging:
                break
            if self._clock.seconds >= next_audit:
                self._judge(responses.orders)
                if until_sound and self._is_guide_sound:
                    return
                next_audit = self._clock.seconds + max(seconds / 10, 1.0, 4 * self._judging)
            misses = 0 if responses.improve() else misses + 1
        self._judge(responses.orders)

    def _judge(self, orders: Array) -> None:
        """With thousands of made items this takes seconds, which must not run far past the time limit."""
        is_late = self._clock.left < self._judging - GRACE_SHARE * self._clock.time_limit
        if is_late or (self._judged is not None and np.array_equal(orders, self._judged)):
            return
        began = self._clock.seconds
        self._consider(plan_from_orders(self._problem, orders, self._started))
        self._judged, self._judging = orders, self._clock.seconds - began

    def _fix_and_optimise(self) -> None:
        model, matrix = self._build()
        standing, parts = self._standing, Neighbourhoods(model, matrix)
        own = FixAndOptimise(model, matrix, parts, standing, seed=0)
        made, best = standing.plan, standing.best
        if made and not (best and best.net_cost <= made.net_cost) and self._goes_on:
            own.adopt(made.plan, True, self._clock.part(self._clock.left), self._tick)
        if self._guide and not self._is_guide_sound and self._size > SMALL and self._goes_on:
            own.adopt(self._guide, False, self._clock.part(self._clock.left), self._tick)
        for seed in range(1, min(usable_cores() - (self._proof is not None), MOST_HELPERS + 1)):
            self._helpers.append(
                self._pool.submit(self._help, FixAndOptimise(model, matrix, parts, standing, seed))
            )
        while self._goes_on:
            if not own.improve(self._clock, self._tick):
                if self._proof is None:
                    self._start_proof()
                elif self._proof.done():
                    return
                sleep(0.05)

    def _help(self, improver: FixAndOptimise) -> None:
        clock = self._thread_clock()
        while clock.left and not self._standing.is_settled:
            if not improver.improve(clock, lambda: None):
                sleep(0.05)
