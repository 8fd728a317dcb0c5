"""Why an item is bought spot in the first period, and not ordered."""

from collections.abc import Iterator

import numpy as np

from lotwise.audit.flows import by_stocked_item, by_supplier, truck_room
from lotwise.problem.levels import Array, Levels
from lotwise.results.outlook import NOISE, Outlook, first_period
from lotwise.results.phrases import PeriodWords
from lotwise.results.reasons.lines import Reason, first_that_holds
from lotwise.results.reasons.need import need_phrases
from lotwise.results.reasons.orders import joined


def spot_reasons(outlook: Outlook, item: Array) -> list[str]:
    if not len(item):
        return []
    needs = need_phrases(outlook, item, np.zeros(len(item), int))
    choices = first_that_holds(_against_ordering(outlook, item), len(item))
    return [joined(*phrases) for phrases in zip(needs, choices, strict=True)]


def _against_ordering(outlook: Outlook, item: Array) -> Iterator[Reason]:
    problem, plan = outlook.problem, outlook.plan
    supplier, stocked = problem.offers.supplier, problem.stocked_as[problem.offers.item]

    def has_any(offers: Array) -> Array:
        return by_stocked_item(problem, offers)[item] > 0

    price = problem["spot_price"][:, item]
    is_early = outlook.spare[0, item] >= np.minimum(plan.spot[0, item], 1.0)
    if outlook.count > 1:
        rises = first_period(price > price[0])
        yield is_early & (rises == 1), f"spot price rises {PeriodWords(problem).when(1)}"

    yield ~has_any(problem.can_order.max(axis=0)), "no supplier can deliver it"
    at_once = problem.can_order[0] & (problem.arrival[0] == 0)
    yield ~is_early & ~has_any(at_once), "no order can arrive in time"
    is_free = at_once & np.isnan(problem.by_offer("fixed_order")[0])
    yield ~is_early & ~has_any(is_free), "its orders are locked"
    room = np.minimum(
        problem.by_offer("supplier_capacity")[0] - plan.orders[0],
        (problem["supplier_total_capacity"][0] - by_supplier(problem, plan.orders[0]))[supplier],
    )
    has_room = is_free & (room >= np.maximum(problem.order_step[0] - NOISE, NOISE))
    yield ~is_early & ~has_any(has_room), "suppliers' capacity is full"

    spot_cost = plan.spot[0] * np.nan_to_num(problem["spot_price"][0])
    is_cheaper = has_room & (_cost_of_more(outlook, plan.spot[0, stocked]) < spot_cost[stocked] - NOISE)
    yield has_any(has_room) & ~has_any(is_cheaper), "cheaper than ordering"


def _cost_of_more(outlook: Outlook, units: Array) -> Array:
    """By offer: what it would add to the first period's costs to get so many more usable units at once.

    It counts the goods, the order, the contract and one more truck, each at its lowest. So an order costs
    no less, and a spot purchase that beats this figure is truly cheaper.
    """
    problem, plan, audit = outlook.problem, outlook.plan, outlook.audit
    supplier, ordered, step = problem.offers.supplier, plan.orders[0], problem.order_step[0]
    wanted = ordered + units / np.maximum(problem.shares.on_time[0], NOISE)
    wanted = np.maximum(wanted, problem.by_offer("min_order")[0])
    wanted = np.where(step > 0, np.ceil(wanted / np.maximum(step, NOISE) - NOISE) * step, wanted)

    prices = Levels(problem.prices.rates[0], problem.prices.breaks[0])
    all_units = wanted * prices.rate(prices.reached(wanted))
    listed = np.where(problem.incremental, prices.incremental_amount(wanted), all_units)
    discount = problem["contract_discount"].max(axis=-1)[supplier]
    goods = listed * (1 - discount) * problem.shares.shipped[0] * problem.exchange[0, supplier]

    is_used = by_supplier(problem, plan.orders) > 0
    fixed = problem["order_cost"][0] * ~is_used[0] + problem.signing_cost * ~is_used.any(axis=0)
    space = (truck_room(problem, plan.trucks) - audit.flows.load)[0, supplier]
    needs_truck = (wanted - ordered) * problem["unit_volume"][problem.offers.item] > space + NOISE
    truck = np.nan_to_num(np.fmin.reduce(problem["truck_cost"][0], axis=(-2, -1)))
    return goods - audit.pricing.amount[0] + fixed[supplier] + needs_truck * truck[supplier]
