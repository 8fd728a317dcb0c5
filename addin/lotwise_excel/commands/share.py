"""A copy of a solved workbook for someone who has no Lotwise."""

from pathlib import Path

from lotwise_excel.books.saved.extract import only_sheets
from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.books.saved.markup import unescaped
from lotwise_excel.books.saved.refusals import refusing
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.report.summary import BULLET
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.layout import EXPECTED_VALUES, INPUT_CHECK, INPUTS_READ, PLAN_DATA, PROBLEMS

_ABOUT_THE_INPUTS = (EXPECTED_VALUES, INPUT_CHECK, INPUTS_READ, PLAN_DATA, PROBLEMS)
_LEFT_OUT = f"{BULLET}A warning about an input is left out of this copy."


def copy_name(path: Path, with_inputs: bool) -> tuple[str, str]:
    """The ending and suffix of the copy."""
    return ("shared", path.suffix or ".xlsx") if with_inputs else ("results", ".xlsx")


def shared_copy(path: Path, with_inputs: bool) -> bytes:
    """Raises BadWorkbook unless the plan fits the inputs: without them, nobody could tell."""
    book = FileBook(path, path)
    Job.on(book, Options(), will_write=False).approved_plan()
    if with_inputs:
        return path.read_bytes()
    kept = [title for key, title in ownership.result_sheets(book).items() if key not in _ABOUT_THE_INPUTS]
    quoting = tuple(f"{BULLET}{title}!" for title in book.sheet_names())  # such warnings quote a cell

    def reword(text: str) -> str:
        return _LEFT_OUT if unescaped(text).startswith(quoting) else text

    with refusing(path.name):
        return only_sheets(path.read_bytes(), kept, reword)
