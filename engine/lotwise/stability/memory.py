"""What is remembered of a plan. It goes by the names of members, so it outlasts a refresh or a roll."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.catalogue import ITEM, PERIOD, SUPPLIER
from lotwise.problem.later import Duty, LookingAhead
from lotwise.problem.levels import Array
from lotwise.problem.members import Members
from lotwise.problem.plan import Plan
from lotwise.results.result import Result, audited_plan
from lotwise.results.saving import fingerprint
from lotwise.shortages.shortfall import Shortfall

GONE = -1  # the position of a member that is no longer listed


@dataclass(frozen=True)
class Remembered:
    """A plan with the labels of its axes. It covers all periods that were searched, look-ahead included."""

    periods: list[str]
    listed: int  # how many of the periods the planner listed
    suppliers: list[str]
    items: list[str]
    offer_supplier: Array
    offer_item: Array
    can_order: Array  # period, offer
    amount: Array  # period, offer: what each line cost
    plan: Plan
    fingerprint: str  # of the problem that was searched
    net_cost: float
    unproven: float  # by how much a plan could be cheaper, or inf
    shortfall: tuple[float, float]
    is_hedged: bool
    duty: Duty | None = None  # what the plan owed its look-ahead periods, if it had any
    unlocked: str = ""  # with look-ahead periods: the fingerprint of that problem without its locks
    # Where the planner has changed nothing, but locked some items' lines, only those items are planned again.
    replanned_items: list[str] | None = None


class Positions(NamedTuple):
    """For each remembered member, its position in a new problem, or GONE."""

    periods: Array
    items: Array
    offers: Array


def remember(result: Result) -> Remembered:
    """Raises ValueError for a result with no plan."""
    listed = audited_plan(result)
    problem, plan, audit = result._searched or listed
    return Remembered(
        periods=list(problem.periods.labels),
        listed=len(listed.problem.periods),
        suppliers=list(problem.suppliers.labels),
        items=list(problem.items.labels),
        offer_supplier=problem.offers.supplier,
        offer_item=problem.offers.item,
        can_order=problem.can_order,
        amount=audit.pricing.amount,
        plan=plan,
        fingerprint=fingerprint(problem),
        net_cost=audit.pricing.net_cost,
        unproven=inf if result.bound is None else listed.audit.pricing.net_cost - result.bound,
        shortfall=Shortfall.of(problem, plan).totals,
        is_hedged=result.hedged,
        duty=problem.periods.duty if isinstance(problem.periods, LookingAhead) else None,
        unlocked=unlocked_fingerprint(problem),
    )


def unlocked_fingerprint(problem: Problem) -> str:
    """It tells whether a lock has changed what is assumed of look-ahead periods. With none, it is empty."""
    return fingerprint(problem.without("fixed_order")) if isinstance(problem.periods, LookingAhead) else ""


def positions_in(members: Members, labels: Sequence[str]) -> Array:
    """For each label, its position among the members, or GONE."""
    found = (members.position(label) for label in labels)
    return np.array([GONE if position is None else position for position in found], int)


def positions_of(previous: Remembered, problem: Problem) -> Positions:
    periods, suppliers, items = (
        positions_in(problem.members[key], labels)
        for key, labels in (
            (PERIOD, previous.periods),
            (SUPPLIER, previous.suppliers),
            (ITEM, previous.items),
        )
    )
    offer_at = {
        pair: number for number, pair in enumerate(zip(*(a.tolist() for a in problem.offers), strict=True))
    }
    pairs = zip(suppliers[previous.offer_supplier].tolist(), items[previous.offer_item].tolist(), strict=True)
    return Positions(periods, items, np.array([offer_at.get(pair, GONE) for pair in pairs], int))


def moved_to(values: Array, rows: Array, columns: Array, shape: tuple[int, ...]) -> Array:
    """A remembered table at its new positions. It is 0 where nothing is remembered."""
    moved = np.zeros(shape, values.dtype)
    row_stays, column_stays = rows != GONE, columns != GONE
    moved[np.ix_(rows[row_stays], columns[column_stays])] = values[np.ix_(row_stays, column_stays)]
    return moved
