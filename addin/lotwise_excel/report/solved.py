"""A solved workbook, as the report needs it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

import pandas as pd

from lotwise import Problem, Result, Stress
from lotwise.problem.naming import day, is_monthly, period_name
from lotwise.problem.text import is_blank, label
from lotwise_excel.reading.inputs import Inputs
from lotwise_excel.sheet.captions import Captioner
from lotwise_excel.sheet.layout import PALETTE, Style
from lotwise_excel.sheet.page import TEXT, Page, period_style


def moment(when: datetime) -> str:
    return f"{day(when)} at {when:%H:%M}"


@dataclass(frozen=True)
class Solved:
    inputs: Inputs
    result: Result
    when: datetime
    stress: Stress | None = None  # where anything is uncertain

    @property
    def problem(self) -> Problem:
        return self.inputs.problem

    def __getitem__(self, table: str) -> pd.DataFrame:
        return self.result.tables[table]

    @cached_property
    def period_style(self) -> Style:
        return period_style(self.problem.periods)

    @cached_property
    def captioner(self) -> Captioner:
        return Captioner(self.problem)

    @cached_property
    def has_days(self) -> bool:
        """Whether periods are named by their first days, as weeks are."""
        return self.period_style is not TEXT and not is_monthly(self.problem.periods)

    @cached_property
    def period_word(self) -> str:
        """What to count cover in."""
        calendar = self.problem.periods.calendar
        lengths = set(calendar.lengths) if calendar else set()
        for word, days in (("days", {1}), ("weeks", {7}), ("months", {28, 29, 30, 31})):
            if lengths and lengths <= days:
                return word
        return "periods"

    @property
    def has_many_items(self) -> bool:
        """Whether there are more than a chart has colours for. Figures are then in money, not in units."""
        return len(self.problem.stocked_items) > len(PALETTE)

    def period_name(self, period: object) -> str:
        """A period as text, for a header or a chart."""
        return period_name(self.problem.periods, period)

    @cached_property
    def period_headers(self) -> list[str]:
        periods = self.problem.periods.values
        return [
            f"Period {period}" if isinstance(period, int) else self.period_name(period) for period in periods
        ]

    def page(self, key: str, title: str, widths: Sequence[float] = ()) -> Page:
        page = Page(key, title, widths, self.captioner)
        page.title(
            title, f"Solved on {moment(self.when)}. Each solve rewrites this sheet: copy it to keep it."
        )
        return page

    def rows(self, frame: pd.DataFrame, columns: Iterable[str]) -> list[list[object]]:
        """Cell values. Solver dust is rounded off, and a date that is not a period's own becomes text."""
        keeps_dates = self.period_style is not TEXT

        def cell(value: object, column: str) -> object:
            is_period = keeps_dates and column in ("period", "arrives", "paid", "until")
            if isinstance(value, date) and not is_period and column != "due":
                return day(value)
            if is_blank(value):
                return None
            return round(value, 8) + 0.0 if isinstance(value, float) else value

        by_column = [[cell(value, column) for value in frame[column].tolist()] for column in columns]
        return [list(row) for row in zip(*by_column, strict=True)]

    def of_items(self, frame: pd.DataFrame, column: str) -> "pd.Series":
        """For each row, a column of the table `items`. A material of a family has its family's."""
        table, items = self["items"], self.problem.items.values
        own = dict(zip(table["item"], table[column], strict=True))
        stocked_as = self.problem.stocked_as.tolist()
        return frame["item"].map({item: own[items[n]] for item, n in zip(items, stocked_as, strict=True)})

    def unit_values(self, frame: pd.DataFrame) -> "pd.Series":
        """The value of one unit of each row's item, or 0 where it is not known."""
        return self.of_items(frame, "unit_value").astype(float).fillna(0.0)

    def by_period(self, frame: pd.DataFrame, key: str, value: str, members: Sequence[object]) -> pd.DataFrame:
        """Sum a column into periods (rows) by members (columns), keeping only members that occur."""
        sums = frame.groupby(["period", key], sort=False)[value].sum().to_dict()
        occurring = {member for _, member in sums}  # type: ignore[has-type, misc]
        periods = self.problem.periods.values
        return pd.DataFrame(
            {
                label(m): [float(sums.get((period, m), 0.0)) for period in periods]
                for m in members
                if m in occurring
            },
            index=pd.Index([self.period_name(period) for period in periods]),
        )
