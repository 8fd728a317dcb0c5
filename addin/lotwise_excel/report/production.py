"""The sheets of what is made and sold."""

import pandas as pd

from lotwise_excel.report.details import add_list, add_long_list, by_item, quantities
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import Sheet
from lotwise_excel.sheet.page import MONEY, SHARE, Column, dashed, price_style

MACHINE_LOAD = "machine_load"
_MACHINE_TIME = "Machine time"


def production_sheet(solved: Solved, has_first_layout: bool) -> Sheet:
    """The first layout has the machines' time under the list, and the present one on a sheet of its own."""
    page, production = solved.page("production", "Production"), by_item(solved, solved["production"])
    heading, note = "Units by item and period", "Produced = started - scrapped. The cost includes setups."
    columns = {
        "item": Column("Item"),
        "period": Column("Period", solved.period_style),
        **quantities(production, {"started": "Started"}),
        **quantities(production, {"scrapped": "Scrapped", "produced": "Produced", "demand": "Demand"}),
        "cost": Column("Cost", dashed(MONEY)),
    }
    if has_first_layout and len(solved["machines"]):
        page.heading(heading, note)
        add_list(page, solved, production, columns)
        page.heading(_MACHINE_TIME)
        machines, columns = _machine_time(solved)
        page.table(list(columns.values()), solved.rows(machines, columns))
    else:
        add_long_list(page, solved, heading, note, production, columns)
    return page.finish()


def machines_sheet(solved: Solved) -> Sheet:
    page = solved.page(MACHINE_LOAD, "Machine load")
    add_long_list(page, solved, _MACHINE_TIME, "Load = used / capacity.", *_machine_time(solved))
    return page.finish()


def _machine_time(solved: Solved) -> tuple[pd.DataFrame, dict[str, Column]]:
    machines = solved["machines"]
    load = machines["used"] / machines["capacity"].where(machines["capacity"] > 0)
    return machines.assign(load=load), {
        "machine": Column("Machine"),
        "period": Column("Period", solved.period_style),
        **quantities(machines, {"used": "Used", "capacity": "Capacity"}),
        "load": Column("Load", SHARE),
    }


def sales_sheet(solved: Solved) -> Sheet:
    page, sales = solved.page("sales", "Sales"), solved["sales"]
    columns = {
        "period": Column("Period", solved.period_style),
        "item": Column("Item"),
        "buyer": Column("Buyer"),
        **quantities(sales, {"demand": "Demand", "lost": "Lost"}),
        "unit_price": Column("Unit price", price_style(sales["unit_price"])),
        "income": Column("Income", dashed(MONEY)),
    }
    note = "Income = (demand - lost) x unit price."
    add_long_list(page, solved, "By period, item and buyer", note, sales, columns)
    return page.finish()
