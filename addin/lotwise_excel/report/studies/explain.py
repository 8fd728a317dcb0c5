"""The sheet Why this plan."""

import pandas as pd

from lotwise import Explanation, Place
from lotwise.problem.catalogue import PARAMETERS, SETTINGS, Kind
from lotwise.problem.naming import amount_text, listing
from lotwise.problem.text import label
from lotwise.studies.explaining.baselines import Baseline
from lotwise_excel.report import findings
from lotwise_excel.report.solved import Solved
from lotwise_excel.report.studies.study import AMOUNT, SIGNED, Report, Study, cost_frame
from lotwise_excel.sheet.layout import Link, Style
from lotwise_excel.sheet.page import LINK, MONEY, SHARE, Column, dashed, quantity_style

MOST_ROWS, MOST_RULES = 200, 12
_BASELINES = {
    "list_price": ("List-price buying", "buying each period's need from the cheapest list price"),
    "current": ("Current orders", "your current orders"),
}
_REASONS = {
    "level": "To reach DL{level}",
    "min_order": "To reach the minimum order",
    "contract_minimum": "To reach the contract's minimum",
    "min_order_value": "To reach the minimum order value",
    "truck": "To fill a truck",
}


def explain_report(solved: Solved, explanation: Explanation) -> Report:
    study, tables, baselines = (
        Study("explain", solved, [22.0, 18.0, 18.0, 12.0, 14.0, 22.0]),
        explanation.tables,
        explanation.baselines,
    )
    savings = {}
    for name, baseline in baselines.items():
        costs = cost_frame([(_BASELINES[name][0], baseline.costs), ("This plan", solved.result.costs)])
        savings[name] = costs.assign(Saving=costs.iloc[:, 0] - costs["This plan"])
    charts = [
        chart
        for name, costs in savings.items()
        for chart in study.data.chart(
            "column", f"Saving against {_BASELINES[name][0].lower()}", "Cost line", costs[["Saving"]]
        )
    ]
    lead = [_saving(study, name, baseline, savings[name]["Saving"]) for name, baseline in baselines.items()]
    study.lead([*lead, _limits(tables["limits"]), _suppliers(tables.get("suppliers"))], charts)

    for name, baseline in baselines.items():
        costs = pd.concat([savings[name], savings[name].sum().to_frame("Net cost").T])
        note = "Production is as in the plan. Income and rebates are negative costs."
        study.grid(f"Against {_BASELINES[name][1]}", "Line", costs, AMOUNT, note)
        if baseline.broken_rules:
            study.page.heading(f"Rules broken by {_BASELINES[name][0].lower()}")
        for rule in baseline.broken_rules[:MOST_RULES]:
            study.page.paragraph(f"\u2022 {rule}")
        if (more := len(baseline.broken_rules) - MOST_RULES) > 0:
            study.page.paragraph(f"\u2022 And at least {more} more.")
    _limits_table(study, tables["limits"])
    _order_tables(study, tables["rounded_up"], tables["near_misses"])
    _supplier_tables(study, tables.get("suppliers"))
    return study.finish()


def _saving(study: Study, name: str, baseline: Baseline, by_line: "pd.Series[float]") -> str:
    saving, other = baseline.net_cost - sum(study.solved.result.costs.values()), _BASELINES[name][1]
    gross = sum(cost for cost in baseline.costs.values() if cost > 0)
    if abs(saving) < 0.005:
        text = f"This plan costs the same as {other}."
    elif saving > 0:
        share = f" ({saving / gross:.1%} of the costs)" if gross else ""
        text = f"This plan saves {findings.money(saving)}{share} against {other}."
        text += f" The largest saving is in {str(by_line.idxmax()).lower()}." if len(by_line) else ""
    else:
        text = f"This plan costs {findings.money(-saving)} more than {other}."
        if study.solved.result.hedged:
            text += " That is at expected values, and the price of its hedge."
    if baseline.unmet >= 0.005:
        return (
            f"{text} But that way leaves {findings.units(baseline.unmet)} of demand unmet, at no cost here."
        )
    return f"{text} But that way breaks rules: see below." if baseline.broken_rules else text


def _limits(limits: pd.DataFrame) -> str:
    names = list(dict.fromkeys(limits["limit"]))
    return f"It runs up against {listing(names)}." if names else "It runs up against no limit."


def _suppliers(values: pd.DataFrame | None) -> str | None:
    if values is None:
        return None
    parts = []
    if needed := list(map(label, values["supplier"][values["note"].str.startswith("No plan without")])):
        parts.append(f"There is no plan without {listing(needed)}.")
    if (costs := values.set_index("supplier")["cost_of_dropping"].dropna()).any():
        parts.append(f"Dropping {label(costs.idxmax())} would cost {findings.money(costs.max())}.")
    if len(cuts := values.set_index("supplier")["price_cut"].dropna()):
        parts.append(
            f"{label(cuts.idxmin())} would be chosen with a price cut of just over {cuts.min():.1%}."
        )
    return " ".join(parts)


def _table(study: Study, title: str, frame: pd.DataFrame, columns: dict[str, Column], note: str) -> None:
    if frame.empty:
        study.page.heading(title, "None.")
    more = f" These are the first {MOST_ROWS} of {len(frame):,}." * (len(frame) > MOST_ROWS)
    study.table(title, frame.head(MOST_ROWS), columns, note + more)


def _limits_table(study: Study, limits: pd.DataFrame) -> None:
    frames = study.solved.inputs.frames

    def cell(place: Place | None) -> Link | None:
        area = frames[place.table].locate(place) if place and place.table in frames else None
        return area and Link(str(area), area)

    def value(name: str, number: float) -> str:
        is_share = (SETTINGS | PARAMETERS)[name].kind is Kind.SHARE
        return f"{number * 100:g}%" if is_share else amount_text(number)

    shown = limits.assign(
        cell=pd.Series(map(cell, limits["place"]), dtype=object),
        value=list(map(value, limits["limit"], limits["value"])),
    )
    columns = {
        "limit": Column("Limit"),
        "applies_to": Column("For"),
        "periods": Column("When", Style(wrap=True)),
        "value": Column("Value", Style(align="right")),
        "cell": Column("Cell", LINK),
    }
    _table(
        study,
        "Limits that bind",
        shown,
        columns,
        "The plan is at these limits. Easing one may lower the cost.",
    )


def _order_tables(study: Study, rounded: pd.DataFrame, misses: pd.DataFrame) -> None:
    keys = {
        "item": Column("Item"),
        "supplier": Column("Supplier"),
        "period": Column("Period", study.solved.period_style),
        "quantity": Column("Quantity", quantity_style([*rounded["quantity"], *misses["quantity"].dropna()])),
    }
    reasons = [_REASONS[reason].format(level=level) for reason, level in rounded[["reason", "level"]].values]
    columns = keys | {
        "left_over": Column("Left over", quantity_style(rounded["left_over"])),
        "why": Column("Why"),
    }
    note = "Each stops right at a threshold, and leaves units over, above safety stock, when it arrives."
    _table(study, "Orders that were rounded up", rounded.assign(why=reasons), columns, note)

    words = [
        f"{amount_text(more)} more unit{'s' * (more != 1)} would reach DL{level:g}"
        if quantity == quantity
        else f"{amount_text(more)} more spend would reach rebate level {level:g}"
        for more, level, quantity in misses[["more", "level", "quantity"]].values.tolist()
    ]
    columns = keys | {"extra_cost": Column("Extra payment", SIGNED), "words": Column("Near miss")}
    note = "The extra payment is for the purchase alone. Trucks, holding and limits come on top."
    _table(
        study,
        "Near misses",
        misses.assign(words=words).sort_values("extra_cost", kind="stable"),
        columns,
        note,
    )


def _supplier_tables(study: Study, values: pd.DataFrame | None) -> None:
    if values is None:
        study.page.heading(
            "What each supplier is worth",
            "Click Explain, or run lotwise explain, for the cost of dropping each chosen supplier and the "
            "price cut at which each unused one would be chosen.",
        )
        return
    gap = {"gap": Column("Proven gap", dashed(Style("0.00%", "right"))), "note": Column("Note")}
    for title, is_chosen, column, note in (
        (
            "The cost of dropping a chosen supplier",
            True,
            {"cost_of_dropping": Column("Extra cost", MONEY)},
            "From a new solve without it. A figure within the two gaps is no real difference.",
        ),
        (
            "The price cut at which an unused supplier would be chosen",
            False,
            {"price_cut": Column("Price cut", SHARE)},
            "On all its prices. With any larger cut, a plan that uses it is cheaper than this one.",
        ),
    ):
        study.table(
            title,
            values[values["chosen"] == is_chosen],
            {"supplier": Column("Supplier"), **column, **gap},
            note,
        )
