"""The buttons that solve: results are saved in the run folder, and then written."""

from contextlib import closing, suppress
from dataclasses import replace

from lotwise_excel.books.live.book import LiveBook
from lotwise_excel.books.live.bridge import ExcelBusy
from lotwise_excel.books.saved.package import replace_file
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.commands.shared.messages import why_no_plan
from lotwise_excel.commands.shared.writing import write
from lotwise_excel.reading.inputs import has_changed
from lotwise_excel.ribbon.excel import Excel
from lotwise_excel.ribbon.files import free_path
from lotwise_excel.ribbon.results_copy import results_workbook
from lotwise_excel.ribbon.runs import PROGRESS, STOP, Request
from lotwise_excel.ribbon.worker import Results, Worker
from lotwise_excel.sheet.notices import BadWorkbook, Notice, WriteError

_CHANGED = Notice(
    "The inputs were changed while this plan was being solved, so it may not fit them.", "Solve again."
)
_BROKE_OFF = "Excel broke off while the results were being written, so the result sheets are not whole."
_KEPT = "To get the results into your own workbook, put that right, and click Write again there."


def solve(request: Request, excel: Excel) -> None:
    (request.folder / PROGRESS).touch()
    with closing(Worker(request.folder)) as worker:
        options = Options(plan_anyway=False if request.command == "solve" else None)
        job = Job.on(excel.book("reading the workbook"), options)
        results = worker.run(request.command, job, excel.show)
    _write(request, excel, results)


def write_again(request: Request, excel: Excel) -> None:
    """The newest results for this workbook: by its name, or after a renaming by its inputs."""
    for run in request.others():
        if not (results := Results.load(run.folder)) or not results.done:
            continue
        if run.book == request.book or not has_changed(excel.book("looking for results"), results.job.inputs):
            return _write(request, excel, results)
    raise WriteError("No results are kept for this workbook. Click Solve.")


def stop(request: Request, excel: Excel) -> None:
    """This workbook's run, or else every run."""
    running = [run for run in request.others() if run.is_running]
    if not running:
        excel.tell("Nothing is being solved.", is_bad=False)
    for run in [run for run in running if run.book == request.book] or running:
        (run.folder / STOP).touch()


def _write(request: Request, excel: Excel, results: Results) -> None:
    if results.done is None:
        raise BadWorkbook(results.problems)
    try:
        is_written = _write_into(excel.book("writing the results"), results)
    except Exception as error:
        reason = str(error) if isinstance(error, WriteError | BadWorkbook) else _BROKE_OFF
        raise WriteError(f"{reason}\n\n{_offer_copy(request, excel, results, error)}{_KEPT}") from error
    if not is_written:
        raise BadWorkbook(why_no_plan(results.done.solved))


def _offer_copy(request: Request, excel: Excel, results: Results, error: Exception) -> str:
    """Saves the results in a workbook of their own, opens that if Excel can, and says where it is."""
    assert results.done
    try:
        if (data := results_workbook(results.command, results.job, results.done)) is None:
            return ""
        replace_file(path := free_path(request, "results", ".xlsx"), data)
    except OSError:
        return ""
    if not isinstance(error, ExcelBusy):
        with suppress(Exception):
            excel.open(path)
    return f"A copy of the results is in {path}.\n\n"


def _write_into(book: LiveBook, results: Results) -> bool:
    done, inputs = results.done, results.job.inputs
    assert done
    if has_changed(book, inputs):
        flagged = replace(inputs, warnings=[_CHANGED, *inputs.warnings])
        done = replace(done, solved=replace(done.solved, inputs=flagged))
    return write(book, results.command, results.job, done)
