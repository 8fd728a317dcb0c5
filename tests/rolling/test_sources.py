"""A roll takes real stock and open orders from the data sources, and counts no order twice."""

import os
import shutil

import pytest

from support import books
from support.cases import ROOT
from support.extracts import by_item, command, imported, new, write_files
from support.rolling import later_units, roll

STOCK, ORDERS = "SKU,On hand\n", "PO number,Vendor,SKU,Due date,Open quantity\n"
LATER = "P2,North,A,2027-03-24,10\n"
PLACED = "P3,North,A,2027-03-15,10\n"  # The plan orders this in its first week.
# A takes two weeks, and 20 a week are needed. The first week leaves 30 + 20 - 20.
FILES = {
    "prices.csv": "Vendor,SKU,Price,Lead time (days)\nNorth,A,20000,14\nSouth,B,3000,0\n",
    "stock.csv": STOCK + "A,30\nB,5\n",
    "open_orders.csv": ORDERS + "P1,North,A,2027-03-03,20\n" + LATER,
    "demand.csv": "SKU,Date,Forecast\n" + "".join(f"A,2027-03-{day:02},20\n" for day in (1, 8, 15, 22)),
}
AS_PLANNED = ({"A": 30, "B": 5}, {"A": [0, 10, 10, 0]})


@pytest.fixture
def export(tmp_path):
    return lambda **files: write_files(tmp_path / "erp", {f"{name}.csv": files[name] for name in files})


@pytest.fixture
def solved(tmp_path):
    made = new(tmp_path / "plan.xlsx", write_files(tmp_path / "erp", FILES), "--horizon-end", "stop")
    return books.solve(made.out).out


def refresh(book):
    return command(book, "refresh", book)


def state(said):
    problem = said.problem
    return by_item(problem, problem["initial_stock"]), by_item(problem, problem["open_orders"])


def test_new_exports_give_the_real_stock_and_orders(solved, export):
    export(stock=STOCK + "A,27\nB,5\n", open_orders=ORDERS + LATER + PLACED)
    said = roll(solved)
    assert state(said) == ({"A": 27, "B": 5}, {"A": [0, 10, 10, 0]})
    assert "A (27, planned 30)" in said.text and "Warning" not in said.text
    assert [line.number for line in said.problem.captions.open_orders] == ["P2", "P3"]
    again = refresh(said.out)
    assert state(again) == state(said) and "kept" not in again.text


def test_unchanged_files_are_last_weeks_for_the_roll_and_for_refresh(solved, export):
    export(stock=STOCK + "B,5\nA,30\n")  # Another order of rows is no news.
    said = roll(solved)
    assert state(said) == AS_PLANNED and "stock.csv has not changed" in said.text
    export(prices=FILES["prices.csv"].replace("3000", "3500"))
    again = refresh(said.out)
    assert state(again) == AS_PLANNED and "open_orders was kept as the roll left it" in again.text
    assert again.problem["unit_price"][0, 1, 1, 0] == 3500

    export(stock=STOCK + "A,28\n", open_orders=ORDERS + LATER + PLACED)
    assert state(refresh(said.out)) == ({"A": 28}, {"A": [0, 10, 10, 0]})
    assert "kept" not in refresh(said.out).text


def test_files_stay_last_weeks_through_a_second_roll(solved):
    second = roll(books.solve(roll(solved).out).out)
    assert state(second)[0] == {"A": 10, "B": 5} and "stock.csv has not changed" in second.text


def test_import_takes_an_unchanged_file_as_it_is(solved, export, tmp_path):
    (file,) = export(open_orders=FILES["open_orders.csv"])
    assert state(imported(roll(solved).out, file, tmp_path, "--raw"))[1] == {"A": [20, 0, 10, 0]}


def test_an_order_of_the_plan_that_the_new_export_lacks_is_named(solved, export):
    export(stock=STOCK + "A,30\n", open_orders=ORDERS + LATER)
    said = roll(solved)
    assert state(said)[1] == {"A": [0, 0, 10, 0]} and "lack 1 of the plan's: 10 of A from North" in said.text


def test_a_late_order_is_not_also_in_the_plans_stock(solved, export):
    export(open_orders=FILES["open_orders.csv"] + PLACED)
    said = roll(solved)
    assert state(said) == ({"A": 10, "B": 5}, {"A": [20, 10, 10, 0]}) and "20 of A" in said.text
    assert state(refresh(said.out)) == state(said)


def test_an_order_that_the_plan_had_delivered_at_once_is_not_also_in_its_stock(export, tmp_path):
    files = FILES | {"demand.csv": FILES["demand.csv"] + "B,2027-03-01,12\n"}
    made = new(tmp_path / "plan.xlsx", write_files(tmp_path / "erp", files), "--horizon-end", "stop")
    solved = books.solve(made.out).out
    export(open_orders=ORDERS + LATER + PLACED + "P4,South,B,2027-03-09,7\nP5,North,A,2027-03-30,6\n")
    said = roll(solved)
    assert state(said) == ({"A": 30}, {"A": [0, 10, 10, 6], "B": [7, 0, 0, 0]})
    assert said.problem["initial_backorders"].tolist() == [0, 7]


def test_refresh_takes_no_new_orders_beside_the_plans_stock(solved, export):
    rolled = roll(solved).out
    export(open_orders=FILES["open_orders.csv"] + PLACED)
    said = refresh(rolled)
    assert state(said) == AS_PLANNED and "open_orders was kept too" in said.text


def test_real_stock_beside_unchanged_orders_keeps_this_weeks_orders(solved, export):
    export(stock=STOCK + "A,29\n")
    assert state(roll(solved)) == ({"A": 29}, AS_PLANNED[1])


@pytest.mark.parametrize("is_before_the_roll", [True, False])
def test_a_merged_file_does_not_add_the_plans_order_again(is_before_the_roll, solved, export):
    def merge(book):
        (row,) = [row for row in book["Data sources"].iter_rows() if row[1].value == "open orders"]
        row[2].value = "merge"

    books.edit(solved, merge)
    rolled = None if is_before_the_roll else roll(solved).out
    export(stock=STOCK + "A,29\n", open_orders=ORDERS + "P3,North,A,2027-03-30,10\n")
    said = refresh(rolled) if rolled else roll(solved)
    assert state(said)[1] == {"A": [0, 0, 10, 10]} and "took the place of" in said.text


def test_the_new_period_gets_the_forecast_if_a_file_has_it(solved, export):
    export(demand=FILES["demand.csv"].replace("03-08,20", "03-08,99") + "A,2027-03-29,35\n")
    said = roll(solved)
    assert said.problem.demand[:, 0, 0].tolist() == [20, 20, 20, 35] and "repeats" not in said.text


def test_newer_files_can_be_named_and_are_then_the_sources(solved, tmp_path):
    (file,) = write_files(tmp_path / "week 2", {"stock.csv": STOCK + "A,26\n"})
    said = roll(solved, "--from", file)
    assert state(said)[0] == {"A": 26}
    file.write_text(STOCK + "A,25\n")
    assert state(refresh(said.out))[0] == {"A": 25}


def test_a_missing_file_is_a_warning_and_the_others_are_read(solved, export, tmp_path):
    export(stock=STOCK + "A,29\nC,4\n")
    (tmp_path / "erp/prices.csv").unlink()
    said = roll(solved)
    assert state(said)[0] == {"A": 29} and "prices.csv" in said.text and "for C were left out" in said.text


@pytest.mark.parametrize("is_before_the_roll", [True, False])
def test_no_more_expires_than_is_really_in_stock(is_before_the_roll, export, tmp_path):
    files = FILES | {"items.csv": "SKU,Description,shelf_life\nA,Milk,3\nB,Salt,\n"}
    made = new(tmp_path / "plan.xlsx", write_files(tmp_path / "erp", files), "--horizon-end", "stop")
    solved = books.solve(made.out).out
    rolled = None if is_before_the_roll else roll(solved).out
    export(stock=STOCK + "A,12\n", open_orders=ORDERS + LATER + PLACED)
    said = refresh(rolled) if rolled else roll(solved)
    assert said.problem["initial_stock_expiry"].sum() == 12 and "cut down to the stock of A" in said.text


def test_a_received_workbooks_paths_are_not_touched_without_consent(solved, export, tmp_path, monkeypatch):
    export(stock=STOCK + "A,29\n")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "another user"))
    touched, stat = [], os.stat
    with monkeypatch.context() as patch:
        patch.setattr(os, "stat", lambda path, **more: touched.append(str(path)) or stat(path, **more))
        said = roll(solved)
    assert touched and not [path for path in touched if path.endswith(".csv")]
    assert state(said) == AS_PLANNED and "give --yes" in said.text
    assert "not allowed" in refresh(said.out).refusal
    said.out.unlink()
    assert state(roll(solved, "--yes"))[0] == {"A": 29}


def test_a_workbook_of_an_older_lotwise_knows_last_weeks_files_too(tmp_path):
    book = shutil.copyfile(ROOT / "tests/frozen/format_2.xlsx", tmp_path / "book.xlsx")
    shutil.copytree(
        ROOT / "workbook_templates/extracts", tmp_path / "extracts", copy_function=shutil.copyfile
    )
    said = roll(book, "--yes")
    before = state(said)
    assert "stock.csv has not changed" in said.text and "open_orders.csv has not changed" in said.text
    assert state(refresh(said.out)) == before


def test_a_real_order_past_the_last_period_is_kept_under_carry_on(export, tmp_path):
    files = FILES | {"demand.csv": FILES["demand.csv"] + "A,2027-03-29,35\n"}
    solved = books.solve(new(tmp_path / "plan.xlsx", write_files(tmp_path / "erp", files)).out).out
    export(stock=STOCK + "A,30\n", open_orders=ORDERS + LATER + PLACED + "P4,North,A,2027-04-14,8\n")
    said = roll(solved)
    assert "because" not in said.text and "Warning" not in said.text
    for problem in (said.problem, refresh(said.out).problem):
        assert problem.demand[:, 0, 0].tolist() == [20, 20, 20, 35]
        assert later_units(problem) == {("open_orders", 2, "A"): 8}
