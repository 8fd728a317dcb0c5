"""Rules on who gets orders: minimum order values, and the fewest and most sources over the horizon."""

from collections import defaultdict
from collections.abc import Sequence

from lotwise.model.ledger import Block, Expression, require, switch, total
from lotwise.model.purchasing import Line
from lotwise.problem import Problem


def add_sourcing(model: Block, problem: Problem, lines: Sequence[Line]) -> None:
    """Orders in look-ahead periods count against a most, and never toward a fewest."""
    lines = [line for line in lines if line.parts]
    if problem.has("min_order_value"):
        _reach_order_values(model, problem, lines)
    if least := problem.settings.values["min_suppliers_used"]:
        _use_enough(model.sourcing, -1, _listed(problem, lines), least)
    if problem.has("min_sources") or problem.has("max_sources"):
        by_item = defaultdict(list)
        for line in lines:
            by_item[int(problem.stocked_as[line.item])].append(line)
        for item in problem.stocked_items:
            if least := float(problem.least_sources[item]):
                _use_enough(model.sourcing, item, _listed(problem, by_item[item]), least)
            if (most := float(problem["max_sources"][item])) < problem.source_count[item]:
                _use_few(model.sourcing, item, by_item[item], most)


def _listed(problem: Problem, lines: Sequence[Line]) -> list[Line]:
    return [line for line in lines if line.period < problem.listed]


def _reach_order_values(model: Block, problem: Problem, lines: Sequence[Line]) -> None:
    values: dict[tuple[int, int], list[Expression]] = defaultdict(list)
    for line in lines:
        kept = (1 - problem["contract_discount"][line.supplier]).tolist()
        values[line.period, line.supplier] += [kept[contract] * part.amount for contract, part in line.parts]
    for index, amounts in values.items():
        if least := float(problem["min_order_value"][index]):
            require(
                model.sourcing, "reach_order_value", total(amounts) >= least * model.suppliers.ordering[index]
            )


def _use_enough(block: Block, item: int, lines: Sequence[Line], least: float) -> None:
    """`item` is -1 for all items together."""
    ordered = defaultdict(list)
    for line in lines:
        ordered[line.supplier].append(line.quantity)
    counted = [switch(block, "counted", (item, supplier)) for supplier in ordered]
    for counts, quantities in zip(counted, ordered.values(), strict=True):
        require(block, "count_only_if_used", counts <= total(quantities))
    require(block, "use_enough_suppliers", total(counted) >= least)


def _use_few(block: Block, item: int, lines: Sequence[Line], most: float) -> None:
    sources = {line.supplier: switch(block, "source", (item, line.supplier)) for line in lines}
    for line in lines:
        require(block, "order_only_from_sources", line.quantity <= line.quantity.ub * sources[line.supplier])
    require(block, "limit_sources", total(sources.values()) <= most)
