"""Play the plan against thousands of draws of the uncertain inputs."""

from argparse import ArgumentParser
from dataclasses import replace
from typing import Any

import lotwise
from lotwise.studies.stress import is_uncertain
from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.buttons import Button
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.figures import stress_figures
from lotwise_excel.commands.shared.job import Done, Job, Options
from lotwise_excel.commands.shared.outcome import Outcome
from lotwise_excel.commands.shared.task import Task
from lotwise_excel.report.studies.stress import stress_report


def run(door: Door, **options: Any) -> Outcome | None:
    return door.solve(Task("stress", stress), Options(**options))


def stress(job: Job) -> Done:
    solved = job.plan()
    if not solved.result.has_plan:
        return Done(solved)
    tested = lotwise.stress(solved.result, **job.options.pick("draws", "seed"))
    if is_uncertain(job.problem):
        solved = replace(solved, stress=tested)
    return Done(solved, {"stress": stress_report(solved, tested)}, {"stress": stress_figures(tested)})


def add_options(parser: ArgumentParser) -> None:
    flags.add_solving(parser)
    flags.add_draws(parser)


BUTTONS = [
    Button(
        tag="stress",
        label="Stress test",
        icon="ChartTypeColumnInsertGallery",
        title="What will this plan really cost?",
        tip="Plays the plan against thousands of draws of the uncertain inputs.",
        run=run,
    )
]
