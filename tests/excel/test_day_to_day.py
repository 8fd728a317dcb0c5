"""New workbooks, added tables, rolling forward and purchase orders."""

import csv
import shutil
from datetime import date

import pytest

import lotwise
from lotwise.problem.members import Members
from lotwise.stability.archive import plan_from_text
from lotwise.studies.rolling import next_period
from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.entry.tables import TERMS
from lotwise_excel.reading.saved_plan import Saved
from lotwise_excel.terminal.cli import main
from support import books
from support.cases import ROOT, TEMPLATES, best, by, frames, load, small
from support.exhaustive import Case

LISTS = ["--periods", "3", "--suppliers", "North,Süd", "--items", "00123,=Resin"]


def command(*words):
    return main(list(map(str, words)))


def fill(path, sheet, **cells):
    books.edit(path, lambda book: [book[sheet].__setitem__(cell, value) for cell, value in cells.items()])


def solved(tmp_path, tables):
    return books.solve(books.write_book(tmp_path / "book.xlsx", tables)).out


@pytest.mark.parametrize("start", [[], ["--start", "2027-01"], ["--start", "2027-01-04", "--every", "week"]])
def test_a_new_workbook_has_the_users_lists_and_only_their_terms(start, tmp_path):
    path = tmp_path / "new.xlsx"
    assert command("new", path, *LISTS, *start, "--terms", "Lead time,price_break") == 0
    assert books.package_faults(path) == []
    read = books.read(path)
    assert set(read.frames) == {
        *("settings", "periods", "suppliers", "items"),
        *("demand", "unit_price", "price_break", "lead_time"),
    }
    fill(path, "Demand", C5=10, D5=20)
    fill(path, "Purchase prices", D5=5, E5=4)
    fill(path, "Price breaks", E5=30)
    fill(path, "Lead times", D5=1)
    run = books.solve(path)
    assert [(o["supplier"], o["item"], o["quantity"]) for o in run.outcome["orders"]] == [
        ("North", "00123", 30)
    ]
    assert (run.outcome["net_cost"], run.outcome["warnings"]) == (120, [])


def test_every_term_has_an_empty_table_that_changes_nothing(tmp_path):
    path = tmp_path / "new.xlsx"
    assert command("new", path, *LISTS, "--terms", ",".join(TERMS)) == 0
    fill(path, "Demand", B5=10)
    fill(path, "Purchase prices", D5=5)
    run = books.solve(path)
    assert (run.outcome["net_cost"], run.outcome["warnings"]) == (50, [])


def test_lists_can_come_from_files(tmp_path):
    (tmp_path / "items.txt").write_text("Bolts, M8\nNuts\n", "utf-8")
    command(
        "new",
        tmp_path / "new.xlsx",
        "--periods",
        "Q1,Q2",
        "--suppliers",
        "S",
        "--items",
        f"@{tmp_path}/items.txt",
    )
    assert books.read(tmp_path / "new.xlsx").problem.items.values == ["Bolts, M8", "Nuts"]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ([*LISTS, "--terms", "lead_tim"], 'Did you mean "lead_time"'),
        (LISTS[:4], "--periods, --suppliers and --items"),
        ([*LISTS[:5], "A,a"], "listed twice"),
        ([*LISTS, "--start", "soon"], "not a date"),
    ],
)
def test_a_bad_request_makes_no_file(words, said, tmp_path, capsys):
    assert command("new", tmp_path / "new.xlsx", *words) == 2
    assert said in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_table_is_added_with_what_it_needs_and_nothing_else_changes(tmp_path, capsys):
    path = books.write_book(tmp_path / "book.xlsx", small())
    before = books.parts(path)
    assert command("new", path, "--add", "min_order,contract_discount") == 0
    after = books.parts(path)
    assert all(after[name] == data for name, data in before.items() if "worksheets/" in name)
    assert list(books.sheet_values(path))[-3:] == ["Contracts", "Minimum orders", "Contract discounts"]
    assert books.package_faults(path) == []
    fill(path, "Minimum orders", D5=12)
    assert books.solve(path).outcome["net_cost"] == 24
    assert command("new", path, "--add", "min_order") == 2
    assert "already" in capsys.readouterr().err


def assert_rolls_on_to_the_same_plan(tables):
    """What is left of the best plan is the best plan for what is left."""
    result = best(tables)
    if not result.has_plan:
        return
    rolled = lotwise.roll_forward(result, frames(tables), keep_end=True)
    rest, rate = lotwise.solve(rolled.tables, gap=0), dict(tables["settings"][1:]).get("discount_rate", 0)
    orders, first = result.tables["orders"], result.tables["costs"].iloc[0]
    cash = result.tables["cash_flow"]
    factor = dict(zip(cash["period"], cash["discount_factor"], strict=True))
    paid = orders[orders["period"] == first["period"]]
    spent = (first.iloc[2:].sum() / (1 + rate)) + (paid["amount"] * paid["paid"].map(factor)).sum()
    assert spent + rest.net_cost / (1 + rate) == pytest.approx(result.net_cost, abs=1e-3)


@pytest.mark.parametrize("seed", range(60))
def test_rolling_forward_carries_all_state(seed):
    case = Case(seed)
    case.least, case.most = 0, float("inf")  # counts over the horizon start afresh
    assert_rolls_on_to_the_same_plan(case.tables())


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/cases/wide").glob("*.json"))[1::3], ids=lambda p: p.stem
)
def test_and_does_so_for_the_wide_cases(path):
    tables = load(path)["tables"]
    tables.pop("max_share", None)
    tables["settings"] = [
        row for row in tables["settings"] if row[0] not in ("emission_cap", "holding_charged_on")
    ]
    assert_rolls_on_to_the_same_plan(tables)


def test_the_next_workbook_starts_a_period_later_and_says_what_it_assumed(tmp_path, capsys):
    terms = {
        "lead_time": 2,
        "initial_stock": 25,
        "late_rate": 0.25,
        "holding_cost": 1,
        "budget": by("Period", ("1-3", 99)),
    }
    book = solved(tmp_path, small(3, demand=by("Period", (1, 10), (2, 10), (3, "poisson(11)")), **terms))
    assert command("roll-forward", book) == 0
    assert "The new period 4 repeats the values of 3 in demand, budget" in capsys.readouterr().out
    path = tmp_path / "book_solved_next.xlsx"
    read = books.read(path)
    assert (read.problem.periods.values, read.warnings, books.package_faults(path)) == ([2, 3, 4], [], [])
    assert read.problem["initial_stock"].tolist() == [15]
    assert read.problem["open_orders"][:, 0].tolist() == [0, 6, 2]
    assert read.problem.demand.ravel().tolist() == [10, 11, 11] and read.problem.data["demand"].is_uncertain
    assert read.problem["budget"].tolist() == [99] * 3


@pytest.mark.parametrize(
    "name", ["starter", "fuzzy_stock_tracking", "contracts_and_shortage", "discounts_and_uncertainty"]
)
def test_a_template_rolls_forward(name, tmp_path):
    book = shutil.copyfile(TEMPLATES / f"{name}.xlsx", tmp_path / "book.xlsx")
    assert command("roll-forward", book, "--out", tmp_path / "next.xlsx") == 0
    old, new = books.read(book).problem, books.read(tmp_path / "next.xlsx")
    assert new.warnings == []
    for table in ("demand", "unit_price", "order_cost", "holding_cost"):
        assert new.problem[table][:-1] == pytest.approx(old[table][1:], nan_ok=True)
        assert new.problem[table][-1] == pytest.approx(old[table][-1], nan_ok=True)


@pytest.mark.parametrize(
    ("periods", "following"),
    [
        ([2020, 2025], 2030),
        ([date(2027, 11, 1), date(2027, 12, 1)], date(2028, 1, 1)),
        ([date(2027, 1, 31), date(2027, 2, 28)], date(2027, 3, 31)),
        ([date(2027, 1, 4), date(2027, 1, 11)], date(2027, 1, 18)),
        (["Nov-27", "Dec-27"], "Jan-28"),
        (["March", "April"], "May"),
        (["W08", "W09"], "W10"),
        (["2027-11", "2027-12"], "2028-01"),
        (["Q3", "Q4"], None),
        (["Spring", "Summer"], None),
    ],
)
def test_the_next_period_follows_the_pattern(periods, following):
    assert next_period(Members("Period", periods)) == following


@pytest.mark.parametrize("name", ["roll-forward", "export-orders"])
def test_only_a_plan_that_fits_the_inputs_is_acted_on(name, tmp_path, capsys):
    book = solved(tmp_path, small(2))
    assert command(name, tmp_path / "book.xlsx") == 2
    fill(book, "Input 4", B4=11)
    assert command(name, book) == 2
    said = capsys.readouterr().err
    assert "has no plan" in said and "inputs have changed" in said


def test_purchase_orders_are_by_supplier_in_its_own_money(tmp_path):
    names = ["Müller/Sohn", "=CON"]
    prices = by("Supplier Item", (names[0], "@x", 2.5), (names[1], "B", 3))
    tables = small(
        2, names, ["@x", "B"], unit_price=prices, holding_cost=1, failure_rate=by("Supplier", (names[0], 0.5))
    )
    tables |= {
        "supplier_currency": by("Supplier", (names[0], "EUR")),
        "exchange_rate": by("Currency", ("EUR", 2)),
    }
    book, folder = solved(tmp_path, tables), tmp_path / "orders"
    assert command("export-orders", book, "--out", folder, "--period", 2) == 0
    assert {path.name for path in folder.glob("*.*")} == {
        "Müller Sohn.csv",
        "=CON.csv",
        "Purchase orders.xlsx",
    }
    with (folder / "Müller Sohn.csv").open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[1:] == [["Müller/Sohn", "2", "'@x", "20", "2.5", "50", "EUR", "", "2"]]
    sheets = books.sheet_values(folder / "Purchase orders.xlsx")
    assert [row["Amount"] for row in books.table_under(sheets["Müller Sohn"], "Item")] == [50, 50]
    assert books.package_faults(folder / "Purchase orders.xlsx") == []
    assert command("export-orders", book, "--out", folder) == 2


def test_the_starter_solves_and_is_what_its_script_writes(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(TEMPLATES)
    from starter import starter_workbook

    (path := tmp_path / "fresh.xlsx").write_bytes(starter_workbook())
    fresh, committed = books.sheet_values(path), books.sheet_values(TEMPLATES / "starter.xlsx")
    assert {title: committed[title] for title in fresh} == fresh
    assert "made up" in books.all_text(fresh["Start"])
    run = books.run("solve", path, "--gap", 0.01, "--time-limit", 600)
    # Equally good plans put different orders into the listed periods, so the look-ahead is counted too.
    solved, shipped = (
        plan_from_text(Saved.read(FileBook(book, book)).memory).net_cost
        for book in (run.out, TEMPLATES / "starter.xlsx")
    )
    assert solved == pytest.approx(shipped, rel=0.01)
    assert books.read(path).warnings == []
