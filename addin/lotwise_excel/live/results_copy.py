"""The results as a workbook of their own, for when Excel will not take them. Making it needs no Excel."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from lotwise_excel.books.base import DefinedName, Edits, ExcelTable
from lotwise_excel.books.render import new_workbook
from lotwise_excel.cells import Area, Grid
from lotwise_excel.commands.job import Done, Job
from lotwise_excel.commands.writing import write
from lotwise_excel.notices import Notice
from lotwise_excel.report.layout import INPUT_CHECK, PLAN_DATA, Formula, Link, Sheet


class _EmptyBook:
    """It keeps the sheets that are written into it."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []

    def sheet_names(self) -> list[str]:
        return []

    def names(self) -> list[DefinedName]:
        return []

    def tables(self) -> list[ExcelTable]:
        return []

    def grid(self, sheet: str) -> Grid:
        return []

    def merges(self, area: Area) -> list[Area]:
        return []

    def formulas(self, sheet: str) -> set[tuple[int, int]]:
        return set()

    def warnings(self, inputs: Collection[Area]) -> list[Notice]:
        return []

    def obstacle(self, sheet: str, chart_data: Collection[str]) -> str | None:
        return None

    def write(
        self,
        sheets: Sequence[Sheet],
        titles: Mapping[str, str],
        names: Mapping[str, str],
        edits: Edits | None = None,
    ) -> None:
        self.sheets += sheets


def results_workbook(command: str, job: Job, done: Done) -> bytes | None:
    """None if there is nothing to write. Links and formulas point at the inputs, so they become text."""
    write(book := _EmptyBook(), command, job, done)
    sheets = [sheet for sheet in book.sheets if sheet.key not in (INPUT_CHECK, PLAN_DATA)]
    for sheet in sheets:
        sheet.blocks = [replace(b, rows=[list(map(_shown, row)) for row in b.rows]) for b in sheet.blocks]
    return new_workbook(sorted(sheets, key=lambda sheet: not sheet.comes_first), {}) if sheets else None


def _shown(cell: object) -> object:
    return cell.text if isinstance(cell, Link) else cell.value if isinstance(cell, Formula) else cell
