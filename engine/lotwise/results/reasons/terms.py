"""What the suppliers' terms would make of an order that the plan does not have."""

import numpy as np

from lotwise.arithmetic.pricing import in_own_money, level_line
from lotwise.audit.flows import by_supplier
from lotwise.problem import Problem
from lotwise.problem.catalogue import BUDGETS
from lotwise.problem.levels import Array
from lotwise.results.outlook import Outlook


def listed_amount(problem: Problem, quantity: Array) -> Array:
    """By period and offer: the list price of each offer's quantity, in our own money."""
    reached = problem.prices.reached(np.broadcast_to(quantity, problem.can_order.shape))
    amount = np.zeros(reached.shape)
    for level in np.unique(reached).tolist():
        line = level_line(problem, level)
        amount = np.where(reached == level, line.base + line.rate * quantity, amount)
    return amount * in_own_money(problem, 1.0)[:, problem.offers.supplier]


def free_capacity(outlook: Outlook) -> Array:
    """By period and offer: how many more units the supplier could take, for this item and for all."""
    problem, orders = outlook.problem, outlook.plan.orders
    for_all = problem["supplier_total_capacity"] - by_supplier(problem, orders)
    return np.minimum(problem.by_offer("supplier_capacity") - orders, for_all[:, problem.offers.supplier])


def free_budget(outlook: Outlook, name: str) -> Array:
    """By period: what the plan leaves of this budget."""
    paid = outlook.audit.pricing.payments(BUDGETS[name])[: outlook.count]
    return outlook.problem[name] - outlook.problem["payments_due"] - paid
