"""What tables mean, and what is refused."""

import random
from datetime import date

import pandas as pd
import pytest

import lotwise
from lotwise import Place
from support.cases import by, faults, frames, problem, small

POINTS = by("Point", (1, 10), (2, 20), (3, 40))


def demand(rows, periods=4, **tables):
    return problem(small(periods, items="AB", demand=rows, **tables)).demand[..., 0].T.tolist()


def test_a_member_beats_a_range_and_a_range_beats_all():
    rows = by("Period Item", (2, "A", 3), ("all", "all", 1), ("2-3", "A", 2))
    assert demand(rows) == [[1, 3, 2, 1], [1, 1, 1, 1]]


def test_a_blank_key_repeats_and_a_blank_value_is_not_zero():
    rows = by("Item Period", ("all", "all", 7), (" a\u00a0", 1, 0), (None, 2, None), (None, 3, 5))
    assert demand(rows)[0] == [0, 7, 5, 7]


def test_rows_that_cross_are_fine_once_a_third_settles_it():
    crossing = [(1, "all", 5), ("all", "A", 6)]
    (fault,) = faults(small(2, items="AB", demand=by("Period Item", *crossing)))
    assert {fault.place, fault.other} == {Place("demand", 0, "Value"), Place("demand", 1, "Value")}
    assert demand(by("Period Item", *crossing, (1, "A", 9)), 2) == [[9, 6], [5, 0]]


def test_ranges_of_labels_that_hold_dashes():
    tables = small(demand=by("Period", ("Jan-27 - Feb-27", 4), ("Mar-27", 1)))
    tables["periods"] = [["Period"], ["Jan-27"], ["Feb-27"], ["Mar-27"]]
    assert problem(tables).demand.ravel().tolist() == [4, 4, 1]


def test_dates_out_of_order_are_refused():
    (fault,) = faults(small() | {"periods": [["Period"], [date(2027, 2, 1)], [date(2027, 1, 1)]]})
    assert fault.place == Place("periods", 1, "Period")


def test_columns_of_lists_and_offers_give_parameters():
    tables = small(suppliers="ST", items="AB", unit_price=None)
    tables["suppliers"] = [["Supplier", "Order cost", "Notes"], ["S", 5, "near"], ["T", None, 3]]
    tables["offers"] = [
        ["Supplier", "Item", "unit_price", "min_order"],
        ["S", "A", 2, 12],
        ["T", "B", 1, None],
    ]
    assert lotwise.solve(frames(tables), gap=0).net_cost == 5 + 24 + 10


def test_typed_dataframes_and_mixed_codes():
    tables = frames(small(items=[1001]))
    tables["Demand"] = pd.DataFrame({"item": ["1001"], "value": pd.array([4], dtype="Int64")})
    del tables["demand"]
    assert lotwise.solve(tables).tables["orders"][["item", "quantity"]].values.tolist() == [[1001, 4]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("normal(7.5; 1)", 7.5),
        ("Uniform(40;60)", 50),
        ("poisson(6)", 6),
        ("fuzzy(40; 60; 75)", 58.75),
        ("fuzzy(40; 55; 65; 75)", 58.75),
        (" 30 ", 30),
    ],
)
def test_expected_value_of_a_cell(text, expected):
    assert demand(by("", [text]), 1)[0] == [pytest.approx(expected)]


@pytest.mark.parametrize("seed", range(6))
def test_credibility_ignores_the_order_of_points(seed):
    points = random.Random(seed).sample([(10, 0.4), (20, 1), (40, 0.5)], 3)
    values, grades = (by("Point", *((n, point[side]) for n, point in enumerate(points))) for side in (0, 1))
    assert demand(values, 1, demand_membership=grades)[0] == [pytest.approx(2 + 11 + 10)]


def test_random_points_beside_a_certain_value():
    rows = by("Item Point", ("A", 1, 10), ("A", 2, 20), ("B", "all", 7))
    chances = by("Point", (1, 0.25), (2, 0.75))
    assert demand(rows, 1, demand_probability=chances) == [[17.5], [7]]


REFUSED = [
    ({"demand": by("Item", ("Aa", 1))}, Place("demand", 0, "Item"), 'Did you mean "A"'),
    ({"demand": by("Item", (None, 1))}, Place("demand", 0, "Item"), "blank"),
    ({"demand": by("Period", ("2-1", 1)), "periods": 2}, Place("demand", 0, "Period"), "backwards"),
    (
        {"demand": by("Period", ("1-2", 1), ("2-3", 2)), "periods": 3},
        Place("demand", 1, "Value"),
        "different values",
    ),
    ({"demand": by("Supplier", ("S", 1))}, Place("demand", None, "Supplier"), "not given by Supplier"),
    ({"demand": [["Itme", "Value"], ["A", 1]]}, Place("demand", None, "Itme"), "Did you mean"),
    ({"demand": "ten"}, Place("demand", 0, "Value"), "not a number"),
    ({"demand": "1,234"}, Place("demand", 0, "Value"), "could mean"),
    ({"demand": True}, Place("demand", 0, "Value"), "not a number"),
    ({"demand": -1}, Place("demand", 0, "Value"), "0 or more"),
    ({"demand": 1e20}, Place("demand", 0, "Value"), "too large"),
    ({"demand": "normal(1,5)"}, Place("demand", 0, "Value"), "cannot be read"),
    ({"demand": "fuzzy(3; 2; 1)"}, Place("demand", 0, "Value"), "out of order"),
    ({"demand": None}, Place("demand"), "missing"),
    ({"unit_price": None}, Place("unit_price"), "missing"),
    ({"defect_rate": 7.5}, Place("defect_rate", 0, "Value"), "write 7.5%"),
    ({"defect_rate": 0.6, "late_rate": 0.6}, Place("late_rate", 0, "Value"), "add up to more"),
    ({"lead_time": 1.5}, Place("lead_time", 0, "Value"), "whole"),
    ({"price_break": by("Level", (2, 9), (3, 5))}, Place("price_break", 1, "Value"), "out of order"),
    ({"holding_cost": 1, "holding_break": 5}, Place("holding_break", 0, "Value"), "starts at 0"),
    ({"unit_price": by("Level", (1, 2), (2, 1))}, Place("unit_price", 1, "Value"), "has no break"),
    (
        {"holding_cost": by("Level", (2, 1)), "holding_break": by("Level", (2, 5))},
        Place("holding_cost", 0, "Value"),
        "no level 1",
    ),
    ({"demand": POINTS}, Place("demand", 0, "Value"), "no membership"),
    (
        {"demand": POINTS, "demand_membership": by("Point", (1, 1), (2, 1))},
        Place("demand", 2, "Value"),
        "no weight",
    ),
    ({"demand": POINTS, "demand_membership": 0.5}, Place("demand_membership", 0, "Value"), "reach only 0.5"),
    ({"demand": POINTS, "demand_probability": 0.5}, Place("demand_probability", 0, "Value"), "add up to 1.5"),
    (
        {"bill_of_materials": by("Material Item", ("A", "A", 1))},
        Place("bill_of_materials", 0, "Value"),
        "circle",
    ),
    ({"items": "AB", "unit_price": by("Item", ("A", 1))}, Place("demand", 0, "Value"), "nobody sells"),
    (
        {"items": "AK", "family": by("Item", ("K", "A")), "demand": by("Item", ("K", 1))},
        Place("demand", 0, "Value"),
        "stocked as A",
    ),
    ({"machine_capacity": 5}, Place("machine_capacity", 0, "Value"), "no machines"),
    ({"defect_rate": 0.5, "defect_penalty": -9}, Place("unit_price", 0, "Value"), "ever larger"),
    ({"settings": {"alfa": 1}}, Place("settings", 0, "Setting"), 'Did you mean "alpha"'),
    ({"settings": {"surplus": "burn"}}, Place("settings", 0, "Value"), "keep or write off"),
    ({"items": "AA"}, Place("items", 1, "Item"), "twice"),
    ({"periods": 0}, Place("periods"), "empty"),
    ({"spot_prise": 1}, Place("spot_prise"), 'Did you mean "spot_price"'),
]


@pytest.mark.parametrize(("tables", "place", "words"), REFUSED, ids=[case[2] for case in REFUSED])
def test_one_mistake_gives_one_fault(tables, place, words):
    (fault,) = faults(small(**tables))
    assert fault.place == place
    assert words in str(fault)
    assert fault.remedy


def test_a_term_without_its_partner_is_a_warning():
    (warning,) = problem(small(target_stock=5)).warnings
    assert "tracking_weight" in warning.message


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"supplier_currency": by("Supplier", ("S", "EUR"))}, "EUR has no exchange rate"),
        ({"supplier_currency": by("", ["EUR"]), "exchange_rate": by("Period", (1, 2))}, "rate in period 2"),
        ({"truck_types": [["Truck"], ["Van"], ["Lorry"]], "truck_cost": by("", [5])}, "but no capacity"),
        ({"shelf_life": by("", [2]), "initial_stock_expiry": by("Period", (1, 5))}, "than its initial_stock"),
    ],
)
def test_terms_that_lack_a_part_are_refused(tables, words):
    assert words in faults(small(periods=2, suppliers="ST") | tables)[0].message


def test_a_price_lists_currency_column_is_read():
    offers = [["Supplier", "Item", "unit_price", "Currency"], ["S", "A", 2, "EUR"], ["T", "A", 3, "USD"]]
    tables = small(suppliers="ST", unit_price=None, offers=offers)
    rates = {"currencies": [["Currency", "exchange_rate"], ["EUR", 2], ["USD", 1]]}
    assert problem(tables | rates).exchange.tolist() == [[2, 1]]
    assert "no exchange rate" in faults(tables)[0].message
    offers[2][-1] = "eur"  # one currency throughout needs no rate
    assert problem(tables).exchange.tolist() == [[1, 1]]
