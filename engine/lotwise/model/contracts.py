"""Terms that span periods: loyalty contracts and rebates.

A contract's minimum, discount and payment delay belong to each order's options, in purchasing.py.
"""

from collections.abc import Sequence

import numpy as np

from lotwise.model.ledger import Block, Ledger, require, total, variable
from lotwise.model.purchasing import Line
from lotwise.model.segments import levelled_amount, segments, within
from lotwise.problem import Problem
from lotwise.problem.levels import Array

SUM_NOISE = 1e-13  # A spend that is on a break but for rounding in its sum reaches that break.


def add_contracts(block: Block, problem: Problem, lines: Sequence[Line], ledger: Ledger) -> None:
    ordered = {(line.period, line.offer): line.quantity for line in lines}
    for line in lines:
        needs_previous = problem["needs_previous_order"][line.supplier]
        loyal = [part.chosen for contract, part in line.parts if needs_previous[contract]]
        if loyal and line.period:  # in period 1, such a contract is offered only after a previous_order
            require(
                block, "need_previous_order", total(loyal) <= ordered.get((line.period - 1, line.offer), 0)
            )
    if problem.has("rebate_rate"):
        _add_rebates(block, problem, lines, ledger)


def _add_rebates(block: Block, problem: Problem, lines: Sequence[Line], ledger: Ledger) -> None:
    """Each span of each supplier has its own spend and level, and is paid back in its last listed period."""
    most_spend = _most_spend(problem, lines)
    for number, span in enumerate(problem.rebate_spans):
        levels = problem.rebate_levels(span)
        for supplier in np.flatnonzero(span.holds.max(axis=0)[: len(problem.suppliers)]).tolist():
            periods, last = np.flatnonzero(span.holds[:, supplier]).tolist(), int(span.last[supplier])
            earlier = float(problem["rebate_spend"][supplier]) if span.is_under_way else 0.0
            most = earlier + float(most_spend[periods, supplier].sum())
            steps = [(start * (1 - SUM_NOISE), rate) for start, rate in levels.steps(supplier)]
            choices = within(segments(steps, whole=False), 0.0, most)
            if any(choice.rate for choice in choices):
                spend = variable(block, "spend", (number, supplier), most)
                spent = total(amount for period in periods for amount in ledger.spend[period, supplier])
                require(block, "sum_spend", spend == earlier + spent)
                rebate = levelled_amount(block, "rebate_level", (number, supplier), spend, choices)
                ledger.charge("rebates", last, -problem.exchange[last, supplier], rebate)


def _most_spend(problem: Problem, lines: Sequence[Line]) -> Array:
    """By period and supplier: the dearest option of each line, at its largest."""
    most = np.zeros(problem.exchange.shape)
    for line in lines:
        kept = 1 - problem["contract_discount"][line.supplier]
        amounts = (
            kept[contract] * (p.segment.base + p.segment.rate * p.segment.most) for contract, p in line.parts
        )
        most[line.period, line.supplier] += max(amounts, default=0.0)
    return most
