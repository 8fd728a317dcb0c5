"""A workbook saved by a release opens, whole, in every later one."""

import shutil

import pytest

from support import books
from support.cases import ROOT


def test_format_1(tmp_path):
    frozen = shutil.copyfile(ROOT / "tests/frozen/format_1.xlsx", tmp_path / "book.xlsx")
    assert books.read(frozen).warnings == []
    run = books.solve(frozen, "--gap", 0.001)
    assert run.outcome["net_cost"] == pytest.approx(-635.6608, abs=1)
    before, after = books.sheet_values(frozen), books.sheet_values(run.out)
    assert list(after)[: len(before)] == list(before)
    assert not any(title.startswith("Lotwise") for title in after)
