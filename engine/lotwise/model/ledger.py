"""Where the blocks record what they cost and what they move, for the objective, balances and limits."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, TypeAlias

import pyomo.environ as pyo

from lotwise.problem.levels import Array

Expression: TypeAlias = Any  # Pyomo ships no types
Block: TypeAlias = Any


class Ledger:
    def __init__(self) -> None:
        self.amounts: dict[tuple[str, int], list[Expression]] = defaultdict(list)  # line, period paid
        self.inflow: dict[tuple[int, int], list[Expression]] = defaultdict(list)  # period, item
        self.receipts: dict[tuple[int, int], list[Expression]] = defaultdict(list)  # the part from orders
        self.new_stock: dict[tuple[int, int], list[Expression]] = defaultdict(list)  # and spot, and made
        self.spend: dict[tuple[int, int], list[Expression]] = defaultdict(list)  # period, supplier
        self.emissions: dict[int, list[Expression]] = defaultdict(list)  # period

    def charge(self, line: str, period: int, rate: float, quantity: Expression) -> None:
        if rate:
            self.amounts[line, period].append(float(rate) * quantity)

    def move(self, period: int, item: int, rate: float, quantity: Expression) -> None:
        """Add rate x quantity to an item's stock. A negative rate takes it out."""
        if rate:
            self.inflow[period, item].append(float(rate) * quantity)
        if rate > 0:
            self.new_stock[period, item].append(self.inflow[period, item][-1])

    def receive(self, period: int, item: int, rate: float, quantity: Expression) -> None:
        if rate:
            self.move(period, item, rate, quantity)
            self.receipts[period, item].append(self.inflow[period, item][-1])

    def emit(self, period: int, rate: float, quantity: Expression) -> None:
        if rate:
            self.emissions[period].append(float(rate) * quantity)

    def paid(self, lines: Iterable[str], period: int) -> Expression:
        return total(term for line in lines for term in self.amounts.get((line, period), ()))

    def present_value(self, lines: Iterable[str], discount: Array) -> Expression:
        lines = tuple(lines)
        return total(factor * self.paid(lines, period) for period, factor in enumerate(discount.tolist()))


def total(terms: Iterable[Expression]) -> Expression:
    return pyo.quicksum(terms)


def require(block: Block, name: str, relation: Expression) -> None:
    """Add a row to the block's constraint of that name."""
    if block.component(name) is None:
        block.add_component(name, pyo.ConstraintList())
    if not isinstance(relation, bool):
        block.component(name).add(relation)
    elif not relation:
        block.component(name).add(pyo.Constraint.Infeasible)


def variable(
    block: Block, name: str, index: tuple[int, ...], most: float, whole: bool = False, least: float = 0.0
) -> Expression:
    """Add a decision to the block's variable of that name."""
    if block.component(name) is None:
        block.add_component(name, pyo.Var(pyo.Any, dense=False))
    decision = block.component(name)[index]
    decision.domain = pyo.Integers if whole else pyo.Reals
    decision.bounds = (float(least), float(most))
    return decision


def switch(block: Block, name: str, index: tuple[int, ...]) -> Expression:
    """The yes-or-no decision at this index, made on first use."""
    known = block.component(name)
    return known[index] if known is not None and index in known else variable(block, name, index, 1, True)
