"""What Lotwise needs of a workbook."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from lotwise.problem.text import Unreadable
from lotwise_excel.sheet.cells import Area, Grid
from lotwise_excel.sheet.layout import Sheet
from lotwise_excel.sheet.notices import BadWorkbook, Notice

CHART_PREFIX = "Lotwise chart"
MOST_CELLS = 3_000_000  # on one sheet of input


class DefinedName(NamedTuple):
    name: str
    refers_to: str  # without the leading =
    sheet_scoped: bool = False


class ExcelTable(NamedTuple):
    name: str
    area: Area
    has_totals: bool


@dataclass
class Edits:
    """Changes to the user's own sheets. `cells` has values by sheet and position, and None clears one.

    The Excel Tables in `retired` give up their names, and those in `resized` get these areas.
    """

    cells: dict[str, dict[tuple[int, int], object]] = field(default_factory=dict)
    retired: list[str] = field(default_factory=list)
    resized: dict[str, Area] = field(default_factory=dict)


class Book(Protocol):
    def sheet_names(self) -> list[str]:
        """Every sheet, chart sheets too."""

    def names(self) -> list[DefinedName]: ...

    def tables(self) -> list[ExcelTable]: ...

    def grid(self, sheet: str) -> Grid:
        """A sheet's values. An error, or a formula with no value, is Unreadable and never blank."""

    def merges(self, area: Area) -> list[Area]:
        """The merged cells that start in the area."""

    def formulas(self, sheet: str) -> set[tuple[int, int]]:
        """The row and column of each cell that has a formula."""

    def warnings(self, inputs: Collection[Area]) -> list[Notice]:
        """What to tell the planner of how the workbook is saved, as when these cells may be out of date."""

    def obstacle(self, sheet: str, chart_data: Collection[str]) -> str | None:
        """What the user has put on a result sheet that rewriting it would destroy, if anything."""

    def write(
        self,
        sheets: Sequence[Sheet],
        titles: Mapping[str, str],
        names: Mapping[str, str],
        edits: Edits | None = None,
    ) -> None:
        """Rewrite or add each sheet under its title, by key, and define the workbook-level names."""


def error_cell(code: str) -> Unreadable:
    return Unreadable(f"The cell shows {code}.", "Mend the formula or lookup behind it, or enter a value.")


def too_many_cells(sheet: str, most: int = MOST_CELLS) -> BadWorkbook:
    message = f"The sheet {sheet} is too large: Lotwise reads up to {most:,} cells of one."
    remedy = "Move the tables to a smaller sheet. If Ctrl+End goes far out, delete that row and column."
    return BadWorkbook([Notice(message, remedy)])
