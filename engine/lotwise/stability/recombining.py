"""Takes from other plans the parts that lower a plan's score: its cost, plus a threshold for each move.

Where two plans leave an item the same stock at two period ends, the orders that arrive between those can be
exchanged with no effect on the rest. These are the regeneration points of lot sizing, and such a run of
periods is a stretch. Stretches meet in the suppliers' order costs, so an integer programme picks them:

    minimise   sum of change[k] * take[k]  +  sum of order_cost[s] * open[s]
    such that  open[s] >= take[k]      where the donor's stretch k orders in slot s
               open[s] >= 1 - take[k]  where the plan's own stretch k does

It knows nothing of trucks, budgets or other rules across items. So the audit judges each pick, and one that
fails is halved and tried again.
"""

from collections.abc import Sequence

import highspy
import numpy as np

from lotwise.audit.flows import by_supplier
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.search.clock import Clock
from lotwise.search.production_plan import buying_for
from lotwise.stability.anchor import SAME_QUANTITY, TIE, Anchor
from lotwise.stability.candidates import Candidate, arrival_cells, on_arrival

MOST_AUDITS = 40  # for the picks from one donor
PICKING_SECONDS = 2.0
NOISE = TIE / 10


def score(candidate: Candidate, anchor: Anchor) -> float:
    return candidate.net_cost + float(anchor.cost_of_moving(candidate.plan.orders).sum())


def recombined(best: Candidate, donors: Sequence[Array], anchor: Anchor, clock: Clock) -> Candidate:
    """A sound plan with a score no higher than `best`'s. The donors are orders, and need keep no rule.

    The first donor is tried even when time is up, since a plan that the user stops must hold still too.
    """
    for number, donor in enumerate(donors):
        if number and not clock.left:
            break
        if np.abs(donor - best.plan.orders).max(initial=0) > SAME_QUANTITY:
            best = _with_parts_of(best, donor, anchor, clock)
    return best


def _with_parts_of(best: Candidate, donor: Array, anchor: Anchor, clock: Clock) -> Candidate:
    problem = best.problem
    stretch_of_line, change = _stretches(best, donor, anchor)
    picked = _picked(problem, best.plan.orders, donor, stretch_of_line, change)
    # Stretches of one supplier stay together when a pick is halved, as they may share its order costs.
    supplier = np.zeros(len(change), int)
    period, offer = np.nonzero(donor != best.plan.orders)
    supplier[stretch_of_line[period, offer]] = problem.offers.supplier[offer]
    waiting = [picked[np.argsort(supplier[picked], kind="stable")]] if len(picked) else []
    for number in range(MOST_AUDITS):
        if not waiting or (number and not clock.left):
            break
        pick = waiting.pop(0)
        orders = np.where(np.isin(stretch_of_line, pick), donor, best.plan.orders)
        trial = Candidate.of(problem, orders, best.plan.started, best.plan)
        if trial.is_sound and score(trial, anchor) < score(best, anchor) - NOISE:
            best = trial
        elif len(pick) > 1:
            waiting += np.array_split(pick, 2)
    return best


def _stretches(best: Candidate, donor: Array, anchor: Anchor) -> tuple[Array, Array]:
    """The number of each line's stretch, and by stretch the change in the score from taking the donor's.

    That change leaves out shared costs. It is inf where the donor's stretch breaks a rule.
    """
    problem, started = best.problem, best.plan.started
    if problem.is_made.any():  # With production held as it is, each item stands on its own.
        problem, started = buying_for(problem, best.plan), np.zeros(started.shape)
    own, other = (Candidate.of(problem, orders, started, best.plan) for orders in (best.plan.orders, donor))
    apart = np.abs(own.plan.closing - other.plan.closing) + np.abs(own.plan.owed - other.plan.owed)
    apart += np.abs(own.audit.flows.late_out - other.audit.flows.late_out)
    begins = np.ones(apart.shape, bool)
    begins[1:] = apart[:-1] <= SAME_QUANTITY
    stretch = (begins.T.cumsum() - 1).reshape(begins.T.shape).T  # numbered item by item

    moving = anchor.cost_of_moving(donor) - anchor.cost_of_moving(best.plan.orders)
    change = other.item_costs - own.item_costs + on_arrival(problem, moving)
    change[other.broken_items & ~own.broken_items] = np.inf
    return stretch.ravel()[arrival_cells(problem)], np.bincount(stretch.ravel(), change.ravel())


def _picked(problem: Problem, own: Array, donor: Array, stretch_of_line: Array, change: Array) -> Array:
    """The numbers of the stretches to take, by the integer programme above."""
    stretches = np.unique(stretch_of_line[own != donor])
    stretches = stretches[np.isfinite(change[stretches])]
    if not len(stretches):
        return stretches
    may_go = np.isin(stretch_of_line, stretches) & ((own > 0) != (donor > 0))
    order_cost = problem["order_cost"] * problem.discount[: len(own), None]
    is_at_stake = (order_cost > 0) & (by_supplier(problem, own * ~may_go) == 0)

    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("time_limit", PICKING_SECONDS)
    highs.setOptionValue("mip_rel_gap", 0.0)
    take = {number: highs.addBinary(change[number] + NOISE) for number in stretches.tolist()}
    is_open = {}
    for period, offer in np.argwhere(may_go & is_at_stake[:, problem.offers.supplier]).tolist():
        slot = (period, int(problem.offers.supplier[offer]))
        if slot not in is_open:
            is_open[slot] = highs.addVariable(0, 1, order_cost[slot])
        taken = take[stretch_of_line[period, offer]]
        highs.addConstr(is_open[slot] >= (taken if donor[period, offer] else 1 - taken))
    highs.run()
    solution = highs.getSolution()
    return (
        stretches[np.array(solution.col_value[: len(take)]) > 0.5] if solution.value_valid else stretches[:0]
    )
