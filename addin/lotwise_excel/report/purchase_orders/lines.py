"""The lines to export, with their figures, dates and references."""

from collections.abc import Hashable, Iterable
from datetime import date

import pandas as pd

from lotwise import Problem
from lotwise.problem.faults import BadValue
from lotwise_excel.report.purchase_orders import figures
from lotwise_excel.report.purchase_orders.references import line_reference, order_reference
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.notices import BadWorkbook, Notice

LINE_STEP = 10_000  # Business Central numbers its lines so, which leaves room to insert others.


def named_periods(solved: Solved, text: str | None) -> list[object]:
    """One period, by its label or as the sheets show it, or a range of them. None means all."""
    periods = solved.problem.periods
    if text is None:
        return periods.values
    shown = {solved.period_name(value).casefold(): value for value in periods.values}
    try:
        return periods.values[periods.select(shown.get(text.casefold(), text)).span]
    except BadValue as bad:
        raise BadWorkbook([Notice(bad.message, f"The periods are {', '.join(periods.labels)}.")]) from None


def order_lines(problem: Problem, orders: pd.DataFrame) -> pd.DataFrame:
    """Rows of the table `orders`, with their figures as Decimals in the supplier's money.

    The further columns are `value` (the amount for all that is ordered), `price_each` (for one buying unit),
    `order_date`, `due_date`, `order`, `line` and `line_reference`.
    """
    starts = period_starts(problem, orders["arrives"])
    rows = []
    for line in orders.astype(object).to_dict("records"):
        placed = starts.get(line["period"])
        order = order_reference(line["period"], placed, line["supplier"])
        decimals = figures.currency_decimals(line["currency"])
        units, boxes, per = line["quantity"], line["buying_quantity"], line["price_per"]
        amount = figures.line_amount(units, line["supplier_price"], decimals)
        stated: dict[Hashable, object] = {
            "quantity": figures.stated_quantity(units),
            "buying_quantity": figures.stated_quantity(boxes),
            "price_per": figures.stated_quantity(per),
            "supplier_price": figures.stated_price(line["supplier_price"], units, amount, decimals),
            "buying_price": figures.stated_price(line["buying_price"], boxes / per, amount, decimals),
            "price_each": figures.stated_price(line["buying_price"] / per, boxes, amount, decimals),
            "value": amount,
            "order_date": placed,
            "due_date": starts.get(line["arrives"]),
            "order": order,
            "line_reference": line_reference(order, line["item"]),
        }
        rows.append(line | stated)
    lines = pd.DataFrame(rows, dtype=object)
    return lines.assign(line=(lines.groupby("order").cumcount() + 1) * LINE_STEP)


def period_starts(problem: Problem, arrivals: Iterable[object]) -> dict[object, date]:
    """The first day of each period, and of the later ones in which orders arrive. Empty without dates."""
    calendar = problem.periods.calendar
    if calendar is None:
        return {}
    later = {day: day for day in arrivals if isinstance(day, date)}  # These go by their first day already.
    return later | dict(zip(problem.periods.values, calendar.starts, strict=True))
