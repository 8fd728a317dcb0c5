"""Safety stock in periods of coming demand. All cases are made up."""

import pandas as pd
import pytest

import lotwise
from lotwise.problem.faults import Place
from support.cases import best, by, frames, problem, small

RISING = by("Period", (1, 10), (2, 20), (3, 30), (4, 40))


def closing(result, item="A"):
    stock = result.tables["stock"]
    return stock[stock["item"] == item]["closing"].tolist()


@pytest.mark.parametrize(
    ("cover", "stock"),
    [(1, [20, 30, 40, 0]), (0.5, [10, 15, 20, 0]), (1.5, [35, 50, 40, 0]), (9, [90, 70, 40, 0])],
)
def test_closing_stock_covers_the_coming_demand(cover, stock):
    assert closing(best(small(4, demand=RISING, safety_cover=cover, holding_cost=1))) == stock


def test_the_larger_of_cover_and_safety_stock_holds():
    result = best(small(4, demand=RISING, safety_cover=1, safety_stock=25, holding_cost=1))
    assert closing(result) == [25, 30, 40, 25]


def test_the_penalty_prices_a_lack_of_cover():
    tables = small(4, demand=RISING, safety_cover=1, safety_stock_penalty=0.25, holding_cost=1)
    assert best(tables).costs["safety_stock"] == pytest.approx(0.25 * 90)
    assert not problem(tables).warnings


def test_a_material_covers_what_its_products_need():
    tables = small(
        4,
        items="AP",
        demand=by("Item", ("P", 10), ("A", 1)),
        unit_price=by("Item", ("A", 2)),
        bill_of_materials=by("Material Item", ("A", "P", 3)),
        production_defect_rate=0.5,
        safety_cover=by("Item", ("A", 2)),
        holding_cost=by("Item", ("A", 1), ("P", 50)),
    )
    assert closing(best(tables)) == [122, 122, 61, 0]


def test_cover_goes_on_where_business_does():
    tables = small(6, settings={"horizon_end": "carry on"}, safety_cover=2.5, holding_cost=1)
    assert closing(best(tables)) == [25] * 6


def test_cover_of_assumed_demand_rules_no_plan_out():
    tables = small(
        4, settings={"horizon_end": "carry on"}, safety_cover=2, initial_stock=40, purchase_budget=0
    )
    result = best(tables)
    assert closing(result) == [30, 20, 10, 0]
    assert result.tables["exceptions"].empty


def test_a_cover_that_cannot_be_kept_is_blamed_on_its_cell():
    tables = small(4, safety_cover=by("Item", ("A", 3)), supplier_capacity=15)
    causes = lotwise.solve(frames(tables)).causes
    assert Place("safety_cover", 0, "Value") in [cause.place for cause in causes]


def test_what_ifs_of_demand_and_of_cover_move_it():
    what_if = pd.DataFrame([["Boom", "demand", "+50%"], ["More", "safety_cover", "+100%"]])
    what_if.columns = ["Case", "Input", "Change"]
    compared = lotwise.compare(frames(small(3, safety_cover=1, holding_cost=1)), what_if, gap=0, workers=1)
    assert [closing(result)[0] for result in compared.results.values()] == [10, 15, 20]


def test_cover_rolls():
    tables = frames(small(3, safety_cover=by("Period", (1, 1), (2, 0.5), (3, 2)), holding_cost=1))
    rolled = lotwise.roll_forward(lotwise.solve(tables, gap=0), tables)
    assert closing(lotwise.solve(rolled.tables, gap=0)) == [5, 10, 0]
