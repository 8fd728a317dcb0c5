"""The capacity and money that a plan leaves for an order that it does not have."""

import numpy as np

from lotwise.audit.flows import by_supplier
from lotwise.problem.catalogue import BUDGETS
from lotwise.problem.levels import Array
from lotwise.results.outlook import Outlook


def free_capacity(outlook: Outlook) -> Array:
    """By period and offer: how many more units the supplier could take, for this item and for all."""
    problem, orders = outlook.problem, outlook.plan.orders
    for_all = problem["supplier_total_capacity"] - by_supplier(problem, orders)
    return np.minimum(problem.by_offer("supplier_capacity") - orders, for_all[:, problem.offers.supplier])


def free_budget(outlook: Outlook, name: str) -> Array:
    """By period: what the plan leaves of this budget."""
    paid = outlook.audit.pricing.payments(BUDGETS[name])[: outlook.count]
    return outlook.problem[name] - outlook.problem["payments_due"] - paid
