"""List the workbook's problems and warnings, without solving."""

from argparse import ArgumentParser
from collections.abc import Sequence
from typing import Any

from lotwise import InputError
from lotwise.model.bounds import derive_bounds
from lotwise.problem.catalogue import SWEEP_RANGE, WHAT_IF
from lotwise.problem.plurals import plural
from lotwise.shortages.refusing import short_items
from lotwise.studies.sweep import read_sweep
from lotwise.studies.what_if import read_cases
from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.buttons import Button
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.commands.shared.outcome import Outcome, problem_lines, without_plan
from lotwise_excel.commands.shared.writing import MEND, write_problems
from lotwise_excel.reading.inputs import to_notice
from lotwise_excel.reading.sweep_range import sweep_request
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.layout import PROBLEMS
from lotwise_excel.sheet.notices import BadWorkbook, ForeignWorkbook, Notice


def run(door: Door, **options: Any) -> Outcome:
    """A saved workbook is copied only if there is something to list, or an old list to clear."""
    book = door.book_to_change("checking the workbook", "checked")
    problems, warnings = check(book, **options)
    door.note(check_title(problems, warnings), *(f"Warning: {warning}" for warning in warnings))
    door.note(*problem_lines(problems), is_bad=True)
    outcome = without_plan("bad input" if problems else "ok", problems)
    if door.is_live or problems or warnings or PROBLEMS in ownership.result_sheets(book):
        write_check(book, problems, warnings)
        door.note(f"Wrote {door.written_to}")
        outcome["out"] = door.written_to
    return outcome | {"warnings": list(map(str, warnings))}


def check(book: Book, **options: Any) -> tuple[list[Notice], list[Notice]]:
    """The problems that stop a solve, and the warnings. A study's own table can only be warned of."""
    try:
        job = Job.on(book, Options.afresh(**options))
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
    title = f"{len(problems) or 'No'} {plural(len(problems), 'problem')} found"
    return f"{title}, and {len(warnings)} {plural(len(warnings), 'warning')}" if warnings else title


def write_check(book: Book, problems: Sequence[Notice], warnings: Sequence[Notice]) -> None:
    write_problems(book, check_title(problems, warnings), {MEND: problems, "Warnings": warnings})


def add_options(parser: ArgumentParser) -> None:
    flags.add_solving(parser)


BUTTONS = [
    Button(
        tag="check",
        label="Check",
        icon="ErrorChecking",
        title="Check the inputs",
        tip="Lists every problem and warning on a sheet, with a link to its cell. It does not solve.",
        run=run,
    )
]
