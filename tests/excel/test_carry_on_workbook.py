"""A workbook under "carry on", through the commands. All cases are made up."""

import csv
import re
from datetime import date, timedelta

import pytest

from lotwise.problem.catalogue import PARAMETERS, SETTINGS
from lotwise_excel.terminal.cli import main
from support import books
from support.cases import by, scenarios, small
from support.extracts import command, new, write_files
from support.week import order_now, type_in

WEEKS = [date(2027, 3, 1) + timedelta(weeks=n) for n in range(9)]
PERIODS = {"numbered": [1, 2, 3], "dated": WEEKS[:3], "named": ["2027-W09", "2027-W10", "2027-W11"]}
STUDIES = ("Stress test", "Replay", "Hedge", "Sweep", "Compare", "Why this plan")


def distant(periods="dated", end="carry on", **terms):
    """Three periods and a lead time of four, so that every order arrives after the last one."""
    given = {"lead_time": 4, "initial_stock": 40, "holding_cost": 0.1} | terms
    listed = [["Period"], *([period] for period in PERIODS[periods])]
    return small(3, settings={"horizon_end": end}, **given) | {"periods": listed}


def solve(path, *options):
    return books.solve(path, "--out", path, *options)


def quantities(run):
    return [line["quantity"] for line in run.outcome["orders"]]


def exported(path):
    folder = path.with_name("orders")
    assert main(["export-orders", str(path), "--out", str(folder)]) == 0
    (file,) = folder.glob("S*.csv")
    with file.open(encoding="utf-8-sig") as text:
        return [(float(row["Quantity"]), row["Arrives"]) for row in csv.DictReader(text)]


@pytest.mark.parametrize("periods", PERIODS)
def test_an_order_that_arrives_after_the_last_period_is_typed_over_exported_and_rolled(periods, tmp_path):
    book = books.write_book(tmp_path / "plan.xlsx", distant(periods))
    first = solve(book)
    assert quantities(first) == [10, 10, 10]
    assert first.outcome["notes"][0] in books.all_text(books.sheet_values(book)["Summary"])
    assert order_now(book)["S", "A"]["Why"] == "for demand after the last period"

    type_in(book, "Order now", "Your quantity", 15, "S", "A")
    own = solve(book)
    assert quantities(own) == [15, 5, 10]
    assert "costs 0.50 more than Lotwise's own. That counts the periods after" in own.outcome["warnings"][0]
    assert exported(book)[0] == (15, "2 after the last" if periods == "numbered" else "2027-03-29")

    rolled = command(tmp_path / "next.xlsx", "roll-forward", book, "--out", tmp_path / "next.xlsx")
    assert [(line.ahead, line.quantity) for line in rolled.problem.later] == [(1, 15)]
    assert quantities(solve(rolled.out)) == [5, 10, 10]


def test_the_flag_holds_for_the_saved_plan_until_the_next_solve(tmp_path):
    book = books.write_book(tmp_path / "plan.xlsx", distant(end="stop"))
    solved = solve(book, "--horizon-end", "carry on").outcome
    played = books.run("stress", book, "--out", book).outcome
    figures = ("net_cost", "bound", "gap", "seconds", "costs", "orders", "notes")
    assert [played[name] for name in figures] == [solved[name] for name in figures]
    assert [quantity for quantity, _ in exported(book)] == [10, 10, 10]
    copy = tmp_path / "copy.xlsx"
    assert main(["share", str(book), "--out", str(copy)]) == 0
    assert solved["notes"][0] in books.all_text(books.sheet_values(copy)["Summary"])
    assert quantities(solve(book)) == []


def test_every_study_carries_on_and_speaks_the_planners_words(tmp_path):
    what_if = [["Case", "Input", "Value"], ["Tight", "supplier_capacity", 1], ["Stop", "horizon_end", "stop"]]
    terms = {
        "unit_price": by("Level", (1, 2), (2, 1.5)),
        "price_break": by("Level", (2, 12)),
        "supplier_capacity": 12,
        "current_orders": 13,
        "spot_price": "uniform(8; 10)",
        "purchase_budget": 30,
        "what_if": what_if,
    }
    tables = distant("numbered", lead_time=1, initial_stock=10, **terms, **scenarios(8, 13))
    book = books.write_book(tmp_path / "plan.xlsx", tables)
    options = {"hedge": ("--time-limit", 3), "sweep": ("--input", "supplier_capacity", "--values", "0,0.5")}
    for study in ("sweep", "compare", "explain", "stress", "replay", "hedge"):
        alone = ("--workers", 1) if study in ("sweep", "compare", "explain") else ()
        run = books.run(study, book, "--out", book, *alone, *options.get(study, ()))
        assert run.code == 0 and run.outcome["orders"][-1]["arrives"] == "1 after the last"
    sheets = books.sheet_values(book)
    text = " ".join(books.all_text(sheets[title]) for title in STUDIES)
    assert "supplier capacity" in text.lower() and not re.search(r"DL\d", text)
    assert [name for name in PARAMETERS | SETTINGS if "_" in name and name in text] == []


@pytest.mark.parametrize(("end", "ordered"), [("carry on", [10, 10]), ("stop", [])])
def test_an_imported_order_that_is_due_after_the_last_period_is_not_placed_again(end, ordered, tmp_path):
    files = {
        "prices.csv": "Vendor,SKU,Price,Lead time (days)\nS,A,2000,28\n",
        "stock.csv": "SKU,On hand\nA,40\n",
        "demand.csv": "SKU,Date,Forecast\n" + "".join(f"A,{week},10\n" for week in WEEKS[:3]),
        "open orders.csv": f"PO number,Vendor,SKU,Due date,Open quantity\nPO-1,S,A,{WEEKS[4]},10\n",
    }
    paths = write_files(tmp_path / "extracts", files)
    book = new(tmp_path / "plan.xlsx", paths, *["--horizon-end", end] * (end == "stop"), weeks=3).out
    said = command(book, "refresh", book)
    assert ("dated after the last period" in said.text) == (end == "stop")
    assert quantities(solve(book)) == ordered


def test_an_open_order_may_have_a_later_date_under_period(tmp_path):
    book = books.write_book(tmp_path / "plan.xlsx", distant(open_orders=by("Period", (WEEKS[4], 4))))
    assert quantities(solve(book)) == [6, 10, 10]
