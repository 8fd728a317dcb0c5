"""Rolls workbooks forward, and holds the outcome against the engine's own roll."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import openpyxl
import pytest

import lotwise
from lotwise.problem.catalogue import PARAMETERS
from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.commands.shared.job import Job, Options
from support import books
from support.extracts import Said, command


def roll(book, *options):
    out = book.with_name(f"{book.stem}_next{book.suffix}")
    return command(out, "roll-forward", book, "--out", out, *options)


def later_units(problem):
    """What is due after the last period: by table, periods ahead and item."""
    found = Counter()
    for line in problem.later:
        for item in problem.items.labels[line.items]:
            found[line.table, line.ahead, item] += line.quantity
    return dict(+found)


def assert_same_inputs(found, wanted):
    assert found.periods.labels == wanted.periods.labels
    assert found.settings.values == pytest.approx(wanted.settings.values, nan_ok=True)
    assert later_units(found) == pytest.approx(later_units(wanted))
    for name in PARAMETERS:
        np.testing.assert_allclose(found[name], wanted[name], rtol=1e-11, atol=1e-9, err_msg=name)


@dataclass
class Rolled(Said):
    @property
    def is_in_place(self):
        return "because" not in self.text

    def cells(self, sheet, **options):
        """The sheet with its formulas, or with `data_only` their saved values."""
        return openpyxl.load_workbook(self.out, **options)[sheet]

    def rows(self, sheet, cells, **options):
        return [[cell.value for cell in row] for row in self.cells(sheet, **options)[cells]]


def checked_roll(solved, *options):
    """The copy must be a sound file with the inputs that the engine gives, and the original unchanged."""
    before, said = solved.read_bytes(), roll(solved, *options)
    assert said.code == 0 and solved.read_bytes() == before, said.text
    assert set(books.package_faults(said.out)) <= set(books.package_faults(solved))
    job = Job.on(FileBook(solved, solved), Options(), will_write=False)
    tables = {name: frame.to_pandas() for name, frame in job.inputs.frames.items()}
    wanted = lotwise.roll_forward(job.fitting_plan().result, tables, keep_end="--keep-end" in options)
    assert_same_inputs(said.problem, lotwise.read_problem(wanted.tables, plan_anyway=True))
    return Rolled(**vars(said))


def solved_and_rolled(book, *options):
    run = books.run("solve", book, "--gap", 0.2)
    assert run.code == 0, run.text
    return checked_roll(run.out, *options)
