"""Limits across orders: supplier totals, shares, the cap at demand, emissions and budgets."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from math import isfinite
from typing import TypeVar

import numpy as np

from lotwise.model.ledger import Block, Expression, Ledger, require, total
from lotwise.model.purchasing import Line
from lotwise.problem import Problem
from lotwise.problem.catalogue import BUDGETS

Key = TypeVar("Key")


def add_limits(model: Block, problem: Problem, lines: Sequence[Line], ledger: Ledger) -> None:
    """Add this last: the budgets need every cost."""
    block = model.limits
    for index, ordered in _ordered_by(lines, lambda line: (line.period, line.supplier)).items():
        capacity = float(problem["supplier_total_capacity"][index])
        if isfinite(capacity):
            require(block, "limit_supplier_total", ordered <= capacity)
    _limit_shares(block, problem, [line for line in lines if line.period < problem.listed])
    if problem.settings.cap_orders_at_demand:
        _cap_orders_at_demand(model, problem, lines)

    for period, emitted in ledger.emissions.items():
        ledger.charge("carbon", period, problem.settings.carbon_price, total(emitted))
    for limit in problem.emission_limits:
        in_span = range(len(problem.periods))[limit.periods]
        emitted = total(term for period in in_span for term in ledger.emissions.get(period, ()))
        require(block, "limit_emissions", emitted <= limit.most)

    for name, paid_lines in BUDGETS.items():
        for period, budget in enumerate((problem[name] - problem["payments_due"]).tolist()):
            if isfinite(budget):
                require(block, f"limit_{name}", ledger.paid(paid_lines, period) <= budget)


def _ordered_by(lines: Sequence[Line], key: Callable[[Line], Key]) -> dict[Key, Expression]:
    groups = defaultdict(list)
    for line in lines:
        groups[key(line)].append(line.quantity)
    return {group: total(quantities) for group, quantities in groups.items()}


def _limit_shares(block: Block, problem: Problem, lines: Sequence[Line]) -> None:
    limited = np.flatnonzero(problem.share_limit < 1).tolist()
    if not limited:
        return
    by_offer, by_item = (
        _ordered_by(lines, lambda line: line.offer),
        _ordered_by(lines, lambda line: line.item),
    )
    for offer in (offer for offer in limited if offer in by_offer):
        everyone = by_item[int(problem.offers.item[offer])]
        require(block, "limit_share", by_offer[offer] <= float(problem.share_limit[offer]) * everyone)


def _cap_orders_at_demand(model: Block, problem: Problem, lines: Sequence[Line]) -> None:
    ordered = _ordered_by(lines, lambda line: (line.period, int(problem.stocked_as[line.item])))
    for item in problem.stocked_items:
        for period in range(problem.listed):
            opening = (
                model.inventory.closing[period - 1, item] if period else float(problem["initial_stock"][item])
            )
            demand = float(problem.demand[period, item].sum())
            require(model.limits, "cap_orders_at_demand", ordered.get((period, item), 0) + opening <= demand)
