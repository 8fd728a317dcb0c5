"""Trucks: enough for the ordered volume, at the cost of their level."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from lotwise.model.ledger import Block, Expression, Ledger, require, total, variable
from lotwise.model.purchasing import Line
from lotwise.model.segments import levelled_amount, round_up, segments, within
from lotwise.problem import Problem


def add_transport(model: Block, problem: Problem, lines: Sequence[Line], ledger: Ledger) -> None:
    block = model.transport
    cargo = defaultdict(list)
    for line in lines:
        volume = float(problem["unit_volume"][line.item])
        if problem.uses_trucks[line.period, line.supplier] and line.parts and volume:
            cargo[line.period, line.supplier].append((volume, line))

    for index, loads in cargo.items():
        largest_load = sum(volume * line.quantity.ub for volume, line in loads)
        fleet = [
            _hire(block, problem, ledger, (*index, kind), largest_load)
            for kind in np.flatnonzero(problem.can_hire[index]).tolist()
        ]
        load = total(volume * line.quantity for volume, line in loads)
        require(block, "fit_on_trucks", load <= total(capacity * trucks for capacity, trucks in fleet))
        if all(problem["unit_volume"][problem.offers.item[problem.offers.supplier == index[1]]] > 0):
            hired = total(trucks for _, trucks in fleet)
            require(block, "hire_if_ordering", model.suppliers.ordering[index] <= hired)


def _hire(
    block: Block, problem: Problem, ledger: Ledger, index: tuple[int, int, int], largest_load: float
) -> tuple[float, Expression]:
    """One type's capacity, and how many of it are hired."""
    capacity = min(float(problem["truck_capacity"][index]), largest_load)  # No load can tell the difference.
    needed = round_up(largest_load / capacity) if capacity else 0.0
    choices = segments(problem.levels("truck_cost").steps(*index), whole=True)
    # So many carry any load alone. More are worth hiring only to reach the start of a level that costs less
    # in all: any other number can be cut back, which also lessens payments and emissions.
    dearest = needed * max(choice.rate for choice in choices)
    most = max([needed, *(choice.least for choice in choices if choice.least * choice.rate < dearest)])

    trucks = variable(block, "trucks", index, most, whole=True)
    cost = levelled_amount(block, "truck_level", index, trucks, within(choices, 0.0, most))
    ledger.charge("transport", index[0], 1, cost)
    ledger.emit(index[0], problem["truck_emissions"][index], trucks)
    return capacity, trucks
