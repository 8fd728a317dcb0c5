"""The process that solves, apart from the one that talks to Excel. A crash or a hang ends only this one."""

import pickle
import re
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from time import monotonic

import psutil

from lotwise import Progress
from lotwise_excel.books.saved.package import replace_file
from lotwise_excel.commands.shared.job import Done, Job
from lotwise_excel.commands.shared.messages import progress_text
from lotwise_excel.commands.shared.task import Task
from lotwise_excel.ribbon.runs import PROGRESS, RESULTS, STOP
from lotwise_excel.sheet.notices import BadWorkbook, Notice, WriteError

# The ribbon starts pythonw.exe, under which the solver's own workers would have no standard streams.
PYTHON = re.sub(r"(?i)pythonw\.exe$", "python.exe", sys.executable)
PROGRAM = [PYTHON, "-I", "-c", "from lotwise_excel.ribbon.worker import main; main()"]
SILENT_SECONDS, SILENT_AFTER_STOP = 180.0, 30.0  # with no sign of life for so long, the solver has hung
POLL_SECONDS = 0.5


@dataclass(frozen=True)
class Results:
    """What a run leaves in its folder: `done`, or else the problems that stopped it."""

    command: str
    job: Job
    done: Done | None
    problems: list[Notice]

    def save(self, folder: Path) -> None:
        replace_file(folder / RESULTS, f"{version('lotwise')}\n".encode() + pickle.dumps(self))

    @classmethod
    def load(cls, folder: Path) -> "Results | None":
        """Only this user's own Lotwise writes in the folder, and nothing in a workbook names it."""
        with suppress(FileNotFoundError), (folder / RESULTS).open("rb") as file:
            if file.readline().decode().strip() == version("lotwise"):
                return pickle.load(file)
        return None


class Worker:
    """Starts at once, so that it loads its libraries while the workbook is being read."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        with (folder / "solver.txt").open("wb") as log:
            hidden = getattr(subprocess, "CREATE_NO_WINDOW", 0)
            self._process = subprocess.Popen(
                [*PROGRAM, str(folder)], stdin=subprocess.PIPE, stdout=log, stderr=log, creationflags=hidden
            )

    def run(self, task: Task, job: Job, show: Callable[[str], None]) -> Results:
        """Raises WriteError if the solver crashes or hangs."""
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as pipe:  # it may have died already
            pickle.dump((task, job), pipe)
        patience = max(SILENT_SECONDS, job.problem.settings.values["time_limit"])
        last, heard = "", monotonic()
        while not self._has_ended():
            if (text := self._progress()) and text != last:
                last, heard = text, monotonic()
                show(text.partition("\n")[2])
            elif monotonic() - heard > (SILENT_AFTER_STOP if (self._folder / STOP).exists() else patience):
                raise WriteError(self._failure("stopped responding, and was ended"))
        if results := Results.load(self._folder):
            return results
        raise WriteError(self._failure("crashed"))

    def _has_ended(self) -> bool:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(POLL_SECONDS)
        return self._process.poll() is not None

    def _progress(self) -> str:
        with suppress(OSError):
            return (self._folder / PROGRESS).read_text("utf-8")
        return ""

    def _failure(self, what: str) -> str:
        return f"The solver {what}. Your workbook is unchanged.\n\nDetails: {self._folder / 'solver.txt'}"

    def close(self) -> None:
        """With any solves that it runs in parallel."""
        if self._process.poll() is None:
            with suppress(psutil.Error):
                for child in psutil.Process(self._process.pid).children(recursive=True):
                    child.kill()
            self._process.kill()
        self._process.wait()


def main() -> None:
    folder = Path(sys.argv[1])
    task, job = pickle.load(sys.stdin.buffer)

    def report(progress: Progress) -> None:
        with suppress(OSError):
            (folder / PROGRESS).write_text(f"{monotonic()}\n{progress_text(progress, task.name)}", "utf-8")

    options = job.options
    job.options = replace(options, progress=report, cancel=(folder / STOP).exists)
    try:
        results = Results(task.name, job, task.perform(job), [])
    except BadWorkbook as bad:
        results = Results(task.name, job, None, bad.problems)
    job.options = options  # The hooks cannot be pickled.
    results.save(folder)
