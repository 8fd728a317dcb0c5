"""Read the files on the sheet Data sources again."""

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

from lotwise_excel.commands.shared import extracts, flags
from lotwise_excel.commands.shared.buttons import Button, Need
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.importing import trust
from lotwise_excel.importing.refreshing import files_to_refresh
from lotwise_excel.importing.workbooks import Import
from lotwise_excel.sheet.notices import WriteError

_MAY_OPEN = "This workbook asks to read these files. Open them only if they are yours."


def run(door: Door, files: Sequence[Path] = (), yes: bool = False) -> None:
    """`files` are newer ones, and `yes` allows paths that this user has not allowed yet."""
    book = door.book_to_change("reading your extracts")
    newer, notes = extracts.extracts_among(door, files)
    folder = trust.absolute(door.path).parent if door.path else None
    data_files = files_to_refresh(book, folder, newer, lambda paths: yes or _user_allows(door, paths))
    extracts.write_import(
        door, lambda: extracts.if_confirmed(door, Import.of(book, data_files, is_refresh=True)), notes
    )


def _user_allows(door: Door, paths: list[Path]) -> bool:
    """Every path is shown whole, in as many boxes as that takes."""
    if not door.is_live:
        return False
    for start in range(0, len(paths), extracts.MOST_LINES):
        listed = "\n".join(map(str, paths[start : start + extracts.MOST_LINES]))
        if door.ask(f"{_MAY_OPEN}\n\n{listed}") != "ok":
            raise WriteError("Nothing was read. To name your own files, click Refresh from.")
    return True


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    flags.add_book(parser)
    flags.add_extracts(parser, "newer files, in place of those with the same names or columns")
    flags.add_out(parser, "OUT.xlsx", "default: the workbook itself")
    add("--yes", action="store_true", help="open the paths in a workbook that you did not make here")


BUTTONS = [
    Button(
        tag="refresh",
        label="Refresh",
        icon="RefreshAll",
        title="Read the extracts again",
        tip="Reads the files on the sheet Data sources again, as that sheet says.",
        run=run,
        needs=Need.WORKBOOK | Need.BACKUP,
    ),
    Button(
        tag="refresh:other",
        label="Refresh from",
        icon="FileOpen",
        title="Refresh from newer files",
        tip="Choose this week's extracts. Each takes the place of the file with the same name or the same "
        "columns.",
        run=run,
        needs=Need.WORKBOOK | Need.FILES | Need.BACKUP,
    ),
]
