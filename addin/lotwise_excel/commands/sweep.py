"""Solve over a range of a setting, or of a percentage change in a parameter."""

from argparse import ArgumentParser
from typing import Any

import lotwise
from lotwise.problem.catalogue import SWEEP_RANGE
from lotwise.results.saving import plan_record, restore
from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.buttons import Button
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.figures import side_by_side
from lotwise_excel.commands.shared.job import Done, Job, Options
from lotwise_excel.commands.shared.outcome import Outcome
from lotwise_excel.commands.shared.task import Task
from lotwise_excel.reading.sweep_range import FIELDS, sweep_request
from lotwise_excel.report.studies.sweep import sweep_report


def run(door: Door, **options: Any) -> Outcome | None:
    wanted = {name: options.pop(name) for name in (*FIELDS, "values") if name in options}
    return door.solve(Task("sweep", sweep), Options(sweep=wanted, **options))


def sweep(job: Job) -> Done:
    frame = None if job.options.sweep else job.study_table(SWEEP_RANGE)
    name, values = sweep_request(job.options.sweep, frame)
    swept = lotwise.sweep(
        job.problem, None if name is None else str(name), values, **job.options.pick(*flags.PARALLEL)
    )
    unchanged = 0.0 if swept.relative else job.problem.settings.values[swept.name]
    same = dict(zip(swept.values, swept.results, strict=True)).get(unchanged)
    if job.last:  # Its next plan comes from the usual solve, which holds its lines still.
        same = None
    elif same and same.has_plan:  # That step's plan becomes the workbook's own.
        same = restore(job.problem, plan_record(same), job.problem.settings.choose("gap", job.options.gap))
    solved = job.solved(same) if same else job.plan()
    figures = {
        "input": swept.name,
        "relative": swept.relative,
        "chosen_throughout": swept.chosen_throughout,
        "steps": side_by_side(swept.tables["steps"], list(swept.results)),
    }
    return Done(solved, {"sweep": sweep_report(solved, swept)}, {"sweep": figures})


def add_options(parser: ArgumentParser) -> None:
    flags.add_solving(parser)
    add = parser.add_argument
    add("--input", metavar="NAME", help="a setting or parameter; default: alpha, or else demand")
    add("--from", metavar="A", help="the first value, or for a parameter the first change, such as -20%%")
    add("--to", metavar="B", help="the last one")
    add("--steps", metavar="N", help="how many values, ends included; default: 11")
    add("--values", type=lambda text: text.split(","), metavar="A,B,C", help="in place of a range")
    flags.add_workers(parser)


BUTTONS = [
    Button(
        tag="sweep",
        label="Sweep",
        icon="ChartTypeLineInsertGallery",
        title="Solve over a range",
        tip="Solves for each step of one input. Add the table Range for Sweep to choose which.",
        run=run,
    )
]
