"""The Sweep sheet."""

import pandas as pd

from lotwise import Sweep
from lotwise.problem.naming import listing
from lotwise.problem.text import label
from lotwise_excel.report.chart_data import few
from lotwise_excel.report.solved import Solved
from lotwise_excel.report.studies.study import (
    CENT,
    CHANCE,
    UNITS,
    Report,
    Study,
    cost_frame,
    gap_note,
    pivot,
    spent,
    term_words,
    why_not,
)
from lotwise_excel.sheet.layout import Style
from lotwise_excel.sheet.page import MONEY, SHARE, Column, dashed
from lotwise_excel.sheet.words import term_title


def sweep_report(solved: Solved, sweep: Sweep) -> Report:
    study, problem, name = Study("sweep", solved), solved.problem, term_title(sweep.name)
    measure, names = study.measure, [step_name(sweep, value) for value in sweep.values]
    steps = sweep.tables["steps"].set_axis(names).assign(step=names, why=list(map(why_not, sweep.results)))
    steps["figure"] = steps["net_cost"] * measure.sign
    costs = [(step, result.costs) for step, result in zip(names, sweep.results, strict=True)]

    def spread(table: str, across: str, column: str) -> pd.DataFrame:
        members = (problem.suppliers if across == "supplier" else problem.contracts).values
        wide = pivot(sweep.tables[table], "value", across, column, members)
        return wide.reindex(sweep.values).set_axis(names).astype(float)

    ordered, received, shares = (spread("suppliers", "supplier", c) for c in ("ordered", "received", "share"))
    lines, mix = spent(cost_frame(costs)).T, _as_shares(spread("contracts", "contract", "lines"))
    flows = steps[["ordered", "received"]].rename(columns=str.capitalize)
    fails = not ordered.equals(received)
    chart = study.data.chart
    study.lead(
        [
            _finding(study, sweep, steps),
            _suppliers(sweep, ordered),
            _failures(steps),
            gap_note(sweep.results),
        ],
        [
            *chart(
                "line",
                f"{measure.title} by {term_words(sweep.name)}",
                name,
                steps[["figure"]].set_axis([measure.title], axis=1),
            ),
            *chart("column", "Units ordered and received", name, flows),
            *chart("stacked", "Cost by line", name, few(lines)),
            *chart("stacked", "Share of each cost line", name, few(_as_shares(lines.clip(lower=0))), True),
            *chart("stacked", "Units ordered, by supplier", name, few(ordered)),
            *(chart("stacked", "Units received, by supplier", name, few(received)) if fails else []),
            *chart("stacked", "Supplier shares of units received", name, few(shares), True),
            *chart("stacked", "Contract mix, as shares of order lines", name, few(mix), True),
        ],
    )

    columns = {
        "step": Column(name),
        "figure": Column(measure.title, MONEY),
        "gap": Column("Proven gap", dashed(Style("0.00%", "right"))),
        "ordered": Column("Ordered", UNITS),
        "received": Column("Received", UNITS),
    }
    if steps["why"].any():
        columns["why"] = Column("No plan")
    note = ""
    if steps["left_over"].max() - steps["left_over"].min() >= CENT:
        columns["left_over"] = Column("Left at the end", MONEY)
        note = "Left at the end is the closing stock and what is on order. The cost includes buying it."
    study.table("By step", steps, columns, note)
    every_line = cost_frame(costs).T
    study.grid(
        "Cost lines by step", name, every_line, dashed(MONEY), "Income and rebates are negative costs."
    )
    study.grid("Units ordered, by supplier", name, ordered, UNITS)
    if fails:
        study.grid("Units received, by supplier", name, received, UNITS)
    study.grid("Supplier shares of units received", name, shares, CHANCE)
    if problem.contracts:
        study.grid("Contract mix, as shares of order lines", name, mix, SHARE)
        by_supplier = pivot(
            sweep.tables["contracts"], "supplier", "contract", "lines", problem.contracts.values
        )
        study.grid("Contract mix by supplier, over all steps", "Supplier", _as_shares(by_supplier), CHANCE)
    return study.finish()


def step_name(sweep: Sweep, value: float | str) -> str:
    if isinstance(value, str) or not sweep.relative:
        return label(value)
    return f"{value * 100:+g}%" if value else "0%"


def _as_shares(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.div(frame.sum(axis=1).where(lambda total: total > 0), axis=0)


def _finding(study: Study, sweep: Sweep, steps: pd.DataFrame) -> str:
    solved, measure, name = steps.dropna(subset="net_cost"), study.measure, term_words(sweep.name)
    if solved.empty:
        return f"No step of {name} has a plan."
    first, last, best = solved.iloc[0], solved.iloc[-1], solved.iloc[int(solved["net_cost"].argmin())]
    if len(solved) == 1:
        return f"With {name} at {first['step']}, the {measure.short} is {measure.text(first['net_cost'])}."
    finding = (
        f"With {name} from {first['step']} to {last['step']}, the {measure.short} goes from "
        f"{measure.text(first['net_cost'])} to {measure.text(last['net_cost'])}."
    )
    if best["net_cost"] < min(first["net_cost"], last["net_cost"]) - 0.005:
        finding += f" It is best at {best['step']}: {measure.text(best['net_cost'])}."
    return finding


def _suppliers(sweep: Sweep, ordered: pd.DataFrame) -> str | None:
    if ordered.columns.empty:
        return None
    always = [label(supplier) for supplier in sweep.chosen_throughout]
    sometimes = [supplier for supplier in ordered.columns if supplier not in always]
    finding = f"Chosen throughout: {listing(always, 20)}." if always else "No supplier is chosen throughout."
    return finding + (f" Chosen in some steps: {listing(sometimes, 20)}." if sometimes else "")


def _failures(steps: pd.DataFrame) -> str | None:
    failed = steps["step"][steps["why"] != ""].tolist()
    return f"There is no plan at {listing(failed)}. The table below says why." if failed else None
