"""The ribbon as a command sees it: the open workbook in, and message boxes out."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from lotwise_excel.books.live.book import LiveBook
from lotwise_excel.books.live.bridge import ExcelBusy
from lotwise_excel.commands.shared.door import Choices
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.commands.shared.task import Task
from lotwise_excel.commands.shared.writing import MEND, write_problems
from lotwise_excel.ribbon import places
from lotwise_excel.ribbon.excel import Excel
from lotwise_excel.ribbon.results import write_results
from lotwise_excel.ribbon.runs import PROGRESS, Request
from lotwise_excel.ribbon.worker import Worker
from lotwise_excel.sheet.notices import BadWorkbook, ForeignWorkbook, WriteError


class RibbonDoor:
    """`Door` says what each method is for."""

    is_live = True

    def __init__(self, request: Request, excel: Excel) -> None:
        self.request, self.excel = request, excel
        self._lock, self._until_closed = request.lock(), ExitStack()

    def close(self) -> None:
        with self._until_closed:
            self.excel.finish()

    def lock_book(self) -> None:
        """Only one click at a time may write in a workbook. Raises Timeout if another one is at it."""
        self._until_closed.enter_context(self._lock)

    @property
    def path(self) -> Path | None:
        folder = self.request.book_folder
        return folder / self.request.book if folder else None

    @property
    def written_to(self) -> str:
        return self.request.book

    def book(self, doing: str) -> LiveBook:
        return self.excel.book(doing)

    def book_to_change(self, doing: str, ending: str | None = None) -> LiveBook:
        self.lock_book()
        return self.excel.book(doing)

    def saved_book(self) -> Path:
        """The add-in has saved it in the run folder. It is removed when the command ends."""
        copy = next(self.request.folder.glob("copy.*"), None)
        if copy is None:
            raise WriteError("Excel saved no copy of the workbook to share.")
        self._until_closed.callback(copy.unlink, missing_ok=True)
        return copy

    @contextmanager
    def editing(self) -> Iterator[None]:
        try:
            yield
        except ExcelBusy as error:
            raise self._broken_off(str(error)) from error
        except (WriteError, BadWorkbook):
            raise
        except Exception as error:
            raise self._broken_off("Excel broke off.") from error

    def _broken_off(self, reason: str) -> WriteError:
        copy = next(self.request.folder.glob("before.*"), None)
        way_back = (
            f"The workbook as it was is in {copy}." if copy else "Close the workbook without saving it."
        )
        return WriteError(f"{reason} The tables may not be whole. {way_back}")

    def solve(self, task: Task, options: Options) -> None:
        """Bad input goes on a sheet, unless the workbook is not one for this Lotwise to write in."""
        self.lock_book()
        (self.request.folder / PROGRESS).touch()
        try:
            with closing(Worker(self.request.folder)) as worker:
                job = Job.on(self.book("reading the workbook"), options)
                results = worker.run(task, job, self.show)
            write_results(self.request, self.excel, results)
        except ForeignWorkbook:
            raise
        except BadWorkbook as bad:
            write_problems(self.book("listing the problems"), "No new plan", {MEND: bad.problems})

    def place_for(self, ending: str, suffix: str) -> Path:
        return places.beside_book(self.request, ending, suffix)

    def place_for_new(self, name: str) -> Path:
        return places.for_new_book(name)

    def open(self, path: Path) -> None:
        self.excel.open(path)

    def show(self, doing: str) -> None:
        self.excel.show(doing)

    def tell(self, *lines: str, box: str | None = None) -> None:
        self.excel.tell(box or "\n".join(lines), is_bad=False)

    def note(self, *lines: str, is_bad: bool = False) -> None:
        pass

    def ask(self, question: str, choices: Choices = "ok_cancel") -> str:
        return self.excel.ask(question, choices)
