"""What a solve, a study or a check came to: as lines of text, and as the object that --json writes."""

from collections.abc import Hashable, Sequence
from typing import Any

import pandas as pd

from lotwise_excel.commands.shared.job import Done
from lotwise_excel.report import findings
from lotwise_excel.report.exceptions import shortage_line
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.notices import Notice

Outcome = dict[str, object]


def outcome_lines(command: str, done: Done) -> list[str]:
    """The plan in brief, if there is one, and then the findings of the command's own study."""
    solved, lines = done.solved, list[str | None]()
    if solved.result.has_plan:
        name, figure = findings.headline(solved)
        stress = None if command in ("stress", "hedge") else findings.stress_line(solved)
        lines = [f"{name}: {figure:,.2f}", shortage_line(solved), stress, findings.closeness(solved.result)]
        lines += solved.result.notes
        lines += [f"Warning: {warning}" for warning in findings.warnings(solved)]
    if command in done.reports:
        lines += ["", *done.reports[command].findings]
    return [line for line in lines if line is not None]


def with_plan(solved: Solved) -> Outcome:
    result = solved.result
    return {
        "status": result.status,
        "net_cost": result.net_cost,
        "bound": result.bound,
        "gap": result.gap,
        "seconds": result.seconds,
        "costs": dict(result.costs),
        "orders": _records(solved["orders"]),
        "exceptions": _records(solved["exceptions"]),
        "actions": _records(solved["actions"]),
        "notes": list(result.notes),
        "warnings": findings.warnings(solved),
        "problems": [],
    }


def without_plan(status: str, problems: Sequence[Notice]) -> Outcome:
    listed = []
    for notice in problems:
        sheet, cell = (notice.where.sheet, notice.where.address) if notice.where else (None, None)
        listed.append({"sheet": sheet, "cell": cell, "message": notice.message, "remedy": notice.remedy})
    empty: Outcome = {"net_cost": None, "bound": None, "gap": None, "costs": {}, "orders": [], "warnings": []}
    return {
        "status": status,
        **empty,
        "exceptions": [],
        "actions": [],
        "notes": [],
        "problems": listed,
        "out": None,
    }


def problem_lines(problems: Sequence[Notice]) -> list[str]:
    return [f"- {notice}" for notice in problems]


def _records(table: pd.DataFrame) -> list[dict[Hashable, Any]]:
    records = table.astype(object).where(table.notna(), None).to_dict("records")
    for record in records:
        if record["quantity"].is_integer():
            record["quantity"] = int(record["quantity"])
    return records
