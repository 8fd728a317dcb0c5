"""What a plan under "carry on" assumed of the periods that the planner does not see."""

import numpy as np

from lotwise.arithmetic.cover import through_the_bill
from lotwise.horizon.extrapolation import Extrapolation
from lotwise.problem import Problem
from lotwise.problem.later import LookingAhead
from lotwise.problem.levels import Array
from lotwise.problem.naming import listing
from lotwise.problem.plan import Plan
from lotwise.problem.plurals import counted

MOST_NAMED = 4
NOISE = 1e-4  # units


def assumptions(problem: Problem, longer: Problem, plan: Plan) -> tuple[str, ...]:
    """Sentences for the planner. `plan` is that of the longer problem."""
    assert isinstance(longer.periods, LookingAhead)
    if longer.periods.duty == "none":
        return (
            "The plan does not provide for the time after the last period: no such plan was found that "
            "serves the listed periods as well. Its last periods may run stock down and stop ordering.",
        )
    ahead = slice(longer.listed, None)
    source = "at its recent rate"
    if any(line.table == "demand" for line in problem.later):
        source = "as its later lines say, and else at its recent rate"
    notes = [
        f"The plan looks {counted(len(longer.periods) - longer.listed, 'period')} past the last one. It "
        f"takes demand to go on {source}, and prices to stay as in the last period. It is judged on all "
        "these periods, and the costs shown are those of the listed ones."
    ]
    goes_on, has_rate = (
        longer.demand[ahead].max(axis=(0, 2)) > 0,
        Extrapolation.of(problem).rate.max(axis=1) > 0,
    )
    need: Array = through_the_bill(longer, longer.demand.sum(axis=2))[ahead].max(axis=0) > 0
    is_cut = has_rate & ~goes_on
    for line, (material, item, _) in enumerate(longer.recipe):
        is_cut[material] |= need[item] and problem.usage[-1, line] > 0 and not longer.usage[ahead, line].any()
    is_far = np.zeros(len(need), bool)
    is_far[
        problem.stocked_as[problem.offers.item[longer.arrival[longer.listed - 1] >= len(longer.periods)]]
    ] = True
    has_own_price = problem.data["lost_sale_penalty"].given[-1]
    debt = plan.owed + plan.missing
    short = (plan.lost[ahead] * ~has_own_price).sum(axis=(0, 2))
    short += (debt[ahead].max(axis=0) - debt[longer.listed - 1]).clip(0) * ~problem.data[
        "backorder_cost"
    ].given[-1]
    for items, words in (
        (
            problem.demand.any(axis=(0, 2)) & ~has_rate & ~goes_on,
            "Demand is taken as one-off or ended for {}.",
        ),
        (is_cut, "Nothing more is bought for {}: there is no source then, or one order would last too long."),
        (
            is_far & need,
            "Some lead times reach further than that, so the last periods may lack orders of {}.",
        ),
        (short > NOISE, "The limits of the listed periods leave too little room to provide in full for {}."),
    ):
        if items.any():
            notes.append(words.format(_names(problem, items)))
    return tuple(notes)


def _names(problem: Problem, items: Array) -> str:
    return listing([problem.items.labels[item] for item in np.flatnonzero(items)], MOST_NAMED)
