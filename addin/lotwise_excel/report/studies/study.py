"""What the studies' sheets have in common."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

import pandas as pd

from lotwise import Result
from lotwise.problem.catalogue import COST_LINES, EARNINGS, PARAMETERS, SETTINGS
from lotwise.problem.text import label
from lotwise_excel.report.chart_data import ChartData
from lotwise_excel.report.findings import Measure, money
from lotwise_excel.report.solved import Solved, moment
from lotwise_excel.sheet.layout import DATA_ENDING, NAVY, PALE, Chart, Sheet, Style
from lotwise_excel.sheet.page import MONEY, SHARE, Column, Page, dashed
from lotwise_excel.sheet.words import term_title

TITLES = {
    "stress": "Stress test",
    "replay": "Replay",
    "hedge": "Hedge",
    "sweep": "Sweep",
    "compare": "Compare",
    "explain": "Why this plan",
}
WIDTHS = (24.0, *[14.0] * 7)
AMOUNT, UNITS, CHANCE = dashed(MONEY), dashed(Style("#,##0.0", "right")), dashed(SHARE)
SIGNED = Style('+#,##0.00;-#,##0.00;"-"', "right")
CENT = 0.005  # A smaller amount shows as 0.00.
LONG_LIST = 20  # rows
_NAME_WITH_UNDERSCORES = re.compile(r"\b[a-z]+(?:_[a-z]+)+\b")


class Report(NamedTuple):
    sheets: list[Sheet]
    findings: list[str]


class Study:
    """A study's sheet, and the hidden one that its charts plot from."""

    def __init__(self, key: str, solved: Solved, widths: Sequence[float] = WIDTHS) -> None:
        self.solved, self.measure = solved, Measure.of(solved.problem)
        self.page = Page(key, TITLES[key], widths, solved.captioner)
        self.page.title(TITLES[key], f"Run on {moment(datetime.now())}. The next run rewrites this sheet.")
        self.data = ChartData(Page(key + DATA_ENDING, f"{TITLES[key]} data"))
        self.data.page.sheet.hidden = True
        self._findings: list[str] = []
        self._longest = LONG_LIST

    def lead(self, findings: Sequence[str | None], charts: Sequence[Chart]) -> None:
        self._findings = [finding for finding in findings if finding]
        self.page.row += 1
        for number, finding in enumerate(self._findings):
            style = Style(fill=PALE) if number else Style(size=12, bold=True, color=NAVY, fill=PALE)
            self.page.paragraph(finding, style)
        self.page.row += bool(charts)
        self.page.charts(charts)

    def table(self, title: str, frame: pd.DataFrame, columns: Mapping[str, Column], note: str = "") -> None:
        """A sheet can have one filter, which goes to its longest list."""
        if len(frame):
            is_longest = len(frame) > self._longest
            self._longest = max(self._longest, len(frame))
            self.page.heading(title, note)
            self.page.table(list(columns.values()), self.solved.rows(frame, columns), filtered=is_longest)

    def grid(self, title: str, corner: str, frame: pd.DataFrame, style: Style, note: str = "") -> None:
        """A frame with names down its index and along its columns."""
        columns = {
            -1: Column(corner),
            **{n: Column(str(name), style) for n, name in enumerate(frame.columns)},
        }
        numbered = frame.set_axis(range(frame.shape[1]), axis=1).astype(float).reset_index(drop=True)
        numbered.insert(0, -1, list(frame.index))
        self.table(title, numbered.rename(columns=str), {str(n): c for n, c in columns.items()}, note)

    def cost_lines(self, title: str, costs: Sequence[tuple[str, Mapping[str, float]]]) -> None:
        """Each set of cost lines as a column, down to the bottom line."""
        frame = cost_frame(costs)
        bottom = frame.sum(min_count=1) * self.measure.sign
        frame.loc[frame.index.isin([COST_LINES[line] for line in EARNINGS])] *= -1
        frame.loc[self.measure.title] = bottom
        self.grid(title, "Line", frame, AMOUNT)

    def units_by_item(self, frame: pd.DataFrame, titles: Mapping[str, str]) -> dict[str, Column]:
        """The columns of units that are not all 0."""
        return {
            name: Column(title, UNITS) for name, title in titles.items() if frame[name].abs().max() >= 0.005
        }

    def histogram(self, bins: pd.DataFrame, series: Mapping[str, str]) -> list[Chart]:
        measure, width = self.measure, float(bins["high"].iloc[0] - bins["low"].iloc[0])
        bins = bins[:: measure.sign]
        starts = bins["low"] if measure.sign > 0 else -bins["high"]
        data = bins[list(series)].rename(columns=series)
        data.index = pd.Index([f"{start + 0.0:,.{2 if width < 0.99 else 0}f}" for start in starts])
        title = f"How often the {measure.short} falls in each band"
        return self.data.chart("column", title, measure.title, data, shares=True) if len(bins) > 1 else []

    def finish(self) -> Report:
        self.data.page.heading("The figures above are what the study's charts plot.")
        return Report([self.page.finish(), self.data.page.finish()], self._findings)


def term_words(name: str) -> str:
    """A term as it reads inside a sentence."""
    return term_title(name).lower()


def in_words(sentence: str) -> str:
    """The engine's sentence with the planner's words for the terms that it names."""

    def words(name: re.Match[str]) -> str:
        return term_words(name[0]) if name[0] in PARAMETERS or name[0] in SETTINGS else name[0]

    return _NAME_WITH_UNDERSCORES.sub(words, sentence)


def more_or_less(difference: float) -> str:
    if abs(difference) < CENT:
        return "the same"
    return f"{money(abs(difference))} {'more' if difference > 0 else 'less'}"


def cost_frame(costs: Sequence[tuple[str, Mapping[str, float]]]) -> pd.DataFrame:
    """Cost lines down, and a column for each name. Lines that are 0 throughout are left out."""
    frame = pd.DataFrame([[lines.get(line) for _, lines in costs] for line in COST_LINES], dtype=float)
    frame = frame.set_axis(list(COST_LINES.values())).set_axis([name for name, _ in costs], axis=1)
    return frame.loc[(frame.abs() >= 0.005).any(axis=1)].copy()


def spent(costs: pd.DataFrame) -> pd.DataFrame:
    """A cost frame without income and rebates."""
    return costs.loc[~costs.index.isin([COST_LINES[line] for line in EARNINGS])]


def pivot(frame: pd.DataFrame, down: str, across: str, value: str, members: Sequence[object]) -> pd.DataFrame:
    """Sum a column by two others. Across go those of `members` that occur, in their order."""
    table = (
        frame.groupby([down, across], sort=False)[value].sum(min_count=1).unstack(fill_value=0, sort=False)
    )
    occurring = [member for member in members if member in table.columns]
    return table.reindex(index=frame[down].unique(), columns=occurring).rename(columns=label)


def why_not(result: Result) -> str:
    """Why a case has no plan, or nothing if it has one."""
    if result.has_plan:
        return ""
    if result.causes:
        first, *others = result.causes
        why = in_words(f"No plan keeps every rule. {first.message} {first.remedy}")
        return f"{why} More must change too." if others and not others[0].message else why
    return in_words(" ".join(result.errors)) or "No plan was found in time."


def gap_note(results: Sequence[Result]) -> str | None:
    gaps = [result.gap for result in results if result.has_plan]
    if None in gaps:
        return "Some searches stopped before they had a proven gap, so differences may be chance."
    widest = max((gap for gap in gaps if gap), default=0.0)
    if not widest:
        return None
    return (
        f"Each plan is within {widest + 0.00005:.2%} of its best possible. Smaller differences, and "
        "changes of supplier, may come from the search and not from the inputs. For exact ones, set gap to 0."
    )


def stale_sheets(key: str, reason: str) -> list[Sheet]:
    page, data = Page(key, TITLES[key]), Page(key + DATA_ENDING, f"{TITLES[key]} data")
    page.title(TITLES[key], "Out of date")
    page.paragraph(reason)
    data.sheet.hidden = True
    return [page.finish(), data.finish()]
