"""Branch and bound on the whole model: until the gap is proven, time is up, or the user stops it.

Branching on whole quantities with wide ranges is slow. So early stages let those be fractional, and round
their solution afterwards. Such a stage solves a relaxation, and so does a run whose tracking cuts are not yet
complete. The bound of each therefore holds for the model itself, within its derived bounds.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import inf

import numpy as np

from lotwise.model.build import Model
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.search.branch_and_bound import Run, branch_and_bound
from lotwise.search.clock import Clock
from lotwise.search.incumbent import Incumbent, Solution, cheapest
from lotwise.search.loading import SolverError, Units
from lotwise.search.matrix import Domain, Matrix, compile_model
from lotwise.search.neighbourhoods import Neighbourhoods
from lotwise.search.tracking_cuts import TrackingCuts

# Branching on a whole quantity with a WIDE range may be slow, and with a LARGE one it is. With a HUGE one it
# proves nothing sound.
WIDE, LARGE, HUGE = 15, 500, 1e6
FIRST_TRY_SECONDS = 0.5
CLOSEST_FIRST_GAP, FAIR_GAP = 1e-4, 0.03
LAST_SHARE = 0.9  # of the time limit; the rest is for rounding
USUAL_TOLERANCE, TIGHTEST_TOLERANCE = 1e-6, 1e-9
ROUNDING_SECONDS = 2.0


@dataclass(frozen=True)
class Found:
    """What a search ends with. The cost is inf without a plan, and the bound -inf where none is proven."""

    plan: Plan | None
    net_cost: float  # by the model's own sums
    bound: float
    infeasible: bool


@dataclass(frozen=True)
class Stage:
    """A search with some whole variables taken as fractional. Its bound holds for whole ones too."""

    fractional: Array
    gap: float
    time_share: float  # with a solution within FAIR_GAP, it ends at this share of the time limit
    proves: bool = True
    until: float = inf  # seconds on the clock


class Search:
    """HiGHS on the whole model. With an `incumbent`, it shares its solutions and bound with other threads."""

    def __init__(
        self,
        model: Model,
        gap: float,
        clock: Clock,
        matrix: Matrix | None = None,
        incumbent: Incumbent | None = None,
    ) -> None:
        self._model, self._wanted_gap, self._clock = model, gap, clock
        self._matrix = matrix or compile_model(model.pyomo)
        self._cuts = TrackingCuts(self._matrix, model.tracked)
        self._incumbent, self._is_shared = incumbent or Incumbent(gap), incumbent is not None

    def run(self) -> Found:
        """The best plan and the bound, once all stages have run."""
        self.prove()
        return found_in(self._incumbent, self._model, self._matrix)

    def prove(self) -> None:
        """Runs the stages, and leaves their solutions and bound in the incumbent."""
        domain = self._matrix.domain
        ranges = np.where(domain.whole, domain.upper - domain.lower, 0.0)
        for stage in self._early_stages(ranges):
            with suppress(SolverError):  # a later stage may fare better
                self._search(stage)
        if (huge := ranges > HUGE).any():
            self._search(Stage(huge, self._wanted_gap / 2, LAST_SHARE))
        if not (huge.any() and self._incumbent.best):
            self._search(Stage(np.zeros_like(huge), self._wanted_gap, 1.0, proves=not huge.any()))

    def _early_stages(self, ranges: Array) -> Iterator[Stage]:
        """The relaxations to solve first, given the range of each whole variable.

        Whole units are relaxed where they are many. With only a few, HiGHS does better with them.
        """
        wide, large, huge = (ranges > size for size in (WIDE, LARGE, HUGE))
        many, gap = (ranges > 1).sum() / 4, max(self._wanted_gap / 2, CLOSEST_FIRST_GAP)
        if (wide == huge).all() or wide.sum() < many:
            return
        if large.sum() < many and not huge.any():  # most small cases end here
            yield Stage(huge, self._wanted_gap, 1.0, until=self._clock.seconds + FIRST_TRY_SECONDS)
        yield Stage(wide, gap, 0.3)
        # Rounding what is made wastes its materials too, so next only what is bought is relaxed.
        if self._model.problem.is_made.any():
            bought = wide & ~Neighbourhoods(self._model, self._matrix).is_of_product
            if (bought & ~huge).any():
                yield Stage(bought | huge, gap, 0.7)

    def _search(self, stage: Stage) -> None:
        """Runs one stage: again after each round of cuts, and with safer options where HiGHS fails."""
        incumbent = self._incumbent
        domain = self._matrix.domain.relaxing(stage.fractional)
        is_exact = not stage.fractional.any()
        best, bound = incumbent.best, incumbent.bound

        def is_done(run: Run) -> bool:
            return self._reports_done(stage, run, cheapest(best, run.true_best), max(bound, run.bound))

        presolve, tolerance = "on", USUAL_TOLERANCE
        while not is_done(Run()):
            try:
                run = self._branch(domain, is_done, cheapest(best, incumbent.best), presolve, tolerance)
            except SolverError:
                # HiGHS refuses its own answer where a millionth of a large pack has passed for none.
                if (presolve, tolerance) == ("off", TIGHTEST_TOLERANCE):
                    raise
                presolve = "off" if tolerance == TIGHTEST_TOLERANCE else presolve
                tolerance = TIGHTEST_TOLERANCE
                continue
            if run.infeasible and presolve == "on":
                presolve = "off"  # presolve sometimes calls a feasible model infeasible
                continue
            if run.infeasible:
                incumbent.is_infeasible = stage.proves and not incumbent.has_plan and best is None
                break
            bound = max(bound, run.bound)
            tightened = bool(run.own_best and self._cuts.tighten(run.own_best.point))
            best = cheapest(best, *(self._cuts.polish(point, domain, self._clock) for point in run.points))
            if not tightened:
                if tolerance == TIGHTEST_TOLERANCE:
                    break
                # If a gap is left, a switch that was off to within the tolerance has let some units through.
                tolerance = TIGHTEST_TOLERANCE

        if stage.proves:
            incumbent.raise_bound(bound)
        if best and best is not incumbent.best and (is_exact or not incumbent.is_settled):
            incumbent.offer(best if is_exact else self._round(best.point, stage.fractional))

    def _branch(
        self,
        domain: Domain,
        is_done: Callable[[Run], bool],
        start: Solution | None,
        presolve: str,
        tolerance: float,
    ) -> Run:
        """The result of one run of HiGHS, for all the time that is left."""
        return branch_and_bound(
            self._matrix,
            self._cuts,
            domain,
            Units.fitted(self._matrix, domain),
            is_done,
            start,
            (lambda: self._incumbent.best) if self._is_shared else None,
            time_limit=self._clock.left,
            presolve=presolve,
            mip_feasibility_tolerance=tolerance,
        )

    def _reports_done(self, stage: Stage, run: Run, found: Solution | None, proven: float) -> bool:
        """Tells the other threads how the run stands, and says whether the stage should end."""
        incumbent, found = self._incumbent, cheapest(found, self._incumbent.best)
        if stage.proves:
            incumbent.raise_bound(proven)
        if run.true_best and stage.fractional.any():
            incumbent.relaxed = run.true_best, stage.fractional
        elif run.true_best:
            incumbent.rough = run.true_best
        self._clock.tick(*incumbent.figures(with_rough=True))
        if not self._clock.left or incumbent.is_settled or self._clock.seconds > stage.until:
            return True
        gap, share = (0.0, LAST_SHARE) if self._may_settle(stage, found) else (stage.gap, stage.time_share)
        if found and self._is_enough(found.gap(proven), gap, share):
            return True
        # Once HiGHS is well within the gap by its understated cost, new lines help more than branching.
        return run.own_best is not None and run.own_best.gap(proven) < gap / 2

    def _may_settle(self, stage: Stage, found: Solution | None) -> bool:
        """Whether the best fractional plan is dear enough that its proof would do for the best whole one."""
        whole, hoped = self._incumbent.best, 1.3 * self._wanted_gap  # the whole plan will improve a little
        return bool(stage.fractional.any() and whole and found and whole.gap(found.net_cost) < hoped)

    def _is_enough(self, gap: float, wanted: float, time_share: float) -> bool:
        """Whether the gap is as small as wanted, or the stage has had its share of the time."""
        share = time_share if gap <= FAIR_GAP else max(time_share, LAST_SHARE)
        return gap <= wanted or self._clock.seconds > share * self._clock.time_limit

    def _round(self, point: Array, fractional: Array) -> Solution | None:
        """A whole solution near a fractional one, or None.

        It first keeps the other choices, then frees them.
        """
        domain, now = self._matrix.domain, self._clock.seconds
        until = now + min(ROUNDING_SECONDS, now / 4)

        def is_done(run: Run) -> bool:
            gap = run.own_best.gap(run.bound) if run.own_best else None
            return gap is not None and (gap <= self._wanted_gap / 10 or self._clock.seconds > until)

        for free in (fractional, domain.whole):
            run = branch_and_bound(
                self._matrix,
                self._cuts,
                domain.near(point, free),
                Units.plain(self._matrix),
                is_done,
                time_limit=max(self._clock.left / 4, ROUNDING_SECONDS),
            )
            if rounded := cheapest(*(self._cuts.polish(found, domain, self._clock) for found in run.points)):
                return rounded
        return None


def found_in(incumbent: Incumbent, model: Model | None, matrix: Matrix | None) -> Found:
    """The incumbent's cheapest plan, whether from the model or made without it, and its bound."""
    best, made = incumbent.best, incumbent.plan
    if best and model and matrix and not (made and made.net_cost < best.net_cost - 1e-6):
        plan = model.plan(lambda variable: float(best.point[matrix.column(variable)]))
        return Found(plan, best.net_cost, incumbent.bound, False)
    if made:
        return Found(made.plan, made.net_cost, incumbent.bound, False)
    return Found(None, inf, incumbent.bound, incumbent.is_infeasible)
