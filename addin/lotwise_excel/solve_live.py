"""What the Solve button runs: `python -m lotwise_excel.solve_live RUN_FOLDER`."""

import hashlib
import sys
import traceback
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass, replace
from datetime import datetime
from importlib import import_module
from pathlib import Path
from threading import Event

import xlwings as xw
from filelock import FileLock, Timeout

from lotwise import Progress
from lotwise_excel import ownership
from lotwise_excel.books.live import LiveBook
from lotwise_excel.commands import run_command
from lotwise_excel.commands.job import Done, Job, Options
from lotwise_excel.commands.messages import progress_text, why_no_plan
from lotwise_excel.commands.writing import sheets_to_write
from lotwise_excel.notices import BadWorkbook, ForeignWorkbook, Notice, WriteError
from lotwise_excel.reading.inputs import read_inputs
from lotwise_excel.report.layout import PROBLEMS
from lotwise_excel.report.sheets import problems_sheet

_CHANGED = Notice(
    "The inputs were changed while this plan was being solved, so it may not fit them.", "Solve again."
)


@dataclass(frozen=True)
class Request:
    """Which workbook the button was clicked in. Its name is all there is: a OneDrive path is a URL."""

    book: str
    window: int
    command: str

    @classmethod
    def read(cls, folder: Path) -> "Request":
        # VBA writes text in the system's code page, so the name travels as UTF-16 in hexadecimal.
        fields = dict(line.split("=", 1) for line in (folder / "request.txt").read_text("ascii").split())
        name = bytes.fromhex(fields["book"]).decode("utf-16-be")
        return cls(name, int(fields["window"]), fields.get("command", "solve"))

    def find_book(self) -> xw.Book:
        books = [book for app in xw.apps for book in app.books if book.name == self.book]
        if len(books) > 1 and sys.platform == "win32":
            _, pid = import_module("win32process").GetWindowThreadProcessId(self.window)
            books = [book for book in books if book.app.pid == pid]
        if len(books) != 1:
            raise WriteError(
                f"{self.book} was closed or renamed, or is open twice. Open it once, and solve again."
            )
        return books[0]


def run(folder: Path) -> None:
    """Solve the requested workbook. Every failure ends in a plain message."""
    try:
        request = Request.read(folder)
        book_id = hashlib.sha256(request.book.encode()).hexdigest()[:16]
        with FileLock(folder.parent / f"{book_id}.lock", blocking=False):
            _solve_in_place(request)
    except Timeout:
        _alert("This workbook is already being solved. Its results will appear when that is done.")
    except WriteError as error:
        _alert(str(error))
    except Exception:
        traceback.print_exc()
        _alert(f"Lotwise could not finish. Your inputs are unchanged.\n\nDetails: {folder / 'log.txt'}")


def _solve_in_place(request: Request) -> None:
    app = request.find_book().app
    try:
        app.status_bar = "Lotwise: reading the workbook"
        if app.calculation == "manual":
            app.calculate()  # or the plan would rest on stale formulas
        job = Job.on(LiveBook(request.find_book()), Options())
        done = _run_showing_progress(app, request.command, job)

        app.status_bar = "Lotwise: writing the results"
        book, inputs = LiveBook(request.find_book()), job.inputs
        if done.solved.result.has_plan and read_inputs(book).frames != inputs.frames:
            inputs = replace(inputs, warnings=[_CHANGED, *inputs.warnings])
            done = replace(done, solved=replace(done.solved, inputs=inputs))
        if sheets := sheets_to_write(request.command, job, done):
            ownership.write_results(book, sheets)
        else:
            raise BadWorkbook(why_no_plan(done.solved))
    except BadWorkbook as bad:
        _show_problems(LiveBook(request.find_book()), bad)
    finally:
        with suppress(Exception):  # Excel itself may be gone
            app.status_bar = False


def _run_showing_progress(app: xw.App, command: str, job: Job) -> Done:
    """The search has its own thread, since a call to Excel waits while a cell is being edited."""
    latest, abandoned = [Progress(0.0, None, None)], Event()
    job.options = Options(progress=latest.append, cancel=abandoned.is_set)
    with ThreadPoolExecutor(1) as pool:
        search = pool.submit(run_command, command, job)
        try:
            while not wait([search], timeout=0.5).done:
                app.status_bar = f"Lotwise: {progress_text(latest[-1], command)}"
        finally:
            abandoned.set()
        return search.result()


def _show_problems(book: LiveBook, bad: BadWorkbook) -> None:
    """On a sheet, unless the workbook is not one for this Lotwise to write in."""
    title = ownership.result_sheets(book).get(PROBLEMS)
    blocked = any(notice.where and notice.where.sheet == title for notice in bad.problems)
    if blocked or isinstance(bad, ForeignWorkbook):
        raise WriteError(str(bad))
    ownership.write_results(book, [problems_sheet(bad.problems, datetime.now())])


def _alert(message: str) -> None:
    print(message)
    if app := xw.apps.active:
        app.alert(message, "Lotwise", mode="critical")


def main(folder: Path) -> None:
    # Under pythonw there is no console, and printing to it would crash the solve.
    with (folder / "log.txt").open("w", encoding="utf-8") as log, redirect_stdout(log), redirect_stderr(log):
        run(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
