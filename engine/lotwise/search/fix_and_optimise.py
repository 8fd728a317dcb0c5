"""Fix and optimise: solve again for a neighbourhood of the incumbent, with all other variables fixed.

Each step picks a strategy with a chance in proportion to its recent success, frees a neighbourhood of that
kind, and gives the subproblem to HiGHS with the incumbent as its start. A neighbourhood grows while its
subproblems end in time, and shrinks when they do not. This finds plans only: a subproblem's bound says
nothing of the whole problem, and is not used.

The method is that of Helber and Sahling, "A fix-and-optimize approach for the multi-level capacitated lot
sizing problem", International Journal of Production Economics 123 (2010). The neighbourhoods are our own.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lotwise.model.build import Model
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.search.branch_and_bound import Run, branch_and_bound
from lotwise.search.clock import Clock
from lotwise.search.incumbent import Incumbent, Solution, cheapest
from lotwise.search.loading import SolverError, Units
from lotwise.search.matrix import Domain, Linear, Matrix
from lotwise.search.neighbourhoods import KINDS, Neighbourhoods
from lotwise.search.tracking_cuts import TrackingCuts

FIRST_SIZE = 70.0  # choices in a neighbourhood
FIRST_SECONDS, MOST_SECONDS = 0.2, 6.0  # for a subproblem
ROUNDING_SECONDS, ROUNDED_A_SECOND = 0.7, 2_000  # the least time for rounding, and its speed in variables
PATIENCE = 12  # subproblems without a gain, after which they get larger and more time
FREED_SHARES = (0.0, 0.15)  # of a plan's unused orders and starts, in each further attempt to adopt it
ADOPTING_GAP = 0.002
GROWTH, SHRINKAGE = 1.25, 0.7  # of a neighbourhood, after a subproblem that did or did not end in time
MEMORY, FAILURE_SCORE = 0.8, 0.15  # for a strategy's success rate; failures count a little, so none dies out
_QUICK: dict[str, float | str] = {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 0,
}


@dataclass
class Strategy:
    """A kind of neighbourhood, how its quantities may move, its size in choices, and its recent success."""

    kind: str
    quantities: Literal["free", "relaxed", "near"]  # whole, fractional and then rounded, or close by
    size: float
    success_rate: float = 0.5


class FixAndOptimise:
    """One for each thread. They share the incumbent, and nothing else that changes.

    The one with the seed 0 also rounds and polishes what branch and bound finds.
    """

    def __init__(
        self, model: Model, matrix: Matrix, neighbourhoods: Neighbourhoods, incumbent: Incumbent, seed: int
    ) -> None:
        self._model, self._neighbourhoods, self._incumbent = model, neighbourhoods, incumbent
        self._matrix = matrix.copy() if model.tracked else matrix
        self._cuts, self._random = TrackingCuts(self._matrix, model.tracked), np.random.default_rng(seed)
        self._seconds, self._misses = FIRST_SECONDS, 0
        kinds = KINDS if len(model.problem.suppliers) > 1 else KINDS[:2]
        self._strategies = [Strategy(kind, "free", FIRST_SIZE) for kind in kinds]
        if model.problem.settings.whole_units:
            self._strategies += [Strategy(kind, "relaxed", 2 * FIRST_SIZE) for kind in kinds]
            self._strategies.append(Strategy("periods", "near", 4 * FIRST_SIZE, success_rate=1.0))
        self._does_rounding = seed == 0
        self._polished: Solution | None = None
        self._rounded: Solution | None = None
        self._cache_rows()

    def _cache_rows(self) -> None:
        """Copies the matrix's rows to arrays. It must run again after a cut is added."""
        matrix = self._matrix
        self._rows, self._columns = matrix.entry_rows(), np.array(matrix.entry_columns, int)
        self._values, self._sides = (
            np.array(matrix.entry_values),
            np.array([matrix.row_lower, matrix.row_upper]),
        )

    def adopt(self, plan: Plan, keeps_rules: bool, clock: Clock, tick: Callable[[], None]) -> None:
        """Offers the incumbent a solution like this plan, which was made without the model.

        It tries the plan as it is, then its order lines at any quantity, and then some further lines too.
        """
        matrix, domain = self._matrix, self._matrix.domain
        blocks, columns, values = self._model.pyomo, [], []
        for decisions, block, name in (
            (plan.orders, blocks.purchasing, "order"),
            (plan.started, blocks.production, "started"),
        ):
            for index, decision in getattr(block, name, {}).items():
                columns.append(matrix.column(decision))
                values.append(decisions[index])
        wanted = np.full(len(domain.lower), np.nan)
        wanted[columns] = values
        is_set, is_unused = ~np.isnan(wanted), (wanted == 0) & (domain.lower == 0)
        held = wanted.clip(domain.lower, domain.upper)
        attempts = []
        if keeps_rules:
            attempts.append((np.where(is_set, held, domain.lower), np.where(is_set, held, domain.upper)))
        for share in FREED_SHARES:
            stays_unused = is_unused & (self._random.random(len(held)) >= share)
            attempts.append((domain.lower, np.where(stays_unused, 0, domain.upper)))
        for lower, upper in attempts:
            part = clock.part(clock.left / 3)
            if found := self._solve(
                matrix, Domain(lower, upper, domain.whole), None, part, tick, ADOPTING_GAP
            ):
                self._incumbent.offer(self._cuts.polish(found.point, domain, clock))
                return

    def improve(self, clock: Clock, tick: Callable[[], None]) -> bool:
        """Solves one subproblem and keeps any gain. Returns False if there is no solution yet to improve."""
        incumbent = self._incumbent
        if self._does_rounding:
            self._round_and_polish(clock, tick)
        if not (best := incumbent.best):
            return False
        weights = np.array([strategy.success_rate for strategy in self._strategies])
        strategy = self._strategies[self._random.choice(len(weights), p=weights / weights.sum())]
        free = self._neighbourhoods.pick(strategy.kind, strategy.size, best.point, self._random)
        # A neighbourhood is empty where nothing can be ordered or made in its periods.
        found = self._solve_subproblem(strategy, best, free, clock, tick) if free.any() else None
        has_gained = found is not None and self._gains(found, best)
        score = 1.0 if has_gained else FAILURE_SCORE
        strategy.success_rate = MEMORY * strategy.success_rate + (1 - MEMORY) * score
        self._misses = 0 if has_gained else self._misses + 1
        if found and has_gained:
            self._keep(found.point, best, free, clock)
        elif self._misses % PATIENCE == 0:
            self._seconds = min(self._seconds * 1.5, MOST_SECONDS)
        return True

    def _solve_subproblem(
        self, strategy: Strategy, best: Solution, free: Array, clock: Clock, tick: Callable[[], None]
    ) -> Solution | None:
        """The best solution found, with values for the `free` variables alone, or None."""
        part, own_clock = self._restricted(best.point, free), clock.part(self._seconds)
        start, domain = Solution.at(part, best.point[free]), part.domain
        is_quantity = self._neighbourhoods.is_quantity[free]
        is_bought = is_quantity & ~self._neighbourhoods.is_of_product[free]
        if strategy.quantities == "near":
            domain = domain.near(start.point, ~is_quantity | (start.point > 0.5))
        elif strategy.quantities == "relaxed":
            domain = domain.relaxing(is_bought)
        found = self._solve(part, domain, start, own_clock, tick, 0.0)
        strategy.size = min(
            max(strategy.size * (GROWTH if own_clock.left else SHRINKAGE), 10), self._neighbourhoods.choices
        )
        if strategy.quantities == "relaxed" and found and self._gains(found, best):
            near = part.domain.near(found.point, is_bought)
            return self._solve(part, near, None, clock.part(self._seconds / 2), tick, 0.0)
        return found

    def _round_and_polish(self, clock: Clock, tick: Callable[[], None]) -> None:
        """Makes clean, whole solutions of what branch and bound has found, while it goes on."""
        incumbent, domain = self._incumbent, self._matrix.domain
        if (rough := incumbent.rough) is not self._polished and rough is cheapest(incumbent.best, rough):
            self._polished = rough
            incumbent.offer(rough and self._cuts.polish(rough.point, domain, clock))
        if not incumbent.relaxed:
            return
        relaxed, fractional = incumbent.relaxed
        if relaxed is not self._rounded and relaxed is cheapest(incumbent.best, relaxed):
            self._rounded = relaxed
            seconds = max(self._seconds, ROUNDING_SECONDS, len(fractional) / ROUNDED_A_SECOND)
            for near in (domain.near(relaxed.point, free) for free in (fractional, domain.whole)):
                if found := self._solve(self._matrix, near, None, clock.part(seconds), tick, 0.0):
                    incumbent.offer(self._cuts.polish(found.point, domain, clock))
                    return

    @staticmethod
    def _gains(found: Solution, best: Solution) -> bool:
        """Whether `found` is cheaper than `best` by more than rounding noise."""
        return found.net_cost < best.net_cost - 1e-7 * (1 + abs(best.gross_cost))

    def _keep(self, values: Array, before: Solution, free: Array, clock: Clock) -> None:
        """Offers the incumbent these values of the free variables.

        They go on top of what other threads have found meanwhile, where the two changes fit together.
        """
        latest = self._incumbent.best or before
        for base in (before,) if latest is before else (latest, before):
            point = base.point.copy()
            point[free] = values
            point = np.where(self._matrix.domain.whole, point.round(), point)
            if self._model.tracked:
                self._cuts.tighten(point)
                point = self._cuts.exact(point)
                self._cache_rows()
            if self._is_feasible(point):
                self._incumbent.offer(Solution.at(self._matrix, point))
            elif base is before:
                self._incumbent.offer(self._cuts.polish(point, self._matrix.domain, clock))

    def _is_feasible(self, point: Array) -> bool:
        """Whether the point keeps every row and bound.

        In scaled units, HiGHS can take a stock of -2 for 0.
        """
        domain = self._matrix.domain
        activity = np.bincount(self._rows, self._values * point[self._columns], self._sides.shape[1])
        excesses = (
            self._sides[0] - activity,
            activity - self._sides[1],
            domain.lower - point,
            point - domain.upper,
        )
        return all((excess <= 1e-7).all() for excess in excesses)

    def _restricted(self, point: Array, free: Array) -> Matrix:
        """The matrix in the `free` variables alone, with the others fixed at the point."""
        matrix, is_free = self._matrix, free[self._columns]
        fixed = np.bincount(self._rows, self._values * point[self._columns] * ~is_free, self._sides.shape[1])
        rows, starts = np.unique(self._rows[is_free], return_index=True)
        net, gross = (
            Linear(cost.coefficients[free], cost.at(point * ~free))
            for cost in (matrix.net_cost, matrix.gross_cost)
        )
        lower, upper = (self._sides - fixed)[:, rows].tolist()
        columns = (free.cumsum() - 1)[self._columns[is_free]]
        domain = Domain(*(values[free] for values in matrix.domain))
        return Matrix(
            {},
            domain,
            net,
            gross,
            lower,
            upper,
            starts.tolist(),
            columns.tolist(),
            self._values[is_free].tolist(),
        )

    def _solve(
        self,
        matrix: Matrix,
        domain: Domain,
        start: Solution | None,
        clock: Clock,
        tick: Callable[[], None],
        gap: float,
    ) -> Solution | None:
        """The best solution that HiGHS finds in time or to within the gap, or None."""

        def is_done(run: Run) -> bool:
            tick()
            clock.tick()
            is_close = run.own_best is not None and run.own_best.gap(run.bound) <= max(gap, 2e-6)
            return is_close or not clock.left or self._incumbent.is_settled

        with suppress(SolverError):  # another subproblem may fare better
            units, no_cuts = Units.fitted(matrix, domain), TrackingCuts(matrix, ())
            return branch_and_bound(
                matrix, no_cuts, domain, units, is_done, start, None, time_limit=clock.left, **_QUICK
            ).own_best
        return None
