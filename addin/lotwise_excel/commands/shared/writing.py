"""Which sheets a finished command writes, so that no sheet is left that contradicts another."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from lotwise_excel.commands.shared.job import Done, Job
from lotwise_excel.commands.shared.messages import why_no_plan
from lotwise_excel.commands.shared.week_sheets import saved_after, week_sheets
from lotwise_excel.reading.own_quantities import Typed, typed_quantities
from lotwise_excel.report.earlier_sheets import EarlierSheets
from lotwise_excel.report.sheets import no_plan_heading, plan_sheets, problems_sheet
from lotwise_excel.report.studies.study import TITLES, stale_sheets
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.layout import FRONT_TABS, PROBLEMS, Sheet
from lotwise_excel.sheet.notices import BadWorkbook, Notice

MEND = "Mend these, then click Solve again"


def write(book: Book, command: str, job: Job, done: Done) -> bool:
    """False if there is nothing to write."""
    if sheets := sheets_for(command, job, done, EarlierSheets.read(book), typed_quantities(book)):
        ownership.write_results(book, sheets)
    return bool(sheets)


def write_problems(book: Book, title: str, sections: Mapping[str, Sequence[Notice]]) -> None:
    """Raises BadWorkbook where something of the user's stands on that very sheet."""
    own = ownership.result_sheets(book).get(PROBLEMS)
    notices = [notice for listed in sections.values() for notice in listed]
    if any(notice.where and notice.where.sheet == own for notice in notices):
        raise BadWorkbook(notices)
    ownership.write_results(book, [problems_sheet(title, datetime.now(), sections)])


def sheets_for(
    command: str, job: Job, done: Done, earlier: EarlierSheets, typed: Sequence[Typed] | None = None
) -> list[Sheet]:
    """Without a plan, only the causes and a study's own sheet are written, and earlier results stay.

    `typed` has the quantities on Order now, where they have been read again: the planner may have gone on
    typing during the solve.
    """
    solved, studies = done.solved, job.saved.studies | dict.fromkeys(done.reports, job.fingerprint)
    sheets = [sheet for report in done.reports.values() for sheet in report.sheets]
    if command in done.reports:
        done.reports[command].sheets[0].comes_first = True
    if not solved.result.has_plan:
        sheets += [replace(job.saved, studies=studies).sheet()] if sheets else []
        if solved.result.status == "infeasible":
            sheets.append(
                problems_sheet(
                    "No new plan", solved.when, {no_plan_heading(solved.result): why_no_plan(solved)}
                )
            )
        return sheets
    for key in TITLES:
        if key in earlier.existing and studies.get(key) != job.fingerprint:
            sheets += stale_sheets(key, "The inputs have changed since this study was run. Run it again.")
    current = {key: inputs for key, inputs in studies.items() if inputs == job.fingerprint}
    every = [
        *plan_sheets(solved, earlier),
        *week_sheets(job, solved, job.own.typed if typed is None else typed),
        *sheets,
    ]
    ranks = {key: rank for rank, key in enumerate((*FRONT_TABS, "explain"))}
    every.sort(key=lambda sheet: ranks.get(sheet.key, len(ranks)))
    return [*every, saved_after(job, solved, current).sheet()]
