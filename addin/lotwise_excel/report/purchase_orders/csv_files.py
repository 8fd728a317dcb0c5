"""Order lines as CSV: a file for each supplier, and one of all lines."""

import csv
import io
from collections.abc import Iterable, Mapping
from decimal import Decimal

import pandas as pd

from lotwise.problem.text import is_blank, label

_FOR_SUPPLIERS = {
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
# An import is set up once, so these are always all there. The order's own fields come first.
_FOR_IMPORT = {
    "order": "Order",
    "supplier": "Supplier",
    "supplier_name": "Supplier name",
    "order_date": "Order date",
    "period": "Period",
    "currency": "Currency",
    "line": "Line",
    "line_reference": "Line reference",
    "item": "Item",
    "description": "Description",
    "supplier_item_code": "Supplier item code",
    "buying_quantity": "Buying quantity",
    "buying_unit": "Buying unit",
    "buying_price": "Buying price",
    "price_per": "Price per",
    "price_each": "Price per buying unit",
    "quantity": "Quantity",
    "unit": "Unit",
    "supplier_price": "Unit price",
    "value": "Amount",
    "due_date": "Due date",
    "arrives": "Arrives",
    "contract": "Contract",
}
_FORMULA_STARTS = ("=", "+", "-", "@")


def supplier_columns(lines: pd.DataFrame, terms: Mapping[str, str]) -> dict[str, str]:
    """The columns of every supplier's file. `terms` has those for the suppliers' own codes and units."""
    captions = {name: title for name, title in _CAPTIONS.items() if lines[name].notna().any()}
    return {**_FOR_SUPPLIERS, **captions, **terms}


def all_lines_csv(lines: pd.DataFrame) -> bytes:
    """An item that is bought by the stock unit has that as its buying unit."""
    is_by_unit = lines["buying_unit"].isna() & (lines["buying_quantity"] == lines["quantity"])
    return csv_bytes(
        lines.assign(buying_unit=lines["buying_unit"].mask(is_by_unit, lines["unit"])), _FOR_IMPORT
    )


def csv_bytes(lines: pd.DataFrame, titles: Mapping[str, str]) -> bytes:
    rows: Iterable[list[object]] = lines[list(titles)].astype(object).values.tolist()
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(titles.values())
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")  # with the mark, Excel reads accents right


def _cell(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    text = "" if is_blank(value) else label(value)
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text  # or Excel would run it
