"""A plan made as a planner without a solver would, so that there is an answer at once. It may break rules."""

from collections import defaultdict
from dataclasses import replace
from math import ceil, floor

import numpy as np

from lotwise.audit.flows import trace_flows
from lotwise.levels import Array
from lotwise.plan import Plan
from lotwise.playing.completing import plan_from_orders
from lotwise.problem import Problem

ENOUGH = 1e-7


def first_plan(problem: Problem) -> Plan:
    started = lot_for_lot(problem)
    return plan_from_orders(
        problem, period_by_period(problem, replace(Plan.empty(problem), started=started)), started
    )


def lot_for_lot(problem: Problem) -> Array:
    """Starts that meet each period's need, products first. What does not fit moves to the period before."""
    need = problem.demand.sum(axis=2) - problem["open_orders"]
    need[0] += problem["initial_backorders"] - problem["initial_stock"]
    started, free = np.zeros(need.shape), problem["machine_capacity"].copy()
    good, whole = 1 - problem["production_defect_rate"], problem.settings.whole_units
    materials = defaultdict(list)
    for material, item, quantity in problem.recipe:
        materials[item].append((material, quantity))
    for item in (item for item in reversed(problem.materials_first) if problem.is_made[item]):
        wanted = np.maximum.accumulate((need[:, item].cumsum() + problem["safety_stock"][:, item]).clip(0))
        running, setting, left = problem["machine_time"][:, item], problem["setup_time"][:, item], 0.0
        for period, units in reversed(list(enumerate(np.diff(wanted, prepend=0.0).tolist()))):
            left += units
            room = np.where(running > 0, (free[period] - setting) / running.clip(1e-12), np.inf).min()
            room = min(room, problem["production_capacity"][period, item])
            if left > ENOUGH and good[period, item] and room > 0 and (free[period] >= setting).all():
                starts = left / good[period, item]
                started[period, item] = starts = (
                    min(ceil(starts - 1e-9), np.floor(room)) if whole else min(starts, room)
                )
                free[period] -= starts * running + setting * (starts > 0)
                left = max(left - starts * good[period, item], 0.0)
        for material, quantity in materials[item]:
            need[:, material] += quantity * started[:, item]
    return started


def period_by_period(problem: Problem, plan: Plan) -> Array:
    """Orders that buy each period's need just in time, from the lowest list price that has capacity.

    They keep to minimums, packs and locks. Only where nobody can deliver in time do they buy earlier.
    """
    buyer, flows = _Buyer(problem), trace_flows(problem, plan)
    taken = problem.demand.sum(axis=2) + flows.used - flows.produced - problem.of_stocked("open_orders")
    taken[0] += problem["initial_backorders"] - problem["initial_stock"]
    wanted = np.maximum(
        problem["safety_stock"], np.where(problem.tracking_weight > 0, problem["target_stock"], 0)
    )
    has_spot, may_owe = problem.data["spot_price"].given, problem.data["backorder_cost"].given
    rounded = (lambda units: floor(units + 1e-9)) if problem.settings.whole_stock else float
    for item in problem.stocked_items:
        stock, history = 0.0, []
        for period in range(len(problem.periods)):
            stock += buyer.receipts[period, item] - taken[period, item]
            need = -rounded(-wanted[period, item]) - stock
            for arrival in range(period, period - 1 if has_spot[period, item] else -1, -1):
                if need > ENOUGH and period - arrival < problem["shelf_life"][item]:
                    got = buyer.buy(
                        item, arrival, need + problem.settings.whole_stock * (period > arrival), period
                    )
                    stock, need = stock + got, need - got
            history.append(
                buyer.receipts[period, item]
                + flows.produced[period, item]
                + problem["open_orders"][period, item]
            )
            if problem.perishes[item]:
                young = history[max(period + 2 - int(problem["shelf_life"][item]), 0) :]
                stock = min(stock, sum(young) + problem.unexpired_initial_stock[period, item])
            if stock >= 0 or not may_owe[period, item]:
                stock = rounded(min(max(stock, 0.0), problem["storage_capacity"][period, item]))
    return buyer.orders


class _Buyer:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._shares = problem, problem.shares
        supplier, item = problem.offers
        self._stocked = problem.stocked_as[item]
        locks = problem.by_offer("fixed_order")
        self._most = problem.by_offer("supplier_capacity")
        self._least = np.maximum(
            problem.by_offer("min_order"), problem["contract_minimum"].min(axis=1)[supplier]
        )
        self._room = problem["supplier_total_capacity"].copy()
        self.orders = np.zeros(problem.can_order.shape)
        self.receipts = np.zeros((len(problem.periods) + 1, len(problem.items)))
        for period, offer in np.argwhere(problem.can_order & (locks > 0)).tolist():
            self._order(period, offer, float(locks[period, offer]))

        self._sources: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)  # by arrival and item
        is_open = problem.can_order & np.isnan(locks) & (self._shares.on_time > 0)
        prices = (problem.prices.rates[..., 0] * problem.exchange[:, supplier])[is_open]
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
