"""An import that replaces an Excel Table leaves nothing that refers to its old name."""

import pytest

from lotwise_excel.books.saved.package import Package
from lotwise_excel.books.saved.references import mentions, users_of
from lotwise_excel.terminal.cli import main
from support import books
from support.cases import by, shared, small
from support.odd_files import MAIN, rewrite, swap

PIVOT_CACHE = b"""<pivotCacheDefinition xmlns="%s"><cacheSource type="worksheet">
<worksheetSource name="Demand"/></cacheSource><cacheFields/></pivotCacheDefinition>"""


def book_with(tmp_path, add):
    def extra(workbook):
        add(workbook, workbook.add_worksheet("Mine"))

    tables = small(2, items="AB", demand=by("Item", ("A", 5)))
    return books.write_book(tmp_path / "book.xlsx", tables, "tables", extra)


def import_demand(path):
    """The extract has periods and the table has none, so it is replaced."""
    (extract := path.with_name("demand.csv")).write_text("Period,Item,Demand\n1,A,3\n2,B,4\n")
    out = path.with_name("out.xlsx")
    return main(["import", str(path), str(extract), "--out", str(out)]), out


def chart(workbook, sheet):
    drawn = workbook.add_chart({"type": "pie"})
    drawn.add_series({"values": "='Input 4'!$C$4:$C$4"})
    sheet.insert_chart("A1", drawn)


def other_table(_, sheet):
    sheet.add_table("A1:A2", {"columns": [{"header": "Need", "formula": "=SUM(demand[Value])"}]})


USERS = {
    "the name parts": lambda book, _: book.define_name("parts", "=demand[Item]"),
    "the name own on the sheet Mine": lambda book, _: book.define_name("Mine!own", "=DEMAND"),
    "the formula in Mine!B2": lambda _, sheet: sheet.write_formula("B2", '=VLOOKUP("A",demand,2,0)', None, 5),
    "a data validation on the sheet Mine": lambda _, sheet: sheet.data_validation(
        "A1", {"validate": "list", "source": '=INDIRECT("demand[Item]")'}
    ),
    "a conditional format on the sheet Mine": lambda book, sheet: sheet.conditional_format(
        "A1", {"type": "formula", "criteria": "=SUM(demand[Value])>1", "format": book.add_format()}
    ),
    "a link on the sheet Mine": lambda _, sheet: sheet.write_url("A1", "internal:demand"),
    "a formula on the sheet Mine": other_table,
}


def assert_refused(path, words, capsys):
    code, out = import_demand(path)
    message = capsys.readouterr().err
    assert (code, out.exists()) == (2, False)
    assert "Input 4!B3:C4" in message and words in message


@pytest.mark.parametrize("words", USERS)
def test_what_uses_the_table_is_named(words, tmp_path, capsys):
    assert_refused(book_with(tmp_path, USERS[words]), words, capsys)


def test_a_chart_that_uses_the_table_is_named(tmp_path, capsys):
    path = rewrite(book_with(tmp_path, chart), swap("charts/", rb"(?<=<c:f>)[^<]*", b"[0]!demand[Value]"))
    assert_refused(path, "a chart on the sheet Mine", capsys)


def test_a_pivot_table_that_uses_the_table_is_named(tmp_path, capsys):
    path = book_with(tmp_path, lambda *_: None)
    package = Package(path.read_bytes())
    package.put("xl/pivotCache/cache.xml", PIVOT_CACHE % MAIN)
    package.link("xl/workbook.xml", "pivotCacheDefinition", "xl/pivotCache/cache.xml")
    path.write_bytes(package.to_bytes())
    assert_refused(path, "a pivot table", capsys)


def test_the_pivot_cache_of_a_file_saved_by_excel_is_found():
    package = Package(shared("excel_files/pivots.xlsx").read_bytes())
    assert users_of(package, "demand", "", ()) == []
    cache = package.edit(package.linked("xl/workbook.xml", "pivotCacheDefinition")[0])
    source = next(cache.iter("{*}worksheetSource"))
    source.attrib.clear()
    source.set("name", "demand")
    assert users_of(package, "demand", "", ()) == ["a pivot table"]


def test_a_table_that_nothing_uses_is_renamed_to_a_free_name(tmp_path):
    def unrelated(workbook, sheet):
        workbook.define_name("Replaced_table_1", "=Mine!$A$1")
        sheet.write_formula("A1", '="demand[Item]"&old_demand', None, "text")

    code, out = import_demand(book_with(tmp_path, unrelated))
    assert (code, books.package_faults(out)) == (0, [])
    assert any(b'displayName="Replaced_table_2"' in data for data in books.parts(out).values())
    assert books.read(out).problem.demand[..., 0].tolist() == [[3, 0], [0, 4]]


def test_the_tables_own_column_formula_follows_its_new_name(tmp_path):
    formula = (
        b'name="Value"><calculatedColumnFormula>LEN(demand[[#This Row],[Item]])</calculatedColumnFormula>'
    )
    change = swap("tables/", b'name="Value"/>', formula + b"</tableColumn>")
    path = rewrite(
        book_with(tmp_path, lambda *_: None), lambda entries: entries | _in_demand(entries, change)
    )
    code, out = import_demand(path)
    assert code == 0 and any(b"LEN(Replaced_table_1[[" in data for data in books.parts(out).values())


def _in_demand(entries, change):
    return change({name: data for name, data in entries.items() if b'displayName="demand"' in data})


@pytest.mark.parametrize(
    "formula",
    [
        "demand!A1",
        "'my demand'!A1",
        "other[demand]",
        "other[[#All],[peak demand]]",
        "[1]!demand[Item]",
        "demand2",
    ],
)
def test_the_same_word_elsewhere_is_no_use_of_the_table(formula):
    assert not mentions(formula, "demand")
    assert mentions(f"{formula}+ROWS(demand)", "demand")
