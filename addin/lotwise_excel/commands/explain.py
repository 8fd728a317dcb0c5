"""Say why this plan, with what each supplier is worth."""

from argparse import ArgumentParser
from typing import Any

import lotwise
from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.buttons import Button
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.figures import records
from lotwise_excel.commands.shared.job import Done, Job, Options
from lotwise_excel.commands.shared.outcome import Outcome
from lotwise_excel.commands.shared.task import Task
from lotwise_excel.report.studies.explain import explain_report


def run(door: Door, **options: Any) -> Outcome | None:
    return door.solve(Task("explain", explain), Options(**options))


def explain(job: Job) -> Done:
    solved = job.plan()
    if not solved.result.has_plan:
        return Done(solved)
    explained = lotwise.explain(solved.result, suppliers=True, **job.options.pick(*flags.PARALLEL))
    figures = {
        "baselines": {name: vars(baseline) for name, baseline in explained.baselines.items()},
        **{
            name: records(table.drop(columns="place", errors="ignore"))
            for name, table in explained.tables.items()
        },
    }
    return Done(solved, {"explain": explain_report(solved, explained)}, {"explain": figures})


def add_options(parser: ArgumentParser) -> None:
    flags.add_solving(parser)
    flags.add_workers(parser)


BUTTONS = [
    Button(
        tag="explain",
        label="Explain",
        icon="Info",
        title="Why this plan",
        tip="Adds what dropping each chosen supplier would cost, and the price cut that each unused one "
        "needs.",
        run=run,
    )
]
