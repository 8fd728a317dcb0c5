"""Prices for leaving the look-ahead periods short, so that their demand can rule no plan out.

A unit is priced at twice the most that it can cost to get, with a whole order's fixed costs on one period's
need. So a plan serves the assumed demand wherever the limits of the listed periods let it.
"""

import numpy as np

from lotwise.arithmetic.cover import through_the_bill
from lotwise.arithmetic.pricing import dearest_list_price, in_own_money, unit_charges
from lotwise.horizon.length import fixed_costs, smallest_lots
from lotwise.problem import Problem
from lotwise.problem.later import followed_by
from lotwise.problem.levels import Array

MARKUP = 2.0
FREE_ITEM = 1.0  # what a unit that costs nothing is taken to cost
LEAST_YIELD = 0.01


def with_penalties(longer: Problem) -> Problem:
    """The problem in which look-ahead demand may be lost, and safety stock drawn on. Given prices stay."""
    ahead, cost = slice(longer.listed, None), _dearest_unit(longer)
    data = {}
    for name, price in (("lost_sale_penalty", MARKUP * cost[:, None]), ("safety_stock_penalty", cost)):
        own = longer[name][ahead]
        data[name] = followed_by(longer.data[name], np.where(np.isnan(own), price, own))
    return Problem(longer.members, longer.settings, {**longer.data, **data}, captions=longer.captions)


def _dearest_unit(longer: Problem) -> Array:
    """By item: the most that one unit in stock costs in a look-ahead period, by any route."""
    need = through_the_bill(longer, longer.demand.sum(axis=2))[longer.listed :]
    need = np.where(need > 0, need, np.inf).min(axis=0)
    stocked, shares = longer.stocked_as[longer.offers.item], longer.shares
    # The last listed period has the prices of late orders, with no rebate taken off.
    last = longer.listed - 1
    price = dearest_list_price(longer)[last] + (unit_charges(longer)[last] / longer.discount[last]).clip(0)
    least_value = in_own_money(longer, longer["min_order_value"])[last, longer.offers.supplier]
    per_order = fixed_costs(longer) + np.maximum(price * smallest_lots(longer), least_value)
    usable = (shares.on_time + shares.late)[last].clip(LEAST_YIELD)

    cost = np.nan_to_num(longer["spot_price"][last])
    np.maximum.at(cost, stocked, (price + per_order / need[stocked]) / usable)
    held = np.nanmax(longer.levels("holding_cost").rates[last], axis=-1) * (len(longer.periods) - last)
    for item in longer.materials_first:
        if longer.is_made[item]:
            start = longer["production_cost"][last, item] + longer["setup_cost"][last, item] / need[item]
            start += sum(cost[material] * usage[last] for material, usage in longer.materials_of[item])
            good = max(1 - longer["production_defect_rate"][last, item], LEAST_YIELD)
            cost[item] = max(cost[item], start / good)
    return np.where(cost > 0, cost, FREE_ITEM) + held
