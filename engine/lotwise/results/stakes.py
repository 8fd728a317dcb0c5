"""The money that hangs on each unit of an item, so that a cheap part that stops production ranks high."""

import numpy as np

from lotwise.problem.levels import Array
from lotwise.results.outlook import Outlook


def shortage_value(outlook: Outlook) -> Array:
    """By item: what one unit short puts at stake, in our own money.

    A unit that is sold counts at its average selling price, or at the item's value if that is more. A
    material counts at the value of the end products that it goes into, spread over all the units that
    they use. It is nan where nothing has a known value.
    """
    problem = outlook.problem
    demand = problem.demand.sum(axis=(0, 2))
    income = (problem.demand * problem.selling_price).sum(axis=(0, 2))
    price = np.divide(income, demand, out=np.full(len(demand), np.nan), where=income > 0)
    value = np.fmax(problem.item_value, price)
    return _passed_to_materials(outlook, demand, value) if problem.recipe else value


def _passed_to_materials(outlook: Outlook, demand: Array, own_value: Array) -> Array:
    """Goes down the bills of materials. A product that uses a material in several parts counts once."""
    problem, value = outlook.problem, own_value.copy()
    # Production that a shortage puts off past the horizon still hangs on the material.
    required, planned = outlook.requirements[0], outlook.plan.started
    started = np.where(required.sum(axis=0) > planned.sum(axis=0), required, planned)
    column = {item: n for n, item in enumerate(np.flatnonzero(problem.is_made).tolist())}
    goes_into = np.zeros((len(value), len(column)), bool)  # by item and made item, at any depth
    added = np.zeros(len(column))  # by made item: the money in its production that no other item accounts for
    used, inherited = np.zeros(len(value)), np.zeros(len(value))

    for item in reversed(problem.materials_first):
        if inherited[item] > 0:
            inherited[item] = min(inherited[item], added[goes_into[item]].sum())
            sales = np.nan_to_num(demand[item] * value[item])
            value[item] = np.fmax(value[item], (inherited[item] + sales) / (used[item] + demand[item]))
        if item not in column:
            continue
        worth = np.nan_to_num(value[item])
        added[column[item]] = max(started[:, item].sum() * worth - inherited[item], 0.0)
        goes_into[item, column[item]] = True
        for material, usage in problem.materials_of[item]:
            used[material] += started[:, item] @ usage
            inherited[material] += started[usage > 0, item].sum() * worth
            goes_into[material] |= goes_into[item]
    return value
