"""Reads the files on the sheet Data sources against tables that are on no sheet yet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from lotwise.inputs.lists import read_members
from lotwise.inputs.table import name_tables
from lotwise.problem.catalogue import LISTS
from lotwise.problem.faults import Findings
from lotwise_excel.importing.drafting.draft import Draft, Table
from lotwise_excel.importing.pipeline import Imported, read_in
from lotwise_excel.importing.records.choices import DataFile
from lotwise_excel.importing.refreshing import files_to_refresh
from lotwise_excel.reading.frames import Frame
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.notices import BadWorkbook


@dataclass(frozen=True)
class Access:
    """How the files may be reached. A relative path starts in `folder`, and `newer` files replace old ones.

    `may_open` is asked about any path that this user has not allowed yet, before it is touched.
    """

    folder: Path | None = None
    newer: Sequence[Path] = ()
    may_open: Callable[[list[Path]], bool] = lambda paths: False


def listed_files(book: Book, access: Access) -> tuple[list[DataFile], list[Path]]:
    """The workbook's files in their order, and the paths among them that must not be touched."""
    refused: list[Path] = []

    def note_refused(paths: list[Path]) -> bool:
        refused.extend([] if access.may_open(paths) else paths)
        return True

    return files_to_refresh(book, access.folder, access.newer, note_refused), refused


def table_of(name: str, table: pd.DataFrame) -> Table:
    rows, nowhere = table.astype(object).values.tolist(), [(0, 0)] * len(table.columns)
    frame = Frame(Area.cell(name, 0, 0), list(map(str, table.columns)), nowhere, rows, [nowhere] * len(rows))
    return Table.of(name, frame)


def draft_of(tables: Mapping[str, pd.DataFrame]) -> Draft:
    lists, findings = {name: table for name, table in tables.items() if name in LISTS}, Findings()
    members = read_members(name_tables(lists, findings), findings)
    return Draft({name: table_of(name, table) for name, table in tables.items()}, members)


def read_against(tables: Mapping[str, pd.DataFrame], files: Sequence[DataFile]) -> Imported:
    """What a refresh would make of a workbook with these tables. Raises BadWorkbook."""
    return read_in(draft_of(tables), files, was_rolled=True)


def read_what_can_be(
    tables: Mapping[str, pd.DataFrame], files: Sequence[DataFile], kinds: Sequence[str]
) -> tuple[Imported, BadWorkbook | None]:
    """If the files cannot all be read, as when a price list has gone, those of these kinds may be.

    Also returns what was wrong then. Raises BadWorkbook if that fails too.
    """
    try:
        return read_against(tables, files), None
    except BadWorkbook as bad:
        needed = [file for file in files if file.choices.table in kinds]
        if not needed or len(needed) == len(files):
            raise
        return read_against(tables, needed), bad
