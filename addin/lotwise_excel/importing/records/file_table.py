"""One table from a user's file, and the account of what became of its rows."""

from dataclasses import dataclass, field
from functools import cached_property

from lotwise.problem.catalogue import ADDITIVE, PARAMETERS, UNITS
from lotwise.problem.text import is_blank
from lotwise_excel.importing.records.choices import Choices, DataFile
from lotwise_excel.importing.vocabulary.kinds import Kind
from lotwise_excel.importing.vocabulary.meanings import NOT_USED
from lotwise_excel.reading.locate import Line as Row
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.notices import Notice

__all__ = ["IS_LINE", "REPEATS", "Extract", "LeaveOut", "LeftOut", "Line", "Row"]
IS_LINE = "is a line"  # Among a line's values, it marks one delivery or bin of several that add up.
REPEATS = "they repeat an earlier row"


@dataclass(eq=False)
class Line:
    """One row's values by meaning, and the cell that each came from."""

    values: dict[str, object]
    cells: dict[str, Area] = field(default_factory=dict)

    def where(self, meaning: str = "") -> Area | None:
        return self.cells.get(meaning) or next(iter(self.cells.values()), None)

    def only(self, *meanings: str) -> "Line":
        return Line({m: self.values[m] for m in meanings if self.values.get(m) is not None}, self.cells)


class LeaveOut(Exception):
    """A line is not used, for this reason."""


@dataclass
class LeftOut:
    """The rows that were left out for one reason."""

    first: Area | None
    count: int = 0
    total: float = 0.0
    names: dict[str, None] = field(default_factory=dict)


@dataclass(eq=False)
class Extract:
    """`columns` has the columns of each meaning, the strongest first. `across` has those headed by dates."""

    file: DataFile
    name: str
    titles: list[str]
    top: int
    rows: list[Row]
    heading: list[list[object]] = field(default_factory=list)  # the rows down to the header
    separator: str = ""
    kind: Kind | None = None
    unused_because: str = ""
    is_joined: bool = False
    columns: dict[str, list[int]] = field(default_factory=dict)
    waiting: dict[str, list[int]] = field(default_factory=dict)  # meanings that need dated periods
    across: list[int] = field(default_factory=list)
    doubts: dict[int | None, Notice] = field(default_factory=dict)  # by column; None is the whole file
    lines: list[Line] = field(default_factory=list)
    left_out: dict[str, LeftOut] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def choices(self) -> Choices:
        return self.file.choices

    @property
    def main(self) -> str | None:
        return self.kind.main if self.kind else None

    @property
    def parameters(self) -> list[str]:
        """Beside a quantity, the size of its unit only says how to count it."""
        named = [meaning for meaning in self.columns if meaning in PARAMETERS]
        return [name for name in named if name != "buying_unit_size" or self.main not in ADDITIVE]

    @property
    def keys(self) -> set[str]:
        """The keys of the parameters that the file gives, or is about."""
        return {key for name in (*self.parameters, self.main) if name for key in PARAMETERS[name].keys}

    @property
    def quantity(self) -> str | None:
        """The parameter whose total says how much of the file was used."""
        return self.main if self.main in ADDITIVE and PARAMETERS[self.main].unit == UNITS else None

    def meaning(self, column: int) -> str:
        return next((meaning for meaning, own in self.columns.items() if column in own), NOT_USED)

    @cached_property
    def distinct(self) -> list[list[object]]:
        """The different values in each column, without blanks."""
        return [
            [cell for cell in dict.fromkeys(row.cells[n] for row in self.rows) if not is_blank(cell)]
            for n in range(len(self.titles))
        ]

    def header_cell(self, column: int) -> Area:
        return Area.cell(self.name, self.top, column)

    def leave_out(self, reason: str, where: Area | None, amount: object = None, name: object = None) -> None:
        left = self.left_out.setdefault(reason, LeftOut(where))
        left.count += 1
        left.total += amount if isinstance(amount, float) else 0.0
        if not is_blank(name):
            left.names[str(name)] = None
