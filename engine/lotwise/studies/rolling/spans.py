"""Rolls rebates and the emission cap: the periods left in each span, and what has added up in it."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotwise.audit.flows import by_supplier
from lotwise.audit.pricing import rebate_rates
from lotwise.problem import Problem, text
from lotwise.problem.catalogue import SETTING, SETTINGS, VALUE
from lotwise.problem.levels import Array
from lotwise.problem.naming import amount_text, listing
from lotwise.problem.plurals import counted, plural
from lotwise.results.result import Audited

DECIMALS = 9
_OVER_THE_HORIZON = ("max_share", "min_sources", "max_sources", "min_suppliers_used", "max_suppliers_used")


class RolledSpans(NamedTuple):
    """`parameters` are by supplier, and take the place of their tables."""

    parameters: dict[str, Array]
    settings: dict[str, float]
    notes: list[str]


def roll_spans(audited: Audited) -> RolledSpans:
    """A span that was left blank is written out, so that it no longer follows the horizon."""
    rolled = RolledSpans({"rebate_spend": np.zeros(audited.problem["rebate_spend"].shape)}, {}, [])
    if audited.problem.has("rebate_rate") and audited.problem.suppliers:
        _roll_rebates(audited, rolled)
    if audited.problem.emission_limits:
        _roll_emissions(audited, rolled)
    if names := [name for name in _OVER_THE_HORIZON if _is_given(audited.problem, name)]:
        verb = plural(len(names), "counts", "count")
        rolled.notes.append(
            f"{listing(names)} {verb} over the new horizon afresh, without the orders so far."
        )
    return rolled


def with_settings(table: pd.DataFrame | None, settings: Mapping[str, float]) -> pd.DataFrame:
    """The table of settings with these values: in their own rows, or else in new ones at the end."""
    table = pd.DataFrame(columns=[SETTING, VALUE]) if table is None else table
    roles = [text.header(column) for column in table.columns]
    name_at, value_at = roles.index(SETTING), roles.index(VALUE)
    rows = table.astype(object).values.tolist()
    for name, value in settings.items():
        own = [row for row in rows if text.identifier(row[name_at]) == name]
        if not own:
            own = [[name if column == name_at else None for column in range(len(roles))]]
            rows += own
        for row in own:
            row[value_at] = value
    return pd.DataFrame(rows, columns=table.columns, dtype=object)


def _is_given(problem: Problem, name: str) -> bool:
    return problem.settings.values[name] != SETTINGS[name].default if name in SETTINGS else problem.has(name)


def _roll_rebates(audited: Audited, rolled: RolledSpans) -> None:
    problem, schedule = audited.problem, audited.problem.rebate_schedule
    has_rebate = np.nanmax(problem.levels("rebate_rate").rates, axis=-1) > 0
    spend = problem["rebate_spend"] + by_supplier(problem, audited.audit.pricing.billed[0])
    ends, later = schedule.left == 1, schedule.a_period_later()
    rolled.parameters["rebate_spend"] = spend * has_rebate * ~ends
    rolled.parameters["rebate_periods_left"] = later.left * has_rebate
    if (has_rebate & (problem["rebate_span"] == 0)).any():
        rolled.parameters["rebate_span"] = np.where(has_rebate, schedule.length, problem["rebate_span"])

    names, earned = problem.suppliers.labels, spend * rebate_rates(problem, spend, problem.rebate_spans[0])
    carried = [
        f"{names[n]} ({amount_text(spend[n])} spent, {counted(int(later.left[n]), 'period')} left)"
        for n in np.flatnonzero(has_rebate & ~ends)
    ]
    reset = [
        f"{names[n]} ({amount_text(earned[n])} earned on {amount_text(spend[n])})"
        for n in np.flatnonzero(has_rebate & ends)
    ]
    if carried:
        rolled.notes.append(f"The spend toward the rebate is carried over for {listing(carried)}.")
    if reset:
        rolled.notes.append(f"The rebate's span has ended for {listing(reset)}. The spend is reset to 0.")


def _roll_emissions(audited: Audited, rolled: RolledSpans) -> None:
    settings, schedule = audited.problem.settings, audited.problem.emission_schedule
    emitted = round(settings.values["emitted_so_far"] + float(audited.audit.flows.emissions[0]), DECIMALS)
    ends, left = schedule.left[0] == 1, int(schedule.a_period_later().left[0])
    rolled.settings.update(
        emission_span=int(schedule.length[0]),
        emission_periods_left=left,
        emitted_so_far=0 if ends else emitted,
    )
    used = f"{amount_text(emitted)} of {amount_text(settings.emission_cap)}"
    if ends:
        rolled.notes.append(
            f"The emission cap's span has ended, with {used} emitted. The count is reset to 0 for the next "
            f"{counted(left, 'period')}."
        )
    else:
        rolled.notes.append(
            f"Emissions are carried over: {used} under the emission cap, with {counted(left, 'period')} left."
        )
