"""What a plan costs, worked out from its quantities alone."""

from dataclasses import dataclass

import numpy as np

from lotwise.audit.flows import Flows, by_supplier
from lotwise.levels import Array
from lotwise.parameters import COST_LINES, EARNINGS
from lotwise.plan import Plan
from lotwise.problem import Problem


@dataclass(frozen=True)
class Pricing:
    level: Array  # period, offer; counted from 0
    amount: Array  # period, offer
    due: Array  # period, offer: the period of payment
    freight: Array  # period, supplier
    incurred: dict[str, Array]  # line -> by period
    paid: dict[str, Array]  # line -> by period of payment, which may be past the horizon
    costs: dict[str, float]  # line -> present value

    @property
    def net_cost(self) -> float:
        return sum(self.costs.values())

    @property
    def gross_cost(self) -> float:
        return sum(cost for line, cost in self.costs.items() if line not in EARNINGS)


def price_plan(problem: Problem, plan: Plan, flows: Flows) -> Pricing:
    periods = np.arange(len(problem.periods))
    terms = (problem.offers.supplier, plan.contract)
    level, amount = _price_orders(problem, plan, flows)
    amount = amount * (1 - problem["contract_discount"][terms])
    due = periods[:, None] + problem["payment_delay"][terms].astype(int)
    ordering = by_supplier(problem, plan.orders) > 0
    trucks = problem.levels("truck_cost")
    freight = plan.trucks * trucks.rate(trucks.level(plan.trucks))

    def penalty(kind: str) -> Array:
        return flows.shipped * problem.by_offer(f"{kind}_rate") * problem.by_offer(f"{kind}_penalty")

    details = {
        "purchases": amount,
        "ordering": ordering * problem["order_cost"],
        "contracts": (periods == 0) * (ordering.any(axis=0) @ problem["contract_cost"]),
        "transport": freight,
        "late_penalties": penalty("late"),
        "defect_penalties": penalty("defect"),
        "spot_purchases": plan.spot * np.nan_to_num(problem["spot_price"]),
        "holding": _holding(problem, plan, flows),
        "tracking": problem.tracking_weight * np.nan_to_num(plan.closing - problem["target_stock"]) ** 2,
        "production": plan.started * problem["production_cost"],
        "setups": (plan.started > 0) * problem["setup_cost"],
        "processing": flows.shipped * problem["processing_cost"][:, problem.stocked_as[problem.offers.item]],
        "lost_sales": plan.lost * np.nan_to_num(problem["lost_sale_penalty"]),
        "backorders": plan.owed * np.nan_to_num(problem["backorder_cost"]),
        "carbon": flows.emissions * problem.settings.carbon_price,
        "rebates": (periods == periods[-1]) * -_rebates(problem, amount),
        "income": (plan.lost - problem.demand) * problem.selling_price,
    }
    incurred = {
        line: details[line].sum(axis=tuple(range(1, details[line].ndim))) + 0.0 for line in COST_LINES
    }
    horizon = len(problem.discount)
    paid = {line: np.pad(amounts, (0, horizon - len(periods))) for line, amounts in incurred.items()}
    paid["purchases"] = np.bincount(due.ravel(), amount.ravel(), horizon).astype(float)
    costs = {line: float(amounts @ problem.discount) + 0.0 for line, amounts in paid.items()}
    return Pricing(level, amount, due, freight, incurred, paid, costs)


def _price_orders(problem: Problem, plan: Plan, flows: Flows) -> tuple[Array, Array]:
    """The level follows what is ordered. Only the shipped share is paid for."""
    prices = problem.prices
    level = prices.level(plan.orders, fractional=not problem.settings.whole_units)
    listed = plan.orders * prices.rate(level)
    if problem.incremental.any():
        listed = np.where(problem.incremental, prices.incremental_amount(plan.orders), listed)
        level = np.where(problem.incremental, prices.reached(plan.orders, margin=-1e-6), level)
    return level, listed * np.divide(
        flows.shipped, plan.orders, out=np.zeros(listed.shape), where=plan.orders > 0
    )


def _holding(problem: Problem, plan: Plan, flows: Flows) -> Array:
    levels = problem.levels("holding_cost")
    stock = flows.opening if problem.settings.holding_on_opening else plan.closing
    fractional = np.full(stock.shape, not problem.settings.whole_stock)
    if problem.settings.holding_on_opening:
        fractional[0] = False  # the initial stock is no decision
    return stock * levels.rate(levels.level(stock, fractional))


def _rebates(problem: Problem, amount: Array) -> float:
    levels, spend = problem.levels("rebate_rate"), by_supplier(problem, amount.sum(axis=0))
    return float(spend @ levels.rate(levels.level(spend, fractional=True, higher_is_better=True)))
