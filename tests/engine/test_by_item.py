"""The search by item: its bound never passes the best plan, and its plans pass the audit."""

import random

import numpy as np
import pytest

import lotwise
from benchmark import families
from lotwise.audit import audit
from lotwise.search import portfolio
from lotwise.search.by_item.best_response import BestResponse
from lotwise.search.by_item.shared import Shared
from lotwise.search.by_item.terms import can_decompose
from lotwise.search.first_plan import first_plan
from lotwise.simulation.completing import plan_from_orders
from support.cases import ROOT, best, by, frames, load, problem, small
from support.exhaustive import Case
from support.item_bound import assert_valid, bound_of
from support.random_cases import open_case, tiny_case

CASES = sorted((ROOT / "tests/cases").glob("*/*.json"))
_PRODUCTION = ("bill_of_materials", "made")


@pytest.mark.parametrize("first", range(0, 90, 15))
def test_the_bound_holds_for_random_cases(first):
    seeds = range(first, first + 15)
    cases = [case for s in seeds for case in (tiny_case(s), open_case(s + 2000), Case(s).tables())]
    assert sum(map(assert_valid, cases)) > 10


def tracked(tables, seed):
    r = random.Random(seed)
    terms = {"target_stock": r.choice([0, 1, 2.5, 9]), "tracking_weight": r.choice([0.3, 4, 30])}
    terms |= {"late_rate": r.choice([0.2, 0.6])} if r.random() < 0.5 else {}
    return tables | {name: by("", [value]) for name, value in terms.items()}


def test_the_bound_holds_with_stock_targets():
    cases = [tracked(make(seed), seed) for seed in range(20) for make in (tiny_case, open_case)]
    assert sum(map(assert_valid, cases)) > 10


def test_responses_weigh_stock_targets_against_lots():
    targets = {"target_stock": by("", [80]), "tracking_weight": by("", [0.05])}
    checked = problem(families.contracts(6, 4, 10, 1) | targets)
    start = first_plan(checked)
    response = BestResponse(checked, Shared(checked), start.orders, 64)
    for _ in range(15):
        response.improve()
    found = audit(checked, plan_from_orders(checked, response.orders, start.started))
    assert found.violations == ()
    assert found.pricing.net_cost < audit(checked, start).pricing.net_cost
    assert (
        0.9 * found.pricing.net_cost < bound_of(checked, found.pricing.net_cost, 40) < found.pricing.net_cost
    )


@pytest.mark.parametrize("path", CASES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_the_bound_holds_for_the_known_cases(path):
    case = load(path)
    checked, cost = problem(case["tables"]), case["expected"]["net_cost"]
    if can_decompose(checked):
        assert -np.inf < bound_of(checked, cost + 1, 30) <= cost + 0.01
    else:
        assert case["tables"].keys() & set(_PRODUCTION)


def test_the_bound_holds_where_a_fractional_order_has_just_one_size():
    tables = small(1, demand=by("", [1]), min_order=by("", [1]), supplier_capacity=by("", [1]), spot_price=30)
    assert assert_valid(tables | {"settings": [["Setting", "Value"], ["whole_units", False]]})


def test_the_bound_is_close_for_one_item_with_order_costs():
    tables = small(
        8, demand=by("Period", *enumerate([60, 20, 90, 40, 70, 10, 80, 50], 1)), order_cost=90, holding_cost=1
    )
    cost = best(tables).net_cost
    assert 0.97 * cost < bound_of(problem(tables), cost, 150) <= cost


def test_responses_keep_the_rules_and_beat_the_first_plan():
    tables = families.contracts(6, 4, 10, 1)
    del tables["min_order_value"]
    checked = problem(tables | {"truck_cost": by("", [150]), "truck_capacity": by("", [400])})
    start = first_plan(checked)
    response = BestResponse(checked, Shared(checked), start.orders, 64)
    for response.is_exact in (False,) * 10 + (True,) * 10:
        response.improve()
    checked_plan = audit(checked, plan_from_orders(checked, response.orders, start.started))
    assert checked_plan.violations == ()
    assert checked_plan.pricing.net_cost < 0.97 * audit(checked, start).pricing.net_cost


@pytest.mark.parametrize("path", CASES[::4], ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_every_method_together_gives_the_known_cost(path, monkeypatch):
    """As if the case were large: the model is built only after the search by item."""
    monkeypatch.setattr(portfolio, "SMALL", 0)
    monkeypatch.setattr(portfolio, "FEWEST_LINES_BY_ITEM", 0)
    case = load(path)
    result = lotwise.solve(frames(case["tables"]), gap=0, time_limit=600)
    assert (result.status, result.net_cost) == (
        "optimal",
        pytest.approx(case["expected"]["net_cost"], abs=0.01),
    )


@pytest.mark.parametrize("family", [families.production, families.contracts])
def test_fix_and_optimise_gains_on_the_first_plan(family):
    tables, seen = family(6, 4, 12, 1), []
    first = audit(problem(tables), first_plan(problem(tables))).pricing.net_cost

    def has_gained():
        return any(progress.net_cost is not None and progress.net_cost < 0.98 * first for progress in seen)

    result = lotwise.solve(frames(tables), gap=0, time_limit=600, progress=seen.append, cancel=has_gained)
    assert result.net_cost < 0.98 * first


def test_a_case_too_large_for_the_model_gets_a_plan_and_a_bound(monkeypatch):
    for name in ("SMALL", "MIDDLING", "LARGEST"):
        monkeypatch.setattr(portfolio, name, 0)
    monkeypatch.setattr(portfolio, "build_model", None)
    tables = {n: t for n, t in families.contracts(8, 5, 12, 1).items() if n != "min_order_value"}
    result = lotwise.solve(frames(tables), gap=0.1, time_limit=600)
    assert result.status == "optimal" and 0 < result.gap <= 0.1


def test_merged_lots_keep_the_rules_and_save_setups():
    checked = problem(families.production(8, 4, 24, 2))
    plain, merged = (audit(checked, first_plan(checked, merges)) for merges in (False, True))
    assert merged.violations == () and merged.pricing.costs["lost_sales"] == 0
    assert merged.pricing.costs["setups"] < 0.8 * plain.pricing.costs["setups"]


def test_materials_are_bought_by_item_and_that_claims_no_bound(monkeypatch):
    for name in ("SMALL", "MIDDLING", "LARGEST"):
        monkeypatch.setattr(portfolio, name, 0)
    monkeypatch.setattr(portfolio, "build_model", None)
    checked = problem(families.production(8, 4, 24, 2))
    result = lotwise.solve(checked, time_limit=600)
    assert (result.status, result.bound) == ("feasible", None)
    assert result.net_cost < 0.98 * audit(checked, first_plan(checked, True)).pricing.net_cost
