"""`lotwise import`, with made-up extracts."""

import shutil
from datetime import date

import pytest

from lotwise_excel.importing.opening.decoding import decode
from lotwise_excel.terminal.cli import main
from support import books
from support.cases import TEMPLATES, by, small
from support.extracts import new

SUPPLIERS, ITEMS = ["M\u00fcller, S\u00f6hne", "North"], ["00123", "Caf\u00e9"]
PRICES = [
    ["Vendor", "SKU", "Description", "Price", "MOQ"],
    [SUPPLIERS[0], "00123", 'Bolts, 2"', "1234.5", "10"],
    ["North", "Caf\u00e9", "", "2.25", ""],
]
MONTHS = {"periods": [["Period"], [date(2027, 1, 1)], [date(2027, 2, 1)]]}


@pytest.fixture
def book(tmp_path):
    return books.write_book(tmp_path / "book.xlsx", small(2, SUPPLIERS, ITEMS) | MONTHS)


@pytest.fixture
def load(book, tmp_path, capsys):
    """Returns the imported problem, or else the message."""

    def run(data, *options, into=book):
        (path := tmp_path / "extract.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
        (out := tmp_path / "out.xlsx").unlink(missing_ok=True)
        if main(["import", str(into), str(path), "--out", str(out), *options]):
            assert not out.exists()
            return capsys.readouterr().err
        assert books.package_faults(out) == []
        return books.read(out).problem

    return run


def as_csv(rows, separator=",", end="\r\n"):
    def cell(text):
        return '"{}"'.format(text.replace('"', '""')) if separator in text or '"' in text else text

    return "".join(separator.join(map(cell, row)) + end for row in rows)


def assert_prices(problem):
    assert problem.by_offer("unit_price")[0, :, 0].tolist() == [1234.5, 2.25]
    assert problem.by_offer("min_order")[0].tolist() == [10, 0]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850", "mac_roman"]
)
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_any_common_encoding_and_separator(encoding, separator, load):
    assert_prices(load(as_csv(PRICES, separator).encode(encoding)))


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\r\n" + as_csv(PRICES, ";").replace("1234.5", "1.234,50").replace("2.25", "2,25 \u20ac"),
        "Price list, 2027\n\n" + as_csv(PRICES, end="\n\n") + "Total,,,1236.75,\n",
        as_csv([row[::-1] for row in PRICES], end="\r"),
        as_csv(PRICES).replace("00123", "123").replace("North", " NORTH "),
        as_csv(PRICES).replace("00123", '="00123"').replace("1234.5", '"1,234.50"'),
        as_csv([*PRICES[:2], PRICES[0], PRICES[2], PRICES[2]]),
    ],
)
def test_as_programs_and_people_save_it(text, load):
    assert_prices(load(text))


def test_another_script_in_its_code_page(load, tmp_path):
    name = "\u0421\u043c\u043e\u043b\u0430"
    book = books.write_book(tmp_path / "b.xlsx", small(items=[name]))
    assert load(f"Item;Stock\n{name};7\n".encode("cp1251"), into=book)["initial_stock"].tolist() == [7]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Смола эпоксидная", "Болт стальной", "Плёнка упаковочная"]),
        ("cp1253", ["Ρητίνη εποξική", "Μπουλόνι χάλυβα", "Μεμβράνη συσκευασίας"]),
        ("cp932", ["エポキシ樹脂", "六角ボルト", "包装フィルム"]),
    ],
)
def test_new_names_in_another_script_are_read_with_a_warning(encoding, names, tmp_path):
    rows = [["Supplier", "Item", "Price"], *(["North", name, "2"] for name in names)]
    (file := tmp_path / "prices.csv").write_bytes(as_csv(rows).encode(encoding))
    said = new(tmp_path / "plan.xlsx", [file])
    assert said.problem.items.labels == names
    assert f"was read as {encoding}" in said.text


@pytest.mark.parametrize("name", ["Rohr Ø 20", "Folie 5 m²", "Acme®", "Ærø", "Cœur", "Peña", "Informações"])
def test_a_western_file_with_one_accent_stays_western(name):
    text = f"Supplier;Item;Price\nNorth;{name};4\n"
    assert decode(text.encode("cp1252"), None, ()) == (text, "cp1252", False)


def test_a_code_page_that_passes_for_western_is_shown_and_can_be_named(tmp_path):
    rows = [["Supplier", "Item", "Price"], ["North", "Šroub", "2"], ["North", "Těsnění", "3"]]
    (file := tmp_path / "prices.csv").write_bytes(as_csv(rows).encode("cp1250"))
    assert 'read as cp1252. If "Tìsnìní" is misspelt' in new(tmp_path / "plan.xlsx", [file]).text
    said = new(tmp_path / "named.xlsx", [file], "--encoding", "cp1250")
    assert said.problem.items.labels == ["Šroub", "Těsnění"] and "misspelt" not in said.text


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Month,Item,Forecast\n01/01/2027,00123,5\n01/02/2027,00123,6\n", ()),
        ("Month,Item,Demand\n01/01/2027,00123,5\n02/01/2027,00123,6\n", ()),
        ("Item;Jan-27;Feb-27;Total\n00123;5;6;11\n", ("--table", "demand")),
        (
            "Date,Art.,Qty\n2027-01-01,123,2\n2027-01-01,123,3\nFeb 2027,123,6\n",
            ("--table", "demand", "--sum", "--column", "Art.=Item"),
        ),
        ("Period,Item,Demand\nJan-27,00123,5\nFeb-27,00123,6\nFeb-27,Tea,9\n", ("--skip-unknown",)),
    ],
)
def test_demand_replaces_the_old(text, options, load):
    assert load(text, *options).demand[..., 0].tolist() == [[5, 0], [6, 0]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Item;Stock\n00123;1.234\n", 'extract.csv!B2: "1.234" could mean 1234 or 1.234'),
        ("Item,Stock\n00123,4\nCaf\u00e9,2,5\n", "extract.csv!A3:C3: This row has 3 cells"),
        (
            "Item,Stock\nCafe,4\n",
            'extract.csv!A2: "Cafe" is not in the list items. Did you mean "Caf\u00e9"?',
        ),
        ("Item,Stock\n00123,4\n00123,4\n", "--sum"),
        ("Item,Stock\n00123,4\n,4\n", "names no member"),
        ("Item,Stock\n00123,n/a\n", "B2"),
        ("Item,Stock\n00123,-4\n", "0 or more"),
        ('Item,Stock\n00123,"4\n', "Check its quotes"),
        ("Item,Qty\n00123,4\n", "--table"),
        ("Item,Stock,On hand\n00123,4,5\n", "Two columns"),
        ("Supplier,Item,Stock\nNorth,00123,4\n", "not given by Supplier"),
        ("Item,Stock\n", "no rows"),
        ("00123,4\n", "no header row"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_cell(text, words, load):
    assert words in load(text)


def test_the_decimal_mark_can_be_given(load):
    assert load("Item;Stock\n00123;1.234\n", "--decimal", ",")["initial_stock"].tolist() == [1234, 0]


@pytest.mark.parametrize("how", ["names", "tables", "sheets"])
def test_the_old_values_are_cleared_and_a_second_import_reuses_its_sheet(how, load, tmp_path):
    book = books.write_book(tmp_path / "b.xlsx", small(items="AB", demand=by("Item", ("A", 777))), how)
    assert load("Item,Demand\nB,5\n", into=book).demand.ravel().tolist() == [0, 5]
    first = shutil.copyfile(tmp_path / "out.xlsx", tmp_path / "first.xlsx")
    assert "777" not in str(books.sheet_values(first))
    assert load("Item,Demand\nA,6\n", into=first).demand.ravel().tolist() == [6, 0]
    assert list(books.sheet_values(tmp_path / "out.xlsx")) == list(books.sheet_values(first))


def test_a_formula_is_not_destroyed(load, tmp_path):
    book = books.write_book(tmp_path / "b.xlsx", small(demand=by("Item", ("A", ("=2*3", 6)))))
    assert "Input 4!C4: The import would replace this formula" in load("Item,Demand\nA,5\n", into=book)


def test_into_the_starters_columns(load):
    starter = TEMPLATES / "starter.xlsx"
    stock = load("SKU,On hand\nWooden forks,12\n", into=starter)["initial_stock"]
    assert (stock.sum(), stock[4]) == (12, 12)
    old = books.read(starter).problem
    pairs = zip(*old.offers, strict=True)
    rows = [[old.suppliers.labels[supplier], old.items.labels[item], "9.5"] for supplier, item in pairs]
    new = load(as_csv([["Supplier", "Item", "Price"], *rows]), into=starter)
    assert (new.by_offer("unit_price") == 9.5).all()
    assert (new.by_offer("lead_time") == old.by_offer("lead_time")).all()


def test_it_says_what_it_filled_in_and_left_out(load, capsys):
    problem = load("Item,Month,Demand\n00123,Jan-27,5\n,Feb-27,6\nCaf\u00e9,Jan-27,\n")
    assert problem.demand[..., 0].tolist() == [[5, 0], [6, 0]]
    said = capsys.readouterr().out
    assert "not given: 1" in said and "taken from above: 1" in said
