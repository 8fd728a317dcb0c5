"""The terminal as a command sees it: saved files in, and printed lines out."""

import sys
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path

from lotwise_excel.books.saved.file import FileBook, beside, check_writable
from lotwise_excel.commands.shared.door import Choices
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.commands.shared.messages import why_no_plan
from lotwise_excel.commands.shared.outcome import (
    Outcome,
    outcome_lines,
    problem_lines,
    with_plan,
    without_plan,
)
from lotwise_excel.commands.shared.task import Task
from lotwise_excel.commands.shared.writing import write
from lotwise_excel.report.sheets import no_plan_heading
from lotwise_excel.sheet.notices import BadWorkbook, Notice
from lotwise_excel.terminal.progress import watching


class TerminalDoor:
    """`Door` says what each method is for."""

    is_live = False

    def __init__(self, book: Path | None, out: Path | None) -> None:
        self.path, self._out = book, out
        self.written_to = str(out or book)

    def saved_book(self) -> Path:
        assert self.path, "The command has no BOOK.xlsx among its options."
        return self.path

    def book(self, doing: str) -> FileBook:
        return FileBook(self.saved_book(), self.saved_book())

    def book_to_change(self, doing: str, ending: str | None = None) -> FileBook:
        path = self.saved_book()
        out = self._out or (beside(path, ending, path.suffix) if ending else path)
        self.written_to = str(out)
        return self._open(path, out)

    def _open(self, path: Path, out: Path) -> FileBook:
        if out.suffix.lower() != path.suffix.lower():
            raise BadWorkbook([Notice(f"End --out in {path.suffix}.")])
        return FileBook(path, out)

    def editing(self) -> AbstractContextManager[None]:
        """A file is replaced whole or not at all, so no way back is needed."""
        return nullcontext()

    def solve(self, task: Task, options: Options) -> Outcome:
        book = self.book_to_change("solving", "solved")
        job = Job.on(book, options)
        check_writable(Path(self.written_to))  # before the search, so that no time is wasted
        with watching(task.name, job.options) as job.options:
            done = task.perform(job)
        is_written, result = write(book, task.name, job, done), done.solved.result
        if result.has_plan:
            outcome = with_plan(done.solved)
        else:
            if result.status == "infeasible":
                self.note(no_plan_heading(result), is_bad=True)
            outcome = self.without_plan(result.status, why_no_plan(done.solved))
        if is_written:
            self.note(*outcome_lines(task.name, done), f"Wrote {self.written_to}")
        return {**outcome, **done.figures, "out": self.written_to if is_written else None}

    def without_plan(self, status: str, problems: list[Notice]) -> Outcome:
        """Prints the problems too."""
        self.note(*problem_lines(problems), is_bad=True)
        return without_plan(status, problems)

    def place_for(self, ending: str, suffix: str) -> Path:
        return self._out or beside(self.saved_book(), ending, suffix)

    def place_for_new(self, name: str) -> Path:
        return self.saved_book()

    def open(self, path: Path) -> None:
        pass

    def show(self, doing: str) -> None:
        pass

    def tell(self, *lines: str, box: str | None = None) -> None:
        self.note(*lines)

    def note(self, *lines: str, is_bad: bool = False) -> None:
        if lines:
            with suppress(BrokenPipeError):  # The work is done, whether or not anyone reads on.
                print(*lines, sep="\n", file=sys.stderr if is_bad else sys.stdout)

    def ask(self, question: str, choices: Choices = "ok_cancel") -> str:
        return "cancel"
