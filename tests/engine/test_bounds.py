"""Derived bounds cut off no best plan, and nothing is called proven that rests on an estimate."""

from dataclasses import replace
from math import inf

import highspy
import numpy as np
import pytest

import lotwise
from benchmark import families
from lotwise import planning
from lotwise.exporting import write_model
from lotwise.model.bounds import bounds_below, derive_bounds
from lotwise.search import proving
from lotwise.shortages.easing import strict
from support.cases import best, by, frames, problem, small
from support.corner_cases import CORNERS, corner_case, least_cost_within_flat_bounds

SEEDS = range(36)


def unstorable(*packs, **terms):
    """Each of P's materials comes in its own pack, and none of them can be stored."""
    materials = "KLMN"[: len(packs)]
    given = {
        "demand": by("Item", ("P", 10)),
        "unit_price": by("Item", *((material, 1) for material in materials)),
        "pack_size": by("Item", *zip(materials, packs, strict=True)),
        "bill_of_materials": by("Material Item", *((material, "P", 1) for material in materials)),
        "storage_capacity": by("Item", *((material, 0) for material in materials)),
    }
    return small(items=materials + "P", **given | terms)


@pytest.mark.parametrize("corner", CORNERS, ids=lambda corner: corner.__name__)
def test_no_plan_within_flat_bounds_beats_a_proof(corner):
    compared = 0
    for seed in SEEDS:
        try:
            result = lotwise.solve(checked := problem(corner_case(corner, seed)), gap=0, diagnose=False)
        except lotwise.InputError:  # Its credits outweigh a price.
            continue
        flat = least_cost_within_flat_bounds(strict(checked))
        assert result.status in ("optimal", "infeasible"), seed
        assert (result.net_cost if result.has_plan else inf) <= flat + 2e-3, seed
        compared += flat < inf
    assert compared > len(SEEDS) / 2


def test_a_plan_at_hand_spares_the_first_search_under_carry_on(monkeypatch):
    terms = {"storage_capacity": None, "holding_cost": by("Item", ("K", 500), ("L", 500))}
    tables = unstorable(7, 11, settings={"horizon_end": "carry on"}, **terms)
    in_two_searches = best(tables)
    assert not derive_bounds(in_two_searches._searched.problem).is_proven
    monkeypatch.setattr(planning, "SMALL", 0)
    monkeypatch.setattr(planning, "proven_search", None)
    at_once = best(tables)
    assert (at_once.net_cost, at_once.bound) == pytest.approx((154, in_two_searches.bound))


BY_HAND = {
    "three packs meet at 1,001": (unstorable(7, 11, 13), 3003),
    "three packs meet beyond the wide bounds": (unstorable(37, 41, 43), 3 * 37 * 41 * 43),
    "the first beside a dear way out": (unstorable(7, 11, 13, lost_sale_penalty=1000), 3003),
    "the first when planning anyway": (unstorable(7, 11, 13, settings={"shortages": "plan anyway"}), 3003),
    "materials that are dear to hold": (
        unstorable(7, 11, storage_capacity=None, holding_cost=by("Item", ("K", 500), ("L", 500))),
        154,
    ),
    "shares of packs that meet late": (
        small(1, "ST", unit_price=1, pack_size=by("Supplier", ("S", 1009), ("T", 1013)), max_share=0.5),
        2 * 1009 * 1013,
    ),
    "the late share alone serves the next period": (
        small(2, unit_price=by("Period", (1, 1), (2, 99)), late_rate=0.1, shelf_life=1),
        100,
    ),
    "credits pay the order cost within the budget": (
        small(
            contracts=[["Contract"], ["C"]],
            payment_delay=1,
            defect_rate=0.5,
            defect_penalty=-1,
            order_cost=50,
            budget=0,
            lost_sale_penalty=100,
        ),
        200 - 50 + 50,
    ),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_a_best_plan_far_beyond_the_need_is_found(name):
    tables, expected = BY_HAND[name]
    result = best(tables)
    assert (result.status, result.net_cost) == ("optimal", pytest.approx(expected))


def test_an_exported_model_holds_that_plan_too(tmp_path):
    write_model(problem(unstorable(7, 11, lost_sale_penalty=100)), tmp_path / "model.mps")
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(tmp_path / "model.mps"))
    solver.run()
    assert solver.getInfo().objective_function_value == pytest.approx(154)


def test_no_plan_is_confirmed_within_wide_bounds(monkeypatch):
    def too_tight(checked):
        bounds = derive_bounds(checked)
        return replace(bounds, order_worth=bounds.order_worth / 4)

    monkeypatch.setattr(proving, "derive_bounds", too_tight)
    assert lotwise.solve(frames(small()), gap=0, search="plain").net_cost == 20
    assert best(unstorable(7, 11, production_capacity=76)).status == "infeasible"
    assert best(unstorable(7, 11, budget=153)).status == "infeasible"


def test_where_neither_cost_nor_capacity_bounds_a_start_nothing_is_claimed():
    free = unstorable(7, 11, unit_price=by("Item", ("K", 0), ("L", 0)), order_cost=5)
    result = lotwise.solve(frames(free), gap=0)
    assert (result.status, result.net_cost, result.bound) == ("feasible", 5, None)


def test_a_cheaper_plan_gives_tighter_bounds():
    checked = problem(unstorable(7, 11))
    assert not derive_bounds(checked).is_proven
    cheap, dear = (bounds_below(checked, net_cost) for net_cost in (154, 1540))
    assert cheap.is_proven and 77 <= cheap.started.max() < 80 < dear.started.max()


@pytest.mark.parametrize("family", [families.production, families.contracts])
def test_usual_terms_need_no_second_search(family):
    assert derive_bounds(problem(family(12, 8, 36, 1))).is_proven


def test_bounds_are_the_need_itself_where_cutting_back_is_harmless():
    holding = by("Item", ("A", 1), ("P", 3))
    terms = {"demand": by("Item", ("P", 10)), "unit_price": by("Item", ("A", 2)), "min_order": 500}
    tables = small(
        3, items="AP", bill_of_materials=by("Material Item", ("A", "P", 3)), holding_cost=holding, **terms
    )
    assert np.array_equal(derive_bounds(problem(tables)).started[:, 1], [30, 20, 10])
