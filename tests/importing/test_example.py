"""The example extracts, by the README's route, and on to the sheets and orders that a buyer sees."""

import csv
import re
import shlex

import pytest

from support import books
from support.cases import ROOT, small
from support.extracts import command


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    book = tmp_path_factory.mktemp("example") / "plan.xlsx"
    (line,) = re.findall(
        r"^lotwise (new plan\.xlsx --from .*)", (ROOT / "README.md").read_text("utf-8"), re.M
    )
    assert command(book, "example-extracts", book.parent / "extracts").code == 0
    words = [book.parent / word if word in ("plan.xlsx", "extracts") else word for word in shlex.split(line)]
    said = command(book, *words)
    assert said.code == 0 and "Warning" not in said.text, said.text
    return books.run("solve", book, "--gap", 0.03)


def test_the_exceptions_are_in_the_json_and_on_their_sheet(solved):
    found = {(each["kind"], each["item"]) for each in solved.outcome["exceptions"]}
    assert {("no source", "R-090"), ("below safety stock", "R-030")} <= found
    text = books.all_text(books.sheet_values(solved.out)["Exceptions"])
    assert "Care leaflet" in text and "Nobody sells it" in text


def test_descriptions_are_on_every_sheet_that_names_items(solved):
    sheets = books.sheet_values(solved.out)
    for title, words in {"Orders": "Felt glide", "Stock": "Felt glide", "Production": "Bar stool"}.items():
        assert words in books.all_text(sheets[title])
    assert "PO-2041" in books.all_text(sheets["On order"])


def test_a_purchase_order_is_in_the_suppliers_terms(solved, tmp_path):
    assert command(solved.out, "export-orders", solved.out, "--out", tmp_path / "orders").code == 0
    (file,) = (tmp_path / "orders").glob("V30*.csv")
    with file.open(encoding="utf-8-sig") as text:
        lines = [line for line in csv.DictReader(text) if line["Item"] == "R-060"]
    ordered = sum(
        o["quantity"] for o in solved.outcome["orders"] if (o["supplier"], o["item"]) == ("V30", "R-060")
    )
    assert sum(float(line["Buying quantity"]) for line in lines) * 100 == ordered > 0
    assert {"FG20", "BAG", "Felt glide"} <= set(lines[0].values())


def test_a_plan_made_with_the_flag_can_be_acted_on(tmp_path):
    book = books.write_book(tmp_path / "book.xlsx", small(3, lead_time=1))
    assert books.solve(book).code == 3
    planned = books.solve(book, "--plan-anyway").out
    assert books.run("stress", planned).outcome["net_cost"] == 60
    assert command(book, "export-orders", planned).code == 0
    rolled = command(tmp_path / "next.xlsx", "roll-forward", planned, "--out", tmp_path / "next.xlsx").problem
    assert rolled["initial_backorders"].tolist() == [10]
