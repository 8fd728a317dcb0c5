"""The studies as commands: their sheets and JSON, and how they get on with the workbook's plan."""

import shutil

import openpyxl
import pytest

from lotwise_excel.commands.shared import job
from support import books
from support.cases import TEMPLATES, by, scenarios, small

WHAT_IF = [["Case", "Input", "Supplier", "Value", "Change"], ["Dear", "unit_price", "S", None, 1]]
CASE = small(periods=2, suppliers="ST", unit_price=by("Supplier", ("S", 2), ("T", 3)), holding_cost=1)
CASE |= {"demand": by("", ["uniform(5; 15)"]), "spot_price": by("", [20]), "what_if": WHAT_IF} | scenarios(
    8, 13
)
TITLES = {
    "stress": "Stress test",
    "replay": "Replay",
    "hedge": "Hedge",
    "sweep": "Sweep",
    "compare": "Compare",
}
QUICK = ("--time-limit", 5)


@pytest.fixture
def book(tmp_path):
    return books.write_book(tmp_path / "book.xlsx", CASE)


def run(command, path, *options):
    return books.run(command, path, "--out", path, *options)


def text(path, title):
    return books.all_text(books.sheet_values(path)[title])


@pytest.mark.parametrize(
    ("command", "finding"),
    [
        ("stress", "The plan shows a cost of 40.00. Played against 10,000 draws"),
        ("replay", "runs from 46.00 (Scenario 1) to 160.00 (Scenario 2), and averages 103.00"),
        ("hedge", "The hedged plan's cost averages"),
        ("sweep", "With demand from -20% to +20%, the cost goes from 32.00 to 48.00."),
        ("compare", 'The base cost is 40.00. "Dear" changes it most.'),
    ],
)
def test_each_study_writes_a_finding_and_charts(command, finding, book, capsys):
    done = run(command, book, *QUICK)
    sheet = openpyxl.load_workbook(book)[TITLES[command]]
    assert done.code == 0
    assert finding in sheet["A4"].value and finding in capsys.readouterr().out
    assert len(sheet._charts) >= 2
    assert sum(done.outcome["costs"].values()) == pytest.approx(done.outcome["net_cost"])
    assert done.outcome["stress"]["p95"] > done.outcome["stress"]["mean"]
    assert books.package_faults(book) == []
    assert run(command, book, *QUICK).code == 0  # its own charts are no obstacle


def test_the_summary_gives_the_stress_result_in_one_line(book):
    mean = run("solve", book).outcome["stress"]["mean"]
    assert f"the cost averages {mean:,.2f}" in text(book, "Summary")
    assert run("stress", book).outcome["stress"]["mean"] == mean


def test_without_uncertainty_there_is_no_such_line_and_stress_gives_the_plans_cost(tmp_path):
    book = books.write_book(tmp_path / "book.xlsx", small())
    assert "stress" not in run("solve", book).outcome
    assert run("stress", book).outcome["stress"]["mean"] == 20
    assert "averages" not in text(book, "Summary")


def test_studies_play_the_workbooks_plan_until_the_inputs_change(book, monkeypatch):
    hedged = run("hedge", book, *QUICK).outcome
    assert hedged["stress"]["mean"] < hedged["plain"]["stress"]["mean"]
    assert "hedged plan" in text(book, "Summary")
    with monkeypatch.context() as patch:
        patch.setattr(job.Job, "solve", None)
        for command in ("stress", "replay", "compare"):
            assert run(command, book).outcome["orders"] == hedged["orders"]

    books.edit(book, lambda workbook: workbook["Input 6"].cell(4, 2, 2))
    replayed = run("replay", book).outcome
    assert [order["quantity"] for order in replayed["orders"]] == [10, 10]
    assert f"averages {replayed['stress']['mean']:,.2f}" in text(book, "Stress test")
    assert "Out of date" in text(book, "Hedge") and "Out of date" in text(book, "Compare")


def test_a_solve_with_the_same_inputs_keeps_the_studies(book):
    run("sweep", book)
    before = text(book, "Sweep")
    run("solve", book)
    assert text(book, "Sweep") == before


@pytest.mark.parametrize("damage", ["|{", '|{"inputs":1}', "swap"])
def test_a_damaged_saved_plan_is_solved_again(damage, book):
    run("solve", book)

    def spoil(workbook):
        cell = workbook["Plan data"]["A2"]
        assert "[10.0,10.0]" in cell.value
        cell.value = cell.value.replace("[10.0,10.0]", "[10.0,1.0]") if damage == "swap" else damage

    books.edit(book, spoil)
    assert run("stress", book).outcome["net_cost"] == 40


def test_a_sweep_from_flags_and_from_its_table(tmp_path):
    table = {"sweep_range": [["Input", "From", "To", "Steps"], ["unit_price", -0.5, 0.5, 3]]}
    book = books.write_book(tmp_path / "book.xlsx", small() | table)
    for flags, costs in (
        ((), [10, 20, 30]),
        (("--input", "demand", "--from", "-20%", "--to", "0", "--steps", 2), [16, 20]),
        (("--input", "discount_rate", "--values", "0,1"), [20, 10]),
    ):
        assert [step["net_cost"] for step in run("sweep", book, *flags).outcome["sweep"]["steps"]] == costs


@pytest.mark.parametrize("command", ["sweep", "compare"])
def test_an_infeasible_base_does_not_lose_the_other_cases(command, tmp_path):
    cases = [["Case", "Input", "Change"], ["Less", "demand", -0.2]]
    book = books.write_book(tmp_path / "book.xlsx", small(supplier_capacity=8, what_if=cases))
    assert run(command, book).code == 3
    assert "16.00" in text(book, TITLES[command])
    assert "Summary" not in books.sheet_values(book)


@pytest.mark.parametrize(
    ("command", "words"),
    [("replay", "No outcomes are listed"), ("compare", "no what-if cases"), ("hedge", "fill-rate target")],
)
def test_a_study_says_what_it_lacks(command, words, tmp_path):
    done = run(command, books.write_book(tmp_path / "book.xlsx", small(demand="poisson(9)")))
    assert done.code == 2 and words in done.text


def test_unpriced_demand_is_named_and_a_target_lets_the_hedge_run(tmp_path):
    book = books.write_book(tmp_path / "book.xlsx", small(demand="poisson(9)", supplier_capacity=11))
    run("stress", book)
    assert "unpriced" in text(book, "Stress test") and "unpriced" in text(book, "Summary")
    assert run("hedge", book, "--fill-rate-target", "99%", *QUICK).outcome["orders"][0]["quantity"] == 11
    assert "The fill-rate target is missed for A" in text(book, "Hedge")


def test_a_bad_case_names_its_cell_and_does_not_stop_a_solve(tmp_path):
    book = books.write_book(
        tmp_path / "book.xlsx", {"what_if": [*WHAT_IF, ["X", "demand", "U", 1]]} | small()
    )
    assert run("compare", book).cells == ["Input 0!D5"]
    assert run("solve", book).code == 0


def test_the_users_own_scenarios_sheet_is_left_alone(tmp_path):
    own = {"Scenarios": [["Best case", 1], ["Worst case", 2]], "What if": [["Ask the bank"]]}
    done = books.solve(books.write_book(tmp_path / "book.xlsx", small() | own, how="sheets"))
    assert (done.code, done.outcome["warnings"]) == (0, [])


def test_the_templates_ship_their_papers_studies(tmp_path):
    steps = books.table_under(
        books.sheet_values(TEMPLATES / "contracts_and_shortage.xlsx")["Sweep"],
        "Optimism about deliveries",
        "NPV",
    )
    assert [step["NPV"] for step in steps[::5]] == pytest.approx([563.3854, 635.6608, 758.6064], abs=1e-3)
    template = TEMPLATES / "discounts_and_uncertainty.xlsx"
    shipped = books.table_under(books.sheet_values(template)["Replay"], "Scenario", "Probability")
    again = books.run("replay", shutil.copyfile(template, tmp_path / "book.xlsx")).outcome["replay"]
    assert [row["Cost"] for row in shipped] == pytest.approx([row["net_cost"] for row in again["scenarios"]])
