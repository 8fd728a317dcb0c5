"""Cutting planes for the quadratic cost of missing a stock target, added where the search needs them.

The cost is convex, so no tangent lies above it, nor for whole stock any secant between neighbouring whole
numbers. The model with any set of these cuts thus understates the cost, and its bound holds. A cut at a
solution's own stock makes the cost exact there. This is Kelley's cutting-plane method.
"""

from collections.abc import Sequence

import numpy as np

from lotwise.model.tracking import Tracked
from lotwise.problem.levels import Array
from lotwise.search.clock import Clock
from lotwise.search.incumbent import Solution, cheapest
from lotwise.search.loading import solve_linear
from lotwise.search.matrix import Domain, Matrix

POLISH_ROUNDS = 40


class TrackingCuts:
    """Adds its cuts to the matrix that it is given."""

    def __init__(self, matrix: Matrix, terms: Sequence[Tracked]) -> None:
        self._matrix, self._terms = matrix, terms
        self._stocks = np.array([matrix.column(term.stock) for term in terms], int)
        self._misses = np.array([matrix.column(term.squared_miss) for term in terms], int)
        self._targets = np.array([term.target for term in terms])
        self._added: set[tuple[int, float]] = set()

    def exact(self, point: Array) -> Array:
        """The point, by variable, with each squared miss at its true value."""
        exact = point.copy()
        exact[self._misses] = (point[self._stocks] - self._targets) ** 2
        return exact

    def tighten(self, point: Array) -> bool:
        """Adds a cut wherever the point understates a squared miss, and returns whether it added any."""
        true = self.exact(point)[self._misses]
        before = len(self._added)
        for n in np.flatnonzero(true - point[self._misses] > 1e-7 + 1e-10 * true).tolist():
            slope, intercept = self._terms[n].line_at(float(point[self._stocks[n]]))
            if (n, round(slope, 6)) not in self._added:
                self._added.add((n, round(slope, 6)))
                self._matrix.add_row(intercept, [int(self._misses[n]), int(self._stocks[n])], [1.0, -slope])
        return len(self._added) > before

    def polish(self, point: Array, domain: Domain, clock: Clock) -> Solution | None:
        """The solution with its whole variables rounded and the rest solved again, or None if that fails."""
        fixed = domain.around(point.round(), 0)._replace(whole=np.zeros_like(domain.whole))
        best = None
        for _ in range(POLISH_ROUNDS):
            polished = solve_linear(self._matrix, fixed)
            if polished is None:
                break
            best = cheapest(Solution.at(self._matrix, self.exact(polished)), best)
            if not self.tighten(polished) or not clock.left:
                break
        return best
