"""What a rolled workbook shows of the last plan, and what it remembers of it."""

import shutil

import openpyxl
import pytest

from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.reading.saved_plan import Saved
from lotwise_excel.rolling.results import ROLLED
from lotwise_excel.sheet import ownership
from support import books
from support.cases import ROOT
from support.extracts import command
from support.rolling import checked_roll, roll
from support.week import buyer, order_now, type_in


@pytest.fixture
def solved(tmp_path):
    return books.solve(books.write_book(tmp_path / "book.xlsx", buyer())).out


def result_titles(path):
    return ownership.result_sheets(FileBook(path, path))


def test_result_sheets_stay_but_show_no_plan_and_nothing_can_be_exported(solved):
    solved = books.run("stress", solved, "--draws", 10).out
    rolled = checked_roll(solved).out
    titles, sheets = result_titles(rolled), books.sheet_values(rolled)
    assert titles == result_titles(solved)
    for title in set(titles.values()) - {"Plan data"}:
        assert ROLLED in books.all_text(sheets[title])
        assert all(cell is None or isinstance(cell, str) for row in sheets[title] for cell in row)
    assert not [name for name in books.parts(rolled) if "chart" in name]
    for name in ("export-orders", "share", "roll-forward"):
        assert "has no plan" in command(rolled, name, rolled).refusal


def test_the_next_solve_has_the_same_layout_and_sees_no_changed_input(solved):
    again = books.solve(checked_roll(solved).out)
    before, after = books.sheet_values(solved), books.sheet_values(again.out)
    assert after["Orders"][3] == before["Orders"][3]
    assert not [title for title, rows in after.items() if ROLLED in books.all_text(rows)]
    assert "No input" in books.all_text(after["Changes"])
    assert command(again.out, "export-orders", again.out).code == 0


def test_a_typed_quantity_is_carried_as_stock_and_locks_no_line_of_the_next_week(solved):
    type_in(solved, "Order now", "Your quantity", 13, "North", "Bolt")
    assert "Your quantities" in command(solved, "roll-forward", solved).refusal
    rolled = checked_roll(books.solve(solved).out)
    assert rolled.problem["initial_stock"].tolist() == [30, 0, 0]
    line = order_now(books.solve(rolled.out).out)["North", "Bolt"]
    assert (line["Quantity"], line["Your quantity"]) == (7, None)


def test_a_plan_of_an_older_lotwise_is_remembered_so_that_the_next_holds_still(tmp_path):
    book = shutil.copyfile(ROOT / "tests/frozen/format_2.xlsx", tmp_path / "book.xlsx")
    assert not Saved.read(FileBook(book, book)).memory
    rolled = checked_roll(book)
    assert rolled.is_in_place
    run = books.run("solve", rolled.out, "--gap", 0.05)
    placed = books.run("stress", book, "--draws", 10).outcome["orders"]
    week = run.outcome["orders"][0]["period"]
    lines = [
        {(o["supplier"], o["item"], o["quantity"]) for o in orders if o["period"] == week}
        for orders in (placed, run.outcome["orders"])
    ]
    assert lines[0] and lines[0] == lines[1]
    assert "Changes" in books.sheet_values(run.out)


def test_a_note_on_a_result_sheet_is_kept_and_named(solved):
    books.edit(
        solved, lambda book: setattr(book["Stock"]["B6"], "comment", openpyxl.comments.Comment("Hm", ""))
    )
    rolled = roll(solved)
    assert "The sheet Stock holds a note of yours" in rolled.text
    assert books.all_text(books.sheet_values(rolled.out)["Stock"]) == ROLLED
    assert openpyxl.load_workbook(rolled.out)["Stock"]["B6"].comment.text == "Hm"
