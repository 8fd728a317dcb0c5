"""Writes the results of a run into the open workbook, or else offers them as a workbook of their own."""

from contextlib import suppress
from dataclasses import replace

from lotwise_excel.books.live.book import LiveBook
from lotwise_excel.books.live.bridge import ExcelBusy
from lotwise_excel.books.saved.package import replace_file
from lotwise_excel.commands.shared.messages import why_no_plan
from lotwise_excel.commands.shared.writing import write
from lotwise_excel.reading.inputs import has_changed
from lotwise_excel.ribbon.excel import Excel
from lotwise_excel.ribbon.places import beside_book
from lotwise_excel.ribbon.results_copy import results_workbook
from lotwise_excel.ribbon.runs import Request
from lotwise_excel.ribbon.worker import Results
from lotwise_excel.sheet.notices import BadWorkbook, Notice, WriteError

_CHANGED = Notice(
    "The inputs were changed while this plan was being solved, so it may not fit them.", "Solve again."
)
_BROKE_OFF = "Excel broke off while the results were being written, so the result sheets are not whole."
_KEPT = "To get the results into your own workbook, put that right, and click Write again there."


def write_results(request: Request, excel: Excel, results: Results) -> None:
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
        replace_file(path := beside_book(request, "results", ".xlsx"), data)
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
