"""Solves from the workbook's last plan, with the planner's own quantities locked, and prices those.

With such quantities there are two plans: the free one that Lotwise would choose, and the planner's, which is
the free one with only the items in question planned again. So the difference in cost is theirs alone.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lotwise import Problem, Result, solve
from lotwise.problem.catalogue import ITEM
from lotwise.problem.naming import amount_text, listing
from lotwise.results.saving import fingerprint
from lotwise.stability.memory import Remembered, remember
from lotwise_excel.reading.own_quantities import OwnQuantities
from lotwise_excel.sheet.captions import Captioner

FREE_SHARE = 0.6  # of the time limit, where both plans must be searched for
HALF_A_CENT = 0.005


@dataclass(frozen=True)
class Earlier:
    """What the workbook remembers. `free` is the plan without the own quantities that `last` had, if any."""

    last: Remembered | None
    free: Remembered | None
    free_inputs: str | None  # the fingerprint of the inputs without those quantities
    kept: Result | None  # the last plan, where nothing at all has changed


@dataclass(frozen=True)
class Replanned:
    result: Result
    free: Remembered | None = None


def replan(own: OwnQuantities, earlier: Earlier, **options: Any) -> Replanned:
    """`options` are those of `lotwise.solve`."""
    previous = earlier.last
    if earlier.free and is_for_first_period(
        earlier.free, own.free
    ):  # Otherwise those lines have been placed.
        previous = earlier.free
    if not own.locks:
        return Replanned(solve(own.problem, previous=previous, **options))

    seconds, spent = own.problem.settings.choose("time_limit", options.pop("time_limit")), 0.0
    free = previous
    if earlier.kept or earlier.free_inputs != fingerprint(own.free) or not free or free.is_hedged:
        found = solve(own.free, previous=previous, time_limit=FREE_SHARE * seconds, diagnose=False, **options)
        free, spent = remember(found) if found.has_plan else None, found.seconds
    if earlier.kept and not earlier.kept.hedged and _has_same_orders(free, previous):
        return Replanned(earlier.kept, free)

    items = [own.problem.items.labels[lock.item] for lock in own.locks]
    start = replace(free, replanned_items=items) if free else earlier.last
    result = solve(own.problem, previous=start, time_limit=max(seconds - spent, 0.0), **options)
    return Replanned(replace(result, seconds=result.seconds + spent), free)


def is_for_first_period(plan: Remembered, problem: Problem) -> bool:
    return problem.periods.position(plan.periods[0]) == 0


def _has_same_orders(one: Remembered | None, other: Remembered | None) -> bool:
    return one is not None and other is not None and np.array_equal(one.plan.orders, other.plan.orders)


def cost_of_own(own: OwnQuantities, locked: Remembered, free: Remembered | None) -> str:
    """What the planner's quantities cost, and what more they leave short, in a sentence or two."""
    captioner, labels = Captioner(own.problem), own.problem.items.labels
    items = listing(list(dict.fromkeys(captioner.name(ITEM, labels[lock.item]) for lock in own.locks)), 4)
    if free is None or locked.is_hedged or locked.unlocked != free.unlocked:
        return f"The plan keeps your quantities for {items}."
    more = locked.net_cost - free.net_cost
    if abs(more) < HALF_A_CENT:
        text = f"With your quantities for {items}, the plan costs the same as Lotwise's own."
    else:
        side = "more" if more > 0 else "less"
        text = f"With your quantities for {items}, the plan costs {abs(more):,.2f} {side} than Lotwise's own."
    late, below = (after - before for after, before in zip(locked.shortfall, free.shortfall, strict=True))
    worse = [
        f"{amount_text(units)} more units {words}"
        for units, words in ((late, "late"), (below, "below safety stock"))
        if units >= HALF_A_CENT
    ]
    if worse:
        text += f" It leaves {' and '.join(worse)}, summed over the periods: see the sheet Exceptions."
    if locked.duty and (worse or abs(more) >= HALF_A_CENT):
        text += " That counts the periods after the last one, for which the plan provides."
    return text
