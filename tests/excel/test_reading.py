"""Finding and reading tables, and the list of problems."""

from datetime import datetime

import numpy as np
import pytest

from lotwise.problem.catalogue import PARAMETERS
from support import books
from support.cases import ROOT, TEMPLATE_NAMES, by, load, paper, problem, small
from support.layouts import any_layout

SOURCES = [paper(name) for name in TEMPLATE_NAMES] + [
    load(ROOT / f"tests/cases/wide/mixed_{n}.json") for n in (13, 18)
]


@pytest.fixture
def book(tmp_path):
    return lambda tables, *how, **options: books.write_book(tmp_path / "book.xlsx", tables, *how, **options)


def demand_of(path):
    return books.read(path).problem.demand[..., 0].tolist()


def warnings_of(path):
    return [str(warning) for warning in books.read(path).warnings]


def on(sheet, *writes):
    def write(workbook):
        for address, values in writes:
            workbook.get_worksheet_by_name(sheet).write_row(address, values)

    return write


@pytest.mark.parametrize("seed", range(60))
def test_any_layout_gives_the_same_data(seed, book):
    tables = SOURCES[seed % len(SOURCES)]["tables"]
    read, meant = books.read(book(any_layout(tables, seed), ("names", "sheets")[seed // 30])), problem(tables)
    assert read.warnings == []
    for name in PARAMETERS:
        np.testing.assert_array_equal(read.problem[name], meant[name], name)


@pytest.mark.parametrize(
    "grid",
    [
        [["Item", 1, 2], ["A", 1, 3], ["B", 2, 4]],
        [[None, "Period", None], ["Item", 1, 2], ["A", 1, 3], ["B", 2, 4]],
        [["Item", "Period", None], [None, 1, 2], ["A", 1, 3], ["B", 2, 4]],
        [["A", None, "B", None], [1, 2, 1, 2], [1, 3, 2, 4]],
        [["Item", "A", "A", "B", "B"], ["Period", 1, 2, 1, 2], ["Value", 1, 3, 2, 4]],
        [
            ["Period", "Remarks", "a", "b", "Total"],
            [1, "x", 1, 2, 3],
            [2, None, 3, 4, 7],
            ["Total", None, 4, 6, 10],
        ],
        [["Item", "Period", "demand"], ["A", 1, 1], [None, 2, 3], ["B", 1, 2], [None, 2, 4]],
    ],
)
def test_shapes_that_people_draw(grid, book):
    assert demand_of(book(small(2, items="AB", demand=grid))) == [[1, 2], [3, 4]]


def test_bare_numbers_that_could_be_periods_or_levels_are_refused(book):
    prices = [["Supplier", 1, 2], ["S", 5, 4]]
    run = books.solve(book(small(2, unit_price=prices, price_break=by("Level", (2, 5)))))
    assert (run.code, run.cells) == (2, ["Input 5!B3:D3"])
    assert "Period or Level" in run.text


@pytest.mark.parametrize(
    "prices",
    [
        [["Supplier", 1, None, 2, None], [None, "DL1", "DL2", "DL1", "DL2"], ["S", 5, 4, 7, 6]],
        [["Period", 1, None, 2, None], ["Level", 1, 2, 1, 2], ["Supplier"], ["S", 5, 4, 7, 6]],
    ],
)
def test_bare_numbers_that_their_table_settles(prices, book):
    read = books.read(book(small(2, unit_price=prices, price_break=[[1, 2], [0, 9]]))).problem
    assert read["unit_price"][:, 0, 0].tolist() == [[5, 4], [7, 6]]
    assert read["price_break"][1, 0, 0].tolist() == [0, 9]


def test_a_name_beats_a_table_and_a_table_beats_a_sheet(book):
    def sheet(workbook):
        workbook.add_worksheet("DEMAND").write_column(0, 0, ["Value", 1])

    def name(workbook):
        workbook.add_worksheet("It's mine").write_column(0, 0, ["Value", 2])
        workbook.define_name("DeMand", "='It''s mine'!$A:$A")

    assert demand_of(book(small(), "tables", sheet)) == [[10]]
    assert demand_of(book(small(), "sheets", name)) == [[2]]


@pytest.mark.parametrize("how", ["names", "tables"])
def test_a_row_added_under_a_table_is_read(how, book):
    path = book(small(2, demand=by("Period", (1, 5))), how, on("Input 4", ("B5", [2, 7])))
    assert demand_of(path) == [[5], [7]]
    assert "read as B3:C5" in warnings_of(path)[0]


def test_a_column_added_beside_a_wide_table_is_read(book):
    grid = [["Period", "A"], [1, 5]]
    assert demand_of(
        book(small(items="AB", demand=grid), extra=on("Input 4", ("D3", ["B"]), ("D4", [6])))
    ) == [[5, 6]]


def test_a_row_further_down_is_reported(book):
    path = book(small(2, demand=by("Period", (1, 5))), extra=on("Input 4", ("B7", [2, 7])))
    assert demand_of(path) == [[5], [0]]
    assert warnings_of(path)[0].startswith("Input 4!B7:C7: This row under demand was not read")


def test_the_next_tables_title_is_no_row_of_this_one(book):
    def stack(workbook):
        on("Input 2", ("B6", ["Spot prices"]), ("B7", ["Value"]), ("B8", [9]))(workbook)
        workbook.define_name("spot_price", "='Input 2'!$B$7:$B$8")

    read = books.read(book(small(), extra=stack))
    assert (read.problem.items.labels, read.warnings) == (["A"], [])


def test_formulas_count_by_their_saved_values(book):
    assert demand_of(book(small(demand=by("", [("=2*3", 6)])))) == [[6]]


def test_every_problem_comes_in_one_list_and_nothing_is_written(book, capsys):
    path = book(
        small(
            2,
            demand=by("Period Item", (1, "Z", 5), (datetime(2026, 1, 4), "A", 5)),
            unit_price=by("Level", (1, "cheap"), (2, 2), (3, 1)),
            price_break=by("Level", (2, 50), (3, 20)),
            defect_rate=1.2,
            supplier_capacity=by("", [("=NA()", "#N/A")]),
            holding_cost=by("", [("=1+1", "")]),
            order_cost=[["what", "ever"], [1.5, 2.5]],
        )
    )
    before = path.read_bytes()
    run = books.solve(path)
    assert (run.code, run.outcome["status"]) == (2, "bad input")
    assert sorted(run.cells) == [
        "Input 10!B3",
        "Input 4!B5",
        "Input 4!C4",
        "Input 5!C4",
        "Input 6!C5",
        "Input 7!B4",
        "Input 8!B4",
        "Input 9!B4",
    ]
    for words in (
        "not in the list items",
        "'1-4",
        "not a number",
        "out of order",
        "over 100%",
        "#N/A",
        "no saved value",
    ):
        assert words in run.text
    assert all(fault["remedy"] for fault in run.outcome["problems"])
    assert "Input 8!B4: The cell shows #N/A" in capsys.readouterr().err
    assert path.read_bytes() == before
    assert sorted(file.name for file in path.parent.iterdir()) == ["book.xlsx", "outcome.json"]


def test_a_missing_list_hides_no_other_problem(book):
    tables = small(defect_rate=2, late_rate=by("Supplier", ("Q", 0)), price_break=by("Level", (2, 9), (3, 5)))
    del tables["items"]
    run = books.solve(book(tables))
    assert len(run.cells) == 4
    assert "The list items is missing" in run.text


def test_an_unknown_header_of_a_wide_table_is_named_once(book):
    run = books.solve(book(small(2, items="AB", demand=[["Period", "A", "Bb"], [1, 1, 2], [2, 3, 4]])))
    assert run.cells == ["Input 4!D3"]


@pytest.mark.parametrize(
    ("name", "refers_to", "words"),
    [
        ("spot_price", "=#REF!", "deleted"),
        ("spot_price", "=OFFSET('Input 4'!$B$3,0,0,2,1)", "not one block"),
        ("spot_prices", "='Input 4'!$B$3:$B$4", "Did you mean spot_price"),
        ("lotwise_format", "=4", "newer Lotwise"),
    ],
)
def test_a_bad_name_is_a_problem(name, refers_to, words, book):
    run = books.solve(book(small(), extra=lambda workbook: workbook.define_name(name, refers_to)))
    assert run.code == 2
    assert words in run.text


def test_a_table_that_the_last_solve_read_is_missed(book):
    solved = books.solve(book(small(holding_cost=1))).out
    books.edit(solved, lambda workbook: workbook.defined_names.pop("holding_cost"))
    assert "holding cost, but it is gone" in books.all_text(
        books.sheet_values(books.solve(solved).out)["Summary"]
    )
