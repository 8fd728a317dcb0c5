"""A sheet of the figures that charts plot."""

import re

import pandas as pd

from lotwise_excel.sheet.layout import PALETTE, Chart, ChartKind
from lotwise_excel.sheet.page import MONEY, SHARE, Column, Page

LONGEST_NAME = 28


class ChartData:
    def __init__(self, page: Page) -> None:
        self.page = page
        page.captioner = None  # A chart plots every column of its table.
        page.sheet.one_page = True  # It is there for the charts, and not for paper.

    def chart(
        self, kind: ChartKind, title: str, category: str, data: pd.DataFrame, shares: bool = False
    ) -> list[Chart]:
        """The chart of a frame whose index has the categories, or none where there is nothing to show."""
        if not data.any(axis=None):
            return []
        self.page.heading(title)
        columns = [
            Column(category),
            *(Column(short(name), SHARE if shares else MONEY) for name in data.columns),
        ]
        rows = [
            [short(name), *(value if value == value else None for value in values)]
            for name, values in zip(data.index, data.round(6).values.tolist(), strict=True)
        ]
        least, most = float(data.min().min()), float(data.max().max())
        number = "0%" if shares else "#,##0.0" if max(most, -least) < 10 else "#,##0"
        start = 0.0 if (kind != "line" or shares) and least >= 0 else None  # a cut-off bar misleads
        end = 1.3 * most if kind == "bar" and most > 0 else None  # room for the labels
        if kind == "stacked" and shares:
            end = 1.0
        return [Chart(kind, title, self.page.sheet.key, self.page.table(columns, rows), number, start, end)]


def few(data: pd.DataFrame) -> pd.DataFrame:
    """As many series as there are colours, with the smallest gathered into one."""
    data = data.loc[:, data.any()]
    if len(data.columns) <= len(PALETTE):
        return data
    largest = data.columns.isin(data.sum().nlargest(len(PALETTE) - 1).index)
    return data.loc[:, largest].assign(**{f"{(~largest).sum()} others": data.loc[:, ~largest].sum(axis=1)})


def short(name: object) -> str:
    """Keeps the end, which tells similar names apart. A short code in brackets is all of that end."""
    text = str(name)
    if len(text) <= LONGEST_NAME:
        return text
    code = re.search(r" \([^()]{1,12}\)$", text)
    end = code[0] if code else text[-9:]
    return f"{text[: LONGEST_NAME - len(end) - 1]}\u2026{end}"
