"""Why a line is ordered now, though a later order could arrive in time, or though nothing needs it."""

from collections.abc import Iterator

import numpy as np

from lotwise.arithmetic.pricing import listed_amount
from lotwise.audit.flows import by_source, by_supplier, sum_by
from lotwise.audit.pricing import rebate_spend
from lotwise.problem.catalogue import BUDGETS
from lotwise.problem.levels import Array, Levels
from lotwise.results.outlook import NOISE, first_period
from lotwise.results.reasons.lines import Lines, Reason, first_that_holds
from lotwise.results.reasons.terms import free_budget, free_capacity

PRICE_NOISE = 1e-9  # as a share of the price


def timing_phrases(lines: Lines) -> list[str]:
    """A line that is needed on arrival gets "", since that need says why it is ordered now."""
    outlook = lines.outlook
    is_needed = lines.needed_in < outlook.count
    in_time = lines.problem.arrival[:, lines.offer] <= lines.needed_in
    later = in_time & (outlook.periods > 0) & is_needed  # by period and line: when else it could be ordered
    could_wait = later.any(axis=0)
    is_spare = ~is_needed & (lines.arrival < outlook.count)
    reasons = [
        *((holds & could_wait, words) for holds, words in _against_waiting(lines, later)),
        *((holds & (could_wait | is_spare), words) for holds, words in _other_purposes(lines)),
        *((holds & could_wait, words) for holds, words in _for_holding(lines, later)),
    ]
    return first_that_holds(reasons, len(lines.offer))


def _against_waiting(lines: Lines, later: Array) -> Iterator[Reason]:
    """What stands in the way of ordering the line at the last moment."""
    outlook, problem, plan = lines.outlook, lines.problem, lines.outlook.plan
    on_offer = later & problem.can_order[:, lines.offer] & (lines.term("fixed_order") != 0)
    yield ~on_offer.any(axis=0), "cannot be ordered later"

    last = np.where(on_offer, outlook.periods, 0).max(axis=0)
    at_last = last, np.arange(len(last))
    amount = listed_amount(problem, plan.orders[0])[:, lines.offer]
    is_dearer = amount > amount[0] * (1 + PRICE_NOISE)
    rises = first_period(is_dearer)
    yield is_dearer[at_last], lambda line: f"price rises {lines.words.when(rises[line])}"

    room = free_capacity(outlook)[last, lines.offer]
    yield room < lines.step - NOISE / 2, "supplier's capacity is full later"
    yield room < lines.quantity - NOISE, "supplier's capacity is too small later"
    pricing = outlook.audit.pricing
    paid_in = (last + pricing.due[0, lines.offer]).clip(max=outlook.count)
    for name in BUDGETS:
        left = np.append(free_budget(outlook, name), np.inf)  # No budget holds past the horizon.
        yield left[paid_in] < pricing.amount[0, lines.offer], "no room in the budget later"


def _other_purposes(lines: Lines) -> Iterator[Reason]:
    """What the plan would lose without the line, other than its stock."""
    outlook, problem, plan = lines.outlook, lines.problem, lines.outlook.plan
    if outlook.count > 1:
        is_loyal = problem["needs_previous_order"][lines.supplier, plan.contract[1, lines.offer]] == 1
        yield is_loyal & (plan.orders[1, lines.offer] > 0), "keeps the loyalty contract"

    value = outlook.audit.pricing.value[0]
    rest = by_supplier(problem, value)[lines.supplier] - value[lines.offer]
    is_too_small = (rest > NOISE) & (rest < problem["min_order_value"][0, lines.supplier] - NOISE)
    yield is_too_small, "reaches the minimum order value"

    # These count over the whole horizon, so they explain a line that nothing needs, but not an early one.
    is_spare = lines.needed_in == outlook.count
    yield is_spare & misses_rebate_without(lines, lines.quantity), "reaches the rebate"
    totals = plan.orders.sum(axis=0)
    is_only_line = totals[lines.offer] - lines.quantity < 1
    if problem.has("min_sources"):
        sources = (by_source(problem, totals) > NOISE).sum(axis=-1)
        is_needed_source = is_only_line & (sources <= problem.least_sources)[lines.item]
        yield is_spare & is_needed_source, "keeps the fewest sources that you asked for"
    by_each = by_supplier(problem, totals)
    is_needed_supplier = (by_each > NOISE).sum() <= problem.settings.values["min_suppliers_used"]
    is_only_order = by_each[lines.supplier] - lines.quantity < 1
    yield is_spare & is_only_order & is_needed_supplier, "keeps the fewest suppliers that you asked for"
    yield is_spare & breaks_share_without(lines, lines.quantity), "keeps another supplier within its share"

    start = lines.arrival.clip(max=outlook.count - 1), lines.item
    without = plan.closing[start] - lines.usable / 2  # Below the target here, the line brings stock nearer.
    is_nearer = (problem.tracking_weight[start] > 0) & (without < problem["target_stock"][start])
    yield is_nearer, "brings stock nearer its target"


def misses_rebate_without(lines: Lines, units: Array) -> Array:
    """Whether the supplier's rebate would fall to a lower rate, were the line so many units smaller."""
    problem, billed = lines.problem, lines.outlook.audit.pricing.billed
    if not problem.has("rebate_rate"):
        return np.zeros(len(units), bool)
    span = problem.rebate_spans[0]
    every = problem.rebate_levels(span)
    levels = Levels(every.rates[lines.supplier], every.breaks[lines.supplier])
    spend = rebate_spend(problem, billed, span)[lines.supplier]
    less = spend - billed[0, lines.offer] * units / lines.quantity
    return levels.rate(levels.reached(less)) < levels.rate(levels.reached(spend))


def breaks_share_without(lines: Lines, units: Array) -> Array:
    """Whether another supplier would pass its share of the item, were the line so many units smaller."""
    problem = lines.problem
    if not problem.has("max_share"):
        return np.zeros(len(units), bool)
    totals, item = lines.outlook.plan.orders.sum(axis=0), problem.offers.item
    by_item = sum_by(totals, item, len(problem.items))
    # The least total of the item that keeps each offer within its share. A line's own offer does not count.
    least = totals / np.where(problem.share_limit > 0, problem.share_limit, 1.0)
    most_demanding = np.zeros(len(problem.items))
    np.maximum.at(most_demanding, item, np.where(problem.share_limit < 1, least, 0.0))
    own = item[lines.offer]
    is_another = (most_demanding[own] > least[lines.offer]) | (problem.share_limit[lines.offer] == 1)
    return is_another & (most_demanding[own] > np.maximum(by_item[own] - units, 0.0) + NOISE)


def _for_holding(lines: Lines, later: Array) -> Iterator[Reason]:
    """Why it is no dearer to buy now and hold the goods."""
    outlook, problem, plan = lines.outlook, lines.problem, lines.outlook.plan
    order_cost = problem["order_cost"][:, lines.supplier]
    has_shared_terms = problem.uses_trucks | (problem["min_order_value"] > 0)
    has_fixed_cost = (order_cost > 0) | has_shared_terms[:, lines.supplier]
    line_count = by_supplier(problem, plan.orders > 0)[:, lines.supplier]
    last = np.where(later, outlook.periods, 0).max(axis=0), np.arange(len(lines.offer))
    has_company, needs_own_order = line_count[0] > 1, has_fixed_cost[last] & (line_count[last] == 0)
    yield has_company & needs_own_order, "joins this supplier's order"
    yield (order_cost[last] > order_cost[0]) & (line_count[last] == 0), "ordering costs more later"

    waiting = (outlook.periods >= lines.arrival) & (outlook.periods < lines.needed_in)
    holding = np.nan_to_num(problem["holding_cost"][:, lines.item]).max(axis=-1)
    yield ~(waiting & (holding > 0)).any(axis=0), "costs nothing to hold"
