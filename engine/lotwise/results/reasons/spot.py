"""Why an item is bought spot in the first period, and not ordered."""

from collections.abc import Iterator

import numpy as np

from lotwise.arithmetic.netting import smallest_order
from lotwise.arithmetic.pricing import in_own_money, least_amount_paid
from lotwise.audit.flows import by_stocked_item, by_supplier, truck_room
from lotwise.problem.levels import Array
from lotwise.results.outlook import NOISE, Outlook, first_period
from lotwise.results.phrases import PeriodWords
from lotwise.results.reasons.lines import Reason, first_that_holds
from lotwise.results.reasons.need import need_phrases
from lotwise.results.reasons.orders import NOT_NEEDED, joined
from lotwise.results.reasons.terms import free_budget, free_capacity


def spot_reasons(outlook: Outlook, item: Array) -> list[str]:
    if not len(item):
        return []
    needs = need_phrases(outlook, item, np.zeros(len(item), int))
    is_early = outlook.spare[0, item] >= np.minimum(outlook.plan.spot[0, item], 1.0)
    choices = first_that_holds(_against_ordering(outlook, item, is_early), len(item))
    otherwise = np.where(is_early, NOT_NEEDED, f"needed {PeriodWords(outlook.problem).on(0)}").tolist()
    return [
        joined(need, choice) or last for need, choice, last in zip(needs, choices, otherwise, strict=True)
    ]


def _against_ordering(outlook: Outlook, item: Array, is_early: Array) -> Iterator[Reason]:
    """A purchase `is_early` if the first period could do with less of it."""
    problem, plan = outlook.problem, outlook.plan
    stocked = problem.stocked_as[problem.offers.item]

    def has_any(offers: Array) -> Array:
        return by_stocked_item(problem, offers)[item] > 0

    price = problem["spot_price"][:, item]
    if outlook.count > 1:
        rises = first_period(price > price[0])
        yield is_early & (rises == 1), f"spot price rises {PeriodWords(problem).when(1)}"

    yield ~has_any(problem.can_order.max(axis=0)), "no supplier can deliver it"
    at_once = problem.can_order[0] & (problem.arrival[0] == 0)
    yield ~is_early & ~has_any(at_once), "no order can arrive in time"
    is_free = at_once & np.isnan(problem.by_offer("fixed_order")[0])
    yield ~is_early & ~has_any(is_free), "its orders are locked"
    has_room = is_free & (free_capacity(outlook)[0] >= np.maximum(problem.order_step[0] - NOISE, NOISE))
    yield ~is_early & ~has_any(has_room), "suppliers' capacity is full"

    spot_cost = plan.spot[0] * np.nan_to_num(problem["spot_price"][0])
    goods, fixed = _cost_of_more(outlook, plan.spot[0, stocked])
    is_cheaper = has_room & (goods + fixed < spot_cost[stocked] - NOISE)
    yield has_any(has_room) & ~has_any(is_cheaper), "cheaper than ordering"
    fits_budget = goods <= free_budget(outlook, "purchase_budget")[0]
    yield has_any(has_room) & ~has_any(is_cheaper & fits_budget), "no room in the purchase budget"


def _cost_of_more(outlook: Outlook, units: Array) -> tuple[Array, Array]:
    """By offer: what so many more usable units at once would add to the first period's costs.

    The first figure is for the goods, under the best contract. The second is for the order, the signing and
    the cheapest truck, where the plan does not pay for these already.
    """
    problem, plan, audit = outlook.problem, outlook.plan, outlook.audit
    supplier, ordered, step = problem.offers.supplier, plan.orders[0], problem.order_step[0]
    wanted = ordered + units / np.maximum(problem.shares.on_time[0], NOISE)
    wanted = np.maximum(wanted, smallest_order(problem)[0])
    wanted = np.where(step > 0, np.ceil(wanted / np.maximum(step, NOISE) - NOISE) * step, wanted)
    goods = least_amount_paid(problem, wanted)[0]
    goods = np.maximum(goods, _least_order_value(outlook)[supplier] * problem.shares.shipped[0])

    is_used = by_supplier(problem, plan.orders) > 0
    fixed = problem["order_cost"][0] * ~is_used[0] + problem.signing_cost * ~is_used.any(axis=0)
    space = (truck_room(problem, plan.trucks) - audit.flows.load)[0, supplier]
    needs_truck = (wanted - ordered) * problem["unit_volume"][problem.offers.item] > space + NOISE
    truck = np.nan_to_num(np.fmin.reduce(problem["truck_cost"][0], axis=(-2, -1)))
    return goods - audit.pricing.amount[0], fixed[supplier] + needs_truck * truck[supplier]


def _least_order_value(outlook: Outlook) -> Array:
    """By supplier, in our own money: its minimum order value, or 0 where the plan orders from it anyway."""
    problem = outlook.problem
    is_used = by_supplier(problem, outlook.plan.orders[0]) > 0
    return np.where(is_used, 0.0, in_own_money(problem, problem["min_order_value"])[0])
