"""The whole chain in LibreOffice: ribbon callback, VBA, Python, xlwings, and the written sheets."""

import os
import time

import pytest
import xlwings

from lotwise_excel.ribbon import tab
from lotwise_excel.setup import trial_run
from lotwise_excel.setup.findings import Findings
from lotwise_excel.setup.trial_run import trial
from support import books
from support.cases import by, paper, scenarios, small
from support.office import call_macro, cell
from support.ribbon import Ribbon, in_front, titled, wait_for

NAME = 'Jörg\'s "計画" \U0001f4e6'
CASE = small(2, "ST", demand="uniform(5; 15)", unit_price=by("Supplier", ("S", 2), ("T", 3)), spot_price=20)
CASE |= scenarios(8, 13) | {"what_if": [["Case", "Input", "Change"], ["Dear", "unit_price", 1]]}
CASE["settings"] += [["time_limit", 3], ["draws", 500]]


@pytest.fixture
def document(office, calc, tmp_path):
    return office.open(books.write_book(tmp_path / f"{NAME}.xlsx", CASE))


def test_every_button_has_a_command_an_icon_and_a_tooltip(office, tmp_path):
    xml = Ribbon(office, tmp_path).xml
    assert set(xml.xpath("//@tag")) == set(tab.buttons())
    placed = xml.xpath("//*[local-name()='group']/*")
    controls = [control[0] if control.tag.endswith("splitButton") else control for control in placed]
    assert all(control.get(name) for control in controls for name in ("imageMso", "screentip", "supertip"))
    assert {control.get("label") for control in controls} == {
        *("New", "Add table", "Check", "Solve", "Stop", "Stress test", "Hedge", "Replay", "Sweep", "Compare"),
        *("Explain", "Roll forward", "Export orders", "Share", "Help", "Write again"),
        *("Import", "Refresh", "Refresh from"),
    }


@pytest.mark.parametrize(
    ("label", "sheet", "words"),
    [
        ("Stress test", "Stress test", "Played against 500 draws"),
        ("Hedge", "Hedge", "The hedged plan's cost averages"),
        ("Replay", "Replay", "160.00 (Scenario 2)"),
        ("Sweep", "Sweep", "from 32.00 to 48.00"),
        ("Compare", "Compare", "Dear: 80.00"),
        ("Explain", "Why this plan", "Dropping S would cost 20.00"),
    ],
)
def test_a_study_button(label, sheet, words, ribbon, document):
    assert ribbon.click(label, document) == ""
    assert in_front(document)[0] == sheet
    assert words in in_front(document)[1]


def test_solve_and_the_buttons_that_act_on_its_plan(ribbon, document, calc, tmp_path):
    assert ribbon.click("Solve", document) == ""
    assert (in_front(document)[0], cell(document, "Summary", "A5").Value) == ("Summary", 40)
    assert document.CurrentController.ActiveSheet.Charts.Count >= 2

    cell(document, "Summary", "A5").Value = 0
    assert ribbon.click("Write again", document) == ""
    assert cell(document, "Summary", "A5").Value == 40

    assert "1 CSV file" in ribbon.click("Export orders", document)
    assert (tmp_path / f"{NAME}_orders/S.csv").exists()

    assert "results only" in ribbon.click("Results only", document)
    shared = books.sheet_values(tmp_path / f"{NAME}_results.xlsx")
    assert shared["Summary"][4][0] == 40
    assert not [title for title in shared if title.startswith(("Input", "Expected", "Plan"))]
    assert "every sheet" in ribbon.click("With the inputs", document)
    assert "Input 4" in books.sheet_values(tmp_path / f"{NAME}_shared.xlsx")

    assert "Rolled forward" in ribbon.click("Roll forward", document)
    assert cell(titled(calc, f"{NAME}_next.xlsx"), "Input 0", "B4:B5").getDataArray() == [[2], [3]]


def test_add_table_and_check(ribbon, document):
    assert ribbon.click("Lead times", document) == ""
    assert in_front(document)[0] == "Lead times"
    cell(document, "Lead times", "D6").Value = 1.5
    assert ribbon.click("Check", document) == ""
    assert "1 problem found" in in_front(document)[1]
    assert cell(document, "Problems", "B6").Formula == """=HYPERLINK("#'Lead times'!$D$6:$D$6";"D6")"""
    assert "already" in ribbon.click("Lead times", document)


def test_new_from_a_template_and_from_lists(ribbon, document, calc, office):
    assert ribbon.click("Starter", document) == ""
    assert titled(calc, "Lotwise_starter.xlsx").Sheets.hasByName("Offers")
    assert ribbon.click("From my lists", document) == ""
    lists = titled(calc, "Lotwise_lists.xlsx")
    cell(lists, "My lists", "B5:D6").setDataArray([["North", "Resin", "lead time"], ["North", "Film", ""]])
    assert ribbon.click("From my lists", lists) == ""
    made = books.read(office.folder / "Documents/Lotwise/Lotwise_plan.xlsx")
    assert (made.problem.suppliers.values, made.problem.items.values) == (["North"], ["Resin", "Film"])
    assert titled(calc, "Lotwise_plan.xlsx").Sheets.hasByName("Lead times")


def test_stop_keeps_the_best_plan_so_far(ribbon, office, tmp_path):
    tables = paper("discounts_and_uncertainty")["tables"]
    tables["settings"] += [["gap", 0], ["time_limit", 3600]]
    document = office.open(books.write_book(tmp_path / "long.xlsx", tables))
    folder = ribbon.press("Solve", document)
    progress = folder / "progress.txt"
    wait_for(lambda: progress.exists() and "best net cost" in progress.read_text())
    assert "already being solved" in ribbon.click("Solve", document)
    assert ribbon.click("Stop", document) == ""
    wait_for((folder / "finished").exists)
    office.settle()
    assert "The search stopped there" in in_front(document)[1]
    assert cell(document, "Summary", "A5").Value > 34_000


def test_help_opens_the_guide(ribbon, document, office):
    browser = office.folder / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > {office.folder}/opened\n')
    browser.chmod(0o755)
    assert ribbon.click("Help", document) == ""
    page = (office.folder / "opened").read_text().strip().removeprefix("file://")
    with open(page, encoding="utf-8") as guide:
        assert '<h2 id="send-the-orders">' in guide.read()


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (None, "could not start"),
        ("exit 1", "did not start. It may be blocked"),
        ('touch "$4/started" "$4/failed"', "could not run. Details"),
    ],
)
def test_a_launch_that_is_blocked_or_broken(script, words, office, document, tmp_path):
    python = tmp_path / "python"
    if script:
        python.write_text(f"#!/bin/sh\n{script}\n")
        python.chmod(0o755)
    ribbon = Ribbon(office, tmp_path, python).load()
    folder = ribbon.press("Solve", document)
    if script and "touch" in script:
        wait_for((folder / "failed").exists)
    call_macro(ribbon.addin, "Lotwise.LotwiseConfirmStart")
    assert words in ribbon.message


def test_the_doctors_trial_run(office, calc, tmp_path, monkeypatch, capsys):
    """Calc loads no ribbon, and the doctor must notice that."""
    monkeypatch.setattr(trial_run, "RIBBON_SECONDS", 0)
    with trial(xlwings.apps.active, Ribbon(office, tmp_path).path) as running:
        (findings := Findings()).run(checks := running.checks())
        said = capsys.readouterr().out
        assert findings.failures == 1 and "FAILED   Ribbon" in said, findings.report()
        assert "solved the starter template and wrote it right" in said and 'a month as "Jan 2027"' in said
        call_macro(addin := titled(calc, "Lotwise.xlam"), "Lotwise.LotwiseLoaded", addin)
        assert "loaded" in checks["Ribbon"]()


def test_the_add_in_gives_excel_back_if_the_writer_dies(ribbon, document, tmp_path):
    (note := tmp_path / "settings.json").touch()
    assert call_macro(ribbon.addin, "Lotwise.LotwiseGuard", str(note))
    assert call_macro(ribbon.addin, "Shim.Quieten") is False
    call_macro(ribbon.addin, "Lotwise.LotwiseWatch")
    assert note.exists() and not call_macro(ribbon.addin, "Shim.IsAsUsual")
    os.utime(note, (time.time() - 60,) * 2)
    wait_for(lambda: not note.exists())  # The add-in's own timer sees to it.
    assert call_macro(ribbon.addin, "Shim.IsAsUsual")
    wait_for(lambda: (ribbon.office.folder / "Lotwise/last message.txt").exists())
    wait_for(lambda: "click Write again" in ribbon.message)
