"""Runs a template through the add-in in a live Excel, and checks what was written."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from time import monotonic, sleep, time
from uuid import uuid4

from lotwise_excel import resources
from lotwise_excel.books.live.book import LiveBook
from lotwise_excel.books.live.bridge import xw
from lotwise_excel.books.live.native import native_calls
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.report.input_check import CHANGED
from lotwise_excel.setup.findings import Ailment

START_SECONDS, RUN_SECONDS, RIBBON_SECONDS = 30, 600, 10
COST_CELL = (5, 1)  # on the Summary
SETTING_ROWS, WIDE_GAP = 50, 0.05
_SEND = "Please send us the doctor's report."


@contextmanager
def own_excel() -> Iterator[xw.App]:
    """A copy of its own, so that the user's workbooks are not touched. `with xw.App()` would kill it."""
    app = xw.App(visible=True)
    try:
        yield app
    finally:
        app.quit()


@contextmanager
def trial(app: xw.App, addin: Path) -> Iterator["Trial"]:
    began = time()
    app.books.open(str(addin))  # an Excel that a program starts loads no add-ins by itself
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        path = Path(scratch) / f"Doctor {uuid4().hex[:6]}.xlsx"
        book = app.books.open(str(shutil.copyfile(resources.templates()["starter"], path)))
        try:
            yield Trial(app, addin, book, began)
        finally:
            with suppress(Exception):
                book.close()


class Trial:
    """All its data is the starter template's, so its logs hold nothing of the user's."""

    def __init__(self, app: xw.App, addin: Path, book: xw.Book, began: float) -> None:
        self._app, self._addin, self._book, self._began = app, addin, book, began
        self._runs: Path | None = None  # the folder that holds the add-in's run folders

    def checks(self) -> dict[str, Callable[[], str]]:
        return {
            "Check": self._check,
            "Solve": self._solve,
            "Number formats": self._number_formats,
            "Compare": self._compare,
            "Add table": self._add_table,
            "Ribbon": self._ribbon,
        }

    def _click(self, action: str) -> str:
        """Returns how long it took, in words."""
        app, started = self._app, monotonic()
        settings = app.calculation, app.screen_updating, app.enable_events
        self._book.activate()
        folder = app.macro(f"'{self._addin.name}'!LotwiseRun")(action)
        if not folder or not _comes_true(Path(folder, "started").exists, START_SECONDS):
            raise Ailment("The add-in could not start Python. Security software may block it: see above.")
        self._runs, log = Path(folder).parent, Path(folder, "log.txt")

        def said() -> str:
            return log.read_text("utf-8").strip() if log.exists() else ""

        # A message box waits for a click, so a message counts as an end too.
        has_ended = _comes_true(lambda: Path(folder, "finished").exists() or bool(said()), RUN_SECONDS)
        if not has_ended or said():
            _comes_true(Path(folder, "finished").exists, START_SECONDS)
            raise Ailment(f"It did not end well. {_SEND}\n{said()}")
        now = app.calculation, app.screen_updating, app.enable_events
        _expect(now == settings, "Excel's settings were changed.")
        return f"in {monotonic() - started:.0f} s."

    def _values(self, title: str) -> list[object]:
        _expect(title in [sheet.name for sheet in self._book.sheets], f"There is no sheet {title}.")
        return [cell for row in self._book.sheets[title].used_range.options(ndim=2).value for cell in row]

    def _check(self) -> str:
        took = self._click("check")
        _expect(any("o problems" in str(cell) for cell in self._values("Problems")), "Check finds problems.")
        return f"it finds nothing wrong with the starter template, {took}"

    def _solve(self) -> str:
        summary = self._book.sheets["Summary"]
        shipped = summary.range(COST_CELL).value
        self._book.sheets["Demand"].range((5, 7)).value += 100
        _expect(summary.range((3, 1)).value == CHANGED, "The Summary does not notice a changed input.")
        self._widen_gap()
        took = self._click("solve")

        kept = Job.on(LiveBook(self._book, lambda _: nullcontext()), Options()).kept
        cost = kept and kept.result.net_cost
        _expect(kept and cost and cost != shipped, "The workbook has no new plan for the changed demand.")
        assert kept and cost
        _expect(abs(summary.range(COST_CELL).value - cost) < 0.01, "The Summary's cost is not the plan's.")
        _expect(set(kept["orders"]["quantity"]) <= set(self._values("Orders")), "Orders lacks some orders.")
        _expect(len(summary.charts) == 4, "The Summary lacks its charts.")
        _expect(not summary.range((3, 1)).value, "The Summary still says that the inputs have changed.")
        return f"the add-in solved the starter template and wrote it right, {took}"

    def _widen_gap(self) -> None:
        """The trial is of the way to Excel and back, so the user need not wait for a close proof."""
        settings = self._book.sheets["Settings"]
        names = [str(name).casefold() for name in settings.range((1, 1), (SETTING_ROWS, 1)).value]
        settings.range((names.index("gap") + 1, 2)).value = WIDE_GAP

    def _number_formats(self) -> str:
        """The marks differ by region, but their places and the digits do not."""
        cell, stock = self._book.sheets["Summary"].range(COST_CELL), self._book.sheets["Stock"]
        amount = native_calls().shown(cell).strip()
        is_right = (
            re.fullmatch(r"[\d\W]+\W\d\d", amount) and re.sub(r"\D", "", amount) == f"{cell.value * 100:.0f}"
        )
        _expect(is_right, f'The amount {cell.value:.2f} shows as "{amount}".')
        rows = stock.used_range.options(ndim=2).value
        row, column = next(
            (r, c) for r, own in enumerate(rows, 1) for c, v in enumerate(own, 1) if hasattr(v, "year")
        )
        month = native_calls().shown(stock.range((row, column))).strip()
        _expect(re.fullmatch(r"\S+ 2027", month) and "mmm" not in month, f'January 2027 shows as "{month}".')
        return f'an amount shows as "{amount}", and a month as "{month}".'

    def _compare(self) -> str:
        took = self._click("compare")
        _expect("Base" in self._values("Compare"), "The sheet Compare lacks its cases.")
        return f"the what-if cases were solved side by side, {took}"

    def _add_table(self) -> str:
        took = self._click("add:budget")
        added = [
            name for name in LiveBook(self._book, lambda _: nullcontext()).names() if name.name == "budget"
        ]
        _expect(added, "The new table has no name.")
        return f"a sheet was added, {took}"

    def _ribbon(self) -> str:
        def has_loaded() -> bool:
            sign = self._runs and self._runs / "ribbon loaded.txt"
            return bool(sign and sign.exists() and sign.stat().st_mtime >= self._began - 2)

        _expect(_comes_true(has_loaded, RIBBON_SECONDS), "Excel did not load the Lotwise tab.")
        return "Excel loaded the Lotwise tab."


def _expect(condition: object, otherwise: str) -> None:
    if not condition:
        raise Ailment(f"{otherwise} {_SEND}")


def _comes_true(condition: Callable[[], bool], seconds: float) -> bool:
    until = monotonic() + seconds
    while not condition() and monotonic() < until:
        sleep(0.25)
    return condition()
