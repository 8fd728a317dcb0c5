"""Solve the what-if cases, and set them beside the base."""

from argparse import ArgumentParser
from typing import Any

import lotwise
from lotwise.problem.catalogue import WHAT_IF
from lotwise.studies.what_if import BASE
from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.buttons import Button
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.figures import records, side_by_side
from lotwise_excel.commands.shared.job import Done, Job, Options
from lotwise_excel.commands.shared.outcome import Outcome
from lotwise_excel.commands.shared.task import Task
from lotwise_excel.report.studies.compare import compare_report
from lotwise_excel.sheet.notices import BadWorkbook, Notice


def run(door: Door, **options: Any) -> Outcome | None:
    return door.solve(Task("compare", compare), Options(**options))


def compare(job: Job) -> Done:
    if not (frame := job.study_table(WHAT_IF)):
        remedy = f"Add a table named {WHAT_IF}, with the columns Case, Input, Value and Change, and keys."
        raise BadWorkbook([Notice("There are no what-if cases.", remedy)])
    # A workbook that has had a plan gets its next one by the usual solve, which holds its lines still.
    solved = job.plan() if job.last else None
    base = solved.result if solved and solved.result.has_plan and not solved.result.hedged else None
    compared = lotwise.compare(job.problem, frame.to_pandas(), base=base, **job.options.pick(*flags.PARALLEL))
    solved = solved or job.solved(compared.results[BASE])
    figures = {
        "cases": side_by_side(compared.tables["cases"], list(compared.results.values())),
        "orders": records(compared.tables["orders"]),
    }
    return Done(solved, {"compare": compare_report(solved, compared)}, {"compare": figures})


def add_options(parser: ArgumentParser) -> None:
    flags.add_solving(parser)
    flags.add_workers(parser)


BUTTONS = [
    Button(
        tag="compare",
        label="Compare",
        icon="WhatIfAnalysisMenu",
        title="Compare what-if cases",
        tip="Solves each case of the table Cases for Compare, and sets it beside the base.",
        run=run,
    )
]
