"""The input values that can rule a plan out, and the problem with some of them changed."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf, isnan, nan

import numpy as np

from lotwise.inputs.converting import converted
from lotwise.problem import Problem
from lotwise.problem.catalogue import SETTINGS
from lotwise.problem.resolved import NO_ROW, Resolved

# Each with the value at which it no longer limits anything. The likelier causes come first.
LOOSEST = {
    "fixed_order": nan,
    "blocked": 0.0,
    "lead_time": 0.0,
    "lead_time_days": 0.0,
    "budget": inf,
    "purchase_budget": inf,
    "emission_cap": inf,
    "supplier_capacity": inf,
    "supplier_total_capacity": inf,
    "production_capacity": inf,
    "machine_capacity": inf,
    "truck_capacity": inf,
    "max_suppliers": inf,
    "max_sources": inf,
    "max_suppliers_used": inf,
    "min_sources": 0.0,
    "min_suppliers_used": 0.0,
    "max_share": 1.0,
    "safety_stock": 0.0,
    "safety_cover": 0.0,
    "storage_capacity": inf,
    "warehouse_capacity": inf,
    "shelf_life": inf,
    "min_order": 0.0,
    "min_order_value": 0.0,
    "contract_minimum": 0.0,
    "needs_previous_order": 0.0,
    "pack_size": nan,
    "cap_orders_at_demand": 0.0,
    "surplus": 1.0,
}


@dataclass(frozen=True)
class Limit:
    """One cell: a row of a parameter, or a setting."""

    name: str
    row: int
    value: float

    @property
    def loosest(self) -> float:
        return LOOSEST[self.name]


def limits_in_play(problem: Problem) -> dict[str, list[Limit]]:
    found = {}
    for name, loosest in LOOSEST.items():
        if name in SETTINGS:
            values = {NO_ROW: problem.settings.values[name]}
        else:
            data = problem.stated[name]
            # A row that is overridden everywhere comes into play once the rows over it are cleared.
            rows = (
                range(len(data.rows))
                if isnan(loosest)
                else np.unique(data.winner[data.winner != NO_ROW]).tolist()
            )
            values = {row: data.rows[row].expected for row in rows}
        if name == "truck_capacity" and not (problem.has("truck_emissions") or 0 in values.values()):
            continue  # more trucks can always be hired
        if limits := [Limit(name, row, value) for row, value in values.items() if value != loosest]:
            found[name] = limits
    return found


def with_values(problem: Problem, values: Mapping[Limit, float]) -> Problem:
    """A value of nan clears the cell."""
    settings, data = dict(problem.settings.values), dict(problem.stated)
    for name in {limit.name for limit in values}:
        changed = {limit.row: value for limit, value in values.items() if limit.name == name}
        if name in SETTINGS:
            settings[name] = changed[NO_ROW]
            continue
        old = data[name]
        rows = [row._replace(value=changed.get(number, row.value)) for number, row in enumerate(old.rows)]
        cleared = {row for row, value in changed.items() if isnan(value)}
        data[name] = Resolved(old.parameter, old.axes, rows, old.winners_without(cleared))
    return converted(problem.restated(settings, data))
