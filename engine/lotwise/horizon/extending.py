"""The problem with look-ahead periods, and the way back from its plans.

Prices and terms repeat the last period, and events do not. The longer problem is an ordinary one, in the
model's units and with the setting "stop". Its listed periods have the rules of the original, so the listed
part of any of its plans passes the original's audit.
"""

from dataclasses import fields

import numpy as np

from lotwise.arithmetic.cover import cover_stock
from lotwise.horizon.extrapolation import Extrapolation, dated_lines
from lotwise.horizon.length import look_ahead_length
from lotwise.horizon.penalties import with_penalties
from lotwise.horizon.sustaining import sustained
from lotwise.problem import Problem, Settings
from lotwise.problem.catalogue import BUDGETS, CONVERSIONS, EVENTS, PERIOD
from lotwise.problem.later import Duty, LookingAhead, followed_by
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.problem.resolved import NO_ROW, Resolved
from lotwise.shortages.easing import with_arrays

# Limits that items share. Repeated, they would have stock built up early for demand that is only assumed.
_SHARED_LIMITS = (*BUDGETS, "supplier_total_capacity", "machine_capacity")
_NOT_REPEATED = (*EVENTS, *_SHARED_LIMITS, "demand", "scenario_demand", "backorder_cost")
# Without these, look-ahead periods with no demand cost nothing and rule nothing out.
_STOCK_TERMS = ("safety_stock", "storage_capacity", "warehouse_capacity", "target_stock", "holding_cost")
NOISE = 1e-9


def extended(problem: Problem, duty: Duty) -> Problem:
    """`duty` is what a plan owes the look-ahead periods. With "none", they only let late orders arrive."""
    extrapolation = Extrapolation.of(problem)
    length = look_ahead_length(problem, extrapolation)
    periods = LookingAhead(problem.periods, length.periods, duty)
    if duty == "none":
        return _as_stated(_repeated(problem, periods, (*_NOT_REPEATED, *_STOCK_TERMS)))

    longer = _repeated(problem, periods, _NOT_REPEATED)
    longer = _followed_by(longer, open_orders=dated_lines(problem, "open_orders", length.periods)[..., 0])
    dated = dated_lines(problem, "demand", length.periods)
    demand = extrapolation.demand(dated, length.reach)
    shares = sustained(problem, longer, demand, dated)
    demand = _in_whole_units(problem, demand * shares.of_demand[..., None], dated)
    longer = _with_usage(_followed_by(longer, demand=demand), shares.of_usage)
    longer = _as_stated(_with_rebates_in_prices(_with_safety_stock(longer, shares.of_demand, duty)))
    return with_penalties(longer) if duty == "priced" else longer


def listed_part(problem: Problem, plan: Plan) -> Plan:
    """A plan of the longer problem, cut back to the periods of this one."""
    return Plan(**{field.name: getattr(plan, field.name)[: problem.listed].copy() for field in fields(plan)})


def _repeated(problem: Problem, periods: LookingAhead, left_out: tuple[str, ...]) -> Problem:
    """The problem over these periods, in which each term but those left out repeats its last value."""
    data, listed = {}, periods.listed
    for name, own in problem.data.items():
        axes = tuple(periods if axis.key == PERIOD else axis for axis in own.axes)
        rows, winner = own.rows, own.winner
        if name == "bill_of_materials":
            rows = [
                row._replace(profile=row.profile + row.profile[-1:] * (len(periods) - listed))
                if row.profile
                else row
                for row in rows
            ]
        if not rows:
            winner = own.emptied().winner
        elif PERIOD in own.parameter.keys:
            axis = own.parameter.keys.index(PERIOD)
            if winner.shape[axis] > 1 or name in left_out:
                winner = winner.take(np.arange(len(periods)).clip(max=winner.shape[axis] - 1), axis)
            if name in left_out:
                np.moveaxis(winner, axis, 0)[listed:] = _standing(own)
        if name == "backorder_cost" and rows:  # Nothing may be owed after the last listed period either.
            winner[listed - 1] = NO_ROW
        data[name] = Resolved(own.parameter, axes, rows, winner)
    settings = Settings({**problem.settings.values, "horizon_end": 0.0}, problem.settings.places)
    return Problem({**problem.members, PERIOD: periods}, settings, data, captions=problem.captions)


def _as_stated(longer: Problem) -> Problem:
    """The problem as if it had been given in the model's units, so that a what-if converts nothing twice."""
    data = longer.without(*CONVERSIONS, "blocked").data
    return Problem(longer.members, longer.settings, data, captions=longer.captions)


def _standing(own: Resolved) -> Array | int:
    """The rows that go on of a term that is not repeated: an order that is banned throughout stays so."""
    if own.parameter.name != "fixed_order":
        return NO_ROW
    return np.where((own.compact == 0).all(axis=0), own.winner[-1], NO_ROW)


def _followed_by(longer: Problem, **later: Array) -> Problem:
    """The problem with these values in its look-ahead periods. The listed ones keep their rows."""
    return longer.with_data({name: followed_by(longer.data[name], values) for name, values in later.items()})


def _in_whole_units(problem: Problem, demand: Array, dated: Array) -> Array:
    """Where all known demand is whole, a rate of 2.5 becomes 2, 3, 2, 3."""
    is_whole = (problem.demand % 1 == 0).all(axis=0) & (dated % 1 == 0).all(axis=0)
    whole = np.diff(np.floor(demand.cumsum(axis=0) + NOISE), axis=0, prepend=0.0)
    return np.where(is_whole & problem.settings.whole_units, whole, demand)


def _with_usage(longer: Problem, share: Array) -> Problem:
    """The problem in which look-ahead periods use only this share of each material."""
    bill = longer.data["bill_of_materials"]
    cut = [
        (line, material, item)
        for line, (material, item, _) in enumerate(longer.recipe)
        if share[:, material].min() < 1
    ]
    if not cut:
        return longer
    rows, winner = list(bill.rows), np.broadcast_to(bill.winner, bill.values.shape).copy()
    for line, material, item in cut:
        profile = longer.recipe_profile[:, line].copy()
        profile[longer.listed :] *= share[:, material]
        rows.append(rows[winner[material, item]]._replace(profile=tuple(profile.tolist())))
        winner[material, item] = len(rows) - 1
    return longer.with_data({"bill_of_materials": Resolved(bill.parameter, bill.axes, rows, winner)})


def _with_safety_stock(longer: Problem, share: Array, duty: Duty) -> Problem:
    """Safety cover reaches into the assumed demand, and safety stock that expires is renewed if it can be.

    Only a firm duty raises the safety stock of listed periods, where it could rule out every plan.
    """
    if not longer.has("safety_cover") and not longer.perishes.any():
        return longer
    safety, ahead = np.maximum(longer["safety_stock"], cover_stock(longer)), slice(longer.listed, None)
    is_used = (longer.demand[ahead].any(axis=(0, 2))) | np.isin(
        np.arange(len(longer.items)), [material for material, _, _ in longer.recipe]
    )
    safety[ahead, longer.perishes & ~(is_used & (share.min(axis=0) == 1))] = 0.0
    if duty == "firm":
        return with_arrays(longer, safety_stock=safety)
    return _followed_by(longer, safety_stock=safety[ahead])


def _with_rebates_in_prices(longer: Problem) -> Problem:
    """Look-ahead periods earn no rebate. Their prices are net of the best one, or buying early would pay."""
    if not longer.has("rebate_rate"):
        return longer
    kept = 1 - np.nanmax(longer.levels("rebate_rate").rates, axis=-1)
    return _followed_by(longer, unit_price=longer["unit_price"][longer.listed :] * kept[:, None, None])
