"""Input DataFrames, by table name and with their columns sorted by role."""

from collections.abc import Collection, Mapping

import pandas as pd

from lotwise.inputs import headers
from lotwise.problem import text
from lotwise.problem.catalogue import PARAMETERS, TABLE_NAMES, VALUE, VALUE_TABLES
from lotwise.problem.faults import Findings, Place, suggestion


class Table:
    """A DataFrame's columns, sorted into keys and the rest."""

    def __init__(
        self, name: str, frame: pd.DataFrame, findings: Findings, taken: Collection[str] = ()
    ) -> None:
        """`taken` has the parameters that are given by their own names, which no usual word then means."""
        self.name = name
        self.length = len(frame)
        self.cells: dict[str, list[object]] = {}
        self.roles: dict[str, str] = {}  # key, Value or parameter name -> column
        columns = list(map(str, frame.columns))
        for position, (column, role) in enumerate(
            zip(columns, headers.roles(name, columns, taken), strict=True)
        ):
            if role in self.roles and (role in VALUE_TABLES or text.header(column)):
                findings.fault(
                    f'{name} has two columns "{column}".', "Remove one.", Place(name, None, column)
                )
            self.roles.setdefault(role, column)
            self.cells.setdefault(column, frame.iloc[:, position].tolist())

    def column(self, role: str) -> list[object]:
        return self.cells[self.roles[role]]

    def filled_down(self, role: str) -> list[object]:
        """A key's column, in which each blank cell repeats the one above."""
        filled: list[object] = []
        for cell in self.column(role):
            filled.append(filled[-1] if filled and text.is_blank(cell) else cell)
        return filled

    def place(self, row: int | None, role: str) -> Place:
        return Place(self.name, row, self.roles[role])


def name_tables(frames: Mapping[str, pd.DataFrame], findings: Findings) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    taken = {
        name for given, frame in frames.items() for name in _given_by_name(text.identifier(given), frame)
    }
    for given, frame in frames.items():
        name = text.identifier(given)
        if name not in TABLE_NAMES:
            remedy = f"{suggestion(name, TABLE_NAMES)}Rename or remove it."
            findings.fault(f'Lotwise has no table "{given}".', remedy, Place(given))
        elif name in tables:
            findings.fault(f"The table {name} is given twice.", "Remove one.", Place(name))
        else:
            tables[name] = Table(name, frame, findings, taken)
    return tables


def _given_by_name(table: str, frame: pd.DataFrame) -> set[str]:
    """The parameters that have a value in this table under their own names."""
    named = [table if role == VALUE else role for role in (headers.own_role(table, c) for c in frame.columns)]
    return {
        name
        for position, name in enumerate(named)
        if name in PARAMETERS and not all(map(text.is_blank, frame.iloc[:, position].tolist()))
    }
