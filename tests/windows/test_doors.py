"""A command is one file, and one line for each door."""

import pickle
import subprocess
import sys

import pytest
from lxml import etree
from oletools.olevba import VBA_Parser

from lotwise_excel import commands, solve_live
from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.commands.shared.task import Task
from lotwise_excel.commands.stress import stress
from lotwise_excel.ribbon import tab, worker
from lotwise_excel.setup.ribbon_xml import ribbon_xml
from lotwise_excel.terminal import table
from lotwise_excel.terminal.cli import main
from support import books
from support.cases import small
from support.com.desk import Desk

LIST_SHEETS = '''"""List the workbook's sheets in a text file."""

from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.buttons import Button, Need


def run(door, most=2):
    out = door.place_for("sheets", ".txt")
    out.write_text(",".join(door.book("listing the sheets").sheet_names()[:most]))
    door.tell(f"Wrote {out.name}")


def add_options(parser):
    flags.add_book(parser)
    parser.add_argument("--most", type=int)


BUTTONS = [Button("sheets", "Sheets", "Bullets", "List them", "In a file.", run, Need.WORKBOOK | Need.BACKUP)]
'''


@pytest.fixture
def book(tmp_path):
    return books.write_book(tmp_path / "book.xlsx", small())


@pytest.fixture
def new_command(tmp_path, monkeypatch):
    (tmp_path / "list_sheets.py").write_text(LIST_SHEETS)
    monkeypatch.setattr(commands, "__path__", [*commands.__path__, str(tmp_path)])
    monkeypatch.setitem(table.COMMANDS, "list-sheets", "list_sheets")
    monkeypatch.setitem(tab.GROUPS, "Help", [*tab.GROUPS["Help"], "commands.list_sheets"])
    yield
    sys.modules.pop("lotwise_excel.commands.list_sheets", None)


def test_a_new_command_in_the_terminal(new_command, book, tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    assert "list-sheets list the workbook's sheets in a text file" in " ".join(
        capsys.readouterr().out.split()
    )
    assert main(["list-sheets", str(book), "--most", "1"]) == 0
    assert capsys.readouterr().out == "Wrote book_sheets.txt\n"
    assert (tmp_path / "book_sheets.txt").read_text() == next(iter(books.sheet_values(book)))
    assert main(["list-sheets", str(tmp_path / "missing.xlsx")]) == 2


def test_and_on_the_ribbon(new_command, book, tmp_path):
    addin = tmp_path / "Lotwise.xlam"
    assert main(["addin", "build", "--out", str(addin)]) == 0
    xml = etree.fromstring(books.parts(addin)["customUI/customUI.xml"])
    (tag,) = xml.xpath("//*[@label='Help']/*[@label='Sheets'][@onAction='LotwiseClick']/@tag")
    vba = " ".join(word for *_, code in VBA_Parser(str(addin)).extract_macros() for word in code.split())
    assert 'Case "sheets" listed = "WORKBOOK BACKUP"' in vba
    (desk := Desk(book, tmp_path)).click(tag)
    assert len(desk.messages) == 1 and "Wrote book_sheets.txt" in str(desk.messages[0])
    assert (tmp_path / "book_sheets.txt").read_text().split(",") == list(books.sheet_values(book))[:2]


def test_two_commands_cannot_share_a_tag(new_command, tmp_path):
    (tmp_path / "list_sheets.py").write_text(LIST_SHEETS.replace('Button("sheets"', 'Button("solve"'))
    with pytest.raises(ValueError, match="the tag solve"):
        tab.buttons()


def test_a_command_that_cannot_be_imported_is_a_broken_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "lotwise_excel.commands.guide", None)
    solve_live.main(tmp_path)
    assert (tmp_path / "failed").exists() and "commands.guide" in (tmp_path / "log.txt").read_text()


@pytest.mark.parametrize("words", [["--help"], ["doctor", "--help"]])
def test_help_needs_neither_pandas_nor_pyomo(words):
    code = (
        "import sys; sys.modules.update(pandas=None, pyomo=None, numpy=None);"
        "import lotwise_excel.setup.doctor, lotwise_excel.__main__"
    )
    assert "usage: lotwise" in subprocess.check_output([sys.executable, "-c", code, *words], text=True)


def test_the_ribbons_worker_keeps_the_flags_of_the_plan(tmp_path, monkeypatch):
    """Without them, the workbook would forget after a study what its plan was solved with."""
    path = books.write_book(tmp_path / "book.xlsx", small(supplier_capacity=9))
    solved = books.solve(path, "--plan-anyway", "--horizon-end", "stop").out
    job = Job.on(FileBook(solved, solved), Options())
    (tmp_path / "input").write_bytes(pickle.dumps((Task("stress", stress), job)))
    with (tmp_path / "input").open() as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        monkeypatch.setattr(sys, "argv", ["worker", str(tmp_path)])
        worker.main()
    options = worker.Results.load(tmp_path).job.options
    assert (options.plan_anyway, options.horizon_end) == (True, "stop")


def test_export_offers_this_period_first(tmp_path):
    split = next(etree.fromstring(ribbon_xml()).iter("{*}splitButton"))
    tags = {button.get("label"): button.get("tag") for button in split.iter("{*}button")}
    assert list(tags) == ["Export orders", "This period", "All periods"]
    desk = Desk(books.write_book(tmp_path / "book.xlsx", small(2, holding_cost=1)), tmp_path)
    for tag in ("solve", *tags.values()):
        desk.click(tag)
    folders = sorted(tmp_path.glob("book_orders*"))
    assert [len((folder / "S.csv").read_text().splitlines()) - 1 for folder in folders] == [1, 1, 2]
    assert "1 order line, for period 1." in str(desk.messages[0])
