"""The most that is worth ordering. Arrays are by period and offer.

An order that covers the need on its own can be cut back within its price level and contract, on the same
trucks. That costs nothing, and spends no more of any budget or capacity, as long as the order still reaches
whatever it reached before: one unit for a loyalty contract or a count of sources, a minimum order value, the
top rebate break, and its part in the share limits.
"""

import numpy as np

from lotwise.arithmetic.pricing import least_paid_at_once, least_unit_cost, level_line
from lotwise.model.bounds.arrays import least_positive, ratio
from lotwise.model.bounds.capacities import order_limits, storage_limits
from lotwise.model.bounds.shares import ShareLimits
from lotwise.model.bounds.unit_costs import closing_stock_rates, has_holding_breaks
from lotwise.problem import Problem
from lotwise.problem.catalogue import BUDGETS
from lotwise.problem.faults import Fault, InputError
from lotwise.problem.levels import Array

NOISE = 1e-12


class Orders:
    """Raises InputError where ever larger orders would pay."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self.limit = problem, order_limits(problem)
        self._stocked = problem.stocked_as[problem.offers.item]
        self._unit_cost, self._shares = least_unit_cost(problem), ShareLimits(problem)
        self._for_its_own_sake = self._worth_for_its_own_sake()
        self.lots = self._lot_sizes()
        # Cutting these back can break a rule, so only their cost or a capacity bounds them.
        uncut = self._shares.spread(self._eases_a_budget()) | self._shares.is_irregular
        self.cannot_be_cut = uncut & (self.limit > self._for_its_own_sake)

    def worth(self, need: Array) -> Array:
        """The size past which an order pays only to reach the start of a price level or a minimum."""
        worth = np.maximum(np.maximum(self._covering(need), 1.0), self._for_its_own_sake)
        largest = np.minimum(np.maximum(worth, self.lots), self.limit)
        shared = self._shares.called_for(largest)
        return np.minimum(np.where(self._shares.applies, shared, worth), self.limit)

    def likely_surplus(self, need: Array) -> Array:
        """An estimate of what an order brings beyond the need, through its lot size and its late share."""
        return self._shares.called_for(self.lots) + self.worth(need) * self._problem.shares.late

    def _lot_sizes(self) -> Array:
        """The largest order that a break, minimum, lock, rebate or credit can call for, whatever the need."""
        problem = self._problem
        lots = np.maximum(np.nanmax(problem.prices.breaks, axis=-1), problem.by_offer("min_order"))
        lots = np.maximum(lots, problem["contract_minimum"].max(axis=1)[problem.offers.supplier])
        lots = np.maximum(np.maximum(lots, 1.0), self._for_its_own_sake)
        return np.minimum(lots + problem.order_step, self.limit)

    def _worth_for_its_own_sake(self) -> Array:
        """The quantity that a lock, a minimum value, a rebate break or a credit can make worth ordering."""
        problem, supplier = self._problem, self._problem.offers.supplier
        top_break = np.nanmax(problem.levels("rebate_rate").breaks, axis=-1)[supplier]
        value = np.maximum(ratio(top_break, problem.shares.shipped), problem["min_order_value"][:, supplier])
        least_kept = least_positive(1 - problem["contract_discount"], axis=1)[supplier]
        worth = np.fmax(_quantity_worth(problem, value / least_kept), problem.by_offer("fixed_order"))
        pays = self._unit_cost < -NOISE
        for period, offer in np.argwhere(pays & np.isinf(self.limit))[:1]:
            index = (period, supplier[offer], problem.offers.item[offer], 0)
            message = "Credits or rebates can outweigh this price, so ever larger orders would pay."
            remedy = "Check the negative penalties, or give the offer a supplier_capacity."
            raise InputError([Fault(message, remedy, problem.data["unit_price"].place(index))])
        return np.where(pays, self.limit, worth)

    def _eases_a_budget(self) -> Array:
        """A credit comes at once, so it makes room in the budget if the price is paid later, or is less."""
        return (least_paid_at_once(self._problem) < 0) & np.isfinite(self._problem["budget"])[:, None]

    def _covering(self, need: Array) -> Array:
        """The order that meets the need alone.

        Stock that cannot be dropped carries the on-time share to every later period. Where it can be
        dropped, a plan may do that, and live on the late share from the next period on.
        """
        problem, shares = self._problem, self._problem.shares
        on_time = ratio(self._on_arrival(need), shares.on_time)
        late = ratio(self._on_arrival(need, later=1), shares.late)
        may_live_on_late = problem.may_drop[self._stocked] & (late > on_time)
        covering = np.where(shares.on_time > 0, on_time, late)
        if not may_live_on_late.any():
            return covering
        return np.where(
            may_live_on_late, np.minimum(late, self._until_late_units_are_dear(on_time, need)), covering
        )

    def _until_late_units_are_dear(self, on_time_cover: Array, need: Array) -> Array:
        """The size past which it is cheaper to replace late units than to order for them, or else inf.

        A cut of d saves d x the unit cost. It loses d x the late share, and replacing that in whole units
        takes at most one more. A share limit may not allow so large a cut.
        """
        problem, price = self._problem, self._price_of_replacing(need)
        is_known = np.isfinite(price) & ~self._shares.applies
        price = np.where(is_known, price, 0.0)
        saving = (self._unit_cost - problem.shares.late * price) * is_known
        if not problem.settings.whole_units:
            return np.where(saving > 0, on_time_cover, np.inf)
        return np.maximum(on_time_cover, self.lots) + ratio(price, saving, np.inf) + problem.order_step

    def _price_of_replacing(self, need: Array) -> Array:
        """The most that it costs to buy a late unit spot, or to hold an on-time one instead. Else inf."""
        problem = self._problem
        if any(map(problem.has, BUDGETS)):
            return np.full(self.limit.shape, np.inf)
        discount = problem.discount[: len(problem.periods), None]
        spot = np.where(problem.data["spot_price"].given, problem["spot_price"] * discount, np.inf)
        has_room = (storage_limits(problem) >= np.ceil(need)) & (not problem.has("warehouse_capacity"))
        is_plain = (problem.tracking_weight == 0) & ~has_holding_breaks(problem) & ~problem.perishes
        can_hold = has_room & is_plain & (not problem.settings.cap_orders_at_demand)
        holding = self._on_arrival(np.where(can_hold, closing_stock_rates(problem)[1], np.inf))
        return np.minimum(
            self._on_arrival(spot, later=1), np.where(problem.shares.on_time > 0, holding, np.inf)
        )

    def _on_arrival(self, by_item: Array, later: int = 0) -> Array:
        """An item's figure for the order's period of arrival, or a later one. Past the end it is 0."""
        padded = np.concatenate([by_item, np.zeros_like(by_item[:1])])
        return padded[(self._problem.arrival + later).clip(max=len(by_item)), self._stocked]


def _quantity_worth(problem: Problem, value: Array) -> Array:
    """The largest quantity that any price level takes to reach the value at list prices.

    A free level adds no value, but under an incremental discount its units come before those that do.
    """
    prices, largest = problem.prices, np.zeros(value.shape)
    if not value.any():
        return largest
    for level in range(prices.rates.shape[-1]):
        start, rate, base = level_line(problem, level)
        end = np.where(prices.breaks > start[..., None], prices.breaks, np.inf).min(axis=-1)
        quantity = np.minimum(ratio(value - base, rate), end)
        largest = np.maximum(largest, np.where(quantity > start, quantity, 0.0))
    return largest * (value > 0) * (1 + NOISE)  # Rounding must not leave it just short of the value.
