"""A supplier's purchase orders on a sheet, to print or to send."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

import pandas as pd

from lotwise.problem.catalogue import SUPPLIER
from lotwise.problem.text import is_blank, label
from lotwise_excel.report.purchase_orders.figures import currency_decimals, decimals_of
from lotwise_excel.report.solved import Solved, moment
from lotwise_excel.sheet.layout import Sheet, Style
from lotwise_excel.sheet.page import Column, Page

_WIDTHS = (34.0, 12.0, 14.0, 16.0)  # where no descriptions fill the page
_PRICES = ("supplier_price", "buying_price", "value")
_FIGURES = (*_PRICES, "quantity", "buying_quantity", "price_per")


def supplier_sheet(solved: Solved, title: str, lines: pd.DataFrame, terms: Mapping[str, str]) -> Sheet:
    """One order for each period. `terms` has the columns for the supplier's own codes and units."""
    page = Page(title, title, () if solved.problem.captions.descriptions else _WIDTHS, solved.captioner)
    supplier, currency = solved.captioner.name(SUPPLIER, lines["supplier"].iloc[0]), lines["currency"].iloc[0]
    money = "after discounts" if is_blank(currency) else f"in {label(currency)}, after discounts"
    page.title(f"Purchase orders: {supplier}", f"From the plan of {moment(solved.when)}. Prices are {money}.")
    columns = _columns(solved, lines, terms, currency_decimals(currency))
    for period, order in lines.groupby("period", sort=False):
        when = f"period {period}" if isinstance(period, int) else solved.period_name(period)
        page.heading(f"To be placed in {when}: order {order['order'].iloc[0]}")
        rows = [list(map(_as_cell, row)) for row in solved.rows(order, columns)]
        total = {"item": "Total", "value": float(sum(order["value"]))}
        page.table(list(columns.values()), rows, [[total.get(name) for name in columns]])
    return page.finish()


def _columns(
    solved: Solved, lines: pd.DataFrame, terms: Mapping[str, str], decimals: int
) -> dict[str, Column]:
    titles = {"item": "Item", "quantity": "Quantity", "supplier_price": "Unit price", "value": "Amount"}
    columns = {name: Column(title) for name, title in titles.items()}
    columns["arrives"] = Column("Due", solved.period_style)
    if solved.problem.contracts:
        columns["contract"] = Column("Contract")
    columns |= {name: Column(title) for name, title in terms.items()}
    for name in columns.keys() & _FIGURES:
        columns[name] = Column(columns[name].title, _in_full(lines[name], decimals if name in _PRICES else 0))
    return columns


def _in_full(numbers: Iterable[Decimal], least_decimals: int) -> Style:
    """A style that shows every digit of these numbers, since what is printed is what the supplier gets."""
    decimals = max(least_decimals, *map(decimals_of, numbers))
    return Style(f"#,##0.{'0' * decimals}" if decimals else "#,##0", "right")


def _as_cell(value: object) -> object:
    return float(value) if isinstance(value, Decimal) else value
