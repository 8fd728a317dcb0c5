"""Play the plan against the listed scenarios."""

from argparse import ArgumentParser
from typing import Any

import lotwise
from lotwise.studies.replay import require_scenarios
from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.buttons import Button
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.figures import records
from lotwise_excel.commands.shared.job import Done, Job, Options
from lotwise_excel.commands.shared.outcome import Outcome
from lotwise_excel.commands.shared.task import Task
from lotwise_excel.report.studies.replay import replay_report


def run(door: Door, **options: Any) -> Outcome | None:
    return door.solve(Task("replay", replay), Options(**options))


def replay(job: Job) -> Done:
    require_scenarios(job.problem)
    solved = job.plan()
    if not solved.result.has_plan:
        return Done(solved)
    played = lotwise.replay(solved.result)
    figures = {"mean": played.mean, "scenarios": records(played.tables["scenarios"])}
    return Done(solved, {"replay": replay_report(solved, played)}, {"replay": figures})


def add_options(parser: ArgumentParser) -> None:
    flags.add_solving(parser)


BUTTONS = [
    Button(
        tag="replay",
        label="Replay",
        icon="MacroPlay",
        title="Play the listed scenarios",
        tip="Shows the actual cost, spot purchases and surplus in each scenario.",
        run=run,
    )
]
