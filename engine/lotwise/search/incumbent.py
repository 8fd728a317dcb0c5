"""The incumbent of a search: its best plan so far, and its proven bound."""

from dataclasses import dataclass
from math import inf
from threading import Lock
from typing import NamedTuple

from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.search.matrix import Matrix


def gap_of(net_cost: float, bound: float, gross_cost: float) -> float:
    """The unproven part of the net cost, as a share of all costs. Rounding noise counts as 0."""
    unproven = net_cost - bound
    if unproven <= max(1e-4, 1e-9 * max(abs(gross_cost), abs(net_cost))):
        return 0.0
    return unproven / gross_cost if gross_cost > 0 else inf


@dataclass(frozen=True)
class Solution:
    """A solution of the model: a value for each variable, with its net cost and its cost before earnings."""

    point: Array
    net_cost: float
    gross_cost: float

    @classmethod
    def at(cls, matrix: Matrix, point: Array) -> "Solution":
        """The solution with these values, priced by the matrix."""
        return cls(point, matrix.net_cost.at(point), matrix.gross_cost.at(point))

    def gap(self, bound: float) -> float:
        """The part of the net cost that this bound leaves unproven, as a share of the gross cost."""
        return gap_of(self.net_cost, bound, self.gross_cost)


class AuditedPlan(NamedTuple):
    """A plan that the audit has passed, with the audit's costs."""

    plan: Plan
    net_cost: float
    gross_cost: float


def cheapest(*options: Solution | None) -> Solution | None:
    """The solution with the least net cost, the first of equals, or None if there is none."""
    return min((option for option in options if option), key=lambda option: option.net_cost, default=None)


class Incumbent:
    """The best plans and the best bound on the net cost that the threads of one search have found."""

    def __init__(self, wanted_gap: float) -> None:
        self.wanted_gap, self._lock = wanted_gap, Lock()
        self.best: Solution | None = None  # whole where it must be, with exact tracking terms
        self.rough: Solution | None = None  # HiGHS's latest, whole only to within its tolerance
        self.relaxed: tuple[Solution, Array] | None = None  # its latest with these variables fractional
        self.plan: AuditedPlan | None = None  # the best that was made without the model
        self.bound, self.is_infeasible = -inf, False

    def offer(self, found: Solution | None) -> None:
        """Keeps the solution if it is the cheapest so far."""
        with self._lock:
            self.best = cheapest(self.best, found)

    def raise_bound(self, bound: float) -> None:
        """Keeps the bound if it is the highest so far."""
        with self._lock:
            self.bound = max(self.bound, bound)

    def figures(self, with_rough: bool = False) -> tuple[float | None, float | None]:
        """The best net cost and its gap as a share, or two Nones with no plan."""
        known = [each for each in (self.best, self.plan, self.rough if with_rough else None) if each]
        if not known:
            return None, None
        best = min(known, key=lambda each: each.net_cost)
        return best.net_cost, gap_of(best.net_cost, self.bound, best.gross_cost)

    @property
    def has_plan(self) -> bool:
        """Whether some plan is known that keeps every rule."""
        return bool(self.best or self.plan)

    @property
    def is_settled(self) -> bool:
        """Whether the wanted gap is proven, or that there is no plan."""
        gap = self.figures()[1]
        return self.is_infeasible or (gap is not None and gap <= self.wanted_gap)
