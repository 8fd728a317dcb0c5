"""Writes made-up extracts, and runs the commands that read them."""

import io
import re
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.reading.inputs import read_inputs
from lotwise_excel.terminal.cli import main
from support import books

WEEKS = ("--start", "2027-03-01", "--every", "week", "--periods")
# The first day, the length and the number of the periods for each of the shared sets of extracts.
REAL = {"adventure_works": ("2025-08-11", "week", 26), "circuit_board": ("2027-01-01", "month", 6)}


def horizon_flags(name):
    start, every, periods = REAL[name]
    return "--start", start, "--every", every, "--periods", periods


@dataclass
class Said:
    code: int
    text: str
    out: Path

    @property
    def problem(self):
        assert self.code == 0, self.text
        return read_inputs(FileBook(self.out, self.out), plan_anyway=True).problem

    @property
    def cost(self):
        assert self.code == 0, self.text
        return books.solve(self.out).outcome["net_cost"]

    @property
    def refusal(self):
        assert self.code == 2, self.text
        return self.text


def command(out, *words):
    with redirect_stdout(printed := io.StringIO()), redirect_stderr(printed):
        code = main(list(map(str, words)))
    return Said(code, printed.getvalue(), out)


def write_files(folder, files):
    """`files` has each file's text, by its name."""
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return [folder / name for name in files]


def new(out, files, *options, weeks=4):
    return command(out, "new", out, "--from", *files, *WEEKS, weeks, *options)


def imported(book, file, folder, *options):
    """The result goes into a new workbook in the folder, which must be as valid a package as the old one."""
    out = folder / f"imported {len(list(folder.iterdir()))}.xlsx"
    said = command(out, "import", book, file, "--out", out, *options)
    assert out.exists() == (said.code == 0)
    if out.exists():
        old, new = (
            {re.sub(r"\d+", "", fault) for fault in books.package_faults(each)} for each in (book, out)
        )
        assert new <= old
    return said


def by_item(problem, values):
    """The items that have any value, from an array whose last axis is the item."""
    found = zip(problem.items.labels, values.T.tolist(), strict=True)
    return {item: own for item, own in found if (any(own) if isinstance(own, list) else own)}


def prices(problem):
    """Each offer's first price in the first period, by supplier and item."""
    offers = zip(*problem.offers, problem.by_offer("unit_price")[0, :, 0].tolist(), strict=True)
    return {(problem.suppliers.labels[s], problem.items.labels[i]): price for s, i, price in offers}
