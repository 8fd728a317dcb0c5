"""The Windows shortcut that solves a saved workbook, for sites that block the add-in."""

import os
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from lotwise_excel.books.saved.file import beside
from lotwise_excel.terminal import cli

_FILTER = "Excel workbooks\0*.xlsx;*.xlsm\0"


def main(arguments: list[str]) -> int:
    """Solves the workbooks dropped on the shortcut, or asks for one, and opens the results."""
    worst = 0
    for book in map(Path, arguments or _ask()):
        print(f"Solving {book.name}. Press Ctrl+C to stop with the best plan so far.")
        out = beside(book, "solved", book.suffix)
        worst = max(worst, cli.main(["solve", str(book.absolute()), "--out", str(out.absolute())]))
        if out.exists() and sys.platform == "win32":
            with suppress(OSError):  # nothing here opens workbooks
                os.startfile(out)
    if worst:
        with suppress(EOFError):
            input("Press Enter to close this window.")
    return worst


def _ask() -> list[str]:
    dialogs = import_module("win32gui")
    try:
        return [dialogs.GetOpenFileNameW(Filter=_FILTER, Title="Choose a saved Lotwise workbook")[0]]
    except dialogs.error:  # Cancel
        return []
