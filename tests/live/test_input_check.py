"""The Summary's "inputs have changed", as a spreadsheet works it out with no add-in."""

import shutil
from datetime import datetime

import pytest

from support import books
from support.cases import TEMPLATES, by, small
from support.office import cell


def says_changed(document):
    document.calculateAll()
    return "inputs have changed" in cell(document, "Summary", "A3").String


@pytest.mark.parametrize(
    ("sheet", "address", "typed"),
    [
        ("Input 4", "C4", "10.000001"),
        ("Input 5", "B4", "normal(2; 0.2)"),
        ("Input 6", "C5", "0"),  # a blank becomes 0
        ("Input 6", "C4", ""),
        ("Input 6", "C7", "5"),  # a new row
        ("Input 2", "C3", "holding_cost"),  # a new column
        ("Input 4", "C4", "=NA()"),
    ],
)
def test_any_edit_shows_and_undoing_it_clears_it(sheet, address, typed, office, calc, tmp_path):
    days = [datetime(2027, 1, 1), datetime(2027, 2, 1)]
    tables = small(
        demand=by("Period", (days[0], 10), (days[1], ("=29/7", 29 / 7))), unit_price="normal(2; 0.1)"
    )
    tables |= {"supplier_capacity": by("Period", (days[0], 999_999_999_999), (days[1], None))}
    tables |= {
        "periods": [["Period"], *([day] for day in days)],
        "settings": by("Setting", ("whole_units", True)),
    }
    document = office.open(books.solve(books.write_book(tmp_path / "book.xlsx", tables)).out)
    assert not says_changed(document)
    edited = cell(document, sheet, address)
    before, edited.Formula = edited.Formula, typed
    assert says_changed(document)
    edited.Formula = before
    assert not says_changed(document)


def test_inserted_rows_count_and_notes_do_not(office, calc, tmp_path):
    tables = small(2, demand=[["Period", "Value", "Notes"], [1, 5, "sure"], [2, 6, "a guess"]])
    document = office.open(books.solve(books.write_book(tmp_path / "book.xlsx", tables)).out)
    cell(document, "Input 4", "D4").String = "less sure"
    assert not says_changed(document)
    document.Sheets.getByName("Input 4").Rows.insertByIndex(4, 1)
    assert says_changed(document)


@pytest.mark.parametrize("path", sorted(TEMPLATES.glob("*.xlsx")), ids=lambda path: path.stem)
def test_no_template_says_it(path, office, calc, tmp_path):
    assert not says_changed(office.open(shutil.copyfile(path, tmp_path / "book.xlsx")))
