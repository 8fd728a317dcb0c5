"""The search that starts from the last plan, and moves its lines only where that is needed or worth it.

1. The last plan is repaired, and the usual search starts from it. That gives the cheapest plan and the bound.
2. If that plan moves lines of the first period, a second search locks them, and looks for the same saving in
   the later periods, where nothing has been promised yet.
3. The plan with the lowest score takes the best parts of the others.

The bound is that of the first search, in which nothing is locked, so the gap stays true.
"""

from dataclasses import replace

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.search.clock import Clock
from lotwise.search.whole_model import Found
from lotwise.shortages.planning import Searcher
from lotwise.stability.anchor import TIE, Anchor
from lotwise.stability.candidates import Candidate
from lotwise.stability.recombining import recombined, score
from lotwise.stability.repair import locked, repaired, spliced, standing_orders

# Shares of the time that is left: for the free search, and then for the one with locks.
FREE_SHARE, LOCKED_SHARE = 0.65, 0.75
# Where holding still costs too much, the thresholds of the first and the later periods fall to these shares.
LOWERINGS = ((1, 1 / 2), (1, 1 / 4), (1, 0), (1 / 2, 0), (1 / 4, 0), (1 / 8, 0), (0, 0))


def holding_search(search: Searcher, anchor: Anchor, gap: float) -> Searcher:
    """A search that keeps to the anchor, made from one that does not."""

    def holding(problem: Problem, clock: Clock, start: Plan | None) -> Found:
        standing = standing_orders(problem, anchor)
        repair = repaired(problem, anchor, standing)
        known = [repair, Candidate.of(problem, standing, anchor.started)]
        known += [Candidate(problem, start)] if start else []
        if cheapest := _cheapest(known):
            found = search(problem, clock.part(FREE_SHARE * clock.left), cheapest.plan)
        else:  # With no plan at hand, finding one comes before holding still.
            found = search(problem, clock.part(LOCKED_SHARE * clock.left), start)
            if found.plan is None and not found.infeasible and clock.left:
                found = search(problem, clock, start)
        if found.plan is None:
            return Found(cheapest.plan, cheapest.net_cost, -np.inf, False) if cheapest else found
        if not (free := Candidate(problem, found.plan)).is_sound:
            return found  # The caller's audit reports it.

        known.append(free)

        def chosen() -> Candidate:
            settled = _settled(known, standing, anchor, clock)
            return _within_allowance(settled, known, standing, anchor, gap, clock)

        best = chosen()
        if (locks := _first_period_locks(best, repair, anchor)) is not None:
            known += [best, splice := spliced(best, locks)]
            from_plan = _cheapest([repair, splice])
            time = _quiet(clock, LOCKED_SHARE * clock.left, best)
            if (held := search(locked(problem, locks), time, from_plan.plan if from_plan else None)).plan:
                known.append(Candidate(problem, held.plan))
            best = chosen()
        return found if best is free else replace(found, plan=best.plan, net_cost=best.net_cost)

    return holding


def _cheapest(known: list[Candidate]) -> Candidate | None:
    return min((each for each in known if each.is_sound), key=lambda each: each.net_cost, default=None)


def _settled(known: list[Candidate], standing: Array, anchor: Anchor, clock: Clock) -> Candidate:
    """The sound plan with the lowest score, improved by parts of the others."""
    best = min((each for each in known if each.is_sound), key=lambda each: score(each, anchor))
    return recombined(best, [standing, *(each.plan.orders for each in known), standing], anchor, clock)


def _first_period_locks(best: Candidate, repair: Candidate, anchor: Anchor) -> Array | None:
    """Locks on the first period of each item that need not move there. None if `best` keeps to them."""
    problem = best.problem
    item = problem.stocked_as[problem.offers.item]
    must_move = repair.broken_items.max(axis=0)
    must_move[item[anchor.moved(repair.plan.orders)[0]]] = True
    stays = anchor.is_held[0] & problem.can_order[0] & ~must_move[item]
    if not (stays & anchor.moved(best.plan.orders)[0]).any():
        return None
    locks = problem.by_offer("fixed_order").copy()
    locks[0, stays] = anchor.orders[0, stays]
    return locks


def _quiet(clock: Clock, seconds: float, best: Candidate) -> Clock:
    """A clock for the search with locks, whose own gap would mislead whoever watches."""
    return Clock(seconds, lambda _: clock.tick(best.net_cost, np.inf), lambda: clock.cancelled)


def _within_allowance(
    best: Candidate, known: list[Candidate], standing: Array, anchor: Anchor, gap: float, clock: Clock
) -> Candidate:
    """Lowers the thresholds until holding still costs no more than the gap that was asked for.

    Firm thresholds stand, unless a gap of 0 asks for the very best plan.
    """
    if gap and anchor.is_firm:
        return best
    cheapest = _cheapest([*known, best]) or best
    most = cheapest.net_cost + gap * cheapest.audit.pricing.gross_cost + TIE
    is_first = np.arange(len(anchor.thresholds))[:, None] == 0
    for first, later in LOWERINGS:
        if best.net_cost <= most:
            return best
        lower = np.maximum(anchor.thresholds * np.where(is_first, first, later), TIE)
        best = _settled([*known, best], standing, replace(anchor, thresholds=lower), clock)
    return best if best.net_cost <= most else cheapest
