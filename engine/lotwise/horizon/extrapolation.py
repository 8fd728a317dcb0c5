"""The demand that is assumed after the last period: dated lines where there are any, and else a recent rate.

The rate is that of Croston's method, with no smoothing: the usual size of the last few demands, divided by
the periods between them. The size is their median, so one large order does not become a rate.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.levels import Array

RECENT, FEWEST = 6, 3  # periods with demand: so many give the rate, and with fewer the demand is one-off
SILENCE = 2  # Demand has ended once it has stayed away for so many times its longest recent interval.


@dataclass(frozen=True)
class Extrapolation:
    """By item and buyer: the demand per period that goes on, and whether recent periods all had some."""

    rate: Array
    is_steady: Array

    @classmethod
    def of(cls, problem: Problem) -> "Extrapolation":
        demand = problem.demand
        rate, is_steady = np.zeros(demand.shape[1:]), np.zeros(demand.shape[1:], bool)
        fewest = max(min(FEWEST, len(demand)), 2)
        for item, buyer in np.argwhere(np.count_nonzero(demand, axis=0) >= fewest).tolist():
            recent = np.flatnonzero(demand[:, item, buyer])[-RECENT:]
            intervals, idle = np.diff(recent), len(demand) - 1 - recent[-1]
            if idle < SILENCE * intervals.max():
                rate[item, buyer] = np.median(demand[recent, item, buyer]) / intervals.mean()
                is_steady[item, buyer] = intervals.max() == 1
        return cls(rate, is_steady)

    def demand(self, dated: Array, reach: Array) -> Array:
        """By look-ahead period, item and buyer. The rate goes on for each item's `reach`, in periods.

        Between dated lines it fills in only for steady demand, since gaps are the pattern of any other.
        """
        has_line_to_come = np.logical_or.accumulate(dated[::-1] > 0)[::-1]
        in_reach = (np.arange(len(dated))[:, None] < reach)[..., None]
        goes_on = in_reach & (self.is_steady | ~has_line_to_come)
        return np.where(dated > 0, dated, self.rate * goes_on)


def dated_lines(problem: Problem, table: str, ahead: int) -> Array:
    """By look-ahead period, item and buyer: the sum of the table's lines that are due then.

    Open orders have one nameless buyer.
    """
    buyers = problem.demand.shape[2] if table == "demand" else 1
    due = np.zeros((ahead, len(problem.items), buyers))
    for line in problem.later:
        if line.table == table and line.ahead <= ahead:
            due[line.ahead - 1, line.items, line.buyers] += line.quantity
    return due * problem.is_stocked[:, None]
