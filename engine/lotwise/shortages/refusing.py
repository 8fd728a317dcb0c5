"""Under the setting "refuse": names every item that is short on its own, with no search."""

import numpy as np

from lotwise.arithmetic.netting import firm_demand
from lotwise.inputs.dust import without_dust
from lotwise.inputs.source_checks import NO_SOURCE, PLAN_ANYWAY
from lotwise.problem import Problem
from lotwise.problem.faults import Fault, Findings, Place
from lotwise.problem.naming import amount_text, period_text, periods_text
from lotwise.shortages import reasons
from lotwise.shortages.supply import Supply


def short_items(problem: Problem) -> dict[int, Fault]:
    """A fault for each item that is short, and for each material that such an item waits for."""
    supply = Supply(without_dust(problem))
    late, below = supply.shortfall
    due, found = firm_demand(problem).cumsum(axis=0), dict[int, Fault]()
    short = np.flatnonzero((late + below).any(axis=0)).tolist()
    for item in short:
        periods = np.flatnonzero(late[:, item] + below[:, item]).tolist()
        first, safety = periods[0], problem.firm_safety_stock[periods[0], item]
        needed = due[first, item] * (not problem.may_owe[first, item]) + safety
        with_safety = f" with a safety stock of {amount_text(safety)}" if safety else ""
        message = (
            f"{problem.items.labels[item]} is short in {periods_text(problem.periods, periods)}. By the end "
            f"of {period_text(problem, first)}, {amount_text(needed)} are needed"
            + with_safety
            + f", and {amount_text(max(needed - late[first, item] - below[first, item], 0))} can be had. "
            + reasons.on_its_own(supply, item, first)
        )
        found[item] = Fault(message, PLAN_ANYWAY, _place(problem, item, first, bool(late[first, item])))
    for item in short:
        first = int(np.flatnonzero(late[:, item] + below[:, item])[0])
        for material, product in _waited_for(supply, item, first):
            message = f"{problem.items.labels[material]} holds up {problem.items.labels[product]}. "
            place = problem.data["bill_of_materials"].place((material, product))
            found.setdefault(
                material, Fault(message + reasons.on_its_own(supply, material, first), PLAN_ANYWAY, place)
            )
    return found


def others_short(problem: Problem, findings: Findings) -> list[Fault]:
    """Where items with no source are all that is wrong, a fault for every other item that is short."""
    if not all(NO_SOURCE in fault.message for fault in findings.faults):
        return []
    return [fault for item, fault in short_items(problem).items() if item not in findings.unsourced]


def _place(problem: Problem, item: int, period: int, is_late: bool) -> Place:
    if not is_late:
        return problem.data["safety_stock"].place((period, item))
    if not (demand := np.argwhere(problem.demand[: period + 1, item] > 0)).size:
        return problem.data["initial_backorders"].place((item,))
    return problem.data["demand"].place((int(demand[-1, 0]), item, int(demand[-1, 1])))


def _waited_for(supply: Supply, item: int, period: int) -> list[tuple[int, int]]:
    """Each material that holds the item up, with what it goes into, at every level of the bill."""
    problem = supply.problem
    pairs = [(material, item) for material in reasons.scarce_materials(supply, item, period)]
    seen = {material for material, _ in pairs}
    for part, _ in pairs:  # The list grows as it is walked.
        made = supply.most[period, part] - supply.outside[period, part]
        for material, usage in problem.materials_of[part] if problem.is_made[part] else ():
            if material not in seen and supply.starts_that_fit(material, usage)[period] < made + 1:
                seen.add(material)
                pairs.append((material, part))
    return pairs
