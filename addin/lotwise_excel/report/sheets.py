"""Which sheets a solve writes, and those about its input."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime

from lotwise import Result
from lotwise.inputs.source_checks import PLAN_ANYWAY
from lotwise_excel.report import findings
from lotwise_excel.report.charts import Charts, charts_sheet
from lotwise_excel.report.costs import costs_sheet
from lotwise_excel.report.details import (
    open_orders_sheet,
    orders_sheet,
    production_sheet,
    sales_sheet,
    stock_sheet,
)
from lotwise_excel.report.exceptions import exceptions_sheet, has_exceptions
from lotwise_excel.report.input_check import input_check
from lotwise_excel.report.solved import Solved, moment
from lotwise_excel.report.summary import summary_sheet
from lotwise_excel.sheet.layout import (
    EXCEPTIONS,
    EXPECTED_VALUES,
    INPUTS_READ,
    OPEN_ORDERS,
    PROBLEMS,
    Link,
    Sheet,
)
from lotwise_excel.sheet.notices import Notice
from lotwise_excel.sheet.page import COUNT, LINK, Column, Page, price_style

MOST_LISTED = 500


def no_plan_heading(result: Result) -> str:
    if all(cause.remedy == PLAN_ANYWAY for cause in result.causes):
        return "No plan can keep every rule: these items are short."
    return "No plan can keep every rule. Any one of these ways out gives a plan."


def plan_sheets(solved: Solved, existing: Collection[str], check_title: str) -> list[Sheet]:
    """A sheet that an earlier solve wrote, but that no longer applies, is rewritten to say so."""
    charts = Charts(solved)
    check, banner = input_check(solved.inputs.watched, check_title)
    sheets = [summary_sheet(solved, charts.overall, banner)]
    if solved.problem.settings.plans_anyway or has_exceptions(solved) or EXCEPTIONS in existing:
        sheets.append(exceptions_sheet(solved))
    sheets += [orders_sheet(solved), stock_sheet(solved)]

    def replace_if_stale(key: str, title: str, text: str) -> None:
        if key in existing:
            page = solved.page(key, title)
            page.paragraph(text)
            sheets.append(page.finish())

    if len(solved["open_orders"]):
        sheets.append(open_orders_sheet(solved))
    else:
        replace_if_stale(OPEN_ORDERS, "On order", "No open order has a number, a supplier or a date.")
    if len(solved["production"]):
        sheets.append(production_sheet(solved))
    else:
        replace_if_stale("production", "Production", "Nothing is made in this plan.")
    if solved.problem.buyers:
        sheets.append(sales_sheet(solved))
    else:
        replace_if_stale("sales", "Sales", "No buyers are listed.")
    sheets += [costs_sheet(solved), charts_sheet(solved, charts)]
    if len(solved["expected_values"]):
        sheets.append(_expected_values_sheet(solved))
    else:
        replace_if_stale(EXPECTED_VALUES, "Expected values", "No input is uncertain.")
    sheets += [_inputs_sheet(solved), charts.data.page.finish(), check]
    replace_if_stale(PROBLEMS, "Problems", "The last solve found no problems.")
    return sheets


def _expected_values_sheet(solved: Solved) -> Sheet:
    page, values = solved.page(EXPECTED_VALUES, "Expected values"), solved["expected_values"]
    page.heading(
        "The number that stood in for each uncertain input",
        "A random value counts at its mean. "
        "A fuzzy one counts at its credibility expected value (Liu and Liu, 2002).",
    )
    columns = [
        Column("Parameter"),
        Column("Applies to"),
        Column("Given as"),
        Column("Expected value", price_style(values["expected"])),
    ]
    page.table(columns, solved.rows(values, values.columns), filtered=True)
    return page.finish()


def _inputs_sheet(solved: Solved) -> Sheet:
    page = solved.page(INPUTS_READ, "Inputs read")
    page.heading("Tables", "A table that is not listed here had no part in the plan.")
    rows = [
        [name, frame.area.sheet, frame.area.address, frame.entries]
        for name, frame in solved.inputs.frames.items()
    ]
    page.table([Column("Table"), Column("Sheet"), Column("Cells"), Column("Entries", COUNT)], rows)
    page.heading("All warnings")
    for warning in findings.warnings(solved) or ["None."]:
        page.paragraph(warning)
    return page.finish()


def problems_sheet(title: str, when: datetime, sections: Mapping[str, Sequence[Notice]]) -> Sheet:
    """A table for each heading, with a link to each notice's cell."""
    page = Page(PROBLEMS, "Problems")
    page.title(title, f"As of {moment(when)}. Any other result sheets are from an earlier solve.")
    columns = [Column("Sheet"), Column("Cell", LINK), Column("Problem"), Column("What to do")]
    for heading, notices in sections.items():
        rows = [
            [n.where and n.where.sheet, n.where and Link(n.where.address, n.where), n.message, n.remedy]
            for n in notices[:MOST_LISTED]
        ]
        if rows:
            page.heading(heading)
            page.table(columns, rows)
        if len(notices) > MOST_LISTED:
            page.paragraph(f"And {len(notices) - MOST_LISTED:,} more.")
    return page.finish()
