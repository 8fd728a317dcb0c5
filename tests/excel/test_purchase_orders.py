"""The exported orders: their figures, their files' names, and the file of all lines."""

import csv
import random
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import openpyxl
import pytest
from pathvalidate import validate_filename

from lotwise import read_problem, solve
from lotwise_excel.report.purchase_orders import figures, folder
from lotwise_excel.report.purchase_orders.lines import order_lines
from lotwise_excel.report.purchase_orders.names import supplier_titles
from lotwise_excel.report.purchase_orders.references import line_reference, order_reference
from lotwise_excel.terminal.cli import main
from support import books
from support.cases import ROOT, by, frames, small

FAULTS = ROOT / "tests/faults/routine"
MONTHS = [["Period"], [date(2027, 1, 1)], [date(2027, 2, 1)], [date(2027, 3, 1)]]


@pytest.fixture
def solved(tmp_path):
    def solve(case, *options):
        path = case if isinstance(case, Path) else books.write_book(tmp_path / "book.xlsx", case)
        assert main(["solve", str(path), "--out", str(tmp_path / "solved.xlsx"), *options]) == 0
        return tmp_path / "solved.xlsx"

    return solve


def export(book, *options, into="orders"):
    code = main(["export-orders", str(book), "--out", str(book.parent / into), *options])
    assert code == 0
    return book.parent / into


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def all_lines(orders):
    return rows(orders / "ERP import/All lines.csv")


def test_prices_are_in_full_and_amounts_have_the_currencys_decimals(solved):
    orders = export(solved(FAULTS / "order_rounding.xlsx"))
    right = [("0.0000374", "374"), ("0.125", "0.125"), ("1.235", "3.705")]
    for lines in (rows(orders / "North.csv"), all_lines(orders)):
        assert [(line["Unit price"], line["Amount"]) for line in lines] == right
    *lines, total = list(openpyxl.load_workbook(orders / "Purchase orders.xlsx")["North"].rows)[-4:]
    assert [(line[2].value, line[3].value) for line in lines] == [tuple(map(float, pair)) for pair in right]
    assert (lines[0][2].number_format, lines[0][3].number_format) == ("#,##0.0000000", "#,##0.000")
    assert total[3].value == 377.83


@pytest.mark.parametrize(
    ("quantity", "price", "currency", "amount"),
    [
        (1, 0.125, None, "0.13"),
        (3, 1.235, "EUR", "3.71"),
        (1, 1.005, "Doubloon", "1.01"),
        (5, 100.5, "jpy", "503"),
        (1, 0.0005, "KWD", "0.001"),
        (3, 0.125 / 3, "XAU", "0.13"),
        (7, 0.145 / 7, "USD", "0.15"),
        (123_456_789, 98_765.435, "IDR", "12193263469288.22"),
    ],
)
def test_halves_go_up(quantity, price, currency, amount):
    assert figures.line_amount(quantity, price, figures.currency_decimals(currency)) == Decimal(amount)


def test_a_discounted_price_comes_back_from_the_engines_floats():
    draw = random.Random(1).randint
    for _ in range(2000):
        listed, off, quantity = Decimal(draw(1, 10**6)).scaleb(-draw(0, 6)), draw(0, 60), draw(1, 10**5)
        price = float(listed) * (1 - off / 100) * quantity / quantity
        right = listed * (100 - off) / 100
        amount = figures.line_amount(quantity, price, 2)
        assert amount == (right * quantity).quantize(Decimal("0.01"), ROUND_HALF_UP)
        assert figures.stated_price(price, quantity, amount, 2) == right


@pytest.mark.parametrize(("quantity", "stated"), [(12, "0.833333"), (1_200_000, "0.83333333")])
def test_a_price_without_an_end_has_the_decimals_that_give_the_amount(quantity, stated):
    amount = figures.line_amount(quantity, 10 / 12, 2)
    assert (amount, figures.stated_price(10 / 12, quantity, amount, 2)) == (
        quantity * 10 / 12,
        Decimal(stated),
    )


def test_a_name_that_is_too_long_as_excel_counts(solved):
    orders = export(solved(FAULTS / "long_supplier_name.xlsx"))
    title = "\U00020bb7田 Packaging and Trading Compa"
    assert rows(orders / f"{title}.csv")[0]["Supplier"] == "\U00020bb7田 Packaging and Trading Company Ltd"
    assert list(books.sheet_values(orders / "Purchase orders.xlsx")) == [title]
    assert books.package_faults(orders / "Purchase orders.xlsx") == []


@pytest.mark.parametrize("longest", [31, 20])
def test_every_name_suits_windows_and_excel(longest):
    names = [
        "CON",
        "con?",
        "'NUL'",
        "aux .x",
        "LPT1.a.b",
        "COM¹",
        "[PRN]",
        "CON" + " ?" * 20 + "x",
        "History",
    ]
    names += ["..hidden", "?.hidden", "???", "...", "'", "a/b", "A\\B", "a b", "x\x7fy", 'q"<>|', "Supplier"]
    names += ["\U0001f4e6" * 300, "a" + "\U0001f4e6" * 300, "é" * 300]
    names += [f"{'The same long beginning ' * 2}{n}" for n in range(120)]
    titles = supplier_titles(names, longest)
    assert len({title.casefold() for title in titles}) == len(names)
    for title in titles:
        validate_filename(f"{title}.csv", platform="universal")
        validate_filename(title.partition(".")[0].strip(), platform="universal")
        assert len(title.encode("utf-16-le")) <= 2 * longest and title.casefold() != "history"
        assert not set(title) & set("[]:*?/\\") and title[0] not in ".' " and title[-1] not in "' "


def test_ordinary_names_stay_as_they_were():
    names = [1494, "Acme Inc.", "Müller/Sohn", "CON", "A & B (UK)", "Northern Packaging and Trading Company"]
    titles = ["1494", "Acme Inc", "Müller Sohn", "_CON", "A & B (UK)", "Northern Packaging and Trading"]
    assert supplier_titles(names) == titles


def test_names_are_cut_to_fit_a_deep_folder(solved, tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "LONGEST_PATH", longest := len(str(tmp_path / "orders")) + 25)
    orders = export(solved(FAULTS / "long_supplier_name.xlsx"))
    paths = list(orders.rglob("*.*"))
    assert len(paths) == 3 and max(len(str(path).encode("utf-16-le")) // 2 for path in paths) == longest


@pytest.mark.parametrize(("longest", "words"), [(10, "too long for Windows"), (9999, "could not be written")])
def test_an_export_that_fails_leaves_nothing(longest, words, solved, monkeypatch, capsys):
    book = solved(small())
    monkeypatch.setattr(folder, "LONGEST_PATH", longest)
    monkeypatch.setattr(folder, "PRINTABLE", "x" * 300)
    assert main(["export-orders", str(book)]) == 1
    assert words in capsys.readouterr().err and not list(book.parent.glob("*_orders"))


def test_the_file_of_all_lines(solved):
    case = small(3, ["V-30", "=T"], ["A", "@B"], holding_cost=1, lead_time=1, initial_stock=24, demand=24)
    case |= {
        "periods": MONTHS,
        "unit_price": by("Supplier Item", ("V-30", "A", 1050), ("=T", "@B", 3)),
        "buying_unit_size": by("Supplier Item", ("V-30", "A", 12)),
        "price_per": by("Supplier Item", ("V-30", "A", 100)),
        "supplier_currency": by("Supplier", ("V-30", "EUR")),
        "exchange_rate": by("Currency", ("EUR", 2)),
    }
    orders = export(book := solved(case))
    first, other, *later = lines = all_lines(orders)
    assert {title: text for title, text in first.items() if text} == {
        **{"Order": "LW270101-V_30", "Supplier": "V-30", "Order date": "2027-01-01", "Period": "2027-01-01"},
        **{"Currency": "EUR", "Line": "10000", "Line reference": "LW270101-V_30-A", "Item": "A"},
        **{"Buying quantity": "2", "Buying price": "1050", "Price per": "100"},
        **{"Price per buying unit": "10.5", "Quantity": "24", "Unit price": "0.875", "Amount": "21"},
        **{"Due date": "2027-02-01", "Arrives": "2027-02-01"},
    }
    assert (other["Supplier"], other["Item"], len(later)) == ("'=T", "'@B", 2)

    # A program that adds up the folder's CSV files finds each line once, and only real suppliers.
    assert {path.name for path in orders.glob("*.csv")} == {"V-30.csv", "=T.csv"}
    by_supplier = [line for path in orders.glob("*.csv") for line in rows(path)]
    assert sorted(line["Amount"] for line in by_supplier) == sorted(line["Amount"] for line in lines)

    assert all_lines(export(book, "--this-period", into="now")) == [first, other]
    assert all_lines(export(book, "--period", "Feb 2027", into="later")) == later


def test_references_are_short_and_tell_members_apart():
    names = ["A-B", "A_B", "A B", "AB", "Ä", "A", "B", 7, "x" * 40, "x" * 41]
    orders = [order_reference(period, None, supplier) for period in names for supplier in names]
    lines = [line_reference(order, item) for order in orders for item in names]
    assert len(set(orders)) == len(orders) and len(set(lines)) == len(lines)
    assert all(len(order) <= 20 and order.isascii() and order.isupper() for order in orders)


def test_this_period_without_orders_says_where_the_first_are(solved, capsys):
    book = solved(small(2, initial_stock=10, holding_cost=1))
    assert main(["export-orders", str(book), "--this-period"]) == 2
    assert "no orders in this period. Its first are in period 2." in capsys.readouterr().err
    assert all_lines(export(book))[0].items() >= {"Order": "LW2-S", "Order date": "", "Period": "2"}.items()


def test_spot_purchases_are_named_as_left_out(solved, capsys):
    export(solved(small(supplier_capacity=6, spot_price=9)))
    assert "buys A at the spot price" in capsys.readouterr().err


def test_an_order_that_arrives_after_the_last_period_has_a_due_date():
    tables = small(3, lead_time=2, initial_stock=20) | {"periods": MONTHS}
    problem = read_problem(frames(tables), horizon_end="carry on")
    lines = order_lines(problem, solve(problem, gap=0).tables["orders"])
    assert lines["due_date"].tolist() == [date(2027, month, 1) for month in (3, 4, 5)]
