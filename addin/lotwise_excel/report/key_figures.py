"""The Summary's key figures: what to order now, the cash that goes out, and the stock's value and cover."""

import pandas as pd

from lotwise.problem.plurals import counted, plural
from lotwise_excel.report.findings import money
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.page import Tile

_PAYMENTS = {"purchases": "Purchases", "earlier_purchases": "Earlier purchases", "other_costs": "Other costs"}
_CENTS_BELOW = 1000


def key_figures(solved: Solved) -> list[Tile]:
    return [_to_order(solved), _cash_out(solved), *_stock(solved)]


def payments(solved: Solved) -> pd.DataFrame:
    """The cash that goes out, by period (rows, with those after the last) and kind (columns)."""
    cash = solved["cash_flow"]
    names = pd.Index([solved.period_name(period) for period in cash["period"]])
    return cash[list(_PAYMENTS)].rename(columns=_PAYMENTS).set_axis(names)


def _amount(name: str, amount: float, note: str) -> Tile:
    return Tile(name, round(amount, 8) + 0.0, note, "#,##0.00" if abs(amount) < _CENTS_BELOW else "#,##0")


def _to_order(solved: Solved) -> Tile:
    orders = solved["orders"]
    lines = orders[orders["period"] == solved.problem.periods.values[0]]
    spot = float(solved["costs"]["spot_purchases"].iloc[0])
    suppliers = counted(lines["supplier"].nunique(), "supplier")
    note = f"{counted(len(lines), 'line')} from {suppliers}" if len(lines) else "No order lines"
    note += f", and {money(spot)} at spot prices." if spot else "."
    return _amount("To order this period", float(lines["amount"].sum()) + spot, note)


def _cash_out(solved: Solved) -> Tile:
    paid = payments(solved).sum(axis=1)
    peak = int(paid.argmax())
    note = f"The most is {money(paid.iloc[peak])}, in period {paid.index[peak]}."
    note = note if peak else "No later period has more."
    if solved.problem["open_orders"].any() and not solved.problem.has("payments_due"):
        note += " Paying for open orders comes on top."
    return _amount("Cash out this period", float(paid.iloc[0]), note)


def _stock(solved: Solved) -> list[Tile]:
    """Cover is the stock's value over the value of an average period's demand and use in production."""
    items, stock = solved["items"], solved["stock"]
    unknown = int(items["unit_value"].isna().sum())
    if unknown == len(items):
        return []
    opening, closing = float(items["opening_value"].sum()), float(items["closing_value"].sum())
    proviso = ", if the missing material is found" if stock["missing"].any() else ""
    note = f"{money(closing)} at the plan's end{proviso}."
    if unknown:
        note += f" {counted(unknown, 'item')} {plural(unknown, 'has', 'have')} no value."
    tiles = [_amount("Stock value now", opening, note)]
    needed = ((stock["demand"] + stock["used"]) * solved.unit_values(stock)).sum()
    if (a_period := float(needed) / len(solved.problem.periods)) > 0:
        note = (
            f"{solved.period_word.capitalize()} of average use. {closing / a_period:,.1f} at the plan's end."
        )
        tiles.append(Tile("Stock cover now", round(opening / a_period, 8), note, "#,##0.0"))
    return tiles
