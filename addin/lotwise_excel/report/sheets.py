"""Which sheets a solve writes, and the one that lists problems where there is no plan."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from lotwise import Result
from lotwise.inputs.source_checks import PLAN_ANYWAY
from lotwise_excel.report.charts import Charts, charts_sheet
from lotwise_excel.report.costs import costs_sheet
from lotwise_excel.report.earlier_sheets import EarlierSheets
from lotwise_excel.report.exceptions import exceptions_sheet, has_exceptions
from lotwise_excel.report.input_check import input_check
from lotwise_excel.report.inputs_read import expected_values_sheet, inputs_read_sheet
from lotwise_excel.report.item_view import item_sheets
from lotwise_excel.report.orders import open_orders_sheet, order_grid_sheet, orders_sheet
from lotwise_excel.report.production import MACHINE_LOAD, machines_sheet, production_sheet, sales_sheet
from lotwise_excel.report.solved import Solved, moment
from lotwise_excel.report.stock import STOCK_BY_ITEM, stock_by_item_sheet, stock_sheet
from lotwise_excel.report.summary import summary_sheet
from lotwise_excel.sheet.layout import (
    EXCEPTIONS,
    EXPECTED_VALUES,
    INPUT_CHECK,
    OPEN_ORDERS,
    PROBLEMS,
    Link,
    Sheet,
)
from lotwise_excel.sheet.notices import Notice
from lotwise_excel.sheet.page import LINK, Column, Page
from lotwise_excel.sheet.words import in_plain_words

MOST_LISTED = 500


def no_plan_heading(result: Result) -> str:
    if all(cause.remedy == PLAN_ANYWAY for cause in result.causes):
        return "No plan can keep every rule: these items are short."
    return "No plan can keep every rule. Any one of these ways out gives a plan."


# A sheet that an earlier solve wrote, but that no longer applies, is rewritten to say so under its title.
_NO_LONGER = {
    OPEN_ORDERS: ("On order", "No open order has a number, a supplier or a date."),
    "production": ("Production", "Nothing is made in this plan."),
    MACHINE_LOAD: ("Machine load", "No machine is used in this plan."),
    "sales": ("Sales", "No buyers are listed."),
    EXPECTED_VALUES: ("Expected values", "No input is uncertain."),
    PROBLEMS: ("Problems", "The last solve found no problems."),
}


def plan_sheets(solved: Solved, earlier: EarlierSheets) -> list[Sheet]:
    """The sheets of a plan, in the order of their tabs."""
    charts = Charts(solved, earlier.has_first_layout)
    check, banner = input_check(solved.inputs.watched, earlier.titles[INPUT_CHECK])
    view, view_data = item_sheets(solved, earlier.titles, earlier.chosen_item)

    sheets = [summary_sheet(solved, charts.overall, banner, earlier.has_first_layout)]
    if solved.problem.settings.plans_anyway or has_exceptions(solved) or EXCEPTIONS in earlier.existing:
        sheets.append(exceptions_sheet(solved, earlier.has_first_layout))
    sheets += [view, *_details(solved, earlier), charts_sheet(solved, charts)]
    if len(solved["expected_values"]):
        sheets.append(expected_values_sheet(solved, earlier.has_first_layout))
    sheets += [
        inputs_read_sheet(solved, earlier.has_first_layout),
        charts.data.page.finish(),
        view_data,
        check,
    ]

    stale = earlier.existing.keys() - {sheet.key for sheet in sheets}
    return sheets + [_notice_sheet(solved, key, *words) for key, words in _NO_LONGER.items() if key in stale]


def _details(solved: Solved, earlier: EarlierSheets) -> Iterator[Sheet]:
    has_first_layout = earlier.has_first_layout
    yield orders_sheet(solved, has_first_layout)
    if not has_first_layout:
        yield order_grid_sheet(solved)
    if solved.has_many_items or STOCK_BY_ITEM in earlier.existing:
        yield stock_by_item_sheet(solved)
    yield stock_sheet(solved)
    if len(solved["open_orders"]):
        yield open_orders_sheet(solved, has_first_layout)
    if len(solved["production"]):
        yield production_sheet(solved, has_first_layout)
        if len(solved["machines"]) and not has_first_layout:
            yield machines_sheet(solved)
    if solved.problem.buyers:
        yield sales_sheet(solved)
    yield costs_sheet(solved, has_first_layout)


def _notice_sheet(solved: Solved, key: str, title: str, text: str) -> Sheet:
    page = solved.page(key, title)
    page.paragraph(text)
    return page.finish()


def problems_sheet(title: str, when: datetime, sections: Mapping[str, Sequence[Notice]]) -> Sheet:
    """A table for each heading, with a link to each notice's cell."""
    page = Page(PROBLEMS, "Problems")
    page.title(title, f"As of {moment(when)}. Any other result sheets are from an earlier solve.")
    columns = [Column("Sheet"), Column("Cell", LINK), Column("Problem"), Column("What to do")]
    for heading, notices in sections.items():
        if rows := [_problem_row(notice) for notice in notices[:MOST_LISTED]]:
            page.heading(heading)
            page.table(columns, rows)
        if len(notices) > MOST_LISTED:
            page.paragraph(f"And {len(notices) - MOST_LISTED:,} more.")
    return page.finish()


def _problem_row(notice: Notice) -> list[object]:
    place = [notice.where.sheet, Link(notice.where.address, notice.where)] if notice.where else [None, None]
    return [*place, in_plain_words(notice.message), in_plain_words(notice.remedy)]
