"""A plan made as a planner without a solver would, so that there is an answer at once. It may break rules."""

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
    started = starts(problem, starts(problem) if merges_lots else None)
    orders = period_by_period(problem, replace(Plan.empty(problem), started=started))
    return plan_from_orders(problem, orders, started)


def period_by_period(problem: Problem, plan: Plan) -> Array:
    """Orders that buy each period's need just in time, from the lowest list price that has capacity.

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
    for item in problem.stocked_items:
        stock, new_stock, ageing = 0.0, [], Ageing(problem, item)
        for period in range(len(problem.periods)):
            stock += buyer.receipts[period, item] - taken[period, item]
            need = -rounded(-wanted[period, item]) - stock
            for arrival in range(period, period - 1 if has_spot[period, item] else -1, -1):
                if need > ENOUGH and ageing.keeps_for(period - arrival):
                    got = buyer.buy(
                        item, arrival, need + problem.settings.whole_stock * (period > arrival), period
                    )
                    stock, need = stock + got, need - got
            if ageing.applies:
                new_stock.append(buyer.receipts[period, item] + unbought[period, item])
                stock = min(stock, float(ageing.most_kept(period, new_stock)))
            if stock >= 0 or not may_owe[period, item]:
                stock = rounded(min(max(stock, 0.0), problem["storage_capacity"][period, item]))
    return buyer.orders


class _Buyer:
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
        """Order toward the need, and return how much is at hand by the period that needs it."""
        got = 0.0
        for cell in self._sources[arrival, item]:
            if got >= need - ENOUGH:
                break
            usable = self._shares.on_time[cell] + self._shares.late[cell] * (arrival < needed_in)
            before, step = self.orders[cell], self._problem.order_step[cell]
            most = min(self._most[cell], before + self._room[cell[0], self._problem.offers.supplier[cell[1]]])
            quantity = max(before + (need - got) / usable, self._least[cell])
            if step:
                quantity, most = ceil(quantity / step - 1e-9) * step, np.floor(most / step + 1e-9) * step
            if self._least[cell] <= (quantity := min(quantity, most)) > before:
                self._order(*cell, quantity - before)
                got += (quantity - before) * usable
        return got

    def _order(self, period: int, offer: int, quantity: float) -> None:
        cell, arrival = (period, offer), self._problem.arrival[period, offer]
        self.orders[cell] += quantity
        self._room[period, self._problem.offers.supplier[offer]] -= quantity
        self.receipts[arrival, self._stocked[offer]] += quantity * self._shares.on_time[cell]
        self.receipts[arrival + 1, self._stocked[offer]] += quantity * self._shares.late[cell]
