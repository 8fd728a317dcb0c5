"""Ordinary problems that stand in for one with shortages, and the way back from their plans."""

from dataclasses import replace

import numpy as np

from lotwise.arithmetic.netting import firm_demand
from lotwise.audit.flows import trace_flows
from lotwise.problem import Problem, Settings
from lotwise.problem.catalogue import BUYER
from lotwise.problem.levels import Array
from lotwise.problem.members import Members
from lotwise.problem.plan import Plan
from lotwise.problem.resolved import NO_ROW, Resolved
from lotwise.shortages.shortfall import Shortfall, real
from lotwise.shortages.supply import Supply

_BY_BUYER = ("lost_sale_penalty", "selling_price", "selling_break")


def with_arrays(problem: Problem, **arrays: Array) -> Problem:
    """The problem with these values, by the parameters' keys. A nan is not given."""
    return problem.with_data({name: problem.data[name].holding(values) for name, values in arrays.items()})


def strict(problem: Problem) -> Problem:
    """The problem with the setting shortages at "refuse"."""
    settings = Settings({**problem.settings.values, "shortages": 0.0}, problem.settings.places)
    return Problem(problem.members, settings, problem.data, problem.stated, problem.captions)


def tolerant(problem: Problem) -> Problem:
    """For plans made by rule: any demand may be owed, and any safety stock drawn on, free of charge."""
    free = {name: np.nan_to_num(problem[name]) for name in ("backorder_cost", "safety_stock_penalty")}
    return with_arrays(problem, **free)


def _with_firm_demand(problem: Problem, firm: Array) -> Problem:
    """`firm` takes the place of all demand that may not be lost. It goes to a buyer of its own.

    That buyer pays nothing. The income from firm demand is the same in every plan, so it steers nothing.
    """
    losable = problem.demand * problem.data["lost_sale_penalty"].given
    kept = losable.shape[2] if problem.has("lost_sale_penalty") else 0
    buyers = Members(BUYER, range(kept + 1))
    data = dict(problem.without("initial_backorders", "scenario_demand").data)
    for name in ("demand", *_BY_BUYER):
        values = losable if name == "demand" else problem[name]
        added = firm[..., None] if name == "demand" else np.full_like(values[:, :, :1], np.nan)
        axes = tuple(buyers if axis.key == BUYER else axis for axis in data[name].axes)
        data[name] = data[name].holding(np.concatenate([values[:, :, :kept], added], axis=2), axes)
    return Problem({**problem.members, BUYER: buyers}, problem.settings, data)


def _own_lost(problem: Problem, plan: Plan) -> Array:
    """The plan's lost sales, without the buyer that stands for firm demand."""
    shape = problem.demand.shape
    return plan.lost[..., : shape[2]] if problem.has("lost_sale_penalty") else np.zeros(shape)


class Eased:
    """`problem` refuses shortages. This shortfall is taken off its safety stock and put off in its demand.

    Its plans are the original's plans with that shortfall, and their costs differ by a constant.
    """

    def __init__(self, original: Problem, shortfall: Shortfall) -> None:
        self._original, self._put_off = original, np.zeros(shortfall.late.shape)
        self.problem = strict(original)
        if shortfall.below.any():
            safety = (original["safety_stock"] - shortfall.below).clip(0).round(9)
            self.problem = with_arrays(self.problem, safety_stock=safety)
        if shortfall.late.any():
            due = firm_demand(original).cumsum(axis=0)
            served = np.minimum.accumulate((due - shortfall.late).clip(0)[::-1], axis=0)[::-1]
            self._put_off = real(due - served, due)
            self.problem = _with_firm_demand(self.problem, np.diff(served, axis=0, prepend=0.0).round(9))

    def back(self, plan: Plan) -> Plan:
        if not self._put_off.any():
            return plan
        return replace(plan, owed=(plan.owed + self._put_off).round(9), lost=_own_lost(self._original, plan))


class WithoutScarceMaterials:
    """In `problem`, a material of which there can never be enough holds up no production, as in MRP.

    It leaves the bills of materials, and what they would use of it becomes its own demand.
    """

    def __init__(self, original: Problem) -> None:
        self._original = self.problem = original
        self._scarce = np.zeros(len(original.items), bool)
        if not original.recipe or original.settings.cap_orders_at_demand:
            return
        supply, due = Supply(original), firm_demand(original)
        started, used = supply.requirements(with_safety_stock=True)
        listed = slice(original.listed)  # Look-ahead periods have no say in what is scarce.
        total, is_used = (due + used)[listed].sum(axis=0), used[listed].any(axis=0)
        self._scarce = (real(total - supply.most[listed][-1], total) > 0) & is_used & ~original.is_made
        if not self._scarce.any():
            return
        self._planned = used * self._scarce
        bill = original.data["bill_of_materials"]
        winner = np.where(self._scarce[:, None], NO_ROW, bill.winner)
        # An item that can be bought or gone without must not be made by choice from what is missing.
        may_lose = original.data["lost_sale_penalty"].given[listed].any(axis=(0, 2))
        has_choice = (supply.buyable[-1] > 0) | may_lose
        is_held = has_choice & (original["bill_of_materials"][self._scarce] > 0).any(axis=0)
        capacity = original["production_capacity"]
        changed = with_arrays(
            original.with_data({"bill_of_materials": Resolved(bill.parameter, bill.axes, bill.rows, winner)}),
            made=original.is_made * 1.0,
            production_capacity=np.where(is_held, np.minimum(started, capacity), capacity),
            backorder_cost=np.where(self._scarce, np.nan, original["backorder_cost"]),
        )
        self.problem = _with_firm_demand(changed, due + self._planned)

    def back(self, plan: Plan) -> Plan:
        """The scarce materials' stock is worked out again for what the plan really makes."""
        problem, scarce = self._original, self._scarce
        if not scarce.any():
            return plan
        plan = replace(plan, lost=_own_lost(problem, plan))
        used = trace_flows(problem, plan).used * scarce
        position = plan.closing - plan.owed + (self._planned - used).cumsum(axis=0)
        dropped = plan.dropped.copy()
        for period in range(len(position)):  # What has perished, or was written off, is not there later.
            kept = np.minimum(position[period].clip(0), plan.closing[period])
            kept = np.floor(kept + 1e-9) if problem.settings.whole_stock else kept
            excess = real(position[period] - kept) * (scarce & problem.may_drop)
            dropped[period] += excess
            position[period:] -= excess
        debt = real(-position) * scarce
        missing = np.minimum(debt, used.cumsum(axis=0))
        return replace(
            plan,
            closing=np.where(scarce, real(position).round(9), plan.closing),
            owed=np.where(scarce, real(debt - missing).round(9), plan.owed),
            missing=missing.round(9),
            dropped=dropped,
        )
