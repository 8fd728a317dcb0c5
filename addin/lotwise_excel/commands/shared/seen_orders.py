"""Holds the order lines that the planner sees against the plan, so that the two never differ unnoticed."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from lotwise.problem.catalogue import ITEM, PERIOD, SUPPLIER
from lotwise.problem.text import is_blank
from lotwise.stability.memory import Remembered
from lotwise_excel.reading.order_sheets import (
    AS_SOLVED,
    BUYING_QUANTITY,
    QUANTITY,
    YOUR_QUANTITY,
    SheetLine,
    is_same_quantity,
    sheet_lines,
)
from lotwise_excel.reading.typed_over import edits
from lotwise_excel.report.order_now import planned_lines
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.layout import ORDER_NOW, ORDERS
from lotwise_excel.sheet.notices import BadWorkbook, Notice

Seen = Mapping[str, Sequence[SheetLine]]  # by the key of the sheet
MOST_WARNINGS = 20
_HOW = f"To change a line, use {YOUR_QUANTITY} on the sheet Order now, or for a later period a locked order."
_ON_ORDERS = {
    PERIOD: "period", SUPPLIER: "supplier", ITEM: "item", QUANTITY: "quantity",
    BUYING_QUANTITY: "buying_quantity",
}  # fmt: skip


def seen_orders(book: Book) -> Seen:
    seen = {}
    for key in (ORDER_NOW, ORDERS):
        with suppress(BadWorkbook):  # A list too long to read is too long to have been edited by hand.
            if lines := sheet_lines(book, key):
                seen[key] = lines
    return seen


def differences_from(solved: Solved, seen: Seen) -> list[Notice]:
    """Why the plan's lines must not go out: the sheets show something else."""
    rows = solved.rows(solved["orders"], _ON_ORDERS.values())
    planned = {
        ORDERS: [dict(zip(_ON_ORDERS, row, strict=True)) for row in rows],
        ORDER_NOW: [
            {title: line[title] for title in (SUPPLIER, ITEM, QUANTITY)} for line in planned_lines(solved)
        ],
    }
    remedy = f"{_HOW} Then solve, which also puts this sheet right."
    return [notice for key, lines in seen.items() for notice in edits(lines, planned[key], remedy)]


def first_unsolved_cell(seen: Seen) -> Area | None:
    """The first quantity on Order now that is not the one which the plan was solved with."""
    for line in seen.get(ORDER_NOW, ()):
        for title in (YOUR_QUANTITY, QUANTITY):
            if not is_blank(line[title]) and not is_same_quantity(line[title], line[AS_SOLVED]):
                return line.where(title)
    return None


def about_to_be_lost(last: Remembered, seen: Seen) -> list[Notice]:
    """Warnings for what was typed over the sheet Orders, which a solve does not read and then rewrites."""
    orders = last.plan.orders[: last.listed]
    planned = [
        {
            PERIOD: last.periods[period],
            SUPPLIER: last.suppliers[last.offer_supplier[offer]],
            ITEM: last.items[last.offer_item[offer]],
            QUANTITY: float(orders[period, offer]),
        }
        for period, offer in np.argwhere(orders).tolist()
    ]
    remedy = f"That edit was not used, and the sheet is rewritten. {_HOW}"
    found = edits(seen[ORDERS], planned, remedy) if ORDERS in seen else []
    if len(found) > MOST_WARNINGS:
        more = Notice(f"{len(found) - MOST_WARNINGS:,} more lines on that sheet were edited.", remedy)
        return [*found[:MOST_WARNINGS], more]
    return found
