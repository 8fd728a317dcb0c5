"""Lotwise beside the textbook model on HiGHS and on SCIP: python -m benchmark.speed [PART ...], from tests.

It needs the extra `benchmark`, and ../shared for the generator and the Trigeiro cases. Run it alone.
The textbook model is what `lotwise export` writes, given to each solver with its default options.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import highspy
import psutil
import pyscipopt

import lotwise
from benchmark import families
from lotwise.exporting import write_model
from support import books
from support.cases import SHARED, TEMPLATE_NAMES, by, frames, load, paper, problem

SECONDS = 60


def speed_case(*size):
    command = [sys.executable, SHARED / "make_speed_case.py", *map(str, size), "1"]
    return json.loads(subprocess.check_output(command))["tables"]


def with_targets(tables):
    targets = [(item, round(room / 3)) for item, room in tables["storage_capacity"][1:]]
    return tables | {"target_stock": by("Item", *targets), "tracking_weight": by("", [0.05])}


def highs(path, gap):
    solver = highspy.Highs()
    for option, value in {"output_flag": False, "time_limit": float(SECONDS), "mip_rel_gap": gap}.items():
        solver.setOptionValue(option, value)
    solver.readModel(str(path))
    solver.run()
    return solver.getInfo().objective_function_value


def scip(path, gap):
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(path))
    solver.setParams({"limits/time": SECONDS, "limits/gap": gap})
    solver.optimize()
    return solver.getObjVal() if solver.getNSols() else float("inf")


def peers(tables, gap=0.0):
    """Each one's net cost and seconds."""
    with tempfile.TemporaryDirectory() as scratch:
        write_model(problem(tables), path := Path(scratch, "model.mps"))
        found = []
        for solver in (highs, scip):
            started = perf_counter()
            found.append((solver(path, gap), perf_counter() - started))
        return found


def command_line(tables, *options):
    """Through a workbook, in a process of its own: the outcome, the wall time and the peak memory in GB."""
    with tempfile.TemporaryDirectory() as scratch:
        book, outcome = books.write_book(Path(scratch, "case.xlsx"), tables), Path(scratch, "outcome.json")
        words = [sys.executable, "-m", "lotwise_excel", "solve", book, "--json", outcome, *map(str, options)]
        started, memory = perf_counter(), 0
        with psutil.Popen(words, stdout=subprocess.DEVNULL) as process:
            while process.poll() is None:
                try:
                    memory = max(memory, process.memory_info().rss)
                    process.wait(0.1)
                except psutil.Error:
                    continue
        return json.loads(outcome.read_text()), perf_counter() - started, memory / 1e9


def first_plan_seconds(tables, seconds):
    seen = []
    lotwise.solve(
        frames(tables), time_limit=seconds, progress=seen.append, cancel=lambda: seen[-1].net_cost is not None
    )
    return seen[-1].seconds


def row(*cells):
    shown = (f"{cell:,.2f}".replace("inf", "no plan") if isinstance(cell, float) else cell for cell in cells)
    print(f"| {' | '.join(shown)} |", flush=True)


def templates():
    row("Template", "HiGHS, 60 s", "SCIP, 60 s", "Lotwise, 6 s", "Gap", "Seconds to it", "Outside, s")
    for name in TEMPLATE_NAMES:
        tables = paper(name)["tables"]
        quick = lotwise.solve(frames(tables), time_limit=6, gap=0)
        proof, wall, _ = command_line(tables, "--time-limit", 30)
        costs = [cost for cost, _ in peers(tables)]
        row(name, *costs, quick.net_cost, f"{proof['gap']:.2%}", proof["seconds"], wall - proof["seconds"])


def sizes():
    row("Case", "HiGHS, 60 s", "SCIP, 60 s", "Lotwise", "Gap", "Seconds", "First plan, s", "Outside, s", "GB")
    for name, tables, seconds in (
        ("12 x 15 x 60", speed_case(12, 15, 60), SECONDS),
        ("12 x 40 x 400", speed_case(12, 40, 400), SECONDS),
        ("production, 12 x 8 x 36", families.production(12, 8, 36, 1), SECONDS),
        ("production, 24 x 30 x 400", families.production(24, 30, 400, 1), SECONDS),
        ("contracts, 12 x 10 x 40", families.contracts(12, 10, 40, 1), SECONDS),
        ("stock targets, 12 x 40 x 400", with_targets(speed_case(12, 40, 400)), SECONDS),
        ("24 x 80 x 2000", speed_case(24, 80, 2000), 300),
    ):
        outcome, wall, memory = command_line(tables, "--time-limit", seconds)
        costs = [cost for cost, _ in peers(tables)] if seconds == SECONDS else ["not run"] * 2
        took, first = outcome["seconds"], first_plan_seconds(tables, seconds)
        gap = "none" if outcome["gap"] is None else f"{outcome['gap']:.2%}"
        row(name, *costs, outcome["net_cost"], gap, took, first, wall - took, memory)


def trigeiro():
    row("Case", "Published", "Lotwise", "Seconds to prove it", "HiGHS", "Seconds", "SCIP", "Seconds")
    for name in ("G53", "G57"):
        case = load(SHARED / f"cases/public/trigeiro_{name}.json")
        outcome, _, _ = command_line(case["tables"], "--gap", 0, "--time-limit", SECONDS)
        others = [figure for pair in peers(case["tables"]) for figure in pair]
        row(name, case["expected"]["net_cost"], outcome["net_cost"], outcome["seconds"], *others)


if __name__ == "__main__":
    for part in (templates, sizes, trigeiro):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
