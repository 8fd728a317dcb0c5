"""Terms that span periods: loyalty contracts and rebates.

A contract's minimum, discount and payment delay belong to each order's options, in purchasing.py.
"""

from collections.abc import Sequence

from lotwise.model.ledger import Block, Ledger, require, total, variable
from lotwise.model.purchasing import Line
from lotwise.model.segments import levelled_amount, segments, within
from lotwise.problem import Problem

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
    """A supplier's spend is at most the earlier one, plus the dearest option of each line at its largest."""
    earlier = problem["rebate_spend"].tolist()
    most_spend = dict(enumerate(earlier[: len(problem.suppliers)]))
    for line in lines:
        kept = 1 - problem["contract_discount"][line.supplier]
        amounts = (
            kept[contract] * (p.segment.base + p.segment.rate * p.segment.most) for contract, p in line.parts
        )
        most_spend[line.supplier] += float(max(amounts, default=0.0))

    levels = problem.levels("rebate_rate")
    for supplier, most in most_spend.items():
        steps = [(start * (1 - SUM_NOISE), rate) for start, rate in levels.steps(supplier)]
        choices = within(segments(steps, whole=False), 0.0, most)
        if any(choice.rate for choice in choices):
            spend = variable(block, "spend", (supplier,), most)
            require(block, "sum_spend", spend == earlier[supplier] + total(ledger.spend[supplier]))
            rebate = levelled_amount(block, "rebate_level", (supplier,), spend, choices)
            ledger.charge("rebates", len(problem.periods) - 1, -problem.exchange[-1, supplier], rebate)
