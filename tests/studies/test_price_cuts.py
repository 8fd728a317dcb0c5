"""The price cut that an unused supplier needs, on made-up cases where a deeper cut is not always better."""

from math import isnan

import pytest

import lotwise
from lotwise.studies.explaining.price_cuts import price_cut
from support.cases import ROOT, best, by, load, problem, small


def rivals(price=11, **terms):
    """S sells the 100 units for 1,000."""
    return small(1, "ST", **{"demand": 100, "unit_price": by("Supplier", ("S", 10), ("T", price))} | terms)


def cut_for_t(tables):
    cut, _, note = price_cut(problem(tables), 1, best(tables).net_cost, 600, 0.0, lambda: False)
    return cut, note


def least_value(value):
    return {"min_order_value": by("Supplier", ("T", value))}


def test_a_cut_is_found_that_lies_above_a_minimum_order_value():
    case = load(ROOT / "tests/faults/engine/price_cut.json")
    values = lotwise.explain(best(case["tables"]), suppliers=True).tables["suppliers"].set_index("supplier")
    assert values["price_cut"]["T"] == pytest.approx(case["expected"]["price_cut_T"], abs=1e-4)


REBATE = {"rebate_rate": by("Supplier Level", ("T", 2, 0.2)), "storage_capacity": 0}
CUTS = {
    "a narrow window": (rivals(storage_capacity=0, **least_value(999.9)), 1 / 11),
    "a window between the first cuts tried": (rivals(25, storage_capacity=0, **least_value(950)), 0.6),
    "a rebate that a deep cut loses": (rivals(13, rebate_break=by("Level", (2, 1240)), **REBATE), 1 / 26),
    "a rebate that the cut needed loses": (rivals(13, rebate_break=by("Level", (2, 1290)), **REBATE), 3 / 13),
    # T could win at once, but for a budget that its 200 units meet only at 5 each.
    "a budget": (
        rivals(
            8,
            min_order=by("Supplier", ("T", 200)),
            purchase_budget=1000,
            order_cost=by("Supplier", ("S", 900)),
        ),
        3 / 8,
    ),
}


@pytest.mark.parametrize("name", CUTS)
def test_the_least_cut(name):
    tables, expected = CUTS[name]
    assert cut_for_t(tables) == (pytest.approx(expected, abs=1.1e-3), "")


def test_no_cut_is_named_at_which_the_order_would_be_too_small():
    cut, note = cut_for_t(rivals(storage_capacity=0, **least_value(1050)))
    assert isnan(cut) and note == "Not chosen even at 95% off."


def test_a_search_that_is_not_settled_says_how_far_it_got():
    cut, note = cut_for_t(rivals(**least_value(1050)))
    assert isnan(cut) and note.startswith("Not chosen at up to")


def test_a_cut_at_which_credits_outweigh_the_price_hides_no_smaller_one():
    credits = {"defect_rate": by("Supplier", ("T", 0.5)), "defect_penalty": -4}
    assert cut_for_t(rivals(14, **credits)) == (pytest.approx(0.5, abs=1e-3), "")
