"""Fix and optimise: solve again for a part of the best plan, with the rest held as it is."""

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
from lotwise.search.incumbent import Incumbent, Priced, cheapest
from lotwise.search.loading import SolverError, Units
from lotwise.search.matrix import Domain, Linear, Matrix
from lotwise.search.neighbourhoods import KINDS, Neighbourhoods
from lotwise.search.tracking_cuts import Parabolas

FIRST_SIZE, FIRST_SECONDS, MOST_SECONDS = 70.0, 0.2, 6.0
ROUNDING_SECONDS, ROUNDED_A_SECOND = 0.7, 2_000  # at least; and variables
PATIENCE = 12  # parts without a gain, after which they get larger and more time
_QUICK: dict[str, float | str] = {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 0,
}


@dataclass
class Way:
    """A kind of part, with the size that fits the time, and how well it has paid lately."""

    kind: str
    quantities: Literal["free", "relaxed", "nudged"]  # relaxed ones are rounded afterwards
    size: float
    promise: float = 0.5


class FixAndOptimise:
    """One for each thread. They share the standing, and nothing else that changes."""

    def __init__(
        self, model: Model, matrix: Matrix, parts: Neighbourhoods, standing: Incumbent, seed: int
    ) -> None:
        self._model, self._parts, self._standing = model, parts, standing
        self._matrix = matrix.copy() if model.tracked else matrix
        self._parabolas, self._random = Parabolas(self._matrix, model.tracked), np.random.default_rng(seed)
        self._seconds, self._misses = FIRST_SECONDS, 0
        kinds = KINDS if len(model.problem.suppliers) > 1 else KINDS[:2]
        self._ways = [Way(kind, "free", FIRST_SIZE) for kind in kinds]
        if model.problem.settings.whole_units:
            self._ways += [Way(kind, "relaxed", 2 * FIRST_SIZE) for kind in kinds]
            self._ways.append(Way("periods", "nudged", 4 * FIRST_SIZE, promise=1.0))
        self._leads = seed == 0
        self._polished: Priced | None = None
        self._rounded: Priced | None = None
        self._take_rows()

    def _take_rows(self) -> None:
        matrix = self._matrix
        self._rows, self._columns = matrix.entry_rows(), np.array(matrix.entry_columns, int)
        self._values, self._sides = (
            np.array(matrix.entry_values),
            np.array([matrix.row_lower, matrix.row_upper]),
        )

    def adopt(self, plan: Plan, keeps_rules: bool, clock: Clock, tick: Callable[[], None]) -> None:
        """Bring a plan into the model: as it is, or else its orders at any quantity, or some more."""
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
        attempts = [
            (np.where(is_set, held, domain.lower), np.where(is_set, held, domain.upper))
        ] * keeps_rules
        for share in (0.0, 0.15):
            attempts.append(
                (
                    domain.lower,
                    np.where(is_unused & (self._random.random(len(held)) >= share), 0, domain.upper),
                )
            )
        for lower, upper in attempts:
            part = clock.part(clock.left / 3)
            if found := self._solve(matrix, Domain(lower, upper, domain.whole), None, part, tick, 0.002):
                self._standing.offer(self._parabolas.polish(found.point, domain, clock))
                return

    def improve(self, clock: Clock, tick: Callable[[], None]) -> bool:
        """One part. False if there is no plan yet to improve."""
        standing = self._standing
        if self._leads:
            self._take_up(clock, tick)
        if not (best := standing.best):
            return False
        weights = np.array([way.promise for way in self._ways])
        way = self._ways[self._random.choice(len(weights), p=weights / weights.sum())]
        free = self._parts.pick(way.kind, way.size, best.point, self._random)
        found = self._solve_part(way, best, free, clock, tick)
        has_gained = found is not None and self._gains(found, best)
        way.promise = 0.8 * way.promise + 0.2 * (1.0 if has_gained else 0.15)
        self._misses = 0 if has_gained else self._misses + 1
        if found and has_gained:
            self._keep(found.point, best, free, clock)
        elif self._misses % PATIENCE == 0:
            self._seconds = min(self._seconds * 1.5, MOST_SECONDS)
        return True

    def _solve_part(
        self, way: Way, best: Priced, free: Array, clock: Clock, tick: Callable[[], None]
    ) -> Priced | None:
        part, own_clock = self._restricted(best.point, free), clock.part(self._seconds)
        start, domain = Priced.at(part, best.point[free]), part.domain
        is_quantity = self._parts.is_quantity[free]
        is_bought = is_quantity & ~self._parts.is_of_product[free]
        if way.quantities == "nudged":
            domain = domain.near(start.point, ~is_quantity | (start.point > 0.5))
        elif way.quantities == "relaxed":
            domain = domain.relaxing(is_bought)
        found = self._solve(part, domain, start, own_clock, tick, 0.0)
        way.size = min(max(way.size * (1.25 if own_clock.left else 0.7), 10), self._parts.choices)
        if way.quantities == "relaxed" and found and self._gains(found, best):
            near = part.domain.near(found.point, is_bought)
            return self._solve(part, near, None, clock.part(self._seconds / 2), tick, 0.0)
        return found

    def _take_up(self, clock: Clock, tick: Callable[[], None]) -> None:
        """Make a plan of what HiGHS has found, while it goes on with its proof."""
        standing, domain = self._standing, self._matrix.domain
        if (rough := standing.rough) is not self._polished and rough is cheapest(standing.best, rough):
            self._polished = rough
            standing.offer(rough and self._parabolas.polish(rough.point, domain, clock))
        if not standing.relaxed:
            return
        relaxed, fractional = standing.relaxed
        if relaxed is not self._rounded and relaxed is cheapest(standing.best, relaxed):
            self._rounded = relaxed
            seconds = max(self._seconds, ROUNDING_SECONDS, len(fractional) / ROUNDED_A_SECOND)
            for near in (domain.near(relaxed.point, free) for free in (fractional, domain.whole)):
                if found := self._solve(self._matrix, near, None, clock.part(seconds), tick, 0.0):
                    standing.offer(self._parabolas.polish(found.point, domain, clock))
                    return

    @staticmethod
    def _gains(found: Priced, best: Priced) -> bool:
        return found.net_cost < best.net_cost - 1e-7 * (1 + abs(best.gross_cost))

    def _keep(self, values: Array, before: Priced, free: Array, clock: Clock) -> None:
        """On top of what other threads have found meanwhile, where the two changes fit together."""
        latest = self._standing.best or before
        for base in (before,) if latest is before else (latest, before):
            point = base.point.copy()
            point[free] = values
            point = np.where(self._matrix.domain.whole, point.round(), point)
            if self._model.tracked:
                self._parabolas.tighten(point)
                point = self._parabolas.exact(point)
                self._take_rows()
            if self._is_sound(point):
                self._standing.offer(Priced.at(self._matrix, point))
            elif base is before:
                self._standing.offer(self._parabolas.polish(point, self._matrix.domain, clock))

    def _is_sound(self, point: Array) -> bool:
        """Bounds count too. In its scaled units, HiGHS can take a stock of -2 for none."""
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
        """The model in the free variables alone."""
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
        start: Priced | None,
        clock: Clock,
        tick: Callable[[], None],
        gap: float,
    ) -> Priced | None:
        def is_done(run: Run) -> bool:
            tick()
            clock.tick()
            is_close = run.own_best is not None and run.own_best.gap(run.bound) <= max(gap, 2e-6)
            return is_close or not clock.left or self._standing.is_settled

        with suppress(SolverError):  # another part may fare better
            units, plain = Units.fitted(matrix, domain), Parabolas(matrix, ())
            return branch_and_bound(
                matrix, plain, domain, units, is_done, start, None, time_limit=clock.left, **_QUICK
            ).own_best
        return None
