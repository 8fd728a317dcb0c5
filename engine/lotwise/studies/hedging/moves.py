"""Small changes to a plan's orders and production, picked at random for one group of items."""

from math import exp, log
from random import Random
from typing import NamedTuple

import numpy as np

from lotwise.arithmetic.netting import smallest_order
from lotwise.audit.flows import by_stocked_item
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan

Index = tuple[int, int]  # a period, and an offer or item
START_CHANCE, NEW_LINE_CHANCE = 0.3, 0.1  # that a move changes production, and that it opens an order line
# For a line in use, a uniform draw up to each of these resizes it, puts it on a break, or moves a part of it.
RESIZE, TO_BREAK, MOVE_PART = 0.4, 0.45, 0.85


class Move(NamedTuple):
    """New quantities: of orders by period and offer, and of starts by period and item."""

    orders: dict[Index, float]
    started: dict[Index, float]


def item_groups(problem: Problem) -> Array:
    """By item: the number of its group. Items that share a recipe or a machine are in one group."""
    group = problem.stocked_as.copy()
    on_machines = (problem["machine_time"] + problem["setup_time"] > 0) & problem.is_made
    for linked in (*(np.array(line[:2]) for line in problem.recipe), *map(np.flatnonzero, on_machines)):
        if len(members := group[linked]):
            group[np.isin(group, members)] = members.min()
    return np.unique(group, return_inverse=True)[1]


def usual_need(problem: Problem, plan: Plan) -> Array:
    """By item: about how many units pass through in a period, and at least 1."""
    handled = np.maximum(problem.demand.sum(axis=2), plan.started).mean(axis=0)
    return np.maximum(np.maximum(handled, by_stocked_item(problem, plan.orders).mean(axis=0)), 1.0)


class MoveSampler:
    """Draws moves that keep to minimums, packs, capacities and locks."""

    def __init__(self, problem: Problem, plan: Plan, groups: Array, seed: int) -> None:
        self._problem, self._random = problem, Random(seed)
        self._stocked = problem.stocked_as[problem.offers.item]
        self._free = problem.can_order & np.isnan(problem.by_offer("fixed_order"))
        self._most = problem.by_offer("supplier_capacity")
        self._least = smallest_order(problem)
        count = groups.max() + 1
        self._offers = [np.flatnonzero(groups[self._stocked] == group) for group in range(count)]
        self._made = [np.flatnonzero((groups == group) & problem.is_made).tolist() for group in range(count)]
        self._size = usual_need(problem, plan)

    def choices(self, group: int) -> int:
        """About how many quantities the group has to change."""
        return int(self._free[:, self._offers[group]].sum()) + len(self._made[group]) * len(self._free)

    def pick(self, plan: Plan, group: int) -> Move | None:
        """A random move for the group, or None if the draw would change nothing."""
        random, offers = self._random, self._offers[group]
        if self._made[group] and (not len(offers) or random.random() < START_CHANCE):
            return self._change_starts(plan, random.choice(self._made[group]))
        free = self._free[:, offers]
        placed = free & (plan.orders[:, offers] > 0)
        is_new = not placed.any() or random.random() < NEW_LINE_CHANCE
        if not len(lines := np.argwhere(free if is_new else placed)):
            return None
        period, column = lines[random.randrange(len(lines))].tolist()
        line, kind = (period, int(offers[column])), random.random()
        quantity, step = float(plan.orders[line]), self._step(int(self._stocked[line[1]]), line)
        if is_new or kind < RESIZE:
            orders = {line: self._snap(line, quantity + step * (1 if is_new else random.choice((-1, 1))))}
        elif kind < TO_BREAK:
            breaks = [start for start, _ in self._problem.prices.steps(*line)]
            orders = {line: self._snap(line, random.choice(breaks))}
        else:
            orders = self._transfer(plan, line, quantity if kind > MOVE_PART else min(step, quantity))
        changed = {line: new for line, new in orders.items() if new != plan.orders[line]}
        return Move(changed, {}) if changed else None

    def _step(self, item: int, line: Index | None = None) -> float:
        """A random number of units, from the smallest step to half a period's need. It is log-uniform."""
        size = float(self._size[item])
        grid = self._problem.order_step[line] if line else float(self._problem.settings.whole_units)
        smallest = float(grid) or size / 2000
        step = exp(self._random.uniform(log(smallest * 0.6), log(max(size / 2, 2 * smallest))))
        return round(step / smallest) * smallest if grid else step

    def _snap(self, line: Index, quantity: float) -> float:
        """The nearest quantity that the supplier accepts."""
        step, least, most = (
            float(limit[line]) for limit in (self._problem.order_step, self._least, self._most)
        )
        if step:
            least, most = np.ceil(least / step - 1e-9) * step, np.floor(most / step + 1e-9) * step
            quantity = round(quantity / step) * step
        if quantity <= 0 or least > most:
            return 0.0
        return round(float(min(max(quantity, least), most)), 9)

    def _transfer(self, plan: Plan, source: Index, amount: float) -> dict[Index, float]:
        """New units for two order lines, after the amount moves from `source` to a nearby one of its item.

        The other line is most often with a supplier that is ordered from anyway.
        """
        period, supplier = source[0], self._problem.offers.supplier
        rivals = np.flatnonzero(self._stocked == self._stocked[source[1]]).tolist()
        lines = [
            (other, offer)
            for other in range(max(period - 2, 0), min(period + 3, len(plan.orders)))
            for offer in rivals
            if self._free[other, offer] and (other, offer) != source
        ]
        if not lines:
            return {}
        weights = [
            (5 if plan.orders[other, supplier == supplier[offer]].any() else 1) / (1 + abs(other - period))
            for other, offer in lines
        ]
        (target,) = self._random.choices(lines, weights)
        raised = self._snap(target, plan.orders[target] + amount)
        return {
            target: raised,
            source: self._snap(source, plan.orders[source] + plan.orders[target] - raised),
        }

    def _change_starts(self, plan: Plan, item: int) -> Move:
        """A move that raises or lowers one start, and half the time offsets that in the next period."""
        random, periods = self._random, len(plan.started)
        period, step = random.randrange(periods), self._step(item) * random.choice((-1, 1))
        changes = {period: step}
        if period + 1 < periods and random.random() < 0.5:
            changes[period + 1] = -step
        return Move(
            {}, {(t, item): max(plan.started[t, item] + change, 0.0) for t, change in changes.items()}
        )
