"""What a plan leaves behind after its last period, and how well it serves, to compare like with like.

A plan that ends with less stock, less on order or more demand unmet has put spending off, not saved it.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.audit import Audit
from lotwise.audit.flows import by_stocked_item, by_supplier
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.shortages.shortfall import real


@dataclass(frozen=True)
class Ending:
    """Arrays are by item, and in units unless noted."""

    stock: Array
    on_order: Array  # what will be usable of the plan's orders that arrive after the last period
    unmet: Array  # demand and use that was never supplied, and that has no price for being lost
    unit_cost: Array  # money: what the plan paid for a unit, at present value
    forgone: float  # money: the income that the unmet demand would have earned
    late: float  # units x periods: demand and materials that were owed at a period's end
    below_safety_stock: float  # units x periods

    @classmethod
    def of(cls, problem: Problem, plan: Plan, checked: Audit) -> "Ending":
        last, shares = len(problem.periods) - 1, problem.shares
        coming = shares.on_time * (problem.arrival > last) + shares.late * (problem.arrival >= last)
        unpriced = plan.lost * ~problem.data["lost_sale_penalty"].given
        forgone = (unpriced * problem.selling_price).sum(axis=(1, 2))
        forgone[last] += plan.owed[last] @ problem.selling_price[last].max(axis=-1)
        # Surplus that is written off in the last period was there to be kept.
        written_off = plan.dropped[last] * ~problem.perishes * problem.settings.write_off
        return cls(
            stock=plan.closing[last] + written_off,
            on_order=by_stocked_item(problem, (plan.orders * coming).sum(axis=0)),
            unmet=unpriced.sum(axis=(0, 2)) + plan.owed[last] + plan.missing[last],
            unit_cost=_unit_costs(problem, plan, checked),
            forgone=float(forgone @ problem.discount[: last + 1]),
            late=float((plan.owed + plan.missing).sum()),
            below_safety_stock=float(real(problem.of_stocked("safety_stock") - plan.closing).sum()),
        )

    @property
    def value(self) -> float:
        """The stock and what is on order, at what the plan paid."""
        return float((self.stock + self.on_order) @ self.unit_cost)


@dataclass(frozen=True)
class Advantage:
    """In money: how much better one plan ends than another. Each part is negative where it ends worse."""

    stock: float
    on_order: float
    service: float

    @classmethod
    def of(cls, one: Ending, other: Ending) -> "Advantage":
        """An item's difference is valued at the unit cost of the plan that has bought the extra units."""
        stock, on_order, served = (
            one.stock - other.stock,
            one.on_order - other.on_order,
            other.unmet - one.unmet,
        )
        cost = np.where(stock + on_order + served > 0, one.unit_cost, other.unit_cost)
        service = float(served @ cost) - (other.forgone - one.forgone)
        return cls(float(stock @ cost), float(on_order @ cost), service)

    @property
    def total(self) -> float:
        return self.stock + self.on_order + self.service


def _unit_costs(problem: Problem, plan: Plan, checked: Audit) -> Array:
    """By item: the average that the plan paid for a usable unit, after rebates and with no fixed costs.

    An item that it does not buy counts at its materials and making if it is made, and else at its value.
    """
    pricing, discount = checked.pricing, problem.discount[: len(problem.periods)]
    paid = (pricing.amount * problem.discount[pricing.due]).sum(axis=0)
    has_rebate = np.nanmax(problem.levels("rebate_rate").rates, axis=-1) > 0
    if (with_rebate := by_supplier(problem, paid) @ has_rebate) > 0:
        paid = paid * (1 + has_rebate[problem.offers.supplier] * pricing.costs["rebates"] / with_rebate)
    paid = paid + sum(discount @ line for line in pricing.by_offer.values())
    paid = by_stocked_item(problem, paid) + discount @ (plan.spot * np.nan_to_num(problem["spot_price"]))
    usable = (plan.orders * (problem.shares.on_time + problem.shares.late)).sum(axis=0)
    units = by_stocked_item(problem, usable) + plan.spot.sum(axis=0)
    cost = np.divide(paid, units, out=np.nan_to_num(problem.item_value) * discount[-1], where=units > 0)
    for item in problem.materials_first:
        good = 1 - problem["production_defect_rate"][-1, item]
        if problem.is_made[item] and not units[item] and good:
            materials = sum(cost[material] * usage[-1] for material, usage in problem.materials_of[item])
            cost[item] = (materials + problem["production_cost"][-1, item] * discount[-1]) / good
    return cost
