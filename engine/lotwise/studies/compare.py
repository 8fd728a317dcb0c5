"""The comparison: named what-if cases, each solved and set beside the base."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from lotwise.problem import Problem
from lotwise.results.result import Result
from lotwise.search.clock import Progress
from lotwise.solving import as_problem
from lotwise.studies import side_by_side
from lotwise.studies.changed_orders import CHANGE_COLUMNS, changed_orders
from lotwise.studies.parallel import Running, solve_variants
from lotwise.studies.what_if import BASE, read_cases


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """`results` has the base first, under the name "Base"."""

    results: Mapping[str, Result]
    tables: Mapping[str, pd.DataFrame]


def compare(
    problem: Problem | Mapping[str, pd.DataFrame],
    what_if: pd.DataFrame,
    *,
    base: Result | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Callable[[], bool] | None = None,
) -> Comparison:
    """Solve each case of the what-if table. `base` is the problem's own result, if it is at hand."""
    problem = as_problem(problem)
    cases = read_cases(problem, what_if)
    running = Running(
        time_limit=time_limit, gap=gap, workers=workers, scheduler=scheduler, progress=progress, cancel=cancel
    )
    variants = [case.overrides for case in cases]
    results = [base, *solve_variants(problem, variants, running)] if base else []
    results = results or solve_variants(problem, [[], *variants], running)
    names = [BASE, *(case.name for case in cases)]

    totals = side_by_side.totals("case", names, results)
    totals.insert(1, "changes", ["", *("; ".join(case.descriptions) for case in cases)])
    totals.insert(4, "difference", totals["net_cost"] - totals["net_cost"].iloc[0])
    totals["like_for_like"] = [side_by_side.like_for_like(result, results[0]) for result in results]
    orders = [
        changed_orders(results[0], result).assign(case=name)
        for name, result in zip(names[1:], results[1:], strict=True)
        if result.has_plan and results[0].has_plan
    ]
    tables = {
        "cases": totals,
        "suppliers": side_by_side.by_supplier("case", names, results),
        "orders": side_by_side.stacked(orders, ["case", *CHANGE_COLUMNS]),
    }
    return Comparison(results=dict(zip(names, results, strict=True)), tables=tables)
