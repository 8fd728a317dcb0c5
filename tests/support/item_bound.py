"""The bound by item, and the check that it never passes the best plan."""

import numpy as np

from lotwise.search.by_item.bound import Lagrangian
from lotwise.search.by_item.shared import Shared
from lotwise.search.by_item.terms import can_decompose
from support.cases import best, problem


def bound_of(checked, target, bins):
    lagrangian = Lagrangian(checked, Shared(checked), np.full(len(checked.suppliers), 20.0), bins)
    for _ in range(25):
        lagrangian.improve(target)
    return lagrangian.sharpened(3 * bins)


def assert_valid(tables):
    """Returns whether the case could be tried."""
    checked, result = problem(tables), best(tables)
    if not (can_decompose(checked) and result.has_plan):
        return False
    for bins in (8, 40):
        assert -np.inf < bound_of(checked, result.net_cost + 1, bins) <= result.net_cost + 1e-6
    return True
