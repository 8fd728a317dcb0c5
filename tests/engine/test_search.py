"""Stopping early, and what is reported then."""

import subprocess
import sys

import pytest

import lotwise
from lotwise.search import run
from support.cases import frames, paper, small

HARD = paper("discounts_and_uncertainty")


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
    clock, now = {"skip": 0}, run.monotonic
    monkeypatch.setattr(run, "monotonic", lambda: now() + clock["skip"])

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


def test_an_error_in_a_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        lotwise.solve(frames(HARD["tables"]), progress=lambda _: 1 / 0)


def test_the_engine_knows_nothing_of_excel():
    code = "import sys, lotwise; print([m for m in ('lotwise_excel', 'xlwings', 'openpyxl') if m in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
