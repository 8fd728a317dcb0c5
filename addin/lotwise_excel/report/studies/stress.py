"""The Stress test sheet."""

import pandas as pd

from lotwise import Stress
from lotwise.problem.naming import listing
from lotwise.problem.text import label
from lotwise_excel.report import findings
from lotwise_excel.report.solved import Solved
from lotwise_excel.report.studies.study import (
    AMOUNT,
    CHANCE,
    Report,
    Study,
    cost_frame,
    pivot,
    spent,
    term_words,
)
from lotwise_excel.sheet.layout import PALETTE, Chart
from lotwise_excel.sheet.page import MONEY, SHARE, Column
from lotwise_excel.sheet.words import term_title

FILL_NOTE = (
    "Fill rate is the share of demand that the plan's own stock, orders and production meet on time. "
    "A shortage is the rest: bought spot, served late or not served."
)
UNIT_TITLES = {"spot": "Bought spot", "lost": "Lost", "unmet": "Unmet", "dropped": "Dropped"}


def stress_report(solved: Solved, stress: Stress) -> Report:
    study, tables = Study("stress", solved), stress.tables
    measure = study.measure
    costs = [("As planned", solved.result.costs), ("On average", mean_costs(stress))]
    charts = [
        *study.histogram(tables["histogram"], {"share": "Outcomes"}),
        *study.data.chart("column", "Cost by line", "Cost line", spent(cost_frame(costs))),
        *_shortage_chart(study, tables["service"]),
        *_driver_chart(study, tables["drivers"]),
    ]
    study.lead(
        [
            _finding(study, stress),
            _driver(stress),
            _service(stress),
            *cautions(solved, stress),
            method(stress),
        ],
        charts,
    )

    percentiles = tables["percentiles"][:: measure.sign]
    ranks = percentiles["percentile"] if measure.sign > 0 else 100 - percentiles["percentile"]
    figures = [
        ("As planned", measure.figure(sum(solved.result.costs.values()))),
        ("Average", measure.figure(stress.mean)),
        ("Its standard error", stress.standard_error),
        *zip(
            (f"Percentile {rank}" for rank in ranks),
            map(measure.figure, percentiles["net_cost"]),
            strict=True,
        ),
        ("Average of the worst 5%", measure.figure(stress.cvar)),
    ]
    study.page.heading(measure.name)
    study.page.table([Column("Figure"), Column(measure.title, MONEY)], figures)
    study.cost_lines("By line", costs)
    study.table(
        "What drives the risk",
        tables["drivers"].assign(parameter=tables["drivers"]["parameter"].map(term_title)),
        {
            "parameter": Column("Input"),
            "member": Column("For"),
            "spread_drop": Column("Less spread", SHARE),
            "mean_drop": Column("Average gain", AMOUNT),
        },
        "What would change if one input were certain, at its expected value, and the others were not.",
    )
    _service_tables(study, stress)
    return study.finish()


def mean_costs(stress: Stress) -> dict[str, float]:
    return dict(zip(stress.tables["costs"]["line"], stress.tables["costs"]["mean"], strict=True))


def _finding(study: Study, stress: Stress) -> str:
    measure, planned = study.measure, sum(study.solved.result.costs.values())
    if stress.draws == 1 and not stress.listed:
        return f"No input is uncertain, so the {measure.short} is {measure.text(stress.mean)}, as planned."
    error = f" (standard error {stress.standard_error:,.2f})" if stress.standard_error else ""
    return (
        f"The plan shows a {measure.short} of {measure.text(planned)}. Played against "
        f"{findings.outcomes_played(stress)}, it averages {measure.text(stress.mean)}{error}. "
        f"One time in 20 it is {measure.text(stress.p95)} or worse."
    ).replace("a NPV", "an NPV")


def _driver(stress: Stress) -> str | None:
    drivers = stress.tables["drivers"]
    if drivers.empty:
        return None
    name, drop = drivers["parameter"].iloc[0], drivers["spread_drop"].iloc[0]
    members = drivers["member"][(drivers["parameter"] == name)].tolist()[1:]
    most = f", most of all for {members[0]}" if members else ""
    return (
        f"The risk comes mainly from {term_words(name)}{most}. "
        f"Without that risk, the spread would be {drop:.0%} less."
    )


def _service(stress: Stress) -> str | None:
    items = stress.tables["items"]
    if stress.fill_rate is None or not items["shortage_chance"].any():
        return None
    worst = items.iloc[int(items["shortage_chance"].argmax())]
    return (
        f"The plan's own supply meets {stress.fill_rate:.1%} of demand on time. {label(worst['item'])} is "
        f"likeliest to run short: it does at least once in {worst['shortage_chance']:.0%} of outcomes."
    )


def cautions(solved: Solved, stress: Stress) -> list[str]:
    found = []
    if stress.unmet >= 0.005:
        items = stress.tables["items"]
        names = listing([label(item) for item in items["item"][items["unmet"] > 0]])
        found.append(
            f"On average {findings.units(stress.unmet)} of demand for {names} go unmet, or are still owed at "
            "the end. That is unpriced, so the figures understate the harm. A spot price or a "
            "lost-sale penalty would price it."
        )
    overruns = stress.tables["overruns"]
    for name in ("budget", "purchase_budget"):
        if overruns[name].any():
            worst = overruns.iloc[int(overruns[name].argmax())]
            period = solved.period_name(worst["period"])
            found.append(
                f"The {name.replace('_', ' ')} is overrun most often in period {period}: "
                f"in {worst[name]:.1%} of outcomes."
            )
    return found


def method(stress: Stress) -> str:
    parts = ["Orders stay as planned, and the rest reacts period by period with no look ahead."]
    if stress.draws > 1 and not stress.listed:
        parts.append(f"Each value is drawn on its own, with the seed {stress.seed}.")
    if stress.fuzzy:
        parts.append("Fuzzy values are drawn by their credibility weights, as if those were probabilities.")
    return " ".join(parts)


def _by_item(study: Study, service: pd.DataFrame, column: str) -> pd.DataFrame:
    table = pivot(service, "period", "item", column, study.solved.problem.items.values)
    return table.set_axis([study.solved.period_name(period) for period in table.index])


def _shortage_chart(study: Study, service: pd.DataFrame) -> list[Chart]:
    chances = _by_item(study, service, "shortage_chance")
    riskiest = chances.columns.isin(chances.sum().nlargest(len(PALETTE)).index) & chances.any()
    return study.data.chart(
        "column", "Chance of a shortage, by period", "Period", chances.loc[:, riskiest], True
    )


def _driver_chart(study: Study, drivers: pd.DataFrame) -> list[Chart]:
    top = drivers.head(10)[::-1]
    pairs = zip(top["parameter"].map(term_title), top["member"], strict=True)
    names = [name if member == "all" else f"{name}: {member}" for name, member in pairs]
    data = pd.DataFrame({"Less spread": top["spread_drop"].clip(lower=0).tolist()}, index=names)
    return study.data.chart("bar", "Less spread if this input were certain", "Input", data, shares=True)


def _service_tables(study: Study, stress: Stress) -> None:
    items, service, solved = stress.tables["items"], stress.tables["service"], study.solved
    columns = {
        "item": Column("Item"),
        "fill_rate": Column("Fill rate", SHARE),
        "shortage_chance": Column("Ever short", CHANCE),
        **study.units_by_item(items, {"demand": "Demand"} | UNIT_TITLES),
    }
    study.table("By item, on average", items, columns, FILL_NOTE)
    for title, column, style in (
        ("Fill rate", "fill_rate", SHARE),
        ("Chance of a shortage", "shortage_chance", CHANCE),
    ):
        grid = _by_item(study, service, column).T.set_axis(solved.period_headers, axis=1)
        study.grid(f"{title} by item and period", "Item", grid.dropna(how="all"), style)
    overruns = stress.tables["overruns"]
    budgets = {
        name: Column(term_title(name), CHANCE)
        for name in ("budget", "purchase_budget")
        if solved.problem.has(name)
    }
    if budgets:
        columns = {"period": Column("Period", solved.period_style), **budgets}
        study.table("Chance of overrunning a budget", overruns, columns, "Budgets are not enforced in play.")
