"""The Replay sheet."""

import pandas as pd

from lotwise import Replay
from lotwise.problem.naming import listing
from lotwise.problem.text import label
from lotwise_excel.report import findings
from lotwise_excel.report.chart_data import few
from lotwise_excel.report.solved import Solved
from lotwise_excel.report.studies.study import SIGNED, Report, Study, pivot
from lotwise_excel.sheet.page import COUNT, MONEY, SHARE, Column

UNIT_TITLES = {
    "demand": "Demand",
    "received": "Received",
    "produced": "Produced",
    "spot": "Bought spot",
    "lost": "Lost",
    "unmet": "Unmet",
}
SURPLUS_NOTE = "Surplus is what is dropped, and what is left after the last period."
MOST_NAMED = 3


def replay_report(solved: Solved, replay: Replay) -> Report:
    study, planned = Study("replay", solved), sum(solved.result.costs.values())
    measure, items = study.measure, replay.tables["items"]
    scenarios = replay.tables["scenarios"].assign(
        name=[f"Scenario {s}" if isinstance(s, int) else label(s) for s in solved.problem.scenarios.values],
        figure=lambda frame: frame["net_cost"].map(measure.figure),
    )
    scenarios["against_plan"] = scenarios["figure"] - measure.figure(planned)
    names = scenarios["name"].tolist()

    figures = pd.DataFrame(
        {measure.title: [measure.figure(planned), *scenarios["figure"]]}, ["Planned", *names]
    )
    charts = study.data.chart("column", f"{measure.title}, planned and actual", "Scenario", figures)
    for column, title in (UNIT_TITLES | {"surplus": "Surplus"}).items():
        if column not in ("received", "produced"):
            data = few(pivot(items, "scenario", "item", column, solved.problem.items.values).set_axis(names))
            charts += study.data.chart("column", f"{title}, by item (units)", "Scenario", data)
    study.lead(_findings(study, scenarios, replay), charts)

    key, totals = {"scenario": Column("Scenario")}, UNIT_TITLES | {"surplus": "Surplus"}
    columns = {
        "probability": Column("Probability", SHARE),
        "figure": Column(measure.title, MONEY),
        "against_plan": Column("Against plan", SIGNED),
        "fill_rate": Column("Fill rate", SHARE),
        **study.units_by_item(scenarios, {n: totals[n] for n in ("spot", "lost", "unmet", "surplus")}),
    }
    if scenarios["overruns"].any():
        columns["overruns"] = Column("Budgets overrun", COUNT)
    study.table("By scenario", scenarios, key | columns, SURPLUS_NOTE)
    costs = replay.tables["costs"].drop(columns="scenario").to_dict("records")
    study.cost_lines("By line", [("As planned", solved.result.costs), *zip(names, costs, strict=True)])  # type: ignore[list-item]
    item = {"item": Column("Item")}
    study.table("Units by item", items, key | item | study.units_by_item(items, totals))
    stock, period = replay.tables["stock"], {"period": Column("Period", solved.period_style)}
    titles = UNIT_TITLES | {"owed": "Owed", "dropped": "Dropped", "closing": "Closing"}
    study.table("Units by period and item", stock, key | period | item | study.units_by_item(stock, titles))
    return study.finish()


def _findings(study: Study, scenarios: pd.DataFrame, replay: Replay) -> list[str]:
    measure, planned = study.measure, sum(study.solved.result.costs.values())
    ranked = scenarios.sort_values("net_cost", kind="stable")
    best, worst = ranked.iloc[0], ranked.iloc[-1]
    actual = f"is {measure.text(best['net_cost'])} ({best['name']})"
    if len(ranked) > 1:
        actual = (
            f"runs from {measure.text(best['net_cost'])} ({best['name']}) to "
            f"{measure.text(worst['net_cost'])} ({worst['name']}), and averages {measure.text(replay.mean)}"
        )
    found = [f"The planned {measure.short} is {measure.text(planned)}. The actual {measure.short} {actual}."]
    for _, row in (scenarios if len(ranked) <= MOST_NAMED else ranked.iloc[[-1]]).iterrows():
        words = {"spot": "bought spot", "lost": "lost", "unmet": "unmet", "surplus": "of surplus"}
        parts = [f"{findings.units(round(row[n], 1))} {word}" for n, word in words.items() if row[n] >= 0.05]
        found.append(f"{row['name']}: {listing(parts) or 'no shortage and no surplus'}.")
    if scenarios["unmet"].max() >= 0.005:
        found.append("Unmet demand is unpriced, so the figures understate the harm.")
    return found
