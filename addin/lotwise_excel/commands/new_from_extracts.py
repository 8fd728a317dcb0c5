"""Start a workbook from ERP extracts."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from lotwise.inputs.headers import word
from lotwise.inputs.sizes import MOST_PERIODS
from lotwise.problem.dates import YEAR_FIRST, readings
from lotwise_excel.commands.shared import extracts
from lotwise_excel.commands.shared.buttons import Button, Need
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.saving import require_new, save_and_open, start_workbook
from lotwise_excel.entry.creating import checked_lists, numbered_periods
from lotwise_excel.importing import workbooks
from lotwise_excel.importing.pipeline import InDoubt
from lotwise_excel.importing.records.choices import RAW, DataFile
from lotwise_excel.importing.records.refusal import refuse
from lotwise_excel.importing.sources_sheet import TITLE
from lotwise_excel.sheet.notices import BadWorkbook, WriteError

_NEXT_STEP = f"The sheet {TITLE} says how each file was read. Look it over, then click Solve."


def run(
    door: Door,
    files: Sequence[Path],
    lists: Mapping[str, Sequence[object]],
    terms: Sequence[str] = (),
    table: Sequence[str] = (),
    **reading: Any,
) -> None:
    """`table` has a FILE=KIND for each file whose columns do not tell what it holds."""
    out, lists = require_new(door.place_for_new("extracts")), checked_lists(lists)
    paths, notes = extracts.extracts_among(door, files)
    named = extracts.pairs(table, "--table", "FILE=KIND")
    kinds = {word(Path(name).stem): kind for name, kind in named.items()}
    if unknown := kinds.keys() - {word(path.stem) for path in paths}:
        raise refuse(f"--table names {min(unknown)}, which is none of the files.")
    choices = extracts.reading_choices(RAW, **reading)
    data_files = [DataFile(path, replace(choices, table=kinds.get(word(path.stem)))) for path in paths]
    workbook, done = workbooks.new_from(data_files, lists, terms)
    save_and_open(door, out, workbook)
    door.tell(*notes, *done.report(), f"Wrote {out}", box=extracts.box_text(done.digest(), _NEXT_STEP))


def from_answers(door: Door, files: Sequence[Path], start: str, horizon: str) -> None:
    """A button has no flags to settle a doubt with, so the questions go into the new workbook."""
    lists = {"periods": _periods(start, horizon)}
    door.show("reading your extracts")
    try:
        run(door, files, lists)
    except InDoubt as doubts:
        start_workbook(door, "extracts", workbooks.new_in_doubt(doubts.extracts, lists))
        extracts.tell_doubts(door, doubts)
    except BadWorkbook as bad:
        raise extracts.nothing_written(bad) from None


def _periods(start: str, horizon: str) -> list[object]:
    first = readings(start).get(YEAR_FIRST)
    if first is None:
        raise WriteError(f'"{start}" is not a day such as 2027-03-01.')
    match = re.fullmatch(r"\s*(\d{1,4})\s*(day|week|month)s?\s*", horizon.casefold())
    if not match or not 1 <= int(match[1]) <= MOST_PERIODS:
        raise WriteError(f'"{horizon}" is not a number of days, weeks or months from 1 to {MOST_PERIODS}.')
    return numbered_periods(int(match[1]), first, match[2])


BUTTONS = [
    Button(
        tag="new:extracts",
        label="From my extracts",
        icon="ImportTextFile",
        title="Start from your ERP extracts",
        tip="Choose the price list, stock, open orders, demand and bill of materials, all at once. Lotwise "
        "tells them apart.",
        run=from_answers,
        needs=Need.EXCEL | Need.FILES | Need.PERIODS,
    )
]
