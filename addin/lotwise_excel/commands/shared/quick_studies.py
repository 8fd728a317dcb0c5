"""The studies, each from a job to its sheet and figures."""

from dataclasses import replace

import pandas as pd

import lotwise
from lotwise import Result, Stress
from lotwise.problem.catalogue import COST_LINES, SWEEP_RANGE, WHAT_IF
from lotwise.results.result import audited_plan
from lotwise.results.saving import plan_record, restore
from lotwise.simulation.outcomes import cells_per_outcome, has_scenarios
from lotwise.studies.replay import require_scenarios
from lotwise.studies.stress import is_uncertain, stress_plan
from lotwise.studies.what_if import BASE
from lotwise_excel.commands.shared.job import Done, Job
from lotwise_excel.reading.sweep_range import sweep_request
from lotwise_excel.report.studies.compare import compare_report
from lotwise_excel.report.studies.explain import explain_report
from lotwise_excel.report.studies.hedge import hedge_report
from lotwise_excel.report.studies.replay import replay_report
from lotwise_excel.report.studies.stress import stress_report
from lotwise_excel.report.studies.study import Report, stale_sheets, why_not
from lotwise_excel.report.studies.sweep import sweep_report
from lotwise_excel.sheet.notices import BadWorkbook, Notice

QUICK_CELLS, FEWEST_QUICK_DRAWS = 10_000_000, 200  # a stress test that nobody asked for stays brief
_PARALLEL = ("time_limit", "gap", "workers", "scheduler")


def stress(job: Job) -> Done:
    solved = job.plan()
    if not solved.result.has_plan:
        return Done(solved)
    tested = lotwise.stress(solved.result, **job.options.pick("draws", "seed"))
    if is_uncertain(job.problem):
        solved = replace(solved, stress=tested)
    return Done(solved, {"stress": stress_report(solved, tested)}, {"stress": _stress_figures(tested)})


def replay(job: Job) -> Done:
    require_scenarios(job.problem)
    solved = job.plan()
    if not solved.result.has_plan:
        return Done(solved)
    played = lotwise.replay(solved.result)
    figures = {"mean": played.mean, "scenarios": records(played.tables["scenarios"])}
    return Done(solved, {"replay": replay_report(solved, played)}, {"replay": figures})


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
    plain = {"net_cost": hedged.plain.net_cost, "stress": _stress_figures(hedged.plain_stress)}
    figures = {"stress": _stress_figures(hedged.stress), "plain": plain}
    return Done(solved, {"hedge": hedge_report(solved, hedged)}, figures)


def sweep(job: Job) -> Done:
    frame = None if job.options.sweep else job.study_table(SWEEP_RANGE)
    name, values = sweep_request(job.options.sweep, frame)
    swept = lotwise.sweep(
        job.problem, None if name is None else str(name), values, **job.options.pick(*_PARALLEL)
    )
    unchanged = 0.0 if swept.relative else job.problem.settings.values[swept.name]
    same = dict(zip(swept.values, swept.results, strict=True)).get(unchanged)
    if same and same.has_plan and not job.kept:  # that step's plan is the workbook's own
        same = restore(job.problem, plan_record(same), job.problem.settings.choose("gap", job.options.gap))
    solved = job.kept or (job.solved(same) if same else job.solve())
    figures = {
        "input": swept.name,
        "relative": swept.relative,
        "chosen_throughout": swept.chosen_throughout,
        "steps": _side_by_side(swept.tables["steps"], list(swept.results)),
    }
    return Done(solved, {"sweep": sweep_report(solved, swept)}, {"sweep": figures})


def compare(job: Job) -> Done:
    if not (frame := job.study_table(WHAT_IF)):
        remedy = f"Add a table named {WHAT_IF}, with the columns Case, Input, Value and Change, and keys."
        raise BadWorkbook([Notice("There are no what-if cases.", remedy)])
    compared = lotwise.compare(
        job.problem, frame.to_pandas(), base=job.kept_plain, **job.options.pick(*_PARALLEL)
    )
    solved = job.kept or job.solved(compared.results[BASE])
    figures = {
        "cases": _side_by_side(compared.tables["cases"], list(compared.results.values())),
        "orders": records(compared.tables["orders"]),
    }
    return Done(solved, {"compare": compare_report(solved, compared)}, {"compare": figures})


def explain(job: Job) -> Done:
    solved = job.plan()
    if not solved.result.has_plan:
        return Done(solved)
    explained = lotwise.explain(solved.result, suppliers=True, **job.options.pick(*_PARALLEL))
    figures = {
        "baselines": {name: vars(baseline) for name, baseline in explained.baselines.items()},
        **{
            name: records(table.drop(columns="place", errors="ignore"))
            for name, table in explained.tables.items()
        },
    }
    return Done(solved, {"explain": explain_report(solved, explained)}, {"explain": figures})


def with_plan_studies(job: Job, done: Done) -> Done:
    """Add the Summary's stress line, and bring the quick sheets about the plan up to date."""
    solved, reports, figures = done.solved, dict(done.reports), dict(done.figures)
    if not solved.result.has_plan:
        return done
    problem, plan, _ = audited_plan(solved.result)
    draws, seed = (
        int(problem.settings.choose(name, getattr(job.options, name))) for name in ("draws", "seed")
    )
    draws = min(draws, max(QUICK_CELLS // cells_per_outcome(problem), FEWEST_QUICK_DRAWS))
    tested = solved.stress
    if "stress" in job.result_sheets and "stress" not in reports:
        tested = lotwise.stress(solved.result, draws=max(tested.draws, 2) if tested else draws, seed=seed)
        reports["stress"] = stress_report(solved, tested)
    if is_uncertain(problem):
        tested = tested or stress_plan(problem, plan, draws, seed)
        solved, figures["stress"] = replace(solved, stress=tested), _stress_figures(tested)
    if "replay" in job.result_sheets and "replay" not in reports:
        reports["replay"] = (
            replay_report(solved, lotwise.replay(solved.result))
            if has_scenarios(problem)
            else Report(stale_sheets("replay", "No outcomes are listed."), [])
        )
    is_explained = job.kept and job.kept.result is solved.result and "explain" in job.saved.studies
    if "explain" not in reports and not (is_explained and "explain" in job.result_sheets):
        reports["explain"] = explain_report(solved, lotwise.explain(solved.result))
    return Done(solved, reports, figures)


def records(frame: pd.DataFrame) -> list[dict[str, object]]:
    """For JSON, which has no nan."""
    rows = frame.to_dict("records")
    return [{str(name): value if value == value else None for name, value in row.items()} for row in rows]


def _stress_figures(tested: Stress) -> dict[str, object]:
    names = ("mean", "p95", "standard_error", "cvar", "fill_rate", "unmet", "draws", "seed")
    return {name: getattr(tested, name) for name in names}


def _side_by_side(totals: pd.DataFrame, results: list[Result]) -> list[dict[str, object]]:
    rows = records(totals.drop(columns=list(COST_LINES)))
    return [
        row | {"costs": dict(result.costs), "reason": why_not(result) or None}
        for row, result in zip(rows, results, strict=True)
    ]
