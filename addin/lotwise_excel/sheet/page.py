"""Lays out a sheet from the top down: titles, paragraphs, tables and charts."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import zip_longest
from typing import NamedTuple
from unicodedata import east_asian_width

from lotwise.problem.members import Members
from lotwise.problem.naming import is_monthly
from lotwise.problem.text import label
from lotwise_excel.sheet.captions import Captioner, captioned
from lotwise_excel.sheet.layout import GREY, NAVY, PALE, WHITE, Block, Box, Chart, Sheet, Style

TEXT = Style()
NOTE = Style(size=10, color=GREY)
LINK = Style(color="#0B3FA8", underlined=True)
MONEY = Style("#,##0.00", "right")
COUNT = Style("#,##0", "right")
SHARE = Style("0.0%", "right")

NARROWEST, WRAPPED, WIDEST = 10.0, 20.0, 60.0
LINE_HEIGHT = 15.0
CHART_ROWS = 15


class Column(NamedTuple):
    title: str
    style: Style = TEXT


def quantity_style(values: Iterable[object]) -> Style:
    """Decimals only where some value has them."""
    whole = all(abs(value - round(value)) < 1e-6 for value in values if isinstance(value, float))
    return COUNT if whole else Style("#,##0.00", "right")


def price_style(values: Iterable[float]) -> Style:
    """Four decimals only where some value needs more than two."""
    return (
        MONEY
        if all(abs(value - round(value, 2)) < 1e-8 for value in values)
        else Style("#,##0.0000", "right")
    )


def period_style(periods: Members) -> Style:
    if not all(isinstance(period, date) for period in periods.values):
        return TEXT
    return replace(TEXT, number="mmm yyyy" if is_monthly(periods) else "d mmm yyyy")


def dashed(style: Style) -> Style:
    """Show 0 as a dash, so that the figures that matter stand out."""
    return replace(style, number=f'{style.number};-{style.number};"-"')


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


class Page:
    """Tables widen the columns that they need. Wrapped rows get their heights at the end."""

    def __init__(
        self, key: str, title: str, widths: Sequence[float] = (), captioner: Captioner | None = None
    ) -> None:
        self.sheet, self.captioner = Sheet(key, title, list(widths)), captioner
        self.row = 0
        self._paragraphs: list[tuple[int, str | float, Style]] = []
        self._charts: list[tuple[Chart, int, int]] = []  # with the top row, and 1 for the right side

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

    def paragraph(self, text: str | float, style: Style = TEXT) -> None:
        """Text wrapped across the whole sheet."""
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
        """Returns the box of the header and the rows, without the totals."""
        layout = self.captioner.layout([column.title for column in columns]) if self.captioner else []
        if len(layout) > len(columns):
            columns = [columns[each] if isinstance(each, int) else Column(each.title) for each in layout]
            rows, totals = ([captioned(row, layout) for row in part] for part in (rows, totals))
        top = self.row
        styles = [replace(column.style, ruled=True) for column in columns]
        needed = []
        for n, column in enumerate(columns):
            widest = max((_shown_width(row[n], column.style) for row in (*rows, *totals)), default=0)
            widest = min(widest, WRAPPED) if column.style.wrap else widest
            if widest > WIDEST:
                styles[n] = replace(styles[n], wrap=True)
            # A filter's arrow covers the right end of its header.
            needed.append(max(min(widest, WIDEST), text_width(column.title) + 3 * filtered) + 2)
        self.sheet.widths = [
            max(*pair, NARROWEST) for pair in zip_longest(self.sheet.widths, needed, fillvalue=0.0)
        ]

        plain = Style(bold=True, color=WHITE, fill=NAVY)
        header = [
            plain if s.align == "left" else replace(plain, align="right", indent=1 + filtered) for s in styles
        ]
        self.add([[column.title for column in columns]], header)
        self.add(rows, styles)
        box = Box(top, 0, self.row - 1, len(columns) - 1)
        self.add(totals, [replace(style, bold=True, fill=PALE) for style in styles])
        if filtered and rows:
            self.sheet.filter = box
        return box

    def charts(self, charts: Sequence[Chart]) -> None:
        """Two charts to a row. They get their columns at the end, once the widths are known."""
        self._charts += [(chart, self.row + n // 2 * CHART_ROWS, n % 2) for n, chart in enumerate(charts)]
        self.row += (len(charts) + 1) // 2 * CHART_ROWS

    def finish(self) -> Sheet:
        sheet = self.sheet
        while sum(sheet.widths) < 80:  # room for the paragraphs beside a narrow table
            sheet.widths.append(12.0)
        # A paragraph stays within a screen's width, however wide the tables are.
        span = max(n for n in range(1, len(sheet.widths) + 1) if n == 1 or sum(sheet.widths[:n]) <= 150)
        for row, text, style in self._paragraphs:
            sheet.blocks.append(Block(row, [[text]], [style], span))
        half = sum(sheet.widths[:span]) / 2
        split = min(range(1, max(span, 2)), key=lambda n: abs(sum(sheet.widths[:n]) - half))
        for chart, top, side in self._charts:
            left, right = (split, max(span - 1, split)) if side else (0, split - 1)
            sheet.charts.append((chart, Box(top, left, top + CHART_ROWS - 1, right)))
        for block in sheet.blocks:
            for n, style in enumerate(block.styles):
                if style.wrap:
                    self._fit_heights(block, n, style, sum(sheet.widths[n : n + block.span]))
        return sheet

    def _fit_heights(self, block: Block, column: int, style: Style, width: float) -> None:
        """Excel does not grow a row for wrapped text in merged cells."""
        for row, cells in enumerate(block.rows, block.top):
            height = (
                _lines(str(cells[column]), width * 11 / style.size) * LINE_HEIGHT * max(style.size / 11, 1)
            )
            self.sheet.heights[row] = min(max(self.sheet.heights.get(row, 0), height + 2), 400)
