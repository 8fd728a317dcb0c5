"""Reads each parameter's rows from tables in long form."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lotwise.faults import BadValue, Findings, Place, nearest
from lotwise.inputs import text
from lotwise.inputs.members import EVERY_MEMBER, Members, Rank, Selection, one_member
from lotwise.inputs.table import Table
from lotwise.inputs.values import read_value
from lotwise.parameters import (
    BREAKS,
    ITEM,
    KEYS,
    LEVEL,
    LISTS,
    PARAMETERS,
    POINT,
    SUPPLIER,
    TWINS,
    VALUE,
    VALUE_TABLES,
    Kind,
    Parameter,
)
from lotwise.uncertainty import Uncertain


class Row(NamedTuple):
    """One value and the members it is for. `selections` follows the parameter's keys, then Point."""

    selections: tuple[Selection, ...]
    value: float | Uncertain
    place: Place

    @property
    def expected(self) -> float:
        return self.value.expected if isinstance(self.value, Uncertain) else self.value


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
                self._refuse(
                    table.name,
                    f"{table.name} has no column Value.",
                    "Head the values Value.",
                    Place(table.name),
                )
                return
        else:
            sources = {role: role for role in table.roles if role in PARAMETERS}
        if table.name == "offers" and not {SUPPLIER, ITEM} <= table.roles.keys():
            self._findings.incomplete.update(sources)
            self._refuse(
                "unit_price",
                "offers lacks a key column.",
                "Give it the columns Supplier and Item.",
                Place("offers"),
            )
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
            meant = nearest(role, PARAMETERS, 0.85) if holds_parameters else nearest(role, KEYS, 0.7)
            place = table.place(None, role)
            if filled and meant:
                self._findings.fault(
                    f'The column "{column}" is not known. Did you mean "{meant}"?',
                    'Correct the header, or head the column "Notes" if it is not input.',
                    place,
                )
            elif any(not (holds_parameters and isinstance(cell, str)) for cell in filled):
                remedy = 'If it is not input, head it "Notes".'
                self._findings.warn(f'The column "{column}" of {table.name} was not read.', remedy, place)

    def _read_column(self, table: Table, parameter: Parameter, role: str) -> None:
        name = parameter.name
        for key in KEYS:
            # An offers list with levels also holds terms that have none, such as a capacity.
            if key in table.roles and key not in parameter.allowed_keys and table.name != "offers":
                keys = ", ".join(parameter.keys)
                self._refuse(
                    name,
                    f"{name} is not given by {key}.",
                    f"Its keys are {keys}. Move or remove the column.",
                    table.place(None, key if table.name == name else role),
                )
                return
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
            and (key in (LEVEL, POINT) or self._members[key].position(cell) is None)
            for key in table.roles
            if key in KEYS
        )

    def _value(self, value: object, parameter: Parameter) -> float | Uncertain:
        if parameter.kind is not Kind.NAME:
            return read_value(value, parameter)
        selection = self._members[parameter.names].select(value)
        if selection.rank is not Rank.MEMBER:
            raise BadValue(f"{parameter.name} must name one {parameter.names.lower()}.", "Write its name.")
        return float(selection.span.start)

    def _selections(
        self, table: Table, name: str, key: str, values: list[object]
    ) -> Iterator[Selection | None]:
        """What each row selects on one key, or None where that is not known."""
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
