"""Every method declares every term, and one that has not claims nothing."""

from math import inf

import numpy as np
import pytest

import lotwise
from lotwise.diagnosis.trial import rules_only
from lotwise.model.bounds import bounds_below, derive_bounds, wide_bounds
from lotwise.problem import declarations
from lotwise.problem.declarations import BOUND_BY_ITEM, DERIVED_BOUNDS, PRICE_CUT, RULES_ONLY, SUPPLY_BOUND
from lotwise.problem.method import Method, all_terms, read_table, terms_in_use
from lotwise.search import portfolio
from lotwise.search.by_item import bound
from lotwise.search.by_item.shared import Shared
from lotwise.shortages.refusing import short_items
from lotwise.studies.explaining.price_cuts import price_cut
from support.cases import best, by, frames, problem, small

METHODS = [method for method in vars(declarations).values() if isinstance(method, Method)]
REBATE = {"rebate_rate": by("Supplier Level", ("T", 2, 0.3)), "rebate_break": by("Level", (2, 50))}
# The first plan buys from S, for 80. With its rebate T is cheaper, at 70.
REBATED = small(4, "ST", unit_price=by("Supplier", ("S", 2), ("T", 2.5)), holding_cost=1, **REBATE)


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
def test_each_method_declares_the_terms_of_the_catalogue_and_no_others(method):
    assert all_terms() - method.stances.keys() == set(), "Declare these in problem/declarations.py."
    assert method.stances.keys() - all_terms() == set(), "These are no longer in the catalogue."


@pytest.mark.parametrize("rows", ["duty exact", "duty exact rule\nduty rule rule"])
def test_a_term_has_one_whole_row(rows):
    with pytest.raises(ValueError, match="duty needs one row"):
        read_table(f"term one other\n{rows}")


def test_a_term_is_in_use_with_a_row_or_away_from_its_default():
    checked = problem(small(settings={"alpha": 0.5, "surplus": "keep", "gap": 0.1}, order_cost=3))
    assert terms_in_use(checked) == {"alpha", "demand", "unit_price", "order_cost"}


@pytest.fixture
def by_item_alone(monkeypatch):
    for name in ("SMALL", "MIDDLING", "LARGEST", "FEWEST_LINES_BY_ITEM"):
        monkeypatch.setattr(portfolio, name, 0)
    monkeypatch.setattr(portfolio, "build_model", None)


def test_a_rebate_that_the_bound_by_item_does_not_know_gives_no_bound(by_item_alone, monkeypatch):
    """The search by item stays with S, so a bound that is blind to the rebate would call 80 the best."""
    checked, terms = problem(REBATED), bound.Terms
    informed = lotwise.solve(checked, time_limit=600)
    assert (informed.status, informed.net_cost) == ("feasible", 80) and 69 < informed.bound <= 70

    monkeypatch.setattr(bound, "Terms", lambda whole, freight: terms(whole.without(*REBATE), freight))
    assert lotwise.solve(checked, time_limit=600).bound > 79

    monkeypatch.delitem(BOUND_BY_ITEM.stances, "rebate_rate")
    result = lotwise.solve(checked, time_limit=600)
    assert (result.status, result.net_cost, result.bound) == ("feasible", 80, None)
    assert lotwise.solve(frames(small(4)), time_limit=600).status == "optimal"


def test_the_model_still_proves_what_the_bound_by_item_may_not(monkeypatch):
    monkeypatch.delitem(BOUND_BY_ITEM.stances, "rebate_rate")
    assert best(REBATED).bound == pytest.approx(70)


@pytest.mark.parametrize("search", ["default", "plain"])
def test_derived_bounds_are_not_proven_with_an_undeclared_term(search, monkeypatch):
    monkeypatch.delitem(DERIVED_BOUNDS.stances, "rebate_rate")
    checked = problem(REBATED)
    every = (derive_bounds(checked), bounds_below(checked, 70), wide_bounds(checked))
    assert not any(bounds.is_proven for bounds in every) and not BOUND_BY_ITEM.covers(checked)
    result = lotwise.solve(checked, gap=0, search=search)
    assert (result.status, result.net_cost, result.bound) == ("feasible", pytest.approx(70), None)


def test_an_unsupported_setting_gives_no_bound():
    checked = problem(small(settings={"shortages": "plan anyway"}))
    assert bound.Lagrangian(checked, Shared(checked), np.ones(1), bins=8).bound == -inf


def test_the_supply_bound_leaves_an_undeclared_term_to_the_model(monkeypatch):
    scarce = small(2, supplier_capacity=6, order_cost=1)
    anyway = frames(scarce | {"settings": [["Setting", "Value"], ["shortages", "plan anyway"]]})
    informed = lotwise.solve(anyway, gap=0)
    assert short_items(problem(scarce))
    monkeypatch.delitem(SUPPLY_BOUND.stances, "order_cost")
    assert not short_items(problem(scarce))
    assert best(scarce).status == "infeasible"
    assert lotwise.solve(anyway, gap=0).net_cost == informed.net_cost == 26


def test_diagnosis_drops_no_cost_beside_an_undeclared_term(monkeypatch):
    checked = problem(REBATED)
    assert not rules_only(checked).has("holding_cost")
    monkeypatch.delitem(RULES_ONLY.stances, "rebate_rate")
    assert rules_only(checked) is checked


def test_a_price_cut_is_not_called_the_least_beside_an_undeclared_term(monkeypatch):
    monkeypatch.delitem(PRICE_CUT.stances, "order_cost")
    checked = problem(small(1, "ST", unit_price=by("Supplier", ("S", 2), ("T", 2.5)), order_cost=1))
    found = price_cut(checked, 1, 21, 600, 0, lambda: False)
    assert found == (pytest.approx(0.2), None, "A smaller cut may be enough.")
