"""A plan: the decisions alone, as arrays that follow the problem's members."""

from dataclasses import dataclass

import numpy as np

from lotwise.problem.checked import Problem
from lotwise.problem.levels import Array


@dataclass(frozen=True)
class Plan:
    orders: Array  # period, offer
    contract: Array  # period, offer: the position in the contracts list
    trucks: Array  # period, supplier, truck type
    started: Array  # period, item
    spot: Array  # period, item
    lost: Array  # period, item, buyer
    owed: Array  # period, item: at the period's end
    dropped: Array  # period, item
    closing: Array  # period, item
    missing: Array  # period, item: material that production has needed by the period's end, and not got

    @classmethod
    def empty(cls, problem: Problem) -> "Plan":
        periods = len(problem.periods)
        by_offer, by_item = (periods, len(problem.offers.item)), (periods, len(problem.items))
        return cls(
            orders=np.zeros(by_offer),
            contract=np.zeros(by_offer, int),
            trucks=np.zeros(problem.can_hire.shape),
            started=np.zeros(by_item),
            spot=np.zeros(by_item),
            lost=np.zeros(problem.demand.shape),
            owed=np.zeros(by_item),
            dropped=np.zeros(by_item),
            closing=np.zeros(by_item),
            missing=np.zeros(by_item),
        )
