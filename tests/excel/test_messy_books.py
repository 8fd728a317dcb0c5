"""Workbooks as planners keep them give the same data as clean ones."""

from datetime import datetime

import numpy as np
import pytest

from lotwise.problem.catalogue import PARAMETERS
from support import books
from support.cases import by, problem, small
from support.messy_books import BOOKS, DEMAND, seeded
from support.odd_files import WITH_MACROS, with_macros


@pytest.mark.parametrize("seed", range(80))
def test_any_typing_and_layout_of_the_same_data_gives_the_same_tables(seed, tmp_path):
    path, tables = seeded(tmp_path / "book.xlsx", seed)
    read, meant = books.read(path).problem, problem(tables)
    for name in PARAMETERS:
        np.testing.assert_allclose(read[name], meant[name], rtol=1e-12, err_msg=name)


@pytest.mark.parametrize("kind", BOOKS)
def test_a_habit_of_planners(kind, tmp_path):
    read = books.read(BOOKS[kind](tmp_path / "book.xlsx"))
    assert (read.problem.demand[..., 0].tolist(), read.warnings) == (DEMAND, [])


def test_dates_of_1904_are_written_back_as_such(tmp_path):
    run = books.solve(BOOKS["dates from 1904"](tmp_path / "book.xlsx"))
    assert books.table_under(books.sheet_values(run.out)["Orders"], "Period")[0]["Period"] == datetime(
        2027, 1, 1
    )


def test_a_workbook_with_macros_keeps_them(tmp_path):
    run = books.solve(with_macros(books.write_book(tmp_path / "book.xlsx", small())))
    assert (run.outcome["net_cost"], run.out.suffix) == (20, ".xlsm")
    assert books.parts(run.out)["xl/vbaProject.bin"] == b"their macros"
    assert WITH_MACROS.encode() in books.parts(run.out)["[Content_Types].xml"]


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!"])
@pytest.mark.parametrize(("cell", "rows"), [("C4", lambda bad: ("A", bad)), ("B4", lambda bad: (bad, 5))])
def test_an_error_in_a_value_or_a_key_names_its_cell(error, cell, rows, tmp_path):
    run = books.solve(
        books.write_book(tmp_path / "book.xlsx", small(supplier_capacity=by("Item", rows(("=X1", error)))))
    )
    assert (run.code, run.cells) == (2, [f"Input 6!{cell}"]) and error in run.text


def test_rows_that_clash_are_both_named(tmp_path):
    run = books.solve(books.write_book(tmp_path / "book.xlsx", small(demand=by("Item", ("A", 1), ("a ", 2)))))
    assert run.cells == ["Input 4!C5"] and "Input 4!C4" in run.text


def test_bare_numbers_that_are_taken_for_levels_get_a_warning(tmp_path):
    tables = small(5, unit_price=[["Supplier", 1, 2], ["S", 5, 4]], price_break=by("Level", (2, 5)))
    (warning,) = books.read(books.write_book(tmp_path / "book.xlsx", tables)).warnings
    assert "read as levels, not periods" in warning.message


def test_names_that_look_like_formulas_stay_text_in_charts(tmp_path):
    run = books.solve(
        books.write_book(tmp_path / "book.xlsx", small(2, ["=1+1"], ["@x"], holding_cost=1, safety_stock=1))
    )
    parts = books.parts(run.out)
    charts = b"".join(data for name, data in parts.items() if "/charts/" in name)
    assert b"<c:v>=1+1</c:v>" in charts and b"<c:v>@x</c:v>" in charts
    assert not any(b"f>1+1" in data or b"f>=1+1" in data for data in parts.values())
