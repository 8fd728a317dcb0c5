"""Why no plan keeps every rule: what falls short, and the smallest changes to cells that would give a plan.

Every change that is proposed has been tried: a plan that keeps all other rules was found with it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from lotwise.diagnosis.relaxing import Relaxer
from lotwise.diagnosis.suspects import Limit, limits_in_play
from lotwise.diagnosis.trial import Extender, Trials
from lotwise.diagnosis.unmet import Unmet, unmet_demand
from lotwise.diagnosis.wording import change_fault
from lotwise.inputs.source_checks import PLAN_ANYWAY
from lotwise.problem import Problem
from lotwise.problem.faults import Fault, Place
from lotwise.search.clock import Clock
from lotwise.search.portfolio import decision_count

MOST_WAYS, MOST_CELLS = 3, 8
FEW_DECISIONS, BRIEF_SECONDS = 600, 10.0


def causes(
    problem: Problem, short: Mapping[int, Fault], clock: Clock, extend: Extender | None = None
) -> tuple[Fault, ...]:
    """`short` has the items that are short on their own. Only a small problem also gets ways out for them."""
    if not short:
        return diagnose(problem, clock, extend)
    if decision_count(problem) > FEW_DECISIONS:
        return tuple(short.values())
    ways = list(diagnose(problem, clock.part(BRIEF_SECONDS), extend))
    ways[-1] = replace(ways[-1], remedy=f"{ways[-1].remedy} Or s{PLAN_ANYWAY[1:]}")
    said = " ".join(f" {way.message}" for way in ways)
    return (
        *ways,
        *(fault for item, fault in short.items() if f" {problem.items.labels[item]} in " not in said),
    )


def diagnose(problem: Problem, clock: Clock, extend: Extender | None = None) -> tuple[Fault, ...]:
    """Each way out starts with a fault that has a message. Those without one are further steps of it."""
    trials = Trials(problem, clock, extend)
    short = Unmet() if problem.settings.plans_anyway else unmet_demand(problem, clock.part(clock.left / 4))
    ways = sorted(_ways_out(problem, trials), key=len)[:MOST_WAYS]
    found = []
    for number, way in enumerate(ways):
        lead = "Another way out:" if number else short.message or "These rules cannot all be kept at once."
        for step, (limit, value) in enumerate(list(way.items())[:MOST_CELLS]):
            found.append(change_fault(problem, limit, value, "" if step else lead, is_further=step > 0))
        if len(way) > MOST_CELLS:
            names = ", ".join(dict.fromkeys(limit.name for limit in way))
            remedy = f"And loosen {len(way) - MOST_CELLS} more values of {names}."
            found.append(Fault("", remedy, Place(list(way)[-1].name)))
    if short.message:
        found.append(Fault("Another way out:" if ways else short.message, short.remedy, short.place))
    if not found:
        names = ", ".join(limits_in_play(problem)) or "the orders' terms"
        remedy = "Raise the setting time_limit, so that there is time to find the cause."
        found.append(Fault(f"These limits cannot all be kept at once: {names}.", remedy))
    return tuple(found)


def _ways_out(problem: Problem, trials: Trials) -> Iterator[dict[Limit, float]]:
    """One for each input that is enough on its own. Failing that, one that changes several."""
    limits = limits_in_play(problem)
    enough = [rows for rows in limits.values() if trials.has_plan({limit: limit.loosest for limit in rows})]
    if not enough and len(limits) > 1:
        every = [limit for rows in limits.values() for limit in rows]
        enough = [every] if trials.has_plan({limit: limit.loosest for limit in every}) else []
    for number, rows in enumerate(enough[: MOST_WAYS + 1]):
        way = Relaxer(trials).smallest(rows)
        if number == 0 or trials.clock.left:
            yield way
