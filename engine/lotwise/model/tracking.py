"""The quadratic cost of missing the target stock, held up from below by lines.

HiGHS has no mixed-integer quadratic solver. For whole stock the lines are secants between neighbouring
whole numbers, exact at both ends. For fractional stock they are tangents. The search adds lines where
its plan lands, until the plan's cost is exact or within the gap.
"""

from math import floor, inf
from typing import NamedTuple

import numpy as np

from lotwise.model.ledger import Block, Expression, Ledger, require, variable
from lotwise.problem import Problem

SPACING = 1.35  # each first line lies this much further from the target than the one before


class Tracked(NamedTuple):
    """One term: `squared_miss` stands for (stock - target) squared."""

    stock: Expression
    squared_miss: Expression
    target: float
    whole: bool

    def line_at(self, stock: float) -> tuple[float, float]:
        """The slope and intercept of the line that is exact at this stock."""
        left = floor(stock + 1e-6) if self.whole else stock
        right = left + 1 if self.whole else stock
        slope = left + right - 2 * self.target
        return slope, (left - self.target) ** 2 - slope * left


def add_tracking(model: Block, problem: Problem, ledger: Ledger) -> list[Tracked]:
    terms = []
    for period, item in np.argwhere(problem.tracking_weight > 0).tolist():
        index = (period, item)
        stock, squared_miss = (
            model.inventory.closing[index],
            variable(model.tracking, "squared_miss", index, inf),
        )
        term = Tracked(
            stock, squared_miss, float(problem["target_stock"][index]), problem.settings.whole_stock
        )
        for slope, intercept in sorted({term.line_at(point) for point in _first_points(term)}):
            require(model.tracking, "follow_parabola", squared_miss >= slope * stock + intercept)
        ledger.charge("tracking", period, problem.tracking_weight[index], squared_miss)
        terms.append(term)
    return terms


def _first_points(term: Tracked) -> list[float]:
    least, most = term.stock.bounds
    distances = [0.0]
    while distances[-1] < max(term.target - least, most - term.target):
        distances.append(max(distances[-1] + 1, distances[-1] * SPACING))
    return [
        min(max(term.target + side * distance, least), most) for distance in distances for side in (-1, 1)
    ]
