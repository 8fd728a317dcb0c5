"""Runs a template through the add-in in a live Excel, and checks what was written."""

import shutil
import tempfile
from contextlib import nullcontext
from pathlib import Path
from time import monotonic, sleep
from uuid import uuid4

import xlwings as xw

from lotwise_excel import resources
from lotwise_excel.books.live import LiveBook
from lotwise_excel.commands.job import Job, Options
from lotwise_excel.report.input_check import CHANGED
from lotwise_excel.setup.doctor import Ailment

START_SECONDS, RUN_SECONDS = 30, 600
_REPORT = "Please report this, with"


def try_in_excel(app: xw.App, addin: Path) -> str:
    app.books.open(str(addin))  # an Excel that a program starts loads no add-ins by itself
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        path = shutil.copyfile(
            resources.templates()["starter"], Path(scratch) / f"Doctor {uuid4().hex[:6]}.xlsx"
        )
        book = app.books.open(str(path))
        try:
            return _try(app, addin, book)
        finally:
            book.close()


def _try(app: xw.App, addin: Path, book: xw.Book) -> str:
    summary, started = book.sheets["Summary"], monotonic()
    shipped, settings = summary.range((5, 1)).value, (app.calculation, app.screen_updating, app.enable_events)
    demand = book.sheets["Demand"].range((5, 7))
    demand.value += 100
    _expect(summary.range((3, 1)).value == CHANGED, "The Summary does not notice a changed input.")

    book.activate()
    if not (folder := app.macro(f"'{addin.name}'!LotwiseRun")("solve")) or not _appears(
        Path(folder, "started"), START_SECONDS
    ):
        raise Ailment(
            "The add-in could not start Python. Security software may block it: see the checks above."
        )
    log = Path(folder, "log.txt")
    if not _appears(Path(folder, "finished"), RUN_SECONDS) or log.read_text("utf-8").strip():
        raise Ailment(f"The solve did not end well. {_REPORT} {log}.")

    kept = Job.on(LiveBook(book, lambda _: nullcontext()), Options()).kept
    cost = kept and kept.result.net_cost
    _expect(kept and cost and cost > shipped, "The workbook has no new plan for the changed demand.")
    assert kept and cost
    _expect(abs(summary.range((5, 1)).value - cost) < 0.01, "The Summary's cost is not the plan's.")
    written = [cell for row in book.sheets["Orders"].used_range.options(ndim=2).value for cell in row]
    _expect(set(kept["orders"]["quantity"]) <= set(written), "The Orders sheet lacks some orders.")
    _expect(len(summary.charts) == 4, "The Summary lacks its charts.")
    _expect(not summary.range((3, 1)).value, "The Summary still says that the inputs have changed.")
    _expect(
        settings == (app.calculation, app.screen_updating, app.enable_events),
        "Excel's settings were changed.",
    )
    return f"the add-in solved the starter template and wrote it right, in {monotonic() - started:.0f} s."


def _expect(condition: object, otherwise: str) -> None:
    if not condition:
        raise Ailment(f"{otherwise} {_REPORT} your version of Excel.")


def _appears(path: Path, seconds: float) -> bool:
    until = monotonic() + seconds
    while not path.exists() and monotonic() < until:
        sleep(0.25)
    return path.exists()
