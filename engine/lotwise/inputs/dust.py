"""Shortfalls that come only from rounding, as when pounds are turned into kilograms.

A stock of 1,999.9999991 against a demand of 2,000 must not buy a minimum order, nor a demand of 2,000.0000009
a second pack. The smallest of these shortfalls are forgiven, and the others are warned of.
"""

from typing import NamedTuple

import numpy as np

from lotwise.arithmetic.netting import at_hand, explode, gross_requirements
from lotwise.problem import Problem
from lotwise.problem.faults import Findings, Place
from lotwise.problem.levels import Array
from lotwise.problem.naming import amount_text, period_text

# So many units are forgiven, plus this share of the stock or the lot: HiGHS cannot tell a smaller share of a
# pack from none. The audit allows a stock balance to be out by over twice as much.
FORGIVEN, FORGIVEN_SHARE = 4e-6, 2e-9
FLOAT_NOISE = 1e-14  # of a sum; the solver's own tolerance covers it
# A shortfall is suspect if it is this small a share of the need or the lot, and shows as 0.00 on a sheet.
SUSPECT_SHARE, INVISIBLE = 1e-5, 0.005
MOST_WARNINGS = 5


class Dust(NamedTuple):
    """By period and item, for all periods so far. Where there is none, both are 0."""

    forgiven: Array
    suspect: Array


def find_dust(problem: Problem) -> Dust:
    """Nets each item as MRP does, products first, with each period's need made in that period."""
    due, supply = gross_requirements(problem), at_hand(problem)
    safety, lots = _safety_stock(problem) * problem.is_stocked, _lots(problem)
    dust = Dust(np.zeros(due.shape), np.zeros(due.shape))

    def net(item: int, requirements: Array) -> Array:
        """Notes the item's dust, and returns its shortfall so far by period, without what is forgiven."""
        needed = requirements.cumsum() + safety[:, item]
        short = needed - supply[:, item]
        dust.forgiven[:, item], dust.suspect[:, item] = _dust_in(problem, short, needed, lots[item])
        return short - dust.forgiven[:, item]

    due = explode(problem, due, lambda item, requirements: _starts(problem, item, net(item, requirements)))
    for item in np.flatnonzero(~problem.is_made).tolist():
        net(item, due[:, item])
    return dust


def without_dust(problem: Problem) -> Problem:
    """The problem with what is forgiven added to its open orders. Its plans pass the original's audit.

    An item that cannot be dropped gives it back afterwards, so that it never overfills a store.
    """
    forgiven, safety = find_dust(problem).forgiven, _safety_stock(problem)
    if (safety != problem["safety_stock"]).any():
        problem = problem.with_data({"safety_stock": problem.data["safety_stock"].holding(safety)})
    if not forgiven.any():
        return problem
    lent = np.where(problem.may_drop, np.maximum.accumulate(forgiven, axis=0), forgiven)
    arriving = problem["open_orders"] + np.diff(lent, axis=0, prepend=0.0)
    return problem.with_data({"open_orders": problem.data["open_orders"].holding(arriving)})


def warn_of_dust(problem: Problem, findings: Findings) -> None:
    suspect = find_dust(problem).suspect
    for item in np.flatnonzero(suspect.any(axis=0))[:MOST_WARNINGS].tolist():
        period = int(np.flatnonzero(suspect[:, item])[0])
        findings.warn(
            f"By {period_text(problem, period)}, the need for {problem.items.labels[item]} is just "
            f"{amount_text(suspect[period, item], 6)} more than its stock, or than whole lots. "
            "That can cause an order of its own.",
            "If it comes from converting units, round the figures.",
            _place(problem, period, item),
        )


def _safety_stock(problem: Problem) -> Array:
    """A speck above a whole number is left off, since whole stock would take a unit more for it."""
    safety = problem["safety_stock"]
    is_dusty = (safety >= 1) & (safety % 1 <= FORGIVEN) & problem.settings.whole_stock
    return np.where(is_dusty, np.floor(safety), safety)


def _lots(problem: Problem) -> list[list[float]]:
    """By item: what a single unit or pack adds to its stock, by any source."""
    lots: list[set[float]] = [{1.0} for _ in range(len(problem.items))]
    good = problem.order_step * (problem.shares.on_time + problem.shares.late) * problem.can_order
    stocked = problem.stocked_as[problem.offers.item].tolist()
    for offer, sizes in enumerate(good.T.tolist()):
        lots[stocked[offer]].update(sizes)
    return [sorted(sizes - {0.0}) for sizes in lots]


def _dust_in(problem: Problem, short: Array, needed: Array, lots: list[float]) -> tuple[Array, Array]:
    """What is forgiven and what is suspect, of one item's shortfall by period."""
    sizes, lacking = np.array(lots)[:, None], short.clip(0)
    # Whole stock is rounded down, so what is left over can lack a speck of its last unit.
    of_last_unit = short.clip(max=0) % 1 * problem.settings.whole_stock
    over = np.vstack([lacking, of_last_unit, lacking % sizes])
    scale = np.vstack([needed, np.ones(len(short)), np.minimum(needed, sizes)])
    is_small = (over > FLOAT_NOISE * needed) & (over <= SUSPECT_SHARE * scale)
    is_forgiven = is_small & (over <= FORGIVEN + FORGIVEN_SHARE * scale)
    forgiven = (over * is_forgiven).max(axis=0)
    # One unit more is no news, unless it is the only one that is bought.
    matters = np.vstack([[True], [False], sizes > 1])
    is_suspect = is_small & matters & (over < INVISIBLE) & (over > forgiven + FLOAT_NOISE * needed)
    return forgiven, (over * is_suspect).max(axis=0)


def _starts(problem: Problem, item: int, short: Array) -> Array:
    """By period: the starts that keep up with the shortfall so far."""
    started, made = np.zeros(len(short)), 0.0
    for period, good in enumerate((1 - problem["production_defect_rate"][:, item]).tolist()):
        if good > 0 and short[period] > made:
            lot = (short[period] - made) / good
            started[period] = np.ceil(lot - 1e-9) if problem.settings.whole_units else lot
            made += started[period] * good
    return started


def _place(problem: Problem, period: int, item: int) -> Place:
    """The cell that most likely holds the odd figure: of those that count, the furthest from round."""
    cells: list[tuple[str, tuple[int, ...]]] = [("initial_stock", (item,)), ("safety_stock", (period, item))]
    cells += [("initial_backorders", (item,))]
    cells += [("open_orders", (earlier, item)) for earlier in range(period + 1)]
    cells += [
        ("demand", (t, item, buyer)) for t, buyer in np.argwhere(problem.demand[: period + 1, item]).tolist()
    ]
    cells += [
        ("bill_of_materials", (material, product))
        for material, product, _ in problem.recipe
        if material == item
    ]

    def oddness(cell: tuple[str, tuple[int, ...]]) -> tuple[float, float]:
        value = float(problem[cell[0]][cell[1]])
        return abs(value - round(value, 2)), value

    name, index = max(cells, key=oddness)
    return problem.data[name].place(index)
