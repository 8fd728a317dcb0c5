"""A roll edits a copy, in which the planner's own work still points at the same things."""

from datetime import datetime

import openpyxl
import pytest

from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.books.saved.formulas import filled
from support import books
from support.own_work import HABITS, MINE, by_hand
from support.rolling import assert_same_inputs, checked_roll, solved_and_rolled


@pytest.fixture(scope="module")
def rolled(tmp_path_factory):
    solved = books.solve(by_hand(tmp_path_factory.mktemp("own") / "book.xlsx")).out
    books.edit_part(solved, "xl/worksheets/sheet5.xml", b"<f>A6*2</f>", b"<f>A6*2+0*N(Summary!A5)</f>")
    return checked_roll(solved)


@pytest.fixture(scope="module")
def habit(tmp_path_factory):
    done = {}

    def roll(kind):
        if kind not in done:
            done[kind] = solved_and_rolled(HABITS[kind](tmp_path_factory.mktemp("habit") / "book.xlsx"))
        return done[kind]

    return roll


def test_cells_slide_with_their_formulas_formats_and_notes(rolled):
    assert rolled.is_in_place
    assert rolled.rows("Lists", "A2:A5") == [[datetime(2027, 3, 8)], ["=A2+7"], ["=A3+7"], ["=A4+7"]]
    assert rolled.rows("Plan", "B3:F6") == [
        ["=Lists!A2", "=Lists!A3", "=Lists!A4", "=Lists!A5", "Total"],
        [20, 30, 40, 40, "=SUM(B4:E4)"],
        ["=Sales!C3*growth", "=Sales!D3*growth", "=Sales!E3*growth", 12, "=ROUND(SUM(B5:E5),0)"],
        ["=SUM(B4:B5)", "=SUM(C4:C5)", "=SUM(D4:D5)", "=SUM(E4:E5)", None],
    ]
    plan = rolled.cells("Plan")
    assert [cell.font.b for cell in plan["B4:E4"][0]] == [False, True, False, False]
    assert [cell.comment and cell.comment.text for cell in plan["B4:E4"][0]] == [
        None,
        "Trade fair",
        None,
        None,
    ]
    assert [str(each.sqref) for each in plan.conditional_formatting] == ["E4:E5"]
    assert "notes on Plan!B4 went" in rolled.text and "values in Plan!E5" in rolled.text


def test_formulas_and_names_follow_their_cells(rolled):
    changed = {
        "=Plan!D4": "=Plan!C4",
        "=Plan!B4+Plan!C4": "=10+Plan!B4",
        "=A6*2": "=A6*2+0*N(Summary!A5)",
        '=SUMIF(Plan!A:A,"Bolt",Plan!D:D)': '=SUMIF(Plan!A:A,"Bolt",Plan!C:C)',
    }
    assert rolled.rows("Mine", "A1:A10") == [[changed.get(formula, formula)] for formula, _ in MINE]
    assert openpyxl.load_workbook(rolled.out).defined_names["fair"].attr_text == "Plan!$C$4"
    assert 'Mine!A4 had "=Plan!B4+Plan!C4"' in rolled.text and "Mine!A9 pair a range" in rolled.text


def test_the_state_goes_into_the_planners_own_tables(rolled):
    assert rolled.rows("Buying", "A7:D8") == [
        [datetime(2027, 3, 22), "Bolt", 5, "by sea"],
        [datetime(2027, 3, 15), "Bolt", 26, None],
    ]
    assert rolled.rows("Buying", "A12:B12") == [["Bolt", 24]] and 'Buying!B12 had "=4+5"' in rolled.text


def test_no_outdated_value_is_kept_in_a_formula_or_a_chart(rolled):
    saved = [value for (value,) in rolled.rows("Mine", "A1:A10", data_only=True)]
    assert saved == [30, 60, 172, 30, None, None, None, 42, None, 30]
    parts = books.parts(rolled.out)
    (chart,) = [data for data in parts.values() if b"Plan!$B$4:$E$4</c:f>" in data]
    assert b"numCache" not in chart and any(b"My own words" in data for data in parts.values())


@pytest.mark.parametrize(
    ("kind", "cells", "rows"),
    [
        ("a wide Excel Table", "C4:D4", [["=SUBTOTAL(109,demand[3])", "=SUBTOTAL(109,demand[4])"]]),
        ("a wide Excel Table", "A7:B7", [["=SUM(demand[[2]:[4]])", "=SUM(demand[2])"]]),
        ("a long Excel Table", "A6:D6", [[4, "B", 8, "=demand[[#This Row],[Value]]*2"]]),
        ("one table under another", "A12:B12", [["Both", "=B9+B10"]]),
        ("a dashboard", "A1:C1", [["='Input 4'!C3", "='Input 4'!D3", "='Input 4'!E3"]]),
        ("a running total", "B5:D5", [["=SUM($B2:B2)", "=SUM($B2:C2)", "=SUM($B2:D2)"]]),
        ("an array formula", "B2:D2", [[10, 15, 15]]),
        ("inputs that read inputs", "B2:B3", [[3], [1]]),
        ("merged periods", "B1:G1", [[2, None, 3, None, 4, None]]),
    ],
)
def test_a_habit_rolls_in_place(kind, cells, rows, habit):
    assert "afresh" not in habit(kind).text and "is now on" not in habit(kind).text
    assert habit(kind).rows("Mine", cells) == rows


def test_a_formula_that_gives_way_to_its_value_is_named(habit):
    assert "Mine!B2:B3 were replaced by their values" in habit("inputs that read inputs").text
    assert 'Mine!B2:D2 had "=B6:D6*5"' in habit("an array formula").text


def test_a_chart_follows_the_rows_that_are_pushed_down(habit):
    assert any(
        b"Mine!$B$9:$B$10" in data for data in books.parts(habit("one table under another").out).values()
    )


def test_a_table_with_no_room_is_written_afresh_and_its_old_values_are_cleared(habit):
    rolled = habit("no room to grow")
    assert "demand is now on the sheet Demand, as values, because it has no room to grow" in rolled.text
    assert rolled.rows("Mine", "C2:F2") == [[None, None, None, "Remark 1"]]


@pytest.mark.parametrize("kind", ["a wide Excel Table", "a long Excel Table", "merged periods"])
def test_a_table_shrinks_where_no_period_is_added(kind, tmp_path):
    rolled = solved_and_rolled(HABITS[kind](tmp_path / "book.xlsx"), "--keep-end")
    assert rolled.is_in_place and rolled.problem.periods.values == [2, 3]


@pytest.mark.parametrize("kind", ["by hand", *HABITS])
def test_a_full_calculation_gives_the_saved_values_and_the_same_inputs(kind, rolled, habit, office, tmp_path):
    rolled = habit(kind) if kind in HABITS else rolled
    document = office.open(rolled.out)
    document.calculateAll()
    calculated = office.save(document, tmp_path / "calculated.xlsx")
    document.close(True)
    assert_same_inputs(books.read(calculated).problem, books.read(rolled.out).problem)
    before, after = books.sheet_values(rolled.out), openpyxl.load_workbook(calculated, data_only=True)
    book = FileBook(rolled.out, rolled.out)
    for title in book.sheet_names():
        for row, column in book.formulas(title):
            cell = after[title].cell(row + 1, column + 1)
            assert cell.data_type != "e" and before[title][row][column] in (None, cell.value), (title, cell)


@pytest.mark.parametrize(
    ("formula", "copy"),
    [
        ("A1+$A1+A$1+$A$1", "C2+$A2+C$1+$A$1"),
        ("SUM('Jan''s A1'!A:A,3:4)", "SUM('Jan''s A1'!C:C,4:5)"),
        ('"A1"&LOG10(A1)&YTD2027&1E5', '"A1"&LOG10(C2)&YTD2027&1E5'),
        ("demand[[#This Row],[A1]]+[1]Other!A1", "demand[[#This Row],[A1]]+[1]Other!C2"),
    ],
)
def test_only_references_change_when_a_formula_is_copied(formula, copy):
    assert filled(formula, 1, 2) == copy
