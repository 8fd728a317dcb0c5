"""The replay: a plan played against each listed scenario."""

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
from lotwise.simulation.simulate import play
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
    """Play a result's plan against the scenarios. Raises InputError if none are listed."""
    problem, plan, _ = audited_plan(result)
    require_scenarios(problem)
    outcomes = listed(problem)
    played = play(outcomes, plan)
    shape, count = played.short.shape, len(outcomes)
    units = {
        "demand": played.demand,
        "received": np.broadcast_to(played.flows.received, shape),
        "produced": np.broadcast_to(played.flows.produced, shape),
        "spot": played.plan.spot,
        "lost": played.plan.lost.sum(axis=-1) - played.unpriced,
        "unmet": played.unmet,
    }
    stock = {"owed": played.plan.owed, "dropped": played.plan.dropped, "closing": played.plan.closing}
    by_item = {name: values.sum(axis=1) for name, values in units.items()}
    by_item["surplus"] = played.plan.dropped.sum(axis=1) + played.plan.closing[:, -1]
    overruns = np.logical_or(*budget_overruns(outcomes, played.pricing).values())

    scenario, every = {"scenario": problem.scenarios}, np.ones(count, bool)
    stocked = np.broadcast_to(problem.is_stocked, shape)
    tables = {
        "scenarios": long_table(
            scenario,
            every,
            probability=outcomes.weights,
            net_cost=played.net_cost,
            fill_rate=filled_share(played.unfilled.sum(axis=(1, 2)), played.demand.sum(axis=(1, 2))),
            **{name: values.sum(axis=1) for name, values in by_item.items()},
            overruns=np.broadcast_to(overruns.sum(axis=-1), count),
        ),
        "items": long_table(scenario | {"item": problem.items}, stocked[:, 0], **by_item),
        "stock": long_table(
            scenario | {"period": problem.periods, "item": problem.items}, stocked, **units, **stock
        ),
        "costs": long_table(
            scenario, every, **{n: np.broadcast_to(v, count) for n, v in played.pricing.present.items()}
        ),
    }
    return Replay(mean=float(outcomes.weights @ played.net_cost), tables=tables)
