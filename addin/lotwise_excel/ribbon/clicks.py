"""From a click to what it does. Every failure ends in a plain message."""

import traceback
from collections.abc import Callable
from contextlib import nullcontext
from importlib.metadata import version
from pathlib import Path

from filelock import Timeout

from lotwise import InputError
from lotwise_excel.commands import COMMANDS
from lotwise_excel.commands.check import MEND, check, write_check
from lotwise_excel.commands.shared.writing import write_problems
from lotwise_excel.entry.creating import add_tables
from lotwise_excel.ribbon import extracts, files, solving
from lotwise_excel.ribbon.excel import Excel
from lotwise_excel.ribbon.runs import Request
from lotwise_excel.sheet.notices import BadWorkbook, ForeignWorkbook, WriteError

Action = Callable[[Request, Excel], object]
MOST_LINES = 8  # of problems, in a message box


def _check(request: Request, excel: Excel) -> None:
    book = excel.book("checking the workbook")
    write_check(book, *check(book))


def _solve(request: Request, excel: Excel) -> None:
    """Bad input goes on a sheet, unless the workbook is not one for this Lotwise to write in."""
    try:
        solving.solve(request, excel)
    except ForeignWorkbook:
        raise
    except BadWorkbook as bad:
        write_problems(excel.book("listing the problems"), "No new plan", {MEND: bad.problems})


def _new(request: Request, excel: Excel) -> None:
    from_files = {"extracts": extracts.new, "examples": extracts.new_from_examples}
    from_files.get(request.argument, files.new)(request, excel)


# These write in the workbook, so only one of them runs on it at a time.
_WRITERS: dict[str, Action] = {
    **dict.fromkeys(COMMANDS, _solve),
    "check": _check,
    "again": solving.write_again,
    "import": extracts.import_files,
    "refresh": extracts.refresh,
    "add": lambda request, excel: add_tables(excel.book("adding a table"), [request.argument]),
}
ACTIONS: dict[str, Action] = {
    **_WRITERS,
    "stop": solving.stop,
    "new": _new,
    "roll": files.roll_forward,
    "export": files.export,
    "share": files.share,
    "help": files.show_help,
}


def run(folder: Path) -> None:
    request = Request.read(folder)
    excel = Excel(request)
    try:
        _act(request, excel)
    except Timeout:
        excel.tell("This workbook is already being solved. Wait for its results, or click Stop.")
    except (WriteError, BadWorkbook, InputError) as error:
        if error.__cause__:
            traceback.print_exc()
        lines = str(error).splitlines()
        if len(lines) > MOST_LINES and not isinstance(error, WriteError):
            lines = [*lines[:MOST_LINES], "And more: click Check."]
        excel.tell("\n".join(lines))
    except OSError as error:
        traceback.print_exc()
        excel.tell(f"{error.filename or 'A file'} could not be used: {error.strerror}.")
    except Exception:
        traceback.print_exc()
        excel.tell(f"Lotwise could not finish. Your inputs are unchanged.\n\nDetails: {folder / 'log.txt'}")


def _act(request: Request, excel: Excel) -> None:
    if request.version not in (None, version("lotwise")) or request.command not in ACTIONS:
        raise WriteError(
            f"The add-in is version {request.version}, but the program behind it is {version('lotwise')}. "
            'Close Excel, and run the setup program again, or "lotwise addin install".'
        )
    request.clean_up()
    excel.restore_settings()
    if request.command in ("stop", "help"):
        ACTIONS[request.command](request, excel)
        return
    with request.lock() if request.command in _WRITERS else nullcontext():
        try:
            ACTIONS[request.command](request, excel)
        finally:
            excel.finish()
