"""Supplier choice: who is signed, who is ordered from in a period, and who supplies each family."""

from collections import defaultdict

from lotwise.model.ledger import Block, Expression, Ledger, require, switch, total
from lotwise.problem import Problem


def open_gate(block: Block, problem: Problem, period: int, supplier: int, item: int) -> Expression:
    """The innermost switch that an order needs to be on, or 1 if it needs none."""
    stocked = int(problem.stocked_as[item])
    if problem["max_suppliers"][period, stocked] < len(problem.suppliers):
        return switch(block, "supplies", (period, supplier, stocked))
    return _ordering_gate(block, problem, period, supplier)


def _ordering_gate(block: Block, problem: Problem, period: int, supplier: int) -> Expression:
    index = (period, supplier)
    if problem["order_cost"][index] or problem.uses_trucks[index] or problem["min_order_value"][index]:
        return switch(block, "ordering", index)
    return _signed_gate(block, problem, supplier)


def _signed_gate(block: Block, problem: Problem, supplier: int) -> Expression:
    is_counted = problem.settings.values["max_suppliers_used"] < len(problem.suppliers)
    return switch(block, "signed", (supplier,)) if problem.signing_cost[supplier] or is_counted else 1


def add_suppliers(block: Block, problem: Problem, ledger: Ledger) -> None:
    """Chain and charge the switches that the orders have opened."""
    rivals = defaultdict(list)
    for (period, supplier, stocked), supplies in list(getattr(block, "supplies", {}).items()):
        require(
            block, "supply_only_if_ordering", supplies <= _ordering_gate(block, problem, period, supplier)
        )
        rivals[period, stocked].append(supplies)
    for index, switches in rivals.items():
        require(block, "limit_supplier_count", total(switches) <= float(problem["max_suppliers"][index]))

    for (period, supplier), ordering in getattr(block, "ordering", {}).items():
        require(block, "order_only_if_signed", ordering <= _signed_gate(block, problem, supplier))
        ledger.charge("ordering", period, problem["order_cost"][period, supplier], ordering)
    for supplier, signed in getattr(block, "signed", {}).items():
        ledger.charge("contracts", 0, problem.signing_cost[supplier], signed)
    if (most := problem.settings.values["max_suppliers_used"]) < len(problem.suppliers):
        require(block, "limit_suppliers_used", total(getattr(block, "signed", {}).values()) <= most)
