"""Solve a saved workbook, without Excel.

The button solves the workbook that is open.
"""

from argparse import ArgumentParser
from typing import Any

from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.buttons import Button
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.job import Done, Job, Options
from lotwise_excel.commands.shared.outcome import Outcome
from lotwise_excel.commands.shared.task import Task


def run(door: Door, **options: Any) -> Outcome | None:
    return door.solve(Task("solve", solve), Options.afresh(**options))


def solve(job: Job) -> Done:
    return Done(job.solve())


def add_options(parser: ArgumentParser) -> None:
    flags.add_solving(parser)
    parser.add_argument("--search", choices=("default", "plain"), help="plain: HiGHS on the model alone")


BUTTONS = [
    Button(
        tag="solve",
        label="Solve",
        icon="CalculateNow",
        title="Solve this workbook",
        tip="Works out what to buy, make and stock, and rewrites the result sheets. Your own sheets are not "
        "changed.",
        run=run,
    )
]
