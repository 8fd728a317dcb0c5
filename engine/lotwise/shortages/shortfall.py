"""How far a plan falls short where the planner has given no price for that."""

from typing import NamedTuple

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan

NOISE, RELATIVE_NOISE = 1e-6, 1e-10


class Shortfall(NamedTuple):
    """By period and item, in units at the period's end: demand that is owed, and safety stock that lacks."""

    late: Array
    below: Array

    @classmethod
    def of(cls, problem: Problem, plan: Plan) -> "Shortfall":
        safety = problem.firm_safety_stock
        return cls(real(plan.owed * ~problem.may_owe), real(safety - plan.closing, safety))

    @property
    def totals(self) -> tuple[float, float]:
        """Units times periods. The less, the better, and the first comes before the second."""
        return round(float(self.late.sum()), 4), round(float(self.below.sum()), 4)

    @property
    def is_empty(self) -> bool:
        return not (self.late.any() or self.below.any())


def real(amount: Array, scale: Array | float = 0.0) -> Array:
    """The amount where it is more than the noise of sums as large as `scale`, and else 0."""
    return np.where(amount > NOISE + RELATIVE_NOISE * scale, amount, 0.0)
