"""The search for a hedge: local search on the quantities, in turn with a fresh choice of sources."""

from contextlib import suppress

import numpy as np

from lotwise.problem.plan import Plan
from lotwise.search.clock import Clock
from lotwise.search.loading import SolverError
from lotwise.search.whole_model import Search
from lotwise.simulation.completing import plan_from_orders
from lotwise.studies.hedging.local_search import LocalSearch
from lotwise.studies.hedging.objective import Evaluation, Evaluator
from lotwise.studies.hedging.sourcing_model import sourcing_model

STEPS, MOST_MISSES = 10, 3  # the time is cut into steps; so many rounds without a gain end the search


def search_hedge(evaluator: Evaluator, plain: Plan, gap: float, seed: int, clock: Clock) -> Plan:
    """The plan with the best objective found, which is the `plain` one if nothing beats it."""
    problem, step, rounds = evaluator.outcomes.problem, clock.left / STEPS, 0

    def locally_best(start: Plan) -> LocalSearch:
        search = LocalSearch(
            evaluator, plan_from_orders(problem, start.orders, start.started, start), seed + rounds
        )
        search.run(clock.part(step))
        return search

    latest = best = locally_best(plain)
    misses = 0
    while misses < MOST_MISSES and clock.left > 2 * step:
        proposal = _source(evaluator, latest.best, gap, step, clock)
        if proposal is None or np.array_equal(proposal.orders, latest.best.plan.orders):
            break
        rounds, misses = rounds + 1, misses + 1
        latest = locally_best(proposal)
        if (latest.broken, latest.best.value) < (best.broken, best.best.value - 1e-6):
            best, misses = latest, 0
    best.run(clock.part(clock.left))
    return plain if best.broken or evaluator.evaluate(plain).value <= best.best.value else best.best.plan


def _source(evaluator: Evaluator, best: Evaluation, gap: float, seconds: float, clock: Clock) -> Plan | None:
    """The plan that the sourcing model proposes within these seconds, or None."""
    if model := sourcing_model(evaluator, best, clock.part(clock.left / 2)):
        with suppress(SolverError):  # the local search goes on without it
            return Search(model, gap / 5, clock.part(seconds)).run().plan
    return None
