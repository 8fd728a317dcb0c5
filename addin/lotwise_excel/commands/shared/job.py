"""One run of a command: what it starts from, and what it has to show."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any

from lotwise import Problem, Progress, Result, solve
from lotwise.results.saving import fingerprint, restore
from lotwise_excel.reading.frames import Frame
from lotwise_excel.reading.inputs import Inputs, read_inputs
from lotwise_excel.reading.saved_plan import AS_SET, Saved
from lotwise_excel.report.solved import Solved
from lotwise_excel.report.studies.study import Report
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.notices import BadWorkbook, Notice


@dataclass(frozen=True)
class Options:
    """Overrides of the workbook's settings, and hooks into the search.

    Where `plan_anyway` or `horizon_end` is None, it is as it was for the workbook's plan, so that studies
    are of that plan.
    """

    plan_anyway: bool | None = None
    horizon_end: str | None = None
    time_limit: float | None = None
    gap: float | None = None
    search: str = "default"
    draws: int | None = None
    seed: int | None = None
    risk_weight: float | None = None
    fill_rate_target: float | None = None
    listed: bool | None = None
    sweep: Mapping[str, object] = field(default_factory=dict)
    workers: int | None = None
    scheduler: str | None = None
    progress: Callable[[Progress], None] | None = None
    cancel: Callable[[], bool] | None = None

    @classmethod
    def afresh(cls, plan_anyway: bool = False, horizon_end: str = AS_SET, **others: Any) -> "Options":
        """For a new plan, which takes over no flag from the old one."""
        return cls(plan_anyway, horizon_end, **others)

    @property
    def overridden_settings(self) -> dict[str, str]:
        """What the workbook's settings would have to say for the same plan without flags."""
        settings = {"shortages": "plan anyway"} if self.plan_anyway else {}
        if self.horizon_end:
            settings["horizon_end"] = self.horizon_end
        return settings

    def pick(self, *names: str) -> dict[str, Any]:
        """These options and the hooks, as arguments for the engine."""
        return {name: getattr(self, name) for name in (*names, "progress", "cancel")}


@dataclass(frozen=True)
class Done:
    """`reports` has the command's own study first. `figures` goes into the JSON."""

    solved: Solved
    reports: Mapping[str, Report] = field(default_factory=dict)
    figures: Mapping[str, object] = field(default_factory=dict)


@dataclass
class Job:
    inputs: Inputs
    saved: Saved
    result_sheets: Collection[str]
    options: Options

    @classmethod
    def on(cls, book: Book, options: Options, will_write: bool = True) -> "Job":
        saved = Saved.read(book)
        anyway = saved.plans_anyway if options.plan_anyway is None else options.plan_anyway
        end = saved.horizon_end if options.horizon_end is None else options.horizon_end
        inputs = read_inputs(book, will_write, anyway, end or None)
        options = replace(options, plan_anyway=anyway, horizon_end=end)
        return cls(inputs, saved, ownership.result_sheets(book), options)

    @property
    def problem(self) -> Problem:
        return self.inputs.problem

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.problem)

    @cached_property
    def frames(self) -> dict[str, Frame]:
        """The tables that have been read, for the cells of faults."""
        return dict(self.inputs.frames)

    def study_table(self, name: str) -> Frame | None:
        if frame := self.inputs.study_table(name):
            self.frames[name] = frame
        return frame

    @cached_property
    def kept(self) -> Solved | None:
        """The workbook's plan, if the inputs are still the same and no closer gap is asked for."""
        if self.saved.inputs != self.fingerprint:
            return None
        result = restore(self.problem, self.saved.plan, self.problem.settings.choose("gap", self.options.gap))
        if result is None or (self.options.gap is not None and result.status != "optimal"):
            return None
        return Solved(self.inputs, result, self.saved.when)

    @property
    def kept_plain(self) -> Result | None:
        return self.kept.result if self.kept and not self.kept.result.hedged else None

    def solved(self, result: Result) -> Solved:
        return Solved(self.inputs, result, datetime.now())

    def solve(self) -> Solved:
        return self.solved(solve(self.problem, **self.options.pick("time_limit", "gap", "search")))

    def approved_plan(self) -> Solved:
        """For acting on a plan: never one that nobody has seen."""
        if self.kept is None:
            changed = self.saved.plan is not None
            message = "The inputs have changed since this plan." if changed else "This workbook has no plan."
            raise BadWorkbook([Notice(message, "Solve it, look at the plan, and use the solved workbook.")])
        return self.kept

    def plan(self) -> Solved:
        return self.kept or self.solve()
