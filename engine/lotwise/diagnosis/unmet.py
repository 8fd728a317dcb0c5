"""Where supply falls short of what must be met, with every limit kept."""

from typing import NamedTuple

import numpy as np

from lotwise.arithmetic.netting import firm_demand
from lotwise.audit.flows import trace_flows
from lotwise.diagnosis.trial import rules_only, try_search
from lotwise.inputs.overrides import Override, with_overrides
from lotwise.model.build import build_model
from lotwise.model.ledger import total
from lotwise.problem import Problem
from lotwise.problem.faults import InputError, Place
from lotwise.problem.levels import Array
from lotwise.problem.naming import amount_text, period_text
from lotwise.problem.plan import Plan
from lotwise.search.clock import Clock

MOST_NAMED, SMALLEST = 3, 0.005


class Unmet(NamedTuple):
    """Empty where going short would not help, as with too much stock."""

    message: str = ""
    remedy: str = ""
    place: Place | None = None


def unmet_demand(problem: Problem, clock: Clock) -> Unmet:
    """The first demands and safety stocks that even the best plan cannot meet, in the planner's words."""
    firm = ~problem.data["lost_sale_penalty"].given
    fractional = with_overrides(
        problem, [Override("whole_units", 0.0, False, Place("settings"))], checked=False
    )
    plan = _plan_that_goes_short(problem, firm, clock.part(clock.left / 3))
    if (plan := plan or _plan_that_goes_short(fractional, firm, clock)) is None:
        return Unmet()
    unmet = (plan.lost * firm).sum(axis=2)
    below = (problem.firm_safety_stock - plan.closing).clip(0)
    cells = np.argwhere(unmet + below >= SMALLEST).tolist()
    if not cells:
        return Unmet()

    needed = firm_demand(problem) + problem.firm_safety_stock + trace_flows(problem, plan).used
    sentences = []
    for period, item in cells[:MOST_NAMED]:
        need, safety = needed[period, item], problem.firm_safety_stock[period, item]
        possible = max(need - unmet[period, item] - below[period, item], 0.0)
        had = "be had" if problem.is_made[item] or problem["initial_stock"][item] else "arrive"
        with_safety = f" with a safety stock of {amount_text(safety)}" if safety else ""
        sentences.append(
            f"{problem.items.labels[item]} in {period_text(problem, period)}: {amount_text(need)} needed"
            f"{with_safety}, {amount_text(possible)} can {had}."
        )
    if len(cells) > MOST_NAMED:
        sentences.append(f"More shortages follow: {len(cells) - MOST_NAMED}.")
    return Unmet(" ".join(sentences), *_remedy(problem, cells, unmet, below))


def _plan_that_goes_short(problem: Problem, firm: Array, clock: Clock) -> Plan | None:
    """As little as can be, and as late. Safety stock gives way first. None unless that is proven."""
    allowed = [
        Override(name, 1.0, False, Place(name)) for name in ("lost_sale_penalty", "safety_stock_penalty")
    ]
    try:
        model = build_model(with_overrides(rules_only(problem), allowed, checked=False))
    except InputError:
        return None
    root, periods = model.pyomo, len(problem.periods)
    weights = (1 + 0.01 * np.arange(periods, 0, -1) / periods).tolist()
    lost = getattr(root.sales, "lost", {}).items()
    below = getattr(root.inventory, "below_safety", {}).items()
    root.net_cost.expr = root.gross_cost.expr = total(
        weights[index[0]] * (periods + 1) * units for index, units in lost if firm[index]
    ) + total(weights[index[0]] * units for index, units in below if problem.firm_safety_stock[index])
    found = try_search(model, 0.0, clock)
    return found.plan if found.net_cost - found.bound < SMALLEST else None


def _remedy(problem: Problem, cells: list[list[int]], unmet: Array, below: Array) -> tuple[str, Place]:
    period, item = cells[0]
    names = list(dict.fromkeys(problem.items.labels[item] for _, item in cells))
    items = names[0] if len(names) == 1 else "these items"
    needs = [
        name
        for name, short in (("lost_sale_penalty", unmet), ("safety_stock_penalty", below))
        if short.max() >= SMALLEST
    ]
    # Spot purchases count against the budget, so they are no way round it.
    spot = "" if problem.has("budget") else "a spot_price, or "
    remedy = f"Give {items} {spot}{' and '.join(f'a {name}' for name in needs)} to allow the shortage."
    offers = problem.stocked_as[problem.offers.item] == item
    is_priced = ~np.isnan(problem.by_offer("unit_price")[: period + 1, offers, 0])
    if not is_priced.any() and not problem.is_made[item]:
        remedy = (
            f"Add a unit_price for {problem.items.labels[item]}: nobody offers it by then. Or g{remedy[1:]}"
        )
    if unmet[period, item] < SMALLEST:
        return remedy, problem.data["safety_stock"].place((period, item))
    return remedy, problem.data["demand"].place((period, item, int(problem.demand[period, item].argmax())))
