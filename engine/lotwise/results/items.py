"""The table `items`: what each stocked item is worth, how much it matters, and how long its stock lasts."""

import numpy as np
import pandas as pd

from lotwise.problem.levels import Array
from lotwise.results.frames import members_at, periods_at, words_at
from lotwise.results.outlook import Outlook

A_SHARE, B_SHARE = 0.80, 0.15  # of the value of all use


def item_table(outlook: Outlook) -> pd.DataFrame:
    problem = outlook.problem
    item = np.flatnonzero(problem.is_stocked)
    value, opening = problem.item_value[item], problem["initial_stock"][item]
    return pd.DataFrame(
        {
            "item": members_at(problem.items.values, item),
            "description": words_at(problem.captions.descriptions, item.tolist()),
            "unit": words_at(problem.captions.units, item.tolist()),
            "unit_value": value,
            "abc": pd.Series(_abc_classes(outlook.need.sum(axis=0)[item] * value), dtype=object),
            "opening_value": opening * value,
            "closing_value": outlook.plan.closing[-1, item] * value,
            "cover": outlook.cover(opening, item, np.zeros(len(item), int)),
            "runs_out": periods_at(problem, outlook.runs_out[item]),
            "shortage_value": shortage_value(outlook)[item],
        }
    )


def _abc_classes(use: Array) -> Array:
    """The item that takes the running total past a share still belongs to that share's class.

    Items of the same value get the same class. One that is not used, or has no known value, is a C.
    """
    use = np.nan_to_num(use)
    ascending = np.sort(use)
    up_to_own = ascending.cumsum()[np.searchsorted(ascending, use, side="right") - 1]
    share_ahead = (1 - up_to_own / (use.sum() or 1.0)).round(9)
    return np.select([share_ahead < A_SHARE, share_ahead < round(A_SHARE + B_SHARE, 9)], ["A", "B"], "C")


def shortage_value(outlook: Outlook) -> Array:
    """By item: the money that hangs on each unit, so that a cheap part that stops production ranks high.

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
