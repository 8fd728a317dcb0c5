"""The command's exit codes, JSON and messages."""

import io
import signal
import subprocess
import sys

import highspy
import pytest

from lotwise import Progress
from lotwise.problem.catalogue import SETTINGS
from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.terminal import door
from lotwise_excel.terminal.cli import main
from lotwise_excel.terminal.progress import watching
from support import books
from support.cases import ROOT, TEMPLATES, load, small


@pytest.fixture
def book(tmp_path):
    return lambda tables: books.write_book(tmp_path / "book.xlsx", tables)


def test_json_of_a_plan(book):
    outcome = books.solve(book(small(order_cost=5))).outcome
    assert (outcome["status"], outcome["net_cost"], outcome["bound"], outcome["gap"]) == (
        "optimal",
        25,
        25,
        0,
    )
    assert outcome["seconds"] > 0
    assert {line: cost for line, cost in outcome["costs"].items() if cost} == {"purchases": 20, "ordering": 5}
    assert outcome["orders"][0].items() >= {"period": 1, "supplier": "S", "item": "A", "quantity": 10}.items()


@pytest.mark.parametrize(
    ("tables", "options", "code", "status"),
    [(small(supplier_capacity=9), [], 3, "infeasible"), (small(), ["--time-limit", 0], 4, "no plan")],
)
def test_without_a_plan_only_its_causes_are_written(tables, options, code, status, book):
    path = book(tables)
    run = books.solve(path, *options)
    assert (run.code, run.outcome["status"], run.outcome["orders"]) == (code, status, [])
    written = [list(books.sheet_values(out))[-1] for out in path.parent.glob("*_solved.xlsx")]
    assert written == (["Problems"] if code == 3 else [])


@pytest.mark.parametrize(
    "tables",
    [
        small(demand=0),
        small(initial_stock=10),
        small(suppliers="", unit_price=None, spot_price=3),
        small(2, unit_price=0, target_stock=0, tracking_weight=1),
        small(2, "ABCDEFGHIJ", "KLMNOPQRST", supplier_total_capacity=10, target_stock=1, tracking_weight=0.1),
    ],
)
def test_unusual_plans_still_get_their_sheets(tables, book):
    run = books.solve(book(tables))
    assert run.code == 0
    assert books.package_faults(run.out) == []


@pytest.mark.parametrize(
    "content", [b"", b"Period,Item\n", b"PK\x03\x04 cut short", b"\xd0\xcf\x11\xe0", None]
)
def test_a_file_that_is_no_workbook_is_bad_input(content, tmp_path):
    path = tmp_path / "book.xlsx"
    if content is not None:
        path.write_bytes(content)
    done = subprocess.run(
        [sys.executable, "-m", "lotwise_excel", "solve", path], capture_output=True, text=True
    )
    assert done.returncode == 2
    assert "book.xlsx" in done.stderr
    assert "Traceback" not in done.stderr


def test_our_own_failure_is_exit_code_1(book, monkeypatch):
    monkeypatch.setattr(door, "write", lambda *_: 1 / 0)
    run = books.solve(book(small()))
    assert (run.code, run.outcome["status"]) == (1, "failed")


def test_options_that_would_do_damage_are_refused(book, tmp_path):
    path = book(small())
    before = path.read_bytes()
    assert main(["solve", str(path), "--json", str(path)]) == 2
    assert main(["solve", str(path), "--out", str(tmp_path / "plan.csv")]) == 2
    assert main(["new", str(path), "--template", "production_planning"]) == 2
    with pytest.raises(SystemExit, match="2"):
        main(["solve", str(path), "--gap", "5"])
    assert path.read_bytes() == before


def test_new_copies_a_template(tmp_path):
    assert main(["new", str(tmp_path / "mine.xlsx"), "--template", "production_planning"]) == 0
    assert (tmp_path / "mine.xlsx").read_bytes() == (TEMPLATES / "production_planning.xlsx").read_bytes()


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_the_exported_model_and_the_plain_search_give_the_known_cost(suffix, book, tmp_path):
    case = load(ROOT / "tests/cases/wide/mixed_05.json")
    path, cost = book(case["tables"]), pytest.approx(case["expected"]["net_cost"], abs=0.01)
    out = tmp_path / f"model{suffix}"
    assert main(["export", str(path), "--out", str(out)]) == 0
    solver = highspy.Highs()
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.readModel(str(out))
    solver.run()
    assert solver.getInfo().objective_function_value == cost
    assert "balance_stock_1" in out.read_text()
    assert books.solve(path, "--search", "plain").outcome["net_cost"] == cost


def test_a_plan_for_no_demand_says_so(tmp_path):
    run = books.solve(books.write_book(tmp_path / "book.xlsx", small(demand=0)))
    assert run.outcome["net_cost"] == 0 and "No demand is given" in run.outcome["warnings"][0]


def horizon_end(path):
    """As the workbook's plan was solved, or else as its settings say."""
    problem = Job.on(FileBook(path, path), Options()).problem
    return SETTINGS["horizon_end"].choices[int(problem.settings.values["horizon_end"])]


@pytest.mark.parametrize("spelling", ["carry on", "carry-on", "carry_on"])
def test_the_flag_horizon_end_overrides_the_setting(spelling, book):
    assert horizon_end(books.solve(book(small(3)), "--horizon-end", spelling).out) == "carry on"


def test_later_commands_keep_to_the_plans_horizon_end_and_a_new_solve_does_not(book, tmp_path):
    planned = books.solve(book(small(3, settings={"horizon_end": "carry on"})), "--horizon-end", "stop").out
    assert horizon_end(books.run("stress", planned).out) == "stop"
    assert main(["export-orders", str(planned)]) == 0
    assert main(["roll-forward", str(planned), "--out", str(tmp_path / "next.xlsx")]) == 0
    assert horizon_end(tmp_path / "next.xlsx") == "stop"
    assert horizon_end(books.solve(planned).out) == "carry on"


@pytest.mark.parametrize("end", ["stop", "carry on"])
def test_new_sets_the_horizon_end(end, tmp_path):
    path, lists = tmp_path / "new.xlsx", ["--periods", "3", "--suppliers", "S", "--items", "A"]
    assert main(["new", str(path), "--template", "starter", "--horizon-end", end]) == 2
    assert main(["new", str(path), *lists, "--horizon-end", end]) == 0
    assert ("Horizon end", end) in [tuple(row[:2]) for row in books.sheet_values(path)["Settings"]]
    assert books.package_faults(path) == []


def test_a_terminal_shows_progress_on_one_line_and_clears_it(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := io.StringIO())
    monkeypatch.setattr(screen, "isatty", lambda: True)
    with watching("solve", Options()) as options:
        options.progress(Progress(3, 1200.0, 0.02))
        options.progress(Progress(4, None, None, 1, 2))
        assert not options.cancel()
        signal.raise_signal(signal.SIGINT)
        assert options.cancel()
    *_, solving, working, cleared, end = screen.getvalue().split("\r")
    assert solving == "Solving, 3 s: best net cost 1,200.00, gap 2.00%"
    assert working.startswith("Working, 4 s: 1 of 2 done |") and not cleared.strip() + end
