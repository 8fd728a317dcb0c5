"""The studies' results, in the shapes that their JSON has."""

import pandas as pd

from lotwise import Result, Stress
from lotwise.problem.catalogue import COST_LINES
from lotwise_excel.report.studies.study import why_not


def records(frame: pd.DataFrame) -> list[dict[str, object]]:
    """For JSON, which has no nan."""
    rows = frame.to_dict("records")
    return [{str(name): value if value == value else None for name, value in row.items()} for row in rows]


def stress_figures(tested: Stress) -> dict[str, object]:
    names = ("mean", "p95", "standard_error", "cvar", "fill_rate", "unmet", "draws", "seed")
    return {name: getattr(tested, name) for name in names}


def side_by_side(totals: pd.DataFrame, results: list[Result]) -> list[dict[str, object]]:
    """Each step's or case's totals, with its cost lines and the reason why it has no plan, if it has none."""
    rows = records(totals.drop(columns=list(COST_LINES)))
    return [
        row | {"costs": dict(result.costs), "reason": why_not(result) or None}
        for row, result in zip(rows, results, strict=True)
    ]
