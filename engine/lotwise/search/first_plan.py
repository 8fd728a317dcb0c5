"""The first plan: lot for lot, as in MRP, so that there is an answer at once. It proves no bound.

Production is planned first (`production_plan`). Then each item is netted forward, period by period:

    stock(t) = stock(t - 1) + receipts(t) - net requirements(t), less what expires or finds no room

Whatever stock(t) lacks of the safety stock or target is bought to arrive in t, from the lowest list price
that has capacity. The plan may break rules that span orders, such as budgets, so the audit must judge it.
"""

from collections import defaultdict
from dataclasses import replace
from math import ceil, floor

import numpy as np

from lotwise.arithmetic.ageing import Ageing
from lotwise.arithmetic.netting import net_requirements, smallest_order
from lotwise.arithmetic.pricing import list_price
from lotwise.audit.flows import trace_flows
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.search.production_plan import ENOUGH, starts
from lotwise.simulation.completing import plan_from_orders


def first_plan(problem: Problem, merges_lots: bool = False) -> Plan:
    """A whole plan, which may break rules. With `merges_lots`, production lots are merged to save setups."""
    started = starts(problem, starts(problem) if merges_lots else None)
    orders = period_by_period(problem, replace(Plan.empty(problem), started=started))
    return plan_from_orders(problem, orders, started)


def period_by_period(problem: Problem, plan: Plan) -> Array:
    """Units to order, by period and offer, that meet each period's need beside the plan's production.

    They keep to minimums, packs and locks. Only where nobody can deliver in time do they buy earlier.
    """
    buyer, flows = _Buyer(problem), trace_flows(problem, plan)
    taken = net_requirements(problem) + flows.used - flows.produced
    unbought = flows.produced + problem["open_orders"]
    wanted = np.maximum(
        problem["safety_stock"], np.where(problem.tracking_weight > 0, problem["target_stock"], 0)
    )
    has_spot, may_owe = problem.data["spot_price"].given, problem.data["backorder_cost"].given
    rounded = (lambda units: floor(units + 1e-9)) if problem.settings.whole_stock else float
    storage = problem["storage_capacity"]
    for item in problem.stocked_items:
        stock, new_stock, ageing = 0.0, [], Ageing(problem, item)
        by_period = zip(*(values[:, item].tolist() for values in (taken, wanted, storage)), strict=True)
        for period, (used, target, room) in enumerate(by_period):
            stock += buyer.receipts.item(period, item) - used
            need = -rounded(-target) - stock
            earliest = period if has_spot[period, item] else 0
            for arrival in range(period, earliest - 1, -1):
                if need <= ENOUGH:
                    break
                if ageing.keeps_for(period - arrival):
                    # Whole stock drops a fraction on the way, so an early order brings a unit more.
                    spare = 1.0 if problem.settings.whole_stock and arrival < period else 0.0
                    got = buyer.buy(item, arrival, need + spare, period)
                    stock, need = stock + got, need - got
            if ageing.applies:
                new_stock.append(buyer.receipts.item(period, item) + unbought.item(period, item))
                stock = min(stock, float(ageing.most_kept(period, new_stock)))
            if stock >= 0 or not may_owe[period, item]:
                stock = rounded(min(max(stock, 0.0), room))
    return buyer.orders


class _Buyer:
    """Places orders one by one.

    `orders` is in units by period and offer, and `receipts` by period and item.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._shares = problem, problem.shares
        self._stocked = problem.stocked_as[problem.offers.item]
        locks = problem.by_offer("fixed_order")
        self._most = problem.by_offer("supplier_capacity")
        self._least = smallest_order(problem)
        self._room = problem["supplier_total_capacity"].copy()
        self.orders = np.zeros(problem.can_order.shape)
        self.receipts = np.zeros((len(problem.periods) + 1, len(problem.items)))
        for period, offer in np.argwhere(problem.can_order & (locks > 0)).tolist():
            self._order(period, offer, float(locks[period, offer]))

        self._sources: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)  # by arrival and item
        is_open = problem.can_order & np.isnan(locks) & (self._shares.on_time > 0)
        prices = list_price(problem)[is_open]
        arrivals, stocked = problem.arrival.tolist(), self._stocked.tolist()
        for period, offer in np.argwhere(is_open)[np.argsort(prices, kind="stable")].tolist():
            self._sources[arrivals[period][offer], stocked[offer]].append((period, offer))

    def buy(self, item: int, arrival: int, need: float, needed_in: int) -> float:
        """Orders toward the need, and returns how many units of that are at hand by period `needed_in`."""
        got = 0.0
        for line in self._sources[arrival, item]:
            if got >= need - ENOUGH:
                break
            usable = self._shares.on_time[line] + self._shares.late[line] * (arrival < needed_in)
            before, step = self.orders[line], self._problem.order_step[line]
            most = min(self._most[line], before + self._room[line[0], self._problem.offers.supplier[line[1]]])
            quantity = max(before + (need - got) / usable, self._least[line])
            if step:
                quantity, most = ceil(quantity / step - 1e-9) * step, np.floor(most / step + 1e-9) * step
            if self._least[line] <= (quantity := min(quantity, most)) > before:
                self._order(*line, quantity - before)
                got += (quantity - before) * usable
        return got

    def _order(self, period: int, offer: int, quantity: float) -> None:
        """Adds so many units to an order, and books their receipt and the capacity that they take."""
        line, arrival = (period, offer), self._problem.arrival[period, offer]
        self.orders[line] += quantity
        self._room[period, self._problem.offers.supplier[offer]] -= quantity
        self.receipts[arrival, self._stocked[offer]] += quantity * self._shares.on_time[line]
        self.receipts[arrival + 1, self._stocked[offer]] += quantity * self._shares.late[line]
