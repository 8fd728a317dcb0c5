"""Stock: the balance, storage limits and holding costs."""

from math import inf, isfinite

import numpy as np

from lotwise.model.bounds import Bounds
from lotwise.model.ledger import Block, Expression, Ledger, require, total, variable
from lotwise.model.segments import levelled_amount, round_down, round_up, segments, within
from lotwise.problem import Problem


def add_inventory(block: Block, problem: Problem, bounds: Bounds, ledger: Ledger) -> None:
    """Add this after every block that moves stock."""
    whole = problem.settings.whole_stock
    for item in problem.stocked_items:
        opening: Expression = float(problem["initial_stock"][item])
        for period in range(len(problem.periods)):
            index = (period, item)
            firm = float(problem.firm_safety_stock[index]) * (not problem.settings.plans_anyway)
            least, most = firm, float(bounds.closing[index])
            if whole:
                least, most = round_up(least), round_down(most)
            closing = variable(block, "closing", index, most, whole, min(least, most))
            if least > most:
                require(block, "keep_safety_stock", closing >= least)
            dropped = variable(block, "dropped", index, inf) if problem.may_drop[item] else 0.0
            inflow = total(ledger.inflow[index]) + float(problem["open_orders"][index])
            require(block, "balance_stock", opening + inflow - dropped == closing)
            if (soft := float(problem["safety_stock"][index])) > firm:
                below = variable(block, "below_safety", index, soft)
                require(block, "measure_safety_shortfall", closing + below >= soft)
                ledger.charge(
                    "safety_stock", period, np.nan_to_num(problem["safety_stock_penalty"][index]), below
                )
            if problem.perishes[item]:
                require(block, "keep_only_fresh_stock", closing <= _fresh(problem, ledger, period, item))
            opening = closing

    volume = problem["unit_volume"].tolist()
    for period, capacity in enumerate(problem["warehouse_capacity"].tolist()):
        if isfinite(capacity):
            filled = total(volume[item] * block.closing[period, item] for item in problem.stocked_items)
            require(block, "limit_warehouse", filled <= capacity)
    if problem.has("holding_cost"):
        _charge_holding(block, problem, ledger)


def _fresh(problem: Problem, ledger: Ledger, period: int, item: int) -> Expression:
    """All that has come in and can still be used after this period. The oldest units go first."""
    young = range(max(period + 2 - int(problem["shelf_life"][item]), 0), period + 1)
    given = problem.unexpired_initial_stock[period, item] + problem["open_orders"][young, item].sum()
    return float(given) + total(term for earlier in young for term in ledger.new_stock[earlier, item])


def _charge_holding(block: Block, problem: Problem, ledger: Ledger) -> None:
    levels, lag = problem.levels("holding_cost"), int(problem.settings.holding_on_opening)
    if lag:
        initial = problem.of_stocked("initial_stock")
        rates = levels.rate(levels.reached(np.broadcast_to(initial, problem["safety_stock"].shape)))
        ledger.charge("holding", 0, 1, float(rates[0] @ initial))
    for period in range(lag, len(problem.periods)):
        for item in problem.stocked_items:
            stock = block.closing[period - lag, item]
            choices = segments(levels.steps(period, item), problem.settings.whole_stock)
            cost = levelled_amount(
                block, "holding_level", (period, item), stock, within(choices, *stock.bounds)
            )
            ledger.charge("holding", period, 1, cost)
