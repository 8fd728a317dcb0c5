"""A valid file is read and solved however it is saved."""

import re
from datetime import datetime, time, timedelta

import openpyxl
import pytest

from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.books.saved.formats import Shown, shown_by
from lotwise_excel.books.saved.markup import escaped, unescaped
from lotwise_excel.terminal.cli import main
from support import books
from support.cases import ROOT, by, shared, small
from support.odd_files import (
    COST,
    DEMAND_SHEET,
    JANUARY,
    ODDITIES,
    SPELLINGS,
    STRICT,
    STYLES,
    WORKBOOK,
    rewrite,
    sound,
    swap,
    without,
)

FAULTS = ROOT / "tests/faults/reading"


@pytest.fixture
def path(tmp_path):
    return sound(tmp_path / "book.xlsx")


def solve_fault(name, tmp_path):
    (copy := tmp_path / f"{name}.xlsx").write_bytes((FAULTS / f"{name}.xlsx").read_bytes())
    return books.solve(copy)


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("banner", 10),
        ("strict", 50),
        ("backslashes", 50),
        ("empty_fill", 50),
        ("escaped_return", 50),
        ("rows_out_of_order", 50),
    ],
)
def test_a_file_that_was_misread_has_its_right_cost(name, cost, tmp_path):
    first = solve_fault(name, tmp_path)
    assert (first.outcome["net_cost"], books.solve(first.out).outcome["net_cost"]) == (cost, cost)
    assert books.package_faults(first.out) == []


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("equal_rows", ["Input 4!D5", "Input 4!D4", "Resin", "counts once"]),
        ("manual_calculation", ["demand!C3", "Calculation is manual"]),
        ("strict", ["Strict Open XML", "ordinary Excel Workbook"]),
    ],
)
def test_a_file_that_was_silently_in_doubt_gets_a_warning(name, words, tmp_path):
    (warning,) = solve_fault(name, tmp_path).outcome["warnings"]
    assert [each for each in words if each not in warning] == []


def test_months_from_a_to_z_are_refused(tmp_path):
    run = solve_fault("months_a_to_z", tmp_path)
    assert (run.code, run.cells) == (2, ["Input 0!B5"]) and "not in time order" in run.text


@pytest.mark.parametrize("kind", [*SPELLINGS, *ODDITIES])
def test_however_a_file_is_saved_it_is_solved_and_written_whole(kind, path):
    first = books.solve(rewrite(path, *(SPELLINGS | ODDITIES)[kind]))
    assert first.outcome["net_cost"] == COST, first.text
    before, after = FileBook(path, path), FileBook(first.out, first.out)
    assert all(before.grid(title) == after.grid(title) for title in before.sheet_names())
    assert books.table_under(after.grid("Orders"), "Period")[0]["Period"] == JANUARY
    assert main(["share", str(first.out)]) == 0  # This needs the saved plan to fit the saved inputs.
    if kind in SPELLINGS:
        assert books.package_faults(first.out) == []
        assert books.sheet_values(first.out)["Summary"][4][0] == COST


@pytest.mark.parametrize("kind", ["strict", "backslashes in the zip", "rows in reverse", "no numbers at all"])
def test_an_odd_workbook_takes_an_import_from_an_odd_extract(kind, path, tmp_path):
    rows = [["Item", "Date", "Quantity"], ["Film", JANUARY, 3], ["Resin", JANUARY, 4]]
    extract = rewrite(books.write_book(tmp_path / "needs.xlsx", {"Data": rows}, "sheets"), *SPELLINGS[kind])
    rewrite(path, *SPELLINGS[kind])
    out = tmp_path / "out.xlsx"
    assert main(["import", str(path), str(extract), "--table", "demand", "--out", str(out)]) == 0
    assert books.read(out).problem.demand[..., 0].tolist() == [[4, 3], [0, 0]]
    assert books.package_faults(out) == []


def test_nothing_strict_is_left_in_the_solved_copy(path):
    out = books.solve(rewrite(path, *STRICT)).out
    assert not re.search(rb'purl\.oclc|conformance|t="d"|val="\d+%"', b"".join(books.parts(out).values()))
    assert books.solve(out).outcome["warnings"] == []


def test_rows_out_of_order_are_sorted_in_the_solved_copy(path):
    out = books.solve(rewrite(path, *SPELLINGS["rows in reverse"], *SPELLINGS["cells in reverse"])).out
    addresses = re.findall(r'<c r="(\w+)"', books.parts(out)[DEMAND_SHEET].decode())
    assert addresses == [f"{column}{row}" for row in "1234" for column in "ABC"]


def test_a_file_with_no_styles_keeps_its_numbers_as_numbers(tmp_path):
    path = books.write_book(tmp_path / "book.xlsx", small(), "sheets")
    unlinked = swap("", rb"<(Relationship|Override) [^>]*styles[^>]*>", b"")
    out = books.solve(rewrite(path, without(STYLES), unlinked, swap("worksheets/", b"<c ", b'<c s="7" '))).out
    assert openpyxl.load_workbook(out)["demand"]["A2"].number_format == "General"
    assert books.package_faults(out) == []


def test_formatted_empty_cells_do_not_make_a_sheet_too_large(path):
    rows = b"".join(b'<row r="%d"><c r="XFD%d" s="1"/></row>' % (n, n) for n in range(9, 400))
    rewrite(path, swap(DEMAND_SHEET, b"</sheetData>", rows + b"</sheetData>"))
    assert books.read(path).problem.demand.sum() == 35


def test_escapes_in_the_names_of_tables_columns_and_ranges(tmp_path):
    as_tables = sound(tmp_path / "tables.xlsx", "tables")
    rewrite(
        as_tables,
        swap("", b'(>|")Value(<|")', rb"\1Value_x000a_\2"),
        swap("tables/", b"demand", b"d_x0065_mand"),
    )
    as_names = rewrite(sound(tmp_path / "names.xlsx", "names"), swap(WORKBOOK, b"Input 4", b"Input_x0020_4"))
    assert [books.solve(path).outcome["net_cost"] for path in (as_tables, as_names)] == [COST, COST]


@pytest.mark.parametrize("name", ["a_x0041_b", "bell\x07", "smile \U0001f600", "_x005F_"])
def test_a_name_that_needs_escapes_comes_back_the_same(name, tmp_path):
    assert unescaped(escaped(name)) == name
    tables = small(2, [name], [name], holding_cost=1, safety_stock=1)
    out = books.solve(books.write_book(tmp_path / "book.xlsx", tables)).out
    assert books.table_under(FileBook(out, out).grid("Orders"), "Period")[0]["Item"] == name
    assert books.package_faults(out) == []


def test_the_halves_of_a_character_are_joined():
    assert unescaped("_xD83D__xDE00_ _xD83D_") == "\U0001f600 \ufffd"


@pytest.mark.parametrize(
    ("shown", "codes"),
    [
        (Shown.DATE, ["d-mmm", "[$-F800]dddd", "h:mm:ss.000", "[Red]MM/YY", '"Week of "d.m.']),
        (Shown.DURATION, ["[h]:mm", "[mm]:ss"]),
        (
            Shown.NUMBER,
            ["General", "0%", '0 "days"', r"0\d", "#,##0.00 USD", "[Red]0.0E+00", "@", "_-* #_D_M"],
        ),
    ],
)
def test_which_formats_show_a_date(shown, codes):
    assert {code: shown_by(code) for code in codes} == dict.fromkeys(codes, shown)


def test_each_type_of_value(tmp_path):
    values = [3, 2.5, -7, 1e30, True, "text", datetime(2027, 3, 4, 5, 6), time(7, 30), timedelta(hours=30)]
    book = openpyxl.Workbook()
    book.active.append(values)
    book.save(path := tmp_path / "book.xlsx")
    (row,) = FileBook(path, path).grid("Sheet")
    assert [(value, type(value)) for value in row] == [(value, type(value)) for value in values]


def trimmed(rows):
    return {
        (r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row) if cell not in (None, "")
    }


def test_files_saved_by_excel_read_as_another_reader_has_them():
    paths = sorted(shared("excel_files").glob("*.xlsx"))
    assert paths
    for path in paths:
        book = FileBook(path, path)
        for title, rows in books.sheet_values(path).items():
            ours, theirs = trimmed(book.grid(title)), trimmed(rows)
            plain = {at: cell for at, cell in ours.items() if not hasattr(cell, "remedy")}
            assert plain == {at: cell for at, cell in theirs.items() if at in plain or at not in ours}


def manual(tmp_path, demand):
    def set_manual(book):
        book.set_calc_mode("manual")

    return books.write_book(tmp_path / "book.xlsx", small(2, demand=demand), extra=set_manual)


def test_manual_calculation_is_warned_of_only_where_formulas_feed_the_inputs(tmp_path):
    in_a_note = [["Period", "Value", "Notes"], [1, 5, ("=1+1", 2)]]
    assert books.read(manual(tmp_path, in_a_note)).warnings == []
    (warning,) = books.read(manual(tmp_path, by("Period", (1, ("=1+1", 2)), (("=B4+1", 2), 3)))).warnings
    assert str(warning).startswith("Input 4!C4: Calculation is manual") and "1 more" in warning.message


def test_a_calculation_that_was_not_finished_is_warned_of(tmp_path):
    path = manual(tmp_path, by("", [("=1+1", 2)]))
    rewrite(path, swap(WORKBOOK, b'calcMode="manual"', b'calcCompleted="0"'))
    assert "before its calculation had finished" in books.read(path).warnings[0].message
