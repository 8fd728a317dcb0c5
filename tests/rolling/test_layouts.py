"""However a workbook is laid out or saved, its roll has the inputs that the engine gives."""

import shutil

import pytest

from lotwise_excel.books.saved.package import Package
from lotwise_excel.rolling import next_workbook
from lotwise_excel.rolling.tables.shape import DoesNotFit
from support import books
from support.cases import ROOT, by, shared, small
from support.extracts import command
from support.messy_books import BOOKS, seeded
from support.odd_files import SPELLINGS, rewrite, sound, with_inputs, with_macros
from support.rolling import checked_roll, solved_and_rolled


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 8, 24])
def test_a_seeded_untidy_layout(seed, tmp_path):
    path, _ = seeded(tmp_path / "book.xlsx", seed)
    assert "Warning" not in solved_and_rolled(path).text


@pytest.mark.parametrize("kind", BOOKS)
def test_a_habit_of_planners(kind, tmp_path):
    assert solved_and_rolled(BOOKS[kind](tmp_path / "book.xlsx")).is_in_place


@pytest.mark.parametrize("kind", ["strict", "rows in reverse", "no numbers at all"])
def test_a_file_that_another_program_saved(kind, tmp_path):
    assert solved_and_rolled(rewrite(sound(tmp_path / "book.xlsx"), *SPELLINGS[kind])).is_in_place


@pytest.mark.parametrize("name", ["chartsheet_and_pivot", "pictures_in_cell_and_over_cell", "table09"])
def test_a_file_that_excel_saved_keeps_its_parts(name, tmp_path):
    original = shared(f"excel_files/{name}.xlsx")
    path = with_inputs(original, small(2), tmp_path)
    old, new = books.parts(original), books.parts(solved_and_rolled(path).out)
    shared_parts = ("[Content_Types]", "workbook.xml", "styles.xml", "sharedStrings", "calcChain")
    assert [n for n in old if old[n] != new.get(n) and not any(word in n for word in shared_parts)] == []


def test_a_pivot_table_over_rolled_cells_is_named(tmp_path):
    path = with_inputs(
        shared("excel_files/pivots.xlsx"), small(2, demand=by("Period", (1, 4), (2, 5))), tmp_path
    )
    package = Package(path.read_bytes())
    source = next(
        package.edit(package.linked("xl/workbook.xml", "pivotCacheDefinition")[0]).iter("{*}worksheetSource")
    )
    source.attrib.clear()
    source.attrib.update({"sheet": "demand", "ref": "A1:B3"})
    path.write_bytes(package.to_bytes())
    assert "still show the old figures" in solved_and_rolled(path).text


@pytest.mark.parametrize(
    ("periods", "added"),
    [(["01/2027", "02/2027", "03/2027"], "04/2027"), (["Q1 2027", "Q2 2027", "Q3 2027"], "Q4 2027")],
)
def test_the_new_period_is_named_as_the_others_are(periods, added, tmp_path):
    tables = small(demand=[["Item", *periods], ["A", 1, 2, 3]])
    tables["periods"] = [[name] for name in ("Period", *periods)]
    rolled = solved_and_rolled(books.write_book(tmp_path / "book.xlsx", tables))
    assert rolled.rows("Input 4", "C3:E3") == [[*periods[1:], added]]


def test_the_starter_rolls_in_place_again_and_again(tmp_path):
    book = shutil.copyfile(ROOT / "workbook_templates/starter.xlsx", tmp_path / "book.xlsx")
    first = solved_and_rolled(book)
    second = solved_and_rolled(first.out)
    assert first.is_in_place and second.is_in_place and "new sheet" not in second.text
    assert len(second.cells("Demand").conditional_formatting) == len(
        first.cells("Demand").conditional_formatting
    )


def test_macros_are_kept_unless_the_new_name_forbids_them(tmp_path):
    path = with_macros(books.write_book(tmp_path / "book.xlsx", small(2)))
    solved, plain = books.solve(path).out, tmp_path / "next.xlsx"
    assert books.parts(checked_roll(solved).out)["xl/vbaProject.bin"] == b"their macros"
    assert "macros were left out" in command(plain, "roll-forward", solved, "--out", plain).text
    assert not [name for name, data in books.parts(plain).items() if "vba" in name or b"macroEn" in data]


def test_a_workbook_that_cannot_be_edited_gives_its_values_and_its_memory(tmp_path, monkeypatch):
    def refuse(*_):
        raise DoesNotFit([], "")

    monkeypatch.setattr(next_workbook, "rolled_copy", refuse)
    tables = small(3, demand=by("Period", (1, 4), (2, 5), (3, 6)), initial_stock=6)
    rolled = solved_and_rolled(books.write_book(tmp_path / "book.xlsx", tables))
    assert "without your formulas or other sheets" in rolled.text
    assert "Changes" in books.sheet_values(books.solve(rolled.out).out)
