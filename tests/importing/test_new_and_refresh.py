"""`new --from` and `refresh`, with made-up extracts."""

import shutil

import openpyxl
import pytest

from support import books
from support.extracts import by_item, command, new, prices, write_files

FILES = {
    "prices.csv": "Vendor,SKU,Description,Price,Lead time (days)\nNorth,A-1,Bolt,2,7\nSouth,B-2,Nut,3,0\n",
    "stock.csv": "SKU,Bin,On hand,Reserved\nA-1,X,5,1\nA-1,Y,6,2\n",
    "demand.csv": "SKU,Date,Forecast\nA-1,2027-03-10,40\nB-2,2027-03-17,50\n",
}


@pytest.fixture
def make(tmp_path):
    def run(*options, **changed):
        files = FILES | {f"{name}.csv": text for name, text in changed.items()}
        return new(tmp_path / "plan.xlsx", write_files(tmp_path / "extracts", files), *options)

    return run


def refresh(book, *options):
    return command(book, "refresh", book, *options)


def choose(book, header, meaning):
    """Picks from the column's drop-down on the sheet Data sources."""

    def change(opened):
        (row,) = [row for row in opened["Data sources"].iter_rows() if row[1].value == header]
        row[2].value = meaning

    books.edit(book, change)


def test_a_new_workbook_plans_anyway_and_marks_what_it_assumed(make):
    said = make()
    assert said.problem.settings.plans_anyway and "is assumed to cost" in said.text
    run = books.solve(said.out)
    assert run.outcome["costs"]["purchases"] == 29 * 2 + 50 * 3
    assert "assumed" in books.all_text(books.sheet_values(run.out)["Summary"])


def test_data_sources_has_each_column_with_a_drop_down(make):
    book = make().out
    rows = books.table_under(books.sheet_values(book)["Data sources"], "File", "Column", "Means")
    stock = {row["Column"]: row["Means"] for row in rows if row["File"] == "stock.csv"}
    assert stock == {"SKU": "Item", "Bin": "Bin", "On hand": "Initial stock", "Reserved": "Not used"}
    sheet = openpyxl.load_workbook(book)["Data sources"]
    (cell,) = [row[2] for row in sheet.iter_rows() if row[1].value == "Reserved"]
    (rule,) = [rule for rule in sheet.data_validations.dataValidation if cell.coordinate in rule.sqref]
    assert {"Item", "Safety stock", "Not used"} <= {row[0].value for row in sheet[rule.formula1]}


def test_a_corrected_drop_down_holds_from_then_on(make):
    book = make().out
    choose(book, "On hand", "Not used")
    choose(book, "Reserved", "initial_stock")
    for _ in range(2):
        assert refresh(book).problem["initial_stock"].sum() == 3
    choose(book, "Reserved", "something else")
    assert "Choose from the drop-down" in refresh(book).refusal


def test_a_refresh_reads_the_new_figures_and_keeps_the_planners_own(make, tmp_path):
    book = make().out
    books.edit(book, lambda opened: opened["Order costs"].cell(5, 2, 80))
    write_files(tmp_path / "extracts", {"demand.csv": "SKU,Date,Forecast\nC-3,2027-03-02,7\n"})
    said = refresh(book)
    assert by_item(said.problem, said.problem.demand[..., 0]) == {"C-3": [7, 0, 0, 0]}
    assert (said.problem["order_cost"] == 80).all()
    assert "The total was 90, and is 7" in said.text


def test_newer_files_are_matched_by_their_columns_before_their_names(make, tmp_path):
    book = make().out
    newer = {
        "prices.csv": "SKU,Bin,On hand,Reserved\nB-2,X,9,0\n",
        "EXPORT.csv": FILES["prices.csv"] + "South,A-1,,1,0\n",
    }
    problem = refresh(book, "--from", *write_files(tmp_path / "monday", newer)).problem
    assert by_item(problem, problem["initial_stock"]) == {"B-2": 9}
    assert prices(problem)["South", "A-1"] == 1
    (stranger,) = write_files(tmp_path, {"other.csv": "Parent,Component,Qty per\nA-1,B-2,1\n"})
    assert "Import it instead" in refresh(book, "--from", stranger).refusal


def test_a_missing_file_leaves_the_workbook_as_it_is(make, tmp_path):
    book = make().out
    before = book.read_bytes()
    (tmp_path / "extracts/stock.csv").unlink()
    assert "stock.csv cannot be opened" in refresh(book).refusal
    assert book.read_bytes() == before


def test_a_received_workbooks_paths_are_not_opened_without_a_yes(make, tmp_path, monkeypatch):
    book = make().out
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "another user"))
    shutil.move(tmp_path / "extracts", tmp_path / "away")
    said = refresh(book).refusal
    assert "Nothing was read" in said and "cannot be opened" not in said
    shutil.move(tmp_path / "away", tmp_path / "extracts")
    assert refresh(book, "--yes").code == refresh(book).code == 0


def test_a_path_that_someone_else_typed_needs_a_yes_too(make, tmp_path):
    book = make().out
    (private,) = write_files(tmp_path, {"private.csv": FILES["stock.csv"]})

    def point_elsewhere(opened):
        cells = (cell for row in opened["Data sources"].iter_rows() for cell in row)
        next(cell for cell in cells if cell.value == str(tmp_path / "extracts/stock.csv")).value = str(
            private
        )

    books.edit(book, point_elsewhere)
    assert f"allowed this workbook to open: {private}." in refresh(book).refusal


def test_a_refresh_after_rolling_forward_reads_into_the_new_periods(make, tmp_path):
    solved, rolled = books.solve(make().out).out, tmp_path / "next.xlsx"
    assert command(rolled, "roll-forward", solved, "--out", rolled).code == 0
    problem = refresh(rolled).problem
    assert by_item(problem, problem.demand[..., 0]) == {"A-1": [40, 0, 0, 0], "B-2": [0, 50, 0, 0]}


@pytest.mark.parametrize(
    ("changed", "question", "answer"),
    [
        (
            {"prices": "Firma,SKU,Price\nNorth,A-1,2\nSouth,B-2,3\n"},
            '"Firma" may hold suppliers',
            "Firma=Supplier",
        ),
        (
            {"prices": "Vendor,SKU,Price,Lead time\nNorth,A-1,2,2\n"},
            "in days, in weeks",
            "Lead time=lead_time",
        ),
        (
            {"demand": "SKU,From,Until,Forecast\nA-1,2027-03-01,2027-03-09,1\n"},
            '"From" holds dates',
            "From=Date",
        ),
        (
            {"stock": "SKU,As of,On hand\nA-1,2027-01-01,5\nA-1,2027-02-01,6\n"},
            '"As of" holds dates',
            "As of=Bin",
        ),
    ],
)
def test_a_column_in_doubt_is_asked_about_once(changed, question, answer, make):
    assert make(**changed).refusal.count(question) == 1
    assert make("--column", answer, **changed).code == 0


def test_a_column_is_known_by_its_values(make):
    said = make(demand="Ref,Wanted,Forecast\nA-1,2027-03-10,40\nB-2,2027-03-17,50\n")
    assert by_item(said.problem, said.problem.demand[..., 0]) == {"A-1": [0, 40, 0, 0], "B-2": [0, 0, 50, 0]}
    assert 'Took "Ref" for Item by its values' in said.text


def test_one_excel_file_with_a_sheet_for_each_extract(tmp_path):
    tables = {name[:-4]: [line.split(",") for line in text.splitlines()] for name, text in FILES.items()}
    file = books.write_book(tmp_path / "erp.xlsx", tables | {"Read me": [["Made up"]]}, "sheets")
    said = new(tmp_path / "plan.xlsx", [file])
    assert "erp.xlsx [Read me]: left out" in said.text
    for problem in (said.problem, refresh(said.out).problem):
        assert (problem.demand.sum(), problem["initial_stock"].sum(), len(prices(problem))) == (90, 11, 2)
