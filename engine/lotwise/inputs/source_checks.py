"""Refuses demand for what nobody sells and what cannot be made, unless the setting is "plan anyway"."""

import numpy as np

from lotwise.arithmetic import netting
from lotwise.inputs.dust import FORGIVEN, FORGIVEN_SHARE
from lotwise.problem import Problem
from lotwise.problem.faults import Findings
from lotwise.problem.levels import Array
from lotwise.problem.naming import listing

PLAN_ANYWAY = 'Set shortages to "plan anyway" in the settings, or add --plan-anyway, to plan the rest.'
NO_SOURCE = "nobody sells it"


def check_sources(problem: Problem, findings: Findings) -> None:
    """One fault for each such item with demand, and one for each of its materials that is not to be had."""
    supplied = problem.data["spot_price"].given.max(axis=0)
    supplied[problem.stocked_as[problem.offers.item]] = True
    firm = problem.demand * ~problem.data["lost_sale_penalty"].given
    at_hand = netting.at_hand(problem)[-1]
    lacking = _lacking(problem, ~supplied & (at_hand == 0))
    supplied |= problem.is_made & ~np.isin(np.arange(len(supplied)), list(lacking))
    labels, bill, named = problem.items.labels, problem.data["bill_of_materials"], set[int]()
    for item in np.flatnonzero(
        ~supplied & (firm.sum(axis=(0, 2)) > at_hand * (1 + FORGIVEN_SHARE) + FORGIVEN)
    ).tolist():
        period, buyer = np.argwhere(firm[:, item])[0]
        missing = listing([labels[material] for material in lacking.get(item, ())])
        findings.fault(
            f"{labels[item]} has demand, but {NO_SOURCE} and it cannot be made"
            + (f": there is no way to get {missing}." if missing else "."),
            "Give it a unit_price, a spot_price, a bill_of_materials or a lost_sale_penalty. "
            f"Or s{PLAN_ANYWAY[1:]}",
            problem.data["demand"].place((period, item, buyer)),
        )
        findings.unsourced.add(item)
        products = [item]
        for product in products:  # The list grows as it is walked.
            for material in (each for each in lacking.get(product, ()) if each not in named):
                named.add(material)
                products.append(material)
                if material not in lacking:
                    message = f"{labels[material]} goes into {labels[product]}, but {NO_SOURCE}."
                    remedy = f"Give it a unit_price. Or s{PLAN_ANYWAY[1:]}"
                    findings.fault(message, remedy, bill.place((material, product)))
                    findings.unsourced.update((material, product))


def _lacking(problem: Problem, must_be_made: Array) -> dict[int, list[int]]:
    """For each product, the materials that it always needs and that are not to be had."""
    always = [line for n, line in enumerate(problem.recipe) if problem.recipe_profile[:, n].all()]
    lacking: dict[int, list[int]] = {}
    while True:  # Each pass goes one step up the bill of materials.
        has_none = must_be_made & (~problem.is_made | np.isin(np.arange(len(must_be_made)), list(lacking)))
        found: dict[int, list[int]] = {}
        for material, item, _ in always:
            if has_none[material] and problem.is_made[item]:
                found.setdefault(item, []).append(material)
        if found == lacking:
            return lacking
        lacking = found
