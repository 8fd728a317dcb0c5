"""All that a command knows of the terminal or the ribbon."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Literal, Protocol

from lotwise_excel.commands.shared.job import Options
from lotwise_excel.commands.shared.outcome import Outcome
from lotwise_excel.commands.shared.task import Task
from lotwise_excel.sheet.book import Book

Choices = Literal["ok_cancel", "yes_no_cancel"]


class Door(Protocol):
    """To refuse, a command raises BadWorkbook or WriteError, and the door shows the message.

    `doing` is for Excel's status bar, as in "checking the workbook". `ending` ends the name of a file that
    is made from the workbook, as "next" does in plan_next.xlsx.
    """

    @property
    def is_live(self) -> bool:
        """Whether the workbook is open in Excel. There the user can be asked, and no write can be undone."""

    @property
    def path(self) -> Path | None:
        """The workbook's file. There is none if it is unsaved or on the web."""

    @property
    def written_to(self) -> str:
        """Where the changes to the workbook go, for messages."""

    def book(self, doing: str) -> Book:
        """The workbook, for reading."""

    def book_to_change(self, doing: str, ending: str | None = None) -> Book:
        """The workbook, for writing too. Given an `ending`, the terminal writes a copy instead."""

    def saved_book(self) -> Path:
        """A file that holds the workbook as it stands. A button that calls this must need `Need.COPY`."""

    def editing(self) -> AbstractContextManager[None]:
        """Surrounds a write into the user's own tables. If that breaks off, the user learns the way back."""

    def solve(self, task: Task, options: Options) -> Outcome | None:
        """Runs the task, with progress and a way to stop it, and writes its sheets."""

    def place_for(self, ending: str, suffix: str) -> Path:
        """Where to save a file or folder that is made from the workbook."""

    def place_for_new(self, name: str) -> Path:
        """Where to save a new workbook. The ribbon names it after `name`."""

    def open(self, path: Path) -> None:
        """Opens a workbook in Excel. The terminal leaves that to the user."""

    def show(self, doing: str) -> None:
        """Says on Excel's status bar what is going on."""

    def tell(self, *lines: str, box: str | None = None) -> None:
        """The terminal prints the lines. The ribbon shows them in a box, or `box` in their place."""

    def note(self, *lines: str, is_bad: bool = False) -> None:
        """Prints what a user of Excel can see without being told, such as that a sheet was added."""

    def ask(self, question: str, choices: Choices = "ok_cancel") -> str:
        """Returns ok, cancel, yes or no. Scripts run the terminal, so there it is cancel, without waiting."""
