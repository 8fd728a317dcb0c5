"""The button Roll forward, in LibreOffice."""

import pytest

from support import books
from support.extracts import by_item, new, write_files
from support.office import cell
from support.own_work import by_hand
from support.ribbon import titled

FILES = {
    "prices.csv": "Vendor,SKU,Price\nNorth,007,2000\n",
    "stock.csv": "SKU,On hand\n007,50\n",
    "demand.csv": "SKU,Date,Forecast\n007,2027-03-01,40\n007,2027-03-17,50\n",
}


def test_the_open_workbook_is_copied_with_the_planners_own_work(ribbon, office, calc, tmp_path):
    document = office.open(by_hand(tmp_path / "book.xlsx"))
    assert ribbon.click("Solve", document) == ""
    cell(document, "Mine", "B1").Formula = "=$Summary.A5"  # Nothing has been saved since.
    said = ribbon.click("Roll forward", document)
    assert "Rolled forward" in said and "because" not in said
    rolled = titled(calc, "book_next.xlsx")
    assert cell(rolled, "Plan", "B4:F4").getDataArray() == [[20, 30, 40, 40, 130]]
    assert [cell(rolled, "Mine", at).Value for at in ("A1", "A5", "A6", "B1")] == [30, 31, 24, 0]
    assert rolled.Sheets.getByName("Plan").Charts.Count == 1
    assert "has no plan" in ribbon.click("This period", rolled)
    assert ribbon.click("Solve", rolled) == ""
    assert cell(rolled, "Mine", "B1").Value == cell(rolled, "Summary", "A5").Value > 0
    assert rolled.Sheets.hasByName("Changes")


def test_stock_is_the_plans_until_its_file_is_exported_anew(ribbon, office, calc, tmp_path):
    def stock(document):
        problem = books.read(office.save(document, tmp_path / "saved.xlsx")).problem
        return by_item(problem, problem["initial_stock"])

    folder = tmp_path / "erp"
    document = office.open(books.solve(new(tmp_path / "book.xlsx", write_files(folder, FILES)).out).out)
    assert "stock.csv has not changed" in ribbon.click("Roll forward", document)
    rolled = titled(calc, "book_solved_next.xlsx")
    assert "kept as the roll left it" in ribbon.click("Refresh", rolled)
    assert stock(rolled) == {"007": 10}
    write_files(folder, {"stock.csv": "SKU,On hand\n007,8\n"})
    ribbon.click("Refresh", rolled)
    assert stock(rolled) == {"007": 8}


@pytest.mark.parametrize(("answer", "stock"), [("ok", 8), ("cancel", 10)])
def test_a_received_workbook_asks_first(answer, stock, click, office, calc, tmp_path, monkeypatch):
    """With no copy from Excel, as for an .xlsb, the new workbook has the values alone."""
    solved = books.solve(new(tmp_path / "book.xlsx", write_files(tmp_path / "erp", FILES)).out).out
    write_files(tmp_path / "erp", {"stock.csv": "SKU,On hand\n007,8\n"})
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "another user"))
    office.open(solved)
    calc.answers = [answer]
    click("roll", solved.name, tmp_path)
    assert str(tmp_path / "erp/stock.csv") in calc.alerts[0] and "without your formulas" in calc.alerts[1]
    assert books.read(tmp_path / "book_solved_next.xlsx").problem["initial_stock"].tolist() == [stock]
