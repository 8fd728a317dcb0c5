"""A made-up buyer's workbook, and typing on its result sheets as a planner would."""

from datetime import date, timedelta

from support import books
from support.cases import by

MONDAYS = [date(2027, 3, 1) + timedelta(weeks=n) for n in range(4)]


def buyer(**changes):
    """North sells Bolts in boxes of 10 and Nuts in packs of 5. South is dearer. Glue is bought spot."""
    return {
        "periods": [["Period"], *([day] for day in MONDAYS)],
        "suppliers": [["Supplier", "Name"], ["North", "North Ltd"], ["South", "South plc"]],
        "items": [
            ["Item", "Description", "Unit"],
            ["Bolt", "M8", "pc"],
            ["Nut", "M8 nut", "pc"],
            ["Glue", None, "l"],
        ],
        "offers": [
            ["Supplier", "Item", "unit_price", "buying_unit_size", "Buying unit", "pack_size", "min_order"],
            ["North", "Bolt", 20, 10, "box", None, None],
            ["North", "Nut", 1, None, None, 5, 20],
            ["South", "Nut", 1.5, None, None, None, None],
        ],
        "demand": by("Item", ("Bolt", 100), ("Nut", 50), ("Glue", 2)),
        "spot_price": by("Item", ("Glue", 7)),
        "holding_cost": by("", [0.1]),
    } | changes


def order_now(path):
    """The lines on the sheet, by supplier and item."""
    lines = books.table_under(books.sheet_values(path)["Order now"], "Supplier")
    return {(line["Supplier"], line["Item"]): line for line in lines}


def position(rows, title, *members):
    """The row and column under this header: in the first row with all these members, or under the list."""
    top = next(n for n, row in enumerate(rows) if title in row and "Item" in row)
    fitting = (n for n in range(top + 1, len(rows)) if members and set(members) <= set(rows[n]))
    return next(fitting, len(rows)), list(rows[top]).index(title)


def type_in(path, sheet, title, value, *members):
    """Returns the cell's address."""
    row, column = position(books.sheet_values(path)[sheet], title, *members)
    books.edit(path, lambda book: setattr(book[sheet].cell(row + 1, column + 1), "value", value))
    return f"{sheet}!{chr(65 + column)}{row + 1}"


def add_line(path, supplier, item, quantity):
    books.edit(path, lambda book: book["Order now"].append({"A": supplier, "C": item, "F": quantity}))
