"""Where the buttons save the files that they make. None replaces a file."""

import os
from pathlib import Path, PurePath

from lotwise_excel import resources
from lotwise_excel.books.saved.file import beside
from lotwise_excel.ribbon.runs import Request


def beside_book(request: Request, ending: str, suffix: str) -> Path:
    """In Documents, under Lotwise, if the workbook has no folder that can be written in."""
    own = request.book_folder
    folder = own if own and os.access(own, os.W_OK) else _documents()
    return beside(folder / PurePath(request.book).name, ending, suffix)


def for_new_book(name: str) -> Path:
    return beside(_documents() / "Lotwise", name, ".xlsx")


def _documents() -> Path:
    folder = resources.documents_folder()
    folder.mkdir(parents=True, exist_ok=True)
    return folder
