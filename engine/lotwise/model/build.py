"""Puts the blocks together, and reads a plan back out of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from lotwise.model.bounds import Bounds, derive_bounds
from lotwise.model.contracts import add_contracts
from lotwise.model.inventory import add_inventory
from lotwise.model.ledger import Block, Expression, Ledger
from lotwise.model.limits import add_limits
from lotwise.model.production import add_production
from lotwise.model.purchasing import Line, add_purchasing
from lotwise.model.sales import add_sales
from lotwise.model.sourcing import add_sourcing
from lotwise.model.suppliers import add_suppliers
from lotwise.model.tracking import Tracked, add_tracking
from lotwise.model.transport import add_transport
from lotwise.problem import Problem
from lotwise.problem.catalogue import COST_LINES, EARNINGS
from lotwise.problem.levels import RELATIVE_TOLERANCE, Array
from lotwise.problem.plan import Plan

BLOCKS = (
    "suppliers",
    "purchasing",
    "contracts",
    "sourcing",
    "transport",
    "production",
    "sales",
    "inventory",
    "tracking",
    "limits",
)
DECIMALS = 9


@dataclass(frozen=True)
class Model:
    problem: Problem
    pyomo: Block
    lines: list[Line]
    tracked: list[Tracked]
    ledger: Ledger

    def plan(self, value: Callable[[Expression], float]) -> Plan:
        """The plan in which each variable has the given value."""
        plan, blocks = Plan.empty(self.problem), self.pyomo
        for decisions, block, name in (
            (plan.orders, blocks.purchasing, "order"),
            (plan.trucks, blocks.transport, "trucks"),
            (plan.started, blocks.production, "started"),
            (plan.spot, blocks.sales, "spot"),
            (plan.lost, blocks.sales, "lost"),
            (plan.owed, blocks.sales, "owed"),
            (plan.dropped, blocks.inventory, "dropped"),
            (plan.closing, blocks.inventory, "closing"),
        ):
            for index, decision in getattr(block, name, {}).items():
                decisions[index] = value(decision)
            decisions[:] = np.where(decisions < 1e-7, 0.0, _without_noise(decisions))
        step = self.problem.order_step
        packs = (plan.orders / np.where(step > 0, step, 1.0)).round()
        in_packs = (step > 0) & (np.abs(packs * step - plan.orders) < 1e-6)
        plan.orders[in_packs] = _without_noise(packs * step)[in_packs]
        for line in self.lines:
            if self.problem.contracts and plan.orders[line.period, line.offer]:
                contract, _ = max(line.parts, key=lambda option: value(option[1].chosen))
                plan.contract[line.period, line.offer] = contract
        return plan


def _without_noise(values: Array) -> Array:
    """Rounded to DECIMALS, or to more where that would move a small quantity, which may have a high price."""
    rounded = values.round(DECIMALS)
    return np.where(np.abs(rounded - values) <= RELATIVE_TOLERANCE / 4 * np.abs(values), rounded, values)


def build_model(problem: Problem, bounds: Bounds | None = None) -> Model:
    model, ledger, bounds = pyo.ConcreteModel(), Ledger(), bounds or derive_bounds(problem)
    for name in BLOCKS:
        model.add_component(name, pyo.Block())

    lines = add_purchasing(model, problem, bounds, ledger)
    add_suppliers(model.suppliers, problem, ledger)
    add_contracts(model.contracts, problem, lines, ledger)
    add_sourcing(model, problem, lines)
    add_transport(model, problem, lines, ledger)
    add_production(model.production, problem, bounds, ledger)
    add_sales(model.sales, problem, bounds, ledger)
    add_inventory(model.inventory, problem, bounds, ledger)
    tracked = add_tracking(model, problem, ledger)
    add_limits(model, problem, lines, ledger)

    costs = (line for line in COST_LINES if line not in EARNINGS)
    model.gross_cost = pyo.Expression(expr=ledger.present_value(costs, problem.discount))
    model.net_cost = pyo.Objective(expr=model.gross_cost + ledger.present_value(EARNINGS, problem.discount))
    return Model(problem, model, lines, tracked, ledger)
