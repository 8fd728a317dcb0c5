"""Stopping early, and what is reported then."""

import copy
import subprocess
import sys

import numpy as np
import pytest

import lotwise
from lotwise.model.build import build_model
from lotwise.problem.catalogue import PARAMETERS
from lotwise.search import clock as timing
from lotwise.search.clock import Clock
from lotwise.search.fix_and_optimise import FixAndOptimise
from lotwise.search.incumbent import Incumbent
from lotwise.search.matrix import compile_model
from lotwise.search.neighbourhoods import Neighbourhoods
from lotwise.search.whole_model import Search
from support.cases import ROOT, best, by, frames, load, paper, problem, small

HARD = paper("discounts_and_uncertainty")
SIZES = ("units", "money", "money per truck", "space per truck")


def test_cancel_keeps_the_best_plan_with_an_honest_gap():
    seen = []
    result = lotwise.solve(
        frames(HARD["tables"]),
        gap=0,
        time_limit=600,
        progress=seen.append,
        cancel=lambda: bool(seen and seen[-1].gap),
    )
    assert result.status == "feasible"
    assert result.bound <= HARD["expected"]["best_known"]
    assert result.net_cost >= HARD["expected"]["bound"]
    assert result.gap == pytest.approx((result.net_cost - result.bound) / result.net_cost)


def test_a_plan_at_the_time_limit_comes_with_its_gap(monkeypatch):
    clock, now = {"skip": 0}, timing.monotonic
    monkeypatch.setattr(timing, "monotonic", lambda: now() + clock["skip"])

    def run_out_of_time(progress):
        clock["skip"] = 1000 if progress.gap else 0

    result = lotwise.solve(frames(HARD["tables"]), gap=0, time_limit=600, progress=run_out_of_time)
    assert result.status == "feasible"
    assert result.gap > 0


def test_no_time_gives_no_plan():
    assert lotwise.solve(frames(small()), time_limit=0).status == "no plan"


def test_the_gap_is_a_share_of_costs_without_income():
    result = lotwise.solve(frames(paper("production_planning")["tables"]), gap=0.03)
    assert result.status == "optimal"
    assert result.gap == pytest.approx((result.net_cost - result.bound) / (result.net_cost + 524_000))


def times_a_million(tables):
    """Every quantity and every lump sum, so that the best net cost grows by the same factor."""
    grown = copy.deepcopy(tables)
    for name in grown.keys() & PARAMETERS.keys():
        if PARAMETERS[name].unit in SIZES or name in ("machine_capacity", "warehouse_capacity"):
            for row in grown[name][1:]:
                row[-1] *= 1e6
    return grown


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("number", ["02", "05", "06", "08", "16"])
def test_quantities_in_the_tens_of_millions_give_no_false_optimum(number, whole):
    tables = load(ROOT / f"tests/cases/core/mixed_{number}.json")["tables"]
    tables["settings"] = [row for row in tables["settings"] if row[0] != "whole_units"]
    grown = times_a_million(tables)
    tables["settings"].append(["whole_units", False])
    grown["settings"].append(["whole_units", whole])
    result = lotwise.solve(frames(grown), gap=1e-5)
    assert result.status == "optimal"
    assert result.net_cost / 1e6 == pytest.approx(best(tables).net_cost, abs=0.1)


def test_an_error_in_a_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        lotwise.solve(frames(HARD["tables"]), progress=lambda _: 1 / 0)


def test_the_engine_knows_nothing_of_excel():
    code = "import sys, lotwise; print(list({'lotwise_excel', 'xlwings', 'openpyxl'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.parametrize(
    ("name", "gap"), [("discounts_and_uncertainty", 0.006), ("production_planning", 0.0025)]
)
def test_relaxed_whole_units_give_a_true_bound_and_a_whole_plan(name, gap):
    case = paper(name)
    result = lotwise.solve(frames(case["tables"]), gap=gap, time_limit=600)
    assert result.status == "optimal" and (result.tables["orders"]["quantity"] % 1 == 0).all()
    assert result.bound <= case["expected"]["best_known"] and result.net_cost >= case["expected"]["bound"]


def test_a_part_solved_to_a_negative_stock_is_not_kept():
    """It balances: 8 and 12 units are ordered for demands of 10, and the stock between them is -2."""
    model = build_model(problem(small(2, unit_price=by("Period", (1, 3), (2, 2)))))
    matrix, incumbent = compile_model(model.pyomo), Incumbent(0)
    Search(model, 0, Clock(10, None, None), matrix, incumbent).run()
    before, point = incumbent.best, incumbent.best.point.copy()
    order, closing = model.pyomo.purchasing.order, model.pyomo.inventory.closing
    for variable, value in ((order[0, 0], 8), (order[1, 0], 12), (closing[0, 0], -2)):
        point[matrix.column(variable)] = value
    optimiser = FixAndOptimise(model, matrix, Neighbourhoods(model, matrix), incumbent, seed=0)
    optimiser._keep(point, before, np.ones(len(point), bool), Clock(10, None, None))
    assert incumbent.best.net_cost == 50


@pytest.mark.parametrize(
    "tables",
    [
        small(2, lead_time=2, spot_price=5),
        small(12, "ST", "ABCDEFGHIJKLMNOPQRST", unit_price=by("Period", (1, 2), (2, 2)), spot_price=5),
    ],
    ids=["no order can come in time", "the later periods have no offer"],
)
def test_a_neighbourhood_with_nothing_free_is_skipped(tables):
    model = build_model(problem(tables))
    matrix, incumbent, clock = compile_model(model.pyomo), Incumbent(0), Clock(600, None, None)
    Search(model, 0, clock, matrix, incumbent).run()
    optimum = incumbent.best
    optimiser = FixAndOptimise(model, matrix, Neighbourhoods(model, matrix), incumbent, seed=0)
    for strategy in optimiser._strategies:
        strategy.size = 10
    assert all(optimiser.improve(clock, lambda: None) for _ in range(30))
    assert incumbent.best is optimum
