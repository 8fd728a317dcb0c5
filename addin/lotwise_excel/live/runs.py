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


@dataclass(frozen=True)
class Request:
    """A workbook is known by its name alone: a OneDrive path is a URL, and an unsaved book has none."""

    folder: Path
    command: str
    argument: str
    book: str
    path: str
    sheet: str
    window: int
    version: str | None

    @classmethod
    def read(cls, folder: Path) -> "Request":
        fields = dict(line.split("=", 1) for line in (folder / REQUEST).read_text("ascii").split())
        # VBA writes text in the system's code page, so names travel as UTF-16 in hexadecimal.
        book, path, sheet = (
            bytes.fromhex(fields.get(name, "")).decode("utf-16-be", "replace")
            for name in ("book", "path", "sheet")
        )
        command, _, argument = fields.get("command", "solve").partition(":")
        return cls(folder, command, argument, book, path, sheet, int(fields["window"]), fields.get("version"))

    def lock(self) -> FileLock:
        """Held for as long as something works on this workbook. The system frees it after a crash."""
        book_id = hashlib.sha256(self.book.encode()).hexdigest()[:16]
        return FileLock(self.folder.parent / f"{book_id}.lock", blocking=False)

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
