"""The default search: a portfolio of methods that share one incumbent.

`Portfolio._stages` is the table of what runs when. Plans that are made without the model count only once the
audit has passed them. The bound is the best of those from branch and bound and from the decomposition by
item. Branch and bound has a thread of its own, and goes on while later stages run.
"""

import logging
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cached_property
from time import sleep
from typing import NamedTuple

import numpy as np

from lotwise.audit import audit
from lotwise.model.bounds import Bounds
from lotwise.model.build import Model, build_model
from lotwise.problem import Problem
from lotwise.problem.plan import Plan
from lotwise.search.by_item.terms import can_decompose
from lotwise.search.clock import GRACE_SHARE, Clock
from lotwise.search.cores import usable_cores
from lotwise.search.decomposition import Decomposition
from lotwise.search.first_plan import first_plan
from lotwise.search.fix_and_optimise import FixAndOptimise
from lotwise.search.incumbent import AuditedPlan, Incumbent, cheapest
from lotwise.search.loading import SolverError
from lotwise.search.matrix import Matrix, compile_model
from lotwise.search.neighbourhoods import Neighbourhoods
from lotwise.search.production_plan import buying_for
from lotwise.search.tracking_cuts import TrackingCuts
from lotwise.search.whole_model import Found, Search, found_in

SMALL, MIDDLING, LARGEST = 4_000, 30_000, 250_000  # sizes of a problem, as `decision_count` gives them
DECISIONS_A_SECOND = 8_000  # about how fast Pyomo builds them
BUILDING_SHARE, BUILDING_SHARE_WITH_NO_PLAN = 0.5, 0.7  # of the time left, the most that building may take
FEWEST_LINES_BY_ITEM = 200
HEAD_START, GRACE = 0.5, 2.0  # seconds: for HiGHS alone, which settles most small cases; and for it to stop
IDLE_SECONDS = 0.05  # between looks for a first solution to improve
MOST_WORKERS = 7
_LOG = logging.getLogger(__name__)


def decision_count(problem: Problem) -> int:
    """The size of the model: possible order lines times their levels and contracts, plus demand figures."""
    options = np.isfinite(problem.prices.breaks).sum(axis=-1) * max(len(problem.contracts), 1)
    return int((options * problem.can_order).sum()) + problem.demand.size


class Stage(NamedTuple):
    """If the stage `applies` when its turn comes, `run` gets its `share` of the time left, in seconds.

    Stages with a `share_before_model` divide one budget: the time left when the first of them begins. They
    take that smaller share where the model will run after them.
    """

    run: Callable[[float], None]
    applies: Callable[[], bool]
    share: float = 1.0
    share_before_model: float | None = None


class Portfolio:
    """One search of a problem that refuses shortages. `start` is a plan to beat, if it keeps every rule."""

    def __init__(
        self,
        problem: Problem,
        gap: float,
        clock: Clock,
        start: Plan | None = None,
        bounds: Bounds | None = None,
    ) -> None:
        self._problem, self._clock, self._incumbent = problem, clock, Incumbent(gap)
        self._bounds, self._size = bounds, decision_count(problem)
        self._model: Model | None = None
        self._matrix: Matrix | None = None
        self._latest: Plan | None = None  # of the plans made without the model, though it may break rules
        self._is_latest_feasible = False
        self._pool, self._over = ThreadPoolExecutor(MOST_WORKERS + 1), False
        self._proof: Future[None] | None = None
        self._workers: list[Future[None]] = []
        if start:
            self._consider(start)

    def _stages(self) -> tuple[Stage, ...]:
        """The stages in order. The search ends early once the gap is proven or time is up."""
        by_item = Decomposition(self._problem, self._clock, self._incumbent, self._consider, self._goes_on)

        def start_by_item(_: float) -> None:
            by_item.start(self._buying, self._best_so_far)

        # fmt: off
        return (
            #     What runs                  When                            Share   Before the model
            Stage(self._head_start,          self._is_small,                 0.25),
            Stage(self._plan_lot_for_lot,    lambda: True),
            Stage(self._plan_merged_lots,    self._has_setups),
            Stage(self._start_proof,         self._needs_proof_for_making),
            Stage(start_by_item,             self._decomposes),
            Stage(by_item.respond,           self._decomposes,               0.15),
            Stage(by_item.repair,            self._needs_repair,             0.35),
            Stage(by_item.raise_bound,       self._decomposes,               0.375,  0.12),
            Stage(by_item.sharpen_bound,     self._decomposes),
            Stage(by_item.restart,           self._decomposes),
            Stage(by_item.respond,           self._decomposes,               0.1875, 0.06),
            Stage(by_item.respond_exactly,   self._decomposes,               0.375,  0.12),
            Stage(by_item.respond_exactly,   self._has_only_decomposition),
            Stage(self._start_proof,         self._needs_proof),
            Stage(self._fix_and_optimise,    self._will_build),
        )
        # fmt: on

    def run(self) -> Found:
        """The best plan found in time, and a bound on the net cost of any plan within the derived bounds."""
        try:
            for stage in self._stages():
                if self._goes_on() and stage.applies():
                    stage.run(self._seconds_for(stage))
            self._over = True
            grace = min(GRACE, GRACE_SHARE * self._clock.time_limit)
            wait(self._threads(), grace if self._incumbent.has_plan else None)
        finally:
            self._over = True
            self._pool.shutdown(wait=False)  # HiGHS can overrun, and the plan need not wait for it
        self._raise_errors()
        self._polish_last_solution()
        return found_in(self._incumbent, self._model, self._matrix)

    def _seconds_for(self, stage: Stage) -> float:
        """The time that the stage may take."""
        if stage.share_before_model is None:
            return stage.share * self._clock.left
        seconds, model_follows = self._budget
        return seconds * (stage.share_before_model if model_follows else stage.share)

    @cached_property
    def _budget(self) -> tuple[float, bool]:
        """The seconds left when this is first asked, and whether the model needs most of them.

        It does where it must mend broken rules or plan production, and where it is small enough for a proof.
        """
        suffices = self._buying is self._problem and self._is_latest_feasible and self._size > MIDDLING
        return self._clock.left, not suffices and self._will_build()

    # The conditions of the stages.

    def _goes_on(self) -> bool:
        """Whether there is time left and a gap to close. It also reports progress."""
        self._tick()
        # Only where HiGHS has given up on the proof can the other methods still add something.
        proof = self._proof
        has_ended = proof is not None and proof.done() and not isinstance(proof.exception(), SolverError)
        return bool(self._clock.left) and not self._incumbent.is_settled and not has_ended

    def _is_small(self) -> bool:
        return self._size <= SMALL

    def _has_setups(self) -> bool:
        return self._problem.has("setup_cost")

    def _decomposes(self) -> bool:
        return self._problem.can_order.sum() >= FEWEST_LINES_BY_ITEM and can_decompose(self._buying)

    def _needs_repair(self) -> bool:
        return self._decomposes() and not self._is_latest_feasible

    def _has_only_decomposition(self) -> bool:
        return self._decomposes() and not self._will_build()

    def _needs_proof_for_making(self) -> bool:
        """Whether to start the proof before the decomposition, which gives no bound where items are made."""
        gives_no_bound = self._decomposes() and self._buying is not self._problem
        return gives_no_bound and self._size <= MIDDLING and self._will_build()

    def _needs_proof(self) -> bool:
        """Whether branch and bound is worth a core: on a model of middling size, or with no gap so far."""
        has_no_gap = self._incumbent.figures()[1] in (None, np.inf)
        return self._will_build() and (self._size <= MIDDLING or has_no_gap)

    def _will_build(self) -> bool:
        """Whether the model is there, or is worth its time and memory."""
        seconds, left = self._size / DECISIONS_A_SECOND, self._clock.left
        fits = self._size <= LARGEST and seconds < BUILDING_SHARE * left
        is_last_hope = self._incumbent.plan is None and seconds < BUILDING_SHARE_WITH_NO_PLAN * left
        return self._model is not None or fits or is_last_hope or self._is_small()

    # What the stages run. Those that ignore their seconds cannot be cut short, or run to the end.

    def _head_start(self, seconds: float) -> None:
        """Lets branch and bound run alone for a moment."""
        self._start_proof()
        wait(self._threads(), min(HEAD_START, seconds))

    def _plan_lot_for_lot(self, _: float) -> None:
        self._consider(first_plan(self._problem))

    def _plan_merged_lots(self, _: float) -> None:
        self._consider(first_plan(self._problem, merges_lots=True))

    def _start_proof(self, _: float = 0.0) -> None:
        """Starts branch and bound on the whole model in a thread of its own, unless it has started."""
        if self._proof is None:
            model, matrix = self._build()
            own = matrix.copy() if model.tracked else matrix
            search = Search(model, self._incumbent.wanted_gap, self._thread_clock(), own, self._incumbent)
            self._proof = self._pool.submit(search.prove)

    def _fix_and_optimise(self, _: float) -> None:
        """Brings the plans so far into the model, and improves the incumbent on every free core."""
        model, matrix = self._build()
        incumbent, neighbourhoods = self._incumbent, Neighbourhoods(model, matrix)
        own = FixAndOptimise(model, matrix, neighbourhoods, incumbent, seed=0)
        made, best = incumbent.plan, incumbent.best
        if made and not (best and best.net_cost <= made.net_cost) and self._goes_on():
            own.adopt(made.plan, True, self._clock.part(self._clock.left), self._tick)
        if self._latest and not self._is_latest_feasible and not self._is_small() and self._goes_on():
            own.adopt(self._latest, False, self._clock.part(self._clock.left), self._tick)
        free_cores = usable_cores() - (1 if self._proof else 0)
        for seed in range(1, min(free_cores, MOST_WORKERS + 1)):
            optimiser = FixAndOptimise(model, matrix, neighbourhoods, incumbent, seed)
            self._workers.append(self._pool.submit(self._work, optimiser))
        while self._goes_on():
            if not own.improve(self._clock, self._tick):
                if self._proof and self._proof.done():
                    return
                self._start_proof()
                sleep(IDLE_SECONDS)

    # What the stages share.

    @cached_property
    def _best_so_far(self) -> Plan:
        """The best plan that keeps every rule when this is first asked, or else the latest."""
        plan = self._incumbent.plan.plan if self._incumbent.plan else self._latest
        assert plan
        return plan

    @cached_property
    def _buying(self) -> Problem:
        """The problem for the decomposition, in which production is held as in the best plan so far."""
        problem = self._problem
        return buying_for(problem, self._best_so_far) if problem.is_made.any() else problem

    def _consider(self, plan: Plan) -> bool:
        """Whether the plan passes the audit. If so, and it is the cheapest yet, the incumbent takes it."""
        checked, best = audit(self._problem, plan), self._incumbent.plan
        self._latest, self._is_latest_feasible = plan, not checked.violations
        if not checked.violations and (best is None or checked.pricing.net_cost < best.net_cost):
            self._incumbent.plan = AuditedPlan(plan, checked.pricing.net_cost, checked.pricing.gross_cost)
        return self._is_latest_feasible

    def _build(self) -> tuple[Model, Matrix]:
        """The model and its matrix, which are built on first use."""
        self._model = self._model or build_model(self._problem, self._bounds)
        self._tick()
        self._matrix = self._matrix or compile_model(self._model.pyomo)
        return self._model, self._matrix

    def _tick(self) -> None:
        self._clock.tick(*self._incumbent.figures(with_rough=True))

    def _thread_clock(self) -> Clock:
        """A clock for another thread. It never calls back, since the caller's hooks belong to its thread."""
        return Clock(self._clock.left, None, None, lambda: self._over or self._clock.cancelled)

    def _threads(self) -> list["Future[None]"]:
        return [*([self._proof] if self._proof else []), *self._workers]

    def _work(self, optimiser: FixAndOptimise) -> None:
        """Runs fix and optimise in a worker thread, until the search ends."""
        clock = self._thread_clock()
        while clock.left and not self._incumbent.is_settled:
            if not optimiser.improve(clock, lambda: None):
                sleep(IDLE_SECONDS)

    def _raise_errors(self) -> None:
        """Where HiGHS gives up, a plan stands with the gap proven so far. Any other error is our fault."""
        for thread in self._threads():
            error = thread.exception() if thread.done() else None
            if isinstance(error, SolverError) and self._incumbent.has_plan:
                _LOG.warning("The proof ended early. %s", error)
            elif error:
                raise error

    def _polish_last_solution(self) -> None:
        """Where HiGHS is still running, makes a clean solution of its latest, if that is the cheapest."""
        rough, is_running = self._incumbent.rough, self._proof and not self._proof.done()
        if rough and is_running and rough is cheapest(self._incumbent.best, rough):
            model, matrix = self._build()
            cuts = TrackingCuts(matrix.copy(), model.tracked)
            self._incumbent.offer(cuts.polish(rough.point, matrix.domain, self._clock))
