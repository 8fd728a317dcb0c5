"""The limits that a plan runs up against."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from lotwise.audit.flows import by_source, by_supplier, fresh_stock, sum_by
from lotwise.problem.catalogue import BUDGETS, PERIOD
from lotwise.problem.faults import Place
from lotwise.problem.levels import Array
from lotwise.problem.naming import periods_text
from lotwise.results.result import Audited

COLUMNS = ["limit", "applies_to", "periods", "value", "place"]
CLOSE = 0.005  # money, time and space count as used up when this share is left

# A parameter, and where it binds: as a mask over its keys, or with Supplier and Item as one axis of offers.
Binding = tuple[str, Array]


def binding_limits(audited: Audited) -> pd.DataFrame:
    """A row for each input cell and members at which the plan is at the limit."""
    problem, rows = audited.problem, list[tuple[object, ...]]()
    for name, mask in (*_order_limits(audited), *_stock_limits(audited), *_shared_limits(audited)):
        data = problem.data[name]
        index = list(np.nonzero(mask & bool(data.rows)))
        if len(index) == len(data.axes) - 1:
            index[-1:] = [members[index[-1]] for members in problem.offers]
        has_period = data.axes[0].key == PERIOD
        found: dict[tuple[str, float, Place], list[int]] = defaultdict(list)
        for cell in zip(*(positions.tolist() for positions in index), strict=True):
            if data.given[cell]:
                named = list(zip(data.axes, cell, strict=True))[has_period:]
                members = ", ".join(axis.labels[position] for axis, position in named)
                found[members, float(data.values[cell]), data.place(cell)].append(cell[0])
        for (members, value, place), periods in found.items():
            rows.append(
                (name, members, periods_text(problem.periods, periods) if has_period else "", value, place)
            )
    for name in _settings_that_bind(audited):
        rows.append((name, "", "", problem.settings.values[name], problem.settings.places.get(name)))
    return pd.DataFrame(rows, columns=COLUMNS)


def _order_limits(audited: Audited) -> Iterator[Binding]:
    problem, plan, audit = audited
    orders, placed, step = plan.orders, plan.orders > 0, np.maximum(problem.order_step, 2e-6) - 1e-6
    yield "supplier_capacity", placed & (orders + step > problem.by_offer("supplier_capacity"))
    yield (
        "min_order",
        placed & (orders - step < problem.by_offer("min_order")) & (problem.by_offer("min_order") > step),
    )
    yield "fixed_order", placed & (problem.by_offer("fixed_order") > 0)
    ordered, value = by_supplier(problem, orders), by_supplier(problem, audit.pricing.value)
    yield "supplier_total_capacity", _is_full(ordered, problem["supplier_total_capacity"])
    yield "min_order_value", (ordered > 0) & (value <= problem["min_order_value"] * (1 + 4 * CLOSE))

    by_offer, item = orders.sum(axis=0), problem.offers.item
    allowed = problem.share_limit * sum_by(by_offer, item, len(problem.items))[item]
    yield "max_share", (problem.share_limit < 1) & (by_offer > 0) & (by_offer + step.max(axis=0) > allowed)
    has_choice = problem.source_count > problem["max_suppliers"]
    yield (
        "max_suppliers",
        has_choice & ((by_source(problem, orders) > 0).sum(axis=-1) == problem["max_suppliers"]),
    )
    sources = (by_source(problem, by_offer) > 0).sum(axis=-1)
    yield "max_sources", (sources == problem["max_sources"]) & (problem.source_count > sources)
    yield "min_sources", (sources == problem.least_sources) & (sources > 1)


def _stock_limits(audited: Audited) -> Iterator[Binding]:
    problem, plan, audit = audited
    unit = 1 - 1e-6 if problem.settings.whole_units else 1e-6
    yield "storage_capacity", (plan.closing > 0) & (plan.closing + unit > problem["storage_capacity"])
    yield (
        "safety_stock",
        (problem.of_stocked("safety_stock") > 0) & (plan.closing - unit < problem["safety_stock"]),
    )
    yield "production_capacity", (plan.started > 0) & (plan.started + unit > problem["production_capacity"])
    if problem.perishes.any():
        fresh = fresh_stock(problem, audit.flows.received + plan.spot + audit.flows.produced)
        yield (
            "shelf_life",
            problem.perishes & ((plan.dropped >= 1) & (plan.closing + unit > fresh)).max(axis=0),
        )


def _shared_limits(audited: Audited) -> Iterator[Binding]:
    problem, plan, audit = audited
    yield "warehouse_capacity", _is_full(plan.closing @ problem["unit_volume"], problem["warehouse_capacity"])
    yield "machine_capacity", _is_full(audit.flows.machine_time, problem["machine_capacity"])
    for name, lines in BUDGETS.items():
        paid = audit.pricing.payments(lines)[: len(problem.periods)] + problem["payments_due"]
        yield name, _is_full(paid, problem[name])


def _settings_that_bind(audited: Audited) -> Iterator[str]:
    problem, plan, audit = audited
    values, used = problem.settings.values, len(set(audited.problem.offers.supplier[plan.orders.any(axis=0)]))
    emitted = audit.flows.emissions
    if any(_is_full(emitted[span.periods].sum(), np.array(span.most)) for span in problem.emission_limits):
        yield "emission_cap"
    if used == values["max_suppliers_used"] < len(problem.suppliers):
        yield "max_suppliers_used"
    if used == values["min_suppliers_used"] > 1:
        yield "min_suppliers_used"


def _is_full(used: Array, limit: Array) -> Array:
    return (used > 0) & (used >= limit * (1 - CLOSE))
