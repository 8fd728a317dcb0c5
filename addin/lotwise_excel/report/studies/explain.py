"""The sheet Why this plan."""

import pandas as pd

from lotwise import Explanation, Place
from lotwise.problem.catalogue import PARAMETERS, SETTINGS, Kind
from lotwise.problem.naming import amount_text, listing
from lotwise.problem.plurals import plural
from lotwise.problem.text import label
from lotwise_excel.report import findings
from lotwise_excel.report.solved import Solved
from lotwise_excel.report.studies import saving
from lotwise_excel.report.studies.study import SIGNED, Report, Study, in_words, term_words
from lotwise_excel.sheet.layout import Link, Style
from lotwise_excel.sheet.page import LINK, MONEY, SHARE, Column, dashed, quantity_style
from lotwise_excel.sheet.words import term_title

MOST_ROWS, MOST_RULES, MOST_RUNS = 200, 12, 3
_REASONS = {
    "level": "To reach price level {level}",
    "min_order": "To reach the minimum order",
    "contract_minimum": "To reach the contract's minimum",
    "min_order_value": "To reach the minimum order value",
    "truck": "To fill a truck",
}


def explain_report(solved: Solved, explanation: Explanation) -> Report:
    study, tables, baselines = (
        Study("explain", solved, [22.0, 18.0, 28.0, 12.0, 14.0, 22.0]),
        explanation.tables,
        explanation.baselines,
    )
    charts = []
    for name, baseline in baselines.items():
        bars = saving.savings_by_line(study, name, baseline)[[saving.SAVING]].copy()
        for title, gain in saving.gains(baseline).items():
            bars.loc[title] = gain
        charts += study.data.chart(
            "column", f"Saving against {saving.NAMES[name][0].lower()}", "Cost line", bars
        )
    lead = [saving.saving_finding(study, name, baseline) for name, baseline in baselines.items()]
    study.lead([*lead, _limits(tables["limits"]), _suppliers(tables.get("suppliers"))], charts)

    for name, baseline in baselines.items():
        saving.saving_table(study, name, baseline)
        if baseline.broken_rules:
            study.page.heading(f"Rules broken by {saving.NAMES[name][0].lower()}")
        for rule in baseline.broken_rules[:MOST_RULES]:
            study.page.paragraph(f"\u2022 {in_words(rule)}")
        if (more := len(baseline.broken_rules) - MOST_RULES) > 0:
            study.page.paragraph(f"\u2022 And at least {more} more.")
    _limits_table(study, tables["limits"])
    _order_tables(study, tables["rounded_up"], tables["near_misses"])
    _supplier_tables(study, tables.get("suppliers"))
    return study.finish()


def _limits(limits: pd.DataFrame) -> str:
    names = [term_words(name) for name in dict.fromkeys(limits["limit"])]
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
    if len(frame) > MOST_ROWS:
        note += f" These are the first {MOST_ROWS} of {len(frame):,}."
    study.table(title, frame.head(MOST_ROWS), columns, note)


def _limits_table(study: Study, limits: pd.DataFrame) -> None:
    frames = study.solved.inputs.frames

    def cell(place: Place | None) -> Link | None:
        area = frames[place.table].locate(place) if place and place.table in frames else None
        return area and Link(str(area), area)

    def value(name: str, number: float) -> str:
        is_share = (SETTINGS | PARAMETERS)[name].kind is Kind.SHARE
        return f"{number * 100:g}%" if is_share else amount_text(number)

    def when(periods: str) -> str:
        runs = periods.split(", ")
        return listing(runs, MOST_RUNS) if len(runs) > MOST_RUNS else periods

    shown = limits.assign(
        periods=limits["periods"].map(when),
        cell=pd.Series(map(cell, limits["place"]), dtype=object),
        value=list(map(value, limits["limit"], limits["value"])),
        limit=limits["limit"].map(term_title),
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
        f"{amount_text(more)} more {plural(more, 'unit')} would reach price level {level:g}"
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
