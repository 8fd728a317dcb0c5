"""Which sheets a finished command writes, so that no sheet is left that contradicts another."""

from dataclasses import replace

from lotwise.saving import plan_record
from lotwise_excel.commands.job import Done, Job
from lotwise_excel.commands.messages import why_no_plan
from lotwise_excel.report.layout import Sheet
from lotwise_excel.report.sheets import NO_PLAN, plan_sheets, problems_sheet
from lotwise_excel.report.studies.study import TITLES, stale_sheets
from lotwise_excel.saved_plan import Saved


def sheets_to_write(command: str, job: Job, done: Done) -> list[Sheet]:
    """Without a plan, only the causes and a study's own sheet are written, and earlier results stay."""
    solved, studies = done.solved, job.saved.studies | dict.fromkeys(done.reports, job.fingerprint)
    sheets = [sheet for report in done.reports.values() for sheet in report.sheets]
    if command in done.reports:
        done.reports[command].sheets[0].comes_first = True
    if not solved.result.has_plan:
        sheets += [replace(job.saved, studies=studies).sheet()] if sheets else []
        if solved.result.status == "infeasible":
            sheets.append(problems_sheet(why_no_plan(solved), solved.when, NO_PLAN))
        return sheets
    for key in TITLES:
        if key in job.result_sheets and studies.get(key) != job.fingerprint:
            sheets += stale_sheets(key, "The inputs have changed since this study was run. Run it again.")
    current = {key: inputs for key, inputs in studies.items() if inputs == job.fingerprint}
    saved = Saved(job.fingerprint, plan_record(solved.result), solved.when, current)
    summary, *details = plan_sheets(solved, job.result_sheets)
    why = [sheet for sheet in sheets if sheet.key == "explain"]
    return [summary, *why, *details, *(sheet for sheet in sheets if sheet.key != "explain"), saved.sheet()]
