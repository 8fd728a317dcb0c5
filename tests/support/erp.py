"""A made-up ERP system that keeps its own books: it exports extracts, and imports purchase orders."""

import csv
from datetime import date, timedelta

from support.extracts import write_files

WEEK = timedelta(weeks=1)
PRICES = """Vendor,SKU,Price,MOQ,Pack size,Lead time (days)
North,007,2.00,50,10,7
North,Bolt,0.40,200,100,14
North,Nut,0.10,0,100,7
South,Nut,0.12,0,50,0
South,Resin,11.00,20,5,14
South,Film,3.50,0,1,7
"""
WEEKLY_USE = {"007": 400, "Bolt": 3000, "Nut": 5000, "Resin": 3000, "Film": 900}


class Erp:
    def __init__(self, folder, today):
        self.folder, self.today, self.first_day = folder, today, today
        self.stock = {item: round(2.4 * use) for item, use in WEEKLY_USE.items()}
        self.open_orders = [("PO-1", "South", "Resin", today + WEEK, 1500)]

    def forecast(self, item, day):
        """It swings by a tenth, so that no two weeks in a row are alike."""
        return WEEKLY_USE[item] * (9 + (day - self.first_day).days // 7 % 3) // 10

    def due(self, item, day):
        return sum(quantity for _, _, what, due, quantity in self.open_orders if (what, due) == (item, day))

    def weeks(self, number):
        return [self.today + n * WEEK for n in range(number)]

    def export(self):
        forecast = [(item, day, self.forecast(item, day)) for item in WEEKLY_USE for day in self.weeks(20)]
        files = {
            "prices.csv": PRICES,
            "items.csv": _text("SKU,Safety stock", ((item, use // 4) for item, use in WEEKLY_USE.items())),
            "stock.csv": _text("SKU,On hand", self.stock.items()),
            "open orders.csv": _text("PO,Vendor,SKU,Due date,Qty", self.open_orders),
            "forecast.csv": _text("SKU,Date,Forecast", forecast),
        }
        return write_files(self.folder, files)

    def place(self, path):
        """Imports Lotwise's file of all lines, and returns its quantities by supplier and item."""
        with path.open(encoding="utf-8-sig") as file:
            lines = list(csv.DictReader(file))
        assert {line["Order date"] for line in lines} == {str(self.today)}
        placed = [
            (
                row["Order"],
                row["Supplier"],
                row["Item"],
                date.fromisoformat(row["Due date"]),
                int(row["Quantity"]),
            )
            for row in lines
        ]
        self.open_orders += placed
        return {(supplier, item): quantity for _, supplier, item, _, quantity in placed}

    def pass_a_week(self, extra_use):
        """What is due comes in, and the forecast is used, with `extra_use` by item on top."""
        for item in self.stock:
            used = self.forecast(item, self.today) + extra_use.get(item, 0)
            self.stock[item] += self.due(item, self.today) - used
        self.open_orders = [line for line in self.open_orders if line[3] > self.today]
        self.today += WEEK


def _text(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""])
