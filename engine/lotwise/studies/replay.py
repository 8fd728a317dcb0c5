"""The replay: a plan simulated under each listed scenario."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lotwise.audit.rules import budget_overruns
from lotwise.problem import Problem
from lotwise.problem.catalogue import LISTED
from lotwise.problem.faults import Fault, InputError, Place
from lotwise.results.result import Result, audited_plan
from lotwise.results.tables import long_table
from lotwise.simulation.outcomes import has_scenarios, listed
from lotwise.simulation.simulate import simulate
from lotwise.studies.figures import filled_share


@dataclass(frozen=True, kw_only=True)
class Replay:
    """`mean` is the net cost, averaged over the scenarios by their probabilities."""

    mean: float
    tables: Mapping[str, pd.DataFrame]


def require_scenarios(problem: Problem) -> None:
    if not has_scenarios(problem):
        remedy = f"Add the list scenarios, and one or more of the tables {', '.join(LISTED.values())}."
        raise InputError([Fault("No outcomes are listed.", remedy, Place("scenarios"))])


def replay(result: Result) -> Replay:
    """Simulate a result's plan under the scenarios. Raises InputError if none are listed."""
    problem, plan, _ = audited_plan(result)
    require_scenarios(problem)
    outcomes = listed(problem)
    simulated = simulate(outcomes, plan)
    shape, count = simulated.short.shape, len(outcomes)
    units = {
        "demand": simulated.demand,
        "received": np.broadcast_to(simulated.flows.received, shape),
        "produced": np.broadcast_to(simulated.flows.produced, shape),
        "spot": simulated.plan.spot,
        "lost": simulated.plan.lost.sum(axis=-1) - simulated.unpriced,
        "unmet": simulated.unmet,
    }
    stock = {
        "owed": simulated.plan.owed,
        "dropped": simulated.plan.dropped,
        "closing": simulated.plan.closing,
    }
    by_item = {name: values.sum(axis=1) for name, values in units.items()}
    by_item["surplus"] = simulated.plan.dropped.sum(axis=1) + simulated.plan.closing[:, -1]
    overruns = np.logical_or(*budget_overruns(outcomes, simulated.pricing).values())

    scenario, every = {"scenario": problem.scenarios}, np.ones(count, bool)
    stocked = np.broadcast_to(problem.is_stocked, shape)
    tables = {
        "scenarios": long_table(
            scenario,
            every,
            probability=outcomes.weights,
            net_cost=simulated.net_cost,
            fill_rate=filled_share(simulated.unfilled.sum(axis=(1, 2)), simulated.demand.sum(axis=(1, 2))),
            **{name: values.sum(axis=1) for name, values in by_item.items()},
            overruns=np.broadcast_to(overruns.sum(axis=-1), count),
        ),
        "items": long_table(scenario | {"item": problem.items}, stocked[:, 0], **by_item),
        "stock": long_table(
            scenario | {"period": problem.periods, "item": problem.items}, stocked, **units, **stock
        ),
        "costs": long_table(
            scenario, every, **{n: np.broadcast_to(v, count) for n, v in simulated.pricing.present.items()}
        ),
    }
    return Replay(mean=float(outcomes.weights @ simulated.net_cost), tables=tables)
