"""What would happen to an item without a purchase: when it runs out, or falls below its safety stock."""

from collections import defaultdict

import numpy as np

from lotwise.problem.levels import Array
from lotwise.results.outlook import NOISE, Outlook, first_period
from lotwise.results.phrases import PeriodWords, short_name


def need_phrases(outlook: Outlook, item: Array, arrival: Array) -> list[str]:
    """For each purchase, the trouble that it ends or heads off, or "" if none comes after its arrival.

    A dip that an open order mends before the purchase arrives is not the reason for it.
    """
    words, periods = PeriodWords(outlook.problem), outlook.periods
    stock = outlook.unaided[:, item]
    is_out, is_low = stock < -NOISE, outlook.is_low[:, item]
    due = first_period(is_low & (periods >= arrival))
    has_run_out = (is_out & (periods == due)).any(axis=0)
    trouble = np.where(has_run_out, is_out, is_low)
    since = np.where(~trouble & (periods < due), periods, -1).max(axis=0) + 1
    came_before = (trouble & (periods < since)).any(axis=0)

    problem, users = outlook.problem, _users(outlook)
    free = (problem["initial_stock"] - problem["initial_backorders"])[item]
    phrases = []
    for line, (each, period) in enumerate(zip(item.tolist(), since.tolist(), strict=True)):
        again = "again " if came_before[line] else ""
        if due[line] == outlook.count:
            phrases.append("")
        elif not has_run_out[line]:
            is_low_now = period == 0 and free[line] < outlook.safety[0, each] - NOISE
            falls = f"falls below safety stock {again}{words.when(period)}"
            phrases.append("already below safety stock" if is_low_now else falls)
        elif period == 0 and (free[line] < -NOISE or (free[line] < NOISE and arrival[line] > 0)):
            phrases.append("already short")
        elif (product := _main_user(outlook, users[each], each, period)) is not None:
            phrases.append(f"needed for {short_name(problem, product)} {words.on(period)}")
        else:
            phrases.append(f"runs out {again}{words.when(period)}")
    return phrases


def _users(outlook: Outlook) -> dict[int, list[tuple[int, int]]]:
    """For each material, the items made from it, each with its line of the bill of materials."""
    users = defaultdict(list)
    for line, (material, product, _) in enumerate(outlook.problem.recipe):
        users[material].append((product, line))
    return users


def _main_user(outlook: Outlook, users: list[tuple[int, int]], material: int, period: int) -> int | None:
    """The item whose production makes up most of the period's need for the material, if one does."""
    for product, line in users:
        used = outlook.plan.started[period, product] * outlook.problem.usage[period, line]
        if used > outlook.need[period, material] / 2:
            return product
    return None
