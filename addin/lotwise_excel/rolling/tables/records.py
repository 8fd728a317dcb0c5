"""A table's values one record at a time, with blank keys filled in and the cell of each."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from lotwise.inputs import headers
from lotwise.inputs.headers import BIN, DATE, ORDER, VALID_FROM, VALID_TO
from lotwise.problem.catalogue import KEYS, LISTS, PERIOD, SETTING, SUPPLIER, VALUE, VALUE_TABLES
from lotwise.problem.text import is_blank, is_total
from lotwise_excel.books.saved.positions import Position
from lotwise_excel.reading.frames import Frame
from lotwise_excel.sheet.cells import Area

# A solve reads the columns that have these roles.
INPUT_ROLES = {*KEYS, *VALUE_TABLES, SETTING, VALUE, DATE, VALID_FROM, VALID_TO, ORDER, BIN}


@dataclass(eq=False)
class Record:
    """One row of a long table, or one cell of a wide one. Both fields are by role, and blanks are None."""

    values: dict[str, object]
    cells: Mapping[str, Position]
    is_total: bool = False

    @property
    def has_value(self) -> bool:
        return any(value is not None for role, value in self.values.items() if role in VALUE_TABLES)


def roles_of(name: str, columns: Sequence[object]) -> list[str]:
    """The column of a parameter's values has that parameter's name for its role."""
    return [name if role == VALUE and name in VALUE_TABLES else role for role in headers.roles(name, columns)]


def time_role(roles: Sequence[str], name: str) -> str | None:
    """The role of the column that says when a record holds."""
    if DATE in roles and name != "periods":
        return DATE
    return PERIOD if PERIOD in roles else None


def inherited_roles(name: str, roles: Sequence[str]) -> list[str]:
    """The keys for which a blank cell repeats the one before."""
    if name in LISTS:
        return []
    return [role for role in roles if role in (*KEYS, DATE) and (name, role) != ("open_orders", SUPPLIER)]


def records_of(name: str, frame: Frame) -> list[Record]:
    return list(_records(name, frame.columns, frame.rows, frame.origins))


def records_in(name: str, table: pd.DataFrame) -> list[Record]:
    """The same for a table that is on no sheet."""
    rows = table.astype(object).values.tolist()
    return list(_records(name, list(table.columns), rows, [()] * len(rows)))


def _records(
    name: str,
    columns: Sequence[object],
    rows: Sequence[Sequence[object]],
    origins: Sequence[Sequence[Position]],
) -> Iterator[Record]:
    roles = roles_of(name, columns)
    above: dict[str, object] = dict.fromkeys(inherited_roles(name, roles))
    keys = [role for role in roles if role in (*KEYS, DATE)]
    for row, origin in zip(rows, origins, strict=True):
        values = {role: None if is_blank(cell) else cell for role, cell in zip(roles, row, strict=True)}
        is_a_total = any(is_total(values[key]) for key in keys)
        above |= {key: values[key] for key in above if values[key] is not None}
        yield Record(values | above, dict(zip(roles, origin, strict=False)), is_a_total)


def input_cells(frames: Mapping[str, Frame]) -> set[Area]:
    """The cells that a solve reads. Notes and totals are not among them."""
    found = set()
    for name, frame in frames.items():
        roles = roles_of(name, frame.columns)
        places = {at for role, at in zip(roles, frame.headers, strict=True) if role in INPUT_ROLES}
        for record in (record for record in records_of(name, frame) if not record.is_total):
            places.update(at for role, at in record.cells.items() if role in INPUT_ROLES)
        found |= {Area.cell(frame.area.sheet, *at) for at in places}
    return found
