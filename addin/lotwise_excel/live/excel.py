"""The running Excel: finding the workbook, waiting while it is busy, and restoring its settings."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from time import monotonic, sleep

import xlwings as xw

from lotwise_excel.books.live import LiveBook
from lotwise_excel.live.runs import Request
from lotwise_excel.notices import WriteError

BUSY_SECONDS = 120.0
QUIET = {"screen_updating": False, "enable_events": False, "calculation": "manual"}
_TO_RESTORE = "settings.json"


class Excel:
    def __init__(self, request: Request) -> None:
        self._request = request

    def _apps(self) -> list[xw.App]:
        apps = list(xw.apps)
        if len(apps) > 1 and sys.platform == "win32":
            _, pid = import_module("win32process").GetWindowThreadProcessId(self._request.window)
            return [app for app in apps if app.pid == pid] or apps
        return apps

    def _find(self) -> xw.Book:
        name = self._request.book
        books = [book for app in self._apps() for book in app.books if book.name == name]
        if len(books) != 1:
            raise WriteError(f"{name} was closed or renamed, or is open twice. Open it once.")
        return books[0]

    def book(self, doing: str) -> LiveBook:
        """The workbook, once Excel is ready, with its formulas up to date."""

        def get_ready() -> None:
            app = self._find().app
            app.status_bar = f"Lotwise: {doing}"
            if app.calculation == "manual":
                app.calculate()

        _patiently(get_ready)
        return LiveBook(self._find(), self._quietly)

    def show(self, text: str | None) -> None:
        """On the status bar. Excel may be busy or gone, and the work goes on."""
        with suppress(Exception):
            for app in self._apps():
                app.status_bar = f"Lotwise: {text}" if text else False

    def tell(self, message: str, is_bad: bool = True) -> None:
        print(message)
        if apps := self._apps():
            apps[0].alert(message, "Lotwise", mode="critical" if is_bad else "info")

    def ask(self, question: str, buttons: str = "ok_cancel") -> str:
        """Returns the button that was clicked: ok, cancel, yes or no."""
        print(question)
        return str(self._apps()[0].alert(question, "Lotwise", buttons=buttons, mode="info"))

    def open(self, path: object) -> None:
        _patiently(lambda: self._apps()[0].books.open(str(path)).activate())

    @contextmanager
    def _quietly(self, app: xw.App) -> Iterator[None]:
        """The settings are noted first, so that the next click restores them if this process is killed."""
        note = self._request.folder / _TO_RESTORE
        before = {name: getattr(app, name) for name in QUIET}
        note.write_text(json.dumps(before))
        try:
            _set(app, QUIET)
            yield
        finally:
            _patiently(lambda: _set(app, before))
            note.unlink(missing_ok=True)

    def restore_settings(self) -> None:
        for run in self._request.others():
            if (note := run.folder / _TO_RESTORE).exists() and not run.is_running:
                with suppress(Exception):
                    _set(self._apps()[0], json.loads(note.read_text()))
                    note.unlink()


def _set(app: xw.App, settings: dict[str, object]) -> None:
    for name in QUIET:
        setattr(app, name, settings[name])


def _patiently(action: Callable[[], object]) -> None:
    """Excel refuses every call while a cell is being edited or a dialog is open."""
    until = monotonic() + BUSY_SECONDS
    while True:
        try:
            action()
            return
        except WriteError:
            raise
        except Exception as error:
            if monotonic() > until:
                message = "Excel is busy. Finish editing the cell with Enter or Esc, and close any dialog."
                raise WriteError(message) from error
            sleep(0.5)
