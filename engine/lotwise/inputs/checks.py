"""Checks that span rows or tables."""

from graphlib import CycleError
from itertools import pairwise

import numpy as np

from lotwise.inputs.points import PROBABILITY_SLACK
from lotwise.inputs.source_checks import check_sources
from lotwise.inputs.term_checks import check_terms
from lotwise.inputs.unit_checks import check_units
from lotwise.problem import Problem
from lotwise.problem.catalogue import BREAKS, CONTRACT, ITEM, LISTED, LISTS, MACHINE, PARAMETERS, SCENARIO
from lotwise.problem.faults import Findings, Place
from lotwise.problem.levels import Array

# Only a stocked item has these. The first kind would change the plan if it were dropped.
_STOCK_QUANTITIES = (
    "demand",
    "initial_stock",
    "open_orders",
    "safety_stock",
    "made",
    "scenario_demand",
    "initial_backorders",
)
_STOCK_TERMS = (
    "holding_cost", "storage_capacity", "target_stock", "spot_price", "lost_sale_penalty", "backorder_cost",
    "selling_price", "processing_cost", "max_suppliers", "min_sources", "max_sources", "shelf_life",
    "safety_cover",
)  # fmt: skip
_WAYS_TO_MEET_DEMAND = {
    "unit_price", "spot_price", "lost_sale_penalty", "made", "bill_of_materials", "family", "initial_stock",
    "open_orders",
}  # fmt: skip


def check(problem: Problem, findings: Findings) -> None:
    for rates, breaks in BREAKS.items():
        _check_levels(problem, findings, rates, breaks)
    _check_lists_in_use(problem, findings)
    _check_families(problem, findings)
    _check_recipe(problem, findings)
    if not findings.incomplete & _WAYS_TO_MEET_DEMAND and not problem.settings.plans_anyway:
        check_sources(problem, findings)
    _check_scenarios(problem, findings)
    check_terms(problem, findings)
    check_units(problem, findings)
    _check_pairs(problem, findings)


def _along(problem: Problem, name: str, key: str, per_member: Array) -> Array:
    """Shape a value per member of `key` so that it lines up with the parameter."""
    return per_member.reshape([-1 if other == key else 1 for other in PARAMETERS[name].keys])


def _check_levels(problem: Problem, findings: Findings, rate_name: str, break_name: str) -> None:
    rates, breaks = problem.stated[rate_name], problem.stated[break_name]
    if not rates.rows and not breaks.rows:
        return
    later = np.arange(rates.values.shape[-1]) > 0
    is_price = rate_name == "unit_price"  # There, a first break above 0 is the minimum order.
    for index in () if is_price else breaks.offenders(~later & (breaks.values > 0)):
        findings.fault(
            f"Level 1 starts at 0, not at {breaks.values[index]:g}.",
            "Enter 0. A break is where its own level starts.",
            breaks.place(index),
        )

    highest = np.nan_to_num(breaks.values[..., 0], posinf=0.0) * is_price
    for level in range(1, len(later)):
        start = np.where(np.isinf(breaks.values[..., level]), np.nan, breaks.values[..., level])
        at_level = np.arange(len(later)) == level
        for index in breaks.offenders((start <= highest)[..., None] & at_level):
            findings.fault(
                f"The breaks are out of order: level {level + 1} starts at {breaks.values[index]:g}, "
                f"and an earlier level at {highest[index[:-1]]:g}.",
                "Make each break larger than the one before.",
                breaks.place(index),
            )
        highest = np.fmax(highest, start)

    if break_name not in findings.incomplete:
        for index in rates.offenders(later & rates.given & ~breaks.given):
            findings.fault(
                f"Level {index[-1] + 1} of {rate_name} has no break.",
                f"Say in {break_name} from where it applies.",
                rates.place(index),
            )
    if rate_name not in findings.incomplete and rate_name != "rebate_rate":
        for index in rates.offenders(rates.given & ~rates.given[..., :1]):
            findings.fault(
                f"{rate_name} has level {index[-1] + 1}, but no level 1.",
                "Give level 1 too: it starts at 0.",
                rates.place(index),
            )
    if breaks.rows and not rates.rows:
        findings.warn(f"{break_name} was not used, because {rate_name} is empty.", "", Place(break_name))


def _check_lists_in_use(problem: Problem, findings: Findings) -> None:
    """A term for all machines, contracts or scenarios, with none listed, would silently do nothing."""
    for table, key in LISTS.items():
        if key in (MACHINE, CONTRACT, SCENARIO) and not problem.members[key]:
            for name, parameter in PARAMETERS.items():
                if key in parameter.keys and problem.has(name):
                    findings.fault(
                        f"{name} is given, but there are no {table}.",
                        f"Add the list {table}.",
                        problem.data[name].rows[0].place,
                    )


def _check_families(problem: Problem, findings: Findings) -> None:
    family, material = problem.data["family"], ~problem.is_stocked
    if not material.any():
        return
    for (item,) in family.offenders(material[problem.stocked_as]):
        findings.fault(
            f"{problem.items.labels[problem.stocked_as[item]]} is itself in a family.",
            "Name a family that has its own stock.",
            family.place((item,)),
        )
    for name in _STOCK_QUANTITIES + _STOCK_TERMS:
        data = problem.data[name]
        for index in data.offenders(
            _along(problem, name, ITEM, material) & data.names(ITEM) & (data.values > 0)
        ):
            item = index[data.parameter.keys.index(ITEM)]
            own, group = problem.items.labels[item], problem.items.labels[problem.stocked_as[item]]
            message = f"{own} is stocked as {group}, so it has no {name} of its own."
            report = findings.fault if name in _STOCK_QUANTITIES else findings.warn
            report(message, f"Give it for {group}.", data.place(index))
    for pair in problem.recipe:
        for item in (item for item in pair[:2] if material[item]):
            findings.fault(
                f"{problem.items.labels[item]} has no stock of its own to make or use.",
                f"Name its family, {problem.items.labels[problem.stocked_as[item]]}.",
                problem.data["bill_of_materials"].place(pair[:2]),
            )


def _check_recipe(problem: Problem, findings: Findings) -> None:
    try:
        problem.materials_first  # noqa: B018
    except CycleError as error:
        cycle = error.args[1]
        path = " into ".join(problem.items.labels[item] for item in cycle)
        findings.fault(
            f"The bill of materials goes in a circle: {path}.",
            "Remove one of these rows.",
            problem.data["bill_of_materials"].place(next(pairwise(cycle))),
        )


def _check_scenarios(problem: Problem, findings: Findings) -> None:
    chances = problem.data["scenario_probability"]
    if chances.rows and problem.scenarios and "scenario_probability" not in findings.incomplete:
        place = chances.rows[0].place
        if not chances.given.all():
            missing = problem.scenarios.labels[int(np.argmin(chances.given))]
            findings.fault(f"The scenario {missing} has no probability.", "Give each one its own.", place)
        elif abs(chances.values.sum() - 1) > PROBABILITY_SLACK:
            message = f"The scenarios' probabilities add up to {chances.values.sum():g}."
            findings.fault(message, "Make them add up to 1.", place)
    kinds = ("defect_rate", "late_rate")
    for listed in (problem.data[LISTED[kind]] for kind in kinds if problem.has(LISTED[kind])):
        rates = (np.where(problem.data[LISTED[k]].given, problem[LISTED[k]], problem[k]) for k in kinds)
        for index in listed.offenders(listed.given & (sum(rates) > 1 + 1e-9)):
            message = "In this scenario the late and defect rates add up to more than 100%."
            findings.fault(message, "Lower one of them.", listed.place(index))


def _check_pairs(problem: Problem, findings: Findings) -> None:
    """Warn of a term that does little without its partner."""
    for name, partner, effect in (
        ("target_stock", "tracking_weight", "the target has no effect"),
        ("tracking_weight", "target_stock", "the weight has no effect"),
        ("truck_cost", "truck_capacity", "one truck carries any order"),
        ("rebate_span", "rebate_rate", "the span has no effect"),
        ("exchange_rate", "supplier_currency", "all prices are taken as in your own money"),
        ("initial_stock_expiry", "shelf_life", "nothing expires"),
        ("machine_capacity", "machine_time", "production takes no machine time"),
    ):
        if problem.has(name) and not problem.has(partner):
            findings.warn(f"There is no {partner}, so {effect}.", f"Add {partner}.", Place(name))
    if problem.has("safety_stock_penalty") and not (
        problem.has("safety_stock") or problem.has("safety_cover")
    ):
        message = "There is no safety_stock, so the penalty has no effect."
        findings.warn(message, "Add safety_stock.", Place("safety_stock_penalty"))
    if problem.has("truck_emissions") and not problem.uses_trucks.any():
        message = "No trucks are counted, so truck_emissions has no effect."
        findings.warn(message, "Add truck_capacity.", Place("truck_emissions"))
