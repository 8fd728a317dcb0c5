"""How a run stands, and why it has no plan, in the planner's words."""

from lotwise import Progress
from lotwise_excel.reading.inputs import to_notice
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.notices import Notice


def why_no_plan(solved: Solved) -> list[Notice]:
    """A misread table may be the reason, so the warnings come too."""
    result, inputs = solved.result, solved.inputs
    if result.status == "infeasible":
        return [to_notice(cause, inputs.frames) for cause in result.causes] + inputs.warnings
    if result.status == "no plan":
        stopped = Notice("The search stopped before it found a plan.", "Raise the setting time_limit.")
        return [stopped, *inputs.warnings]
    remedy = "This is a fault in Lotwise, not in your input. Please report it with the workbook."
    return [
        Notice("No plan passed Lotwise's own checks, so none is shown.", remedy),
        *map(Notice, result.errors),
    ]


def progress_text(progress: Progress, command: str = "solve") -> str:
    doing = f"{'Hedging' if command == 'hedge' else 'Solving'}, {progress.seconds:.0f} s"
    if progress.total is not None:
        return f"Working, {progress.seconds:.0f} s: {progress.done:,} of {progress.total:,} done"
    if progress.net_cost is None:
        return doing if command == "hedge" else f"{doing}: no plan yet"
    gap = "" if progress.gap is None or progress.gap > 10 else f", gap {progress.gap:.2%}"
    return f"{doing}: best net cost {progress.net_cost:,.2f}{gap}"
