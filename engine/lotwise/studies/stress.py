"""The stress test: a plan simulated under many seeded draws."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from math import inf, sqrt

import numpy as np
import pandas as pd

from lotwise.audit.rules import budget_overruns
from lotwise.problem import Problem
from lotwise.problem.catalogue import COST_LINES
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.problem.uncertainty import Uncertain
from lotwise.results.result import Result, audited_plan
from lotwise.results.tables import long_table, members_at
from lotwise.search.clock import Clock, Progress
from lotwise.simulation import outcomes as sources
from lotwise.simulation.outcomes import Outcomes
from lotwise.simulation.simulate import Simulated, simulate
from lotwise.studies.drivers import risk_drivers
from lotwise.studies.figures import filled_share, percentile, spread, tail_weights

PERCENTILES = (1, 5, 25, 50, 75, 95, 99)
BINS = 20


@dataclass(frozen=True, kw_only=True)
class Stress:
    """Figures are of net cost. With `listed`, the outcomes were the scenarios, and the mean is exact."""

    draws: int
    seed: int
    listed: bool
    fuzzy: bool
    mean: float
    standard_error: float
    p95: float
    cvar: float
    fill_rate: float | None
    unmet: float
    tables: Mapping[str, pd.DataFrame]
    _costs: Array
    _weights: Array


def stress(
    result: Result,
    *,
    draws: int | None = None,
    seed: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Callable[[], bool] | None = None,
) -> Stress:
    """Simulate a result's plan under seeded draws. After a cancel, the figures are of the draws so far."""
    problem, plan, _ = audited_plan(result)
    draws, seed = int(problem.settings.choose("draws", draws)), int(problem.settings.choose("seed", seed))
    clock = Clock(inf, progress, cancel)
    tested = stress_plan(problem, plan, draws, seed, clock)
    return replace(tested, tables={**tested.tables, "drivers": risk_drivers(problem, plan, seed, clock)})


def is_uncertain(problem: Problem) -> bool:
    return bool(sources.uncertain_names(problem)) or sources.has_scenarios(problem)


def stress_plan(problem: Problem, plan: Plan, draws: int, seed: int, clock: Clock | None = None) -> Stress:
    """The stress test without its drivers. Listed scenarios stand in where nothing else is uncertain."""
    names = sources.uncertain_names(problem)
    listed = not names and sources.has_scenarios(problem)
    exact = [sources.listed(problem) if listed else sources.expected(problem)]
    tally = _Tally(plan, sources.batches(problem, draws, seed) if names else exact, draws, clock)
    costs, weights = tally.costs, tally.weights
    values = (row.value for name in names for row in problem.data[name].rows)
    demand = tally["demand"].sum()
    return Stress(
        draws=len(costs),
        seed=seed,
        listed=listed,
        fuzzy=any(isinstance(value, Uncertain) and value.form == "fuzzy" for value in values),
        mean=float(weights @ costs),
        standard_error=float(spread(costs, weights)) / sqrt(max(len(costs) - 1, 1)) if names else 0.0,
        p95=percentile(costs, weights, 0.95),
        cvar=float(tail_weights(costs, weights) @ costs),
        fill_rate=float(1 - tally["unfilled"].sum() / demand) if demand else None,
        unmet=float(tally["unmet"].sum()),
        tables=_tables(problem, tally),
        _costs=costs,
        _weights=weights,
    )


class _Tally:
    """Each outcome's net cost, and the means of everything else, gathered batch by batch."""

    def __init__(self, plan: Plan, batches: Iterable[Outcomes], draws: int, clock: Clock | None) -> None:
        self._sums: dict[str, Array] = defaultdict(lambda: np.zeros(()))
        costs, weights = [], []
        for outcomes in batches:
            simulated, weight = simulate(outcomes, plan), outcomes.weights * len(outcomes)
            costs.append(simulated.net_cost)
            weights.append(weight)
            for name, (values, axes) in _measures(simulated).items():
                summed = np.tensordot(weight, values, 1) if values.ndim > axes else values * len(weight)
                self._sums[name] = self._sums[name] + summed
            if clock:
                clock.tick(done=sum(map(len, costs)), total=draws)
                if clock.cancelled:
                    break
        self.costs = np.concatenate(costs)
        self.weights = np.concatenate(weights) / len(self.costs)

    def __getitem__(self, name: str) -> Array:
        return self._sums[name] / len(self.costs)


def _measures(simulated: Simulated) -> dict[str, tuple[Array, int]]:
    """What is averaged, with its number of axes besides that of the outcomes."""
    plan, is_short = simulated.plan, simulated.short > 0
    by_period_and_item = {
        "demand": simulated.demand,
        "unfilled": simulated.unfilled,
        "shortage_chance": is_short,
        "spot": plan.spot,
        "lost": plan.lost.sum(axis=-1) - simulated.unpriced,
        "owed": plan.owed,
        "unmet": simulated.unmet,
        "dropped": plan.dropped,
        "closing": plan.closing,
    }
    overruns = budget_overruns(simulated.outcomes, simulated.pricing)
    return (
        {name: (values, 2) for name, values in by_period_and_item.items()}
        | {name: (values, 1) for name, values in (overruns | {"ever_short": is_short.max(axis=1)}).items()}
        | {line: (values, 0) for line, values in simulated.pricing.present.items()}
    )


def _tables(problem: Problem, tally: _Tally) -> dict[str, pd.DataFrame]:
    units = ("spot", "lost", "unmet", "dropped")
    stocked = np.broadcast_to(problem.is_stocked, tally["demand"].shape)
    return {
        "percentiles": pd.DataFrame(
            {
                "percentile": PERCENTILES,
                "net_cost": [percentile(tally.costs, tally.weights, p / 100) for p in PERCENTILES],
            }
        ),
        "histogram": histogram({"share": (tally.costs, tally.weights)}),
        "costs": pd.DataFrame({"line": list(COST_LINES), "mean": [float(tally[n]) for n in COST_LINES]}),
        "items": long_table(
            {"item": problem.items},
            problem.is_stocked,
            demand=tally["demand"].sum(axis=0),
            fill_rate=filled_share(tally["unfilled"].sum(axis=0), tally["demand"].sum(axis=0)),
            shortage_chance=tally["ever_short"],
            **{name: tally[name].sum(axis=0) for name in units},
        ),
        "service": long_table(
            {"period": problem.periods, "item": problem.items},
            stocked,
            demand=tally["demand"],
            fill_rate=filled_share(tally["unfilled"], tally["demand"]),
            **{name: tally[name] for name in ("shortage_chance", *units, "owed", "closing")},
        ),
        "overruns": pd.DataFrame(
            {
                "period": members_at(problem.periods.values, np.arange(len(problem.periods))),
                **{name: tally[name] for name in ("budget", "purchase_budget")},
            }
        ),
    }


def histogram(series: Mapping[str, tuple[Array, Array]]) -> pd.DataFrame:
    """The share of each series of (costs, weights) in bins with round edges. The end bins take the strays."""
    low = min(percentile(*pair, 0.002) for pair in series.values())
    high = max(percentile(*pair, 0.998) for pair in series.values())
    rough = max((high - low) / BINS, 0.01)
    decade = 10.0 ** np.floor(np.log10(rough))
    width = next(step * decade for step in (1, 2, 5, 10) if step * decade >= rough)
    edges = np.arange(np.floor(low / width), np.floor(high / width) + 2) * width
    shares = {
        name: np.histogram(costs.clip(edges[0], edges[-1]), edges, weights=weights)[0]
        for name, (costs, weights) in series.items()
    }
    return pd.DataFrame({"low": edges[:-1], "high": edges[1:], **shares})
