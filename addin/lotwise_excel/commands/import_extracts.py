"""Bring a price list, demand, stock or other extract into its tables."""

from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from lotwise_excel.commands.shared import extracts, flags
from lotwise_excel.commands.shared.buttons import Button, Need
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.importing import trust
from lotwise_excel.importing.records.choices import RAW, Choices, DataFile
from lotwise_excel.importing.refreshing import as_read_before
from lotwise_excel.importing.workbooks import Import

_REPLACE_OR_MERGE = (
    "Yes: replace the old rows, as above.\nNo: change what the files give, and keep the other rows.\n"
    "Cancel: leave the workbook as it is."
)


def run(
    door: Door,
    file: Path,
    table: str | None = None,
    merge: bool = False,
    add_members: bool = False,
    raw: bool = False,
    add_up: bool = False,
    skip_unknown: bool = False,
    **reading: Any,
) -> None:
    """Imports one file, as the options say."""
    choices = Choices(
        table=table and table.rpartition("=")[2],
        merges=merge,
        adds_up=add_up or raw,
        adds_members=add_members,
        skips_unknown=skip_unknown,
        is_raw=raw,
    )
    data_file = DataFile(trust.absolute(file), extracts.reading_choices(choices, **reading))
    book = door.book_to_change("reading your extracts", "imported")
    extracts.write_import(door, lambda: extracts.if_confirmed(door, Import.of(book, [data_file])))


def ask_and_import(door: Door, files: Sequence[Path]) -> None:
    """Imports raw files. Where they would remove rows, it asks whether to merge them instead."""
    book = door.book_to_change("reading your extracts", "imported")
    paths, _ = extracts.extracts_among(door, files)
    data_files = as_read_before(book, paths, RAW)

    def read(merges: bool) -> Import:
        return Import.of(book, [replace(f, choices=replace(f.choices, merges=merges)) for f in data_files])

    def prepare() -> Import | None:
        replacing = read(merges=False)
        if not replacing.done.removes_any:
            return extracts.if_confirmed(door, replacing)
        answer = door.ask(extracts.box_text(replacing.done.digest(), _REPLACE_OR_MERGE), "yes_no_cancel")
        if answer == "no":
            return extracts.if_confirmed(door, read(merges=True))
        return replacing if answer == "yes" else None

    extracts.write_import(door, prepare)


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    flags.add_book(parser)
    add("file", type=Path, metavar="FILE", help="a CSV or .xlsx file")
    add("--table", metavar="NAME", help="offers, or a parameter; default: by the file's columns")
    flags.add_out(parser, "OUT.xlsx", "default: a new file beside the workbook")
    flags.add_reading(parser)
    add("--merge", action="store_true", help="change what the file gives, and keep the other rows")
    add("--add-members", action="store_true", help="add new items and suppliers to their lists")
    add("--raw", action="store_true", help="read it as new --from does: straight from an ERP system")
    add("--sum", dest="add_up", action="store_true", help="add up rows for the same members")
    add("--skip-unknown", action="store_true", help="leave out rows whose members are not listed")


BUTTONS = [
    Button(
        tag="import",
        label="Import",
        icon="ImportTextFile",
        title="Bring extracts into this workbook",
        tip="Reads CSV or Excel files, and shows what would be added, changed and removed before it writes.",
        run=ask_and_import,
        needs=Need.WORKBOOK | Need.FILES | Need.BACKUP,
    )
]
