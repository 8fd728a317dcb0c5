"""What Lotwise needs of a workbook."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, Protocol

from lotwise.inputs.text import Unreadable
from lotwise_excel.cells import Area, Grid
from lotwise_excel.report.layout import Sheet

CHART_PREFIX = "Lotwise chart"


class DefinedName(NamedTuple):
    name: str
    refers_to: str  # without the leading =
    sheet_scoped: bool = False


class ExcelTable(NamedTuple):
    name: str
    area: Area
    has_totals: bool


class Book(Protocol):
    def sheet_names(self) -> list[str]:
        """Every sheet, chart sheets too."""

    def names(self) -> list[DefinedName]: ...

    def tables(self) -> list[ExcelTable]: ...

    def grid(self, sheet: str) -> Grid:
        """A sheet's values. An error, or a formula with no value, is Unreadable and never blank."""

    def obstacle(self, sheet: str, chart_data: Collection[str]) -> str | None:
        """What the user has put on a result sheet that rewriting it would destroy, if anything."""

    def write(self, sheets: Sequence[Sheet], titles: Mapping[str, str], names: Mapping[str, str]) -> None:
        """Rewrite or add each sheet under its title, by key, and define the workbook-level names."""


def error_cell(code: str) -> Unreadable:
    return Unreadable(f"The cell shows {code}.", "Mend the formula or lookup behind it, or enter a value.")
