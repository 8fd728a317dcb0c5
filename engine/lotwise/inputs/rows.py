"""Reads lists, settings and parameter rows from DataFrames in long form."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pandas as pd

from lotwise.faults import BadValue, Findings, Place, nearest, suggestion
from lotwise.inputs import text
from lotwise.inputs.members import EVERY_MEMBER, Members, Rank, Selection, one_member
from lotwise.inputs.values import read_value
from lotwise.parameters import (
    BREAKS,
    ITEM,
    KEYS,
    LEVEL,
    LISTS,
    MATERIAL,
    PARAMETERS,
    PERIOD,
    POINT,
    SETTING,
    SETTINGS,
    SUPPLIER,
    TABLE_NAMES,
    TWINS,
    VALUE,
    VALUE_TABLES,
    Kind,
    Parameter,
)
from lotwise.uncertainty import Uncertain

REQUIRED_LISTS = ("periods", "suppliers", "items")


class Row(NamedTuple):
    """One value and the members it is for. `selections` follows the parameter's keys, then Point."""

    selections: tuple[Selection, ...]
    value: float | Uncertain
    place: Place


class Table:
    """A DataFrame's columns, sorted into keys and the rest."""

    def __init__(self, name: str, frame: pd.DataFrame, findings: Findings) -> None:
        self.name = name
        self.length = len(frame)
        self.cells: dict[str, list[object]] = {}
        self.roles: dict[str, str] = {}  # key, Value or parameter name -> column
        for position, column in enumerate(map(str, frame.columns)):
            role = text.header(column) or text.identifier(column)
            if role in self.roles and (role in VALUE_TABLES or text.header(column)):
                findings.fault(
                    f'{name} has two columns "{column}".', "Remove one.", Place(name, None, column)
                )
            self.roles.setdefault(role, column)
            self.cells.setdefault(column, frame.iloc[:, position].tolist())

    def column(self, role: str) -> list[object]:
        return self.cells[self.roles[role]]

    def place(self, row: int | None, role: str) -> Place:
        return Place(self.name, row, self.roles[role])


def name_tables(frames: Mapping[str, pd.DataFrame], findings: Findings) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    for given, frame in frames.items():
        name = text.identifier(given)
        if name not in TABLE_NAMES:
            remedy = f"{suggestion(name, TABLE_NAMES)}Rename or remove it."
            findings.fault(f'Lotwise has no table "{given}".', remedy, Place(given))
        elif name in tables:
            findings.fault(f"The table {name} is given twice.", "Remove one.", Place(name))
        else:
            tables[name] = Table(name, frame, findings)
    return tables


def read_settings(table: Table | None, findings: Findings) -> dict[str, float]:
    values = {name: setting.default for name, setting in SETTINGS.items()}
    if table is None:
        return values
    if not {SETTING, VALUE} <= table.roles.keys():
        findings.fault(
            "settings lacks its headers.", "Head its columns Setting and Value.", Place("settings")
        )
        return values
    seen: dict[str, Place] = {}
    for row, (given, value) in enumerate(zip(table.column(SETTING), table.column(VALUE), strict=True)):
        name, place = text.identifier(given), table.place(row, VALUE)
        if text.is_blank(value):
            continue
        if name not in SETTINGS:
            message = "This value has no setting." if text.is_blank(given) else f'"{given}" is not a setting.'
            remedy = f"{suggestion(name, SETTINGS)}The settings are {', '.join(SETTINGS)}."
            findings.fault(message, remedy, table.place(row, SETTING))
            continue
        try:
            number = read_value(value, SETTINGS[name])
        except BadValue as bad:
            findings.fault(bad.message, bad.remedy, place)
            continue
        assert isinstance(number, float)
        if name in seen and values[name] != number:
            findings.fault(f"{name} is set twice.", "Keep one of the two rows.", place, seen[name])
        seen[name], values[name] = place, number
    return values


def read_members(tables: Mapping[str, Table], findings: Findings) -> dict[str, Members]:
    """The members of each listed key. A key whose list is missing or broken is left out."""
    members: dict[str, Members] = {}
    for name, key in LISTS.items():
        table = tables.get(name)
        if table is None and name in REQUIRED_LISTS:
            remedy = f"Add a table named {name}, with a column headed {key}."
            findings.fault(f"The list {name} is missing.", remedy, Place(name))
        elif table is None:
            members[key] = Members(key)
        elif key not in table.roles:
            findings.fault(
                f"The list {name} has no column {key}.", f"Head its first column {key}.", Place(name)
            )
        else:
            listed = _read_list(table, key, findings)
            if listed or key not in (PERIOD, ITEM):
                members[key] = listed
            else:
                findings.fault(f"The list {name} is empty.", f"Add at least one {key.lower()}.", Place(name))
    if ITEM in members:
        members[MATERIAL] = members[ITEM]
    return members


def _read_list(table: Table, key: str, findings: Findings) -> Members:
    members = Members(key)
    places: list[Place] = []
    filled = [(row, value) for row, value in enumerate(table.column(key)) if not text.is_blank(value)]
    for row, value in filled:
        place = table.place(row, key)
        if text.is_total(value) and row == filled[-1][0]:
            remedy = f"If it is a {key.lower()}, move it up the list."
            findings.warn(f'"{text.label(value)}" was taken as a total row, and not read.', remedy, place)
        elif isinstance(value, text.Unreadable):
            findings.fault(value.message, value.remedy, place)
        elif text.is_all(value):
            findings.fault(f'"all" cannot name a {key.lower()}: it means every one.', "Rename it.", place)
        elif (twin := members.position(value)) is not None:
            findings.fault(f'"{text.label(value)}" is listed twice.', "Remove one.", place, places[twin])
        else:
            members.add(value)
            places.append(place)
    return members


class RowReader:
    """Gathers each parameter's rows, from its own table and from columns of lists and offers."""

    def __init__(self, members: Mapping[str, Members], findings: Findings) -> None:
        self._members = members
        self._findings = findings
        self._unlisted: dict[tuple[str, str], Members] = {}
        self.rows: dict[str, list[Row]] = defaultdict(list)

    def axis(self, name: str, key: str) -> Members:
        """A key's members for one parameter. Twins share points, and rates share levels with breaks."""
        if key not in (LEVEL, POINT):
            return self._members[key]
        owner = name.rpartition("_")[0] if name in TWINS else name
        if key == LEVEL:
            owner = BREAKS.get(owner, owner)
        return self._unlisted.setdefault((owner, key), Members(key, [1] if key == LEVEL else []))

    def read(self, table: Table) -> None:
        if table.name in VALUE_TABLES:
            role = VALUE if VALUE in table.roles else table.name
            sources = {table.name: role} if role in table.roles else {}
            if not sources:
                self._refuse(table.name, f"{table.name} has no column Value.", "Head the values Value.",
                             Place(table.name))  # fmt: skip
                return
        else:
            sources = {role: role for role in table.roles if role in PARAMETERS}
        if table.name == "offers" and not {SUPPLIER, ITEM} <= table.roles.keys():
            self._findings.incomplete.update(sources)
            self._refuse("unit_price", "offers lacks a key column.", "Give it the columns Supplier and Item.",
                         Place("offers"))  # fmt: skip
            return
        self._check_other_columns(table, set(sources.values()))
        for name, role in sources.items():
            self._read_column(table, VALUE_TABLES[name], role)

    def _refuse(self, name: str, message: str, remedy: str, place: Place) -> None:
        self._findings.fault(message, remedy, place)
        self._findings.incomplete.add(name)

    def _check_other_columns(self, table: Table, used: set[str]) -> None:
        holds_parameters = table.name not in VALUE_TABLES
        for role, column in table.roles.items():
            if role in used or role in KEYS or text.is_remark(role):
                continue
            filled = [cell for cell in table.cells[column] if not text.is_blank(cell)]
            meant = nearest(role, [*KEYS, *(PARAMETERS if holds_parameters else ())], cutoff=0.8)
            place = table.place(None, role)
            if filled and meant:
                self._findings.fault(
                    f'The column "{column}" is not known. Did you mean "{meant}"?',
                    'Correct the header, or head the column "Notes" if it is not input.',
                    place,
                )
            elif any(not isinstance(cell, str) for cell in filled):
                remedy = 'If it is not input, head it "Notes".'
                self._findings.warn(f'The column "{column}" of {table.name} was not read.', remedy, place)

    def _read_column(self, table: Table, parameter: Parameter, role: str) -> None:
        name = parameter.name
        allowed = (*parameter.keys, POINT) if parameter.can_be_uncertain else parameter.keys
        for key in KEYS:
            # An offers list with levels also holds terms that have none, such as a capacity.
            if key in table.roles and key not in allowed and table.name != "offers":
                keys = ", ".join(parameter.keys)
                self._refuse(name, f"{name} is not given by {key}.", f"Its keys are {keys}. Move or remove "
                             "the column.", table.place(None, key if table.name == name else role))  # fmt: skip
                return
        if any(key not in self._members and key != LEVEL for key in parameter.keys):
            self._findings.incomplete.add(name)  # a list is missing, which has been reported
        values = table.column(role)
        keys_read = [self._selections(table, name, key, values) for key in (*parameter.keys, POINT)]
        for row, (value, *selections) in enumerate(zip(values, *keys_read, strict=True)):
            if text.is_blank(value) or self._is_total(table, row):
                continue
            place = table.place(row, role)
            try:
                number = self._value(value, parameter)
            except BadValue as bad:
                self._refuse(name, bad.message, bad.remedy, place)
                continue
            if None not in selections:
                self.rows[name].append(Row(tuple(selections), number, place))

    def _is_total(self, table: Table, row: int) -> bool:
        """Whether a key cell reads "Total", and no member has that name."""
        return any(
            text.is_total(cell := table.column(key)[row])
            and (key not in self._members or self._members[key].position(cell) is None)
            for key in table.roles
            if key in KEYS
        )

    def _value(self, value: object, parameter: Parameter) -> float | Uncertain:
        if parameter.kind is not Kind.ITEM_NAME:
            return read_value(value, parameter)
        if ITEM not in self._members:
            return 0.0
        selection = self._members[ITEM].select(value)
        if selection.rank is not Rank.MEMBER:
            raise BadValue("A family must be one item.", "Write the item's name.")
        return float(selection.span.start)

    def _selections(
        self, table: Table, name: str, key: str, values: list[object]
    ) -> Iterator[Selection | None]:
        """What each row selects on one key, or None where that is not known."""
        if key not in self._members and key not in (LEVEL, POINT):
            yield from [None] * table.length
            return
        if key not in table.roles:
            yield from [one_member(0) if key == LEVEL else EVERY_MEMBER] * table.length
            return
        axis = self.axis(name, key)
        nothing_above = BadValue(f"The {key} is blank.", f'Name the {key.lower()}, or write "all".')
        known: dict[tuple[type, object], Selection | BadValue] = {}
        current: Selection | BadValue = nothing_above
        written_in = 0
        for row, cell in enumerate(table.column(key)):
            if text.is_blank(cell):
                if current is nothing_above or table.name in LISTS:
                    current, written_in = nothing_above, row
            else:
                if (type(cell), cell) not in known:
                    try:
                        known[type(cell), cell] = axis.select(cell)
                    except BadValue as bad:
                        known[type(cell), cell] = bad
                current, written_in = known[type(cell), cell], row
            if isinstance(current, Selection):
                yield current
                continue
            if not text.is_blank(values[row]) and not self._is_total(table, row):
                self._refuse(name, current.message, current.remedy, table.place(written_in, key))
            yield None
