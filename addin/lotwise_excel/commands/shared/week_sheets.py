"""The sheets Order now and Changes, and what the workbook remembers so that the next solve can hold still."""

from collections.abc import Sequence
from dataclasses import replace

from lotwise.results.saving import fingerprint, plan_record
from lotwise.stability.anchor import thresholds_for
from lotwise.stability.archive import pack, plan_as_text, unpack
from lotwise.stability.input_changes import InputChange, changed_inputs, snapshot
from lotwise.stability.line_changes import compared_lines
from lotwise.stability.memory import remember
from lotwise_excel.commands.shared.job import Job
from lotwise_excel.reading.own_quantities import Typed
from lotwise_excel.reading.saved_plan import AS_SET, Saved
from lotwise_excel.report.changes import Changes, changes_sheet
from lotwise_excel.report.order_now import order_now_sheet
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import CHANGES, Sheet


def week_sheets(job: Job, solved: Solved, typed: Sequence[Typed]) -> list[Sheet]:
    """`typed` stands on Order now at this moment. A study of the same plan leaves Changes as it is."""
    current = [each for each in typed if each not in job.outdated]
    sheets = [order_now_sheet(solved, current, job.own_cost(solved.result))]
    is_same_plan = job.is_kept(solved) and not job.has_solved
    if not is_same_plan and (job.last or CHANGES in job.result_sheets):
        sheets.append(changes_sheet(solved, _changes(job, solved)))
    return sheets


def saved_after(job: Job, solved: Solved, studies: dict[str, str]) -> Saved:
    """What the workbook remembers once this plan is written."""
    saved = Saved(
        job.fingerprint,
        plan_record(solved.result),
        solved.when,
        studies,
        bool(job.options.plan_anyway),
        job.options.horizon_end or AS_SET,
        # A plan that was read back lacks its look-ahead periods, which the old text still has.
        memory=(job.is_kept(solved) and job.saved.memory) or plan_as_text(remember(solved.result)),
        snapshot=pack(snapshot(solved.result)),
        free_inputs=fingerprint(job.own.free) if job.own.locks else job.fingerprint,
    )
    if not job.own.locks:
        return saved
    free = job.free or (job.earlier.free if job.earlier.free_inputs == saved.free_inputs else None)
    return replace(
        saved,
        free_memory=plan_as_text(free) if free else "",
        free_inputs=saved.free_inputs if free else None,
        own_cost=job.own_cost(solved.result),
    )


def _changes(job: Job, solved: Solved) -> Changes | None:
    if (last := job.last) is None:
        return None
    was_held = job.has_solved and not last.is_hedged and job.options.search == "default"
    thresholds = thresholds_for(last, solved.problem) if was_held else None
    return Changes(job.saved.when, compared_lines(last, solved.result), _changed_inputs(job), thresholds)


def _changed_inputs(job: Job) -> list[InputChange] | None:
    if job.saved.inputs == job.fingerprint:
        return []
    try:
        return changed_inputs(unpack(job.saved.snapshot), job.problem)
    except (IndexError, KeyError, ValueError):  # An older Lotwise kept none, or the text is damaged.
        return None
