"""The model against exhaustive search, and its derived bounds against far looser ones."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

import lotwise
from lotwise.search import proving
from support.brute_force import BruteForce
from support.cases import best
from support.exhaustive import Case
from support.random_cases import open_case, tiny_case


@pytest.mark.parametrize("seed", [*range(200), 2084])  # 2084: whole stock drops fractions of a material
def test_model_matches_brute_force(seed):
    tables = tiny_case(seed)
    result = best(tables)
    assert (result.net_cost if result.has_plan else inf) == pytest.approx(
        BruteForce(tables).net_cost(), abs=1e-3
    )


@pytest.mark.parametrize("seed", range(150))
def test_the_further_terms_match_brute_force(seed):
    case = Case(seed)
    result = best(case.tables())
    assert (result.net_cost if result.has_plan else inf) == pytest.approx(case.net_cost(), abs=1e-3)
    if result.has_plan:
        assert lotwise.stress(result).mean == pytest.approx(result.net_cost, abs=1e-4)


def loosen(bounds):
    return replace(
        bounds,
        order_worth=np.minimum(bounds.order_worth * 3 + 40, bounds.order_limit),
        started=np.where(bounds.started > 0, bounds.started * 3 + 40, 0),
        need=bounds.need * 3 + 40,
        closing=bounds.closing * 9 + 400,
    )


@pytest.mark.parametrize("seed", [*range(100), 1533, *range(2000, 2060)])  # 1533: whole packs of 1.5
def test_derived_bounds_cut_off_no_better_plan(seed, monkeypatch):
    tables = open_case(seed)
    tight = best(tables)
    derive = proving.derive_bounds
    monkeypatch.setattr(proving, "derive_bounds", lambda problem: loosen(derive(problem)))
    assert tight.net_cost == pytest.approx(best(tables).net_cost, abs=2e-3)
