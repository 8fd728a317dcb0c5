"""A production plan without a solver, and the buying problem that it leaves. Neither proves a bound.

Requirements are exploded from the products down, as in MRP. Each item is made lot for lot, in the machine
time that the items before it have left, and what does not fit moves to an earlier period. A second pass may
merge a lot into the one before, where holding it costs less than its setup.
"""

from copy import copy
from math import ceil

import numpy as np

from lotwise.arithmetic.ageing import Ageing
from lotwise.arithmetic.netting import explode, net_requirements
from lotwise.audit.flows import trace_flows
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan

ENOUGH = 1e-7
_SETTLED = (
    "made", "bill_of_materials", "lost_sale_penalty", "backorder_cost", "initial_backorders", "selling_price",
)  # fmt: skip


def starts(problem: Problem, reserved: Array | None = None) -> Array:
    """Units to start, by period and item, that meet each period's need as far as capacity allows.

    With `reserved` starts, lots are merged to save setups, in the machine time that those leave.
    """
    started = np.zeros(problem.demand.shape[:2]) if reserved is None else reserved.copy()
    materials = problem.materials_of
    made = [item for item in problem.materials_first if problem.is_made[item]]
    with_parts: dict[int, Array] = {}  # for a unit of each item, the starts of it and of all its parts
    for item in made if reserved is not None else ():
        with_parts[item] = (np.arange(len(problem.items)) == item) + sum(
            usage.max() * with_parts[part] for part, usage in materials[item] if part in with_parts
        )

    def size_lots(item: int, need: Array) -> Array:
        started[:, item] = 0.0
        started[:, item] = _lot_for_lot(problem, item, need, _free_time(problem, started))
        if reserved is not None:
            _merge_lots(problem, item, started, with_parts[item])
        return started[:, item]

    explode(problem, net_requirements(problem), size_lots)
    return started


def _free_time(problem: Problem, started: Array) -> Array:
    """By period and machine: the time that these starts and their setups leave."""
    taken = started @ problem["machine_time"].T + (started > ENOUGH) @ problem["setup_time"].T
    return problem["machine_capacity"] - taken


def _lot_for_lot(problem: Problem, item: int, need: Array, free: Array) -> Array:
    """The item's starts by period, for these net requirements. What does not fit is made a period earlier."""
    wanted = np.maximum.accumulate((need.cumsum() + problem["safety_stock"][:, item]).clip(0))
    running, setting = problem["machine_time"][:, item], problem["setup_time"][:, item]
    good, lots, left = 1 - problem["production_defect_rate"][:, item], np.zeros(len(need)), 0.0
    for period, units in reversed(list(enumerate(np.diff(wanted, prepend=0.0).tolist()))):
        left += units
        room = np.where(running > 0, (free[period] - setting) / running.clip(1e-12), np.inf).min()
        room = min(room, problem["production_capacity"][period, item])
        if left > ENOUGH and good[period] and room > 0 and (free[period] >= setting).all():
            lot = left / good[period]
            lot = min(ceil(lot - 1e-9), np.floor(room)) if problem.settings.whole_units else min(lot, room)
            lots[period], left = lot, max(left - lot * good[period], 0.0)
    return lots


def _merge_lots(problem: Problem, item: int, started: Array, with_parts: Array) -> None:
    """Merges the item's lots in `started`, each together with the starts of its parts.

    A lot joins the one before if it fits there, and holding it costs less than a setup.
    """
    free, running = _free_time(problem, started), problem["machine_time"] @ with_parts
    holding = problem.levels("holding_cost").rates[:, item, 0]
    first, *later = np.flatnonzero(started[:, item]).tolist() or [0]
    held, ageing = 0.0, Ageing(problem, item)
    for period in later:
        lot = started[period, item]
        if (
            lot * holding[first:period].sum() < problem["setup_cost"][period, item]
            and (lot * running <= free[first].clip(0)).all()
            and started[first, item] + lot <= problem["production_capacity"][first, item]
            and held + lot <= problem["storage_capacity"][first:period, item].min()
            and ageing.keeps_for(period - first)
        ):
            free[first] -= lot * running
            started[first] += lot * with_parts
            started[period] = (started[period] - lot * with_parts).clip(0)
            held += lot
        else:
            first, held = period, 0.0


def buying_for(problem: Problem, plan: Plan) -> Problem:
    """The problem of buying for the plan's production and sales. Its bounds do not hold for the whole one."""
    flows, buying = trace_flows(problem, plan), problem.without(*_SETTLED)
    demand = np.zeros(problem.demand.shape)
    demand[..., 0] = flows.sold + flows.used
    data = dict(buying.data)
    for name, values in (("demand", demand), ("open_orders", problem["open_orders"] + flows.produced)):
        data[name] = copy(data[name])
        data[name].values = values
    return Problem(problem.members, problem.settings, data)
