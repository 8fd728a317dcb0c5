"""Nothing is lost, and every failure gets a plain message."""

import json
import os
import sys

import pytest

from lotwise_excel.books.live import bridge, writing
from lotwise_excel.ribbon import clicks, quiet, worker
from lotwise_excel.ribbon.runs import Request
from support import books
from support.cases import paper, small
from support.office import cell
from support.week import buyer


@pytest.fixture
def meanwhile(monkeypatch):
    """Has something happen between the solve and the writing."""

    def arrange(event):
        def run_then(*arguments, run=worker.Worker.run):
            results = run(*arguments)
            event()
            return results

        monkeypatch.setattr(worker.Worker, "run", run_then)

    return arrange


def cost(document):
    return cell(document, "Summary", "A5").Value


def test_a_second_click_does_not_start_a_second_solve(opened, click, calc, request_for):
    document = opened(small())
    with Request.read(request_for()).lock():
        click()
    assert "already being solved" in calc.alerts[0]
    assert not document.Sheets.hasByName("Summary")


def test_the_wrong_workbook_gets_a_message_and_no_sheet(opened, click, calc):
    document = opened({"holidays": [["Day"], ["Monday"]]})
    for command in ("solve", "check", "add:lead_time", "export"):
        click(command)
    assert ["none of Lotwise's tables" in alert for alert in calc.alerts] == [True] * 4
    assert document.Sheets.Count == 1


def test_results_outlive_a_workbook_that_is_closed(office, opened, click, calc, meanwhile, tmp_path):
    document = opened(small())
    meanwhile(lambda: document.close(True))
    click()
    assert "closed or renamed" in calc.alerts[0] and "Write again" in calc.alerts[0]
    document = office.open(tmp_path / "book.xlsx")
    click("again")
    assert cost(document) == 20


def test_and_one_that_is_renamed(opened, click, calc, meanwhile):
    document = opened(small())
    meanwhile(lambda: document.setTitle("renamed.xlsx"))
    click()
    click("again", "renamed.xlsx")
    assert (len(calc.alerts), cost(document)) == (1, 20)


def test_results_are_never_written_into_another_workbook(office, opened, click, calc, tmp_path):
    opened(small())
    click()
    other = office.open(books.write_book(tmp_path / "other.xlsx", small(demand=11)))
    click("again", "other.xlsx")
    assert "No results are kept" in calc.alerts[0]
    assert not other.Sheets.hasByName("Summary")


@pytest.mark.parametrize("typed", [99, "not a number"])
def test_an_edit_during_the_solve_is_flagged(typed, opened, click, calc, meanwhile):
    document = opened(small())
    meanwhile(lambda: setattr(cell(document, "Input 4", "B4"), "Formula", str(typed)))
    click()
    summary = books.all_text(cell(document, "Summary", "A1:A20").getDataArray())
    assert "inputs have changed since this plan" in summary and "changed while this plan" in summary
    click("export")
    assert len(calc.alerts) == 1


def test_a_quantity_typed_during_the_solve_stays_and_holds_up_the_export(opened, click, calc, meanwhile):
    document = opened(buyer())
    click()
    typed = cell(document, "Order now", "F6")
    meanwhile(lambda: setattr(typed, "Value", 15))
    click()
    assert cell(document, "Order now", "C6:F6").getDataArray() == [["Bolt", "M8", 10, 15]]
    assert "not in the plan yet" in books.all_text(cell(document, "Order now", "A1:A4").getDataArray())
    click("export")
    assert "Your quantities on the sheet Order now have changed" in calc.alerts[0]
    click()
    assert cell(document, "Order now", "E6:F6").getDataArray() == [[15, 15]]


def test_a_cell_in_edit_mode_is_waited_for(opened, click, calc, meanwhile, monkeypatch):
    document = opened(small())
    meanwhile(lambda: setattr(calc, "is_editing", True))
    monkeypatch.setattr(bridge, "sleep", lambda _: setattr(calc, "is_editing", False))
    click()
    assert (calc.alerts, cost(document)) == ([], 20)


def test_but_not_for_ever(opened, click, calc, meanwhile, monkeypatch):
    document = opened(small())
    meanwhile(lambda: setattr(calc, "is_editing", True))
    monkeypatch.setattr(bridge, "BUSY_SECONDS", 0)
    click()
    assert "Finish editing the cell" in calc.alerts[0]
    calc.is_editing = False
    click("again")
    assert cost(document) == 20


def test_protection_leaves_the_sheets_whole_and_the_results_kept(opened, click, calc):
    document = opened(small())
    document.protect("")
    click()
    document.unprotect("")
    click("again")
    document.Sheets.getByName("Stock").protect("")
    cell(document, "Input 4", "B4").Value = 99
    click()
    assert "Protect Workbook" in calc.alerts[0] and "Stock is protected" in calc.alerts[1]
    assert cost(document) == 20


def test_a_failed_write_restores_the_settings(opened, click, calc, monkeypatch):
    opened(small())
    calc.calculation = "semiautomatic"
    monkeypatch.setattr(writing, "write_values", lambda *_: 1 / 0)
    click()
    assert "not whole" in calc.alerts[0] and "Write again" in calc.alerts[0]


def test_settings_left_by_a_killed_run_are_restored_at_the_next_click(calc, request_for):
    before = {"screen_updating": True, "enable_events": True, "calculation": "automatic"}
    (request_for() / "settings.json").write_text(json.dumps(before))
    vars(calc).update(quiet.QUIET)
    clicks.run(request_for("stop"))
    assert {name: getattr(calc, name) for name in before} == before
    assert calc.alerts == ["Nothing is being solved."]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("import os; os.abort()", "crashed"),
        ("import sys, time; sys.stdin.buffer.read(); time.sleep(600)", "stopped responding"),
    ],
)
def test_a_solver_that_crashes_or_hangs(code, words, opened, click, calc, monkeypatch):
    document = opened(small(settings={"time_limit": 0}))
    monkeypatch.setattr(worker, "PROGRAM", [sys.executable, "-c", code])
    monkeypatch.setattr(worker, "SILENT_SECONDS", 3)
    click()
    assert f"The solver {words}" in calc.alerts[0]
    assert not document.Sheets.hasByName("Summary")


def test_an_add_in_of_another_version(opened, click, calc):
    document = opened(small())
    click(version="0.0.1")
    assert "add-in is version 0.0.1" in calc.alerts[0]
    assert not document.Sheets.hasByName("Summary")


@pytest.mark.parametrize("path", ["", "https://example.sharepoint.com/personal/Documents"])
def test_an_unsaved_or_onedrive_book_has_its_files_in_documents(path, opened, click, calc, tmp_path):
    opened(small()).setTitle("Book1")
    click("solve", "Book1", path)
    click("export", "Book1", path)
    assert (tmp_path / "Documents/Lotwise/Book1_orders/S.csv").exists()
    assert "Book1_orders" in calc.alerts[0]


def test_the_status_bar_shows_time_cost_and_gap(office, click, calc, tmp_path):
    tables = paper("discounts_and_uncertainty")["tables"]
    tables["settings"] += [["gap", 0], ["time_limit", 4]]
    office.open(books.write_book(tmp_path / "book.xlsx", tables))
    click()
    assert any(" s: best net cost 3" in text and "gap" in text for text in calc.shown if text)


def test_old_runs_are_deleted(click, request_for):
    old, recent = request_for(), request_for()
    os.utime(old / "request.txt", (0, 0))
    click("stop")
    assert (old.exists(), recent.exists()) == (False, True)
