"""Simulates a plan: its orders stand, and the rest reacts period by period, with no look ahead.

    closing(t) = closing(t - 1) + received(t) + produced(t) + spot(t) - used(t) - sold(t) - dropped(t)

The audit traces the deliveries and prices the result. Production, spot purchases, backorders and lost sales
are the recourse, and follow fixed rules. A simulated cost is thus that of one policy which a planner could
follow, and no bound on what a better one would cost.
"""

from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from lotwise.arithmetic.ageing import Ageing
from lotwise.audit.flows import (
    Flows,
    by_stocked_item,
    by_supplier,
    newly_missing,
    trace_deliveries,
    trace_flows,
    truck_room,
)
from lotwise.audit.pricing import Pricing, price_plan
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.simulation.fleets import trucks_for
from lotwise.simulation.outcomes import Outcomes
from lotwise.simulation.period import Period, stack
from lotwise.simulation.shop_floor import ShopFloor
from lotwise.simulation.stock import Settled, settle


@dataclass(frozen=True)
class Simulated:
    """What happened.

    The reactions in `plan`, and the arrays here, are in units by outcome, period and item.
    """

    outcomes: Outcomes
    plan: Plan
    flows: Flows
    short: Array
    unpriced: Array

    @cached_property
    def pricing(self) -> Pricing:
        """The audit's pricing, with a leading axis of outcomes where those differ."""
        return price_plan(self.outcomes, self.plan, self.flows)

    @cached_property
    def net_cost(self) -> Array:
        """By outcome: the net cost at present value."""
        return reduce(np.add, self.pricing.present.values(), np.zeros(len(self.outcomes)))

    @cached_property
    def demand(self) -> Array:
        """The demand of all buyers."""
        return np.broadcast_to(self.outcomes.demand.sum(axis=-1), self.short.shape)

    @property
    def unfilled(self) -> Array:
        """Demand that the plan's own supply did not meet in its period."""
        return np.minimum(self.short, self.demand)

    @property
    def unmet(self) -> Array:
        """Demand that went unmet in no allowed way, with what is still owed at the end."""
        unmet = self.unpriced.copy()
        unmet[:, -1] += self.plan.owed[:, -1]
        return unmet

    @cached_property
    def cost_by_item(self) -> Array:
        """By outcome and stocked item: the net cost, without the lines that items share."""
        outcomes, pricing = self.outcomes, self.pricing
        discount = outcomes.discount[: len(outcomes.periods)]
        by_offer = (pricing.amount * outcomes.discount[pricing.due]).sum(axis=-2)
        by_offer = reduce(np.add, (discount @ line for line in pricing.by_offer.values()), by_offer)
        start = by_stocked_item(outcomes, by_offer) + np.zeros((len(outcomes), 1))
        return reduce(np.add, (discount @ line for line in pricing.by_item.values()), start)


def simulate(outcomes: Outcomes, plan: Plan, follows_plan: bool = True) -> Simulated:
    """What happens to the plan in each outcome.

    With `follows_plan` off, only its orders and production count, and safety stock is kept.
    """
    deliveries = trace_deliveries(outcomes, _deliverable(outcomes, plan.orders))
    received, shape = deliveries.received + newly_missing(plan), (len(outcomes), len(outcomes.items))
    stock, owed = (
        np.zeros(shape, order="F") + outcomes.of_stocked(name)
        for name in ("initial_stock", "initial_backorders")
    )
    starts, periods, new_stock = [], [], list[Array]()
    ageing = Ageing(outcomes)
    for number in range(len(outcomes.periods)):
        period = Period(
            outcomes, plan, number, stock, received[..., number, :], owed, new_stock, ageing, follows_plan
        )
        produced = used = np.zeros(())
        if outcomes.is_made.any():
            shop_floor = ShopFloor(period)
            shop_floor.run()
            starts.append(shop_floor.started)
            produced, used = shop_floor.produced, shop_floor.used
        periods.append(settle(period, produced, used))
        new_stock.append(period.received + produced + periods[-1].spot)
        stock, owed = periods[-1].closing, periods[-1].owed

    result = Settled(*(stack(by_period, axis=1) for by_period in zip(*periods, strict=True)))
    simulated = replace(
        plan,
        trucks=_enough_trucks(outcomes, plan, deliveries.load),
        started=stack(starts, axis=1) if starts else plan.started,
        spot=result.spot,
        lost=result.lost,
        owed=result.owed,
        dropped=result.dropped,
        closing=result.closing,
    )
    return Simulated(
        outcomes, simulated, trace_flows(outcomes, simulated, deliveries), result.short, result.unpriced
    )


def _deliverable(outcomes: Outcomes, orders: Array) -> Array:
    """The units ordered, by period and offer, cut to what each outcome's capacities let the supplier ship."""
    if "supplier_capacity" in outcomes.values:
        orders = np.minimum(orders, outcomes.by_offer("supplier_capacity"))
    if "supplier_total_capacity" in outcomes.values:
        total = by_supplier(outcomes, orders)
        share = np.minimum(outcomes["supplier_total_capacity"] / np.where(total > 0, total, 1.0), 1.0)
        orders = orders * share[..., outcomes.offers.supplier]
    return orders


def _enough_trucks(outcomes: Outcomes, plan: Plan, load: Array) -> Array:
    """Trucks by period, supplier and type: more than planned where they are smaller or the goods bulkier."""
    if not {"truck_capacity", "unit_volume"} & outcomes.values.keys():
        return plan.trucks
    more = trucks_for(outcomes, load - truck_room(outcomes, plan.trucks) - 1e-6)
    usual = np.arange(plan.trucks.shape[-1]) == plan.trucks.argmax(axis=-1)[..., None]
    return plan.trucks + more * usual * (plan.trucks > 0)
