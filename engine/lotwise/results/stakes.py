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
    if not problem.recipe:
        return value
    # Production that a shortage puts off past the horizon still hangs on the material.
    required, planned = outlook.requirements[0], outlook.plan.started
    started = np.where(required.sum(axis=0) > planned.sum(axis=0), required, planned)
    units, money = demand.copy(), np.nan_to_num(demand * value)
    for item in reversed(problem.materials_first):
        if money[item] > 0:
            value[item] = np.fmax(value[item], money[item] / units[item])
        for material, usage in problem.materials_of[item]:
            units[material] += started[:, item] @ usage
            money[material] += started[usage > 0, item].sum() * np.nan_to_num(value[item])
    return value
