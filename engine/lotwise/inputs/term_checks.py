"""Checks of purchasing terms that contradict each other, or that lack a part."""

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.catalogue import ITEM, SUPPLIER
from lotwise.problem.faults import Findings
from lotwise.problem.levels import TOLERANCE


def check_terms(problem: Problem, findings: Findings) -> None:
    _check_orders(problem, findings)
    _check_currencies(problem, findings)
    _check_truck_types(problem, findings)
    _check_expiry(problem, findings)
    _check_spans(problem, findings)


def _check_orders(problem: Problem, findings: Findings) -> None:
    defects, late = problem.data["defect_rate"], problem.data["late_rate"]
    if defects.rows and late.rows:
        for index in late.offenders(defects.values + late.values > 1 + 1e-9):
            findings.fault(
                "The late and defect rates add up to more than 100%.",
                "Lower one of them.",
                late.place(index),
                defects.place(index),
            )
    packs, locks = problem.data["pack_size"], problem.data["fixed_order"]
    for index in packs.offenders(packs.values == 0) if packs.rows else ():
        findings.fault("The pack size is 0.", "Enter a size, or leave the value blank.", packs.place(index))
    if locks.rows and not findings.incomplete & {"unit_price", "lead_time"}:
        can_order = np.zeros(locks.values.shape, bool)
        can_order[:, problem.offers.supplier, problem.offers.item] = problem.can_order
        if problem.settings.carries_on:
            can_order = problem.data["unit_price"].given[..., 0]
        named = locks.names(SUPPLIER) & locks.names(ITEM)
        for index in locks.offenders((locks.values > 0) & named & ~can_order):
            findings.fault(
                "This locked order has no price, or would arrive after the last period.",
                "Give it a unit_price, or remove the lock.",
                locks.place(index),
            )
    current = problem.data["current_orders"]
    if current.rows and "unit_price" not in findings.incomplete:
        named = current.names(SUPPLIER) & current.names(ITEM)
        for index in current.offenders(
            (current.values > 0) & named & ~problem.data["unit_price"].given[..., 0]
        ):
            message = "This current order has no price, so it is left out of the comparison."
            findings.warn(message, "Give it a unit_price.", current.place(index))


def _check_currencies(problem: Problem, findings: Findings) -> None:
    currency, rates = problem.data["supplier_currency"], problem.data["exchange_rate"]
    for index in rates.offenders(rates.values == 0) if rates.rows else ():
        findings.fault("The exchange rate is 0.", "Enter what 1 of the currency costs.", rates.place(index))
    in_use = currency.values[np.unique(problem.offers.supplier)]
    if (
        not currency.rows
        or "exchange_rate" in findings.incomplete
        or (not rates.rows and len(set(in_use)) == 1)
    ):
        return  # one currency throughout needs no rate
    for number in np.unique(in_use[~np.isnan(in_use)]).astype(int).tolist():
        if (missing := np.flatnonzero(~rates.given[:, number])).size:
            when = f" in period {problem.periods.labels[missing[0]]}" * (missing.size < len(problem.periods))
            findings.fault(
                f"{rates.axes[1].labels[number]} has no exchange rate{when}.",
                "Give it in exchange_rate. Your own currency has the rate 1.",
                currency.place((int(np.argmax(currency.values == number)),)),
            )


def _check_truck_types(problem: Problem, findings: Findings) -> None:
    costs, sized = problem.data["truck_cost"], problem.data["truck_capacity"].given
    if len(problem.truck_types) > 1 and "truck_capacity" not in findings.incomplete:
        for index in costs.offenders(costs.given & ~sized[..., None]):
            findings.fault(
                f"The truck type {problem.truck_types.labels[index[2]]} has a cost here, but no capacity.",
                "Give it in truck_capacity.",
                costs.place(index),
            )


def _check_expiry(problem: Problem, findings: Findings) -> None:
    expiry = problem.data["initial_stock_expiry"]
    if expiry.rows and "initial_stock" not in findings.incomplete:
        too_much = expiry.values.cumsum(axis=0) > problem["initial_stock"] + TOLERANCE
        for index in expiry.offenders(too_much & (expiry.values > 0) & problem.perishes):
            message = f"More of {problem.items.labels[index[1]]} expires than its initial_stock holds."
            findings.fault(message, "Correct one of the two.", expiry.place(index))


def _check_spans(problem: Problem, findings: Findings) -> None:
    left, length = problem.data["rebate_periods_left"], problem["rebate_span"]
    for index in left.offenders((length > 0) & (left.values > length)):
        message = f"More periods are left than the rebate_span of {length[index]:g} has."
        findings.fault(
            message, "Correct one of the two.", left.place(index), problem.data["rebate_span"].place(index)
        )
    values, places = problem.settings.values, problem.settings.places
    if 0 < values["emission_span"] < values["emission_periods_left"]:
        message = f"More periods are left than the emission_span of {values['emission_span']:g} has."
        findings.fault(message, "Correct one of the two.", places.get("emission_periods_left"))
    if values["emitted_so_far"] > values["emission_cap"] + TOLERANCE:
        message = "More has been emitted than the emission_cap allows, so nothing more may be in this span."
        findings.warn(message, "Check the two figures.", places.get("emitted_so_far"))
