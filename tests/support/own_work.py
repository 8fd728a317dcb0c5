"""Workbooks with a planner's own formulas, notes, charts and Excel Tables round the inputs."""

from datetime import date, timedelta

import xlsxwriter

from support import books
from support.cases import by, small

WEEKS = [date(2027, 3, 1) + timedelta(weeks=n) for n in range(5)]
# Each formula on the sheet Mine, with its value before the roll.
MINE = [
    ("=Plan!D4", 30),
    ("=fair*2", 60),
    ("=SUM(Plan!B4:E5)", 136),
    ("=Plan!B4+Plan!C4", 30),
    ("=SUM(open_orders[Value])", 30),
    ('=VLOOKUP("Bolt",initial_stock,2,FALSE)', 9),
    ("=A6*2", 18),
    ("=6*7", 42),
    ("=SUMPRODUCT(Plan!B4:E4,Sales!B3:E3)", 500),
    ('=SUMIF(Plan!A:A,"Bolt",Plan!D:D)', 30),
]


def _number(day):
    return (day - date(1899, 12, 30)).days


def _columns(*headers):
    return [header if isinstance(header, dict) else {"header": header} for header in headers]


def by_hand(path):
    """Bolts take two weeks. The first week leaves 9 + 25 - 10 of them, and orders 26 more."""
    with xlsxwriter.Workbook(path) as book:
        day = book.add_format({"num_format": "d mmm"})
        for fill in (_lists, _forecast, _buying):
            fill(book, day)
        mine = book.add_worksheet("Mine")
        for row, (formula, value) in enumerate(MINE):
            mine.write_formula(row, 0, formula, None, value)
        mine.insert_textbox("D2", "My own words")
    return path


def _lists(book, day):
    sheet = book.add_worksheet("Lists")
    sheet.write_column("A1", ["Period", WEEKS[0]], day)
    for n in (1, 2, 3):
        sheet.write_formula(1 + n, 0, f"=A{n + 1}+7", day, _number(WEEKS[n]))
    sheet.write_column("C1", ["Supplier", "North"])
    sheet.write_column("E1", ["Item", "Bolt", "Nut"])
    for name, cells in {"periods": "$A$1:$A$5", "suppliers": "$C$1:$C$2", "items": "$E$1:$E$3"}.items():
        book.define_name(name, f"=Lists!{cells}")


def _forecast(book, day):
    sales = book.add_worksheet("Sales")
    sales.write_row("A1", ["Growth", 2])
    sales.write_row("A3", ["Nut", 3, 4, 5, 6])
    sheet = book.add_worksheet("Plan")
    sheet.write_column("A3", ["Item", "Bolt", "Nut", "Total"])
    for n, column in enumerate("BCDE"):
        bolts, nuts = 10 * (n + 1), 2 * (n + 3)
        sheet.write_formula(f"{column}3", f"=Lists!A{n + 2}", day, _number(WEEKS[n]))
        sheet.write(f"{column}4", bolts, book.add_format({"bold": column == "D"}))
        sheet.write_formula(f"{column}5", f"=Sales!{column}3*growth", None, nuts)
        sheet.write_formula(f"{column}6", f"=SUM({column}4:{column}5)", None, bolts + nuts)
    sheet.write("F3", "Total")
    sheet.write_formula("F4", "=SUM(B4:E4)", None, 100)
    sheet.write_formula("F5", "=ROUND(SUM(B5:E5),0)", None, 36)
    sheet.write_comment("B4", "As last year")
    sheet.write_comment("D4", "Trade fair")
    sheet.data_validation("B4:E5", {"validate": "integer", "criteria": ">=", "value": 0})
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": "=Plan!$B$4:$E$4"})
    sheet.insert_chart("H2", chart)
    for name, cells in {"growth": "Sales!$B$1", "demand": "Plan!$A$3:$F$6", "fair": "Plan!$D$4"}.items():
        book.define_name(name, f"={cells}")


def _buying(book, day):
    sheet = book.add_worksheet("Buying")
    offers = [["North", "Bolt", 2, 2], ["North", "Nut", 1, 0]]
    columns = _columns("Supplier", "Item", "unit_price", "lead_time")
    sheet.add_table("A1:D3", {"name": "offers", "columns": columns, "data": offers})
    sheet.add_table("A6:D8", {"name": "open_orders", "columns": _columns("Date", "Item", "Value", "Notes")})
    for row, (when, *rest) in enumerate(
        [[WEEKS[0], "Bolt", 25, "by air"], [WEEKS[3], "Bolt", 5, "by sea"]], 6
    ):
        sheet.write(row, 0, when, day)
        sheet.write_row(row, 1, rest)
    sheet.write_column("A11", ["Item", "Bolt", "Nut"])
    sheet.write_column("B11", ["Value", None, 0])
    sheet.write_formula("B12", "=4+5", None, 9)
    sheet.write_column("A16", ["Value", 0.1])
    book.define_name("initial_stock", "=Buying!$A$11:$B$13")
    book.define_name("holding_cost", "=Buying!$A$16:$A$17")


def _with_sheet(fill, **tables):
    """Three periods of the items A and B, and a sheet Mine that `fill` writes."""
    case = small(3, items="AB", holding_cost=1, **tables)
    return lambda path: books.write_book(
        path, case, extra=lambda book: fill(book, book.add_worksheet("Mine"))
    )


def _write(sheet, corner, rows):
    """A pair is a formula and its saved value."""
    for row, values in enumerate(rows, corner[0]):
        for column, value in enumerate(values, corner[1]):
            if isinstance(value, tuple):
                sheet.write_formula(row, column, value[0], None, value[1])
            elif value is not None:
                sheet.write(row, column, value)


def _wide_table(_, sheet):
    totals = [{"header": str(n), "total_function": "sum", "total_value": 11 * n} for n in (1, 2, 3)]
    columns = _columns({"header": "Item", "total_string": "Total"}, *totals)
    data = [["A", 1, 2, 3], ["B", 10, 20, 30]]
    sheet.add_table("A1:D4", {"name": "demand", "columns": columns, "data": data, "total_row": True})
    # Excel saves a total with the Table's name, and LibreOffice needs that.
    _write(sheet, (3, 1), [[(f"=SUBTOTAL(109,demand[{n}])", 11 * n) for n in (1, 2, 3)]])
    _write(sheet, (6, 0), [[("=SUM(demand[[1]:[3]])", 66), ("=SUM(demand[2])", 22)]])


def _long_table(_, sheet):
    twice = "=demand[[#This Row],[Value]]*2"
    columns = _columns(
        {"header": "Period", "total_string": "Total"},
        "Item",
        {"header": "Value", "total_function": "sum", "total_value": 15},
        {"header": "Notes", "formula": twice},
    )
    sheet.add_table("A1:D6", {"name": "demand", "columns": columns, "total_row": True})
    lines = [(1, "A", 1), (2, "A", 2), (3, "A", 4), (3, "B", 8)]
    _write(sheet, (1, 0), [[*line, (twice, 2 * line[2])] for line in lines])
    _write(sheet, (5, 2), [[("=SUBTOTAL(109,demand[Value])", 15)]])


def _stacked(book, sheet):
    _write(sheet, (0, 0), by("Period Item", (1, "A", 1), (2, "A", 2), (3, "A", 4), (3, "B", 8)))
    _write(sheet, (6, 0), [*by("Item", ("A", 2), ("B", 3)), [], ["Both", ("=B8+B9", 5)]])
    book.define_name("demand", "=Mine!$A$1:$C$5")
    book.define_name("unit_price", "=Mine!$A$7:$B$9")
    chart = book.add_chart({"type": "bar"})
    chart.add_series({"values": "=Mine!$B$8:$B$9"})
    sheet.insert_chart("A13", chart)


def _boxed_in(book, sheet):
    _stacked(book, sheet)
    _write(sheet, (0, 5), [[f"Remark {n}"] for n in range(9)])


def _dashboard(_, sheet):
    rows = [[(f"='Input 4'!{column}3", n) for n, column in enumerate("CDE", 1)]]
    _write(sheet, (0, 0), [*rows, [(f"='Input 4'!{column}4*2", 10 * n) for n, column in enumerate("CDE", 1)]])


def _running_total(book, sheet):
    running = [("=SUM($B2:B2)", 5), ("=SUM($B2:C2)", 15), ("=SUM($B2:D2)", 30)]
    _write(sheet, (0, 0), [*WIDE, [], ["So far", *running]])
    book.define_name("demand", "=Mine!$A$1:$D$3")


def _array(book, sheet):
    _write(sheet, (0, 0), [*WIDE, [], [], [None, 1, 2, 3]])
    sheet.write_array_formula("B2:D2", "{=B6:D6*5}", None, 5)
    _write(sheet, (1, 2), [[10, 15]])
    book.define_name("demand", "=Mine!$A$1:$D$3")


def _reading_inputs(book, sheet):
    rows = [["A", ("=SUM('Input 4'!C4:E4)/10", 3)], ["B", ("=OFFSET('Input 4'!B5,0,1)", 1)]]
    _write(sheet, (0, 0), by("Item", *rows))
    book.define_name("safety_stock", "=Mine!$A$1:$B$3")


def _merged_periods(book, sheet):
    header = [[None, 1, None, 2, None, 3, None], ["Supplier", *"ABABAB"]]
    _write(sheet, (0, 0), [*header, ["S", 1, 2, 3, 4, 5, 6]])
    for period, cells in enumerate(("B1:C1", "D1:E1", "F1:G1"), 1):
        sheet.merge_range(cells, period)
    book.define_name("unit_price", "=Mine!$A$1:$G$3")


WIDE = [["Item", 1, 2, 3], ["A", 5, 10, 15], ["B", 1, 2, 3]]
HABITS = {
    "a wide Excel Table": _with_sheet(_wide_table, demand=None),
    "a long Excel Table": _with_sheet(_long_table, demand=None),
    "one table under another": _with_sheet(_stacked, demand=None, unit_price=None),
    "no room to grow": _with_sheet(_boxed_in, demand=None, unit_price=None),
    "a dashboard": _with_sheet(_dashboard, demand=WIDE),
    "a running total": _with_sheet(_running_total, demand=None),
    "an array formula": _with_sheet(_array, demand=None),
    "inputs that read inputs": _with_sheet(_reading_inputs, demand=WIDE),
    "merged periods": _with_sheet(_merged_periods, unit_price=None),
}
