"""A workbook saved by a release opens, whole, in every later one."""

import shutil

import pytest

from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.importing.sources_sheet import Sources
from lotwise_excel.terminal.cli import main
from support import books
from support.cases import ROOT
from support.week import order_now


def test_format_1(tmp_path):
    frozen = shutil.copyfile(ROOT / "tests/frozen/format_1.xlsx", tmp_path / "book.xlsx")
    assert books.read(frozen).warnings == []
    run = books.solve(frozen, "--gap", 0.001)
    assert run.outcome["net_cost"] == pytest.approx(-635.6608, abs=1)
    before, after = books.sheet_values(frozen), books.sheet_values(run.out)
    assert [title for title in after if title in before] == list(before)
    assert not any(title.startswith("Lotwise") for title in after)


def test_format_2(tmp_path):
    """It was made from the example extracts, which it names by paths that start beside it."""
    frozen = shutil.copyfile(ROOT / "tests/frozen/format_2.xlsx", tmp_path / "book.xlsx")
    before = books.sheet_values(frozen)
    run = books.solve(frozen, "--gap", 0.005)
    assert 33918.37 <= run.outcome["net_cost"] <= 33918.38 / 0.995
    assert [title for title in books.sheet_values(run.out) if title in before] == list(before)
    sources = Sources.read(FileBook(frozen, frozen)).files
    (stock,) = [source.file for source in sources if source.file.choices.table == "stock"]
    assert (stock.path.as_posix(), stock.choices.columns["Quantity"]) == (
        "extracts/stock.csv",
        "initial_stock",
    )


def test_format_3(tmp_path):
    """It was solved under "carry on", with a quantity of the planner's own. Its plan is used as it stands."""
    frozen = shutil.copyfile(ROOT / "tests/frozen/format_3.xlsx", tmp_path / "book.xlsx")
    before = books.sheet_values(frozen)
    assert main(["export-orders", str(frozen), "--this-period"]) == 0
    assert "R-020,400," in (tmp_path / "book_orders/V20.csv").read_text("utf-8-sig")
    run = books.run("solve", frozen)
    assert list(books.sheet_values(run.out)) == list(before)
    assert run.outcome["net_cost"] == pytest.approx(before["Summary"][4][0])
    assert order_now(run.out)["V20", "R-020"]["Your quantity"] == 400
