"""The search for a hedge: trial and error on the quantities, in turn with a fresh choice of sources."""

from contextlib import suppress

import numpy as np

from lotwise.problem.plan import Plan
from lotwise.search.clock import Clock
from lotwise.search.loading import SolverError
from lotwise.search.whole_model import Search
from lotwise.simulation.completing import plan_from_orders
from lotwise.studies.hedging.local_search import Refiner
from lotwise.studies.hedging.objective import Judge, Score
from lotwise.studies.hedging.sourcing_model import sourcing_model

STEPS, MOST_MISSES = 10, 3  # the time is cut into steps; so many rounds without a gain end the search


def search_hedge(judge: Judge, plain: Plan, gap: float, seed: int, clock: Clock) -> Plan:
    """The best plan in play, which is the plain one if nothing beats it."""
    problem, step, rounds = judge.outcomes.problem, clock.left / STEPS, 0

    def refined(start: Plan) -> Refiner:
        refiner = Refiner(judge, plan_from_orders(problem, start.orders, start.started, start), seed + rounds)
        refiner.run(clock.part(step))
        return refiner

    latest = best = refined(plain)
    misses = 0
    while misses < MOST_MISSES and clock.left > 2 * step:
        proposal = _source(judge, latest.best, gap, step, clock)
        if proposal is None or np.array_equal(proposal.orders, latest.best.plan.orders):
            break
        rounds, misses = rounds + 1, misses + 1
        latest = refined(proposal)
        if (latest.broken, latest.best.value) < (best.broken, best.best.value - 1e-6):
            best, misses = latest, 0
    best.run(clock.part(clock.left))
    return plain if best.broken or judge.score(plain).value <= best.best.value else best.best.plan


def _source(judge: Judge, best: Score, gap: float, seconds: float, clock: Clock) -> Plan | None:
    if model := sourcing_model(judge, best, clock.part(clock.left / 2)):
        with suppress(SolverError):  # trial and error goes on without it
            return Search(model, gap / 5, clock.part(seconds)).run().plan
    return None
