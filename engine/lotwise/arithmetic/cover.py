"""Cover: the stock that lasts for so many periods of coming demand.

With a cover of c and requirements r, the stock at the end of period t is

    r(t + 1) + ... + r(t + floor(c))  +  (c - floor(c)) x r(t + floor(c) + 1)

and nothing is required after the problem's last period.
"""

import numpy as np

from lotwise.arithmetic.netting import explode
from lotwise.problem import Problem
from lotwise.problem.levels import Array

DECIMALS = 6  # Fewer than the noise of the sums, which would otherwise call for one more whole unit.


def through_the_bill(problem: Problem, demand: Array) -> Array:
    """By period and item: the demand, plus what it takes to make it in its own period, with scrap.

    No stock is netted, and an item that can be made counts as made.
    """
    good = 1 - problem["production_defect_rate"]
    return explode(
        problem, demand, lambda item, units: units / np.where(good[:, item] > 0, good[:, item], np.inf)
    )


def cover_stock(problem: Problem) -> Array:
    """By period and item: the units that safety_cover asks for."""
    required = through_the_bill(problem, problem.demand.sum(axis=2))
    last, so_far = len(required) - 1, required.cumsum(axis=0)
    reach = np.minimum(np.arange(last + 1)[:, None] + problem["safety_cover"], last)
    whole = reach.astype(int)
    in_part = np.take_along_axis(required, np.minimum(whole + 1, last), axis=0) * (reach - whole)
    return (np.take_along_axis(so_far, whole, axis=0) - so_far + in_part).round(DECIMALS)
