"""Purchase orders by supplier: a CSV file and a printable sheet for each."""

import csv
import io
import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from lotwise.problem.catalogue import SUPPLIER
from lotwise.problem.faults import BadValue
from lotwise.problem.text import label
from lotwise_excel.books.saved.package import replace_file
from lotwise_excel.books.saved.render import new_workbook
from lotwise_excel.report.details import supplier_terms
from lotwise_excel.report.solved import Solved, moment
from lotwise_excel.sheet.layout import Sheet
from lotwise_excel.sheet.notices import BadWorkbook, Notice
from lotwise_excel.sheet.ownership import free_title
from lotwise_excel.sheet.page import MONEY, Column, Page, price_style, quantity_style

BOOK_NAME = "Purchase orders.xlsx"
_CSV_COLUMNS = {
    "supplier": "Supplier",
    "period": "Period",
    "item": "Item",
    "quantity": "Quantity",
    "supplier_price": "Unit price",
    "value": "Amount",
    "currency": "Currency",
    "contract": "Contract",
    "arrives": "Arrives",
}
_CAPTIONS = {"supplier_name": "Supplier name", "description": "Description", "unit": "Unit"}
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # no file on Windows


def export_orders(solved: Solved, folder: Path, period: str | None = None) -> list[Path]:
    """Amounts are for all that is ordered, in the supplier's money. Returns the files."""
    orders, periods = solved["orders"], solved.problem.periods
    if period is not None:
        names = {solved.period_name(value).casefold(): value for value in periods.values}
        try:
            span = periods.select(names.get(period.casefold(), period)).span
        except BadValue as bad:
            raise BadWorkbook(
                [Notice(bad.message, f"The periods are {', '.join(periods.labels)}.")]
            ) from None
        orders = orders[orders["period"].isin(periods.values[span])]
    if orders.empty:
        raise BadWorkbook([Notice(f"The plan places no orders{' then' * (period is not None)}.")])
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        message = f"{folder} is not an empty folder, and old orders must not mix with new ones."
        raise BadWorkbook([Notice(message, "Name a new folder.")])

    orders = orders.assign(value=(orders["quantity"] * orders["supplier_price"]).round(2))
    titles = _CSV_COLUMNS | {name: title for name, title in _CAPTIONS.items() if orders[name].notna().any()}
    titles |= {name: column.title for name, column in supplier_terms(orders).items()}
    files, sheets, taken = {}, [], set[str]()
    for supplier in solved.problem.suppliers.values:
        if len(own := orders[orders["supplier"] == supplier]):
            name = re.sub(r'[<>"|]|^\.|\.$', " ", label(supplier))
            title = free_title(f"_{name}" if _RESERVED.fullmatch(name) else name, taken, f"Supplier {name}")
            files[f"{title}.csv"] = _csv(own, titles)
            sheets.append(_sheet(solved, title, solved.captioner.name(SUPPLIER, supplier), own))
    files[BOOK_NAME] = new_workbook(sheets, {})
    folder.mkdir(exist_ok=True)
    for name, data in files.items():
        replace_file(folder / name, data)
    return [folder / name for name in files]


def _csv(orders: pd.DataFrame, titles: Mapping[str, str]) -> bytes:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.6f}".rstrip("0").rstrip(".")
        text = "" if value is None else label(value)
        return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text  # or Excel would run it

    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(titles.values())
    writer.writerows(map(cell, row) for row in orders[list(titles)].astype(object).values.tolist())
    return text.getvalue().encode("utf-8-sig")  # with the mark, Excel reads accents right


def _sheet(solved: Solved, title: str, supplier: str, orders: pd.DataFrame) -> Sheet:
    page, currency = (
        Page(
            title,
            title,
            [] if solved.problem.captions.descriptions else [34.0, 12.0, 14.0, 16.0],
            solved.captioner,
        ),
        orders["currency"].iloc[0],
    )
    money = (
        f" Prices are in {label(currency)}, after discounts." if currency else " Prices are after discounts."
    )
    page.title(f"Purchase orders: {supplier}", f"From the plan of {moment(solved.when)}.{money}")
    columns = {
        "item": Column("Item"),
        "quantity": Column("Quantity", quantity_style(orders["quantity"])),
        "supplier_price": Column("Unit price", price_style(orders["supplier_price"])),
        "value": Column("Amount", MONEY),
        "arrives": Column("Due", solved.period_style),
    }
    if solved.problem.contracts:
        columns["contract"] = Column("Contract")
    columns |= supplier_terms(orders)
    for period, lines in orders.groupby("period", sort=False):
        page.heading(f"To be placed in {'period ' * isinstance(period, int)}{solved.period_name(period)}")
        total = ["Total", None, None, float(lines["value"].sum()), *[None] * (len(columns) - 4)]
        page.table(list(columns.values()), solved.rows(lines, columns), [total])
    return page.finish()
