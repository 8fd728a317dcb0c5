"""Each item's stock and requirements, as an MRP list shows them. The advice to a buyer is read from these."""

from functools import cached_property

import numpy as np

from lotwise.arithmetic.ageing import EVERY_ITEM, Ageing
from lotwise.arithmetic.netting import Projection, firm_demand, gross_requirements, projected_stock
from lotwise.audit import Audit
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.shortages.shortfall import real
from lotwise.shortages.supply import Supply

NOISE = 1e-4  # Fewer units than this are the solver's noise.


def first_period(happens: Array) -> Array:
    """For each column, the first period in which it is true, or the number of periods if it never is."""
    return np.where(happens.any(axis=0), happens.argmax(axis=0), len(happens))


class Outlook:
    """An audited plan, seen item by item. Arrays are by period and item, unless noted."""

    def __init__(self, problem: Problem, plan: Plan, audit: Audit) -> None:
        self.problem, self.plan, self.audit = problem, plan, audit
        self.count = len(problem.periods)
        self.periods = np.arange(self.count)[:, None]  # a column, to compare with a period for each item
        self.safety = problem.of_stocked("safety_stock")
        self.open_orders = problem.of_stocked("open_orders")

    @cached_property
    def need(self) -> Array:
        """All demand, whether or not the plan meets it, and what its production uses."""
        return gross_requirements(self.problem) + self.audit.flows.used

    @cached_property
    def net_stock(self) -> Array:
        """The plan's closing stock, less what is owed or missing."""
        return self.plan.closing - self.plan.owed - self.plan.missing

    @cached_property
    def spare(self) -> Array:
        """What the plan has above its safety stock, before it drops any. It is negative in a shortage."""
        return self.net_stock + self.plan.dropped - self.safety

    @cached_property
    def unaided(self) -> Array:
        """The closing stock if nothing more is ordered or made. It is negative in a shortage."""
        return self.projected(self.open_orders).closing

    @cached_property
    def is_low(self) -> Array:
        """Whether the period would end short or below safety stock, if nothing more is ordered or made."""
        return self.unaided < self.safety - NOISE

    @cached_property
    def runs_out(self) -> Array:
        """By item: the first such period, or the number of periods if there is none."""
        return first_period(self.is_low)

    def projected(
        self,
        receipts: Array,
        item: Array | slice = EVERY_ITEM,
        room: Array | float = np.inf,
        unmet: Array | float = 0.0,
    ) -> Projection:
        """What becomes of these items' initial stock and `receipts`, where a period keeps at most `room`.

        `unmet` is the part of their need that draws on no stock.
        """
        return projected_stock(self.problem, receipts, self.need[:, item] - unmet, item, room)

    def cover(self, stock: Array, item: Array, start: Array) -> Array:
        """For how many periods from `start` each stock meets its item's need, with no further receipts.

        The period in which it runs out counts by the share that is met. Stock that outlasts the horizon
        gives inf, unless its shelf life ends first.
        """
        need = np.where(self.periods >= start, self.need[:, item], 0.0)
        left = stock - need.cumsum(axis=0)
        end = first_period(left < -NOISE)
        at_end = end.clip(max=self.count - 1), np.arange(len(item))
        unmet = -left[at_end] / np.maximum(need[at_end], NOISE)
        periods = np.where(end < self.count, end + 1 - unmet, self.count) - start
        periods = np.where(left[-1] > NOISE, np.inf, periods)
        periods = np.minimum(periods, Ageing(self.problem, item).life)
        return np.where(stock > NOISE, periods, 0.0).round(6)

    @cached_property
    def supply(self) -> Supply | None:
        """The most that can be had. Only a plan that may fall short needs it."""
        return Supply(self.problem) if self.problem.settings.plans_anyway else None

    @cached_property
    def requirements(self) -> tuple[Array, Array]:
        """The starts and the use of materials that would meet demand on time, were nothing short."""
        if self.supply is None:
            return self.plan.started, self.audit.flows.used
        return self.supply.requirements(with_safety_stock=False)

    @cached_property
    def held_up(self) -> Array:
        """Material that production would have used by then, had no shortage delayed it."""
        return real((self.requirements[1] - self.audit.flows.used).cumsum(axis=0))

    @cached_property
    def late_material(self) -> Array:
        """Bought material that production would need by then, and that cannot be there."""
        problem, plan, used = self.problem, self.plan, self.requirements[1]
        if self.supply is None:
            return np.zeros(used.shape)
        needed = (used + firm_demand(problem)).cumsum(axis=0)
        holds_up = used.any(axis=0) & ~problem.is_made & ~plan.missing.any(axis=0) & plan.owed.any()
        return real(np.minimum(needed - self.supply.most, used.cumsum(axis=0)), needed) * holds_up
