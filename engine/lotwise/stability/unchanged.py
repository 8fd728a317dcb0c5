"""Solving again with the same inputs: the last plan stays, unless one is found that beats it by the gap."""

from collections.abc import Callable
from dataclasses import replace

from lotwise.problem import Problem
from lotwise.problem.plan import Plan
from lotwise.results.saving import fingerprint
from lotwise.search.incumbent import gap_of
from lotwise.search.whole_model import Found
from lotwise.shortages.shortfall import Shortfall
from lotwise.stability.candidates import Candidate
from lotwise.stability.memory import Remembered, unlocked_fingerprint


def plan_for_same_inputs(previous: Remembered, problem: Problem) -> Candidate | None:
    """The remembered plan, if it was made for this very problem and passes the audit."""
    if previous.fingerprint != fingerprint(problem):
        return None
    last = Candidate(problem, Plan(**{name: values.copy() for name, values in vars(previous.plan).items()}))
    return last if last.is_sound else None


def unless_beaten(last: Candidate, unproven: float, gap: float, search: Callable[[], Found]) -> Found:
    """No search is needed where the last one has proven the plan within the gap."""
    cost, gross_cost = last.net_cost, last.audit.pricing.gross_cost
    stays = Found(last.plan, cost, cost - unproven, False)
    if gap_of(cost, stays.bound, gross_cost) <= gap:
        return stays
    found = search()
    if found.plan is None:
        return stays
    before, after = (Shortfall.of(last.problem, plan).totals for plan in (last.plan, found.plan))
    if before != after:  # Less shortage beats any saving, and a bound holds only for its own shortfall.
        return found if after < before else stays
    bound = max(stays.bound, found.bound)
    is_beaten = gap_of(cost, Candidate(last.problem, found.plan).net_cost, gross_cost) > gap
    return replace(found if is_beaten else stays, bound=bound)


def with_earlier_bound(found: Found, previous: Remembered, problem: Problem) -> Found:
    """For a problem that is the previous one with further locks. These make no plan cheaper.

    That fails where they change the look-ahead periods. And only a firm duty has a bound for all periods.
    """
    if found.plan is None or Shortfall.of(problem, found.plan).totals != previous.shortfall:
        return found
    if previous.duty not in (None, "firm") or previous.unlocked != unlocked_fingerprint(problem):
        return found
    return replace(found, bound=max(found.bound, previous.net_cost - previous.unproven))
