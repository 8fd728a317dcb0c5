"""Solves variants of a problem side by side: on local cores, or on a Dask cluster."""

import os
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from math import inf
from pathlib import Path
from typing import Any, TypeVar
from uuid import uuid4

import loky

from lotwise.inputs.overrides import Override, with_overrides
from lotwise.problem import Problem
from lotwise.problem.faults import Fault, InputError
from lotwise.results.result import Result
from lotwise.search.clock import PROGRESS_EVERY, Clock, Progress
from lotwise.search.cores import on_one_core
from lotwise.solving import solve

CONNECT_SECONDS = 10
Variant = Sequence[Override]
Answer = TypeVar("Answer")
Job = Callable[[Callable[[], bool]], Answer]  # given the means to ask whether it is cancelled


@dataclass(frozen=True, kw_only=True)
class Running:
    """How a study's solves run. The limits are for each one."""

    time_limit: float | None = None
    gap: float | None = None
    workers: int | None = None
    scheduler: str | None = None
    progress: Callable[[Progress], None] | None = None
    cancel: Callable[[], bool] | None = None


def solve_variants(problem: Problem, variants: Sequence[Variant], running: Running) -> list[Result]:
    """A result for each, whatever happens to the others. After a cancel, unstarted ones have no plan."""
    for name in ("time_limit", "gap"):
        problem.settings.choose(name, getattr(running, name))
    jobs = [partial(solve_variant, problem, variant, running.time_limit, running.gap) for variant in variants]
    return run_jobs(jobs, running, lambda reason: Result(status="failed", seconds=0.0, errors=(reason,)))


def solve_variant(
    problem: Problem,
    variant: Variant,
    time_limit: float | None,
    gap: float | None,
    stopped: Callable[[], bool],
    diagnose: bool = True,
) -> Result:
    if stopped():
        return Result(status="no plan", seconds=0.0, errors=("The study was stopped before this solve.",))
    try:
        return solve(
            with_overrides(problem, variant),
            time_limit=time_limit,
            gap=gap,
            cancel=stopped,
            diagnose=diagnose,
        )
    except InputError as error:
        reasons = tuple(f"{fault.message} {fault.remedy}" for fault in error.faults)
        return Result(status="failed", seconds=0.0, errors=reasons)


def run_jobs(jobs: Sequence[Job[Answer]], running: Running, failed: Callable[[str], Answer]) -> list[Answer]:
    """`failed` makes the answer for a job that breaks off, as when the solver crashes."""
    if running.workers is not None and running.workers < 1:
        raise ValueError("workers must be 1 or more.")
    clock = Clock(inf, running.progress, running.cancel)
    clock.tick(done=0, total=len(jobs))
    count = min(running.workers or loky.cpu_count(), len(jobs))
    results: dict[int, Answer] = {}
    waiting, started = list(enumerate(jobs)), dict[Future[Answer], int]()
    with _on_cluster(running.scheduler) if running.scheduler else _on_cores() as (submit, stop):
        while waiting or started:
            if clock.cancelled:
                stop()
            while waiting and (running.scheduler or len(started) < count):
                number, job = waiting.pop(0)
                started[submit(partial(_on_one_core, job))] = number
            for future in wait(started, PROGRESS_EVERY / 2, "FIRST_COMPLETED").done:
                error = future.exception()
                answer = failed(f"The solve broke off: {type(error).__name__}.") if error else future.result()
                results[started.pop(future)] = answer
            clock.tick(done=len(results), total=len(jobs))
    return [results[number] for number in range(len(jobs))]


def _on_one_core(job: Job[Answer], stopped: Callable[[], bool]) -> Answer:
    with on_one_core():
        return job(stopped)


Pool = tuple[Callable[[Job[Any]], "Future[Any]"], Callable[[], object]]  # to submit a job, and to stop all


@contextmanager
def _on_cores() -> Iterator[Pool]:
    """Each worker is a pool of its own, since a crash takes every job of its pool with it."""
    last_jobs: dict[loky.ProcessPoolExecutor, Future[Any]] = {}
    with ExitStack() as stack:
        flag = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="lotwise-"))) / "stop"

        def submit(job: Job[Any]) -> "Future[Any]":
            idle = (worker for worker, last in last_jobs.items() if last.done() and not last.exception())
            if (worker := next(idle, None)) is None:
                worker = loky.ProcessPoolExecutor(1, initializer=_prepare_worker)
                stack.callback(worker.shutdown, kill_workers=True)
            last_jobs[worker] = worker.submit(job, flag.exists)
            return last_jobs[worker]

        yield submit, flag.touch


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent passes a stop on
    # Under pythonw.exe there are no streams, and loky's next step, enabling faulthandler, needs one.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115


@contextmanager
def _on_cluster(address: str) -> Iterator[Pool]:
    try:
        distributed = import_module("distributed")
    except ImportError:
        remedy = 'Install Lotwise with its extra: pip install "lotwise[cluster]".'
        raise InputError([Fault("A scheduler needs Dask, which is not installed.", remedy)]) from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        remedy = "Check the address, and that the scheduler is running."
        raise InputError([Fault(f"No Dask scheduler answers at {address}.", remedy)]) from None
    with client:
        if not client.nthreads():
            raise InputError([Fault(f"The scheduler at {address} has no workers.", "Start at least one.")])
        name, executor = f"lotwise-{uuid4().hex}", client.get_executor(pure=False)
        event = distributed.Event(name, client)
        try:
            yield lambda job: executor.submit(job, partial(_is_set, name)), event.set
        finally:
            event.clear()


def _is_set(event: str) -> bool:
    """Runs on a Dask worker."""
    distributed = import_module("distributed")
    return bool(distributed.Event(event, distributed.get_client()).is_set())
