"""The most of each item that can be had by each period, if no other item competes for anything.

Every limit that items share counts as wholly at each one's disposal, and nothing is lost in storage. So no
plan has more, and a shortfall that follows from these figures is one that no plan avoids. With a term that
`problem/declarations.py` does not declare for this bound, supply counts as unlimited.
"""

from functools import cached_property

import numpy as np

from lotwise.arithmetic.netting import at_hand, explode, firm_demand, smallest_order
from lotwise.model.bounds import production_limits
from lotwise.problem import Problem
from lotwise.problem.declarations import SUPPLY_BOUND
from lotwise.problem.levels import Array
from lotwise.shortages.shortfall import Shortfall, real


class Supply:
    """All arrays are in units by period and item, and summed from the first period on."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.at_hand = at_hand(problem)
        self.buyable = self.deliveries().cumsum(axis=0)
        if not SUPPLY_BOUND.covers(problem):
            self.buyable = np.full(self.buyable.shape, np.inf)
        self.outside = self.at_hand + self.buyable  # All that can be had without making it.
        self.most, self._limits = self.outside.copy(), production_limits(problem)
        for item in (item for item in problem.materials_first if problem.is_made[item]):
            self.most[:, item] += self._output(item)

    def deliveries(self) -> Array:
        """What arrives in each period if every order is as large as it may be."""
        problem, (supplier, item) = self.problem, self.problem.offers
        most = np.minimum(
            problem.by_offer("supplier_capacity"), problem["supplier_total_capacity"][:, supplier]
        )
        most, step = np.fmin(most, problem.by_offer("fixed_order")), problem.order_step
        size = np.where(step > 0, step, 1.0)
        most = np.where(step > 0, np.floor(most / size + 1e-9) * size, most)
        period, offer = np.nonzero(problem.can_order & (most >= smallest_order(problem) - 1e-9))
        arriving = np.zeros((len(problem.periods) + 1, len(problem.items)))
        for delay, share in enumerate((problem.shares.on_time, problem.shares.late)):
            units = np.where(share[period, offer] > 0, most[period, offer], 0.0) * share[period, offer]
            np.add.at(
                arriving, (problem.arrival[period, offer] + delay, problem.stocked_as[item[offer]]), units
            )
        return np.where(problem.data["spot_price"].given & problem.is_stocked, np.inf, arriving[:-1])

    def starts_that_fit(self, material: int, usage: Array) -> Array:
        """The starts that one material is enough for, at the least usage that has held so far."""
        least = np.minimum.accumulate(usage)
        return np.divide(self.most[:, material], least, out=np.full(len(usage), np.inf), where=least > 0)

    def _output(self, item: int) -> Array:
        """started(t) = min(started(t - 1) + capacity(t), what the materials allow), at the best yield."""
        problem, capacity = self.problem, self._limits[:, item]
        allowed = np.full(len(capacity), np.inf)
        for material, usage in problem.materials_of[item]:
            allowed = np.minimum(allowed, self.starts_that_fit(material, usage))
        if problem.settings.whole_units:
            allowed, capacity = np.floor(allowed + 1e-9), np.floor(capacity + 1e-9)
        started = [0.0]
        for most, room in zip(allowed.tolist(), capacity.tolist(), strict=True):
            started.append(min(started[-1] + room, most))
        good = np.maximum.accumulate(1 - problem["production_defect_rate"][:, item])
        return np.where(good > 0, started[1:], 0.0) * good

    @cached_property
    def shortfall(self) -> Shortfall:
        """Demand is served first, and safety stock is kept from what is left."""
        problem, due = self.problem, firm_demand(self.problem).cumsum(axis=0)
        late = real(due - self.most, due) * ~problem.may_owe
        served = np.maximum.accumulate(np.where(problem.may_owe, 0.0, due - late))
        safety = problem.firm_safety_stock
        return Shortfall(late, real(safety - (self.most - served).clip(0), due + safety))

    def requirements(self, with_safety_stock: bool) -> tuple[Array, Array]:
        """The starts, and the materials used, as MRP plans them: just in time, whether or not they come.

        Only what cannot be bought is made. Unlike the other arrays here, these are not summed.
        """
        problem, due = self.problem, firm_demand(self.problem)
        started = np.zeros(due.shape)

        def size_lots(item: int, used: Array) -> Array:
            wanted = (due[:, item] + used).cumsum() - self.outside[:, item]
            wanted = np.maximum.accumulate(
                real(wanted + with_safety_stock * problem.firm_safety_stock[:, item])
            )
            good = 1 - problem["production_defect_rate"][:, item]
            total = (np.diff(wanted, prepend=0.0) / np.where(good > 0, good, np.inf)).cumsum()
            total = np.minimum(total, self._limits[:, item].cumsum())
            started[:, item] = np.diff(
                np.ceil(total - 1e-9) if problem.settings.whole_units else total, prepend=0
            )
            return started[:, item]

        used = explode(problem, np.zeros(due.shape), size_lots)
        return started, used

    @cached_property
    def has_no_source(self) -> Array:
        """By item: nobody sells it, and it is not made."""
        problem = self.problem
        sold = problem.data["spot_price"].given.max(axis=0)
        sold[problem.stocked_as[problem.offers.item]] = True
        return ~sold & ~problem.is_made & problem.is_stocked
