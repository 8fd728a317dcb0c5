"""The hedge: one set of orders that does well across outcomes, beside the expected-value plan."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from math import inf, isnan

import numpy as np
import pandas as pd

from lotwise.audit import audit
from lotwise.horizon.extending import extended
from lotwise.horizon.penalties import with_penalties
from lotwise.problem import Problem
from lotwise.problem.faults import Fault, InputError, Place
from lotwise.problem.later import LookingAhead
from lotwise.problem.levels import Array
from lotwise.problem.naming import listing
from lotwise.problem.plan import Plan
from lotwise.results.result import Audited, Result, audited_plan, listed_result, result_of
from lotwise.search.clock import Clock, Progress
from lotwise.shortages.easing import Eased
from lotwise.shortages.shortfall import Shortfall
from lotwise.simulation import outcomes as sources
from lotwise.simulation.outcomes import Outcomes
from lotwise.simulation.simulate import simulate
from lotwise.solving import as_problem, solve
from lotwise.studies.changed_orders import changed_orders
from lotwise.studies.hedging.objective import Evaluator, Objective
from lotwise.studies.hedging.search import search_hedge
from lotwise.studies.replay import require_scenarios
from lotwise.studies.stress import Stress, histogram, is_uncertain, stress_plan

PLAIN_SHARE, SEARCH_SHARE = 0.1, 0.95  # of the time limit, by which each ends; the rest is for judging
TRAINING_SIZE, FEWEST_TRAINING, MOST_TRAINING = 200_000, 200, 10_000
THINNING = 4  # draws for each outcome that the search sees
MISS_FACTOR = 200  # a unit that misses the fill rate costs this many times an average one


@dataclass(frozen=True, kw_only=True)
class Hedge:
    """Without a plan, `result` and `plain` say why, and the rest is empty."""

    result: Result
    plain: Result
    stress: Stress | None = None
    plain_stress: Stress | None = None
    listed: bool = False
    risk_weight: float = 0.0
    fill_rate_target: float | None = None
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)


def hedge(
    problem: Problem | Mapping[str, pd.DataFrame],
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    risk_weight: float | None = None,
    fill_rate_target: float | None = None,
    listed: bool | None = None,
    draws: int | None = None,
    seed: int | None = None,
    plain: Result | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Callable[[], bool] | None = None,
) -> Hedge:
    """Find orders with the least expected cost. `plain` is the expected-value result, if it is at hand."""
    problem = as_problem(problem)
    choose = problem.settings.choose
    clock = Clock(choose("time_limit", time_limit), progress, cancel)
    gap, risk_weight = choose("gap", gap), choose("risk_weight", risk_weight)
    draws, seed = int(choose("draws", draws)), int(choose("seed", seed))
    target = None if isnan(wanted := choose("fill_rate_target", fill_rate_target)) else wanted
    if listed := bool(choose("hedge_over", listed)):
        require_scenarios(problem)
    listed = listed or (not sources.uncertain_names(problem) and sources.has_scenarios(problem))
    outcomes = _training(problem, listed, seed)
    if target is None:
        _require_prices(problem, _may_go_unpriced(outcomes))

    if plain is None or (plain.has_plan and problem.settings.carries_on and plain._searched is None):
        plain = _solve_plain(problem, gap, clock)
    if not plain.has_plan:
        return Hedge(result=plain, plain=plain)
    _, plain_plan, checked = audited_plan(plain)
    if target is None:
        _require_prices(problem, simulate(outcomes, plain_plan).unpriced.max(axis=(0, 1)) > 0)

    unit_cost = max(checked.pricing.gross_cost, 1.0) / max(problem.demand.sum(), 1.0)
    dearest = max(unit_cost, np.nanmax(problem.prices.rates, initial=0.0))
    result = plain
    if is_uncertain(problem) or target is not None:
        rules, start = problem, plain_plan
        if plain._searched:  # A hedge would drop the last orders, were it not priced for what follows.
            rules, start = with_penalties(plain._searched.problem), plain._searched.plan
            outcomes = _training(rules, listed, seed)
        if problem.settings.plans_anyway:
            outcomes = Outcomes(_keeping_shortfall(rules, start), outcomes.values, outcomes.weights)
        objective = Objective(risk_weight, target, MISS_FACTOR * dearest)
        evaluator = Evaluator(outcomes, objective, sampled=not listed)
        seconds = SEARCH_SHARE * clock.time_limit - clock.seconds
        if (plan := search_hedge(evaluator, start, gap, seed, clock.part(seconds))) is not start:
            result = _hedged_result(problem, rules, plan, gap, clock.seconds)
    if not result.has_plan:
        return Hedge(result=result, plain=plain)
    hedged, before = (stress_plan(problem, audited_plan(each).plan, draws, seed) for each in (result, plain))
    both = {"plain": before, "hedged": hedged}
    tables = {
        "histogram": histogram({name: (each._costs, each._weights) for name, each in both.items()}),
        "orders": changed_orders(plain, result, every=True).rename(
            columns={"before": "plain", "after": "hedged"}
        ),
    }
    return Hedge(
        result=replace(result, seconds=clock.seconds),
        plain=plain,
        stress=hedged,
        plain_stress=before,
        listed=listed,
        risk_weight=risk_weight,
        fill_rate_target=target,
        tables=tables,
    )


def _hedged_result(problem: Problem, searched: Problem, plan: Plan, gap: float, seconds: float) -> Result:
    if not isinstance(searched.periods, LookingAhead):
        return result_of(Audited(problem, plan, audit(problem, plan)), -inf, gap, seconds, hedged=True)
    # This is the problem that a saved plan is restored to. It asks no more than the one that was searched.
    longer = extended(problem, "none" if searched.periods.duty == "none" else "priced")
    return listed_result(problem, Audited(longer, plan, audit(longer, plan)), -inf, gap, seconds, hedged=True)


def _keeping_shortfall(problem: Problem, plan: Plan) -> Problem:
    """The rules for a hedge, which may go no further below safety stock than the plan does."""
    shortfall = Shortfall.of(problem, plan)
    if (short := np.flatnonzero((shortfall.late + plan.missing).any(axis=0))).size:
        names = listing([problem.items.labels[item] for item in short], most=4)
        message = f"The demand for {names} cannot be met on time, and a hedge needs a price for that."
        remedy = "Give a spot_price or a lost_sale_penalty."
        raise InputError([Fault(message, remedy, Place("settings"))])
    return Eased(problem, shortfall).problem


def _training(problem: Problem, listed: bool, seed: int) -> Outcomes:
    """The outcomes that the search sees. A stress test draws from another stream."""
    if listed:
        return sources.listed(problem)
    if not sources.uncertain_names(problem):
        return sources.expected(problem)
    count = np.clip(TRAINING_SIZE // sources.entries_per_outcome(problem), FEWEST_TRAINING, MOST_TRAINING)
    return sources.thinned(sources.drawn(problem, int(count) * THINNING, (seed, 1)), int(count), seed)


def _may_go_unpriced(outcomes: Outcomes) -> Array:
    """The items with uncertain demand that can be neither bought spot, owed nor lost."""
    data = outcomes.data
    priced = (data["spot_price"].given | data["backorder_cost"].given)[..., None]
    above = (outcomes.demand > outcomes.problem.demand).reshape(-1, *outcomes.problem.demand.shape)
    return (above.max(axis=0) & ~priced & ~data["lost_sale_penalty"].given).max(axis=(0, 2))


def _require_prices(problem: Problem, unpriced: Array) -> None:
    if unpriced.any():
        names = [problem.items.labels[item] for item in np.flatnonzero(unpriced)]
        listed = ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")
        message = f"A shortage of {listed} is unpriced, so a hedge needs a fill-rate target."
        remedy = (
            "Give the setting fill_rate_target, such as 98%. "
            "Or price the shortage with a spot_price, a backorder_cost or a lost_sale_penalty."
        )
        raise InputError([Fault(message, remedy, Place("settings"))])


def _solve_plain(problem: Problem, gap: float, clock: Clock) -> Result:
    """It may take the whole time to find a first plan, but only its share to improve on one."""
    has_plan = False

    def note(progress: Progress) -> None:
        nonlocal has_plan
        has_plan = progress.net_cost is not None
        clock.tick()

    def is_done() -> bool:
        return clock.cancelled or (has_plan and clock.seconds > PLAIN_SHARE * clock.time_limit)

    return solve(problem, time_limit=clock.left, gap=gap, progress=note, cancel=is_done)
