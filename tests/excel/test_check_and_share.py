import re

import openpyxl
import pytest

from lotwise_excel.books.saved.package import Package
from lotwise_excel.books.saved.workbook import sheet_parts
from lotwise_excel.terminal.cli import main
from support import books
from support.cases import TEMPLATES, by, small

SECRETS = (b"Hushco", b"7777", b"normal(", b"private note", b"Input 5")


def test_check_lists_problems_with_links_to_their_cells(tmp_path):
    path = books.write_book(tmp_path / "book.xlsx", small(demand=-1, unit_price=by("Supplier", ("X", 2))))
    run = books.run("check", path)
    assert (run.code, run.cells) == (2, ["Input 5!B4", "Input 4!B4"])
    sheet = openpyxl.load_workbook(run.out)["Problems"]
    assert sheet["A1"].value == "2 problems found"
    assert [sheet[cell].hyperlink.location for cell in ("B7", "B6")] == [
        "'Input 4'!$B$4:$B$4",
        "'Input 5'!$B$4:$B$4",
    ]
    assert books.package_faults(run.out) == []


def test_check_passes_a_sound_workbook_and_warns_of_a_bad_study_table(tmp_path):
    run = books.run("check", books.write_book(tmp_path / "book.xlsx", small()))
    assert (run.code, run.outcome["status"], run.outcome["out"]) == (0, "ok", None)
    cases = [["Case", "Input", "Change"], ["Up", "prize", 0.1]]
    run = books.run("check", books.write_book(tmp_path / "book.xlsx", small(what_if=cases)))
    assert run.code == 0 and "prize" in run.outcome["warnings"][0]


@pytest.fixture
def solved(tmp_path):
    def own_work(book):
        book.add_worksheet("Mine").write(0, 0, "private note")
        book.get_worksheet_by_name("Input 5").hide()
        book.set_properties({"comments": "private note"})

    prices = by("Supplier", ("S", 2), ("Hushco", 7777))
    tables = small(
        2, ["S", "Hushco"], demand="normal(9; 1)", unit_price=prices, supplier_capacity=9, spot_price=5
    )
    path = books.run("stress", books.write_book(tmp_path / "book.xlsx", tables, extra=own_work)).out

    def scribble(book):
        book["Orders"]["K1"] = "='Input 5'!C5"
        chart = openpyxl.chart.BarChart()
        chart.add_data(openpyxl.chart.Reference(book["Input 5"], 3, 4, 3, 5))
        book["Costs"].add_chart(chart, "K1")

    books.edit(path, scribble)
    return path


def test_a_results_only_copy_holds_nothing_of_the_inputs(solved, tmp_path):
    out = tmp_path / "manager.xlsx"
    assert main(["share", str(solved), "--out", str(out)]) == 0
    everything = b"".join(books.parts(out).values())
    assert [secret for secret in SECRETS if secret in b"".join(books.parts(solved).values())] == list(SECRETS)
    assert [secret for secret in SECRETS if secret in everything] == []
    package = Package(out.read_bytes())
    sheets = {title: package.read(part) for title, part in sheet_parts(package).items()}
    with_formulas = [title for title, data in sheets.items() if re.search(rb"<f[ >]|<hyperlink", data)]
    assert with_formulas == ["Item view", "Item data"]
    copy = openpyxl.load_workbook(out)
    assert copy.active.title == "Summary" and len(copy["Summary"]._charts) >= 2 and not copy.defined_names
    assert {"Expected values", "Mine", "Plan data"}.isdisjoint(copy.sheetnames)
    assert books.sheet_values(out)["Stock"] == books.sheet_values(solved)["Stock"]


@pytest.mark.parametrize("path", sorted(TEMPLATES.glob("*.xlsx")), ids=lambda path: path.stem)
def test_a_shared_template_is_a_valid_package(path, tmp_path):
    assert main(["share", str(path), "--out", str(tmp_path / "copy.xlsx")]) == 0
    assert books.package_faults(tmp_path / "copy.xlsx") == []
    assert books.sheet_values(tmp_path / "copy.xlsx")["Orders"] == books.sheet_values(path)["Orders"]


def test_with_inputs_it_is_the_whole_workbook_and_a_stale_plan_is_not_shared(solved, capsys):
    assert main(["share", str(solved), "--with-inputs"]) == 0
    assert solved.with_stem(f"{solved.stem}_shared").read_bytes() == solved.read_bytes()
    books.edit(solved, lambda book: book["Input 6"].cell(4, 2, 8))
    assert main(["share", str(solved)]) == 2
    assert "inputs have changed" in capsys.readouterr().err


LABEL = "MSIP_Label_11111111-2222-3333-4444-555555555555"
LABEL_PART = b'<labelList xmlns="http://schemas.microsoft.com/office/2020/mipLabelMetadata"/>'
LABEL_LINK = (
    b'<Relationship Id="label" Target="docMetadata/LabelInfo.xml" '
    b'Type="http://schemas.microsoft.com/office/2020/02/relationships/classificationlabels"/></Relationships>'
)


def shared_with_properties(tmp_path, properties, then=lambda path: None):
    def describe(book):
        for name, value in properties.items():
            book.set_custom_property(name, value)

    solved = books.solve(books.write_book(tmp_path / "book.xlsx", small(), extra=describe)).out
    then(solved)
    out = tmp_path / "copy.xlsx"
    assert main(["share", str(solved), "--out", str(out)]) == 0
    assert books.package_faults(out) == []
    return out


def test_a_results_only_copy_keeps_the_sensitivity_label_and_no_other_property(tmp_path):
    def add_label(path):
        package = Package(path.read_bytes())
        package.put(
            "docMetadata/LabelInfo.xml", LABEL_PART, "application/vnd.ms-office.classificationlabels+xml"
        )
        package.put("_rels/.rels", package.read("_rels/.rels").replace(b"</Relationships>", LABEL_LINK))
        orders = sheet_parts(package)["Orders"]
        footer = b"<headerFooter><oddFooter>&amp;CConfidential</oddFooter></headerFooter></worksheet>"
        package.put(orders, package.read(orders).replace(b"</worksheet>", footer))
        path.write_bytes(package.to_bytes())

    label = {f"{LABEL}_Enabled": "true", f"{LABEL}_Name": "Confidential"}
    out = shared_with_properties(tmp_path, {"Remark": "private note", **label}, add_label)
    copy, parts = openpyxl.load_workbook(out), books.parts(out)
    assert {each.name: each.value for each in copy.custom_doc_props} == label
    assert parts["docMetadata/LabelInfo.xml"] == LABEL_PART
    assert b"classificationlabels" in parts["_rels/.rels"]
    assert copy["Orders"].oddFooter.center.text == "Confidential"


def test_without_a_label_no_property_is_shared(tmp_path):
    assert "docProps/custom.xml" not in books.parts(shared_with_properties(tmp_path, {"Remark": "private"}))
