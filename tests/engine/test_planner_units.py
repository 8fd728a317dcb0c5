"""Dates, days, boxes and yearly rates, each against a sum done by hand. All data is made up."""

from datetime import date, timedelta

import pytest

from support.cases import best, by, faults, problem, small

MONDAYS = [date(2027, 3, 1) + timedelta(7 * n) for n in range(4)]
MONTHS = [date(2027, month, 1) for month in (1, 2, 3, 4)]


def dated(starts=MONDAYS, **terms):
    return small(**terms) | {"periods": [["Period"], *([day] for day in starts)]}


def offer(**terms):
    return {"unit_price": None, "offers": [["Supplier", "Item", *terms], ["S", "A", *terms.values()]]}


def test_dated_rows_add_up_and_those_outside_are_counted():
    days = ((3, 3), (3, 7), (3, 28), (3, 29), (2, 28))
    found = problem(dated(demand=by("Date", *((date(2027, *day), 10) for day in days))))
    assert found.demand.ravel().tolist() == [20, 0, 0, 10]
    assert sum("left out. The total is 10." in warning.message for warning in found.warnings) == 2


def test_an_overdue_order_arrives_first_and_is_listed():
    lines = [["PO", "Vendor", "Due date", "Qty", "Item"], ["P1", "S", date(2027, 1, 9), 15, "A"]]
    result = best(dated(open_orders=lines))
    assert result.net_cost == 2 * (40 - 15)
    (line,) = result.tables["open_orders"].itertuples()
    assert (line.order, line.supplier, line.period, line.overdue) == ("P1", "S", MONDAYS[0], True)


@pytest.mark.parametrize(
    ("starts", "days", "rounding", "periods"),
    [
        (MONDAYS, 0, "up", [0, 0]),
        (MONDAYS, 7, "up", [1, 1]),
        (MONDAYS, 8, "up", [2, 2]),
        (MONDAYS, 13, "down", [1, 1]),
        (MONTHS, 30, "up", [1, 2]),  # Thirty days from 1 February is past 1 March.
        (MONTHS, 30, "down", [0, 1]),
    ],
)
def test_days_become_periods(starts, days, rounding, periods):
    case = dated(starts, lead_time_days=days, initial_stock=99, settings={"lead_time_rounding": rounding})
    assert problem(case).by_offer("lead_time")[:2, 0].tolist() == periods


@pytest.mark.parametrize("term", ["lead_time_days", "holding_rate"])
def test_days_and_years_need_dated_periods(term):
    assert "dated periods" in faults(small(**{term: 0.5}))[0].message


def test_a_price_holds_in_the_periods_that_start_within_its_dates():
    rows = [["S", "A", 2, None, date(2027, 3, 10)], ["S", "A", 3, date(2027, 3, 11), None]]
    offers = [["Supplier", "Item", "Price", "Valid from", "Valid to"], *rows]
    assert problem(dated(unit_price=None, offers=offers)).by_offer("unit_price").ravel().tolist() == [
        2,
        2,
        3,
        3,
    ]


def test_a_component_changes_on_a_date():
    rows = [["B", "A", 1, None, date(2027, 3, 14)], ["C", "A", 2, date(2027, 3, 15), None]]
    case = dated(
        items="ABC",
        demand=by("Item", ("A", 10)),
        unit_price=by("Item", ("B", 1), ("C", 1)),
        holding_cost=5,
        bill_of_materials=[["Component", "Parent", "Qty per", "Valid from", "Valid to"], *rows],
    )
    assert best(case).tables["orders"].groupby("item").quantity.sum().to_dict() == {"B": 20, "C": 40}


@pytest.mark.parametrize(("demand", "cost"), [(10, 50 * 2), (60, 60 * 2), (190, 200 * 1.5)])
def test_levels_follow_from_breaks_and_the_first_is_the_minimum(demand, cost):
    offers = [["Supplier", "Item", "Break qty", "Price"], ["S", "A", 200, 1.5], ["S", "A", 50, 2]]
    assert best(small(demand=demand, unit_price=None, offers=offers)).net_cost == cost


def test_boxes_priced_by_the_hundred():
    terms = offer(unit_price=600, price_per=100, buying_unit_size=12, min_order=3, pack_size=2)
    result = best(small(demand=13, **terms))
    (line,) = result.tables["orders"].itertuples()
    assert (line.quantity, line.buying_quantity, line.buying_price, result.net_cost) == (48, 4, 600, 24)


def test_a_holding_rate_is_a_share_of_the_value_for_a_year():
    case = dated(demand=0, initial_stock=100, holding_rate=0.365)
    assert best(case).net_cost == pytest.approx(100 * 2 * 0.001 * 28)
    assert best(case | {"unit_value": by("", [10])}).net_cost == pytest.approx(100 * 10 * 0.001 * 28)


def test_descriptions_reach_the_order_lines():
    case = small(**offer(**{"unit_price": 2, "Vendor SKU": "x-9"}))
    case["items"] = [["SKU", "Description", "UoM"], ["A", "Bolt", "kg"]]
    case["suppliers"] = [["Vendor", "Name"], ["S", "South Ltd"]]
    (line,) = best(case).tables["orders"].itertuples()
    assert (line.description, line.unit, line.supplier_name) == ("Bolt", "kg", "South Ltd")
    assert line.supplier_item_code == "x-9"
