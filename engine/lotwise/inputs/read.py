"""From tables to a checked problem."""

from collections.abc import Mapping

import pandas as pd

from lotwise.inputs import sizes
from lotwise.inputs.captions import read_captions
from lotwise.inputs.checks import check
from lotwise.inputs.converting import converted
from lotwise.inputs.dust import warn_of_dust
from lotwise.inputs.later_lines import take_later_lines
from lotwise.inputs.lists import read_members, read_settings
from lotwise.inputs.points import resolve_parameter
from lotwise.inputs.rows import RowReader
from lotwise.inputs.settling import settle_numbers
from lotwise.inputs.table import Table, name_tables
from lotwise.inputs.typos import warn_of_typos
from lotwise.problem import Problem, Settings
from lotwise.problem.catalogue import PARAMETERS
from lotwise.problem.faults import Findings, Place
from lotwise.problem.members import MissingList

_REASONS_TO_BUY = ("demand", "target_stock", "safety_stock", "fixed_order")


def read_tables(
    tables: Mapping[str, pd.DataFrame], overrides: Mapping[str, float]
) -> tuple[Problem, Findings]:
    """The problem, and what was found wrong with it. Where there is a fault, it must not be solved.

    `overrides` are settings that hold whatever the tables say.
    """
    findings = Findings()
    named = name_tables(tables, findings)
    settle_numbers(named, findings)
    values, places = read_settings(named.get("settings"), findings)
    settings = Settings({**values, **overrides}, places)
    members = read_members(named, findings)
    sizes.check_lists(members)
    later = take_later_lines(named, members, settings.carries_on, findings)
    reader = RowReader(members, findings)
    for name, table in named.items():
        if name != "settings":
            reader.read(table)
    _require_tables(named, reader, findings)
    if any(isinstance(listed, MissingList) for listed in members.values()):
        findings.incomplete.update(PARAMETERS)

    data = {name: resolve_parameter(parameter, reader, findings) for name, parameter in PARAMETERS.items()}
    captions = read_captions(named, members, reader.order_lines)
    problem = converted(Problem(members, settings, data, captions=captions, later=later))
    levels = problem.data["unit_price"].values.shape[-1]
    sizes.check_order_options(
        len(problem.periods) * len(problem.offers.item) * levels * max(len(problem.contracts), 1)
    )
    check(problem, findings)
    if not findings.faults:
        warn_of_typos(problem, findings)
        warn_of_dust(problem, findings)
        problem.warnings = tuple(findings.warnings)
    return problem, findings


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
