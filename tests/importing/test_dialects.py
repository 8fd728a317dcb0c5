"""One made-up case, exported in many dialects with its rows split, dated and shuffled, gives one plan."""

import csv
import io
import random
from datetime import date, timedelta

import pytest
import xlsxwriter

import lotwise
from support import books
from support.cases import best, by
from support.extracts import new

START, WEEKS = date(2027, 3, 1), 5
ITEMS, SUPPLIERS = ["LAMP-1", "00417", "Câble 2x0,75"], ["Müller, Söhne", "North Ltd"]
LAMP, SHADE, CABLE = ITEMS
DEMAND = {(2, LAMP): 1200, (3, LAMP): 300, (4, LAMP): 2500, (1, CABLE): 40}
STOCK, ON_ORDER = {LAMP: 20, SHADE: 1100, CABLE: 75}, {(0, CABLE): 500, (3, SHADE): 250}
BILL = {SHADE: 1, CABLE: 2.5}
# Supplier, item, days, and the prices by their breaks.
OFFERS = [
    (SUPPLIERS[0], SHADE, 10, {0: 12.5, 2000: 11.25}),
    (SUPPLIERS[1], SHADE, 0, {0: 13.75}),
    (SUPPLIERS[1], CABLE, 7, {500: 0.85, 5000: 0.75}),
]
# The headers of each file in each dialect, in the order of the cells that `Exporter` writes.
HEADERS = {
    "prices": [
        "Supplier|Item|Break qty|Price|Price per|Lead time (days)",
        "Vendor|Material|Scale Quantity|Net Price|Price unit|Planned Deliv. Time",
        "Vendor No.|Item No.|Minimum Quantity|Direct Unit Cost||Lead Time Calculation",
        "Vendor|Product Template|Quantity|Price||Delivery Lead Time",
        "LIFNR|MATNR|KSTBM|KBETR|KPEIN|APLFZ",
        "Lieferant|Artikel|Staffelmenge|Preis|Preiseinheit|Lieferzeit",
    ],
    "stock": [
        "SKU|Bin|On hand",
        "Material|Storage Location|Unrestricted",
        "Item No.|Bin Code|Quantity (Base)",
        "Product|Lot/Serial Number|Quantity",
        "MATNR|LGORT|LABST",
    ],
    "orders": [
        "PO|Supplier|Part number|Due date|Qty",
        "Purchasing Document|Vendor|Material|Delivery Date|Still to be delivered (qty)",
        "Document No.|Buy-from Vendor No.|No.|Expected Receipt Date|Outstanding Quantity",
        "Order Reference|Vendor|Product|Expected Arrival|Quantity",
    ],
    "demand": [
        "Item|Date|Forecast",
        "Material|Requirements date|Planned quantity",
        "Item No.|Forecast Date|Forecast Quantity",
        "SKU|Need date|Qty",
    ],
    "bill": ["Parent|Component|Qty per", "Material|Component|Quantity", "Assembly|Part Number|Usage"],
}
DATES = ("%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%y", "%Y%m%d", "%Y-%m-%d 08:30:00")


class Exporter:
    def __init__(self, seed):
        self.random = choose = random.Random(seed)
        self.separator, self.dates = choose.choice(",;\t"), choose.choice(DATES)
        self.encoding = choose.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
        self.has_comma, self.has_thousands = choose.random() < 0.5, choose.random() < 0.5

    def parts(self, whole):
        cuts = sorted(self.random.sample(range(1, whole), self.random.randrange(3)))
        return [end - start for start, end in zip([0, *cuts], [*cuts, whole], strict=True)]

    def day(self, week):
        return START + timedelta(7 * week + self.random.randrange(7))

    def rows(self, kind, has_price_unit):
        if kind == "prices":
            per = self.random.choice([1, 100, 1000]) if has_price_unit else 1
            return [
                [supplier, item, start, float(price * per), per, days]
                for supplier, item, days, prices in OFFERS
                for start, price in prices.items()
            ]
        if kind == "stock":
            return [[i, f"A-{n}", q] for i, whole in STOCK.items() for n, q in enumerate(self.parts(whole))]
        if kind == "orders":  # What is due in the first week may as well be overdue.
            return [
                [f"PO-{week}{n}", SUPPLIERS[1], item, self.day(week or -n), part]
                for (week, item), whole in ON_ORDER.items()
                for n, part in enumerate(self.parts(whole))
            ]
        if kind == "demand":
            outside = [[LAMP, self.day(week), 999] for week in (-2, WEEKS)]
            return outside + [[i, self.day(w), q] for (w, i), all in DEMAND.items() for q in self.parts(all)]
        return [[LAMP, SHADE, 1], [LAMP, CABLE, 1], [LAMP, CABLE, 1.5]]

    def text(self, cell):
        if isinstance(cell, date):
            return cell.strftime(self.dates)
        if isinstance(cell, str):
            return cell
        written = format(cell, "," * self.has_thousands + (".2f" if isinstance(cell, float) else "d"))
        return written.translate(str.maketrans(",.", ".,")) if self.has_comma else written

    def table(self, kind):
        header = self.random.choice(HEADERS[kind]).split("|")
        rows = self.rows(kind, all(header))
        self.random.shuffle(rows)
        order = self.random.sample([n for n, title in enumerate(header) if title], sum(map(bool, header)))
        heading = [["Made-up export"], []] * self.random.randrange(2)
        return heading + [[row[n] for n in order] for row in (header, *rows)]

    def export(self, folder):
        """The files' names say nothing of what they hold."""
        kinds, as_workbooks = self.random.sample(list(HEADERS), len(HEADERS)), self.random.random() < 0.25
        for number, kind in enumerate(kinds):
            if as_workbooks:
                with xlsxwriter.Workbook(
                    folder / f"{number}.xlsx", {"default_date_format": "d/m/yy"}
                ) as book:
                    sheet = book.add_worksheet()
                    for row, cells in enumerate(self.table(kind)):
                        sheet.write_row(row, 0, cells)
            else:
                rows = [map(self.text, row) for row in self.table(kind)]
                csv.writer(text := io.StringIO(), delimiter=self.separator).writerows(rows)
                (folder / f"{number}.csv").write_bytes(text.getvalue().encode(self.encoding))


def orders_in(result):
    orders = result.tables["orders"]
    return sorted(
        zip(orders.period.astype(str).str[:10], orders.supplier, orders["item"], orders.quantity, strict=True)
    )


@pytest.fixture(scope="module")
def as_plain_tables():
    weeks = [START + timedelta(7 * n) for n in range(WEEKS)]
    offers = [
        [supplier, item, level, start if level > 1 else 0, price, -(-days // 7), min(prices)]
        for supplier, item, days, prices in OFFERS
        for level, (start, price) in enumerate(prices.items(), 1)
    ]
    return best(
        {
            "settings": [["Setting", "Value"], ["horizon_end", "carry on"], ["shortages", "plan anyway"]],
            "periods": [["Period"], *([week] for week in weeks)],
            "suppliers": [["Supplier"], *([name] for name in SUPPLIERS)],
            "items": [["Item"], *([name] for name in ITEMS)],
            "offers": [
                ["Supplier", "Item", "Level", "price_break", "unit_price", "lead_time", "min_order"],
                *offers,
            ],
            "demand": by("Period Item", *((weeks[week], item, q) for (week, item), q in DEMAND.items())),
            "open_orders": by(
                "Period Item", *((weeks[week], item, q) for (week, item), q in ON_ORDER.items())
            ),
            "initial_stock": by("Item", *STOCK.items()),
            "bill_of_materials": by("Material Item", *((part, LAMP, q) for part, q in BILL.items())),
            "holding_rate": by("", [0.25]),
            "order_cost": by("", [50]),
        }
    )


@pytest.mark.parametrize("seed", range(60))
def test_every_dialect_gives_the_same_plan(seed, as_plain_tables, tmp_path):
    (folder := tmp_path / "extracts").mkdir()
    Exporter(seed).export(folder)
    said = new(tmp_path / "plan.xlsx", [folder], weeks=WEEKS)
    assert said.code == 0, said.text
    assert "with a quantity of 999, because they are dated after the last period" in said.text
    result = lotwise.solve(books.read(said.out).problem, gap=0)
    assert result.net_cost == pytest.approx(as_plain_tables.net_cost)
    assert orders_in(result) == orders_in(as_plain_tables)
