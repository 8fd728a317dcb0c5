"""A change to one cell, in the planner's words."""

from math import isinf, isnan

from lotwise.diagnosis.suspects import Limit
from lotwise.problem import Problem
from lotwise.problem.catalogue import PARAMETERS, SETTINGS, Kind
from lotwise.problem.faults import Fault, Place
from lotwise.problem.naming import amount_text, applies_to


def change_fault(problem: Problem, limit: Limit, value: float, message: str, is_further: bool) -> Fault:
    if limit.name in SETTINGS:
        what, place = f"the setting {limit.name}", problem.settings.places.get(limit.name, Place("settings"))
    else:
        data = problem.stated[limit.name]
        members = applies_to(data.axes, data.rows[limit.row].selections)
        what = limit.name if members == "all" else f"{limit.name} for {members}"
        place = data.rows[limit.row].place
    change = _change(limit, value, what)
    return Fault(message, f"And {change}." if is_further else f"{change[0].upper()}{change[1:]}.", place)


def _change(limit: Limit, value: float, what: str) -> str:
    parameter = (SETTINGS | PARAMETERS)[limit.name]

    def shown(number: float) -> str:
        return f"{number * 100:g}%" if parameter.kind is Kind.SHARE else amount_text(number, decimals=6)

    if parameter.kind in (Kind.YES_NO, Kind.CHOICE):
        return f"set {what} to {(parameter.choices or ('no', 'yes'))[int(value)]}"
    if limit.name == "fixed_order":
        effect = f"locks an order of {shown(limit.value)}" if limit.value else "bans the order"
        return f"clear {what}, which {effect}"
    if isnan(value) or isinf(value):
        return f"clear {what}, which is {shown(limit.value)}"
    verb = "raise" if value > limit.value else "shorten" if limit.name.startswith("lead_time") else "lower"
    return f"{verb} {what} by {shown(round(abs(value - limit.value), 9))}, to {shown(value)}"
