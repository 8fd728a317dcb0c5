"""The quick studies of a plan, which every solve and every study brings up to date."""

from dataclasses import replace

import lotwise
from lotwise.results.result import audited_plan
from lotwise.simulation.outcomes import entries_per_outcome, has_scenarios
from lotwise.studies.stress import is_uncertain, stress_plan
from lotwise_excel.commands.shared.figures import stress_figures
from lotwise_excel.commands.shared.job import Done, Job
from lotwise_excel.report.studies.explain import explain_report
from lotwise_excel.report.studies.replay import replay_report
from lotwise_excel.report.studies.stress import stress_report
from lotwise_excel.report.studies.study import Report, stale_sheets

QUICK_ENTRIES, FEWEST_QUICK_DRAWS = 10_000_000, 200  # a stress test that nobody asked for stays brief


def with_plan_studies(job: Job, done: Done) -> Done:
    """Add the Summary's stress line, and bring the quick sheets about the plan up to date."""
    solved, reports, figures = done.solved, dict(done.reports), dict(done.figures)
    if not solved.result.has_plan:
        return done
    problem, plan, _ = audited_plan(solved.result)
    draws, seed = (
        int(problem.settings.choose(name, getattr(job.options, name))) for name in ("draws", "seed")
    )
    draws = min(draws, max(QUICK_ENTRIES // entries_per_outcome(problem), FEWEST_QUICK_DRAWS))
    tested = solved.stress
    if "stress" in job.result_sheets and "stress" not in reports:
        tested = lotwise.stress(solved.result, draws=max(tested.draws, 2) if tested else draws, seed=seed)
        reports["stress"] = stress_report(solved, tested)
    if is_uncertain(problem):
        tested = tested or stress_plan(problem, plan, draws, seed)
        solved, figures["stress"] = replace(solved, stress=tested), stress_figures(tested)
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
