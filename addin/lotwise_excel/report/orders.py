"""The sheets of orders: their lines, their grid by supplier, and those that are open already."""

from collections import defaultdict

import pandas as pd

from lotwise.problem.plurals import counted
from lotwise.problem.text import label
from lotwise_excel.report.details import add_list, add_long_list, supplier_terms
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import OPEN_ORDERS, ORDER_GRID, ORDERS, ROWS_ON_A_PAGE, Box, Sheet, Style
from lotwise_excel.sheet.page import COUNT, MONEY, NOTE, Column, Page, dashed, price_style, quantity_style

LINES_HEADING = "Order lines"
NO_ORDERS = "This plan places no orders."
_OPEN_HEADING = "Open orders that the plan counts on"
_SIGNPOST_ROW = 2  # It is blank otherwise, so that writing there moves nothing.
_SIGNPOST = (
    "The order lines start in row {row}, where they have always been, since your formulas may point at them. "
    "To have them at the top, delete the sheets Summary and Orders, and solve again."
)


def orders_sheet(solved: Solved, has_first_layout: bool) -> Sheet:
    page, orders = solved.page(ORDERS, "Orders"), solved["orders"]
    if orders.empty:
        page.paragraph(NO_ORDERS)
        return page.finish()
    if has_first_layout:
        _add_grid(page, solved, in_money=False)
        if page.row > ROWS_ON_A_PAGE:
            _add_signpost(page)

    columns = _line_columns(solved, has_first_layout)
    note = f"Amount = {'shipped' if 'shipped' in columns else 'quantity'} x unit price, after discounts."
    if "trucks" in columns:
        note += " Trucks carry a supplier's whole order of a period, and stand on its first line."
    listed = set(solved.problem.periods.values)
    if len(later := orders.loc[[arrives not in listed for arrives in orders["arrives"]]]):
        note += (
            f" Arriving after the last period, and so not on the sheet Stock: {counted(len(later), 'line')}, "
            f"for {later['amount'].sum():,.2f}."
        )
    add_long_list(page, solved, LINES_HEADING, note, _lines(solved), columns)
    return page.finish()


def _add_signpost(page: Page) -> None:
    """Says where the lines are, which a long grid has pushed off the screen. Their heading comes next."""
    below, page.row = page.row, _SIGNPOST_ROW
    page.paragraph(_SIGNPOST.format(row=below + 2), NOTE)
    page.row = below


def order_grid_sheet(solved: Solved) -> Sheet:
    """Units of many items do not add up to anything, so the grid is then in money."""
    page = solved.page(ORDER_GRID, "Orders by supplier")
    if solved["orders"].empty:
        page.paragraph(NO_ORDERS)
        return page.finish()
    box = _add_grid(page, solved, in_money=solved.has_many_items)
    page.sheet.frozen_rows, page.sheet.frozen_columns = box.top + 1, 1
    return page.finish()


def _add_grid(page: Page, solved: Solved, in_money: bool) -> Box:
    orders, measure = solved["orders"], "amount" if in_money else "quantity"
    grid = solved.by_period(orders, "supplier", measure, solved.problem.suppliers.values).T
    if in_money:
        grid = grid.loc[grid.sum(axis=1).sort_values(ascending=False, kind="stable").index]
    style = dashed(COUNT if in_money else quantity_style(orders["quantity"]))
    page.heading("Purchases by supplier and period" if in_money else "Units by supplier and period")
    return page.table(
        [Column("Supplier"), *(Column(title, style) for title in (*solved.period_headers, "Total"))],
        [[name, *row, sum(row)] for name, row in zip(grid.index, grid.values.tolist(), strict=True)],
        [["Total", *grid.sum().tolist(), float(grid.values.sum())]],
    )


def _lines(solved: Solved) -> pd.DataFrame:
    """The orders, with each delivery's trucks on its first line."""
    orders = solved["orders"]
    trucks = {
        (period, supplier): count for period, supplier, count in solved["trucks"].iloc[:, :3].values.tolist()
    }
    fleets = defaultdict(list)
    for period, supplier, kind, count, _ in solved["fleet"].values.tolist():
        fleets[period, supplier].append(f"{count:g} x {label(kind)}")
    deliveries = list(zip(orders["period"], orders["supplier"], strict=True))
    return orders.assign(
        fleet=[", ".join(fleets.pop(delivery, ())) for delivery in deliveries],
        level_code="DL" + orders["level"].astype(str),
        trucks=[trucks.pop(delivery, None) for delivery in deliveries],
    )


def _line_columns(solved: Solved, has_first_layout: bool) -> dict[str, Column]:
    """The first layout's Level says DL1, which formulas may look for. It is hidden, and the number added."""
    problem, orders = solved.problem, solved["orders"]
    has_levels = problem.has("price_break") or not problem.contracts
    is_one_level = bool((orders["level"] == 1).all())
    level = Column("Price level" if has_first_layout else "Level", COUNT, hidden=is_one_level)
    is_foreign = problem.has("exchange_rate")
    columns = {
        "period": (Column("Period", solved.period_style), True),
        "supplier": (Column("Supplier"), True),
        "item": (Column("Item"), True),
        "quantity": (Column("Quantity", quantity_style(orders["quantity"])), True),
        "shipped": (
            Column("Shipped", quantity_style(orders["shipped"])),
            (orders["shipped"] != orders["quantity"]).any(),
        ),
        "level_code": (Column("Level", hidden=True), has_levels and has_first_layout),
        "level": (level._replace(last=has_first_layout), has_levels),
        "contract": (Column("Contract"), bool(problem.contracts)),
        "currency": (Column("Currency"), is_foreign),
        "supplier_price": (Column("Their price", price_style(orders["supplier_price"])), is_foreign),
        "unit_price": (Column("Unit price", price_style(orders["unit_price"])), True),
        "amount": (Column("Amount", MONEY), True),
        "trucks": (Column("Trucks", COUNT), len(solved["trucks"]) > 0),
        "fleet": (Column("Truck types"), bool(problem.truck_types)),
        "arrives": (Column("Arrives", solved.period_style), problem.has("lead_time")),
        "paid": (Column("Paid in", solved.period_style), problem.has("payment_delay")),
    }
    return {name: column for name, (column, applies) in columns.items() if applies} | supplier_terms(orders)


def open_orders_sheet(solved: Solved, has_first_layout: bool) -> Sheet:
    page, lines = solved.page(OPEN_ORDERS, "On order"), solved["open_orders"]
    late = int(lines["overdue"].sum())
    note = f"Overdue lines count as arriving in the first period. There are {late:,}: ask their suppliers."
    columns = {
        "order": Column("Order"),
        "supplier": Column("Supplier"),
        "item": Column("Item"),
        "quantity": Column("Quantity", quantity_style(lines["quantity"])),
        "due": Column("Due", Style("d mmm yyyy")),
        "period": Column("Arrives", solved.period_style),
        "overdue": Column("Overdue"),
    }
    lines = lines.assign(overdue=lines["overdue"].map({True: "yes"}))
    given = {name: column for name, column in columns.items() if lines[name].notna().any()}
    if has_first_layout and not late:  # A note would move the list down.
        page.heading(_OPEN_HEADING)
        add_list(page, solved, lines, given)
    else:
        add_long_list(page, solved, _OPEN_HEADING, note if late else "None is overdue.", lines, given)
    return page.finish()
