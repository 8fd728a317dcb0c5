"""How a run stands, and why it has no plan, in the planner's words."""

from lotwise import Progress, Result
from lotwise_excel.notices import Notice

_NO_PLAN = {
    "infeasible": Notice(
        "No plan can keep every rule at once.",
        "Look for a capacity, budget, minimum or lead time that rules the demand out. To see where it falls "
        "short, give a high spot_price or lost_sale_penalty and solve again.",
    ),
    "no plan": Notice("The search stopped before it found a plan.", "Raise the setting time_limit."),
}


def why_no_plan(result: Result) -> list[Notice]:
    if result.status in _NO_PLAN:
        return [_NO_PLAN[result.status]]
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
