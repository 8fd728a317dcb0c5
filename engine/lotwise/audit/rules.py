"""Every rule of the model, checked again on the plan's numbers."""

from collections.abc import Iterator
from dataclasses import fields

import numpy as np

from lotwise.audit.flows import (
    Flows,
    a_period_later,
    by_source,
    by_stocked_item,
    by_supplier,
    fresh_stock,
    sum_by,
    truck_room,
)
from lotwise.audit.pricing import Pricing
from lotwise.problem import Problem
from lotwise.problem.catalogue import BUDGETS, ITEM, SUPPLIER
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan

SLACK = 1e-5  # for solver noise; RELATIVE_SLACK is added for large numbers
RELATIVE_SLACK = 1e-9
DUST_SHARE = 5e-9  # for a shortfall from converted units, which a plan may leave unbought
MOST_PER_RULE = 5

# What is wrong, where it is true, and the axes of that array: period, offer, supplier, item, machine.
Rule = tuple[str, Array, str]


def broken_rules(problem: Problem, plan: Plan, flows: Flows, pricing: Pricing) -> Iterator[str]:
    for field in fields(plan):
        decisions = getattr(plan, field.name)
        if not (np.isfinite(decisions) & (decisions >= 0)).all():
            yield f"The plan's {field.name} figures are not all 0 or more."
    for message, broken, axes in all_rules(problem, plan, flows, pricing):
        for index in np.argwhere(broken)[:MOST_PER_RULE]:
            names = (_member(problem, axis, n) for axis, n in zip(axes, index, strict=False))
            where = ", ".join(filter(None, names))
            yield f"{message}: {where}." if where else f"{message}."


def all_rules(problem: Problem, plan: Plan, flows: Flows, pricing: Pricing) -> Iterator[Rule]:
    yield from _order_rules(problem, plan)
    yield from _supplier_rules(problem, plan, flows, pricing)
    yield from _stock_rules(problem, plan, flows)
    yield from _production_rules(problem, plan, flows)
    yield from _total_rules(problem, flows, pricing)


def _member(problem: Problem, axis: str, position: int) -> str:
    if axis == "t":
        return f"period {problem.periods.labels[position]}"
    if axis == "o":
        supplier, item = (members[position] for members in problem.offers)
        return f"{problem.items.labels[item]} from {problem.suppliers.labels[supplier]}"
    labels = {"s": problem.suppliers, "i": problem.items, "m": problem.machines}[axis].labels
    return labels[position] if labels else ""


def _over(amount: Array, limit: Array | float) -> Array:
    return amount > limit + SLACK + RELATIVE_SLACK * np.abs(amount)


def _differs(one: Array, other: Array) -> Array:
    return _over(one, other) | _over(other, one)


def _fractional(amount: Array, must_be_whole: bool | Array = True) -> Array:
    return _differs(amount, amount.round()) & must_be_whole


def _order_rules(problem: Problem, plan: Plan) -> Iterator[Rule]:
    orders, placed = plan.orders, plan.orders > 0
    terms = (problem.offers.supplier, plan.contract)
    lands = np.arange(len(orders))[:, None] + problem.by_offer("lead_time") < len(orders)
    if problem.settings.carries_on:  # An order may then land later, and must where it is locked by name.
        locks = problem.data["fixed_order"]
        lands |= placed | (locks.names(SUPPLIER) & locks.names(ITEM))[:, *problem.offers]
    offered = ~np.isnan(problem.by_offer("unit_price")[..., 0])
    loyal = placed & (problem["needs_previous_order"][terms] == 1)
    yield "An order has no price", placed & ~offered, "to"
    yield "An order would arrive after the last period", placed & ~lands, "to"
    yield "An order is not whole", _fractional(orders, problem.is_order_whole), "to"
    yield "An order exceeds supplier_capacity", _over(orders, problem.by_offer("supplier_capacity")), "to"
    yield "An order is below min_order", placed & _over(problem.by_offer("min_order"), orders), "to"
    packs = problem.by_offer("pack_size")
    yield "An order is no multiple of pack_size", _differs(orders, (orders / packs).round() * packs), "to"
    yield (
        "An order differs from fixed_order",
        offered & lands & _differs(orders, problem.by_offer("fixed_order")),
        "to",
    )
    yield (
        "An order is below contract_minimum",
        placed & _over(problem["contract_minimum"][terms], orders),
        "to",
    )
    before = a_period_later(orders, problem["previous_order"][problem.offers])
    yield "A loyalty contract follows no order", loyal & (before < 1 - SLACK), "to"


def _supplier_rules(problem: Problem, plan: Plan, flows: Flows, pricing: Pricing) -> Iterator[Rule]:
    item = problem.offers.item
    ordered = by_supplier(problem, plan.orders)
    yield "Orders exceed supplier_total_capacity", _over(ordered, problem["supplier_total_capacity"]), "ts"
    room = truck_room(problem, plan.trucks)
    yield "A truck is hired that is not on offer", (plan.trucks > 0) & ~problem.can_hire, "ts"
    yield "Orders do not fit on their trucks", problem.uses_trucks & _over(flows.load, room), "ts"
    yield "Trucks are not whole", _fractional(plan.trucks), "ts"

    value = by_supplier(problem, pricing.value)
    yield "An order is below min_order_value", (ordered > 0) & _over(problem["min_order_value"], value), "ts"

    in_period = (by_source(problem, plan.orders) > 0).sum(axis=-1)
    yield "More suppliers are used than max_suppliers", in_period > problem["max_suppliers"], "ti"
    settings, ever = problem.settings.values, plan.orders.sum(axis=0)
    sources = (by_source(problem, ever) > 0).sum(axis=-1)
    yield "More suppliers are used than max_sources", sources > problem["max_sources"], "i"
    used = (by_supplier(problem, ever) > 0).sum(keepdims=True)
    yield "More are used than max_suppliers_used", used > settings["max_suppliers_used"], ""

    # Orders in look-ahead periods do nothing toward these rules.
    by_offer = plan.orders[: problem.listed].sum(axis=0)
    sources = (by_source(problem, by_offer) >= 1 - SLACK).sum(axis=-1)
    yield "Fewer are used than min_sources", sources < problem.least_sources, "i"
    used = (by_supplier(problem, by_offer) >= 1 - SLACK).sum(keepdims=True)
    yield "Fewer are used than min_suppliers_used", used < settings["min_suppliers_used"], ""
    by_item = sum_by(by_offer, item, len(problem.items))
    yield "A supplier exceeds max_share", _over(by_offer, problem.share_limit * by_item[item]), "o"


def _balance_slack(problem: Problem, plan: Plan, flows: Flows) -> Array:
    """By period and item. It grows with what passes through, and with the stock at hand and the packs."""
    turnover = flows.opening + flows.arrivals + flows.produced + plan.spot + plan.closing
    given = problem["initial_stock"] + problem["open_orders"].sum(axis=0)
    packs = by_stocked_item(problem, problem.order_step.max(axis=0))
    return SLACK + RELATIVE_SLACK * (turnover + plan.owed + plan.missing) + DUST_SHARE * (given + packs)


def _stock_rules(problem: Problem, plan: Plan, flows: Flows) -> Iterator[Rule]:
    settings, demand = problem.settings, problem.demand.sum(axis=2)
    yield (
        "Stock does not add up",
        np.abs(flows.balance(plan) - plan.closing) > _balance_slack(problem, plan, flows),
        "ti",
    )
    yield (
        "A material of a family has stock of its own",
        (plan.closing + plan.spot > 0) & ~problem.is_stocked,
        "ti",
    )
    yield "Stock is not whole", _fractional(plan.closing, settings.whole_stock), "ti"
    yield "Surplus is dropped, but must be kept", (plan.dropped > 0) & ~problem.may_drop, "ti"
    yield "Stock exceeds storage_capacity", _over(plan.closing, problem["storage_capacity"]), "ti"
    refuses = not settings.plans_anyway
    yield "Stock is below safety_stock", _over(problem.firm_safety_stock, plan.closing) & refuses, "ti"
    may_miss = flows.used.cumsum(axis=0) * settings.plans_anyway * (plan.closing == 0)
    yield "More material is missing than may be", _over(plan.missing, may_miss), "ti"
    if problem.perishes.any():
        fresh = fresh_stock(problem, flows.received + plan.spot + flows.produced)
        yield "Stock is kept past its shelf_life", problem.perishes & _over(plan.closing, fresh), "ti"
    volume = plan.closing @ problem["unit_volume"]
    yield "Stock exceeds warehouse_capacity", _over(volume, problem["warehouse_capacity"]), "t"

    yield "A spot purchase has no price", (plan.spot > 0) & np.isnan(problem["spot_price"]), "ti"
    yield "A spot purchase is not whole", _fractional(plan.spot, settings.whole_units), "ti"
    may_lose = np.where(np.isnan(problem["lost_sale_penalty"]), 0.0, problem.demand)
    yield "More demand is lost than may be", _over(plan.lost, may_lose), "ti"
    may_owe = ~np.isnan(problem["backorder_cost"])
    may_owe[-1] = False
    yield "Demand is owed where it may not be", (plan.owed > 0) & ~may_owe & refuses, "ti"
    yield "More is owed than was demanded", _over(plan.owed, flows.sold + plan.owed), "ti"
    if settings.cap_orders_at_demand:
        ordered = by_stocked_item(problem, plan.orders)
        is_over = _over(ordered + flows.opening, demand)[: problem.listed]
        yield "Orders plus opening stock exceed demand", is_over, "ti"


def _production_rules(problem: Problem, plan: Plan, flows: Flows) -> Iterator[Rule]:
    yield "An item is made that cannot be", (plan.started > 0) & ~problem.is_made, "ti"
    yield "Production is not whole", _fractional(plan.started, problem.settings.whole_units), "ti"
    yield "Production exceeds production_capacity", _over(plan.started, problem["production_capacity"]), "ti"
    yield "Production exceeds machine_capacity", _over(flows.machine_time, problem["machine_capacity"]), "tm"


def budget_overruns(problem: Problem, pricing: Pricing) -> dict[str, Array]:
    """For each kind of budget, the periods in which payments exceed it."""
    return {
        name: _over(
            pricing.payments(lines)[..., : len(problem.periods)] + problem["payments_due"], problem[name]
        )
        for name, lines in BUDGETS.items()
    }


def _total_rules(problem: Problem, flows: Flows, pricing: Pricing) -> Iterator[Rule]:
    overruns = budget_overruns(problem, pricing)
    yield "Payments exceed the budget", overruns["budget"], "t"
    yield "Purchases exceed purchase_budget", overruns["purchase_budget"], "t"
    for limit in problem.emission_limits:
        emitted = flows.emissions[limit.periods].sum(keepdims=True)
        yield "Emissions exceed emission_cap", _over(emitted, limit.most), ""
