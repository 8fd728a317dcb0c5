"""`--merge` and `--add-members`, into each way of keeping a table. The extracts are made up."""

from datetime import date

import numpy as np
import pytest

from support import books
from support.cases import by, small
from support.extracts import by_item, imported, prices, write_files

OFFERS = [
    ["Supplier", "Item", "Level", "price_break", "unit_price", "min_order"],
    ["S", "A", 1, 0, 2, 5],
    ["S", "A", 2, 100, 1.5, None],
    ["T", "B", 1, 0, 3, 7],
]
JANUARY, FEBRUARY = date(2027, 1, 1), date(2027, 2, 1)
DEMAND = by("Period Item", (JANUARY, "A", 4), (FEBRUARY, "B", 6))
CASE = small(2, "ST", "AB", unit_price=None, offers=OFFERS, demand=DEMAND)
CASE["periods"] = [["Period"], [JANUARY], [FEBRUARY]]


@pytest.fixture(params=["names", "tables", "sheets"])
def load(request, tmp_path):
    book = books.write_book(tmp_path / "book.xlsx", CASE, request.param)

    def run(text, *options, into=book):
        (file,) = write_files(tmp_path, {"extract.csv": text})
        return imported(into, file, tmp_path, *options)

    return run


def test_merging_changes_one_price_and_keeps_the_other_rows(load):
    said = load("Supplier,Item,Price\nT,B,3.5\nT,A,9\n", "--merge")
    assert prices(said.problem) == {("S", "A"): 2, ("T", "A"): 9, ("T", "B"): 3.5}
    assert said.problem.by_offer("min_order")[0].tolist() == [5, 0, 7]
    assert "offers: 1 added, 1 changed, 0 removed, 1 as before" in said.text


def test_merged_breaks_replace_all_levels_of_their_offer(load):
    problem = load("Supplier,Item,Break qty,Price\nS,A,0,2.2\n", "--merge").problem
    assert np.nansum(problem.by_offer("unit_price")[0], axis=1).tolist() == [2.2, 3]


def test_merged_demand_replaces_its_own_cells_alone(load):
    said = load("Item,Date,Forecast\nA,2027-01-20,1\nA,2027-01-25,2\nA,2027-02-02,9\n", "--merge")
    assert by_item(said.problem, said.problem.demand[..., 0]) == {"A": [3, 9], "B": [0, 6]}
    assert "The total was 10, and is 18" in said.text


def test_replacing_says_what_it_removed(load):
    said = load("Item,Date,Forecast\nA,2027-01-20,1\nA,2027-03-01,50\n")
    assert "Removed: B in Feb 2027" in said.text and "The total was 10, and is 1" in said.text
    assert "2 rows in, 1 used. Quantity in 51, used 1" in said.text


def test_unlisted_names_are_refused_once_or_added(load):
    text = "Vendor,SKU,Price\nU,007,1\nU,D,2\nU,E,3\n"
    assert len(load(text, "--merge").refusal.splitlines()) == 1
    said = load(text, "--merge", "--add-members")
    assert said.problem.items.labels == ["A", "B", "007", "D", "E"]
    assert prices(said.problem) == {
        ("S", "A"): 2,
        ("T", "B"): 3,
        ("U", "007"): 1,
        ("U", "D"): 2,
        ("U", "E"): 3,
    }
    assert "suppliers: 1 added" in said.text and "Added: 007, D and E" in said.text


def test_an_order_keeps_its_number_when_its_date_moves(load):
    first = load("PO,Item,Due date,Qty\nP1,A,2027-01-05,10\nP2,B,2027-01-06,20\n")
    problem = load("PO,Item,Due date,Qty\nP1,A,2027-02-05,10\n", "--merge", into=first.out).problem
    assert by_item(problem, problem["open_orders"]) == {"A": [0, 10], "B": [20, 0]}
