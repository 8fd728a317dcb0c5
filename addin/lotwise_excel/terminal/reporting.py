"""Runs a command, and reports how it ended: in words, as an exit code, and with --json in a file."""

import json
import sys
import tempfile
import traceback
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from time import monotonic
from typing import Any

from lotwise import InputError
from lotwise.problem.plurals import plural
from lotwise.problem.text import label
from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.books.saved.package import replace_file
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.outcome import Outcome
from lotwise_excel.sheet.notices import BadWorkbook, Notice, WriteError
from lotwise_excel.terminal.door import TerminalDoor

EXIT_CODES = {
    "ok": 0,
    "optimal": 0,
    "feasible": 0,
    "failed": 1,
    "bad input": 2,
    "infeasible": 3,
    "no plan": 4,
}
_PLACES = ("book", "out", "json")  # the options that are for the door


def run_command(run: Callable[..., Any], options: Mapping[str, Any]) -> int:
    """Returns the exit code. An option that was not given is left to the default that `run` has for it."""
    given = {name: value for name, value in options.items() if name not in _PLACES and value is not None}
    command: Callable[[Door], Outcome | None] = partial(run, **given)
    outcome: Outcome | None
    try:
        if "json" in options:
            outcome = _JsonDoor(options["book"], options.get("out"), options["json"]).report(command)
        else:
            outcome = command(TerminalDoor(options.get("book"), options.get("out")))
    except (BadWorkbook, InputError, WriteError, _JsonIsWorkbook) as error:
        print(error, file=sys.stderr)
        return EXIT_CODES["failed" if isinstance(error, WriteError) else "bad input"]
    return EXIT_CODES[str(outcome["status"]) if outcome else "ok"]


class _JsonIsWorkbook(Exception):
    """Writing the outcome would destroy a workbook, so not even this refusal is written."""


class _JsonDoor(TerminalDoor):
    """For the commands that take --json. Programs rely on those, so every failure is an outcome too."""

    def __init__(self, book: Path, out: Path | None, json_path: Path | None) -> None:
        super().__init__(book, out)
        self._json = json_path
        self._keep_json_off(book)
        self._keep_json_off(out)

    def _keep_json_off(self, workbook: Path | None) -> None:
        if self._json and workbook and self._json.resolve() == workbook.resolve():
            raise _JsonIsWorkbook("--json names the workbook itself. Give it a file of its own.")

    def _open(self, path: Path, out: Path) -> FileBook:
        self._keep_json_off(out)
        book = FileBook(path, out)
        if out.suffix.lower() != path.suffix.lower():
            message = f"Excel would not open the result as {out.name}."
            raise BadWorkbook([Notice(message, f"End --out in {path.suffix}.")])
        return book

    def report(self, command: Callable[[Door], Outcome | None]) -> Outcome:
        started = monotonic()
        outcome = self._outcome_of(command)
        outcome.setdefault("seconds", monotonic() - started)
        if self._json:
            text = json.dumps(outcome, indent=1, default=label, allow_nan=False)
            replace_file(self._json, f"{text}\n".encode())
        return outcome

    def _outcome_of(self, command: Callable[[Door], Outcome | None]) -> Outcome:
        try:
            return command(self) or {"status": "ok"}
        except _JsonIsWorkbook:
            raise
        except BadWorkbook as bad:
            problems = f"{len(bad.problems)} {plural(len(bad.problems), 'problem')}"
            self.note(f"{self.saved_book().name} has {problems}. Nothing was changed.", is_bad=True)
            return self.without_plan("bad input", bad.problems)
        except WriteError as error:
            return self.without_plan("failed", [Notice(str(error))])
        except Exception as error:
            return self.without_plan("failed", [_own_fault(error)])


def _own_fault(error: Exception) -> Notice:
    """The traceback goes into a file, which the notice names."""
    with tempfile.NamedTemporaryFile(
        "w", prefix="lotwise-", suffix=".log", delete=False, encoding="utf-8"
    ) as log:
        traceback.print_exception(error, file=log)
    what = "ran out of memory" if isinstance(error, MemoryError) else "failed, through a fault of its own"
    return Notice(f"Lotwise {what}.", f"Please report it, with {log.name}.")
