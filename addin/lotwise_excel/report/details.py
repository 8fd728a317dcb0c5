"""What the lists of details have in common: orders, stock, production and sales."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import ROWS_ON_A_PAGE, Box
from lotwise_excel.sheet.page import Column, Page, dashed, price_style, quantity_style

MOST_PRINTED_ROWS = 250  # About six pages. A longer list of figures is for filtering, and not for paper.


def add_list(page: Page, solved: Solved, frame: pd.DataFrame, columns: Mapping[str, Column]) -> Box:
    return page.table(list(columns.values()), solved.rows(frame, columns), filtered=True)


def add_long_list(
    page: Page, solved: Solved, heading: str, note: str, frame: pd.DataFrame, columns: Mapping[str, Column]
) -> None:
    """A list for reference. If it is long, only its top prints, and it says so."""
    is_long = len(frame) > MOST_PRINTED_ROWS
    if is_long:
        note += (
            f" Only the first {ROWS_ON_A_PAGE} of these {len(frame):,} rows print. To print others, "
            "filter them, and choose Page Layout > Print Area > Clear Print Area."
        )
    page.heading(heading, note)
    box = add_list(page, solved, frame, columns)
    if is_long:
        page.sheet.print_area = replace(box, top=0, bottom=box.top + ROWS_ON_A_PAGE)


def quantities(frame: pd.DataFrame, titles: Mapping[str, str]) -> dict[str, Column]:
    """Columns of units that all have the same number of decimals."""
    style = dashed(quantity_style(pd.unique(frame[list(titles)].fillna(0.0).to_numpy().ravel()).tolist()))
    return {name: Column(title, style) for name, title in titles.items()}


def by_item(solved: Solved, frame: pd.DataFrame) -> pd.DataFrame:
    """The rows in the order of the list of items."""
    position = {item: n for n, item in enumerate(solved.problem.items.values)}
    return frame.sort_values("item", key=lambda items: items.map(position), kind="stable")


def supplier_terms(orders: pd.DataFrame) -> dict[str, Column]:
    """The columns that say an order in the supplier's own words and units, where they differ from ours."""
    in_boxes = bool((orders["buying_quantity"] != orders["quantity"].round(9)).any())
    per_many = bool((orders["price_per"] != 1).any())
    columns = {
        "supplier_item_code": (Column("Supplier item code"), orders["supplier_item_code"].notna().any()),
        "buying_quantity": (Column("Buying quantity", quantity_style(orders["buying_quantity"])), in_boxes),
        "buying_unit": (
            Column("Buying unit"),
            (orders["buying_unit"].notna() & (orders["buying_unit"] != orders["unit"])).any(),
        ),
        "buying_price": (Column("Buying price", price_style(orders["buying_price"])), in_boxes or per_many),
        "price_per": (Column("Price per", quantity_style(orders["price_per"])), per_many),
    }
    return {name: column for name, (column, shown) in columns.items() if shown}
