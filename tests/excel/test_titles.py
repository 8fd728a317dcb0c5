"""A title or a banner above a header changes nothing, even where it uses the header's words."""

from datetime import datetime

import pytest

from support import books
from support.cases import by, small

JANUARY, FEBRUARY = datetime(2027, 1, 1), datetime(2027, 2, 1)
DEMAND = [[1, 2], [3, 4]]  # This is by period and item.
LINES = [[JANUARY, "A", 1], [JANUARY, "B", 2], [FEBRUARY, "A", 3], [FEBRUARY, "B", 4]]
SHAPES = {
    "long": [["Period", "Item", "Value"], *LINES],
    "usual words": [["Month", "SKU", "Qty"], *LINES],
    "dated": [["Date", "Item", "Demand"], *LINES],
    "periods across": [["Item", JANUARY, FEBRUARY], ["A", 1, 3], ["B", 2, 4]],
    "usual words, across": [["SKU", "Jan-27", "Feb-27"], ["A", 1, 3], ["B", 2, 4]],
    "items across": [["Period", "A", "B"], [JANUARY, 1, 2], [FEBRUARY, 3, 4]],
    "two rows": [["Item", "A", None, "B", None], ["Period", *[JANUARY, FEBRUARY] * 2], ["Value", 1, 3, 2, 4]],
}
TITLES = [
    [["Details", None, "Values"]],
    [[None, "Values"]],
    [["Value"]],
    [["Items"]],
    [["Products", None, "Values"]],
    [["Demand"], ["in kg"]],
    [["Forecast"], [2027]],
    [["Values", "in thousands"], [None]],
    [["Date", datetime(2027, 1, 15)]],
    [["Date:", datetime(2026, 12, 15)], ["Printed:", datetime(2026, 12, 16)]],
    [["Supplier", "S"], ["Customer", "Acme"]],
    [["Value", 1234]],
    [[None, None, "Period"]],
    [[f"Line {n} of the heading"] for n in range(12)],
]


def read(tmp_path, how="sheets", **tables):
    case = small(items="AB") | {"periods": [["Period"], [JANUARY], [FEBRUARY]]} | tables
    return books.read(books.write_book(tmp_path / "book.xlsx", case, how))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("how", ["sheets", "names"])
def test_a_title_over_a_parameter(shape, how, tmp_path):
    for title in TITLES:
        found = read(tmp_path, how, demand=[*title, *SHAPES[shape]])
        assert (found.problem.demand[..., 0].tolist(), found.warnings) == (DEMAND, []), title


@pytest.mark.parametrize(
    "top",
    [
        [["Items"], ["Item"]],
        [["Item"], ["Item"]],
        [["Products"], ["Item"]],
        [["Items"], ["SKU"]],
        [["Items"], [None], ["Product"]],
        [["Items"], ["List all that you buy here"], ["Item"]],
        [["Items"], ["Plant 4"], ["Item", "Unit"]],
        [["Item", "Details"], ["Item", "Description"]],
        [["Part"], ["Item"]],
    ],
    ids=str,
)
@pytest.mark.parametrize("how", ["sheets", "names"])
def test_a_title_over_a_list(top, how, tmp_path):
    found = read(tmp_path, how, items=[*top, ["A"], ["B"]])
    assert (found.problem.items.labels, found.warnings) == (["A", "B"], [])


def test_titles_over_periods_offers_settings_and_studies(tmp_path):
    found = read(
        tmp_path,
        periods=[["Periods"], ["Month"], [JANUARY], [FEBRUARY]],
        unit_price=[["Item", "Value"], ["B", 7]],
        offers=[["Suppliers", None, "Terms"], ["Supplier", "Item", "unit_price"], ["S", "A", 5]],
        settings=[["Settings"], ["Setting", "Value"], ["seed", 9]],
        what_if=[["Input"], ["Case", "Input", "Change"], ["Up", "demand", 0.1]],
    )
    assert found.problem["unit_price"][:, 0, :, 0].tolist() == [[5, 7], [5, 7]]
    assert found.study_table("what_if").columns == ["Case", "Input", "Change"]
    assert found.warnings == []


@pytest.mark.parametrize("top", ["Item", "SKU"])
@pytest.mark.parametrize("names", [["Product", "Part"], ["Resin", "Product", "Material"]])
def test_a_member_that_is_called_like_a_header_stays_a_member(top, names, tmp_path):
    demand = by("Item Period", *((name, JANUARY, 5) for name in names))
    found = read(tmp_path, items=[[top], *([name] for name in names)], demand=demand)
    assert (found.problem.items.labels, found.problem.demand.sum()) == (names, 5 * len(names))


@pytest.mark.parametrize("rows", [["Items", "Product", "A"], ["Item", "A", "Item", "B"]])
def test_a_member_that_may_be_a_header_is_kept_and_named(rows, tmp_path):
    found = read(tmp_path, items=[[name] for name in rows])
    assert found.problem.items.labels == rows[1:]
    assert ["looks like a header" in warning.message for warning in found.warnings] == [True]


def test_a_title_that_names_an_item_is_said_not_to_narrow_the_table(tmp_path):
    (warning,) = read(tmp_path, demand=[["Item", "A"], ["Period", "Value"], [JANUARY, 5]]).warnings
    assert str(warning).startswith('demand!B1: "A" was taken as a title, so this demand is for every item.')


def test_rows_above_a_second_header_are_not_taken_for_titles(tmp_path):
    demand = [["Item", "Value"], ["A", 5], ["Period", "Item", "Value"], [1, "B", 6]]
    assert books.solve(books.write_book(tmp_path / "book.xlsx", small(items="AB", demand=demand))).code == 2


def test_a_column_added_beside_a_wide_table_under_titles_is_read(tmp_path):
    def add_column(workbook):
        workbook.get_worksheet_by_name("Input 4").write_column("D5", ["B", 6])

    demand = [["Our plan"], [None, "Values"], ["Period", "A"], [1, 5]]
    path = books.write_book(tmp_path / "book.xlsx", small(items="AB", demand=demand), extra=add_column)
    assert books.read(path).problem.demand[..., 0].tolist() == [[5, 6]]


@pytest.mark.parametrize("title", [["Periods"], ["Products", None, "Values"], [None, "Values"]], ids=str)
def test_a_title_over_members_alone(title, tmp_path):
    found = read(tmp_path, demand=[title, ["A", "B"], [1, 2]])
    assert (found.problem.demand[..., 0].tolist(), found.warnings) == ([[1, 2], [1, 2]], [])


@pytest.mark.parametrize(
    "head",
    [
        [["Item"], [None, JANUARY, FEBRUARY]],
        [["Item", "Period"], [None, JANUARY, FEBRUARY]],
        [[None, "Period"], ["Item", JANUARY, FEBRUARY]],
    ],
)
def test_a_keys_title_on_a_line_of_its_own_is_part_of_the_header(head, tmp_path):
    found = read(tmp_path, demand=[["Values"], *head, ["A", 1, 3], ["B", 2, 4]])
    assert (found.problem.demand[..., 0].tolist(), found.warnings) == (DEMAND, [])


def test_bare_levels_over_periods_are_part_of_the_header(tmp_path):
    prices = [[None, 1, None, 2], ["Supplier", *[JANUARY, FEBRUARY] * 2], ["S", 5, 7, 4, 6]]
    found = read(tmp_path, unit_price=prices, price_break=by("Level", (2, 5)))
    assert found.problem["unit_price"][:, 0, 0].tolist() == [[5, 4], [7, 6]]


def test_a_misspelt_upper_header_is_not_taken_for_a_title(tmp_path):
    demand = [[None, "Item"], [None, "Z"], ["Period", 1, 2], ["Value", 5, 6]]
    run = books.solve(books.write_book(tmp_path / "book.xlsx", small(2, items="AB", demand=demand)))
    assert run.code == 2 and '"Z"' in run.text


def test_words_above_a_repeated_wide_header_are_not_taken_for_titles(tmp_path):
    grid = [
        ["Supplier", "A", "B"],
        ["S", "incremental", "incremental"],
        ["Supplier", "A", "B"],
        ["T", "all units"],
    ]
    tables = small(suppliers="ST", items="AB", discount_kind=grid)
    run = books.solve(books.write_book(tmp_path / "book.xlsx", tables))
    assert run.code == 2 and '"Supplier" is not in the list' in run.text
