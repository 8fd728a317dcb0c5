"""Orders: their quantity, price level and contract, what they cost and what they deliver."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from lotwise.arithmetic.netting import at_hand, firm_demand
from lotwise.model.bounds import Bounds
from lotwise.model.ledger import Block, Expression, Ledger, require, total, variable
from lotwise.model.segments import (
    Part,
    Segment,
    choose_segment,
    round_down,
    round_up,
    segments,
    within,
    without_shared_ends,
)
from lotwise.model.suppliers import open_gate
from lotwise.problem import Problem

CLEAR_UNITS, CLEAR_SHARE = 0.01, 1e-6  # A lack beyond these is no rounding.


class Line(NamedTuple):
    """One order that could be placed, with a part for each price level and contract."""

    period: int
    offer: int
    supplier: int
    item: int
    quantity: Expression
    parts: list[tuple[int, Part]]  # with the contract's position


def add_purchasing(model: Block, problem: Problem, bounds: Bounds, ledger: Ledger) -> list[Line]:
    lines = []
    for period, offer in np.argwhere(problem.can_order).tolist():
        line = _add_line(model, problem, bounds, period, offer)
        _charge(line, problem, ledger)
        _deliver(line, problem, ledger)
        lines.append(line)
    if problem.listed < len(problem.periods):
        _order_at_least_once(model.purchasing, problem, lines)
    return lines


def _order_at_least_once(block: Block, problem: Problem, lines: list[Line]) -> None:
    """An item that lacks stock, and can only be ordered, has some order. That rules no plan out.

    Look-ahead periods often need a sliver of a minimum order. Without this the relaxation buys just that
    sliver, and the bound stays short by the price of the rest.
    """
    needed, there = firm_demand(problem).sum(axis=0) + problem.firm_safety_stock[-1], at_hand(problem)[-1]
    has_other_way = problem.is_made | problem.data["spot_price"].given.any(axis=0)
    must_order = (needed > there * (1 + CLEAR_SHARE) + CLEAR_UNITS) & ~has_other_way
    choices: dict[int, list[Part]] = defaultdict(list)
    for line in lines if not problem.settings.plans_anyway else ():
        if must_order[item := int(problem.stocked_as[line.item])]:
            choices[item] += [part for _, part in line.parts]
    for parts in choices.values():
        if parts and all(part.segment.least for part in parts):
            require(block, "order_at_least_once", total(part.chosen for part in parts) >= 1)


def _add_line(model: Block, problem: Problem, bounds: Bounds, period: int, offer: int) -> Line:
    block, whole = model.purchasing, bool(problem.is_order_whole[period, offer])
    supplier, item = int(problem.offers.supplier[offer]), int(problem.offers.item[offer])
    index, terms = (period, offer), (period, supplier, item)
    options = list(_options(problem, bounds, index, terms))
    most = max((segment.most for _, segment in options), default=0.0)
    pack, locked = float(problem.order_step[index]), float(problem["fixed_order"][terms])
    # Whole packs make the order whole. To ask for that too would have HiGHS branch on a far wider range.
    in_packs = bool(most and pack and not (whole and pack == 1))
    quantity = variable(block, "order", index, most, whole and not in_packs)
    if in_packs:
        packs = variable(block, "packs", index, round_down(most / pack), whole=True)
        require(block, "order_whole_packs", quantity == pack * packs)
    if locked > 0:
        require(block, "keep_locked_order", quantity == locked)
    if not options:
        return Line(period, offer, supplier, item, quantity, [])

    gate = open_gate(model.suppliers, problem, period, supplier, item)
    contracts, choices = zip(*options, strict=True)
    if len(choices) == 1 and not choices[0].least and not choices[0].base and not problem.contracts:
        if not isinstance(gate, int):
            require(block, "order_only_if_open", quantity <= most * gate)
        parts = [Part(choices[0], gate, quantity)]
    else:
        parts = choose_segment(block, "price_level", index, quantity, choices, gate)
    return Line(period, offer, supplier, item, quantity, list(zip(contracts, parts, strict=True)))


def _options(
    problem: Problem, bounds: Bounds, index: tuple[int, int], terms: tuple[int, int, int]
) -> Iterator[tuple[int, Segment]]:
    """Each contract with each price level that an order under it can fall in."""
    period, supplier, _ = terms
    whole, step = bool(problem.is_order_whole[index]), float(problem.order_step[index])
    limit, worth = float(bounds.order_limit[index]), float(bounds.order_worth[index])
    levels = segments(problem.prices.steps(*index), whole, problem.incremental[index[1]])
    credited = min(problem["late_penalty"][terms], problem["defect_penalty"][terms]) < 0
    value_counts = problem.has("rebate_rate") or problem["min_order_value"][period, supplier] > 0
    earns_by_size = credited or value_counts
    if value_counts and not whole and not problem.incremental[index[1]]:
        levels = without_shared_ends(levels)  # or the model could pay the dearer rate to reach a value
    is_loyal = period > 0 or problem["previous_order"][terms[1:]] >= 1

    for contract in range(max(len(problem.contracts), 1)):
        if not is_loyal and problem["needs_previous_order"][supplier, contract]:
            continue
        least = float(max(problem["min_order"][terms], problem["contract_minimum"][supplier, contract]))
        cheapest_cover = inf
        for segment in within(levels, least, limit):
            start, end = segment.least, segment.most
            enough = max(start, worth)
            if step:
                start, end, enough = round_up(start, step), round_down(end, step), round_up(enough, step)
            end = min(end, enough)
            # A far-off break would be a huge coefficient. Leave it out if a smaller order covers for less:
            # under the same contract, that order is worth as much, and takes less of every limit.
            if start > end or not end or segment.base + segment.rate * start >= cheapest_cover:
                continue
            if end >= worth and not earns_by_size:
                cheapest_cover = min(cheapest_cover, segment.base + segment.rate * end)
            yield contract, segment._replace(least=start, most=end)


def _charge(line: Line, problem: Problem, ledger: Ledger) -> None:
    period, index, terms = line.period, (line.period, line.offer), (line.period, line.supplier, line.item)
    shares = problem.shares
    for contract, part in line.parts:
        paid = float(shares.shipped[index] * (1 - problem["contract_discount"][line.supplier, contract]))
        due = period + int(problem["payment_delay"][line.supplier, contract])
        ledger.charge("purchases", due, paid * problem.exchange[period, line.supplier], part.amount)
        ledger.spend[period, line.supplier].append(paid * part.amount)  # This is in the supplier's money.
    processing = problem["processing_cost"][period, problem.stocked_as[line.item]]
    ledger.charge("processing", period, shares.shipped[index] * processing, line.quantity)
    ledger.charge(
        "late_penalties", period, shares.late[index] * problem["late_penalty"][terms], line.quantity
    )
    rejected = shares.rejected[index] * problem["defect_penalty"][terms]
    ledger.charge("defect_penalties", period, rejected, line.quantity)
    ledger.emit(period, shares.shipped[index] * problem["unit_emissions"][terms], line.quantity)


def _deliver(line: Line, problem: Problem, ledger: Ledger) -> None:
    index = (line.period, line.offer)
    arrival, stocked = int(problem.arrival[index]), int(problem.stocked_as[line.item])
    ledger.receive(arrival, stocked, problem.shares.on_time[index], line.quantity)
    ledger.receive(arrival + 1, stocked, problem.shares.late[index], line.quantity)
