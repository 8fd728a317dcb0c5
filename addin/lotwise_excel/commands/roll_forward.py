"""Start the next period's workbook from a solved one."""

from argparse import ArgumentParser
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

import lotwise
from lotwise.problem.catalogue import PERIOD, SETTING, TABLE_NAMES, VALUE
from lotwise.problem.members import Members
from lotwise.problem.naming import period_name
from lotwise.problem.text import header, identifier, is_blank
from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.buttons import Button
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.commands.shared.saving import require_new, save_and_open
from lotwise_excel.entry.sheets import entry_workbook
from lotwise_excel.entry.tables import EntryTable, entry_table, readable, settings_table
from lotwise_excel.importing.sources_sheet import Sources
from lotwise_excel.reading.locate import STUDY_TABLES
from lotwise_excel.sheet.book import Book


def run(door: Door, keep_end: bool = False) -> None:
    out = require_new(door.place_for("next", ".xlsx"))
    workbook, notes = next_workbook(door.book("rolling forward"), keep_end)
    save_and_open(door, out, workbook)
    door.tell(*notes, f"Wrote {out}", box="\n\n".join([f"Saved as {out}.", *notes]))


def next_workbook(book: Book, keep_end: bool) -> tuple[bytes, list[str]]:
    """The workbook, and what its user should check. It has the inputs' values, and none of the formulas."""
    job = Job.on(book, Options(), will_write=False)
    solved, frames = job.approved_plan(), job.inputs.frames
    tables = {name: frame.to_pandas() for name, frame in frames.items()}
    rolled = lotwise.roll_forward(solved.result, tables, keep_end=keep_end)
    listed = rolled.tables["periods"]
    periods = Members(PERIOD, listed.iloc[:, list(map(header, listed.columns)).index(PERIOD)])

    entries = [settings_table(_settings(rolled.tables) | job.options.overridden_settings)]
    for name in (name for name in TABLE_NAMES[1:] if name in rolled.tables):
        entries.append(
            entry_table(name, rolled.tables[name], periods, rolled.added if name in rolled.copied else None)
        )
    for name in STUDY_TABLES:
        if frame := job.study_table(name):
            entries.append(EntryTable(name, frame.columns, readable(frame.rows), keys=0))
    first = period_name(job.problem.periods, job.problem.periods.values[0])
    notes = [
        f"Rolled forward on the assumption that period {first} went to plan, at expected values. Correct "
        "initial_stock and open_orders to what is really there.",
        *rolled.notes,
    ]
    about = [*notes, *(["Orange cells are repeated from the period before."] if rolled.copied else [])]
    sources = replace(Sources.read(book), title=None)
    sheet = sources.entry(set()) if sources.files else None
    return entry_workbook("your plan", about, entries, periods, sheet), notes


def _settings(tables: Mapping[str, pd.DataFrame]) -> dict[str, object]:
    if "settings" not in tables:
        return {}
    given = tables["settings"].rename(columns=lambda column: header(column) or column)
    return {identifier(name): value for name, value in given[[SETTING, VALUE]].values if not is_blank(value)}


def add_options(parser: ArgumentParser) -> None:
    flags.add_book(parser)
    flags.add_out(parser, "NEXT.xlsx")
    parser.add_argument("--keep-end", action="store_true", help="add no period at the end")


BUTTONS = [
    Button(
        tag="roll",
        label="Roll forward",
        icon="Redo",
        title="Start the next period's workbook",
        tip="Makes a new workbook with the stock and open orders that the first period leaves. This one is "
        "not changed.",
        run=run,
    )
]
