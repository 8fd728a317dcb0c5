"""`lotwise solve` and the studies: the whole job on a saved file."""

import json
import signal
import sys
import tempfile
import threading
import traceback
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from time import monotonic
from typing import Any

import pandas as pd

from lotwise import Progress
from lotwise.problem.text import label
from lotwise_excel.books.saved.file import FileBook, beside, check_writable
from lotwise_excel.books.saved.package import replace_file
from lotwise_excel.commands import run_command
from lotwise_excel.commands.check import check, check_title, write_check
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.commands.shared.messages import progress_text, why_no_plan
from lotwise_excel.commands.shared.writing import write
from lotwise_excel.report import findings
from lotwise_excel.report.exceptions import shortage_line
from lotwise_excel.report.sheets import no_plan_heading
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.layout import PROBLEMS
from lotwise_excel.sheet.notices import BadWorkbook, Notice, WriteError

EXIT_CODES = {
    "ok": 0,
    "optimal": 0,
    "feasible": 0,
    "failed": 1,
    "bad input": 2,
    "infeasible": 3,
    "no plan": 4,
}

Outcome = dict[str, object]


def solve_file(command: str, path: Path, out: Path | None, json_path: Path | None, options: Options) -> int:
    started = monotonic()
    out = out or beside(path, "checked" if command == "check" else "solved", path.suffix)
    if json_path and json_path.resolve() in (path.resolve(), out.resolve()):
        print("--json names the workbook itself. Give it a file of its own.", file=sys.stderr)
        return EXIT_CODES["bad input"]
    try:
        outcome = _solve(command, path, out, options)
    except BadWorkbook as bad:
        number = len(bad.problems)
        print(f"{path.name} has {number} problem{'s' * (number > 1)}. Nothing was changed.", file=sys.stderr)
        outcome = _without_plan("bad input", bad.problems)
    except WriteError as error:
        outcome = _without_plan("failed", [Notice(str(error))])
    except Exception as error:
        with tempfile.NamedTemporaryFile(
            "w", prefix="lotwise-", suffix=".log", delete=False, encoding="utf-8"
        ) as log:
            log.write(traceback.format_exc())
        what = "ran out of memory" if isinstance(error, MemoryError) else "failed, through a fault of its own"
        outcome = _without_plan("failed", [Notice(f"Lotwise {what}.", f"Please report it, with {log.name}.")])
    outcome.setdefault("seconds", monotonic() - started)
    if json_path:
        replace_file(
            json_path, json.dumps(outcome, indent=1, default=label, allow_nan=False).encode() + b"\n"
        )
    return EXIT_CODES[str(outcome["status"])]


def _solve(command: str, path: Path, out: Path, options: Options) -> Outcome:
    book = FileBook(path, out)
    if out.suffix.lower() != path.suffix.lower():
        raise BadWorkbook(
            [Notice(f"Excel would not open the result as {out.name}.", f"End --out in {path.suffix}.")]
        )
    if command == "check":
        return _check(book, out, bool(options.plan_anyway))
    job = Job.on(book, options)
    check_writable(out)  # before the search, so that no time is wasted
    with _on_the_terminal(command, job.options) as job.options:
        done = run_command(command, job)
    solved, lines = done.solved, list[str | None]()
    is_written = write(book, command, job, done)
    if solved.result.has_plan:
        outcome = _with_plan(solved)
        name, figure = findings.headline(solved)
        stress = None if command in ("stress", "hedge") else findings.stress_line(solved)
        lines = [f"{name}: {figure:,.2f}", shortage_line(solved), stress, findings.closeness(solved.result)]
        lines += [f"Warning: {warning}" for warning in findings.warnings(solved)]
    else:
        if solved.result.status == "infeasible":
            print(no_plan_heading(solved.result), file=sys.stderr)
        outcome = _without_plan(solved.result.status, why_no_plan(solved))
    if command in done.reports:
        lines += ["", *done.reports[command].findings]
    if is_written:
        with suppress(BrokenPipeError):  # the plan is written, whether or not anyone reads on
            print("\n".join(line for line in [*lines, f"Wrote {out}"] if line is not None))
    return {**outcome, **done.figures, "out": str(out) if is_written else None}


def _check(book: FileBook, out: Path, plan_anyway: bool) -> Outcome:
    problems, warnings = check(book, plan_anyway)
    print(check_title(problems, warnings), *(f"Warning: {warning}" for warning in warnings), sep="\n")
    outcome = _without_plan("bad input" if problems else "ok", problems)
    if problems or warnings or PROBLEMS in ownership.result_sheets(book):
        write_check(book, problems, warnings)
        print(f"Wrote {out}")
        outcome["out"] = str(out)
    return outcome | {"warnings": list(map(str, warnings))}


@contextmanager
def _on_the_terminal(command: str, options: Options) -> Iterator[Options]:
    """Show progress on one line, and let Ctrl+C stop the search with its best plan so far."""
    stop, shown = threading.Event(), sys.stderr is not None and sys.stderr.isatty()

    def show(progress: Progress) -> None:
        print(f"\r{progress_text(progress, command):<78}", end="", file=sys.stderr, flush=True)

    can_catch = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, lambda *_: stop.set()) if can_catch else None
    try:
        yield replace(options, progress=show if shown else None, cancel=stop.is_set)
    finally:
        if can_catch:
            signal.signal(signal.SIGINT, before)
        if shown:
            print(f"\r{'':<78}\r", end="", file=sys.stderr)


def _without_plan(status: str, problems: Sequence[Notice]) -> Outcome:
    listed = []
    for notice in problems:
        print(f"- {notice}", file=sys.stderr)
        sheet, cell = (notice.where.sheet, notice.where.address) if notice.where else (None, None)
        listed.append({"sheet": sheet, "cell": cell, "message": notice.message, "remedy": notice.remedy})
    empty: Outcome = {"net_cost": None, "bound": None, "gap": None, "costs": {}, "orders": [], "warnings": []}
    return {"status": status, **empty, "exceptions": [], "problems": listed, "out": None}


def _records(table: pd.DataFrame) -> list[dict[Hashable, Any]]:
    records = table.astype(object).where(table.notna(), None).to_dict("records")
    for record in records:
        if record["quantity"].is_integer():
            record["quantity"] = int(record["quantity"])
    return records


def _with_plan(solved: Solved) -> Outcome:
    result = solved.result
    return {
        "status": result.status,
        "net_cost": result.net_cost,
        "bound": result.bound,
        "gap": result.gap,
        "seconds": result.seconds,
        "costs": dict(result.costs),
        "orders": _records(solved["orders"]),
        "exceptions": _records(solved["exceptions"]),
        "warnings": findings.warnings(solved),
        "problems": [],
    }
