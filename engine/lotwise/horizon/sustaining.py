"""Cuts the assumed demand to what the look-ahead periods can supply themselves.

So nothing is bought or made early for it: not before a price runs out, nor to get round a capacity. Each item
has what arrives in those periods at most, and the stock that the listed periods cannot use.
"""

from typing import NamedTuple

import numpy as np

from lotwise.arithmetic.cover import through_the_bill
from lotwise.arithmetic.netting import at_hand, gross_requirements
from lotwise.horizon.length import FURTHEST, smallest_lots
from lotwise.model.bounds import production_limits
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.shortages.supply import Supply


class Sustained(NamedTuple):
    """Shares by look-ahead period and item."""

    of_demand: Array
    of_usage: Array  # of what the bills of materials ask of the item; the rest holds up no production


def sustained(listed: Problem, longer: Problem, demand: Array, dated: Array) -> Sustained:
    """`longer` has no demand yet in its look-ahead periods. `dated` is the part of `demand` that is known.

    Unless the setting is "plan anyway", a product ends with a material that nobody sells or makes any more.
    """
    ahead = slice(longer.listed, None)

    def exploded(later: Array) -> Array:
        return through_the_bill(longer, np.pad(later.sum(axis=2), ((longer.listed, 0), (0, 0))))[ahead]

    need, arriving = exploded(demand), Supply(longer).deliveries()[ahead]
    ends = ~arriving.any(axis=0) & ~longer.is_made & (not listed.settings.plans_anyway)
    is_slow = _is_slow(listed, need.max(axis=0)) & ~exploded(dated).any(axis=0)
    arriving = np.where(is_slow, 0.0, arriving) + longer["open_orders"][ahead]
    most_made = np.where(longer["production_defect_rate"] < 1, production_limits(longer), 0.0)[ahead]
    most_made = most_made * (1 - longer["production_defect_rate"][ahead])

    share, spare = np.ones(need.shape), _spare(listed)
    for item in (item for item in longer.materials_first if need[:, item].any()):
        made = most_made[:, item]
        for material, usage in longer.materials_of[item]:
            if ends[material] and usage[-1] and share[:, material].min() < 1:
                made, ends[item] = np.minimum(made, need[:, item] * share[:, material]), True
        keeps = not longer.perishes[item]
        share[:, item] = _share_served(need[:, item], arriving[:, item] + made, float(spare[item]), keeps)
    return Sustained(share, np.where(ends, 1.0, share))


def _is_slow(problem: Problem, need: Array) -> Array:
    """By item: whether its smallest order would last longer than the horizon, and than FURTHEST periods."""
    is_live = ~np.isnan(problem.by_offer("unit_price")[-1, :, 0])
    lot = np.full(len(need), np.inf)
    np.minimum.at(lot, problem.stocked_as[problem.offers.item][is_live], smallest_lots(problem)[is_live])
    is_only_ordered = np.isfinite(lot) & np.isnan(problem["spot_price"][-1])
    return is_only_ordered & (lot > need * max(len(problem.periods), FURTHEST))


def _spare(problem: Problem) -> Array:
    """By item: stock that is sure to be left over after the last period, above its safety stock."""
    wanted = gross_requirements(problem)
    wanted[-1] += problem.of_stocked("safety_stock").max(axis=0)
    left = at_hand(problem)[-1] - through_the_bill(problem, wanted).sum(axis=0)
    return np.where(problem.perishes, 0.0, left.clip(0))


def _share_served(need: Array, arriving: Array, stock: float, keeps: bool) -> list[float]:
    """By period: the share of one item's need that is met from this stock and these arrivals."""
    shares = []
    for wanted, coming in zip(need.tolist(), arriving.tolist(), strict=True):
        served = min(wanted, stock + coming)
        stock = stock + coming - served if keeps else 0.0
        shares.append(served / wanted if wanted else 1.0)
    return shares
