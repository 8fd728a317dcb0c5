"""The made-up inputs in tests/faults/import, each with its right value."""

import shutil

import pytest

from support import books
from support.cases import ROOT, TEMPLATES
from support.extracts import by_item, imported, prices, write_files

FAULTS = ROOT / "tests/faults/import"


@pytest.fixture
def load(tmp_path):
    return lambda book, file, *options: imported(FAULTS / book, FAULTS / file, tmp_path, *options)


@pytest.fixture
def own(tmp_path):
    return lambda name: shutil.copyfile(FAULTS / name, tmp_path / name)


@pytest.mark.parametrize(
    ("book", "file", "options", "cost"),
    [
        ("book.xlsx", "due_date.csv", ("--table", "demand", "--sum"), 300),
        ("book.xlsx", "breaks_without_levels.csv", (), 150),
        ("book.xlsx", "material_column.csv", (), 150),
        ("bom_book.xlsx", "repeated_bom_lines.csv", ("--table", "bill_of_materials", "--sum"), 1600),
        ("terms_for_all.xlsx", "same_prices.csv", (), 300),
        ("terms_by_period.xlsx", "same_prices.csv", (), 500),
        ("rates_book.xlsx", "prices_with_currency.csv", (), 224),
    ],
)
def test_the_cost_after_an_import(book, file, options, cost, load):
    assert load(book, file, *options).cost == pytest.approx(cost)


def test_a_vendor_number_is_the_supplier(load):
    assert prices(load("book.xlsx", "vendor_no.csv").problem) == {
        ("North", "Resin"): 1.5,
        ("South", "Film"): 1,
    }


def test_dates_that_fit_either_order_are_asked_about_once(load):
    assert load("book.xlsx", "mixed_date_order.csv").refusal.count("--dates day-first") == 1
    for order, demand in (("day-first", [20, 30, 0, 0, 0, 0]), ("month-first", [30, 0, 0, 20, 0, 0])):
        problem = load("book.xlsx", "mixed_date_order.csv", "--dates", order).problem
        assert by_item(problem, problem.demand[..., 0]) == {"Resin": demand}


def test_currency_codes_are_the_suppliers_and_need_rates(load, tmp_path):
    said = load("book.xlsx", "currency_codes.csv")
    assert "enter the exchange_rate of USD and CNY" in said.text
    refused = books.solve(said.out)
    assert refused.code == 2 and "USD" in refused.text and "CNY" in refused.text
    (rates,) = write_files(tmp_path, {"rates.csv": "Currency,Rate\nUSD,1\nCNY,0.14\n"})
    assert imported(said.out, rates, tmp_path).cost == pytest.approx(100 * 500 * 0.14)


def test_the_rates_stay(load):
    rows = books.sheet_values(load("rates_book.xlsx", "prices_with_currency.csv").out)["exchange_rate"]
    assert rows[1:] == [["USD", 1], ["GBP", 1.25]]


def test_one_suppliers_prices_replace_all_or_are_merged(load):
    starter = TEMPLATES / "starter.xlsx"
    old = prices(books.read(starter).problem)
    replaced = load(starter, "one_supplier.csv")
    assert (
        f"{len(old) - 2} removed" in replaced.text and "Removed: Paper cups 8 oz from Metro" in replaced.text
    )
    merged = load(starter, "one_supplier.csv", "--merge")
    assert "0 added, 2 changed, 0 removed" in merged.text and "of which 2 changed" in merged.text
    new = {("Northmill Paper", "Paper cups 8 oz"): 32, ("Northmill Paper", "Cup lids 80 mm"): 18.2}
    assert (prices(replaced.problem), prices(merged.problem)) == (new, old | new)


def test_a_wednesday_falls_in_its_week(load):
    problem = load("weeks.xlsx", "midweek.csv").problem
    week = problem.periods.labels.index("2027-03-08")
    assert problem["open_orders"][week].sum() == problem["open_orders"].sum() == 50


def test_every_day_of_a_month_counts(load):
    problem = load("months.xlsx", "midmonth.csv", "--sum", "--skip-unknown").problem
    assert by_item(problem, problem.demand[:2, :, 0]) == {"Bolt": [55, 70]}


def test_a_price_per_hundred_and_days_without_dated_periods(load):
    said = load("days_book.xlsx", "per_100_and_days.csv")
    assert said.cost == pytest.approx(200 * 0.45)
    assert "need dated periods, so Lead time (days) and Valid to could not be used" in said.text


@pytest.mark.parametrize(("book", "cost"), [("text_moq.xlsx", 1000), ("first_break_is_minimum.xlsx", 200)])
def test_a_minimum_order_holds(book, cost, own):
    assert books.solve(own(book)).outcome["net_cost"] == pytest.approx(cost)


def test_a_lead_time_past_the_horizon_may_be_days(own):
    run = books.solve(own("lead_time_past_horizon.xlsx"))
    (warning,) = run.outcome["warnings"]
    assert "days" in str(warning) and "North" in str(warning)
    assert run.outcome["net_cost"] == pytest.approx(200)


def test_check_names_every_unsourced_part(own):
    said = books.run("check", own("three_parts_unsourced.xlsx")).text
    assert all(part in said for part in ("Shade", "Cord", "Plug")) and "Base" not in said


def test_a_start_below_safety_stock_is_named_and_can_be_planned(own):
    book = own("starts_below_safety_stock.xlsx")
    for name in ("check", "solve"):
        run = books.run(name, book)
        assert run.code and "Part 137" in str(run.outcome) and "plan anyway" in str(run.outcome)
    planned = books.run("solve", book, "--plan-anyway", "--gap", 0.05)
    assert planned.code == 0
    found = {(each["kind"], each["item"]) for each in planned.outcome["exceptions"]}
    assert ("below safety stock", "Part 137") in found
