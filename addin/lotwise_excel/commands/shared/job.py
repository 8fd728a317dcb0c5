"""One run of a command: what it starts from, and what it has to show."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from math import inf
from typing import Any

from lotwise import Problem, Progress, Result
from lotwise.results.saving import fingerprint, restore
from lotwise.stability.archive import plan_from_text
from lotwise.stability.memory import Remembered, remember
from lotwise_excel.commands.shared.replanning import Earlier, cost_of_own, is_for_first_period, replan
from lotwise_excel.commands.shared.seen_orders import (
    Seen,
    about_to_be_lost,
    differences_from,
    first_unsolved_cell,
    seen_orders,
)
from lotwise_excel.reading.frames import Frame
from lotwise_excel.reading.inputs import Inputs, read_inputs
from lotwise_excel.reading.own_quantities import OwnQuantities, Typed, read_own_quantities, typed_quantities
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
    own: OwnQuantities
    seen: Seen  # the order lines on the result sheets
    outdated: list[Typed]  # quantities that were typed for a period that is no longer the first
    has_solved: bool = False
    free: Remembered | None = None  # Once solved with own quantities, this is the plan without them.

    @classmethod
    def on(cls, book: Book, options: Options, will_write: bool = True) -> "Job":
        saved = Saved.read(book)
        anyway = saved.plans_anyway if options.plan_anyway is None else options.plan_anyway
        end = saved.horizon_end if options.horizon_end is None else options.horizon_end
        inputs = read_inputs(book, will_write, anyway, end or None)
        options = replace(options, plan_anyway=anyway, horizon_end=end)
        last, seen = plan_from_text(saved.memory), seen_orders(book)
        typed, outdated = typed_quantities(book), list[Typed]()
        if last and not is_for_first_period(last, inputs.problem):
            typed, outdated = outdated, typed
        own = read_own_quantities(typed, inputs.problem)
        warnings = [*own.warnings, *(each.as_outdated() for each in outdated), *inputs.warnings]
        warnings = [*about_to_be_lost(last, seen), *warnings] if last else warnings
        inputs = replace(inputs, problem=own.problem, warnings=warnings)
        return cls(inputs, saved, ownership.result_sheets(book), options, own, seen, outdated)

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
    def _restored(self) -> Result | None:
        if self.saved.inputs != self.fingerprint:
            return None
        return restore(self.problem, self.saved.plan, self.problem.settings.choose("gap", self.options.gap))

    @cached_property
    def kept(self) -> Solved | None:
        """The workbook's plan, if the inputs are still the same and no closer gap is asked for."""
        result = self._restored
        if result is None or (self.options.gap is not None and result.status != "optimal"):
            return None
        return self.solved(result, self.saved.when)

    @property
    def kept_plain(self) -> Result | None:
        return self.kept.result if self.kept and not self.kept.result.hedged else None

    def is_kept(self, solved: Solved) -> bool:
        return solved.result is self._restored

    @cached_property
    def last(self) -> Remembered | None:
        """The workbook's plan, whatever has changed. An older Lotwise kept it only for the same inputs."""
        if (remembered := plan_from_text(self.saved.memory)) or self._restored is None:
            return remembered
        return replace(remember(self._restored), unproven=inf)  # Its proof is done again.

    @cached_property
    def earlier(self) -> Earlier:
        return Earlier(
            self.last, plan_from_text(self.saved.free_memory), self.saved.free_inputs, self._restored
        )

    def own_cost(self, result: Result) -> str:
        """What the planner's own quantities cost in this plan, in words. It is empty where there are none."""
        if not self.own.locks or not result.has_plan:
            return ""
        if result is self._restored and self.saved.own_cost:
            return self.saved.own_cost
        return cost_of_own(self.own, remember(result), self.free)

    def solved(self, result: Result, when: datetime | None = None) -> Solved:
        """What the planner's quantities cost stands first among the warnings."""
        cost = [Notice(text)] if (text := self.own_cost(result)) else []
        inputs = replace(self.inputs, warnings=[*cost, *self.inputs.warnings])
        return Solved(inputs, result, when or datetime.now())

    def solve(self) -> Solved:
        """It starts from the workbook's last plan."""
        replanned = replan(self.own, self.earlier, **self.options.pick("time_limit", "gap", "search"))
        self.has_solved, self.free = True, replanned.free
        return self.solved(replanned.result)

    def fitting_plan(self) -> Solved:
        """The workbook's plan. Raises BadWorkbook unless it fits the inputs and the typed quantities."""
        if self.kept:
            return self.kept
        remedy = "Solve it, look at the plan, and use the solved workbook."
        if self.saved.plan is None:
            raise BadWorkbook([Notice("This workbook has no plan.", remedy)])
        if self.saved.inputs == self.fingerprint or self.saved.free_inputs != fingerprint(self.own.free):
            raise BadWorkbook([Notice("The inputs have changed since this plan.", remedy)])
        message = "Your quantities on the sheet Order now have changed since this plan."
        raise BadWorkbook([Notice(message, remedy, first_unsolved_cell(self.seen))])

    def approved_plan(self) -> Solved:
        """For acting on a plan: never one that nobody has seen, or that the sheets show otherwise."""
        solved = self.fitting_plan()
        if differences := differences_from(solved, self.seen):
            raise BadWorkbook(differences)
        return solved

    def plan(self) -> Solved:
        return self.kept or self.solve()
