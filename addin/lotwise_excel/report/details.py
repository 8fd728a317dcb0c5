"""The sheets of decisions: orders, stock, production and sales."""

from collections import defaultdict
from collections.abc import Mapping

import pandas as pd

from lotwise.problem.text import label
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import OPEN_ORDERS, Sheet, Style
from lotwise_excel.sheet.page import COUNT, MONEY, SHARE, Column, Page, dashed, price_style, quantity_style


def _list(
    page: Page, solved: Solved, frame: pd.DataFrame, columns: Mapping[str, Column], filtered: bool = True
) -> None:
    box = page.table(list(columns.values()), solved.rows(frame, columns), filtered=filtered)
    if filtered and box.top < 8:
        page.sheet.frozen_rows = box.top + 1


def _quantities(frame: pd.DataFrame, titles: Mapping[str, str]) -> dict[str, Column]:
    style = dashed(quantity_style(frame[list(titles)].fillna(0.0).to_numpy().ravel().tolist()))
    return {name: Column(title, style) for name, title in titles.items()}


def _by_item(solved: Solved, frame: pd.DataFrame) -> pd.DataFrame:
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


def orders_sheet(solved: Solved) -> Sheet:
    page, problem, orders = solved.page("orders", "Orders"), solved.problem, solved["orders"]
    if orders.empty:
        page.paragraph("This plan places no orders.")
        return page.finish()

    # The grid goes above the list, where filtering the list cannot hide its rows.
    grid = solved.by_period(orders, "supplier", "quantity", problem.suppliers.values).T
    units = quantity_style(orders["quantity"])
    page.heading("Units by supplier and period")
    page.table(
        [Column("Supplier"), *(Column(title, dashed(units)) for title in (*solved.period_headers, "Total"))],
        [[name, *row, sum(row)] for name, row in zip(grid.index, grid.values.tolist(), strict=True)],
        [["Total", *grid.sum().tolist(), float(grid.values.sum())]],
    )

    trucks = {
        (period, supplier): count for period, supplier, count in solved["trucks"].iloc[:, :3].values.tolist()
    }
    fleets = defaultdict(list)
    for period, supplier, kind, count, _ in solved["fleet"].values.tolist():
        fleets[period, supplier].append(f"{count:g} x {label(kind)}")
    deliveries = list(zip(orders["period"], orders["supplier"], strict=True))
    lines = orders.assign(
        fleet=[", ".join(fleets.pop(delivery, ())) for delivery in deliveries],
        level="DL" + orders["level"].astype(str),
        trucks=[trucks.pop(delivery, None) for delivery in deliveries],
    )
    fails = bool((orders["shipped"] != orders["quantity"]).any())
    has_trucks = len(solved["trucks"]) > 0
    columns = {
        "period": (Column("Period", solved.period_style), True),
        "supplier": (Column("Supplier"), True),
        "item": (Column("Item"), True),
        "quantity": (Column("Quantity", units), True),
        "shipped": (Column("Shipped", quantity_style(orders["shipped"])), fails),
        "level": (Column("Level"), problem.has("price_break") or not problem.contracts),
        "contract": (Column("Contract"), bool(problem.contracts)),
        "currency": (Column("Currency"), problem.has("exchange_rate")),
        "supplier_price": (
            Column("Their price", price_style(orders["supplier_price"])),
            problem.has("exchange_rate"),
        ),
        "unit_price": (Column("Unit price", price_style(orders["unit_price"])), True),
        "amount": (Column("Amount", MONEY), True),
        "trucks": (Column("Trucks", COUNT), has_trucks),
        "fleet": (Column("Truck types"), bool(problem.truck_types)),
        "arrives": (Column("Arrives", solved.period_style), problem.has("lead_time")),
        "paid": (Column("Paid in", solved.period_style), problem.has("payment_delay")),
        **{name: (column, True) for name, column in supplier_terms(orders).items()},
    }
    notes = [
        f"Amount = {'shipped' if fails else 'quantity'} x unit price, after discounts.",
        "Trucks carry a supplier's whole order of a period, and stand on its first line." * has_trucks,
    ]
    page.heading("Order lines", " ".join(notes).strip())
    _list(page, solved, lines, {name: column for name, (column, shown) in columns.items() if shown})
    return page.finish()


def open_orders_sheet(solved: Solved) -> Sheet:
    page, lines = solved.page(OPEN_ORDERS, "On order"), solved["open_orders"]
    late = int(lines["overdue"].sum())
    note = f"Overdue lines count as arriving in the first period. There are {late:,}: ask their suppliers."
    page.heading("Open orders that the plan counts on", note * bool(late))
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
    _list(
        page, solved, lines, {name: column for name, column in columns.items() if lines[name].notna().any()}
    )
    return page.finish()


def stock_sheet(solved: Solved) -> Sheet:
    page, stock = solved.page("stock", "Stock"), _by_item(solved, solved["stock"])
    owes = solved.problem.has("backorder_cost") or solved.problem.has("initial_backorders")
    owes, lacks = owes or bool(stock["owed"].any()), bool(stock["missing"].any())
    page.heading(
        "Units by item and period",
        "Closing = opening + arrivals - late + late in - rejected + spot + produced - used - sold - dropped. "
        "Late units come in one period on. "
        + ("Demand + owed before = sold + lost + owed." if owes else "Demand = sold + lost.")
        + " Missing is what production has used so far but is not there, so a rise in it counts as inflow."
        * lacks,
    )
    titles = {
        "opening": "Opening", "arrivals": "Arrivals", "late_out": "Late", "late_in": "Late in",
        "rejected": "Rejected", "spot": "Spot", "produced": "Produced", "used": "Used", "sold": "Sold",
        "dropped": "Dropped", "closing": "Closing", "demand": "Demand", "lost": "Lost",
    }  # fmt: skip
    if owes:
        titles["owed"] = "Owed"
    columns = {
        "item": Column("Item"),
        "period": Column("Period", solved.period_style),
        **_quantities(stock, titles),
    }
    if stock["target"].notna().any():
        columns["target"] = Column("Target", quantity_style(stock["target"].dropna()))
    columns |= _quantities(stock, {"missing": "Missing"}) if lacks else {}
    _list(page, solved, stock, columns)
    return page.finish()


def production_sheet(solved: Solved) -> Sheet:
    page, production = solved.page("production", "Production"), _by_item(solved, solved["production"])
    period = Column("Period", solved.period_style)
    page.heading("Units by item and period", "Produced = started - scrapped. The cost includes setups.")
    columns = {
        "item": Column("Item"),
        "period": period,
        **_quantities(production, {"started": "Started"}),
        **_quantities(production, {"scrapped": "Scrapped", "produced": "Produced", "demand": "Demand"}),
        "cost": Column("Cost", dashed(MONEY)),
    }
    _list(page, solved, production, columns)
    page.sheet.frozen_rows = 0  # a second table follows, with other headers
    if len(machines := solved["machines"]):
        page.heading("Machine time")
        load = machines["used"] / machines["capacity"].where(machines["capacity"] > 0)
        columns = {
            "machine": Column("Machine"),
            "period": period,
            **_quantities(machines, {"used": "Used", "capacity": "Capacity"}),
            "load": Column("Load", SHARE),
        }
        _list(page, solved, machines.assign(load=load), columns, filtered=False)
    return page.finish()


def sales_sheet(solved: Solved) -> Sheet:
    page, sales = solved.page("sales", "Sales"), solved["sales"]
    page.heading("By period, item and buyer", "Income = (demand - lost) x unit price.")
    columns = {
        "period": Column("Period", solved.period_style),
        "item": Column("Item"),
        "buyer": Column("Buyer"),
        **_quantities(sales, {"demand": "Demand", "lost": "Lost"}),
        "unit_price": Column("Unit price", price_style(sales["unit_price"])),
        "income": Column("Income", dashed(MONEY)),
    }
    _list(page, solved, sales, columns)
    return page.finish()
