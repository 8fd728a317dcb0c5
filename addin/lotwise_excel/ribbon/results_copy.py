"""The results as a workbook of their own, for when Excel will not take them. Making it needs no Excel."""

from dataclasses import replace

from lotwise_excel.books.saved.render import new_workbook
from lotwise_excel.commands.shared.job import Done, Job
from lotwise_excel.commands.shared.writing import sheets_for
from lotwise_excel.report.earlier_sheets import EarlierSheets
from lotwise_excel.sheet.layout import INPUT_CHECK, PLAN_DATA, SELF_CONTAINED, shown


def results_workbook(command: str, job: Job, done: Done) -> bytes | None:
    """None if there is nothing to write. Links and formulas point at the inputs, so they become text."""
    sheets = sheets_for(command, job, done, EarlierSheets())
    sheets = [sheet for sheet in sheets if sheet.key not in (INPUT_CHECK, PLAN_DATA)]
    for sheet in (sheet for sheet in sheets if sheet.key not in SELF_CONTAINED):
        sheet.blocks = [replace(b, rows=[list(map(shown, row)) for row in b.rows]) for b in sheet.blocks]
    return new_workbook(sorted(sheets, key=lambda sheet: not sheet.comes_first), {}) if sheets else None
