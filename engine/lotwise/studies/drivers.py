"""Which inputs drive the risk: the same draws are simulated again, with one input at its expected value."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lotwise.problem import Problem
from lotwise.problem.catalogue import ITEM, PARAMETERS, SUPPLIER
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.search.clock import Clock
from lotwise.simulation import outcomes as sources
from lotwise.simulation.outcomes import Outcomes
from lotwise.simulation.simulate import Simulated, simulate
from lotwise.studies.figures import spread

COLUMNS = ["parameter", "member", "mean_drop", "spread_drop"]
FEWEST_DRAWS, MOST_DRAWS, MOST_MEMBERS = 200, 4000, 5


def risk_drivers(problem: Problem, plan: Plan, seed: int, clock: Clock) -> pd.DataFrame:
    """A row for each uncertain parameter, the largest first. The first is split by item or supplier too."""
    if sources.uncertain_names(problem):
        count = sources.BATCH_SIZE // sources.entries_per_outcome(problem)
        outcomes = sources.drawn(problem, int(np.clip(count, FEWEST_DRAWS, MOST_DRAWS)), (seed, 2))
    else:
        outcomes = sources.listed(problem) if sources.has_scenarios(problem) else sources.expected(problem)
    simulated, weights = simulate(outcomes, plan), outcomes.weights
    whole_spread = float(spread(simulated.net_cost, weights))

    def effect(name: str, where: Array | bool) -> tuple[float, float]:
        steady = np.where(where, sources.as_held(problem, name, problem[name]), outcomes.values[name])
        costs = simulate(outcomes.with_values(outcomes.values | {name: steady}), plan).net_cost
        clock.tick()
        return float(weights @ (simulated.net_cost - costs)), 1 - float(spread(costs, weights)) / whole_spread

    rows = []
    if whole_spread:
        rows = [(name, "all", *effect(name, True)) for name in outcomes.values if not clock.cancelled]
        rows.sort(key=lambda row: -row[-1])
    if rows:
        name = rows[0][0]
        parts = [(name, label, *effect(name, where)) for label, where in _members(name, outcomes, simulated)]
        rows[1:1] = sorted(parts, key=lambda row: -row[-1]) if len(parts) > 1 else []
    return pd.DataFrame(rows, columns=COLUMNS)


def _members(name: str, outcomes: Outcomes, simulated: Simulated) -> Iterator[tuple[str, Array]]:
    """The suppliers with the most orders, or the items whose cost varies most, each with its values' mask."""
    keys = PARAMETERS[name].keys
    if sources.is_by_offer(name):
        keys, members, member_at = (
            (keys[0], SUPPLIER, *keys[3:]),
            outcomes.suppliers,
            outcomes.offers.supplier,
        )
        sizes = np.bincount(member_at, simulated.plan.orders.sum(axis=0))
    elif ITEM in keys and name != "bill_of_materials":
        members, member_at = outcomes.items, np.arange(len(outcomes.items))
        sizes = spread(simulated.cost_by_item, outcomes.weights)
    else:
        return
    shape = [-1 if key == members.key else 1 for key in keys]
    for member in np.argsort(-sizes, kind="stable")[:MOST_MEMBERS].tolist():
        if sizes[member]:
            yield members.labels[member], (member_at == member).reshape(shape)
