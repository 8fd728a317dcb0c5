"""The folder of one click: its request, and the files through which the processes talk."""

import hashlib
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from time import time

from filelock import FileLock, Timeout

KEEP_DAYS = 7
REQUEST, PROGRESS, STOP, RESULTS = "request.txt", "progress.txt", "stop", "results.pickle"


def _text(digits: str) -> str:
    """VBA writes text in the system's code page, so it travels as UTF-16 in hexadecimal."""
    return bytes.fromhex(digits).decode("utf-16-be", "replace")


@dataclass(frozen=True)
class Request:
    """A workbook is known by its name alone: a OneDrive path is a URL, and an unsaved book has none.

    `files`, `start` and `horizon` are the user's answers in the add-in's dialogs.
    """

    folder: Path
    tag: str  # of the button
    book: str
    path: str
    sheet: str
    window: int
    version: str | None
    files: tuple[Path, ...] = ()
    start: str = ""
    horizon: str = ""
    addin: str = ""  # the name of the add-in's file

    @classmethod
    def read(cls, folder: Path) -> "Request":
        fields = dict(line.split("=", 1) for line in (folder / REQUEST).read_text("ascii").split())
        texts = {
            name: _text(fields.get(name, ""))
            for name in ("book", "path", "sheet", "start", "horizon", "addin")
        }
        files = tuple(Path(_text(digits)) for digits in fields.get("files", "").split(",") if digits)
        window, version = int(fields["window"]), fields.get("version")
        tag = fields.get("command", "solve")
        return cls(folder, tag, window=window, version=version, files=files, **texts)

    @property
    def book_folder(self) -> Path | None:
        """None for a workbook that is unsaved or on the web."""
        return Path(self.path) if self.path and "://" not in self.path else None

    def lock(self) -> FileLock:
        """Held for as long as something works on this workbook. The system frees it after a crash."""
        book_id = hashlib.sha256(self.book.encode()).hexdigest()[:16]
        return FileLock(self.folder.parent / f"{book_id}.lock", blocking=False)

    def writing_lock(self, wait: bool) -> FileLock:
        """Held during a write into any workbook."""
        return FileLock(self.folder.parent / "writing.lock", blocking=wait)

    @property
    def is_running(self) -> bool:
        if not (self.folder / PROGRESS).exists() or (self.folder / "finished").exists():
            return False
        try:
            with self.lock():
                return False
        except Timeout:
            return True

    def others(self) -> list["Request"]:
        """The other runs, the newest first."""
        found = []
        for request in self.folder.parent.glob(f"*/{REQUEST}"):
            with suppress(OSError, ValueError, KeyError):  # one may be half written
                found.append((request.stat().st_mtime_ns, Request.read(request.parent)))
        return [run for _, run in sorted(found, key=lambda pair: -pair[0]) if run.folder != self.folder]

    def clean_up(self) -> None:
        """Old runs go, since their results hold the workbook's inputs."""
        for run in self.others():
            with suppress(OSError):
                if (
                    time() - (run.folder / REQUEST).stat().st_mtime > KEEP_DAYS * 86_400
                    and not run.is_running
                ):
                    shutil.rmtree(run.folder)
