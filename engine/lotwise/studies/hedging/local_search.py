"""Randomised local search on a plan's quantities, judged by simulation. No outcome sees its own future.

Each round tries one move for every group of items at once, since one simulation prices each group on its own.
The moves that seem to pay are then simulated together, and kept only if the whole plan is better for them. If
it is not, the better half of them is tried, and so on.
"""

from collections.abc import Mapping

import numpy as np

from lotwise.audit.flows import by_supplier, truck_load
from lotwise.audit.pricing import freight_of
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.search.clock import Clock
from lotwise.simulation.completing import plan_from_orders
from lotwise.simulation.fleets import cheapest_fleet
from lotwise.studies.hedging.moves import Move, MoveSampler, item_groups
from lotwise.studies.hedging.objective import Evaluation, Evaluator

LEAST_PATIENCE, PATIENCE_PER_CHOICE = 120, 25  # tries without a gain, after which a group is left alone


class LocalSearch:
    """`best` is the evaluation of the best plan so far, and `broken` its number of breaches of rules."""

    def __init__(self, evaluator: Evaluator, start: Plan, seed: int) -> None:
        self._evaluator, self._problem = evaluator, evaluator.outcomes.problem
        self._groups = item_groups(self._problem)
        self._sampler = MoveSampler(self._problem, start, self._groups, seed)
        self.best, self.broken = evaluator.evaluate(start), evaluator.broken_rules(start)
        self._tries = np.zeros(self._groups.max() + 1, int)

    def run(self, clock: Clock) -> None:
        """Tries moves until time is up, or every group has gone long without a gain."""
        tries = self._tries
        patience = np.array(
            [self._sampler.choices(group) * PATIENCE_PER_CHOICE for group in range(len(tries))]
        )
        patience = np.where(patience > 0, np.maximum(patience, LEAST_PATIENCE), 0)
        while clock.left and len(active := np.flatnonzero(tries < patience)):
            clock.tick()
            if self.broken:  # a repair need not pay, so each move gets a simulation of its own
                active = active[[tries[active].argmin()]]
            tries[active] += 1
            picked = {group: self._sampler.pick(self.best.plan, group) for group in active.tolist()}
            if moves := {group: move for group, move in picked.items() if move}:
                tries[self._try(moves)] = 0

    def _try(self, moves: Mapping[int, Move]) -> list[int]:
        """Keeps the moves that pay, and returns their groups."""
        trial = self._apply(list(moves.values()))
        if len(moves) == 1:
            return list(moves) if self._accept(trial) else []
        weights = self.best.weights
        gains = np.bincount(self._groups, self.best.by_item(weights) - trial.by_item(weights))[list(moves)]
        gains -= _shared_costs(self._problem, self.best.plan, list(moves.values()))
        ranked = sorted(zip(gains.tolist(), moves, strict=True), reverse=True)
        paying = [group for gain, group in ranked if gain > self._noise]
        while paying:
            if self._accept(trial if len(paying) == len(moves) else self._apply([moves[g] for g in paying])):
                break
            paying = paying[: len(paying) // 2]
        return paying

    @property
    def _noise(self) -> float:
        """The largest gain, in money, that may be only rounding."""
        return 1e-9 * abs(self.best.mean) + 1e-9

    def _apply(self, moves: list[Move]) -> Evaluation:
        """The evaluation of the best plan with these moves made."""
        plan = self.best.plan
        orders, started = plan.orders.copy(), plan.started.copy()
        for move in moves:
            for quantities, changes in ((orders, move.orders), (started, move.started)):
                for index, quantity in changes.items():
                    quantities[index] = quantity
        return self._evaluator.evaluate(plan_from_orders(self._problem, orders, started, plan))

    def _accept(self, trial: Evaluation) -> bool:
        """Keeps the trial if it breaks fewer rules, or as many and is cheaper. Returns whether it did."""
        is_cheaper = trial.value < self.best.value - self._noise
        if not is_cheaper and not self.broken:
            return False
        broken = self._evaluator.broken_rules(trial.plan)
        if broken < self.broken or (broken == self.broken and is_cheaper):
            self.best, self.broken = trial, broken
            return True
        return False


def _shared_costs(problem: Problem, plan: Plan, moves: list[Move]) -> Array:
    """By move: what it alone would add in trucks, order costs and contract costs, at present value."""
    supplier, item = problem.offers
    load = np.repeat(truck_load(problem, plan.orders)[None], len(moves) + 1, axis=0)
    lines = np.repeat(by_supplier(problem, plan.orders > 0)[None], len(moves) + 1, axis=0)
    for number, move in enumerate(moves):
        for (period, offer), quantity in move.orders.items():
            before, index = plan.orders[period, offer], (number, period, supplier[offer])
            load[index] += (quantity - before) * problem["unit_volume"][item[offer]]
            lines[index] += int(quantity > 0) - int(before > 0)
    freight = freight_of(problem, cheapest_fleet(problem, load * (lines > 0))).sum(axis=-1)
    costs = (freight + (lines > 0) * problem["order_cost"]).sum(axis=-1) @ problem.discount[
        : len(plan.orders)
    ]
    costs += lines.any(axis=1) @ problem.signing_cost * problem.discount[0]
    return costs[:-1] - costs[-1]
