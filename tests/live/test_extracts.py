"""New from extracts, Import and Refresh, in LibreOffice."""

import shutil

import pytest

from support import books
from support.cases import TEMPLATES, by, shared, small
from support.extracts import REAL, by_item, new, prices, write_files
from support.office import cell
from support.ribbon import in_front, titled

FILES = {
    "prices.csv": "Vendor,SKU,Price\nNorth,007,2\nSouth,B-2,3\n",
    "Bestände.csv": "SKU,Bin,On hand\n007,X,5\n007,Y,6\n",
    "demand.csv": "SKU,Date,Forecast\n007,2027-03-10,40\nB-2,2027-03-17,50\n",
}


@pytest.fixture
def saved(office, tmp_path):
    """The inputs of a document, as it stands."""
    return lambda document: books.read(office.save(document, tmp_path / "saved.xlsx")).problem


@pytest.fixture
def blank(opened):
    return opened({"notes": [["Anything"]]}, how="sheets")


def newest(calc, office):
    made = max((office.folder / "Documents/Lotwise").glob("*.xlsx"), key=lambda path: path.stat().st_mtime)
    return titled(calc, made.name)


def as_request(paths):
    return ",".join(str(path).encode("utf-16-be").hex() for path in paths)


def row_of(document, header):
    rows = cell(document, "Data sources", "B1:B60").getDataArray()
    return rows.index([header]) + 1


def test_from_extracts_to_a_plan_and_on_to_next_week(ribbon, blank, calc, office, saved, tmp_path):
    ribbon.answer(write_files(tmp_path / "extracts", FILES), "2027-03-01", "4 weeks")
    assert "offers: 2 added" in ribbon.click("From my extracts", blank)
    document = newest(calc, office)
    assert ribbon.click("Solve", document) == ""
    assert cell(document, "Summary", "A5").Value == pytest.approx(29 * 2 + 50 * 3 + 2 * 50, abs=1)

    write_files(tmp_path / "extracts", {"demand.csv": "SKU,Date,Forecast\nC-3,2027-03-02,7\n"})
    assert "demand: 1 added, 0 changed, 2 removed" in ribbon.click("Refresh", document)
    problem = saved(document)
    assert by_item(problem, problem.demand[..., 0]) == {"C-3": [7, 0, 0, 0]}
    assert in_front(document)[0] == "Data sources"
    assert "$A$" in cell(document, "Data sources", f"C{row_of(document, 'On hand')}").Validation.getFormula1()

    ribbon.answer(write_files(tmp_path / "monday", {"EXPORT.csv": "SKU,Bin,On hand\nB-2,X,9\n"}))
    ribbon.click("Refresh from", document)
    ribbon.answer(write_files(tmp_path, {"orders.csv": "PO,SKU,Due date,Qty\nP1,007,2027-03-09,4\n"}))
    ribbon.click("Import", document)
    problem = saved(document)
    assert by_item(problem, problem["initial_stock"]) == {"B-2": 9}
    assert by_item(problem, problem["open_orders"]) == {"007": [0, 4, 0, 0]}


def test_a_doubt_is_answered_on_the_sheet(ribbon, blank, calc, office, saved, tmp_path):
    files = FILES | {"prices.csv": FILES["prices.csv"].replace("Vendor", "Firma")}
    ribbon.answer(write_files(tmp_path / "extracts", files), "2027-03-01", "1 month")
    said = ribbon.click("From my extracts", blank)
    assert '"Firma" may hold suppliers' in said and "--column" not in said
    document = newest(calc, office)
    cell(document, "Data sources", f"C{row_of(document, 'Firma')}").String = "Supplier"
    ribbon.click("Refresh", document)
    assert prices(saved(document)) == {("North", "007"): 2, ("South", "B-2"): 3}


def test_a_cancelled_dialog_starts_nothing_and_a_bad_answer_is_named(ribbon, blank, tmp_path):
    files = write_files(tmp_path, FILES)
    for answers in (([],), (files,), (files, "2027-03-01")):
        ribbon.answer(*answers)
        assert ribbon.press("From my extracts", blank) is None
    ribbon.answer(files, "01/03/2027", "4 weeks")
    assert "is not a day such as" in ribbon.click("From my extracts", blank)


def test_the_example_extracts(ribbon, blank, calc, office):
    assert "items: 12 added" in ribbon.click("From example extracts", blank)
    assert newest(calc, office).Sheets.hasByName("Bill of materials")


@pytest.mark.parametrize("name", REAL)
def test_real_extracts_from_the_ribbon(name, ribbon, blank, calc, office):
    start, every, periods = REAL[name]
    ribbon.answer(sorted(shared(f"extracts/{name}").iterdir()), start, f"{periods} {every}s")
    assert "then click Solve" in ribbon.click("From my extracts", blank)
    document = newest(calc, office)
    settings = cell(document, "Settings", "A1:A40").getDataArray()
    cell(document, "Settings", f"B{settings.index(['Gap']) + 1}").Value = 0.05
    assert ribbon.click("Solve", document) == ""
    assert in_front(document)[0] == "Summary" and cell(document, "Summary", "A5").Value > 100_000
    assert document.Sheets.hasByName("Exceptions")


@pytest.mark.parametrize("answers", [["yes"], ["no", "ok"], ["cancel"]])
def test_import_asks_whether_to_replace_or_merge(answers, click, office, calc, saved, tmp_path):
    document = office.open(shutil.copyfile(TEMPLATES / "starter.xlsx", tmp_path / "book.xlsx"))
    old, calc.answers = prices(saved(document)), list(answers)
    text = "Supplier,Item,Price\nNorthmill Paper,Paper cups 8 oz,32\nNorthmill Paper,Wooden forks,9\n"
    click("import", files=as_request(write_files(tmp_path, {"one.csv": text})))
    given = {("Northmill Paper", "Paper cups 8 oz"): 32, ("Northmill Paper", "Wooden forks"): 9}
    assert prices(saved(document)) == {"yes": given, "no": old | given, "cancel": old}[answers[0]]
    assert f"{len(old) - 1} removed" in calc.alerts[0]


@pytest.mark.parametrize("how", ["names", "tables"])
def test_new_members_extend_the_users_own_lists(how, click, opened, saved, tmp_path):
    document = opened(small(2, unit_price=by("Supplier Item", ("S", "A", 2))), how=how)
    click("import", files=as_request(write_files(tmp_path, {"p.csv": "Vendor,SKU,Price\nS,A,3\nT,007,4\n"})))
    assert prices(problem := saved(document)) == {("S", "A"): 3, ("T", "007"): 4}
    assert problem.warnings == ()


def test_a_received_workbook_asks_before_it_opens_a_path(click, office, calc, tmp_path, monkeypatch):
    office.open(new(tmp_path / "book.xlsx", write_files(tmp_path / "extracts", FILES)).out)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "another user"))
    calc.answers = ["cancel"]
    click("refresh")
    assert str(tmp_path / "extracts/prices.csv") in calc.alerts[0] and "Nothing was read" in calc.alerts[1]


def test_nothing_is_written_over_what_was_typed_meanwhile(click, opened, calc, tmp_path, monkeypatch):
    document = opened(small(demand=by("Item", ("A", 5))))

    def type_then_agree(prompt, *_):
        calc.alerts.append(prompt)
        cell(document, "Input 4", "C4").Value = 6
        return "ok"

    monkeypatch.setattr(calc, "alert", type_then_agree)
    click("import", files=as_request(write_files(tmp_path, {"d.csv": "Item,Demand\nA,7\n"})))
    assert "changed meanwhile" in calc.alerts[-1] and cell(document, "Input 4", "C4").Value == 6
