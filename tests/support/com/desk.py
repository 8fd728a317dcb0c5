"""A planner's desk: the imitation of Excel with one workbook open, and clicks on the ribbon."""

import runpy
import shutil
from itertools import count
from unittest.mock import patch

from lotwise_excel.books.live import bridge
from lotwise_excel.ribbon import clicks, worker
from support.cases import TEMPLATES
from support.com import pywin32
from support.com.excel import Application


class Desk:
    """`solved` keeps each command's results, so that further desks need not solve again."""

    def __init__(self, path, folder, solved=None, is_german=False):
        bridge.tame(pywin32.back_end())
        self.excel, self.folder, self.solved = (
            Application(is_german),
            folder,
            {} if solved is None else solved,
        )
        self.book, self.wire = self.excel.Workbooks.Open(path), self.excel.wire
        self.messages, self._numbers = pywin32.SYSTEM.messages, count()
        pywin32.connect(self.excel)

    def click(self, command="solve", after_solving=lambda: None, **more):
        """Returns how many calls it made. The solver runs in this process."""

        def solve(_, task, job, show):
            command = task.name
            if command not in self.solved:
                self.solved[command] = worker.Results(command, job, task.perform(job), [])
            self.solved[command].save(folder)
            after_solving()
            return self.solved[command]

        (folder := self.folder / "runs" / str(next(self._numbers))).mkdir(parents=True)
        texts = {"book": self.book.Name, "path": str(self.folder), "addin": "Lotwise.xlam"} | more
        fields = {"command": command, "window": pywin32.WINDOW}
        fields |= {name: text.encode("utf-16-be").hex() for name, text in texts.items()}
        (folder / "request.txt").write_text("".join(f"{name}={value}\r\n" for name, value in fields.items()))
        before = self.wire.counts.total()
        with patch.multiple(worker.Worker, __init__=lambda *_: None, run=solve, close=lambda _: None):
            clicks.run(folder)
        return self.wire.counts.total() - before

    @property
    def values(self):
        return {sheet.Name: dict(sheet.values) for sheet in self.book.Sheets.members}


def starter_calls(folder):
    """The calls of a whole click on Solve: in the starter without its results, and in the one that ships."""
    (empty := folder / "empty").mkdir()
    (empty / "starter.xlsx").write_bytes(runpy.run_path(TEMPLATES / "starter.py")["starter_workbook"]())
    shipped, solved, counts = shutil.copyfile(TEMPLATES / "starter.xlsx", folder / "starter.xlsx"), {}, []
    for path in (empty / "starter.xlsx", shipped):
        counts.append((desk := Desk(path, path.parent, solved)).click())
        assert desk.messages == []
    return counts
