"""Which files this user has allowed each workbook to read.

A workbook may come from anyone, and a path in it may point at a private file or at another computer. So a
path is not even looked at until this user has named it or allowed it. The record stays on this computer.
"""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path


def absolute(path: Path, folder: Path | None = None) -> Path:
    """Worked out from the text alone. A relative path starts in `folder`."""
    return Path(os.path.abspath(folder / path if folder else path))


def _token(book_id: str, path: Path) -> Path:
    digest = hashlib.sha256(f"{book_id}\n{os.path.normcase(path)}".encode(errors="replace")).hexdigest()
    return user_data_path("Lotwise", appauthor=False) / "allowed files" / digest[:32]


def allow(book_id: str, paths: Iterable[Path]) -> None:
    """If the record cannot be written, the user is simply asked again."""
    for token in (_token(book_id, path) for path in paths):
        with suppress(OSError):
            token.parent.mkdir(parents=True, exist_ok=True)
            token.touch()


def not_allowed(book_id: str, paths: Iterable[Path]) -> list[Path]:
    return [path for path in dict.fromkeys(paths) if not _token(book_id, path).exists()]
