"""A planner's formulas that point at the result sheets of an earlier release give the same after a solve."""

import shutil

import pytest

from support import books
from support.cases import ROOT
from support.office import cell

# Each formula with what it gives in the frozen workbook. A solve finds the same plan again.
FORMULAS = {
    "format_1": {
        "=$Summary.A5": 635.3141,
        '=VLOOKUP("S2";$Summary.A:F;5;0)': 332.76,
        "=SUM($Summary.E1:E999)": 2 * 1077.1924,
        "=$Orders.E9": 1634,
        '=SUMIFS($Orders.H:H;$Orders.B:B;"S6")': 194.9559,
        '=INDEX($Orders.D14:D99;MATCH("K8";$Orders.C14:C99;0))': 22,
        "=$Stock.D7": 52.2,
        '=SUMIFS($Stock.O:O;$Stock.A:A;"F1";$Stock.B:B;2)': 6.9,
        '=INDEX($Stock.A8:Z8;MATCH("Sold";$Stock.A6:Z6;0))': 62.1,
        "=$Costs.B7": 360.0288,
        '=VLOOKUP("Holding";$Costs.A:F;6;0)': 10,
    },
    "format_2": {
        "=$Summary.A5": 33918.3793,
        '=VLOOKUP("V10";$Summary.A:G;6;0)': 6937.2,
        "=SUM($Summary.F1:F999)": 2 * 33020.98,
        "=$Orders.O10": 17657,
        '=SUMIFS($Orders.J:J;$Orders.B:B;"V20")': 22851,
        '=SUMIFS($Orders.G:G;$Orders.H:H;"DL2";$Orders.A:A;DATE(2027;3;1))': 375 + 298,
        '=INDEX($Orders.G:G;MATCH("R-040";$Orders.D:D;0))': 675,
        "=$Stock.E7": 45,
        '=SUMIFS($Stock.K:K;$Stock.A:A;"F-100";$Stock.D:D;DATE(2027;3;8))': 70,
        '=INDEX($Stock.A8:Z8;MATCH("Closing";$Stock.A6:Z6;0))': 20,
        "=$Costs.C7": 5358.8,
        '=VLOOKUP("Ordering";$Costs.A:N;14;0)': 300,
    },
}


def assert_as_released(document, formulas):
    document.calculateAll()
    found = {text: cell(document, "Mine", f"A{row}").Value for row, text in enumerate(formulas, 1)}
    assert found == pytest.approx(formulas, abs=1e-3)


@pytest.mark.parametrize("way", ["file", "live"])
@pytest.mark.parametrize("name", FORMULAS)
def test_they_give_the_same_after_a_solve(name, way, office, calc, click, tmp_path):
    path = shutil.copyfile(ROOT / f"tests/frozen/{name}.xlsx", tmp_path / "book.xlsx")
    document, formulas = office.open(path), FORMULAS[name]
    document.Sheets.insertNewByName("Mine", 0)
    for row, text in enumerate(formulas, 1):
        cell(document, "Mine", f"A{row}").Formula = text
    assert_as_released(document, formulas)

    if way == "live":
        click()
        assert calc.alerts == []
    else:
        document = office.open(books.run("solve", office.save(document, tmp_path / "saved.xlsx")).out)
    assert document.Sheets.hasByName("Item view")
    assert_as_released(document, formulas)
