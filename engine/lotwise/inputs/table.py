"""Input DataFrames, by table name and with their columns sorted by role."""

from collections.abc import Mapping

import pandas as pd

from lotwise.faults import Findings, Place, suggestion
from lotwise.inputs import text
from lotwise.parameters import (
    CURRENCY,
    TABLE_NAMES,
    VALUE_TABLES,
)


class Table:
    """A DataFrame's columns, sorted into keys and the rest."""

    def __init__(self, name: str, frame: pd.DataFrame, findings: Findings) -> None:
        self.name = name
        self.length = len(frame)
        self.cells: dict[str, list[object]] = {}
        self.roles: dict[str, str] = {}  # key, Value or parameter name -> column
        for position, column in enumerate(map(str, frame.columns)):
            role = text.header(column) or text.identifier(column)
            if role == CURRENCY and not name.startswith(("currencies", "exchange_rate")):
                role = "supplier_currency"  # as in a price list, where it is no key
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
