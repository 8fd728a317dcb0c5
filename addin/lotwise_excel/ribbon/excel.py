"""The running Excel: finding the workbook, and talking to the user."""

import sys
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path

from lotwise.problem.naming import listing
from lotwise_excel.books.live.book import LiveBook
from lotwise_excel.books.live.bridge import patiently, waiting_at_most, xw
from lotwise_excel.ribbon.quiet import quietly, restore_left_settings
from lotwise_excel.ribbon.runs import Request
from lotwise_excel.sheet.notices import WriteError

LAST_WAIT_SECONDS = 5.0


class Excel:
    def __init__(self, request: Request) -> None:
        self._request, self._books = request, list[LiveBook]()
        self._known_apps: list[xw.App] = []
        self._has_status_bar = False

    def _apps(self) -> list[xw.App]:
        """The copy of Excel in which the button was clicked, or else all of them."""
        if not self._known_apps:
            self._known_apps = apps = list(xw.apps)
            if len(apps) > 1 and sys.platform == "win32":
                _, pid = import_module("win32process").GetWindowThreadProcessId(self._request.window)
                self._known_apps = [app for app in apps if app.pid == pid] or apps
        return self._known_apps

    def _find(self) -> xw.Book:
        name, self._known_apps = self._request.book, []  # Excel may have been closed and started again.
        books = [book for app in self._apps() for book in app.books if book.name == name]
        if len(books) != 1:
            raise WriteError(f"{name} was closed or renamed, or is open twice. Open it once.")
        return books[0]

    def book(self, doing: str) -> LiveBook:
        """The workbook, once Excel is ready, with its formulas up to date."""

        def get_ready() -> xw.Book:
            book = self._find()
            if (app := book.app).calculation == "manual":
                app.calculate()
            return book

        self._books.append(LiveBook(patiently(get_ready), partial(quietly, self._request)))
        self.show(doing)
        return self._books[-1]

    def show(self, text: str | None, patience: float = 0) -> None:
        """On the status bar. Excel may be busy or gone, and the work goes on."""
        self._has_status_bar = text is not None
        with suppress(Exception), waiting_at_most(patience):
            for app in self._apps():
                app.status_bar = f"Lotwise: {text}" if text else False

    def finish(self) -> None:
        """Gives the status bar back, and says what a write had to leave out."""
        if self._has_status_bar:  # Otherwise it may show the progress of another click.
            self.show(None, LAST_WAIT_SECONDS)
        if missing := list({what: None for book in self._books for what in book.missing}):
            self.tell(
                f"Every figure was written, but Excel did not take some of the {listing(missing)}.\n\n"
                f"Details: {self._request.folder / 'log.txt'}"
            )

    def tell(self, message: str, is_bad: bool = True) -> None:
        print(message)
        if apps := self._apps():
            apps[0].alert(message, "Lotwise", mode="critical" if is_bad else "info")

    def ask(self, question: str, buttons: str = "ok_cancel") -> str:
        """Returns the button that was clicked: ok, cancel, yes or no."""
        print(question)
        return str(self._apps()[0].alert(question, "Lotwise", buttons=buttons, mode="info"))

    def open(self, path: Path) -> None:
        patiently(lambda: self._apps()[0].books.open(str(path)).activate())

    def restore_settings(self) -> None:
        """Those that a killed write has left. While another write goes on, they are its own."""
        with suppress(Exception), waiting_at_most(0), self._request.writing_lock(wait=False):
            restore_left_settings(self._request, self._apps()[0])
