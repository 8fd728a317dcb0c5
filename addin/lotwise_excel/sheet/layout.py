"""The description of a sheet that both back ends can write. Rows and columns count from 0."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil
from typing import Literal

from lotwise_excel.sheet.cells import Area

# Keys of sheets that other parts look for. They are part of the workbook format.
SUMMARY, CHART_DATA, INPUTS_READ, PROBLEMS = "summary", "chart_data", "inputs_read", "problems"
PLAN_DATA, INPUT_CHECK, EXPECTED_VALUES = "plan_data", "input_check", "expected_values"
EXCEPTIONS, OPEN_ORDERS = "exceptions", "open_orders"
ORDER_NOW, CHANGES, ITEM_VIEW, ITEM_DATA = "order_now", "changes", "item_view", "item_data"
ORDERS, ORDER_GRID = "orders", "order_grid"
DATA_ENDING = "_data"  # charts plot only from sheets whose key has this ending

# The sheets that a planner works from, in the order of their tabs. The details follow them.
FRONT_TABS = (SUMMARY, ORDER_NOW, EXCEPTIONS, CHANGES, ITEM_VIEW)
SELF_CONTAINED = (ITEM_VIEW, ITEM_DATA)  # Their formulas read only each other, so they work in any copy.
WIDEST_PORTRAIT, WIDEST_LANDSCAPE = 150, 230  # in characters. A wider page is too small to read.
ROWS_ON_A_PAGE = 25  # So many rows of a list fit under its title, in landscape too.
PAGE_FOOTER = "&A, page &P of &N"  # These are Excel's codes for the sheet's title and the page numbers.

ChartKind = Literal["column", "stacked", "bar", "line"]

FONT, CHART_TITLE_SIZE = "Calibri", 11
NAVY, INK, GREY, RULE, PALE, WHITE = "#1F3A5F", "#1A1A1A", "#5F6B7A", "#D5DBE3", "#EEF3F9", "#FFFFFF"
RED, PALE_YELLOW = "#B3261E", "#FFFBE6"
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
class Box:
    """A rectangle of cells, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    def on(self, title: str) -> Area:
        return Area(title, self.top, self.left, self.bottom, self.right)

    def overlaps(self, other: "Box") -> bool:
        shares_rows = self.top <= other.bottom and other.top <= self.bottom
        return shares_rows and self.left <= other.right and other.left <= self.right


@dataclass(frozen=True)
class Block:
    """Rows of values with one style per column. With a `span`, each row is one merged cell."""

    top: int
    rows: Sequence[Sequence[object]]
    styles: Sequence[Style]
    span: int = 1
    left: int = 0

    @property
    def box(self) -> Box:
        right = self.left + len(self.styles) * self.span - 1
        return Box(self.top, self.left, self.top + len(self.rows) - 1, right)


@dataclass(frozen=True)
class Chooser:
    """A cell with a drop-down of the cells `choices` on the sheet `source`. It takes any other text too."""

    cell: Box
    source: str
    choices: Box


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
    frozen_columns: int = 0  # Such a sheet may print several pages wide, with these columns on each.
    one_page: bool = False
    tab: str = NAVY
    checks: list[tuple[Box, Mapping[str, object]]] = field(default_factory=list)  # validation, in files only
    drop_downs: list[tuple[Box, Sequence[str] | Box]] = field(default_factory=list)  # words, or their cells
    choosers: list[Chooser] = field(default_factory=list)
    typed_quantities: list[Box] = field(default_factory=list)  # They take a number of 0 or more, or nothing.
    hidden_columns: set[int] = field(default_factory=set)
    print_area: Box | None = None  # None prints the whole sheet.
    prints_wide: bool = False  # It prints in landscape, whatever it holds.
    hidden: bool = False
    comes_first: bool = False  # the sheet to show once an open workbook is written

    @property
    def shown_widths(self) -> list[float]:
        """The width of each column, which is 0 for a hidden one."""
        return [0.0 if n in self.hidden_columns else width for n, width in enumerate(self.widths)]

    @property
    def landscape(self) -> bool:
        is_wide_list = not self.one_page and not self.charts and sum(self.shown_widths) > WIDEST_PORTRAIT
        return self.prints_wide or is_wide_list

    @property
    def pages_wide(self) -> int:
        return ceil(sum(self.shown_widths) / WIDEST_LANDSCAPE) if self.frozen_columns else 1

    @property
    def numbers_pages(self) -> bool:
        """Whether it has a list that may run over a page."""
        return self.filter is not None and self.filter.bottom - self.filter.top > ROWS_ON_A_PAGE

    @property
    def repeated_row(self) -> int | None:
        """The header that is printed at the top of every page. None may stand over another table's rows."""
        if self.filter:
            later = (block for block in self.blocks if block.top > self.filter.bottom)
            return None if any(block.styles[0].fill == NAVY for block in later) else self.filter.top
        return self.frozen_rows - 1 if self.frozen_rows else None


def tabs_before(key: str, titles: Mapping[str, str]) -> list[str]:
    """The titles that a new sheet should follow, the nearest first. With none, it goes at the end."""
    earlier = FRONT_TABS[: FRONT_TABS.index(key)] if key in FRONT_TABS else ()
    return [titles[other] for other in reversed(earlier) if other in titles]
