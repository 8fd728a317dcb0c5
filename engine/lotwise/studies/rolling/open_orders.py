"""The open orders after a roll: those still to come, and what the first period has ordered."""

import numpy as np
import pandas as pd

from lotwise.inputs.headers import DATE, ORDER
from lotwise.problem.catalogue import ITEM, PERIOD, SUPPLIER, VALUE
from lotwise.problem.later import after_the_last, continued
from lotwise.problem.levels import Array
from lotwise.problem.members import Members
from lotwise.results.result import Audited

DECIMALS = 9


def open_orders(audited: Audited, later: Members) -> pd.DataFrame:
    """`later` has the new periods. Lines keep their numbers, suppliers and dates, also past the horizon.

    The rest of each period's sum gets a line of its own.
    """
    problem, listed = audited.problem, len(audited.problem.periods)
    rest, items = _arriving(audited, len(later)), problem.items.values
    lines = [
        (line.period, line.item, line.quantity, line.due, line.supplier, line.number)
        for line in problem.captions.open_orders
        if line.period and line.quantity
    ]
    for period, item, quantity, *_ in lines:
        rest[period, item] -= quantity
    lines += [
        (listed - 1 + line.ahead, item, line.quantity, line.due, line.supplier, line.number)
        for line in problem.later
        if line.table == "open_orders" and line.quantity
        for item in range(len(items))[line.items]
    ]
    is_itemised = bool(problem.captions.open_orders) or any(any(line[3:]) for line in lines)
    rest = rest.round(DECIMALS)
    lines += [
        (period, item, float(rest[period, item]), None, None, None)
        for period, item in np.argwhere(rest > 0).tolist()
        if period
    ]

    # These positions still count from the period that has gone.
    ahead = max((line[0] for line in lines), default=0) - len(later)
    names: list[object] = [None, *later.values, *map(after_the_last, range(1, ahead + 1))]
    calendar = problem.periods.calendar if later.calendar and (is_itemised or ahead > 0) else None
    if calendar:
        starts = continued(calendar, len(names) - listed).starts
        names[: len(starts)] = starts
    rows = [
        [due or names[period], items[item], supplier, number, quantity]
        for period, item, quantity, due, supplier, number in lines
    ]
    table = pd.DataFrame(
        rows, columns=[DATE if calendar else PERIOD, ITEM, SUPPLIER, ORDER, VALUE], dtype=object
    )
    if is_itemised:
        return table
    summed = table.groupby(list(table.columns[:2]), sort=False, as_index=False)[[VALUE]].sum()
    return summed.astype({table.columns[0]: object, ITEM: object, VALUE: float})


def _arriving(audited: Audited, new_periods: int) -> Array:
    """By period, listed or later, and item: the open orders, and the first period's usable units.

    Under "stop", a late share that would arrive after the new last period never does.
    """
    problem, plan, _ = audited
    listed, arrival = len(problem.periods), problem.arrival[0]
    arriving = np.zeros((max(listed, int(arrival.max(initial=0)) + 1) + 1, len(problem.items)))
    arriving[:listed] = problem.of_stocked("open_orders")
    for delay, share in enumerate((problem.shares.on_time, problem.shares.late)):
        np.add.at(
            arriving, (arrival + delay, problem.stocked_as[problem.offers.item]), plan.orders[0] * share[0]
        )
    return arriving if problem.settings.carries_on else arriving[: new_periods + 1]
