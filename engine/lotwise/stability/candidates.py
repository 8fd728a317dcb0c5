"""Plans made from orders alone, with what the audit says of them as a whole and item by item."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotwise.audit import Audit, audit
from lotwise.audit.flows import sum_by
from lotwise.audit.rules import all_rules
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.simulation.completing import plan_from_orders


@dataclass(frozen=True)
class Candidate:
    problem: Problem
    plan: Plan

    @classmethod
    def of(cls, problem: Problem, orders: Array, started: Array, like: Plan | None = None) -> "Candidate":
        return cls(problem, plan_from_orders(problem, orders, started, like))

    @cached_property
    def audit(self) -> Audit:
        return audit(self.problem, self.plan)

    @property
    def is_sound(self) -> bool:
        return not self.audit.violations

    @property
    def net_cost(self) -> float:
        return self.audit.pricing.net_cost

    @cached_property
    def _broken(self) -> dict[str, Array]:
        """Where any rule is broken, by the axes of the rules."""
        found: dict[str, Array] = {}
        for _, broken, axes in all_rules(self.problem, self.plan, self.audit.flows, self.audit.pricing):
            broken = broken.max(axis=tuple(range(len(axes), broken.ndim)), initial=False)
            found[axes] = found.get(axes, False) | broken
        return found

    @property
    def broken_lines(self) -> Array:
        """By period and offer: whether the line breaks a rule of its own, such as its minimum."""
        return self._broken["to"]

    @cached_property
    def broken_items(self) -> Array:
        """By period and item: whether its stock, or a line that arrives then, breaks a rule."""
        return self._broken["ti"] | (on_arrival(self.problem, self.broken_lines) > 0)

    @cached_property
    def item_costs(self) -> Array:
        """By period and item: the present value of all costs that items do not share."""
        problem, pricing = self.problem, self.audit.pricing
        discount = problem.discount[: len(problem.periods), None]
        of_lines = pricing.amount * problem.discount[pricing.due] + discount * sum(pricing.by_offer.values())
        return on_arrival(problem, of_lines) + discount * sum(pricing.by_item.values())


def arrival_cells(problem: Problem) -> Array:
    """By period and offer: where an order lands, as a position in a flat array by period and item."""
    period = problem.arrival.clip(max=len(problem.periods) - 1)
    return period * len(problem.items) + problem.stocked_as[problem.offers.item]


def on_arrival(problem: Problem, by_line: Array) -> Array:
    """Figures by period and offer, summed by period of arrival and stocked item."""
    shape = problem.demand.shape[:2]
    return sum_by(by_line.ravel(), arrival_cells(problem).ravel(), int(np.prod(shape))).reshape(shape)
