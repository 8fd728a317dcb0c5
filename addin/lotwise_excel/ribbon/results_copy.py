"""The results as a workbook of their own, for when Excel will not take them. Making it needs no Excel."""

from dataclasses import replace

from lotwise_excel.books.saved.render import new_workbook
from lotwise_excel.commands.shared.job import Done, Job
from lotwise_excel.commands.shared.writing import sheets_for
from lotwise_excel.sheet.layout import INPUT_CHECK, PLAN_DATA, shown


def results_workbook(command: str, job: Job, done: Done) -> bytes | None:
    """None if there is nothing to write. Links and formulas point at the inputs, so they become text."""
    sheets = [sheet for sheet in sheets_for(command, job, done) if sheet.key not in (INPUT_CHECK, PLAN_DATA)]
    for sheet in sheets:
        sheet.blocks = [replace(b, rows=[list(map(shown, row)) for row in b.rows]) for b in sheet.blocks]
    return new_workbook(sorted(sheets, key=lambda sheet: not sheet.comes_first), {}) if sheets else None
