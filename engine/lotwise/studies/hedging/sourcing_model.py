"""Chooses suppliers, levels and trucks afresh for about the same supply, with the usual model.

Local search moves one order at a time, so it cannot empty a truck or drop a supplier. Here the model does
that. In place of its own costs of stock and shortage it gets convex, piecewise linear curves that are
measured by simulation: what it costs to have more or less of an item received by the end of each period. They
hold only near the present plan, so the model's answer is a proposal, and its bound is not used.

A plain two-stage model would not do, since each of its scenarios sees its own future and buys spot before the
price rises.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from lotwise.audit.flows import trace_deliveries
from lotwise.model.bounds import Bounds, derive_bounds
from lotwise.model.build import Model, build_model
from lotwise.model.ledger import Block, require, total, variable
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.search.clock import Clock
from lotwise.simulation.outcomes import Outcomes
from lotwise.studies.hedging.moves import item_groups, usual_need
from lotwise.studies.hedging.objective import Evaluation, Evaluator

SHIFTS = np.array([-1, -0.4, -0.15, -0.05, 0, 0.05, 0.15, 0.4, 1])  # in periods' worth of need
MIDDLE = len(SHIFTS) // 2
_ORDERING_LINES = (
    "purchases", "ordering", "contracts", "transport", "late_penalties", "defect_penalties", "processing",
    "carbon", "rebates",
)  # fmt: skip


def sourcing_model(evaluator: Evaluator, best: Evaluation, clock: Clock) -> Model | None:
    """The model around the `best` plan, or None if time runs out first.

    The usual rules stay in, so that they hold at expected values.
    """
    problem, plan = evaluator.outcomes.problem, best.plan
    shifts = SHIFTS[:, None] * usual_need(problem, plan)
    if (curves := _measure(evaluator, best, shifts, clock)) is None:
        return None
    model = build_model(_rules_only(problem), _roomy_bounds(problem, plan, shifts[-1]))
    root = model.pyomo
    root.hedge = pyo.Block()
    _hold_the_rest(root, problem, plan)

    received = trace_deliveries(problem, plan.orders).received - problem.of_stocked("open_orders")
    cost = model.ledger.present_value(_ORDERING_LINES, problem.discount)
    for item in _bought_items(problem):
        shift = 0.0
        for period in range(len(problem.periods)):
            widths = np.diff(shifts[:, item])
            slopes = _convex(np.diff(curves[:, period, item]) / widths)
            parts = [
                variable(root.hedge, "shift", (period, item, n), width) for n, width in enumerate(widths)
            ]
            before, shift = shift, float(shifts[0, item]) + total(parts)
            change = total(model.ledger.receipts[period, item]) - float(received[period, item])
            require(root.hedge, "shift_receipts", shift == before + change)
            cost += total(slope * part for slope, part in zip(slopes.tolist(), parts, strict=True))
            cost -= float(slopes[:MIDDLE] @ widths[:MIDDLE])  # so that no shift costs nothing
    root.net_cost.expr = root.gross_cost.expr = cost
    return model


def _rules_only(problem: Problem) -> Problem:
    """The problem without the stock costs that no rule needs. They would only slow the search."""
    return problem.without(
        "target_stock", *([] if problem.has("budget") else ["holding_cost", "holding_break"])
    )


def _bought_items(problem: Problem) -> list[int]:
    """The stocked items that have an offer."""
    return np.unique(problem.stocked_as[problem.offers.item]).tolist()


def _measure(evaluator: Evaluator, best: Evaluation, shifts: Array, clock: Clock) -> Array | None:
    """By shift, period and item: the change in cost when that much of the next period comes in this one.

    It is None if time runs out first.
    """
    outcomes, groups = evaluator.outcomes, item_groups(evaluator.outcomes.problem)
    periods, before = len(outcomes.periods), best.by_item(best.weights)
    curves = np.zeros((len(shifts), periods, len(outcomes.items)))
    for items in _one_from_each_group(_bought_items(outcomes), groups):
        for number, period in np.ndindex(curves.shape[:2]):
            clock.tick()
            if not clock.left:
                return None
            if not shifts[number].any():
                continue
            extra = np.zeros((periods + 1, len(outcomes.items)))
            extra[period, items], extra[period + 1, items] = shifts[number, items], -shifts[number, items]
            moved = outcomes.with_values(
                outcomes.values | {"open_orders": outcomes["open_orders"] + extra[:-1]}
            )
            after = replace(evaluator, outcomes=moved).evaluate(best.plan).by_item(best.weights)
            curves[number, period, items] = np.bincount(groups, after - before)[groups[items]]
    return curves


def _one_from_each_group(items: list[int], groups: Array) -> Iterator[list[int]]:
    """The items in batches with at most one of each group, so that one simulation measures a batch."""
    while items:
        picked = list({groups[item]: item for item in items}.values())
        yield picked
        items = sorted(set(items) - set(picked))


def _convex(slopes: Array) -> Array:
    """The slopes of one curve, made to rise. Going out from no shift, one that would flatten is held."""
    if slopes[MIDDLE - 1] > slopes[MIDDLE]:
        slopes[MIDDLE - 1 : MIDDLE + 1] = slopes[MIDDLE - 1 : MIDDLE + 1].mean()
    falling = np.minimum.accumulate(slopes[:MIDDLE][::-1])[::-1]
    return np.concatenate([falling, np.maximum.accumulate(slopes[MIDDLE:])])


def _roomy_bounds(problem: Problem, plan: Plan, reach: Array) -> Bounds:
    """Derived bounds with room for the plan's stock and for the shifts, beyond the expected demand."""
    demand = problem.demand.copy()
    demand[-1, :, 0] += plan.closing.max(axis=0) + plan.dropped.sum(axis=0) + 2 * reach * problem.is_stocked
    bounds = derive_bounds(Outcomes(problem, {"demand": demand}, np.ones(1)))
    return replace(bounds, started=np.maximum(bounds.started, plan.started))


def _hold_the_rest(root: Block, problem: Problem, plan: Plan) -> None:
    """Fixes production as planned, and caps the shortages of items with a firm safety stock.

    Shortages are free in this model, so they must not be what keeps a safety stock.
    """
    for index, started in getattr(root.production, "started", {}).items():
        started.bounds = (float(plan.started[index]),) * 2
    guarded = problem.firm_safety_stock.max(axis=0) > 0
    for name in ("spot", "lost", "owed"):
        for index, decision in getattr(root.sales, name, {}).items():
            if guarded[index[1]]:
                decision.ub = float(getattr(plan, name)[index])
