"""What the Solve button and the command line both do."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from lotwise import InputError, Progress, Result, solve
from lotwise_excel import ownership
from lotwise_excel.books.base import Book
from lotwise_excel.notices import BadWorkbook, Notice
from lotwise_excel.reading.inputs import Inputs, to_notice
from lotwise_excel.report.sheets import plan_sheets
from lotwise_excel.report.solved import Solved

_NO_PLAN = {
    "infeasible": Notice(
        "No plan can keep every rule at once.",
        "Look for a capacity, budget, minimum or lead time that rules the demand out. To see where it falls "
        "short, give a high spot_price or lost_sale_penalty and solve again.",
    ),
    "no plan": Notice("The search stopped before it found a plan.", "Raise the setting time_limit."),
}


@dataclass(frozen=True)
class Limits:
    """Overrides of the workbook's settings, and hooks into the search."""

    time_limit: float | None = None
    gap: float | None = None
    progress: Callable[[Progress], None] | None = None
    cancel: Callable[[], bool] | None = None


def solve_inputs(inputs: Inputs, limits: Limits) -> Solved:
    try:
        result = solve(
            inputs.problem,
            time_limit=limits.time_limit,
            gap=limits.gap,
            progress=limits.progress,
            cancel=limits.cancel,
        )
    except InputError as error:
        raise BadWorkbook(to_notice(fault, inputs.frames) for fault in error.faults) from None
    return Solved(inputs, result, datetime.now())


def write_plan(book: Book, solved: Solved) -> None:
    ownership.write_results(book, plan_sheets(solved, ownership.result_sheets(book)))


def why_no_plan(result: Result) -> list[Notice]:
    if result.status in _NO_PLAN:
        return [_NO_PLAN[result.status]]
    remedy = "This is a fault in Lotwise, not in your input. Please report it with the workbook."
    return [
        Notice("No plan passed Lotwise's own checks, so none is shown.", remedy),
        *map(Notice, result.errors),
    ]


def progress_text(progress: Progress) -> str:
    if progress.net_cost is None:
        return f"Solving, {progress.seconds:.0f} s: no plan yet"
    gap = "" if progress.gap is None or progress.gap > 10 else f", gap {progress.gap:.2%}"
    return f"Solving, {progress.seconds:.0f} s: best net cost {progress.net_cost:,.2f}{gap}"
