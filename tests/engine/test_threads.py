"""HiGHS's own threads, and what becomes of an error in one of ours."""

import highspy
import pytest

import lotwise
from lotwise.search import portfolio
from lotwise.search.loading import SolverError
from lotwise.search.whole_model import Search
from support.cases import frames, small


def run_own_highs(threads):
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("threads", threads)
    solver.addIntegral(0, 4, -1)
    return solver.run()


def test_every_run_has_one_thread_and_leaves_no_scheduler(monkeypatch):
    seen, run = [], highspy.Highs.run

    def watched(solver):
        status = run(solver)
        seen.append((solver.getOptions().threads, highspy.Highs.getThreadSchedulerNumThreads()))
        return status

    monkeypatch.setattr(highspy.Highs, "run", watched)
    assert lotwise.solve(frames(small(2, order_cost=5)), search="plain").net_cost == 45
    assert set(seen) == {(1, 1)}
    assert highspy.Highs.getThreadSchedulerNumThreads() == 0


def test_a_caller_may_use_highs_with_other_threads_before_and_after():
    try:
        for threads in (3, 2):
            highspy.Highs.resetThreadScheduler(False)
            assert run_own_highs(threads) == highspy.HighsStatus.kOk
            assert lotwise.solve(frames(small()), search="plain").net_cost == 20
        assert run_own_highs(4) == highspy.HighsStatus.kOk
    finally:
        highspy.Highs.resetThreadScheduler(False)


def break_the_proof(monkeypatch, error):
    def prove(search):
        raise error

    monkeypatch.setattr(Search, "prove", prove)
    monkeypatch.setattr(portfolio, "HEAD_START", 60)


def test_an_error_in_the_proof_reaches_the_caller_though_there_is_a_plan(monkeypatch):
    break_the_proof(monkeypatch, ZeroDivisionError())
    checked = lotwise.read_problem(frames(small()))
    searching = portfolio.Portfolio(
        checked, 0.0, portfolio.Clock(600, None, None), portfolio.first_plan(checked)
    )
    with pytest.raises(ZeroDivisionError):
        searching.run()


def test_when_highs_gives_up_the_plan_stands_unproven_and_that_is_logged(monkeypatch, caplog):
    break_the_proof(monkeypatch, SolverError("HiGHS stopped."))
    seen = []
    result = lotwise.solve(
        frames(small()), progress=seen.append, cancel=lambda: seen[-1].net_cost is not None, time_limit=600
    )
    assert (result.status, result.net_cost, result.bound) == ("feasible", 20, None)
    assert "HiGHS stopped." in caplog.text
