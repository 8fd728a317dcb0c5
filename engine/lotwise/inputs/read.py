"""From tables to a checked problem."""

from collections.abc import Mapping

import pandas as pd

from lotwise.inputs import sizes
from lotwise.inputs.captions import read_captions
from lotwise.inputs.checks import check
from lotwise.inputs.converting import converted
from lotwise.inputs.dust import warn_of_dust
from lotwise.inputs.lists import read_members, read_settings
from lotwise.inputs.points import resolve_parameter
from lotwise.inputs.rows import RowReader
from lotwise.inputs.settling import settle_numbers
from lotwise.inputs.source_checks import NO_SOURCE
from lotwise.inputs.table import Table, name_tables
from lotwise.inputs.typos import warn_of_typos
from lotwise.problem import Problem, Settings
from lotwise.problem.catalogue import PARAMETERS
from lotwise.problem.faults import Fault, Findings, InputError, Place
from lotwise.problem.members import MissingList
from lotwise.shortages.refusing import short_items

_REASONS_TO_BUY = ("demand", "target_stock", "safety_stock", "fixed_order")


def read_problem(tables: Mapping[str, pd.DataFrame], *, plan_anyway: bool = False) -> Problem:
    """Check tables in long form, keyed by name. Raises InputError with every fault found.

    `plan_anyway` sets the setting shortages to "plan anyway", whatever the tables say.
    """
    findings = Findings()
    named = name_tables(tables, findings)
    settle_numbers(named, findings)
    values, places = read_settings(named.get("settings"), findings)
    settings = Settings(values | {"shortages": 1.0} if plan_anyway else values, places)
    members = read_members(named, findings)
    sizes.check_lists(members)
    reader = RowReader(members, findings)
    for name, table in named.items():
        if name != "settings":
            reader.read(table)
    _require_tables(named, reader, findings)
    if any(isinstance(listed, MissingList) for listed in members.values()):
        findings.incomplete.update(PARAMETERS)

    data = {name: resolve_parameter(parameter, reader, findings) for name, parameter in PARAMETERS.items()}
    captions = read_captions(named, members, reader.order_lines)
    problem = converted(Problem(members, settings, data, captions=captions))
    levels = problem.data["unit_price"].values.shape[-1]
    sizes.check_order_options(
        len(problem.periods) * len(problem.offers.item) * levels * max(len(problem.contracts), 1)
    )
    check(problem, findings)
    if findings.faults:
        raise InputError([*findings.faults, *_others_short(problem, findings)])
    warn_of_typos(problem, findings)
    warn_of_dust(problem, findings)
    problem.warnings = tuple(findings.warnings)
    return problem


def _others_short(problem: Problem, findings: Findings) -> list[Fault]:
    """Where items with no source are all that is wrong, every other item that is short is named with them."""
    if not all(NO_SOURCE in fault.message for fault in findings.faults):
        return []
    named = {fault.message.split(" has demand, ")[0].split(" goes into ")[0] for fault in findings.faults}
    # A part that only waits for such a material has been named with it.
    named |= {fault.message.partition(" goes into ")[2].rpartition(", but ")[0] for fault in findings.faults}
    return [fault for item, fault in short_items(problem).items() if problem.items.labels[item] not in named]


def _require_tables(tables: Mapping[str, Table], reader: RowReader, findings: Findings) -> None:
    def present(name: str) -> bool:
        return name in tables or name in findings.incomplete or bool(reader.rows[name])

    if not any(map(present, _REASONS_TO_BUY)):
        remedy = "Add a table named demand, with the columns Period, Item and Value."
        findings.fault("The table demand is missing.", remedy, Place("demand"))
    if "suppliers" in tables and tables["suppliers"].length and not present("unit_price"):
        remedy = "Add a table named unit_price, with the columns Supplier, Item and Value."
        findings.fault("The table unit_price is missing.", remedy, Place("unit_price"))
        findings.incomplete.add("unit_price")
