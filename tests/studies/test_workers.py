"""The processes that solve a study's variants."""

import os
import sys

import pytest
from distributed import LocalCluster

from lotwise.search.cores import usable_cores
from lotwise.studies.parallel import Running, run_jobs


def test_a_worker_without_streams_does_its_job(tmp_path, monkeypatch):
    """pythonw.exe starts every process with no streams."""
    (tmp_path / "sitecustomize.py").write_text(
        "import sys\nsys.stdout = sys.stderr = sys.__stderr__ = None\n"
    )
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), *sys.path]))
    monkeypatch.delenv("PYTHONFAULTHANDLER", raising=False)
    assert run_jobs([lambda _: sys.__stderr__ is None], Running(workers=1), str) == [True]


@pytest.mark.parametrize("where", ["cores", "cluster"])
def test_each_solve_of_a_study_keeps_to_one_core(where):
    jobs, before = [lambda _: usable_cores()] * 2, usable_cores()
    if where == "cores":
        assert run_jobs(jobs, Running(workers=1), str) == [1, 1]
    else:
        options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
        with LocalCluster(**options) as cluster:
            assert run_jobs(jobs, Running(scheduler=cluster.scheduler_address), str) == [1, 1]
    assert usable_cores() == before
