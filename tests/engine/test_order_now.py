"""The tables order_now and items: cover, run-out periods and reasons. All cases are made up."""

from datetime import date, timedelta
from math import inf

import pytest

from support.cases import best, by, small

ANYWAY = {"shortages": "plan anyway"}
WEEKS = [date(2027, 3, 1) + timedelta(7 * n) for n in range(4)]
TWO_PRICES = {"unit_price": by("Level", (1, 2), (2, 1)), "price_break": by("Level", (1, 0), (2, 15))}
LAST_ONLY = by("Period", (3, 10))
LOYALTY = {
    "contracts": [["Contract"], ["Plain"], ["Loyal"]],
    "contract_discount": by("Contract", ("Loyal", 0.5)),
    "needs_previous_order": by("Contract", ("Loyal", "yes")),
}


def now(case, *columns):
    return best(case).tables["order_now"][list(columns)].values.tolist()


def reasons(case):
    return [reason for (reason,) in now(case, "reason")]


def weekly(**tables):
    return small(holding_cost=0.1, **tables) | {"periods": [["Period"], *([week] for week in WEEKS)]}


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"initial_stock": 10, "lead_time": 1}, "runs out 8 Mar"),
        ({"initial_stock": 35, "lead_time": 2, "safety_stock": 10}, "falls below safety stock 15 Mar"),
        ({"initial_stock": 15, "safety_stock": 20}, "already below safety stock"),
        ({"initial_backorders": 5}, "already short"),
        ({"lead_time": 1, "settings": ANYWAY}, "already short"),
        (
            {"lead_time": 2, "settings": ANYWAY, "open_orders": by("Period", (WEEKS[1], 20))},
            "runs out again 15 Mar",
        ),
        ({"order_cost": 100}, "runs out 1 Mar; lasts to the end of the plan"),
        ({"order_cost": 2}, "runs out 1 Mar; lasts until more comes on 15 Mar"),
        ({"min_order": 200}, "runs out 1 Mar; minimum order of 200"),
        ({"min_order": 10}, "runs out 1 Mar"),
        ({"pack_size": 24}, "runs out 1 Mar; whole packs of 24"),
        ({"pack_size": 5}, "runs out 1 Mar"),
        ({"min_order_value": 500}, "runs out 1 Mar; reaches the minimum order value"),
        ({"truck_cost": 50, "truck_capacity": 20}, "runs out 1 Mar; fills the truck"),
        ({"fixed_order": by("Period", (WEEKS[0], 300))}, "locked at 300"),
    ],
)
def test_the_reason_says_why_now_and_why_so_much(terms, reason):
    assert reasons(weekly(**terms)) == [reason]


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"unit_price": by("Period", (1, 2), ("2-3", 3))}, "price rises in period 2"),
        ({"unit_price": by("Period", (1, 2))}, "cannot be ordered later"),
        ({"supplier_capacity": by("Period", ("2-3", 0))}, "supplier's capacity is full later"),
        ({"purchase_budget": by("Period", ("2-3", 0))}, "no room in the budget later"),
        ({"order_cost": by("Period", ("2-3", 50))}, "ordering costs more later"),
    ],
)
def test_an_early_line_says_why_it_does_not_wait(terms, reason):
    assert reasons(small(3, demand=LAST_ONLY, holding_cost=0.1, **terms)) == [
        f"runs out in period 3; {reason}"
    ]


def test_a_price_break_is_named_only_where_the_line_was_raised_to_it():
    assert reasons(small(**TWO_PRICES)) == ["runs out in period 1; reaches the 15 price"]
    assert reasons(small(demand=15, **TWO_PRICES)) == ["runs out in period 1"]


def test_a_price_rise_is_no_reason_for_a_line_that_is_needed_now():
    case = small(2, demand=by("Period", (1, 10)), unit_price=by("Period", (1, 2), (2, 3)))
    assert reasons(case) == ["runs out in period 1"]


def test_a_line_joins_an_order_that_is_placed_anyway():
    case = small(
        3, items="AB", demand=by("Period Item", (1, "A", 5), (3, "B", 5)), order_cost=50, holding_cost=0.1
    )
    assert reasons(case) == ["runs out in period 1", "runs out in period 3; joins this supplier's order"]


def test_a_token_order_keeps_the_loyalty_contract():
    case = small(2, demand=by("Period", (2, 100)), holding_cost=0.1, **LOYALTY)
    assert reasons(case) == ["runs out in period 2; keeps the loyalty contract"]


def test_a_line_is_raised_to_reach_the_rebate():
    case = small(rebate_rate=by("Level", (2, 0.5)), rebate_break=by("Level", (2, 24)))
    assert now(case, "quantity", "reason") == [[12, "runs out in period 1; reaches the rebate"]]


def test_a_second_source_says_what_it_is_for():
    prices = by("Supplier", ("S", 1), ("T", 2))
    case = small(suppliers="ST", unit_price=prices, supplier_capacity=by("Supplier", ("S", 6)))
    assert reasons(case) == ["runs out in period 1; supplier's limit of 6", "runs out in period 1"]


def test_a_material_names_its_product():
    case = weekly(
        items=["A", "Frame"],
        demand=by("Period Item", (WEEKS[3], "Frame", 10)),
        unit_price=by("Item", ("A", 1)),
        lead_time=3,
        bill_of_materials=by("Material Item", ("A", "Frame", 2)),
    )
    assert now(case, "cover", "runs_out", "reason") == [[1, WEEKS[3], "needed for Frame on 22 Mar"]]


def test_quantities_in_reasons_are_in_buying_units():
    def offered(least):
        header = ["Supplier", "Item", "unit_price", "Buying unit", "buying_unit_size", "min_order"]
        return small(unit_price=None, offers=[header, ["S", "A", 24, "box", 12, least]])

    assert reasons(offered(5)) == ["runs out in period 1; minimum order of 5 box"]
    assert reasons(offered(0)) == ["runs out in period 1; sold by the box of 12"]


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"order_cost": 100}, "cheaper than ordering"),
        ({"min_order": 100}, "cheaper than ordering"),
        ({"lead_time": 1}, "no order can arrive in time"),
        ({"supplier_capacity": 0}, "suppliers' capacity is full"),
        ({"lead_time": 2}, "no supplier can deliver it"),
    ],
)
def test_a_spot_purchase_says_why_it_is_not_ordered(terms, reason):
    case = small(2, spot_price=3, holding_cost=0.1, **terms)
    assert now(case, "supplier", "spot", "quantity", "amount", "cover", "reason")[-1] == [
        None,
        True,
        10,
        30,
        1,
        f"runs out in period 1; {reason}",
    ]


def test_spot_is_not_called_cheaper_where_the_budget_forces_it():
    assert reasons(small(spot_price=3, purchase_budget=0)) == [
        "runs out in period 1; no room in the purchase budget"
    ]


def test_lines_are_those_of_the_first_period_by_supplier_with_spot_last():
    prices = by("Supplier Item", ("T", "A", 1), ("S", "B", 1), ("T", "D", 1))
    case = small(2, "ST", "ABCD", unit_price=prices, spot_price=by("Item", ("C", 1)), holding_cost=1)
    tables = best(case).tables
    assert tables["order_now"][["supplier", "item"]].values.tolist() == [
        ["S", "B"],
        ["T", "A"],
        ["T", "D"],
        [None, "C"],
    ]
    assert list(tables["order_now"].columns) == [
        *tables["orders"].columns,
        "spot",
        "cover",
        "runs_out",
        "reason",
    ]


def test_cover_counts_from_the_arrival_and_leaves_out_later_orders():
    case = small(6, initial_stock=15, lead_time=1, pack_size=20, holding_cost=1)
    assert now(case, "arrives", "cover", "runs_out") == [[2, 2.5, 2]]
    assert now(small(2, min_order=100), "cover") == [[inf]]


def test_stock_runs_out_when_it_expires():
    items = best(small(5, initial_stock=100, shelf_life=2)).tables["items"]
    assert items[["cover", "runs_out"]].values.tolist() == [[2, 3]]


def test_items_are_classed_by_the_value_of_their_use():
    demand = by("Item", ("A", 70), ("B", 12), ("C", 10), ("D", 4), ("E", 3), ("F", 1))
    items = best(small(2, items="ABCDEFG", demand=demand, initial_stock=6)).tables["items"]
    assert "".join(items["abc"]) == "AABBCCC"
    columns = ["unit_value", "opening_value", "closing_value", "cover", "runs_out"]
    assert items[columns].values.tolist()[3::3] == [[2, 12, 0, 1.5, 2], [2, 12, 12, inf, None]]


def test_the_stock_table_has_the_safety_stock():
    stock = best(small(2, safety_stock=by("Period", (2, 7)))).tables["stock"]
    assert stock["safety_stock"].tolist() == [0, 7]
