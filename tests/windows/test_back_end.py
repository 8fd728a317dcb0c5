"""What Lotwise asks of Excel on Windows, through xlwings' real back end."""

import re
import shutil
import subprocess
import sys
import threading

import pytest

from lotwise_excel.books.live import bridge
from lotwise_excel.ribbon.excel import Excel
from lotwise_excel.ribbon.quiet import quietly
from lotwise_excel.ribbon.runs import Request
from lotwise_excel.setup.trial_run import own_excel
from support import books
from support.cases import ROOT, TEMPLATES, by, small
from support.com import calls
from support.com.desk import Desk, starter_calls
from support.com.sheets import HIDDEN
from support.extracts import write_files

# It prints what was killed, once every other exit hook has run.
EXITING = """
import atexit
from support.com import excel, pywin32
atexit.register(lambda: print(pywin32.SYSTEM.killed))
pywin32.connect(excel.Application())
import {}
"""


@pytest.fixture
def desk(tmp_path):
    return Desk(books.write_book(tmp_path / "book.xlsx", small(2, holding_cost=1)), tmp_path)


def request_of(desk):
    desk.click("check")
    return Request.read(desk.folder / "runs/0")


@pytest.mark.parametrize(
    ("module", "killed"),
    [("xlwings", "[200]"), ("lotwise_excel.ribbon.clicks", "[]"), ("lotwise_excel.setup.trial_run", "[]")],
)
def test_xlwings_alone_kills_an_excel_at_exit_and_lotwise_does_not(module, killed):
    printed = subprocess.check_output(
        [sys.executable, "-c", EXITING.format(module)], cwd=ROOT / "tests", text=True
    )
    assert printed.strip() == killed


def test_only_the_bridge_imports_xlwings():
    sources = [path for folder in ("addin", "engine", "installer") for path in (ROOT / folder).rglob("*.py")]
    importing = [
        path.name for path in sources if re.search(r"(import|from) xlwings", path.read_text("utf-8"))
    ]
    assert importing == ["bridge.py"]


def test_the_doctors_excel_is_asked_to_quit(desk):
    with own_excel() as app:
        assert len(app.books) == 1
    assert desk.excel.Workbooks.Count == 0


def test_the_starter_takes_few_calls(tmp_path):
    """A result sheet takes about 200. Solving again also clears them, and writes Changes."""
    first, again = starter_calls(tmp_path)
    assert first <= 3000 and again <= 3500


@pytest.mark.parametrize("is_bad", [False, True])
def test_the_calls_do_not_grow_with_the_rows(is_bad, tmp_path):
    def counts(size):
        (folder := tmp_path / str(size)).mkdir()
        items = [f"Part {n}" for n in range(size)]
        demand = by("Item", *((item, "many" if is_bad else 10) for item in items))
        case = small(3, items=items, demand=demand, lead_time=1, settings={"shortages": "plan anyway"})
        desk = Desk(books.write_book(folder / "book.xlsx", case), folder)
        counted = desk.click(), desk.click()
        assert len(desk.book["Problems" if is_bad else "Exceptions"].values) > 3 * size
        return counted

    assert counts(400) == pytest.approx(counts(40), abs=10)


def test_a_german_excel_gets_the_same_formats_and_formulas(tmp_path):
    def written(is_german):
        (folder := tmp_path / str(is_german)).mkdir()
        desk = Desk(shutil.copyfile(TEMPLATES / "starter.xlsx", folder / "b.xlsx"), folder, solved, is_german)
        desk.click()
        assert desk.messages == []
        return {sheet.Name: (sheet.formats, sheet.formulas) for sheet in desk.book.Sheets.members}, desk

    solved = {}
    (english, _), (german, desk) = written(False), written(True)
    assert german == english and "IFERROR" in desk.book["Summary"].formulas[3, 1]
    assert desk.book["Summary"].format_at("number", 5, 1).startswith("#,##0.00")


def test_the_keyboard_is_off_during_a_write_only_if_the_add_in_watches(desk):
    for addin, is_interactive in (("Lotwise.xlam", False), ("", True)):
        seen = set()
        desk.wire.before = lambda kind, seen=seen: kind == "Range.Value=" and seen.add(desk.excel.Interactive)
        desk.click(addin=addin)
        assert (seen, desk.excel.changed_settings) == ({is_interactive}, [])


def test_progress_does_not_wait_for_a_busy_excel(desk, pauses):
    excel = Excel(request_of(desk))
    desk.wire.counts.clear()
    desk.wire.before = refuse_all(calls.busy)
    excel.show("3 s")
    assert (desk.wire.counts.total(), pauses) == (1, [])


def refuse_all(error):
    def refuse(kind):
        raise error()

    return refuse


def test_waiting_is_paced_and_ends(desk, pauses):
    desk.wire.before = refuse_all(calls.busy)
    assert desk.click() < 300 and bridge.BUSY_SECONDS <= sum(pauses) < bridge.BUSY_SECONDS + 10
    assert "Excel is busy" in desk.messages[0]


def test_a_lasting_error_is_not_waited_for_or_called_busy(desk, pauses):
    before = desk.values
    desk.wire.before = refuse_all(calls.failure)
    desk.click()
    assert pauses == [] and "Your inputs are unchanged" in desk.messages[0] and desk.values == before


def test_new_sheets_follow_the_last_visible_one(desk):
    desk.book.Sheets.members[-1].Visible = HIDDEN
    desk.book.Sheets.members[-2].Visible = 2  # very hidden
    desk.click()
    titles = list(desk.values)
    assert titles[titles.index("Input 4") + 1] == "Summary" and titles[-2:] == ["Input 5", "Input 6"]


def test_two_writes_at_once_leave_the_settings_as_they_were(desk):
    request, app, order = request_of(desk), bridge.xw.apps.active, []

    def second():
        with quietly(request, app):
            order.append("second")

    with quietly(request, app):
        (other := threading.Thread(target=second)).start()
        other.join(0.3)
        order.append("first")
    other.join()
    assert (order, desk.excel.changed_settings) == (["first", "second"], [])


def test_an_import_writes_codes_as_text_and_adds_drop_downs(desk, tmp_path):
    (file,) = write_files(tmp_path, {"p.csv": "Vendor,SKU,Price\nS,A,3\nT,007,4\n"})
    desk.click("import", files=str(file))
    assert len(desk.messages) == 1 and "007" in desk.values["Input 2"].values()
    assert "choices" in [name for name, *_ in desk.book["Data sources"].formats]


def test_an_import_that_breaks_off_says_so_and_leaves_no_half_written_sheet(desk, tmp_path):
    (file,) = write_files(tmp_path, {"p.csv": "Vendor,SKU,Price\nS,A,3\n"})
    before = desk.values
    desk.wire.before = lambda kind: kind == "Range.Value=" and refuse_all(calls.failure)(kind)
    desk.click("import", files=str(file))
    assert "The tables may not be whole" in desk.messages[-1]
    assert (desk.values, desk.excel.changed_settings) == (before, [])
