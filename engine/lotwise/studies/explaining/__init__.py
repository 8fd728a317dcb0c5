"""Why this plan: what it saves, which limits shape it, and what its choice of suppliers is worth."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from lotwise.results.result import Result, audited_plan
from lotwise.search.clock import Progress
from lotwise.studies.explaining.baselines import Baseline, cheapest_list_price, current_orders
from lotwise.studies.explaining.binding import binding_limits
from lotwise.studies.explaining.rounding import near_misses, rounded_up
from lotwise.studies.explaining.supplier_values import supplier_values
from lotwise.studies.parallel import Running


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """`baselines` has "list_price", and "current" where current orders are given."""

    baselines: Mapping[str, Baseline]
    tables: Mapping[str, pd.DataFrame]


def explain(
    result: Result,
    *,
    suppliers: bool = False,
    time_limit: float | None = None,
    gap: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Callable[[], bool] | None = None,
) -> Explanation:
    """With `suppliers`, it also solves again without each chosen one, and with price cuts by the others."""
    audited = audited_plan(result)
    baselines = {"list_price": cheapest_list_price(result)}
    if audited.problem.has("current_orders"):
        baselines["current"] = current_orders(result)
    tables = {
        "limits": binding_limits(audited),
        "rounded_up": rounded_up(result._searched or audited),
        "near_misses": near_misses(audited),
    }
    if suppliers:
        running = Running(
            time_limit=time_limit,
            gap=gap,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            cancel=cancel,
        )
        tables["suppliers"] = supplier_values(result, running)
    return Explanation(baselines=baselines, tables=tables)
