"""The starter template: a made-up distributor of catering supplies. Every name and figure is made up."""

from datetime import date

from lotwise.problem.catalogue import PERIOD, WHAT_IF
from lotwise.problem.members import Members
from lotwise_excel.entry.sheets import entry_workbook
from lotwise_excel.entry.tables import NEW_SETTINGS, WHAT_IF_COLUMNS, EntryTable, list_table, settings_table

ABOUT = (
    "A distributor of catering supplies buys ten items from four suppliers, from January to June. Two "
    "deliver at once, and the paper mill in a month. The importer is cheapest, but takes two months.",
    "Every name and figure is made up. Quantities are cases. Type your own over them.",
)
MONTHS = [date(2027, month, 1) for month in range(1, 7)]
LOCAL, PAPER, HYGIENE, IMPORTER = (
    "Metro Wholesale",
    "Northmill Paper",
    "Clearline Hygiene",
    "Eastport Imports",
)

# fmt: off
SUPPLIERS: list[list[object]] = [  # order cost, minimum order value, cost and capacity of a truck
    [LOCAL, 25, 300, None, None],
    [PAPER, 60, 1500, 240, 400],
    [HYGIENE, 45, 1000, 180, 300],
    [IMPORTER, 350, 5000, 1400, 900],
]
# Initial stock, safety stock, holding cost, volume and shelf life. Then demand by month.
ITEMS: dict[str, tuple[list[float | None], list[int]]] = {
    "Paper cups 8 oz": ([140, 40, 0.55, 1.0, None], [180, 170, 190, 210, 250, 280]),
    "Cup lids 80 mm": ([150, 30, 0.30, 0.5, None], [150, 140, 160, 175, 210, 235]),
    "Napkins 2-ply white": ([90, 30, 0.35, 0.8, None], [120, 115, 125, 130, 150, 165]),
    "Kraft food boxes 750 ml": ([60, 20, 0.70, 1.2, None], [85, 80, 95, 105, 120, 130]),
    "Wooden forks": ([70, 15, 0.25, 0.3, None], [40, 40, 45, 55, 70, 80]),
    "Nitrile gloves M": ([45, 20, 0.75, 0.4, None], [75, 70, 70, 75, 80, 80]),
    "Bin liners 120 l": ([30, 10, 0.30, 0.5, None], [55, 50, 55, 55, 60, 65]),
    "Dishwasher detergent 10 l": ([25, 10, 0.45, 0.6, None], [35, 35, 40, 40, 45, 45]),
    "Surface sanitiser 5 l": ([20, 8, 0.30, 0.4, 3], [30, 28, 30, 32, 36, 38]),
    "Aluminium foil 45 cm": ([35, 8, 0.60, 0.3, None], [22, 20, 24, 26, 30, 32]),
}
# Supplier, item, price, pack, minimum and lead time. Then any quantity from which a lower price applies.
OFFERS = [
    (LOCAL, "Paper cups 8 oz", 34.90, 1, None, 0, None),
    (LOCAL, "Cup lids 80 mm", 19.80, 1, None, 0, None),
    (LOCAL, "Napkins 2-ply white", 22.40, 1, None, 0, None),
    (LOCAL, "Kraft food boxes 750 ml", 45.50, 1, None, 0, None),
    (LOCAL, "Wooden forks", 17.20, 1, None, 0, None),
    (LOCAL, "Nitrile gloves M", 49.00, 1, None, 0, None),
    (LOCAL, "Bin liners 120 l", 19.60, 1, None, 0, None),
    (LOCAL, "Dishwasher detergent 10 l", 29.90, 1, None, 0, None),
    (LOCAL, "Surface sanitiser 5 l", 18.70, 1, None, 0, None),
    (LOCAL, "Aluminium foil 45 cm", 38.50, 1, None, 0, (60, 36.60)),
    (PAPER, "Paper cups 8 oz", 31.20, 20, 40, 1, (300, 29.60)),
    (PAPER, "Cup lids 80 mm", 17.90, 20, 40, 1, (300, 17.00)),
    (PAPER, "Napkins 2-ply white", 19.50, 12, 24, 1, (240, 18.30)),
    (PAPER, "Kraft food boxes 750 ml", 41.00, 10, 20, 1, None),
    (HYGIENE, "Nitrile gloves M", 45.80, 10, 20, 0, (150, 43.50)),
    (HYGIENE, "Bin liners 120 l", 17.40, 10, 20, 0, None),
    (HYGIENE, "Dishwasher detergent 10 l", 26.30, 12, 12, 0, (96, 24.70)),
    (HYGIENE, "Surface sanitiser 5 l", 16.20, 12, 12, 0, (96, 15.10)),
    (IMPORTER, "Paper cups 8 oz", 27.40, 48, 96, 2, None),
    (IMPORTER, "Cup lids 80 mm", 15.30, 60, 120, 2, None),
    (IMPORTER, "Kraft food boxes 750 ml", 35.80, 40, 80, 2, None),
    (IMPORTER, "Wooden forks", 12.90, 50, 100, 2, None),
]
WHAT_IFS: list[list[object]] = [
    ["Imports +12%", "Unit price", None, IMPORTER, None, None, 0.12],
    ["Imports take 3 months", "Lead time", None, IMPORTER, None, 3, None],
    ["Demand +20%", "Demand", None, None, None, None, 0.2],
]
# fmt: on


def starter_workbook() -> bytes:
    offers: list[list[object]] = []
    for supplier, item, price, pack, minimum, lead, cheaper in OFFERS:
        offers.append([supplier, item, 1, 0, price, pack, minimum, lead])
        if cheaper:
            offers.append([supplier, item, 2, cheaper[0], cheaper[1], None, None, None])
    terms = ("Price break", "Unit price", "Pack size", "Min order", "Lead time")
    item_terms = ("Initial stock", "Safety stock", "Holding cost", "Unit volume", "Shelf life")
    supplier_terms = ("Order cost", "Min order value", "Truck cost", "Truck capacity")
    arriving: list[list[object]] = [
        [MONTHS[0], "Paper cups 8 oz", 100],
        [MONTHS[0], "Napkins 2-ply white", 72],
    ]
    tables = [
        EntryTable("demand", ["Item", *MONTHS], [[item, *demand] for item, (_, demand) in ITEMS.items()], 1),
        EntryTable("offers", ["Supplier", "Item", "Level", *terms], offers, 3),
        EntryTable("items", ["Item", *item_terms], [[item, *given] for item, (given, _) in ITEMS.items()], 1),
        EntryTable("suppliers", ["Supplier", *supplier_terms], SUPPLIERS, 1),
        list_table("periods", MONTHS),
        EntryTable("open_orders", ["Period", "Item", "Value"], arriving, 2),
        EntryTable("warehouse_capacity", ["Period", "Value"], [["all", 900]], 1),
        EntryTable(WHAT_IF, WHAT_IF_COLUMNS, WHAT_IFS, 0),
        settings_table(NEW_SETTINGS | {"time_limit": 30}),
    ]
    return entry_workbook("a distributor's purchasing plan", ABOUT, tables, Members(PERIOD, MONTHS))
