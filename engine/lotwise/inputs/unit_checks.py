"""Checks of the terms that are in the planner's units: days, boxes and yearly rates."""

import numpy as np

from lotwise.arithmetic.netting import at_hand
from lotwise.inputs.headers import word
from lotwise.inputs.timing import NEEDS_DATES
from lotwise.problem import Problem
from lotwise.problem.faults import Findings
from lotwise.problem.levels import Array
from lotwise.problem.naming import listing

_WITHOUT_DATES = {"lead_time_days": "lead_time, in periods", "holding_rate": "holding_cost, per period"}


def check_units(problem: Problem, findings: Findings) -> None:
    for name, instead in _WITHOUT_DATES.items():
        if problem.has(name) and problem.periods.calendar is None and name not in findings.incomplete:
            remedy = f"{NEEDS_DATES} Or give {instead}."
            findings.fault(f"{name} needs dated periods.", remedy, problem.data[name].rows[0].place)
    for name in ("price_per", "buying_unit_size"):
        for row in (row for row in problem.data[name].rows if row.value == 0):
            findings.fault(f"{name} is 0.", "Enter a number above 0, or leave the value blank.", row.place)
    _check_lead_times(problem, findings)
    _check_item_values(problem, findings)
    _check_buying_units(problem, findings)


def _offer_names(problem: Problem, offers: Array) -> str:
    (supplier, item), items, suppliers = problem.offers, problem.items.labels, problem.suppliers.labels
    return listing([f"{items[item[n]]} from {suppliers[supplier[n]]}" for n in offers.tolist()], most=3)


def _check_lead_times(problem: Problem, findings: Findings) -> None:
    """An offer that can never arrive in time drops out of the plan, however cheap it is."""
    if not problem.has("lead_time"):
        return
    never = np.flatnonzero((problem.arrival >= len(problem.periods)).all(axis=0))
    if not never.size:
        return
    index = (0, problem.offers.supplier[never[0]], problem.offers.item[never[0]])
    place, in_days = problem.data["lead_time"].place(index), problem.data["lead_time_days"].place(index)
    message = f"The lead time is too long to arrive within the plan for {_offer_names(problem, never)}."
    if place == in_days:
        findings.warn(message, "Plan more periods to use such offers.", place)
    else:
        question = f"It is {problem['lead_time'][index]:g} periods here. Were days meant?"
        findings.warn(f"{message} {question}", "For days, give lead_time_days.", place)


def _check_item_values(problem: Problem, findings: Findings) -> None:
    rates = problem.data["holding_rate"]
    if not rates.rows or problem.periods.calendar is None:
        return
    is_held = (at_hand(problem)[-1] > 0) | problem.is_made
    by_rate = rates.given[0] & ~problem.stated["holding_cost"].given[0, :, 0]
    if (unknown := np.flatnonzero(np.isnan(problem.item_value) & by_rate & is_held)).size:
        names = listing([problem.items.labels[item] for item in unknown], most=4)
        message = f"There is no price or value for {names}, so holding_rate charges nothing there."
        findings.warn(message, "Give a unit_value.", rates.place((0, unknown[0])))


def _check_buying_units(problem: Problem, findings: Findings) -> None:
    """A price by the box, taken as a price by the piece, would be wrong many times over."""
    captions, sized = problem.captions, problem.data["buying_unit_size"].given.max(axis=0)
    differing = [
        offer
        for offer, pair in enumerate(zip(*(members.tolist() for members in problem.offers), strict=True))
        if (theirs := captions.buying_units.get(pair)) and (ours := captions.units.get(pair[1]))
        if word(theirs) != word(ours) and not sized[pair]
    ]
    if differing:
        index = (0, problem.offers.supplier[differing[0]], problem.offers.item[differing[0]], 0)
        findings.warn(
            f"The buying unit is not the item's own unit for {_offer_names(problem, np.array(differing))}, "
            "but its size is not given. One buying unit was taken as one unit of stock.",
            "Give buying_unit_size.",
            problem.data["unit_price"].place(index),
        )
