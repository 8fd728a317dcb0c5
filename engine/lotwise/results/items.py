"""The table `items`: what each stocked item is worth, how much it matters, and how long its stock lasts."""

import numpy as np
import pandas as pd

from lotwise.problem.levels import Array
from lotwise.results.frames import members_at, periods_at, words_at
from lotwise.results.outlook import Outlook

A_SHARE, B_SHARE = 0.80, 0.15  # of the value of all use


def item_table(outlook: Outlook, shortage_value: Array) -> pd.DataFrame:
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
            "shortage_value": shortage_value[item],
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
