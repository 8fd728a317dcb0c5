"""Check: all that a solve or a study would object to, without solving."""

from collections.abc import Sequence

from lotwise import InputError
from lotwise.model.bounds import derive_bounds
from lotwise.problem.catalogue import SWEEP_RANGE, WHAT_IF
from lotwise.shortages.refusing import short_items
from lotwise.studies.sweep import read_sweep
from lotwise.studies.what_if import read_cases
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.commands.shared.writing import write_problems
from lotwise_excel.reading.inputs import to_notice
from lotwise_excel.reading.sweep_range import sweep_request
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.notices import BadWorkbook, ForeignWorkbook, Notice

MEND = "Mend these, then click Solve again"


def check(book: Book, plan_anyway: bool = False) -> tuple[list[Notice], list[Notice]]:
    """The problems that stop a solve, and the warnings. A study's own table can only be warned of."""
    try:
        job = Job.on(book, Options(plan_anyway=plan_anyway))
    except ForeignWorkbook:
        raise
    except BadWorkbook as bad:
        return bad.problems, []
    found: list[list[Notice]] = []
    for trial in (_require_a_way, _what_if, _sweep_range):
        try:
            trial(job)
            found.append([])
        except InputError as error:
            found.append([to_notice(fault, job.frames) for fault in error.faults])
        except BadWorkbook as bad:
            found.append(bad.problems)
    return found[0], job.inputs.warnings + found[1] + found[2]


def _require_a_way(job: Job) -> None:
    """Raises InputError where it is plain, with no search, that there is no best plan or none at all."""
    derive_bounds(problem := job.problem)
    if not problem.settings.plans_anyway and (short := short_items(problem)):
        raise InputError(short.values())


def _what_if(job: Job) -> None:
    if (frame := job.study_table(WHAT_IF)) and frame.rows:
        read_cases(job.problem, frame.to_pandas())


def _sweep_range(job: Job) -> None:
    if (frame := job.study_table(SWEEP_RANGE)) and frame.rows:
        read_sweep(job.problem, *sweep_request({}, frame))


def check_title(problems: Sequence[Notice], warnings: Sequence[Notice]) -> str:
    title = f"{len(problems) or 'No'} problem{'s' * (len(problems) != 1)} found"
    return title + f", and {len(warnings)} warning{'s' * (len(warnings) > 1)}" * bool(warnings)


def write_check(book: Book, problems: Sequence[Notice], warnings: Sequence[Notice]) -> None:
    write_problems(book, check_title(problems, warnings), {MEND: problems, "Warnings": warnings})
