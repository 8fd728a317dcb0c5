"""The Changes sheet: which order lines moved since the last plan, and which inputs changed."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from math import isinf, isnan

import pandas as pd

from lotwise import Fault, Problem
from lotwise.problem.catalogue import ITEM, LISTS, PARAMETERS, PERIOD, SETTINGS, SUPPLIER, Kind
from lotwise.problem.naming import listing
from lotwise.problem.plurals import counted
from lotwise.stability.input_changes import InputChange
from lotwise.stability.line_changes import AT_THE_END, SAME
from lotwise_excel.reading.inputs import to_notice
from lotwise_excel.reading.own_quantities import OWN_TABLE
from lotwise_excel.report.solved import Solved, moment
from lotwise_excel.sheet.layout import CHANGES, NAVY, Link, Sheet, Style
from lotwise_excel.sheet.page import LINK, MONEY, NOTE, Column, dashed
from lotwise_excel.sheet.words import term_title

TITLE = "Changes"
MOST_OF_ONE_INPUT = 500
_FIGURE = Style("General", "right")


@dataclass(frozen=True)
class Changes:
    """`lines` is the engine's table of compared lines. `inputs` is None where the old ones are not known."""

    since: datetime
    lines: pd.DataFrame
    inputs: list[InputChange] | None
    thresholds: tuple[float, float] | None  # None where the last plan's lines were not held


def changes_sheet(solved: Solved, changes: Changes | None) -> Sheet:
    page = solved.page(CHANGES, TITLE)
    if changes is None:
        page.paragraph("There is no earlier plan to compare with. The next solve will list its changes here.")
        return page.finish()
    page.paragraph(_lines_in_words(solved, changes), Style(bold=True, color=NAVY))
    page.paragraph(_inputs_in_words(changes.inputs))
    if changes.thresholds:
        page.paragraph(_thresholds_in_words(*changes.thresholds), NOTE)
    columns = [
        Column("What"),
        Column("Change"),
        Column(PERIOD, solved.period_style),
        Column(SUPPLIER),
        Column(ITEM),
        Column("Before", _FIGURE),
        Column("Now", _FIGURE),
        Column("Change in amount", dashed(MONEY)),
        Column("Also for"),
        Column("Cell", LINK),
    ]
    if rows := [*_line_rows(solved, changes.lines), *_input_rows(solved, changes.inputs or [])]:
        page.table(columns, rows, filtered=True)
    return page.finish()


def _lines_in_words(solved: Solved, changes: Changes) -> str:
    lines, first = changes.lines, solved.problem.periods.values[0]
    since = f"since the plan of {moment(changes.since)}"
    if (lines["kind"] == SAME).all():
        return f"No order line has moved {since}."

    def tally(part: pd.DataFrame) -> str:
        kinds = Counter(part["kind"])
        kept = f"{kinds.pop(SAME, 0):,} of {counted(int((part['before'] > 0).sum()), 'line')} unchanged"
        moved = [f"{count:,} {_kind_in_words(kind).lower()}" for kind, count in kinds.most_common()]
        return ", ".join([kept, *moved])

    is_now = lines["period"] == first
    return (
        f"Orders {since}. {solved.period_headers[0]}: {tally(lines[is_now])}. Later: {tally(lines[~is_now])}."
    )


def _kind_in_words(kind: str) -> str:
    return "New at the horizon's end" if kind == AT_THE_END else kind.capitalize()


def _inputs_in_words(inputs: list[InputChange] | None) -> str:
    if inputs is None:
        return "The last plan's inputs were not kept, so they cannot be compared."
    if not inputs:
        return "No input has changed in the periods that both plans have."
    counts = Counter(map(_input_title, inputs))
    text = f"Inputs that changed: {listing([f'{title} ({count:,})' for title, count in counts.items()], 10)}."
    if max(counts.values()) > MOST_OF_ONE_INPUT:
        text += f" The first {MOST_OF_ONE_INPUT} of each are listed."
    return text


def _thresholds_in_words(first: float, later: float) -> str:
    if first == later:
        return f"A line moves only if it must, or to save more than your change threshold of {first:,.2f}."
    return (
        f"A line moves only if it must, or to save more than {first:,.2f} in the first period and "
        f"{later:,.2f} "
        "later, unless holding still would cost more than the gap. To choose the figure, set the change "
        "threshold in the settings."
    )


def _line_rows(solved: Solved, lines: pd.DataFrame) -> list[list[object]]:
    """The earliest period first, and in it the most money. Lines at the horizon's end come last."""
    moved = lines[lines["kind"] != SAME]
    moved = moved.assign(
        what="Order line",
        change=moved["kind"].map(_kind_in_words),
        amount=moved["amount_after"] - moved["amount_before"],
        at=moved["period"].map({period: n for n, period in enumerate(solved.problem.periods.values)}),
        is_end=moved["kind"] == AT_THE_END,
    )
    moved = moved.assign(size=-moved["amount"].abs()).sort_values(["is_end", "at", "size"], kind="stable")
    rows = solved.rows(moved, ["what", "change", "period", "supplier", "item", "before", "after", "amount"])
    return [[*row, None, None] for row in rows]


def _input_title(change: InputChange) -> str:
    return "Your quantity" if change.place and change.place.table == OWN_TABLE else term_title(change.name)


def _input_rows(solved: Solved, inputs: list[InputChange]) -> list[list[object]]:
    problem, listed, rows = solved.problem, Counter[str](), list[list[object]]()
    for change in inputs:
        listed[title := _input_title(change)] += 1
        if listed[title] > MOST_OF_ONE_INPUT:
            continue
        members = [_member(problem, key, change.members.get(key)) for key in (PERIOD, SUPPLIER, ITEM)]
        others = [
            f"{key} {member}" for key, member in change.members.items() if key not in (PERIOD, SUPPLIER, ITEM)
        ]
        where = to_notice(Fault("", "", change.place), solved.inputs.frames).where
        values = [_shown(problem, change.name, value) for value in (change.before, change.after)]
        is_typed = (
            change.place and change.place.table == OWN_TABLE
        )  # Its row may move as the sheet is rewritten.
        link = Link(str(where), where) if where and not is_typed else None
        rows.append(
            [title, _how_it_changed(change), *members, *values, None, ", ".join(others) or None, link]
        )
    return rows


def _member(problem: Problem, key: str, name: str | None) -> object:
    """As it is listed, so that a period is a date and a code is a number where the lists have them so."""
    position = None if name is None else problem.members[key].position(name)
    return name if position is None else problem.members[key].values[position]


def _how_it_changed(change: InputChange) -> str:
    if change.was_expected:
        return "More than planned" if change.after > change.before else "Less than planned"
    if isnan(change.before) or isnan(change.after):
        return "Added" if isnan(change.before) else "Removed"
    if (PARAMETERS | SETTINGS)[change.name].kind in (Kind.CHOICE, Kind.YES_NO, Kind.NAME):
        return "Changed"
    return "Raised" if change.after > change.before else "Lowered"


def _shown(problem: Problem, name: str, value: float) -> object:
    """A value in the form in which the planner types it."""
    if isnan(value) or name in LISTS:
        return None
    term = (PARAMETERS | SETTINGS)[name]
    if term.kind is Kind.YES_NO:
        return "yes" if value else "no"
    if term.kind in (Kind.CHOICE, Kind.NAME):
        options = term.choices or problem.members[term.names].labels
        return options[int(value)] if value < len(options) else None
    if isinf(value):
        return "no limit"
    return f"{100 * value:.6g}%" if term.kind is Kind.SHARE else round(value, 8)
