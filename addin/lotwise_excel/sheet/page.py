"""Lays out a sheet from the top down: titles, paragraphs, tables and charts."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import combinations, pairwise, zip_longest
from typing import NamedTuple
from unicodedata import east_asian_width

from lotwise.problem.members import Members
from lotwise.problem.naming import is_monthly
from lotwise.problem.text import label
from lotwise_excel.sheet.captions import Caption, Captioner, captioned
from lotwise_excel.sheet.layout import (
    GREY,
    NAVY,
    PALE,
    PALE_YELLOW,
    WHITE,
    Block,
    Box,
    Chart,
    Link,
    Sheet,
    Style,
)

TEXT = Style()
NOTE = Style(size=10, color=GREY)
LINK = Style(color="#0B3FA8", underlined=True)
MONEY = Style("#,##0.00", "right")
COUNT = Style("#,##0", "right")
SHARE = Style("0.0%", "right")

NARROWEST, WRAPPED, WIDEST = 10.0, 20.0, 60.0
LINE_HEIGHT = 15.0
CHART_ROWS = 15
NARROWEST_SHEET, SCREEN_WIDTH = 80, 150  # in characters
MOST_FROZEN_ROWS = 12  # More would leave too little of a laptop's screen to scroll in.


class Column(NamedTuple):
    title: str
    style: Style = TEXT
    typed: bool = False  # The planner types quantities here, so it is yellow, checked, and shown when blank.
    hidden: bool = False  # It is there for formulas, or for the next solve, and not for people.
    last: bool = False  # It stands after the descriptions too, so that adding it has moved no other column.


class Tile(NamedTuple):
    """A key figure, with its name above it and a note below. `number` is the figure's format."""

    name: str
    figure: float
    note: str
    number: str = "#,##0"


TILE_HEIGHT = 24.0
_TILE_STYLES = (
    Style(bold=True, color=NAVY),
    Style(size=16, bold=True, color=NAVY),
    replace(NOTE, wrap=True),
)


def quantity_style(values: Iterable[object]) -> Style:
    """Decimals only where some value has them."""
    whole = all(abs(value - round(value)) < 1e-6 for value in values if isinstance(value, float))
    return COUNT if whole else Style("#,##0.00", "right")


def price_style(values: Iterable[float]) -> Style:
    """Four decimals where some value needs more than two, and six where one below a cent needs more still."""
    finer = [value for value in values if not abs(value - round(value, 2)) < 1e-8]
    if any(abs(value) < 0.01 and abs(value - round(value, 4)) >= 1e-8 for value in finer):
        return Style("#,##0.000000", "right")
    return Style("#,##0.0000", "right") if finer else MONEY


def period_style(periods: Members) -> Style:
    if not all(isinstance(period, date) for period in periods.values):
        return TEXT
    return replace(TEXT, number="mmm yyyy" if is_monthly(periods) else "d mmm yyyy")


def dashed(style: Style) -> Style:
    """Show 0 as a dash, so that the figures that matter stand out."""
    return replace(style, number=f'{style.number};-{style.number};"-"')


def header_style(cells: Style, filtered: bool = False) -> Style:
    """The header of a column whose cells have this style. A filter's arrow needs room on the right."""
    plain = Style(bold=True, color=WHITE, fill=NAVY)
    return plain if cells.align == "left" else replace(plain, align="right", indent=2 if filtered else 1)


def text_width(text: str) -> float:
    """About how many digits wide a text is."""
    return sum(2 if east_asian_width(c) in "WF" else 1.25 if c.isupper() else 1 for c in text)


def _shown_width(value: object, style: Style) -> float:
    if isinstance(value, float) and style.number != "General":
        return len(f"{value:,.0f}") + len(style.number.split(";")[0].partition(".")[2]) + 2
    return 11 if isinstance(value, date) else text_width("" if value is None else label(value))


def _lines(text: str, width: float) -> int:
    characters = max(int(width * len(text) / max(text_width(text), 1)), 1)
    return max(len(textwrap.wrap(text, characters)), 1)


def _tile_blocks(top: int, tiles: Sequence[Tile], widths: Sequence[float]) -> Iterator[Block]:
    """The columns are shared out so that the narrowest tile is as wide as can be."""
    splits = ([0, *cuts, len(widths)] for cuts in combinations(range(1, len(widths)), len(tiles) - 1))
    edges = max(splits, key=lambda edges: sorted(sum(widths[left:end]) for left, end in pairwise(edges)))
    name, figure, note = _TILE_STYLES
    for tile, (left, end) in zip(tiles, pairwise(edges), strict=True):
        yield Block(top, [[tile.name]], [name], end - left, left)
        yield Block(top + 1, [[tile.figure]], [replace(figure, number=tile.number)], end - left, left)
        yield Block(top + 2, [[tile.note]], [note], end - left, left)


class Page:
    """Tables widen the columns that they need. Wrapped rows get their heights at the end."""

    def __init__(
        self, key: str, title: str, widths: Sequence[float] = (), captioner: Captioner | None = None
    ) -> None:
        self.sheet, self.captioner = Sheet(key, title, list(widths)), captioner
        self.row = 0
        self._paragraphs: list[tuple[int, str | float | Link, Style]] = []
        self._charts: list[tuple[Chart, int, int]] = []  # with the top row, and 1 for the right side
        self._tiles: list[tuple[int, Sequence[Tile]]] = []  # with the top row
        self._last_table: Box | None = None
        # A column that one table would hide stays in view if another table needs it.
        self._hidden_columns, self._needed_columns = set[int](), set[int]()

    def title(self, text: str, subtitle: str) -> None:
        self.sheet.heights[self.row] = 28
        self.add([[text]], [Style(size=18, bold=True, color=NAVY)])
        self.paragraph(subtitle, NOTE)

    def heading(self, text: str, note: str = "") -> None:
        self.row += 1
        self.sheet.heights[self.row] = 20
        self.add([[text]], [Style(size=13, bold=True, color=NAVY)])
        if note:
            self.paragraph(note, NOTE)

    def paragraph(self, text: str | float | Link, style: Style = TEXT) -> None:
        """Text wrapped across the whole sheet."""
        if isinstance(text, Link):
            style = replace(style, color=LINK.color)
        self._paragraphs.append((self.row, text, replace(style, wrap=True)))
        self.row += 1

    def add(self, rows: Sequence[Sequence[object]], styles: Sequence[Style]) -> None:
        if rows:
            self.sheet.blocks.append(Block(self.row, rows, styles))
        self.row += len(rows)

    def table(
        self,
        columns: Sequence[Column],
        rows: Sequence[Sequence[object]],
        totals: Sequence[Sequence[object]] = (),
        filtered: bool = False,
    ) -> Box:
        """Returns the box of the header and the rows, without the totals.

        A `filtered` table is the sheet's list. Its header has filters and is printed on every page, and its
        columns of nothing but zeros and blanks are hidden. The header is frozen, unless it stands too low
        or another table follows.
        """
        layout = self._layout(columns)
        if layout != list(range(len(columns))):
            columns = [columns[each] if isinstance(each, int) else Column(each.title) for each in layout]
            rows, totals = ([captioned(row, layout) for row in part] for part in (rows, totals))
        styles = self._fit_columns(columns, [*rows, *totals], filtered)
        top = self.row
        self.add([[column.title for column in columns]], [header_style(style, filtered) for style in styles])
        self.add(rows, styles)
        box = Box(top, 0, self.row - 1, len(columns) - 1)
        self.add(totals, [replace(style, bold=True, fill=PALE) for style in styles])

        is_list = filtered and bool(rows)
        if is_list:
            self.sheet.filter = box
        self._last_table = box
        for n, column in enumerate(columns):
            is_empty = is_list and n > 0 and not column.typed and not any(row[n] for row in rows)
            (self._hidden_columns if column.hidden or is_empty else self._needed_columns).add(n)
            if column.typed and rows:
                self.sheet.typed_quantities.append(Box(top + 1, n, box.bottom, n))
        return box

    def _layout(self, columns: Sequence[Column]) -> list[int | Caption]:
        """The table's columns from left to right: the position of each of its own, and the captions."""
        titles = [column.title for column in columns]
        layout = self.captioner.layout(titles) if self.captioner else list(range(len(columns)))
        return sorted(layout, key=lambda each: isinstance(each, int) and columns[each].last)

    def _fit_columns(
        self, columns: Sequence[Column], rows: Sequence[Sequence[object]], filtered: bool
    ) -> list[Style]:
        """Widen the sheet's columns for a table, and return the styles of its cells."""
        styles, needed = [], []
        for n, column in enumerate(columns):
            style = replace(column.style, ruled=True, fill=PALE_YELLOW if column.typed else column.style.fill)
            widest = max((_shown_width(value, style) for value in {row[n] for row in rows}), default=0)
            widest = min(widest, WRAPPED) if style.wrap else widest
            styles.append(replace(style, wrap=True) if widest > WIDEST else style)
            # A filter's arrow covers the right end of its header.
            header = text_width(column.title) + (3 if filtered else 0)
            needed.append(max(min(widest, WIDEST), header) + 2)
        self.sheet.widths = [
            max(*pair, NARROWEST) for pair in zip_longest(self.sheet.widths, needed, fillvalue=0.0)
        ]
        return styles

    def tiles(self, tiles: Sequence[Tile]) -> None:
        """Figures side by side. They get their columns at the end, once the widths are known."""
        self._tiles.append((self.row, tiles))
        self.sheet.heights[self.row + 1] = TILE_HEIGHT
        self.row += len(_TILE_STYLES)

    def charts(self, charts: Sequence[Chart]) -> None:
        """Two charts to a row. They get their columns at the end, once the widths are known."""
        self._charts += [(chart, self.row + n // 2 * CHART_ROWS, n % 2) for n, chart in enumerate(charts)]
        self.row += (len(charts) + 1) // 2 * CHART_ROWS

    def finish(self) -> Sheet:
        sheet = self.sheet
        sheet.hidden_columns |= self._hidden_columns - self._needed_columns
        if sheet.filter and sheet.filter == self._last_table and sheet.filter.top < MOST_FROZEN_ROWS:
            sheet.frozen_rows = sheet.filter.top + 1
        while sum(sheet.shown_widths) < NARROWEST_SHEET:  # room for the paragraphs beside a narrow table
            sheet.widths.append(12.0)
        widths = sheet.shown_widths
        # A paragraph stays within a screen's width, however wide the tables are.
        span = max(n for n in range(1, len(widths) + 1) if n == 1 or sum(widths[:n]) <= SCREEN_WIDTH)
        for row, text, style in self._paragraphs:
            sheet.blocks.append(Block(row, [[text]], [style], span))
        for row, tiles in self._tiles:
            sheet.blocks += _tile_blocks(row, tiles, widths[:span])
        if sheet.print_area:  # It must not cut a paragraph off.
            sheet.print_area = replace(sheet.print_area, right=len(widths) - 1)
        half = sum(widths[:span]) / 2
        split = min(range(1, max(span, 2)), key=lambda n: abs(sum(widths[:n]) - half))
        for chart, top, side in self._charts:
            left, right = (split, max(span - 1, split)) if side else (0, split - 1)
            sheet.charts.append((chart, Box(top, left, top + CHART_ROWS - 1, right)))
        for block in sheet.blocks:
            for n, style in enumerate(block.styles):
                left = block.left + n
                if style.wrap and (width := sum(widths[left : left + block.span])):
                    self._fit_heights(block, n, style, width)
        return sheet

    def _fit_heights(self, block: Block, column: int, style: Style, width: float) -> None:
        """Excel does not grow a row for wrapped text in merged cells."""
        for row, cells in enumerate(block.rows, block.top):
            height = (
                _lines(str(cells[column]), width * 11 / style.size) * LINE_HEIGHT * max(style.size / 11, 1)
            )
            self.sheet.heights[row] = min(max(self.sheet.heights.get(row, 0), height + 2), 400)
