"""The next period's workbook."""

from collections.abc import Mapping

import pandas as pd

import lotwise
from lotwise.inputs.members import Members
from lotwise.inputs.text import Unreadable, fold, header, identifier, is_blank
from lotwise.naming import period_name
from lotwise.parameters import KEYS, PERIOD, SETTING, TABLE_NAMES, VALUE, VALUE_TABLES
from lotwise_excel.commands.job import Job
from lotwise_excel.entry.sheets import entry_workbook
from lotwise_excel.entry.tables import EntryTable, period_header, settings_table
from lotwise_excel.reading.locate import STUDY_TABLES


def next_workbook(job: Job, keep_end: bool) -> tuple[bytes, list[str]]:
    """The workbook, and what its user should check. It has the inputs' values, and none of the formulas."""
    solved, frames = job.approved_plan(), job.inputs.frames
    tables = {name: frame.to_pandas() for name, frame in frames.items()}
    rolled = lotwise.roll_forward(solved.result, tables, keep_end=keep_end)
    listed = rolled.tables["periods"]
    periods = Members(PERIOD, listed.iloc[:, list(map(header, listed.columns)).index(PERIOD)])

    entries = [settings_table(_settings(rolled.tables))]
    for name in (name for name in TABLE_NAMES[1:] if name in rolled.tables):
        entries.append(
            _entry(name, rolled.tables[name], periods, rolled.added if name in rolled.copied else None)
        )
    for name in STUDY_TABLES:
        if frame := job.study_table(name):
            entries.append(EntryTable(name, frame.columns, _readable(frame.rows), keys=0))
    first = period_name(job.problem.periods, job.problem.periods.values[0])
    notes = [
        f"Rolled forward on the assumption that period {first} went to plan, at expected values. Correct "
        "initial_stock and open_orders to what is really there.",
        *rolled.notes,
    ]
    about = [*notes, *(["Orange cells are repeated from the period before."] if rolled.copied else [])]
    return entry_workbook("your plan", about, entries, periods), notes


def _readable(rows: list[list[object]]) -> list[list[object]]:
    """An error in a column of notes did not stop the solve, and is left behind."""
    return [[None if isinstance(cell, Unreadable) else cell for cell in row] for row in rows]


def _settings(tables: Mapping[str, pd.DataFrame]) -> dict[str, object]:
    if "settings" not in tables:
        return {}
    given = tables["settings"].rename(columns=lambda column: header(column) or column)
    return {identifier(name): value for name, value in given[[SETTING, VALUE]].values if not is_blank(value)}


def _entry(name: str, frame: pd.DataFrame, periods: Members, doubtful: object) -> EntryTable:
    """Keys first. Values for single periods go across, as a planner would keep them."""
    keys = [column for column in frame.columns if header(column) in KEYS]
    frame = frame[[*keys, *(column for column in frame.columns if column not in keys)]]
    titles = [*(header(key) for key in keys), *frame.columns[len(keys) :]]
    rows = _readable(frame.astype(object).values.tolist())
    if name in VALUE_TABLES and PERIOD in titles and titles[len(keys) :] == [VALUE] and len(keys) > 1:
        at, wide = titles.index(PERIOD), dict[tuple[str, ...], list[object]]()
        for *members, value in rows:
            position = periods.position(members.pop(at))
            row = wide.setdefault(tuple(map(fold, members)), [*members, *[None] * len(periods)])
            if position is None or row[len(members) + position] is not None:
                break
            row[len(members) + position] = None if is_blank(value) else value
        else:
            down = [title for title in titles[:-1] if title != PERIOD]
            across = list(map(period_header, periods.values))
            return EntryTable(name, [*down, *across], list(wide.values()), len(down), doubtful)
    return EntryTable(name, titles, rows, len(keys), doubtful)
