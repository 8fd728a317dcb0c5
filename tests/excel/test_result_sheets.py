"""The result sheets at size, and in workbooks whose earlier results must keep their cells."""

import re
import shutil

import openpyxl
import pytest

from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.commands.shared.job import Done, Job, Options
from lotwise_excel.commands.shared.writing import write
from lotwise_excel.report.chart_data import short
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.page import Column, Page, price_style
from support import books
from support.cases import ROOT, by, small

ITEMS, SUPPLIERS = [f"Part {n}" for n in range(1, 31)], [f"Firm {n}" for n in range(1, 31)]


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Made up: part n costs n from firm n, and 10 of each are needed in each of 21 periods."""
    offers = ((firm, item, n) for n, (firm, item) in enumerate(zip(SUPPLIERS, ITEMS, strict=True), 1))
    case = small(
        21,
        SUPPLIERS,
        ITEMS,
        unit_price=by("Supplier Item", *offers),
        initial_stock=4,
        safety_stock=2,
        holding_cost=1,
        supplier_capacity="normal(50; 1)",
    )
    return books.solve(books.write_book(tmp_path_factory.mktemp("large") / "book.xlsx", case)).out


@pytest.fixture(scope="module")
def values(large):
    return books.sheet_values(large)


def tile(rows, name):
    row, column = next((r, cells.index(name)) for r, cells in enumerate(rows) if name in cells)
    return rows[row + 1][column], rows[row + 2][column]


def test_the_summary_has_this_periods_spend_and_the_stocks_value_and_cover(values):
    prices = sum(range(1, 31))
    assert tile(values["Summary"], "To order this period") == (8 * prices, "30 lines from 30 suppliers.")
    assert tile(values["Summary"], "Cash out this period") == (
        8 * prices + 60,
        "The most is 4,710, in period 2.",
    )
    assert tile(values["Summary"], "Stock value now") == (4 * prices, "930.00 at the plan's end.")
    assert tile(values["Summary"], "Stock cover now")[0] == 0.4
    first = books.table_under(values["Stock by item"], "Item")[0]
    assert (first["Item"], first["Class"], first["Value now"], first["Cover"]) == ("Part 30", "A", 120, 0.4)


def test_charts_of_many_members_are_in_money_and_have_no_bar_for_the_rest(values):
    text = books.all_text(values["Chart data"])
    assert "others" not in text and "(units)" not in text
    assert "The 10 largest of 30 suppliers: 55% of purchases" in text
    by_class = books.table_under(values["Chart data"], "Period", "Class A")
    assert sum(by_class[0][f"Class {letter}"] for letter in "ABC") == 8 * sum(range(1, 31))


def test_lists_start_at_the_top_and_long_ones_print_one_page(large):
    book = openpyxl.load_workbook(large, read_only=False)
    assert book.sheetnames[book.sheetnames.index("Summary") :][:3] == ["Summary", "Order now", "Item view"]
    for title in ("Orders", "Stock", "Stock by item", "Expected values"):
        sheet = book[title]
        assert (sheet.freeze_panes, sheet.auto_filter.ref[:3], sheet.print_title_rows) == (
            "A7",
            "A6:",
            "$6:$6",
        )
    stock = book["Stock"]
    assert stock.print_area.endswith("$31") and "first 25 of these 630 rows print" in stock["A5"].value
    hidden = [
        n for run in stock.column_dimensions.values() if run.hidden for n in range(run.min, run.max + 1)
    ]
    assert [stock.cell(6, n).value for n in hidden] == [
        *("Late", "Late in", "Rejected", "Spot", "Produced", "Used", "Dropped", "Lost")
    ]


def test_the_sheets_use_the_planners_words(values):
    for title in ("Orders", "Stock", "Item view", "Costs", "Chart data", "Expected values"):
        assert re.findall(r"\b[a-z]+_[a-z_]+|DL\d", books.all_text(values[title])) == [], title
    assert books.table_under(values["Expected values"], "Parameter")[0]["Parameter"] == "Supplier capacity"
    assert "Supplier capacity" in [row["Table"] for row in books.table_under(values["Inputs read"], "Table")]


def test_lines_of_charts_are_straight(large):
    charts = [part for part in books.parts(large).values() if b"<c:lineChart>" in part]
    assert [chart.count(b'<c:smooth val="0"/>') for chart in charts] == [2]


def test_the_summary_says_what_its_figures_leave_out_and_counts_the_exceptions(tmp_path):
    """P needs M, which nobody sells. Five other parts lie idle, and one of them is on order too."""
    idle = list("ABCDE")
    case = small(
        2,
        items=["P", "M", *idle],
        settings={"shortages": "plan anyway"},
        demand=by("Item", ("P", 1)),
        bill_of_materials=by("Material Item", ("M", "P", 1)),
        unit_price=by("Item", *((item, 20) for item in idle)),
        initial_stock=by("Item", *((item, 50) for item in idle)),
        open_orders=by("Period Item", (2, "A", 40)),
    )
    summary = books.sheet_values(books.solve(books.write_book(tmp_path / "book.xlsx", case)).out)["Summary"]
    assert tile(summary, "Cash out this period")[1].endswith("Paying for open orders comes on top.")
    assert "at the plan's end, if the missing material is found." in tile(summary, "Stock value now")[1]
    assert "No source: 1.   Lacks material: 1.   Cancel: 1.   Excess stock: 5." in books.all_text(summary)


def test_the_sheets_add_up_with_orders_that_arrive_after_the_last_period(tmp_path):
    """Each period orders 10 at 2 for the next one, and so does the last."""
    case = small(3, settings={"horizon_end": "carry on"}, lead_time=1, initial_stock=10, holding_cost=1)
    sheets = books.sheet_values(books.solve(books.write_book(tmp_path / "book.xlsx", case)).out)
    assert [line["Amount"] for line in books.table_under(sheets["Orders"], "Period")] == [20, 20, 20]
    assert sheets["Orders"][4][0].endswith("not on the sheet Stock: 1 line, for 20.00.")
    assert [row["Arrivals"] for row in books.table_under(sheets["Stock"], "Item")] == [0, 10, 10]
    view = books.table_under(sheets["Item view"], "Period")[3]
    assert (view["Orders placed"], view["Planned receipts"]) == (30, 20)
    for title, first in (("Summary", "Supplier"), ("Costs", "Period")):
        assert books.table_under(sheets[title], first)[-1]["Purchases"] == 60


def test_a_header_is_not_printed_over_the_rows_of_a_later_table():
    page = Page("key", "Title")
    page.table([Column("Limit")], [["a"]], [["Total"]], filtered=True)
    assert page.sheet.repeated_row == 0
    page.table([Column("Item")], [["b"]])
    assert page.finish().repeated_row is None


def test_a_price_below_a_cent_shows_enough_decimals_to_give_its_amount():
    styles = [price_style(prices).number for prices in ([2.5], [2.5, 0.0032], [2.5, 0.00318], [1 / 3])]
    assert styles == ["#,##0.00", "#,##0.0000", "#,##0.000000", "#,##0.0000"]


def test_a_long_name_keeps_its_code_in_a_chart():
    assert short("Greenwood Athletic Company (1506)") == "Greenwood Athletic C\u2026 (1506)"


def assert_same_cells(before, after, titles):
    """Each figure and label is where it was, and each column has the same sum. Sentences may be reworded."""

    def is_sentence(value):
        return isinstance(value, str) and value.endswith(".")

    for title in titles:
        for r, row in enumerate(before[title]):
            moved = [
                (r, c, value)
                for c, value in enumerate(row)
                if value is not None and not is_sentence(value) and after[title][r][c] != value
            ]
            assert moved == [], title
        for c in range(max(map(len, before[title]))) if title != "Chart data" else ():
            old, new = (
                sum(row[c] for row in sheets[title] if c < len(row) and isinstance(row[c], int | float))
                for sheets in (before, after)
            )
            assert new == old, (title, c)


def test_results_of_an_earlier_release_keep_every_cell_through_two_solves(tmp_path):
    path = shutil.copyfile(ROOT / "tests/frozen/format_2.xlsx", tmp_path / "book.xlsx")
    before = books.sheet_values(path)
    titles = ["Summary", "Orders", "Stock", "On order", "Costs", "Inputs read", "Chart data"]
    for _ in range(2):
        job = Job.on(book := FileBook(path, path), Options())
        write(book, "solve", job, Done(job.kept))
        assert_same_cells(before, after := books.sheet_values(path), titles)
    assert "To order this period" in books.all_text(after["Summary"]) and "Item view" in after
    assert after["Exceptions"][5][: len(before["Exceptions"][5])] == before["Exceptions"][5]
    assert books.package_faults(path) == []


def test_the_first_format_keeps_its_grid_and_its_codes_for_levels(tmp_path):
    path = shutil.copyfile(ROOT / "tests/frozen/format_1.xlsx", tmp_path / "book.xlsx")
    before, after = books.sheet_values(path), books.sheet_values(books.solve(path, "--gap", 0.5).out)
    assert after["Orders"][3][0] == "Units by supplier and period" and "Orders by supplier" not in after
    for title, first in (("Orders", "Period"), ("Stock", "Item"), ("Summary", "Supplier")):
        old, new = (list(books.table_under(sheets[title], first)[0]) for sheets in (before, after))
        assert [name for name in old if name] == [name for name in new[: len(old)] if name]


def test_the_first_layout_says_where_its_lines_are_and_how_to_leave_it(large, tmp_path):
    def as_released(book):
        del book["Orders by supplier"], book.defined_names[f"{ownership.MARKER}order_grid"]
        book["Orders"]["A4"] = "Units by supplier and period"

    def delete_two(book):
        del book["Summary"], book["Orders"]

    books.edit(path := shutil.copyfile(large, tmp_path / "book.xlsx"), as_released)
    orders = books.sheet_values(out := books.solve(path).out)["Orders"]
    assert orders[2][0].startswith("The order lines start in row 38,") and orders[37][0] == "Order lines"
    books.edit(out, delete_two)
    assert books.sheet_values(books.solve(out).out)["Orders"][3][0] == "Order lines"


@pytest.mark.parametrize("lost", ["sheet", "name"])
def test_the_present_layout_stays_without_the_grids_sheet_or_its_name(lost, tmp_path):
    def change(book):
        if lost == "sheet":
            del book["Orders by supplier"], book["Orders"]
        else:
            del book.defined_names[f"{ownership.MARKER}order_grid"]

    path = books.solve(books.write_book(tmp_path / "book.xlsx", small())).out
    books.edit(path, change)
    assert books.sheet_values(books.solve(path).out)["Orders"][3][0] == "Order lines"
