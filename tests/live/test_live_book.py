"""The live path, run in this process against LibreOffice."""

from datetime import datetime

import openpyxl
import pytest
import xlwings

from lotwise_excel.books.live.book import LiveBook
from lotwise_excel.reading.inputs import read_inputs
from support import books
from support.cases import ROOT, load, scenarios, small
from support.layouts import any_layout
from support.messy_books import BOOKS, DEMAND
from support.office import cell
from support.random_cases import tiny_case


def filled_cells(rows):
    """Every value but the line that says when it was solved."""
    return {
        (r, c): round(value, 6) if isinstance(value, float) else value
        for r, row in enumerate(rows)
        for c, value in enumerate(row)
        if value not in (None, "") and r != 1
    }


def assert_same_as_file_path(office, document, tmp_path, command="solve"):
    live = books.sheet_values(office.save(document, tmp_path / "live.xlsx"))
    run = books.run(command, tmp_path / "book.xlsx")
    if run.code:
        assert run.outcome["problems"][0]["message"] in books.all_text(live["Problems"])
        return
    saved = books.sheet_values(run.out)
    assert list(live) == list(saved)
    del saved["Plan data"], saved["Input check"]
    for title, rows in saved.items():
        assert filled_cells(live[title]) == filled_cells(rows), title


@pytest.mark.parametrize("seed", range(1, 7))
def test_live_and_file_paths_write_the_same_sheets(seed, office, opened, click, calc, tmp_path):
    tables = (
        tiny_case(seed) if seed % 2 else load(ROOT / f"tests/cases/core/mixed_{seed + 6:02}.json")["tables"]
    )
    tables["settings"].append(["gap", 0])
    document = opened(any_layout(tables, seed), how=("names", "sheets")[seed % 3 == 0])
    click()
    assert calc.alerts == []
    assert_same_as_file_path(office, document, tmp_path)


def test_dates_tables_and_names_that_look_like_formulas(office, opened, click, tmp_path):
    tables = small(suppliers=["=1+1"], items=["007", "1-4"], spot_price=9)
    tables["periods"] = [["Period"], [datetime(2027, 1, 1)], [datetime(2027, 2, 1)]]
    document = opened(tables, how="tables")
    click()
    assert_same_as_file_path(office, document, tmp_path)
    written = openpyxl.load_workbook(tmp_path / "live.xlsx")
    assert written["Stock"].auto_filter.ref.startswith("A6:")
    assert written["Summary"].sheet_properties.pageSetUpPr.fitToPage
    first = books.table_under(books.sheet_values(tmp_path / "live.xlsx")["Orders"], "Period")[0]
    assert (first["Period"], first["Supplier"], first["Item"]) == (datetime(2027, 1, 1), "=1+1", "007")


def test_solving_again_rewrites_in_place_and_spares_the_users_sheets(opened, click, calc):
    document = opened(
        small(periods=3, holding_cost=1), extra=lambda book: book.add_worksheet("Summary").write(0, 0, "mine")
    )
    click()
    cell(document, "Summary", "B1").Formula = "=$'Lotwise Summary'.A5"
    titles = document.Sheets.ElementNames
    cell(document, "Input 0", "B6").clearContents(1)  # drop period 3
    click()
    assert calc.alerts == []
    assert [title for title in document.Sheets.ElementNames if title != "Changes"] == titles
    assert (cell(document, "Summary", "A1").String, cell(document, "Summary", "B1").Value) == ("mine", 40)
    assert document.Sheets.getByName("Lotwise Summary").DrawPage.Count == 3
    assert cell(document, "Stock", "A9").String == ""


def test_problems_go_on_a_sheet_and_are_cleared_once_mended(opened, click):
    document = opened(small(supplier_capacity=50, holding_cost=1))
    cell(document, "Input 6", "B4").Formula = "=NA()"
    cell(document, "Input 7", "B4").Formula = "=SQRT(-1)+INDIRECT(1)"
    click()
    assert document.CurrentController.ActiveSheet.Name == "Problems"
    first, second = cell(document, "Problems", "A6:C7").getDataArray()
    assert first == ["Input 6", "B4", "The cell shows #N/A."]
    assert second[:2] == ["Input 7", "B4"]

    cell(document, "Input 6", "B4").Value, cell(document, "Input 7", "B4").Value = 50, 1
    click()
    assert cell(document, "Summary", "A5").Value == 20
    assert cell(document, "Problems", "A3").String == "The last solve found no problems."


def test_currency_cells_keep_all_their_decimals(opened, click):
    def as_currency(book):
        book.get_worksheet_by_name("Input 5").write(
            3, 1, 0.00125, book.add_format({"num_format": "[$$-409]0.00"})
        )

    document = opened(small(demand=100_000), extra=as_currency)
    click()
    assert cell(document, "Summary", "A5").Value == pytest.approx(125)


@pytest.mark.parametrize("command", ["stress", "replay", "sweep", "compare"])
def test_a_study_is_written_as_on_the_file_path(command, office, opened, click, tmp_path):
    cases = [["Case", "Input", "Change"], ["More", "demand", 0.5]]
    document = opened(small(periods=2, demand="poisson(9)", spot_price=9, what_if=cases) | scenarios(7, 12))
    click(command)
    shown = document.CurrentController.ActiveSheet
    assert shown.Name.lower().startswith(command) and shown.Charts.Count >= 2
    assert not document.Sheets.getByName("Plan data").IsVisible
    assert_same_as_file_path(office, document, tmp_path, command)


@pytest.mark.parametrize("kind", BOOKS)
def test_a_habit_of_planners_is_read_live_and_after_libreoffice_saves_it(kind, office, calc, tmp_path):
    document = office.open(BOOKS[kind](tmp_path / "book.xlsx"))
    for read in (
        read_inputs(LiveBook(xlwings.books["book.xlsx"], None)),
        books.read(office.save(document, tmp_path / "saved.xlsx")),
    ):
        assert (read.problem.demand[..., 0].tolist(), read.warnings) == (DEMAND, [])


def test_what_is_in_doubt_names_its_cell_on_the_live_path_too(opened, click):
    document = opened(small(demand="1,234", defect_rate=7.5))
    click()
    listed = books.all_text(cell(document, "Problems", "A6:D7").getDataArray())
    assert "Input 4 B4" in listed and "could mean 1234 or 1.234" in listed and "write 7.5%" in listed
