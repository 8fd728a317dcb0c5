"""Results go into a saved file, and everything of the user's comes out as it went in."""

import errno
import os
import re
from datetime import datetime

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference

from support import books
from support.cases import by, shared, small
from support.odd_files import with_inputs

EXCEL_FILES = [
    "chart_bar01",
    "chartsheet_and_pivot",
    "comment01",
    "data_validation02",
    "defined_name01",
    "pictures_in_cell_and_over_cell",
    "pivot_condformat_names",
    "pivots",
    "table09",
    "table29",
]
SHARED_PARTS = {
    "[Content_Types].xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/styles.xml",
    "xl/sharedStrings.xml",
}


@pytest.fixture
def book(tmp_path):
    return lambda tables, *how, **options: books.write_book(tmp_path / "book.xlsx", tables, *how, **options)


def own_summary(workbook):
    sheet = workbook.add_worksheet("Summary")
    sheet.write_formula("A1", "=6*7", workbook.add_format({"bold": True, "num_format": "0.000"}), 42)
    sheet.add_sparkline("B1", {"range": "A1:A3"})
    sheet.insert_textbox("D2", "mine")
    chart = workbook.add_chart({"type": "pie"})
    chart.add_series({"values": "=Summary!$A$1:$A$3"})
    sheet.insert_chart("H2", chart)


def assert_untouched(before, after):
    old, new = books.parts(before), books.parts(after)
    assert [name for name in old if name not in SHARED_PARTS and old[name] != new.get(name)] == []
    old_values, new_values = books.sheet_values(before), books.sheet_values(after)
    assert {title: new_values[title] for title in old_values} == old_values
    assert books.package_faults(after) == books.package_faults(before)


def test_the_users_own_summary_is_untouched(book):
    path = book(small(), extra=own_summary)
    out = books.solve(books.solve(path).out).out
    assert_untouched(path, out)
    assert books.sheet_values(out)["Lotwise Summary"][4][0] == 20
    cell = openpyxl.load_workbook(out)["Summary"]["A1"]
    assert (cell.font.b, cell.number_format) == (True, "0.000")


@pytest.mark.parametrize("name", EXCEL_FILES)
def test_files_saved_by_excel_keep_their_parts(name, tmp_path):
    original = shared(f"excel_files/{name}.xlsx")
    path = with_inputs(original, small(), tmp_path)
    run = books.solve(books.solve(path).out)
    assert run.outcome["net_cost"] == 20
    assert_untouched(original, run.out)


def test_solving_again_rewrites_in_place_and_adds_nothing_but_changes(book):
    path = book(small(3, holding_cost=1))
    titles = [set(books.sheet_values(books.solve(path, "--out", path).out)) for _ in range(2)]
    assert titles[0] ^ titles[1] == {"Changes"}
    first = books.parts(path)
    books.solve(path, "--out", path)
    second = books.parts(path)
    assert sorted(first) == sorted(second)
    assert first["xl/styles.xml"] == second["xl/styles.xml"]
    assert books.package_faults(path) == []
    assert sum(b'tabSelected="1"' in data for data in second.values()) == 1


def test_results_follow_an_edit_a_rename_and_a_deletion(book):
    def change(workbook):
        workbook["Input 4"]["B4"] = 4
        workbook["Input 6"]["B4"] = "no"
        workbook["Orders"].title = "To buy"
        workbook.defined_names["lotwise_sheet_orders"].attr_text = "'To buy'!$1:$1048576"
        del workbook["Costs"]

    solved = books.solve(book(small(made=True))).out
    books.edit(solved, change)
    sheets = books.sheet_values(books.solve(solved).out)
    assert "Orders" not in sheets
    assert books.table_under(sheets["To buy"], "Period")[0]["Quantity"] == 4
    assert books.table_under(sheets["Costs"], "Cost line")[0]["Total"] == 8
    assert "Nothing is made" in books.all_text(sheets["Production"])


def test_a_formula_that_reads_a_result_is_recalculated_on_opening(book):
    def link(workbook):
        workbook.create_sheet("Mine")["A1"] = "=Summary!A5"
        workbook.calculation.fullCalcOnLoad = False

    solved = books.solve(book(small())).out
    books.edit(solved, link)
    assert b'fullCalcOnLoad="1"' in books.parts(books.solve(solved).out)["xl/workbook.xml"]


def test_a_chart_of_the_users_on_a_result_sheet_stops_the_rewrite(book):
    def add_chart(workbook):
        chart = BarChart()
        chart.add_data(Reference(workbook["Stock"], 3, 6, 3, 7))
        workbook["Stock"].add_chart(chart, "A20")

    solved = books.solve(book(small())).out
    books.edit(solved, add_chart)
    run = books.solve(solved)
    assert (run.code, run.cells) == (2, ["Stock!A1"])


def test_without_out_each_solve_writes_a_new_file(book):
    path = book(small())
    before = path.read_bytes()
    assert [books.solve(path).out.name for _ in range(2)] == ["book_solved.xlsx", "book_solved_2.xlsx"]
    assert path.read_bytes() == before


def test_names_stay_text_and_dates_stay_dates(book):
    tables = small(
        suppliers=["=1+1"], items=["@x & <y>", "007"], demand=by("Period", (datetime(2027, 1, 1), 3))
    )
    tables["periods"] = [["Period"], [datetime(2027, 1, 1)]]
    run = books.solve(book(tables, date_1904=True))
    orders = books.table_under(books.sheet_values(run.out)["Orders"], "Period")
    assert [(o["Period"], o["Supplier"], o["Item"]) for o in orders] == [
        (datetime(2027, 1, 1), "=1+1", item) for item in ("@x & <y>", "007")
    ]
    assert run.outcome["orders"][0]["period"] == "2027-01-01"


def test_a_full_disk_leaves_the_old_file_whole(book, monkeypatch):
    path, sync = book(small()), os.fsync
    before = path.read_bytes()

    def fail_once(_):
        monkeypatch.setattr(os, "fsync", sync)
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail_once)
    run = books.solve(path, "--out", path)
    assert (run.code, run.outcome["status"]) == (1, "failed")
    assert path.read_bytes() == before
    assert sorted(file.name for file in path.parent.iterdir()) == ["book.xlsx", "outcome.json"]


def test_a_file_that_is_open_or_read_only_is_not_replaced(book):
    path = book(small())
    path.with_name("~$book.xlsx").touch()
    assert "open in another program" in books.solve(path, "--out", path).text
    path.chmod(0o444)
    assert "read-only" in books.solve(path, "--out", path).text


def test_bar_labels_state_every_flag_and_show_the_value_alone(book):
    charts = b"".join(
        data for name, data in books.parts(books.solve(book(small())).out).items() if "charts/" in name
    )
    labels = re.findall(rb"<c:dLbls>.*?</c:dLbls>", charts, re.DOTALL)
    assert labels
    for each in labels:
        assert re.findall(r'<c:show(\w+) val="(\d)"', each.decode()) == [
            ("LegendKey", "0"),
            ("Val", "1"),
            ("CatName", "0"),
            ("SerName", "0"),
            ("Percent", "0"),
            ("BubbleSize", "0"),
        ]
