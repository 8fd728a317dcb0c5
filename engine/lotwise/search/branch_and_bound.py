"""One run of HiGHS's branch and bound, watched so that it stops when we would."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus as Stop

from lotwise.problem.levels import Array
from lotwise.search.incumbent import Solution, cheapest
from lotwise.search.loading import SolverError, Units, load, run_highs
from lotwise.search.matrix import Domain, Matrix
from lotwise.search.tracking_cuts import TrackingCuts


@dataclass
class Run:
    """What a run has found so far, with its bound on the net cost.

    The model understates tracking costs. `own_best` is the best solution at that understated cost, and
    `true_best` at the true one.
    """

    own_best: Solution | None = None
    true_best: Solution | None = None
    bound: float = -inf
    infeasible: bool = False

    @property
    def points(self) -> list[Array]:
        """The values by variable of both best solutions, or of just one where they are the same."""
        points = [priced.point for priced in (self.own_best, self.true_best) if priced]
        return points[:1] if points and np.array_equal(points[0], points[-1]) else points


def branch_and_bound(
    matrix: Matrix,
    cuts: TrackingCuts,
    domain: Domain,
    units: Units,
    should_stop: Callable[[Run], bool],
    start: Solution | None = None,
    found_elsewhere: Callable[[], Solution | None] | None = None,
    **options: float | str,
) -> Run:
    """The solutions and bound of one run within the domain. Raises SolverError if HiGHS gives up.

    `should_stop` is asked often. `found_elsewhere` gives other threads' best solution, which HiGHS takes
    over.
    """
    # Our gap is not HiGHS's, so `should_stop` decides.
    highs = load(matrix, domain, units, mip_rel_gap=0.0, mip_abs_gap=1e-6 / units.cost, **options)
    if start:
        highs.setSolution(
            len(start.point), np.arange(len(start.point), dtype=np.int32), start.point / units.columns
        )
    run = Run()
    errors: list[BaseException] = []

    def record(values: Array) -> None:
        point = values * units.columns
        run.own_best = Solution.at(matrix, point)
        run.true_best = cheapest(Solution.at(matrix, cuts.exact(point)), run.true_best)

    def check(event: Any) -> None:
        run.bound = event.data_out.mip_dual_bound * units.cost
        try:
            event.interrupt(bool(errors) or should_stop(run))
        except BaseException as error:  # it must not unwind through HiGHS
            errors.append(error)
            event.interrupt(True)

    def hand_over(event: Any) -> None:
        nonlocal start
        other = found_elsewhere() if found_elsewhere else None
        if other and other is not start and other is cheapest(run.own_best, other):
            start = other
            event.data_in.setSolution(other.point / units.columns)

    if found_elsewhere:
        highs.cbMipUserSolution.subscribe(hand_over)
    highs.cbMipImprovingSolution.subscribe(lambda event: record(np.array(event.data_out.mip_solution)))
    highs.cbMipInterrupt.subscribe(check)
    run_highs(highs)
    if errors:
        raise errors[0]

    stop, info = highs.getModelStatus(), highs.getInfo()
    if stop in (Stop.kInfeasible, Stop.kUnboundedOrInfeasible):  # every cost is bounded
        return Run(infeasible=True)
    if stop not in (Stop.kOptimal, Stop.kTimeLimit, Stop.kInterrupt):
        raise SolverError(f"HiGHS stopped with the status {highs.modelStatusToString(stop)}.")
    if domain.whole.any():
        run.bound = info.mip_dual_bound * units.cost
    elif stop == Stop.kOptimal:
        run.bound = info.objective_function_value * units.cost
    if info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
        record(np.array(highs.getSolution().col_value))
    return run
