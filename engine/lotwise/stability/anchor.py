"""The last plan's lines on the axes of a new problem, and what it counts for to move them.

A new plan is judged by its net cost plus a threshold for each line that it adds, drops or changes. That is
the cost of changing a schedule by which MRP's nervousness is commonly damped.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.stability.memory import GONE, Remembered, moved_to, positions_in, positions_of

# Where the setting change_threshold is blank, it is these shares of the amount of an average line. The first
# period's lines are about to be placed, so they stand firmer, as inside the time fence of an MRP system.
FIRST_PERIOD_SHARE, LATER_SHARE = 0.1, 0.01
TIE = 1e-6  # Even a threshold of 0 leaves a line where it is, if moving it saves nothing.
SAME_QUANTITY = 1e-6


@dataclass(frozen=True)
class Anchor:
    """`orders` and `is_held` are by period and offer, and `started` by period and item.

    A slot is held if the planner has seen the last plan order there, or choose not to. The others are new, as
    at the end of a horizon that has rolled, and anything may be ordered in them.
    """

    orders: Array
    started: Array
    is_held: Array
    thresholds: Array  # period, offer: the least that moving the line must save
    is_firm: bool  # The thresholds stand, even where they cost more in all than the gap that was asked for.

    def moved(self, orders: Array) -> Array:
        """By period and offer: whether these orders differ from the last plan's."""
        return self.is_held & (np.abs(orders - self.orders) > SAME_QUANTITY)

    def cost_of_moving(self, orders: Array) -> Array:
        """By period and offer: what these orders must save to be worth their differences."""
        return self.moved(orders) * self.thresholds


def anchor_of(previous: Remembered, problem: Problem) -> Anchor | None:
    """None where the two have no line in common, as when all periods have new names."""
    at, shape = positions_of(previous, problem), problem.can_order.shape
    listed = np.where(np.arange(len(at.periods)) < previous.listed, at.periods, GONE)
    is_held = moved_to(previous.can_order, listed, at.offers, shape)
    if not is_held.any():
        return None
    # An offer that is new in a period which the planner has seen adds a line there too.
    is_new_offer = ~np.isin(np.arange(shape[1]), at.offers)
    is_held[np.ix_(listed[listed != GONE], is_new_offer)] = True
    periods = _with_look_ahead(at.periods, previous.listed, shape[0])
    thresholds = np.empty(shape)
    thresholds[0], thresholds[1:] = thresholds_for(previous, problem)
    if previous.replanned_items is not None:
        replanned = positions_in(problem.items, previous.replanned_items)
        stands = ~np.isin(problem.stocked_as[problem.offers.item], problem.stocked_as[replanned])
        is_held |= stands
        thresholds[:, stands] = max(float(previous.amount.sum()), 1.0)  # more than any move can save
    return Anchor(
        orders=moved_to(previous.plan.orders, periods, at.offers, shape),
        started=moved_to(previous.plan.started, periods, at.items, problem.demand.shape[:2])
        * problem.is_made,
        is_held=is_held,
        thresholds=thresholds,
        is_firm=previous.replanned_items is not None
        or not np.isnan(problem.settings.values["change_threshold"]),
    )


def thresholds_for(previous: Remembered, problem: Problem) -> tuple[float, float]:
    """The least that moving one line must save: in the first period, and in the later ones."""
    if not np.isnan(given := problem.settings.values["change_threshold"]):
        return max(given, TIE), max(given, TIE)
    amounts = previous.amount[previous.plan.orders > 0]
    average = float(amounts.sum()) / max(len(amounts), 1)
    return max(FIRST_PERIOD_SHARE * average, TIE), max(LATER_SHARE * average, TIE)


def _with_look_ahead(periods: Array, listed: int, count: int) -> Array:
    """Look-ahead periods have no names of their own. They follow the last listed one."""
    last = periods[listed - 1]
    following = last + np.arange(1, len(periods) - listed + 1)
    fits = (last != GONE) & (following < count) & ~np.isin(following, periods[:listed])
    return np.concatenate([periods[:listed], np.where(fits, following, GONE)])
