"""Reads named what-if cases from rows of overrides."""

from dataclasses import dataclass, field

import pandas as pd

from lotwise.inputs.overrides import Override
from lotwise.inputs.table import Table
from lotwise.inputs.values import read_number, read_value
from lotwise.problem import Problem, text
from lotwise.problem.catalogue import (
    KEYS,
    LEVEL,
    PARAMETERS,
    PERIOD,
    RUN_SETTINGS,
    SCENARIO,
    SETTINGS,
    VALUE,
    WHAT_IF,
    Kind,
    Parameter,
)
from lotwise.problem.faults import BadValue, Findings, InputError, Place, suggestion
from lotwise.problem.members import EVERY_MEMBER, Members, Rank, Selection, number_of, one_member
from lotwise.problem.uncertainty import Uncertain

CASE, INPUT, CHANGE, BASE = "case", "input", "change", "Base"
LARGEST_CHANGE = 3.0  # above +300%, an 8 was more likely meant as 8%
CHANGEABLE = {
    name: parameter
    for name, parameter in (SETTINGS | PARAMETERS).items()
    if name not in RUN_SETTINGS and parameter.kind is not Kind.NAME and SCENARIO not in parameter.keys
}


@dataclass
class Case:
    name: str
    overrides: list[Override] = field(default_factory=list)
    descriptions: list[str] = field(default_factory=list)


def find_input(given: object) -> Parameter:
    text.require_readable(given)
    if text.is_blank(given):
        raise BadValue("No input is named.", "Name a parameter or setting, such as unit_price.")
    if (name := text.identifier(given)) not in CHANGEABLE:
        remedy = f"{suggestion(name, CHANGEABLE)}Name a parameter or a setting of the plan."
        raise BadValue(f'"{text.label(given)}" is not an input that can be changed.', remedy)
    return CHANGEABLE[name]


def read_change(value: object, parameter: Parameter) -> float:
    text.require_readable(value)
    if parameter.kind in (Kind.YES_NO, Kind.CHOICE):
        raise BadValue(f"{parameter.name} is not a number, so it has no percentage change.", "Give a Value.")
    change = read_number(value)
    if not -1 <= change <= LARGEST_CHANGE:
        raise BadValue(
            f"This is a change of {change * 100:+g}%.",
            f"Write from -100% to +{LARGEST_CHANGE:.0%}, with the percent sign. For more, give a Value.",
        )
    return change


def read_new_value(value: object, parameter: Parameter) -> float:
    number = read_value(value, parameter)
    return number.expected if isinstance(number, Uncertain) else number


def read_cases(problem: Problem, frame: pd.DataFrame) -> list[Case]:
    """Raises InputError with every row that cannot be used."""
    findings = Findings()
    table = Table(WHAT_IF, frame, findings)
    _check_columns(table, findings)
    if findings.faults:
        raise InputError(findings.faults)
    cases: dict[str, Case] = {}
    name: object = None
    for row in range(table.length):
        cells = {role: table.column(role)[row] for role in table.roles if not text.is_remark(role)}
        cells = {role: cell for role, cell in cells.items() if not text.is_blank(cell)}
        if not cells:
            continue
        name = cells.get(CASE, name)
        if name is None or isinstance(name, text.Unreadable) or text.fold(name) == BASE.casefold():
            remedy = f'Give it a name other than "{BASE}". A blank repeats the one above.'
            findings.fault("This case has no name of its own.", remedy, table.place(row, CASE))
        elif read := _read_row(problem, table, row, cells, findings):
            case = cases.setdefault(text.fold(name), Case(text.label(name)))
            case.overrides.append(read[0])
            case.descriptions.append(read[1])
    if not cases and not findings.faults:
        findings.fault(f"{WHAT_IF} has no cases.", "Add a row for each change.", Place(WHAT_IF))
    if findings.faults:
        raise InputError(findings.faults)
    return list(cases.values())


def _check_columns(table: Table, findings: Findings) -> None:
    if not {CASE, INPUT} <= table.roles.keys() or not {VALUE, CHANGE} & table.roles.keys():
        remedy = "Give it the columns Case, Input, Value and Change, and keys such as Supplier as needed."
        findings.fault(f"{WHAT_IF} lacks its headers.", remedy, Place(WHAT_IF))
        return
    known = (CASE, INPUT, CHANGE, VALUE, *KEYS)
    for role, column in table.roles.items():
        if role not in known and not text.is_remark(role) and not all(map(text.is_blank, table.column(role))):
            remedy = f'{suggestion(role, known)}Correct the header, or head the column "Notes".'
            findings.fault(f'The column "{column}" is not known.', remedy, table.place(None, role))


def _read_row(
    problem: Problem, table: Table, row: int, cells: dict[str, object], findings: Findings
) -> tuple[Override, str] | None:
    role = INPUT
    try:
        parameter = find_input(cells.get(INPUT))
        if (VALUE in cells) == (CHANGE in cells):
            raise BadValue("This row needs either a Value or a Change.", "Fill in one of the two.")
        for role in (key for key in KEYS if key in cells and key not in parameter.keys):
            if not text.is_all(cells[role]):
                raise BadValue(f"{parameter.name} is not given by {role}.", "Leave this cell blank.")
        selections, members = [], []
        for axis in problem.data[parameter.name].axes if parameter.keys else ():
            role = axis.key
            selections.append(_select(axis, cells[role]) if role in cells else EVERY_MEMBER)
            if selections[-1].rank > Rank.ALL:
                label = text.label(cells[role])
                members.append(f"{role.lower()} {label}" if role in (PERIOD, LEVEL) else label)
        role = CHANGE if CHANGE in cells else VALUE
        value = (read_change if role == CHANGE else read_new_value)(cells[role], parameter)
    except BadValue as bad:
        findings.fault(bad.message, bad.remedy, table.place(row, role))
        return None
    what = f"{value * 100:+g}%" if role == CHANGE else f"= {text.label(cells[role])}"
    description = f"{parameter.name} {what}" + (f" for {', '.join(members)}" if members else "")
    override = Override(parameter.name, value, role == CHANGE, table.place(row, role), tuple(selections))
    return override, description


def _select(axis: Members, cell: object) -> Selection:
    if axis.key != LEVEL or text.is_all(cell):
        return axis.select(cell)
    level = number_of(LEVEL, cell)
    if level is None or not 1 <= level <= len(axis):
        raise BadValue(f'The table has no level "{text.label(cell)}".', f"Write a level up to {len(axis)}.")
    return one_member(level - 1)
