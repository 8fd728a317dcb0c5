"""The sheets of stock: every flow of every item by period, and one line for each item."""

from math import inf

from lotwise_excel.report.details import add_long_list, by_item, quantities
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import Sheet, Style
from lotwise_excel.sheet.page import COUNT, Column, dashed, price_style, quantity_style

STOCK_BY_ITEM = "stock_by_item"
_FLOWS = {
    "opening": "Opening", "arrivals": "Arrivals", "late_out": "Late", "late_in": "Late in",
    "rejected": "Rejected", "spot": "Spot", "produced": "Produced", "used": "Used", "sold": "Sold",
    "dropped": "Dropped", "closing": "Closing", "demand": "Demand", "lost": "Lost",
}  # fmt: skip


def stock_sheet(solved: Solved) -> Sheet:
    page, problem, stock = solved.page("stock", "Stock"), solved.problem, by_item(solved, solved["stock"])
    owes = problem.has("backorder_cost") or problem.has("initial_backorders") or bool(stock["owed"].any())
    lacks = bool(stock["missing"].any())
    columns = {
        "item": Column("Item"),
        "period": Column("Period", solved.period_style),
        **quantities(stock, _FLOWS | ({"owed": "Owed"} if owes else {})),
    }
    if stock["target"].notna().any():
        columns["target"] = Column("Target", quantity_style(stock["target"].dropna()))
    if lacks:
        columns |= quantities(stock, {"missing": "Missing"})
    if stock["safety_stock"].any():
        (safety,) = quantities(stock, {"safety_stock": "Safety stock"}).values()
        columns["safety_stock"] = safety._replace(last=True)

    notes = [
        "Closing = opening + arrivals - late + late in - rejected + spot + produced - used - sold - dropped.",
        "Late units come in one period on.",
        "Demand + owed before = sold + lost + owed." if owes else "Demand = sold + lost.",
    ]
    if lacks:
        notes.append(
            "Missing is what production has used so far but is not there, so a rise in it counts as inflow."
        )
    notes.append("Columns that are all zero are hidden.")
    add_long_list(page, solved, "Units by item and period", " ".join(notes), stock, columns)
    return page.finish()


def stock_by_item_sheet(solved: Solved) -> Sheet:
    """With many items, this is the list of stock to read."""
    page, stock = solved.page(STOCK_BY_ITEM, "Stock by item"), solved["stock"]
    flows = stock.assign(needed=stock["demand"] + stock["used"]).groupby("item", sort=False)
    units = flows.agg(opening=("opening", "first"), needed=("needed", "sum"), closing=("closing", "last"))
    items = solved["items"].join(units, on="item")
    items = items.sort_values(["abc", "opening_value"], ascending=[True, False], kind="stable")
    items["cover"] = items["cover"].astype(object).replace(inf, f"over {len(solved.problem.periods)}")
    counts = quantities(items, {"opening": "Stock now", "needed": "Needed", "closing": "At the end"})
    columns = {
        "item": Column("Item"),
        "abc": Column("Class"),
        "unit_value": Column("Unit value", price_style(items["unit_value"].dropna())),
        "opening": counts["opening"],
        "opening_value": Column("Value now", dashed(COUNT)),
        "cover": Column("Cover", Style("0.0", "right")),
        "needed": counts["needed"],
        "closing": counts["closing"],
        "closing_value": Column("Value at the end", dashed(COUNT)),
    }
    note = (
        "Needed is demand and use in production, over the whole plan. Class A makes up the first 80% of its "
        f"value, and B the next 15%. Cover is how many {solved.period_word} the stock lasts if nothing more "
        "arrives."
    )
    add_long_list(page, solved, "Value and cover, by ABC class", note, items, columns)
    return page.finish()
