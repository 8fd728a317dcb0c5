"""The search: branch and bound in HiGHS, until the gap is proven, time is up, or the user stops it."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus as Stop

from lotwise.levels import Array
from lotwise.model.build import Model
from lotwise.plan import Plan
from lotwise.search.matrix import SolverError, compile_model
from lotwise.search.parabolas import Parabolas

PROGRESS_EVERY = 0.5  # seconds
POLISH_ROUNDS = 40
TIGHTEST_TOLERANCE = 1e-9
_INFEASIBLE = (Stop.kInfeasible, Stop.kUnboundedOrInfeasible)  # every cost is bounded


@dataclass(frozen=True)
class Progress:
    """How a running search stands. The cost and gap are None until it has a plan."""

    seconds: float
    net_cost: float | None
    gap: float | None


@dataclass(frozen=True)
class Found:
    plan: Plan | None
    net_cost: float  # by the model's own sums
    bound: float
    infeasible: bool


def gap_of(net_cost: float, bound: float, gross_cost: float) -> float:
    """The unproven part of the net cost, as a share of all costs. Rounding noise counts as 0."""
    unproven = net_cost - bound
    if unproven <= max(1e-4, 1e-9 * max(abs(gross_cost), abs(net_cost))):
        return 0.0
    return unproven / gross_cost if gross_cost > 0 else inf


class Search:
    def __init__(
        self,
        model: Model,
        gap: float,
        started: float,
        time_limit: float,
        progress: Callable[[Progress], None] | None,
        cancel: Callable[[], bool] | None,
    ) -> None:
        self._model, self._wanted_gap, self._progress, self._cancel = model, gap, progress, cancel
        self._started, self._deadline = started, started + time_limit
        self._matrix = compile_model(model.pyomo)
        self._parabolas = Parabolas(self._matrix, model.tracked)
        self._best: Array | None = None  # clean, with exact tracking terms
        self._bound = -inf
        self._cancelled = False
        self._next_report = started
        # A switch that is off to within the tolerance still lets tolerance x big-M units through.
        largest = float(np.abs(self._matrix.entry_values).max(initial=1.0))
        self._tolerance = min(max(1e-3 / largest, TIGHTEST_TOLERANCE), 1e-6)

    def run(self) -> Found:
        presolve, infeasible = True, False
        while self._may_go_on():
            stop, points = self._branch_and_bound(presolve)
            if stop in _INFEASIBLE:
                if not presolve:
                    infeasible = self._best is None
                    break
                presolve = False  # presolve sometimes calls a feasible model infeasible
                continue
            tightened = any([self._parabolas.tighten(point) for point in points])  # noqa: C419
            for point in points:
                self._keep_if_better(self._polish(point))
            if self._best is not None and self._gap(self._costs(self._best), self._bound) <= self._wanted_gap:
                break
            if not tightened:
                if self._tolerance == TIGHTEST_TOLERANCE:
                    break
                self._tolerance = TIGHTEST_TOLERANCE  # the plan leaned on the tolerance
        if (best := self._best) is None:
            return Found(None, inf, self._bound, infeasible)
        plan = self._model.plan(lambda variable: float(best[self._matrix.column(variable)]))
        return Found(plan, self._matrix.net_cost.at(best), self._bound, False)

    def _costs(self, point: Array) -> tuple[float, float]:
        return self._matrix.net_cost.at(point), self._matrix.gross_cost.at(point)

    @staticmethod
    def _gap(costs: tuple[float, float], bound: float) -> float:
        return gap_of(costs[0], bound, costs[1])

    def _may_go_on(self) -> bool:
        self._cancelled = self._cancelled or bool(self._cancel and self._cancel())
        return not self._cancelled and monotonic() < self._deadline

    def _keep_if_better(self, point: Array | None) -> None:
        if point is not None and (self._best is None or self._costs(point) < self._costs(self._best)):
            self._best = point

    def _branch_and_bound(self, presolve: bool) -> tuple[Stop, list[Array]]:
        """One run of HiGHS. Returns its own best point, and the best by exact cost if that is another."""
        highs = self._matrix.to_highs(
            time_limit=max(self._deadline - monotonic(), 0.0),
            mip_rel_gap=0.0,  # our gap is not HiGHS's, so the watch stops the run
            mip_abs_gap=1e-6,
            mip_feasibility_tolerance=self._tolerance,
            presolve="on" if presolve else "off",
        )
        if self._best is not None:
            highs.setSolution(len(self._best), np.arange(len(self._best), dtype=np.int32), self._best)
        watch = _Watch(self)
        highs.cbMipImprovingSolution.subscribe(watch.improved)
        highs.cbMipInterrupt.subscribe(watch.check)
        highs.run()
        if watch.error:
            raise watch.error

        stop, info = highs.getModelStatus(), highs.getInfo()
        if stop in _INFEASIBLE:
            return stop, []
        if stop not in (Stop.kOptimal, Stop.kTimeLimit, Stop.kInterrupt):
            raise SolverError(f"HiGHS stopped with the status {highs.modelStatusToString(stop)}.")
        if self._matrix.whole.any():
            self._bound = max(self._bound, info.mip_dual_bound)
        elif stop == Stop.kOptimal:
            self._bound = max(self._bound, info.objective_function_value)
        if info.primal_solution_status != int(highspy.SolutionStatus.kSolutionStatusFeasible):
            return stop, []
        last = np.array(highs.getSolution().col_value)
        another = watch.point is not None and not np.allclose(watch.point, last)
        return stop, [last, watch.point] if another and watch.point is not None else [last]

    def _polish(self, point: Array) -> Array | None:
        """Round the whole variables, and solve for the rest again. None if the rounding breaks a rule."""
        whole_values = point.round()
        for _ in range(POLISH_ROUNDS):
            highs = self._matrix.to_highs(whole_values)
            highs.run()
            if highs.getModelStatus() != Stop.kOptimal:
                return None
            point = np.array(highs.getSolution().col_value)
            if not self._parabolas.tighten(point) or not self._may_go_on():
                break
        return self._parabolas.exact(point)


class _Watch:
    """Follows one run of HiGHS: reports progress, and interrupts it when there is no reason to go on."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._exact = None if search._best is None else search._costs(search._best)
        self._understated: tuple[float, float] | None = None
        self.point: Array | None = None
        self.error: BaseException | None = None

    def improved(self, event: Any) -> None:
        search, point = self._search, np.array(event.data_out.mip_solution)
        self._understated, exact = search._costs(point), search._costs(search._parabolas.exact(point))
        if self._exact is None or exact < self._exact:
            self._exact, self.point = exact, point

    def check(self, event: Any) -> None:
        try:
            event.interrupt(self._should_stop(max(event.data_out.mip_dual_bound, self._search._bound)))
        except BaseException as error:  # it must not unwind through HiGHS
            self.error = error
            event.interrupt(True)

    def _should_stop(self, bound: float) -> bool:
        search, now = self._search, monotonic()
        gap = None if self._exact is None else search._gap(self._exact, bound)
        if now >= search._next_report:
            search._next_report = now + PROGRESS_EVERY
            if search._progress:
                search._progress(Progress(now - search._started, self._exact and self._exact[0], gap))
            if not search._may_go_on():
                return True
        if self.error or now >= search._deadline or (gap is not None and gap <= search._wanted_gap):
            return True
        # HiGHS is nearly done by its own understated cost: more lines will help more than more branching.
        return (
            self._understated is not None and search._gap(self._understated, bound) < search._wanted_gap / 2
        )
