"""Find orders with the least expected cost across outcomes."""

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
from lotwise_excel.report.studies.hedge import hedge_report


def run(door: Door, **options: Any) -> Outcome | None:
    return door.solve(Task("hedge", hedge), Options(**options))


def hedge(job: Job) -> Done:
    options = job.options.pick(
        "time_limit", "gap", "risk_weight", "fill_rate_target", "listed", "draws", "seed"
    )
    hedged = lotwise.hedge(job.problem, plain=job.kept_plain, **options)
    solved = job.solved(hedged.result)
    if not (hedged.stress and hedged.plain_stress):
        return Done(solved)
    if is_uncertain(job.problem):
        solved = replace(solved, stress=hedged.stress)
    plain = {"net_cost": hedged.plain.net_cost, "stress": stress_figures(hedged.plain_stress)}
    figures = {"stress": stress_figures(hedged.stress), "plain": plain}
    return Done(solved, {"hedge": hedge_report(solved, hedged)}, figures)


def add_options(parser: ArgumentParser) -> None:
    flags.add_solving(parser)
    flags.add_draws(parser)
    add = parser.add_argument
    add("--risk-weight", type=flags.FRACTION, metavar="W", help="weight on the worst 5%% of outcomes (CVaR)")
    add("--fill-rate-target", type=flags.FRACTION, metavar="F", help="least fill rate of each item")
    add("--listed", action="store_true", default=None, help="hedge over the listed scenarios")


BUTTONS = [
    Button(
        tag="hedge",
        label="Hedge",
        icon="Lock",
        title="Plan for uncertainty",
        tip="Finds the orders that cost least on average, and makes them the plan.",
        run=run,
    )
]
