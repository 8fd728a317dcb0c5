"""What a hedge is after, and how well a plan does by that in play."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from lotwise.audit import audit
from lotwise.audit.rules import all_rules
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.simulation.outcomes import Outcomes
from lotwise.simulation.simulate import play
from lotwise.studies.figures import spread, tail_weights

SAFETY_MARGIN = 1  # in standard errors, so that the fill rate holds on fresh draws too


@dataclass(frozen=True)
class Aim:
    risk_weight: float
    fill_rate: float | None
    miss_cost: float  # per unit by which an item misses its fill rate: far more than buying it costs


@dataclass(frozen=True)
class Score:
    plan: Plan
    value: float
    mean: float
    weights: Array  # of the outcomes, with the dearest counted more
    cost_by_item: Array  # outcome, item
    penalty_by_item: Array

    def by_item(self, weights: Array) -> Array:
        return weights @ self.cost_by_item + self.penalty_by_item


@dataclass(frozen=True)
class Judge:
    outcomes: Outcomes
    aim: Aim
    sampled: bool

    def score(self, plan: Plan) -> Score:
        played, chances, aim = play(self.outcomes, plan), self.outcomes.weights, self.aim
        weights = chances
        if aim.risk_weight:
            weights = chances + aim.risk_weight * (tail_weights(played.net_cost, chances) - chances)
        penalty = np.zeros(len(self.outcomes.items))
        if aim.fill_rate is not None:
            over = (played.unfilled - (1 - aim.fill_rate) * played.demand).sum(axis=1)
            margin = self.sampled * SAFETY_MARGIN * spread(over, chances) / sqrt(len(chances))
            penalty = aim.miss_cost * (chances @ over + margin - 1e-9).clip(0)
        value = float(weights @ played.net_cost + penalty.sum())
        return Score(plan, value, float(chances @ played.net_cost), weights, played.cost_by_item, penalty)

    def broken_rules(self, plan: Plan) -> int:
        """A hedged plan keeps every rule at expected values, as any plan does."""
        problem = self.outcomes.problem
        checked = audit(problem, plan)
        if not checked.violations:
            return 0
        rules = all_rules(problem, plan, checked.flows, checked.pricing)
        return max(sum(int(broken.sum()) for _, broken, _ in rules), 1)
