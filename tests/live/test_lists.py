"""A list looks and works the same in a saved file, in a live Calc, and through Excel's COM calls."""

from contextlib import nullcontext

import openpyxl
import pytest
import xlwings

from lotwise_excel.books.live.book import LiveBook
from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.sheet.layout import CHANGES, EXCEPTIONS, ITEM_VIEW, ORDER_NOW, ORDERS, SUMMARY, Box
from lotwise_excel.sheet.ownership import write_results
from lotwise_excel.sheet.page import COUNT, Column, Page
from support import books
from support.cases import small
from support.com.desk import Desk

COLUMNS = [
    Column("Item"),
    Column("Late", COUNT),
    Column("Key", hidden=True),
    Column("Your quantity", COUNT, typed=True),
]


def listing(key=ORDERS, late=0.0, print_area=None):
    page = Page(key, key)
    page.title(key, "A made-up list")
    page.table(COLUMNS, [["A", late, 1, None], ["B", 0.0, 2, None]], filtered=True)
    page.sheet.print_area = print_area
    return page.finish()


def live_book():
    return LiveBook(xlwings.books["book.xlsx"], lambda app: nullcontext())


@pytest.fixture
def path(tmp_path):
    def own_print_area(book):
        book.worksheets()[-1].print_area("A1:C5")

    return books.write_book(tmp_path / "book.xlsx", small(), extra=own_print_area)


@pytest.fixture(params=["saved", "live"])
def write(request, path):
    """Writes sheets through one back end, and returns the workbook as it is then saved."""
    if request.param == "live":
        request.getfixturevalue("calc")
        office = request.getfixturevalue("office")
        document = office.open(path)

    def run(*sheets):
        book = live_book() if request.param == "live" else FileBook(path, path)
        write_results(book, sheets)
        if request.param == "live":
            assert book.missing == []
            return openpyxl.load_workbook(office.save(document, path.with_stem("live")))
        assert books.package_faults(path) == []
        return openpyxl.load_workbook(path)

    return run


def hidden_columns(sheet):
    runs = [columns for columns in sheet.column_dimensions.values() if columns.hidden]
    return [n for columns in runs for n in range(columns.min, columns.max + 1)]


def test_a_list_is_frozen_filtered_checked_and_hides_its_zeros_until_they_have_values(write):
    sheet = write(listing(print_area=Box(0, 0, 3, 3)))[ORDERS]
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet.print_title_rows) == ("A4", "A3:D5", "$3:$3")
    assert hidden_columns(sheet) == [2, 3]
    assert sheet.print_area.endswith("$A$1:$I$4")  # It is as wide as a paragraph, which must print whole.
    (check,) = sheet.data_validations.dataValidation
    assert (str(check.sqref), check.operator, check.formula1) == ("D4:D5", "greaterThanOrEqual", "0")
    assert sheet["D5"].fill.fgColor.rgb == "FFFFFBE6"
    sheet = write(listing(late=3.0))[ORDERS]
    assert hidden_columns(sheet) == [3] and not sheet.print_area


def test_new_front_sheets_take_their_places_among_earlier_results(write):
    write(*map(listing, (SUMMARY, EXCEPTIONS, ORDERS, "stock")))
    book = write(*map(listing, (SUMMARY, "more", ITEM_VIEW, CHANGES, ORDER_NOW)))
    assert book.sheetnames[-8:] == [
        SUMMARY,
        ORDER_NOW,
        EXCEPTIONS,
        CHANGES,
        ITEM_VIEW,
        ORDERS,
        "stock",
        "more",
    ]
    assert [sheet.title for sheet in book if sheet.print_title_rows] == book.sheetnames[-8:]
    assert [sheet.title for sheet in book if sheet.print_area] == [book.sheetnames[-9]]


def test_a_column_that_another_table_needs_is_not_hidden_and_its_header_is_not_frozen_over():
    page = Page(ORDERS, "Orders")
    page.table(COLUMNS, [["A", 0.0, 1, None]], filtered=True)
    page.table([Column("Machine"), Column("Used", COUNT)], [["M", 4.0]])
    sheet = page.finish()
    assert (sheet.hidden_columns, sheet.frozen_rows) == ({2}, 0)


def test_excel_is_asked_for_the_same(path, tmp_path):
    desk = Desk(path, tmp_path)

    def write(layout):
        write_results(book := live_book(), [layout])
        assert book.missing == []
        return desk.book[ORDERS]

    sheet = write(listing())
    assert (sheet.hidden_columns, sheet.PageSetup.PrintTitleRows) == ({2, 3}, "$3:$3")
    assert sheet.format_at("at least", 5, 4) == "=0"
    assert write(listing(late=3.0)).hidden_columns == {3}
