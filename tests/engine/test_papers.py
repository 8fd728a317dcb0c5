"""Figures that the four papers print, or that a separate implementation found."""

import pytest

from support.cases import best, by, paper, problem

# The weights that Sutrisno, Widowati and Tjahjana print in their appendix, in thousandths.
PRINTED_WEIGHTS = {
    ("demand", "P1"): "50 150 150 100 125 50 75 200 25 75",
    ("demand", "P2"): "100 50 50 275 50 75 200 50 75 75",
    ("demand", "P3"): "75 25 150 150 75 75 150 200 50 50",
    ("order_cost", "S1"): "50 75 125 125 50 100 200 175 50 50",
    ("order_cost", "S2"): "125 150 100 50 100 75 125 150 75 50",
    ("order_cost", "S3"): "100 150 120 90 35 110 105 80 35 175",
    ("order_cost", "S4"): "50 100 225 25 175 75 25 150 25 150",
    ("unit_price", "S1 P1"): "100 50 50 275 75 75 225 50 50 50",
    ("unit_price", "S1 P2"): "100 25 75 200 150 100 100 100 100 50",
    ("unit_price", "S1 P3"): "150 50 50 200 100 75 125 50 100 100",
    ("unit_price", "S2 P1"): "5 220 25 200 175 50 125 100 50 50",
    ("unit_price", "S2 P2"): "100 150 100 125 125 50 125 100 50 75",
    ("unit_price", "S2 P3"): "100 125 25 200 175 50 125 100 50 50",
    ("unit_price", "S3 P1"): "100 0 125 50 100 75 225 125 100 100",
    ("unit_price", "S3 P2"): "50 150 30 45 100 200 100 175 100 50",  # the paper misprints 28 and 48
    ("unit_price", "S3 P3"): "150 0 75 50 125 225 50 125 100 100",
    ("unit_price", "S4 P1"): "50 50 125 50 100 300 125 75 45 80",
    ("unit_price", "S4 P2"): "100 50 50 50 200 25 225 175 50 75",
    ("unit_price", "S4 P3"): "50 50 125 50 100 300 125 75 50 75",
}


def tables_of(name):
    return paper(name)["tables"]


def test_expected_fuzzy_demand():
    assert problem(tables_of("discounts_and_uncertainty")).demand == pytest.approx(56.625)


@pytest.mark.parametrize(("name", "members"), PRINTED_WEIGHTS)
def test_memberships_give_the_printed_weights(name, members):
    data = problem(tables_of("fuzzy_stock_tracking")).data[name]
    named = iter(members.split())
    index = [axis.position(next(named)) if axis.key in ("Supplier", "Item") else 0 for axis in data.axes]
    weights = data.rows[data.winner[tuple(index)]].value.weights
    assert weights == pytest.approx([int(weight) / 1000 for weight in PRINTED_WEIGHTS[name, members].split()])


def test_expected_demands_of_the_tracking_paper():
    assert problem(tables_of("fuzzy_stock_tracking")).demand[0, :, 0] == pytest.approx([142.25, 167.5, 166])


def test_the_printed_orders_leave_the_printed_stocks():
    printed = [("S1", "P1", 4), ("S1", "P2", 352), ("S2", "P1", 421), ("S2", "P3", 366)]
    tables = tables_of("fuzzy_stock_tracking") | {
        "periods": [["Period"], [1]],
        "budget": by(""),
        "fixed_order": by("Supplier Item", ("all", "all", 0), *printed),
        "target_stock": by("", [600]),  # out of reach, so that every whole unit is kept
    }
    assert best(tables).tables["stock"]["closing"].tolist() == [282, 175, 199]


def test_income_of_the_production_paper():
    checked = problem(tables_of("production_planning"))
    assert (checked.demand * checked.selling_price).sum() == 524_000
