"""Save a copy for someone without Lotwise: results only, unless --with-inputs."""

from argparse import ArgumentParser
from functools import partial
from pathlib import Path

from lotwise_excel.books.saved.extract import only_sheets
from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.books.saved.markup import unescaped
from lotwise_excel.books.saved.package import replace_file
from lotwise_excel.books.saved.refusals import refusing
from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.buttons import Button, Menu, Need
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.commands.shared.saving import require_new
from lotwise_excel.report.summary import BULLET
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.layout import (
    CHANGES,
    EXPECTED_VALUES,
    INPUT_CHECK,
    INPUTS_READ,
    PLAN_DATA,
    PROBLEMS,
    SELF_CONTAINED,
)

_ABOUT_THE_INPUTS = (CHANGES, EXPECTED_VALUES, INPUT_CHECK, INPUTS_READ, PLAN_DATA, PROBLEMS)
_LEFT_OUT = f"{BULLET}A warning about an input is left out of this copy."


def run(door: Door, with_inputs: bool = False) -> None:
    book = door.saved_book()
    if with_inputs:
        ending, suffix, holds = "shared", book.suffix or ".xlsx", "every sheet of this workbook"
    else:
        ending, suffix, holds = "results", ".xlsx", "the results only, with the prices that they show"
    out = require_new(door.place_for(ending, suffix), suffix)
    replace_file(out, shared_copy(book, with_inputs))
    door.tell(f"Wrote {out}", box=f"Saved {out}.\n\nIt holds {holds}.")


def shared_copy(path: Path, with_inputs: bool) -> bytes:
    """Raises BadWorkbook unless the plan fits the inputs: without them, nobody could tell."""
    book = FileBook(path, path)
    Job.on(book, Options(), will_write=False).fitting_plan()
    if with_inputs:
        return path.read_bytes()
    results = ownership.result_sheets(book)
    kept = [title for key, title in results.items() if key not in _ABOUT_THE_INPUTS]
    working = [title for key, title in results.items() if key in SELF_CONTAINED]
    quoting = tuple(f"{BULLET}{title}!" for title in book.sheet_names())  # such warnings quote a cell

    def reword(text: str) -> str:
        return _LEFT_OUT if unescaped(text).startswith(quoting) else text

    with refusing(path.name):
        return only_sheets(path.read_bytes(), kept, reword, working)


def add_options(parser: ArgumentParser) -> None:
    flags.add_book(parser)
    flags.add_out(parser, "COPY.xlsx")
    parser.add_argument("--with-inputs", action="store_true", help="the whole workbook")


BUTTONS = [
    Menu(
        label="Share",
        icon="FileSendAsAttachment",
        title="Save a copy for a manager",
        tip="The copy opens without Lotwise.",
        items=[
            Button(
                tag="share:results",
                label="Results only",
                icon="FileSendAsAttachment",
                title="Without the inputs",
                tip="The result sheets, with no input table and none of your own sheets.",
                run=run,
                needs=Need.WORKBOOK | Need.COPY,
            ),
            Button(
                tag="share:inputs",
                label="With the inputs",
                icon="FileSaveAs",
                title="The whole workbook",
                tip="Every sheet, your own too.",
                run=partial(run, with_inputs=True),
                needs=Need.WORKBOOK | Need.COPY,
            ),
        ],
    )
]
