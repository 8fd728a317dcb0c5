"""What an order would cost, piece by piece, before its size is known.

At one price level and under one contract, an order of q units has the present value

    shipped share x net_payment x (base + rate x q)  +  unit_charges x q

with `level_line` giving the base and rate. Freight, order costs and contract costs are shared between orders,
and are not in it. Arrays are by period and offer, and money is our own, unless noted.
"""

from typing import NamedTuple

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.levels import Array


class LevelLine(NamedTuple):
    """From `start` units on, an order is listed at base + rate x quantity, in the supplier's money."""

    start: Array
    rate: Array
    base: Array


def in_own_money(problem: Problem, amount: Array | float) -> Array:
    """By period and supplier: an amount in the supplier's money, converted at that period's rate."""
    return amount * problem.exchange


def list_price(problem: Problem) -> Array:
    """The price of one unit at the first level, with no discount of any kind."""
    return problem.prices.rates[..., 0] * _exchange(problem)


def dearest_list_price(problem: Problem) -> Array:
    """The price of one unit at the level where it is highest."""
    return np.nanmax(problem.prices.rates, axis=-1) * _exchange(problem)


def level_line(problem: Problem, level: int) -> LevelLine:
    """The listed amount at one price level, counted from 0. All of it is 0 where the level is not in use."""
    prices = problem.prices
    rate, start = np.nan_to_num(prices.rates[..., level]), np.nan_to_num(prices.breaks[..., level])
    return LevelLine(start, rate, (prices.incremental_amount(start) - rate * start) * problem.incremental)


def listed_amount(problem: Problem, quantity: Array) -> Array:
    """By period and offer: the list price of each offer's quantity, in our own money."""
    reached = problem.prices.reached(np.broadcast_to(quantity, problem.can_order.shape))
    amount = np.zeros(reached.shape)
    for level in np.unique(reached).tolist():
        line = level_line(problem, level)
        amount = np.where(reached == level, line.base + line.rate * quantity, amount)
    return amount * _exchange(problem)


def least_amount_paid(problem: Problem, quantity: Array) -> Array:
    """Not discounted: what the shipped part of each offer's quantity costs under the best contract."""
    return listed_amount(problem, quantity) * problem.shares.shipped * _share_paid(problem).min(axis=-1)


def contract_factors(problem: Problem) -> Array:
    """By period, offer and contract: the present value of paying a listed 1, in the supplier's money."""
    return _share_paid(problem) * _discount_when_due(problem)


def best_rebate(problem: Problem) -> Array:
    """By period and supplier: the most that 1 of spend in its money can bring back, at present value.

    It is paid at the end of the period's span. Earlier spend counts as spent in the first period.
    """
    best = np.zeros(problem.exchange.shape)
    if problem.has("rebate_rate"):
        rates = in_own_money(problem, np.nanmax(problem.levels("rebate_rate").rates, axis=-1))
        for span in problem.rebate_spans:
            best += span.holds * (rates[span.last, np.arange(len(span.last))] * problem.discount[span.last])
    return best


def net_payment(problem: Problem) -> Array:
    """By period, offer and contract: the present value of paying a listed 1, less the best rebate on it."""
    paid = _discount_when_due(problem) * _exchange(problem)[..., None]
    return (paid - best_rebate(problem)[:, problem.offers.supplier, None]) * _share_paid(problem)


def unit_charges(problem: Problem) -> Array:
    """For each unit ordered, at present value: processing, carbon, and penalties or credits."""
    handling = problem["processing_cost"][:, problem.stocked_as[problem.offers.item]]
    handling = handling + problem.settings.carbon_price * problem.by_offer("unit_emissions")
    charges = problem.shares.shipped * handling + _penalties(problem)
    return charges * problem.discount[: len(problem.periods), None]


def least_unit_cost(problem: Problem) -> Array:
    """For each unit ordered, at present value: the cost at the best level, contract and rebate.

    It is negative where credits or a rebate can outweigh the price.
    """
    rates, paid = problem.prices.rates, net_payment(problem).min(axis=-1)
    price = paid * np.where(paid < 0, np.nanmax(rates, axis=-1), np.nanmin(rates, axis=-1))
    return problem.shares.shipped * price + unit_charges(problem)


def least_paid_at_once(problem: Problem) -> Array:
    """For each unit ordered, not discounted: the least price and penalties that fall in its own period."""
    is_due = problem["payment_delay"][problem.offers.supplier] == 0
    price = np.nanmin(problem.prices.rates, axis=-1) * _exchange(problem)
    return price * problem.shares.shipped * (_share_paid(problem) * is_due).min(axis=-1) + _penalties(problem)


def _exchange(problem: Problem) -> Array:
    """What 1 of the supplier's money costs."""
    return problem.exchange[:, problem.offers.supplier]


def _share_paid(problem: Problem) -> Array:
    """By offer and contract: the share of the listed amount that is paid."""
    return 1 - problem["contract_discount"][problem.offers.supplier]


def _discount_when_due(problem: Problem) -> Array:
    """By period, offer and contract: the discount factor of the period in which the order is paid."""
    delay = problem["payment_delay"][problem.offers.supplier].astype(int)
    return problem.discount[np.arange(len(problem.periods))[:, None, None] + delay]


def _penalties(problem: Problem) -> Array:
    """For each unit ordered, not discounted: what its late and rejected shares cost. A credit is negative."""
    late, rejected = problem.shares.late, problem.shares.rejected
    return late * problem.by_offer("late_penalty") + rejected * problem.by_offer("defect_penalty")
