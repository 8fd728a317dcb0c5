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
class Priced:
    """A value for each variable, with what that costs."""

    point: Array
    net_cost: float
    gross_cost: float

    @classmethod
    def at(cls, matrix: Matrix, point: Array) -> "Priced":
        return cls(point, matrix.net_cost.at(point), matrix.gross_cost.at(point))

    def gap(self, bound: float) -> float:
        return gap_of(self.net_cost, bound, self.gross_cost)


class AuditedPlan(NamedTuple):
    plan: Plan
    net_cost: float
    gross_cost: float


def cheapest(*options: Priced | None) -> Priced | None:
    return min((option for option in options if option), key=lambda option: option.net_cost, default=None)


class Incumbent:
    """What the threads of one search know between them."""

    def __init__(self, wanted_gap: float) -> None:
        self.wanted_gap, self._lock = wanted_gap, Lock()
        self.best: Priced | None = None  # whole where it must be, with exact tracking terms
        self.rough: Priced | None = None  # HiGHS's latest, whole only to within its tolerance
        self.relaxed: tuple[Priced, Array] | None = None  # its latest with these variables fractional
        self.plan: AuditedPlan | None = None  # the best that was made without the model
        self.bound, self.is_infeasible = -inf, False

    def offer(self, found: Priced | None) -> None:
        with self._lock:
            self.best = cheapest(self.best, found)

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)

    def figures(self, with_rough: bool = False) -> tuple[float | None, float | None]:
        """The best net cost and its gap."""
        known = [each for each in (self.best, self.plan, self.rough if with_rough else None) if each]
        if not known:
            return None, None
        best = min(known, key=lambda each: each.net_cost)
        return best.net_cost, gap_of(best.net_cost, self.bound, best.gross_cost)

    @property
    def is_settled(self) -> bool:
        gap = self.figures()[1]
        return self.is_infeasible or (gap is not None and gap <= self.wanted_gap)
