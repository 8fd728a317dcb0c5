"""The description of a sheet that both back ends can write. Rows and columns count from 0."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from lotwise_excel.sheet.cells import Area

# Keys of sheets that other parts look for. They are part of the workbook format.
SUMMARY, CHART_DATA, INPUTS_READ, PROBLEMS = "summary", "chart_data", "inputs_read", "problems"
PLAN_DATA, INPUT_CHECK, EXPECTED_VALUES = "plan_data", "input_check", "expected_values"
EXCEPTIONS, OPEN_ORDERS = "exceptions", "open_orders"
DATA_ENDING = "_data"  # charts plot only from sheets whose key has this ending

ChartKind = Literal["column", "stacked", "bar", "line"]

FONT, CHART_TITLE_SIZE = "Calibri", 11
NAVY, INK, GREY, RULE, PALE, WHITE = "#1F3A5F", "#1A1A1A", "#5F6B7A", "#D5DBE3", "#EEF3F9", "#FFFFFF"
RED = "#B3261E"
PALETTE = ("#2F6DB5", "#E08A1E", "#3D9A6C", "#C4473F", "#7E62AB", "#4FB3C4", "#B59B3A", "#8A94A0")


@dataclass(frozen=True)
class Style:
    number: str = "General"
    align: Literal["left", "right"] = "left"
    indent: int = 1
    size: int = 11
    bold: bool = False
    underlined: bool = False
    color: str = INK
    fill: str | None = None
    wrap: bool = False
    ruled: bool = False  # a thin line under each cell


@dataclass(frozen=True)
class Formula:
    """In English syntax. `value` is what it gives when written, for programs that do not calculate."""

    text: str
    value: object


@dataclass(frozen=True)
class Link:
    text: str
    target: Area

    def __str__(self) -> str:
        return self.text


def shown(cell: object) -> object:
    """What a link or a formula shows, or else the cell's own value."""
    return cell.text if isinstance(cell, Link) else cell.value if isinstance(cell, Formula) else cell


@dataclass(frozen=True)
class Block:
    """Rows of values with one style per column. With a `span`, each row is one merged cell."""

    top: int
    rows: Sequence[Sequence[object]]
    styles: Sequence[Style]
    span: int = 1


@dataclass(frozen=True)
class Box:
    """A rectangle of cells, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Chart:
    """`data` is on the sheet `source`: categories down its first column, series names along its top."""

    kind: ChartKind
    title: str
    source: str
    data: Box
    number: str
    axis_start: float | None = None
    axis_end: float | None = None

    @property
    def colors(self) -> list[str]:
        return [PALETTE[n % len(PALETTE)] for n in range(self.data.right - self.data.left)]


@dataclass
class Sheet:
    key: str
    title: str
    widths: list[float] = field(default_factory=list)  # in characters
    heights: dict[int, float] = field(default_factory=dict)  # in points
    blocks: list[Block] = field(default_factory=list)
    charts: list[tuple[Chart, Box]] = field(default_factory=list)
    filter: Box | None = None
    frozen_rows: int = 0
    one_page: bool = False
    tab: str = NAVY
    checks: list[tuple[Box, Mapping[str, object]]] = field(default_factory=list)  # validation, in files only
    drop_downs: list[tuple[Box, Sequence[str] | Box]] = field(default_factory=list)  # words, or their cells
    hidden: bool = False
    comes_first: bool = False  # the sheet to show once an open workbook is written

    @property
    def landscape(self) -> bool:
        return not self.one_page and not self.charts and sum(self.widths) > 125
