"""Which sheets a finished command writes, so that no sheet is left that contradicts another."""

from dataclasses import replace

from lotwise.saving import plan_record
from lotwise_excel.commands.job import Done, Job
from lotwise_excel.report.layout import Sheet
from lotwise_excel.report.sheets import plan_sheets
from lotwise_excel.report.studies.study import TITLES, stale_sheets
from lotwise_excel.saved_plan import Saved


def sheets_to_write(command: str, job: Job, done: Done) -> list[Sheet]:
    """Without a plan, only a study's own sheet is written, and earlier results stay as they were."""
    solved, studies = done.solved, job.saved.studies | dict.fromkeys(done.reports, job.fingerprint)
    sheets = [sheet for report in done.reports.values() for sheet in report.sheets]
    if command in done.reports:
        done.reports[command].sheets[0].comes_first = True
    if not solved.result.has_plan:
        return [*sheets, replace(job.saved, studies=studies).sheet()] if sheets else []
    for key in TITLES:
        if key in job.result_sheets and studies.get(key) != job.fingerprint:
            sheets += stale_sheets(key, "The inputs have changed since this study was run. Run it again.")
    current = {key: inputs for key, inputs in studies.items() if inputs == job.fingerprint}
    saved = Saved(job.fingerprint, plan_record(solved.result), solved.when, current)
    return [*plan_sheets(solved, job.result_sheets), *sheets, saved.sheet()]
