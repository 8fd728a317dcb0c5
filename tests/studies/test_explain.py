import pytest

import lotwise
from support import books
from support.cases import ROOT, best, by, frames, load, small

LEVELS = {"unit_price": by("Level", (1, 10), (2, 8)), "price_break": by("Level", (2, 50))}


def explain(tables, **options):
    return lotwise.explain(best(tables), **options)


def rows(tables, name, *columns):
    return explain(tables).tables[name][list(columns)].values.tolist()


def test_list_price_buying_takes_the_cheapest_offer_with_capacity_in_each_period():
    prices, capacity = by("Supplier", ("S", 2), ("T", 3)), by("Supplier", ("S", 8))
    tables = small(2, "ST", unit_price=prices, supplier_capacity=capacity, order_cost=9, holding_cost=0.5)
    baseline = explain(tables).baselines["list_price"]
    assert (baseline.costs["purchases"], baseline.costs["ordering"]) == (2 * (16 + 6), 36)
    assert (baseline.broken_rules, baseline.unmet) == ((), 0)


def test_it_keeps_to_packs_lead_times_and_safety_stock():
    tables = small(3, initial_stock=12, safety_stock=2, lead_time=1, pack_size=12, holding_cost=1)
    baseline = explain(tables).baselines["list_price"]
    assert (baseline.costs["purchases"], baseline.costs["holding"]) == (48, 2 + 4 + 6)


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/cases/wide").glob("*.json"))[1::3], ids=lambda p: p.stem
)
def test_no_baseline_that_keeps_the_rules_beats_the_best_plan(path):
    result = lotwise.solve(frames(load(path)["tables"]), gap=0.02)
    baseline = lotwise.explain(result).baselines["list_price"]
    assert baseline.broken_rules or baseline.net_cost >= result.bound - 1e-6


def test_current_orders_are_priced_and_their_broken_rules_named():
    tables = small(2, current_orders=by("Period", (1, 4), (2, 30)), min_order=5, order_cost=3)
    current = explain(tables).baselines["current"]
    assert (current.net_cost, current.unmet) == (68 + 6, 6)
    assert "An order is below min_order: period 1, A from S." in current.broken_rules
    assert best(tables).net_cost == 43


def test_limits_that_bind_are_listed_by_cell():
    prices = by("Supplier", ("S", 2), ("T", 3))
    tables = small(
        3, "ST", unit_price=prices, supplier_capacity=by("Supplier", ("T", 50), ("S", 6)), budget=99
    )
    assert rows(tables, "limits", "limit", "applies_to", "periods", "value", "place") == [
        ["supplier_capacity", "S, A", "periods 1 to 3", 6, lotwise.Place("supplier_capacity", 1, "Value")]
    ]


@pytest.mark.parametrize(
    ("terms", "limit"),
    [
        ({"storage_capacity": 5}, "storage_capacity"),
        ({"warehouse_capacity": 5}, "warehouse_capacity"),
        ({"budget": by("Period", (1, 30))}, "budget"),
        ({"safety_stock": 3}, "safety_stock"),
        ({"min_order": 25}, "min_order"),
        ({"supplier_total_capacity": 15}, "supplier_total_capacity"),
    ],
)
def test_each_kind_of_limit(terms, limit):
    assert rows(small(2, unit_price=by("Period", (1, 2), (2, 9)), **terms), "limits", "limit") == [[limit]]


def test_orders_that_were_rounded_up():
    columns = ("quantity", "reason", "level", "left_over")
    assert rows(small(demand=44, **LEVELS), "rounded_up", *columns) == [[50, "level", 2, 6]]
    assert rows(small(demand=50, **LEVELS), "rounded_up", *columns) == []
    trucks = small(2, demand=15, truck_cost=50, truck_capacity=20, holding_cost=0.1)
    trucks["unit_price"] = by("Period", (1, 2), (2, 9))
    trucks["storage_capacity"] = by("", [9])
    assert rows(trucks, "rounded_up", *columns) == [[20, "truck", 1, 5]]


def test_near_misses_and_their_words(tmp_path):
    tables = small(demand=44, holding_cost=9, **LEVELS)
    assert rows(tables, "near_misses", "more", "level", "extra_cost") == [[6, 2, pytest.approx(-40)]]
    tables |= {"rebate_rate": by("Level", (2, 0.01)), "rebate_break": by("Level", (2, 480))}
    sheet = books.sheet_values(books.solve(books.write_book(tmp_path / "book.xlsx", tables)).out)[
        "Why this plan"
    ]
    assert "6 more units would reach price level 2" in books.all_text(sheet)
    assert "40 more spend would reach rebate level 2" in books.all_text(sheet)


def test_what_each_supplier_is_worth(tmp_path):
    prices = by("Supplier Item", ("S", "A", 8), ("T", "A", 10), ("U", "B", 1), ("V", "A", 9))
    tables = small(1, "STUV", "AB", unit_price=prices, order_cost=by("Supplier", ("T", 5), ("V", 500)))
    book = books.write_book(tmp_path / "book.xlsx", tables)
    values = books.run("explain", book, "--gap", 0, "--out", book).outcome["explain"]["suppliers"]
    assert [(v["supplier"], v["cost_of_dropping"], v["price_cut"], v["note"]) for v in values] == [
        ("S", 25, None, ""),
        ("U", None, None, "No plan without it."),
        ("T", None, pytest.approx(0.25), ""),
        ("V", None, None, "Not chosen even at 95% off."),
    ]
    books.run("stress", book, "--out", book)  # the same plan, so the figures stay
    assert "T would be chosen with a price cut of just over 25.0%" in books.all_text(
        books.sheet_values(book)["Why this plan"]
    )
