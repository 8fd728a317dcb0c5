"""Demand and income, and the ways round a shortage: spot purchases, lost sales and backorders."""

from math import isnan

import numpy as np

from lotwise.model.bounds import Bounds
from lotwise.model.ledger import Block, Expression, Ledger, require, variable
from lotwise.model.segments import round_up
from lotwise.problem import Problem


def add_sales(block: Block, problem: Problem, bounds: Bounds, ledger: Ledger) -> None:
    last = len(problem.periods) - 1
    for item in problem.stocked_items:
        demand_so_far = float(problem["initial_backorders"][item])
        owed_before: Expression = demand_so_far
        for period in range(last + 1):
            index = (period, item)
            sold = _add_demand(block, problem, ledger, period, item)
            demand_so_far += float(problem.demand[index].sum())

            owed: Expression = 0.0
            if problem.may_owe[index] or (problem.settings.plans_anyway and demand_so_far):
                owed = variable(block, "owed", index, demand_so_far)
                require(block, "owe_only_demand", owed <= owed_before + sold)
                ledger.charge("backorders", period, np.nan_to_num(problem["backorder_cost"][index]), owed)
                if period == last:  # What is never handed over earns nothing.
                    ledger.charge("income", period, problem.selling_price[index].max(), owed)
            ledger.move(period, item, -1, sold + owed_before - owed)
            owed_before = owed

            if not isnan(problem["spot_price"][index]):
                most = round_up(bounds.need[index])  # More can be cut back to the need.
                spot = variable(block, "spot", index, most, problem.settings.whole_units)
                ledger.charge("spot_purchases", period, problem["spot_price"][index], spot)
                ledger.move(period, item, 1, spot)


def _add_demand(block: Block, problem: Problem, ledger: Ledger, period: int, item: int) -> Expression:
    """Book the income of one period and item, and return the units sold."""
    sold: Expression = 0.0
    for buyer in np.flatnonzero(problem.demand[period, item]).tolist():
        index = (period, item, buyer)
        served: Expression = float(problem.demand[index])
        if not isnan(problem["lost_sale_penalty"][index]):
            lost = variable(block, "lost", index, served)
            ledger.charge("lost_sales", period, problem["lost_sale_penalty"][index], lost)
            served = served - lost
        ledger.charge("income", period, -problem.selling_price[index], served)
        sold = sold + served
    return sold
