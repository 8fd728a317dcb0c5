"""The Hedge sheet."""

import pandas as pd

from lotwise import Hedge, Stress
from lotwise.horizon.ending import Advantage
from lotwise.problem.naming import listing
from lotwise.problem.text import label
from lotwise.results.result import ending_of
from lotwise_excel.report import findings
from lotwise_excel.report.solved import Solved
from lotwise_excel.report.studies import stress as stress_sheet
from lotwise_excel.report.studies.study import CENT, SIGNED, Report, Study, cost_frame, more_or_less, spent
from lotwise_excel.sheet.page import MONEY, SHARE, Column, dashed, quantity_style

PLAIN, HEDGED = "Expected-value plan", "Hedged plan"
MISS_MARGIN = 0.002  # of the fill rate: chance in the draws


def hedge_report(solved: Solved, hedge: Hedge) -> Report:
    before, after = hedge.plain_stress, hedge.stress
    assert before and after
    study, orders = Study("hedge", solved), hedge.tables["orders"]
    measure, both = study.measure, {"plain": PLAIN, "hedged": HEDGED}
    costs = [(PLAIN, stress_sheet.mean_costs(before)), (HEDGED, stress_sheet.mean_costs(after))]
    by_period = orders.groupby("period", sort=False)[list(both)].sum().rename(columns=both)
    outcomes = pd.DataFrame(
        {
            name: list(map(measure.figure, (sum(result.costs.values()), test.mean, test.p95, test.cvar)))
            for name, result, test in ((PLAIN, hedge.plain, before), (HEDGED, hedge.result, after))
        },
        index=["At expected values", "Average", "1 time in 20", "Average of the worst 5%"],
    )
    study.lead(
        [
            _finding(study, hedge, before, after),
            _ending(hedge),
            _aim(hedge, after),
            _missed_target(hedge, after),
            *stress_sheet.cautions(solved, after),
            stress_sheet.method(after),
        ],
        [
            *study.histogram(hedge.tables["histogram"], both),
            *study.data.chart("column", measure.title, "Figure", outcomes[:3]),
            *study.data.chart("column", "Average cost by line", "Cost line", spent(cost_frame(costs))),
            *study.data.chart(
                "column", "Units ordered by period", "Period", by_period.rename(index=solved.period_name)
            ),
        ],
    )

    outcomes.loc["Standard error of the average"] = [before.standard_error, after.standard_error]
    study.grid(measure.name, "Figure", outcomes, MONEY)
    study.cost_lines("Average by line", costs)
    fill_rates = pd.DataFrame(
        {
            name: test.tables["items"]["fill_rate"].tolist()
            for name, test in ((PLAIN, before), (HEDGED, after))
        },
        index=after.tables["items"]["item"].map(label),
    )
    study.grid("Fill rate", "Item", fill_rates.dropna(how="all"), SHARE, stress_sheet.FILL_NOTE)
    units = dashed(quantity_style([*orders["plain"], *orders["hedged"]]))
    columns = {
        "period": Column("Period", solved.period_style),
        "supplier": Column("Supplier"),
        "item": Column("Item"),
        **{column: Column(title, units) for column, title in both.items()},
        "change": Column("Change", SIGNED),
    }
    study.table("Orders of both plans", orders, columns)
    return study.finish()


def _finding(study: Study, hedge: Hedge, before: Stress, after: Stress) -> str:
    measure = study.measure
    if not hedge.result.hedged:
        return (
            f"No orders were found that beat the expected-value plan, so it stands. Its {measure.short} "
            f"averages {measure.text(after.mean)}."
        )
    gain = before.mean - after.mean
    return (
        f"The hedged plan's {measure.short} averages {measure.text(after.mean)}, against "
        f"{measure.text(before.mean)} for the expected-value plan: {findings.money(abs(gain))} "
        f"{'better' if gain >= 0 else 'worse'}. One time in 20 it is {measure.text(after.p95)} or worse, "
        f"against {measure.text(before.p95)}."
    )


def _ending(hedge: Hedge) -> str | None:
    """What one plan leaves beyond the other is shown apart, since the averages give it no value."""
    gains = Advantage.of(ending_of(hedge.result), ending_of(hedge.plain))
    if abs(gain := gains.stock + gains.on_order) < CENT:
        return None
    return (
        f"At expected values it ends with {more_or_less(gain)} in stock and on order. These figures put no "
        "value on that."
    )


def _aim(hedge: Hedge, after: Stress) -> str:
    parts = [
        f"The search aimed at the best average over {'the listed scenarios' if hedge.listed else 'draws'}"
    ]
    if hedge.risk_weight:
        parts.append(f"with a weight of {hedge.risk_weight:.0%} on the worst 5%")
    if hedge.fill_rate_target is not None:
        parts.append(f"with a fill rate of {hedge.fill_rate_target * 100:g}% for each item")
    judged = f"{findings.outcomes_played(after)}, which the search did not see"
    if after.listed or after.draws == 1:
        judged = "those same outcomes, since nothing else is uncertain"
    return (
        f"{', '.join(parts)}. Both plans are judged on {judged}. A hedge is not proven to be the best. "
        "Until the next Solve, the Summary and Orders sheets show the plan that it chose."
    )


def _missed_target(hedge: Hedge, after: Stress) -> str | None:
    if hedge.fill_rate_target is None:
        return None
    items = after.tables["items"]
    short = items[items["fill_rate"] < hedge.fill_rate_target - MISS_MARGIN * (not after.listed) - 1e-9]
    if short.empty:
        return None
    names = [f"{label(item)} ({rate:.1%})" for item, rate in short[["item", "fill_rate"]].values.tolist()]
    return (
        f"The fill-rate target is missed for {listing(names)}. "
        "A capacity, lead time, budget or storage limit may rule it out, or the search may need more time."
    )
