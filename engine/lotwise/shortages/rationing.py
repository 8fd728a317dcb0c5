"""A plan made by rule that keeps the budgets and the warehouse's room, for when the model finds none.

It takes the lot-for-lot orders and queues them: each period places the oldest that fit its money and room.
It proves no bound, neither on the cost nor on the shortfall, and the audit judges its plan.
"""

from dataclasses import replace

import numpy as np

from lotwise.audit import Audit, audit
from lotwise.problem import Problem
from lotwise.problem.catalogue import BUDGETS
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.search.first_plan import period_by_period
from lotwise.search.production_plan import starts
from lotwise.shortages.easing import tolerant
from lotwise.simulation.completing import plan_from_orders

MOST_ROUNDS = 12


def rationed_plan(problem: Problem) -> Plan | None:
    """Orders wait their turn for money and room. None if the plan still breaks a rule.

    Each round prices the plan, and takes what a period has overrun off its allowance for the next round.
    """
    lenient, periods = tolerant(problem), len(problem.periods)
    started = starts(lenient)
    wanted = period_by_period(lenient, replace(Plan.empty(lenient), started=started))
    first = audit(problem, plan_from_orders(lenient, wanted, started))
    price = first.pricing.amount / np.where(wanted > 0, wanted, 1.0)
    money = np.minimum(problem["budget"], problem["purchase_budget"]) - problem["payments_due"]
    room = np.full(periods, np.inf)
    for _ in range(MOST_ROUNDS):
        plan = plan_from_orders(lenient, _queued(problem, wanted, price, money, room), started)
        if not (checked := audit(problem, plan)).violations:
            return plan
        spent, arrived = checked.pricing.amount.sum(axis=1), _volume_arriving(problem, plan.orders)
        overspent, overfull = _overruns(problem, plan, checked)
        if not (overspent.any() or overfull.any()):
            break
        money = np.where(overspent > 0, spent - 1.05 * overspent, money)
        room = np.where(overfull > 0, arrived - 1.05 * overfull, room)
    return None


def _volume_arriving(problem: Problem, orders: Array) -> Array:
    volume = orders * problem["unit_volume"][problem.offers.item]
    return np.bincount(problem.arrival[orders > 0], volume[orders > 0], len(problem.periods))


def _overruns(problem: Problem, plan: Plan, checked: Audit) -> tuple[Array, Array]:
    """By period: the money above either budget, and the volume that found no room."""
    periods = len(problem.periods)
    over = [checked.pricing.payments(lines)[:periods] - problem[name] for name, lines in BUDGETS.items()]
    overfull = (plan.dropped * ~problem.may_drop) @ problem["unit_volume"]
    return (np.max(over, axis=0) + problem["payments_due"]).clip(0), overfull


def _queued(problem: Problem, wanted: Array, price: Array, money: Array, room: Array) -> Array:
    """Each period places the waiting lines that fit: the oldest first, and of those the cheapest units."""
    orders, room, queue = np.zeros(wanted.shape), room.copy(), list[tuple[int, float, float]]()
    volume, capacity = problem["unit_volume"][problem.offers.item], problem.by_offer("supplier_capacity")
    for period, left in enumerate(money.tolist()):
        new = np.flatnonzero(wanted[period])
        queue += [
            (n, wanted[period, n], price[period, n]) for n in new[np.argsort(price[period, new])].tolist()
        ]
        waiting = []
        for offer, units, unit_price in queue:
            line = (period, offer)
            if not problem.can_order[line]:
                continue
            fits = min(units, capacity[line] - orders[line], left / unit_price if unit_price else np.inf)
            fits = min(fits, room[problem.arrival[line]] / volume[offer] if volume[offer] else np.inf)
            if step := problem.order_step[line]:
                fits = np.floor(fits / step + 1e-9) * step
            if fits <= 0 or orders[line] + fits < problem.by_offer("min_order")[line]:
                fits = 0.0
            orders[line] += fits
            left -= fits * unit_price
            room[problem.arrival[line]] -= fits * volume[offer]
            if fits < units:
                waiting.append((offer, max(units - fits, problem.by_offer("min_order")[line]), unit_price))
        queue = waiting
    return orders
