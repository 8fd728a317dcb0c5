"""The objective of a hedge, and its value for a plan on a sample of outcomes.

    (1 - risk weight) x mean net cost + risk weight x CVaR + miss cost x units short of the fill rate

The CVaR, or conditional value at risk, is the mean of the dearest outcomes.
"""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from lotwise.audit import audit
from lotwise.audit.rules import all_rules
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.simulation.outcomes import Outcomes
from lotwise.simulation.simulate import simulate
from lotwise.studies.figures import spread, tail_weights

SAFETY_MARGIN = 1  # in standard errors, so that the fill rate holds on fresh draws too


@dataclass(frozen=True)
class Objective:
    """The weight of the CVaR from 0 to 1, and the share of each item's demand to meet on time, if any."""

    risk_weight: float
    fill_rate: float | None
    miss_cost: float  # per unit by which an item misses its fill rate: far more than buying it costs


@dataclass(frozen=True)
class Evaluation:
    """A plan's objective `value` and its `mean` net cost. All figures but the weights are money."""

    plan: Plan
    value: float
    mean: float
    weights: Array  # of the outcomes, with the dearest counted more
    cost_by_item: Array  # outcome, item
    penalty_by_item: Array

    def by_item(self, weights: Array) -> Array:
        """By item: its own net cost under these weights of the outcomes, with its fill-rate penalty."""
        return weights @ self.cost_by_item + self.penalty_by_item


@dataclass(frozen=True)
class Evaluator:
    """`sampled` says that the outcomes are draws, whose fill rates have a standard error."""

    outcomes: Outcomes
    objective: Objective
    sampled: bool

    def evaluate(self, plan: Plan) -> Evaluation:
        """The plan's objective, from one simulation of all the outcomes."""
        simulated, chances, objective = simulate(self.outcomes, plan), self.outcomes.weights, self.objective
        weights = chances
        if objective.risk_weight:
            weights = chances + objective.risk_weight * (tail_weights(simulated.net_cost, chances) - chances)
        penalty = np.zeros(len(self.outcomes.items))
        if objective.fill_rate is not None:
            over = simulated.unfilled - (1 - objective.fill_rate) * simulated.demand
            over = over[:, : self.outcomes.listed].sum(axis=1)
            margin = self.sampled * SAFETY_MARGIN * spread(over, chances) / sqrt(len(chances))
            penalty = objective.miss_cost * (chances @ over + margin - 1e-9).clip(0)
        value = float(weights @ simulated.net_cost + penalty.sum())
        return Evaluation(
            plan, value, float(chances @ simulated.net_cost), weights, simulated.cost_by_item, penalty
        )

    def broken_rules(self, plan: Plan) -> int:
        """The number of breaches at expected values. A hedged plan must have none, like any other."""
        problem = self.outcomes.problem
        checked = audit(problem, plan)
        if not checked.violations:
            return 0
        rules = all_rules(problem, plan, checked.flows, checked.pricing)
        return max(sum(int(broken.sum()) for _, broken, _ in rules), 1)
