"""The Item view, worked in LibreOffice as a manager would: choose an item, and read its figures."""

import openpyxl
import pytest

from lotwise_excel.books.saved.closed_formulas import is_closed
from lotwise_excel.books.saved.extract import only_sheets
from lotwise_excel.terminal.cli import main
from support import books
from support.cases import by, small
from support.office import cell, properties

# Excel's own lookups confuse these with each other, or cannot find them.
CODES = ["007", "07", "1E5", 100000, "A*", "AB", "A?", "~x", "x", ">5", "=1+1", "TRUE", 'a"b', "1-4"]
TABLE = "A20:N23"  # the header and three periods


def odd_codes():
    """The nth item has a demand of n, 2n and 3n, and starts with what the first period needs."""
    numbered = list(enumerate(CODES, 1))
    case = small(
        3,
        demand=by("Period Item", *((t, code, n * t) for n, code in numbered for t in (1, 2, 3))),
        initial_stock=by("Item", *((code, n) for n, code in numbered)),
        holding_cost=1,
    )
    described = ([code, f"Part {n}" if n % 2 else None, f"u{n}"] for n, code in numbered)
    return case | {"items": [["Item", "Description", "Unit"], *described]}


def shown(document, choice, title="Item view"):
    """The description, unit and outlook, and each column by its header."""
    cell(document, title, "B4").String = choice
    header, *rows = cell(document, title, TABLE).getDataArray()
    words = [text for (text,) in cell(document, title, "B5:B7").getDataArray()]
    return words, {name: [row[n] for row in rows] for n, name in enumerate(header)}


def assert_shows_every_item(document, title="Item view"):
    listed = cell(document, title, "B4").Validation.getFormula1()
    entries = document.Sheets.getCellRangesByName(listed)[0].getDataArray()
    assert len(entries) == len(CODES)
    for n, (entry,) in enumerate(entries, 1):
        (description, unit, outlook), columns = shown(document, entry, title)
        assert (description, unit) == (f"Part {n}" if n % 2 else "", f"u{n}")
        assert outlook == f"{CODES[n - 1]} is never short."
        assert (columns["Demand"], columns["Opening stock"]) == ([n, 2 * n, 3 * n], [n, 0, 0])
        assert (columns["Orders placed"], columns["Ordered from"]) == ([0, 2 * n, 3 * n], ["", "S", "S"])


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    return books.solve(books.write_book(tmp_path_factory.mktemp("codes") / "book.xlsx", odd_codes())).out


def test_every_code_shows_its_own_figures_after_other_sheets_are_sorted_and_cut(solved, office, calc):
    document = office.open(solved, ReadOnly=False)
    field = office.root.struct("com.sun.star.table.TableSortField")
    field.Field, field.IsAscending = 1, False
    cell(document, "Stock", "A7:Q48").sort(properties(office.root, SortFields=[field]))
    document.Sheets.getByName("Orders").Rows.removeByIndex(6, 5)
    assert_shows_every_item(document)
    assert shown(document, " ab ")[1]["Demand"] == [6, 12, 18]
    (_, _, outlook), columns = shown(document, "7")
    assert outlook.startswith("No item has this code") and columns["Demand"] == [0, 0, 0]


def test_a_results_only_copy_still_works_even_of_a_file_that_another_program_saved(
    solved, office, calc, tmp_path
):
    saved = office.save(office.open(solved, ReadOnly=True), tmp_path / "saved.xlsx")
    assert main(["share", str(saved), "--out", str(tmp_path / "copy.xlsx")]) == 0
    assert_shows_every_item(office.open(tmp_path / "copy.xlsx"))


def test_a_live_solve_writes_it_under_free_titles_and_keeps_the_choice(opened, click, calc):
    def own_sheets(book):
        book.add_worksheet("Item view"), book.add_worksheet("Item data")

    document = opened(odd_codes(), extra=own_sheets)
    click()
    assert calc.alerts == []
    assert_shows_every_item(document, "Lotwise Item view")
    shown(document, "007", "Lotwise Item view")
    click()
    assert cell(document, "Lotwise Item view", "B4").String == "007  Part 1"
    assert document.Sheets.getByName("Lotwise Item view").Charts.Count == 1


def test_the_figures_are_those_of_the_plan_and_are_saved_as_they_calculate(office, calc, tmp_path):
    """M has 4 in stock and 2 on order. P takes 2 of it a unit, and a purchase takes two periods."""
    case = small(
        3,
        items=["P", "M"],
        settings={"shortages": "plan anyway"},
        demand=by("Item", ("P", 5)),
        unit_price=by("Item", ("M", 2)),
        bill_of_materials=by("Material Item", ("M", "P", 2)),
        initial_stock=by("Item", ("M", 4)),
        open_orders=by("Period Item", (2, "M", 2)),
        safety_stock=by("Item", ("M", 3)),
        lead_time=2,
        holding_cost=1,
    )
    path = books.solve(books.write_book(tmp_path / "book.xlsx", case)).out
    assert books.package_faults(path) == []
    document, saved = office.open(path), books.sheet_values(path)
    document.calculateAll()
    for title, address in (("Item view", "A4:N24"), ("Item data", "A2:C26")):
        top = int(address[1])
        for calculated, row in zip(
            cell(document, title, address).getDataArray(), saved[title][top - 1 :], strict=False
        ):
            assert calculated == ["" if value is None else value for value in row[: len(calculated)]]

    _, material = shown(document, "M")
    assert (material["Open orders"], material["Planned receipts"]) == ([0, 2, 0], [0, 0, 27])
    assert (material["Orders placed"], material["Used in production"]) == ([27, 0, 0], [4, 2, 24])
    assert (material["Closing stock"], material["Safety stock"]) == ([0, 0, 3], [3, 3, 3])
    assert cell(document, "Item data", "B24:C26").getDataArray() == [[0, 3], [0, 3], [3, 3]]  # the chart's
    (_, _, outlook), product = shown(document, "P")
    assert (product["Produced"], product["Short"]) == ([2, 1, 12], [3, 7, 0])
    assert outlook == "P is first short in period 1, by 3."


def test_it_opens_on_the_chosen_item_or_else_on_the_most_urgent(tmp_path):
    def solved_with(choice):
        books.edit(path, lambda book: book["Item view"].cell(4, 2, choice))
        return books.sheet_values(books.solve(path).out)["Item view"][3][1]

    case = small(2, items=["A", 12, "C"], demand=by("Item", ("A", 9), (12, 1), ("C", 5)), lost_sale_penalty=9)
    case["supplier_capacity"] = by("Item", ("C", 4))
    path = books.solve(books.write_book(tmp_path / "book.xlsx", case)).out
    assert books.sheet_values(path)["Item view"][3][1] == "C"
    assert [solved_with(choice) for choice in ("a  Old words", 12, "gone")] == ["A", "12", "C"]


def test_codes_that_differ_only_by_case_never_reach_it_as_two_items(tmp_path):
    run = books.solve(books.write_book(tmp_path / "book.xlsx", small(items=["ab", "AB"])))
    assert run.code != 0 and "twice" in run.text


def test_a_material_of_a_family_shows_its_familys_stock(tmp_path):
    case = small(items=["F", "M"], family=by("Item", ("M", "F")), demand=by("Item", ("F", 6)))
    case["unit_price"] = by("Item", ("M", 2))
    view = books.sheet_values(books.solve(books.write_book(tmp_path / "book.xlsx", case)).out)["Item view"]
    assert view[6][1] == "M is stocked as F, which is never short."
    (first, _) = books.table_under(view, "Period")[:2]
    assert (first["Demand"], first["Orders placed"]) == (6, 6)


@pytest.mark.parametrize(
    "formula",
    [
        "Prices!A1",
        "'Item view:Prices'!A1",
        "[1]Sheet1!A1",
        "SUM(demand)",
        'INDIRECT("Prices!A1")',
        "offers[Price]",
    ],
)
def test_a_formula_that_reads_anything_else_is_not_shared(formula):
    assert not is_closed(formula, ["Item view", "Item data"])


def test_a_drop_down_as_excel_saves_it_is_shared_and_a_users_formula_is_not(solved, tmp_path):
    path = tmp_path / "excel.xlsx"
    path.write_bytes(solved.read_bytes())

    def scribble(book):
        book["Item view"]["P1"] = "='Input 5'!B4"
        book["Item view"].data_validations.dataValidation.clear()

    books.edit(path, scribble)
    part = f"xl/worksheets/sheet{openpyxl.load_workbook(path).sheetnames.index('Item view') + 1}.xml"
    books.edit_part(path, part, b"</worksheet>", EXCELS_DROP_DOWN + b"</worksheet>")
    titles = ["Item view", "Item data"]
    path.write_bytes(only_sheets(path.read_bytes(), titles, str, titles))
    view = openpyxl.load_workbook(path)["Item view"]
    (drop_down,) = view.data_validations.dataValidation
    assert (str(drop_down.sqref), drop_down.formula1) == ("B4", "'Item data'!$C$29:$C$42")
    assert view["P1"].value is None and view["C21"].value.startswith("=INDEX(")


EXCELS_DROP_DOWN = b"""<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}"
xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main">
<x14:dataValidations count="1" xmlns:xm="http://schemas.microsoft.com/office/excel/2006/main">
<x14:dataValidation type="list"><x14:formula1><xm:f>'Item data'!$C$29:$C$42</xm:f></x14:formula1>
<xm:sqref>B4</xm:sqref></x14:dataValidation></x14:dataValidations></ext></extLst>"""
