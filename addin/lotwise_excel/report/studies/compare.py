"""The Compare sheet."""

import pandas as pd

from lotwise import Comparison
from lotwise.problem.plurals import counted
from lotwise_excel.report.chart_data import few
from lotwise_excel.report.solved import Solved
from lotwise_excel.report.studies.study import (
    AMOUNT,
    CENT,
    SIGNED,
    Report,
    Study,
    cost_frame,
    gap_note,
    in_words,
    more_or_less,
    pivot,
    spent,
    why_not,
)
from lotwise_excel.sheet.layout import Style
from lotwise_excel.sheet.page import COUNT, MONEY, Column, dashed, quantity_style

MOST_NAMED = 6


def compare_report(solved: Solved, comparison: Comparison) -> Report:
    study, results, orders = Study("compare", solved), comparison.results, comparison.tables["orders"]
    measure, names = study.measure, list(results)
    cases = comparison.tables["cases"].set_axis(names).assign(why=list(map(why_not, results.values())))
    cases["figure"], cases["change"] = cases["net_cost"] * measure.sign, cases["difference"] * measure.sign
    cases["like_for_like"] *= measure.sign
    cases["lines"] = orders["case"].value_counts().reindex(names, fill_value=0).where(cases["change"].notna())
    costs = [(name, result.costs) for name, result in results.items()]
    suppliers = solved.problem.suppliers.values
    spend = pivot(comparison.tables["suppliers"], "case", "supplier", "spend", suppliers).reindex(names)
    chart, change = study.data.chart, f"{measure.title} against the base"
    study.lead(
        [*_findings(study, cases), gap_note(list(results.values()))],
        [
            *chart("column", measure.title, "Case", cases[["figure"]].set_axis([measure.title], axis=1)),
            *chart("column", change, "Case", cases[["change"]][1:].set_axis([change], axis=1)),
            *chart("stacked", "Cost by line", "Case", few(spent(cost_frame(costs)).T)),
            *chart("stacked", "Purchases by supplier", "Case", few(spend.astype(float))),
        ],
    )

    columns = {
        "case": Column("Case"),
        "figure": Column(measure.title, MONEY),
        "change": Column("Against base", SIGNED),
        "gap": Column("Proven gap", dashed(Style("0.00%", "right"))),
        "lines": Column("Orders changed", dashed(COUNT)),
    }
    note = ""
    if ((cases["like_for_like"] - cases["change"]).abs() >= CENT).any():
        columns["like_for_like"] = Column("Like for like", SIGNED)
        note = "Like for like also values the stock, orders and unmet demand that a case ends with."
    study.table("By case", cases, columns, note)
    study.page.heading("What each case changes")
    for name, changes, why in cases[["case", "changes", "why"]].values.tolist():
        study.page.paragraph(f"{name}: {in_words(changes) or 'the workbook as it is'}. {why}".strip())
    study.cost_lines("By line", costs)
    study.grid("Purchases by supplier", "Supplier", spend.T, AMOUNT)
    units = dashed(quantity_style([*orders["before"], *orders["after"]]))
    columns = {
        "case": Column("Case"),
        "period": Column("Period", solved.period_style),
        "supplier": Column("Supplier"),
        "item": Column("Item"),
        "before": Column("Base", units),
        "after": Column("This case", units),
        "change": Column("Change", SIGNED),
    }
    study.table("Orders that change", orders, columns)
    return study.finish()


def _findings(study: Study, cases: pd.DataFrame) -> list[str]:
    measure, base, others = study.measure, cases.iloc[0], cases[1:]
    if base["why"]:
        found = [f"The base has no plan. {base['why']}"]
    else:
        found = [f"The base {measure.short} is {measure.text(base['net_cost'])}."]
        if (sizes := others["change"].abs().dropna()).any():
            found[0] += f' "{sizes.idxmax()}" changes it most.'
    ranked = others.sort_values("change", key=abs, ascending=False, na_position="first", kind="stable")
    for _, case in ranked.head(MOST_NAMED).iterrows():
        if case["why"]:
            found.append(f"{case['case']}: {case['why']}")
            continue
        text = f"{case['case']}: {measure.text(case['net_cost'])}"
        if not base["why"]:
            lines = counted(int(case["lines"]), "order line")
            text += f", which is {more_or_less(case['change'])}, with {lines} changed"
            if abs(case["like_for_like"] - case["change"]) >= CENT:
                text += f". Like for like it is {more_or_less(case['like_for_like'])}"
        found.append(f"{text}.")
    return found
