"""What a plan costs, worked out from its quantities alone. Arrays may have a leading axis of outcomes."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from lotwise.audit.flows import Flows, by_supplier
from lotwise.problem import Problem
from lotwise.problem.catalogue import COST_LINES, EARNINGS
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.problem.spans import Span


@dataclass(frozen=True)
class Pricing:
    level: Array  # period, offer; counted from 0
    value: Array  # period, offer: of all that is ordered, in the supplier's money
    billed: Array  # period, offer: of the shipped share, in the supplier's money
    amount: Array  # period, offer: the same in our own
    due: Array  # period, offer: the period of payment
    freight: Array  # period, supplier, truck type
    by_offer: dict[str, Array]  # line -> by period and offer, for the lines in play besides purchases
    by_item: dict[str, Array]  # line -> by period and item
    incurred: dict[str, Array]  # line -> by period
    paid: dict[str, Array]  # line -> by period of payment, which may be past the horizon
    present: dict[str, Array]  # line -> present value

    @cached_property
    def costs(self) -> dict[str, float]:
        return {line: float(value) + 0.0 for line, value in self.present.items()}

    @property
    def net_cost(self) -> float:
        return sum(self.costs.values())

    @property
    def gross_cost(self) -> float:
        return sum(cost for line, cost in self.costs.items() if line not in EARNINGS)

    def payments(self, lines: Iterable[str]) -> Array:
        return reduce(np.add, (self.paid[line] for line in lines))


def price_plan(problem: Problem, plan: Plan, flows: Flows) -> Pricing:
    count, horizon = len(problem.periods), len(problem.discount)
    periods = np.arange(count)
    level, listed = _price_orders(problem, plan)
    value = listed * (1 - problem["contract_discount"][..., problem.offers.supplier, plan.contract])
    billed = value * (flows.shipped / np.where(plan.orders > 0, plan.orders, 1.0))
    amount = (
        billed * problem.exchange[..., problem.offers.supplier] if problem.has("exchange_rate") else billed
    )
    delay = problem["payment_delay"][problem.offers.supplier, plan.contract].astype(int)
    ordering = by_supplier(problem, plan.orders) > 0
    freight = freight_of(problem, plan.trucks)

    by_offer, by_item = _offer_lines(problem, flows), _item_lines(problem, plan, flows)
    by_member = {
        "purchases": amount,
        "ordering": ordering * problem["order_cost"],
        "transport": freight.sum(axis=-1),
    }
    summed = {line: amounts.sum(axis=-1) for line, amounts in (by_member | by_offer | by_item).items()} | {
        "contracts": (periods == 0) * (problem.signing_cost @ ordering.any(axis=0))[..., None],
        "carbon": flows.emissions * problem.settings.carbon_price,
        "rebates": -_rebates(problem, billed),
    }
    incurred = {line: summed.get(line, np.zeros(count)) + 0.0 for line in COST_LINES}
    paid = {line: np.zeros((*amounts.shape[:-1], horizon)) for line, amounts in incurred.items()}
    for line in paid.keys() - {"purchases"}:
        paid[line][..., :count] = incurred[line]
    for later in np.unique(delay).tolist():
        paid["purchases"][..., later : later + count] += (amount * (delay == later)).sum(axis=-1)
    present = {line: amounts @ problem.discount for line, amounts in paid.items()}
    due = periods[:, None] + delay
    return Pricing(level, value, billed, amount, due, freight, by_offer, by_item, incurred, paid, present)


def freight_of(problem: Problem, trucks: Array) -> Array:
    levels = problem.levels("truck_cost")
    return trucks * levels.rate(levels.level(trucks))


def _offer_lines(problem: Problem, flows: Flows) -> dict[str, Array]:
    lines = {
        f"{kind}_penalties": flows.shipped
        * problem.by_offer(f"{kind}_rate")
        * problem.by_offer(f"{kind}_penalty")
        for kind in ("late", "defect")
        if problem.has(f"{kind}_penalty")
    }
    if problem.has("processing_cost"):
        stocked = problem.stocked_as[problem.offers.item]
        lines["processing"] = flows.shipped * problem["processing_cost"][..., stocked]
    return lines


def _item_lines(problem: Problem, plan: Plan, flows: Flows) -> dict[str, Array]:
    lines = {
        line: quantity * np.nan_to_num(problem[name])
        for line, name, quantity in (
            ("spot_purchases", "spot_price", plan.spot),
            ("production", "production_cost", plan.started),
            ("setups", "setup_cost", plan.started > 0),
            ("backorders", "backorder_cost", plan.owed),
        )
        if problem.has(name)
    }
    if problem.has("safety_stock_penalty"):
        below = (problem.of_stocked("safety_stock") - plan.closing).clip(0)
        lines["safety_stock"] = below * np.nan_to_num(problem["safety_stock_penalty"])
    if problem.has("lost_sale_penalty"):
        lines["lost_sales"] = (plan.lost * np.nan_to_num(problem["lost_sale_penalty"])).sum(axis=-1)
    if problem.has("holding_cost"):
        lines["holding"] = _holding(problem, plan, flows)
    if problem.has("target_stock"):
        miss = np.nan_to_num(plan.closing - problem["target_stock"])
        lines["tracking"] = problem.tracking_weight * miss**2
    if problem.has("selling_price"):
        lines["income"] = ((plan.lost - problem.demand) * problem.selling_price).sum(axis=-1)
        # Only a played plan can end in debt. What is never handed over earns nothing.
        lines["income"][..., -1, :] += plan.owed[..., -1, :] * problem.selling_price[..., -1, :, :].max(
            axis=-1
        )
    return lines


def _price_orders(problem: Problem, plan: Plan) -> tuple[Array, Array]:
    """The level follows what is ordered."""
    prices = problem.prices
    level = prices.level(plan.orders, fractional=~problem.is_order_whole)
    listed = plan.orders * prices.rate(level)
    if problem.incremental.any():
        listed = np.where(problem.incremental, prices.incremental_amount(plan.orders), listed)
        level = np.where(problem.incremental, prices.reached(plan.orders, margin=-1e-6), level)
    return level, listed


def _holding(problem: Problem, plan: Plan, flows: Flows) -> Array:
    levels = problem.levels("holding_cost")
    stock = flows.opening if problem.settings.holding_on_opening else plan.closing
    fractional = np.full(stock.shape[-2:], not problem.settings.whole_stock)
    if problem.settings.holding_on_opening:
        fractional[0] = False  # the initial stock is no decision
    return stock * levels.rate(levels.level(stock, fractional))


def rebate_spend(problem: Problem, billed: Array, span: Span) -> Array:
    """By supplier, in its own money: all that counts toward the span's rebate."""
    counted = billed * span.holds[:, problem.offers.supplier]
    return by_supplier(problem, counted.sum(axis=-2)) + problem["rebate_spend"] * span.is_under_way


def rebate_rates(problem: Problem, spend: Array, span: Span) -> Array:
    """By supplier: the share of that spend that is paid back."""
    levels = problem.rebate_levels(span)
    return levels.rate(levels.level(spend, fractional=True, higher_is_better=True))


def _rebates(problem: Problem, billed: Array) -> Array:
    """By period: what is paid back for the spans that end in it, or that the listed periods end in."""
    periods = np.arange(len(problem.periods))
    rebates = np.zeros(len(periods))
    if not problem.has("rebate_rate") or not problem.suppliers:
        return rebates
    for span in problem.rebate_spans:
        spend = rebate_spend(problem, billed, span)
        earned = (spend * rebate_rates(problem, spend, span))[..., None, :]
        rebates = rebates + (earned * problem.exchange * (periods[:, None] == span.last)).sum(axis=-1)
    return rebates
