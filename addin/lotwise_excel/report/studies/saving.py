"""What a plan saves against another way to buy, like with like, for the sheet Why this plan."""

from collections.abc import Mapping

import pandas as pd

from lotwise.problem.naming import amount_text, listing
from lotwise.studies.explaining.baselines import Baseline
from lotwise_excel.report import findings
from lotwise_excel.report.studies.study import AMOUNT, CENT, UNITS, Study, cost_frame, more_or_less

PLAN, SAVING = "This plan", "Saving"
NAMES = {
    "list_price": ("List-price buying", "buying each period's need from the cheapest list price"),
    "current": ("Current orders", "your current orders"),
}
NOTE = (
    "Production is as in the plan. Income and rebates are negative costs. What one way leaves over or "
    "unmet, beyond the other, is valued at what was paid for it."
)


def savings_by_line(study: Study, name: str, baseline: Baseline) -> pd.DataFrame:
    """The cost lines of both, and their difference."""
    costs = cost_frame([(NAMES[name][0], baseline.costs), (PLAN, study.solved.result.costs)])
    return costs.assign(**{SAVING: costs.iloc[:, 0] - costs[PLAN]})


def gains(baseline: Baseline) -> dict[str, float]:
    """What is added to the difference in cost, under the titles of its rows. Those of 0 are left out."""
    every = {
        "Closing stock": baseline.gain_in_stock,
        "On order at the end": baseline.gain_on_order,
        "Demand met": baseline.gain_in_service,
    }
    return {title: gain for title, gain in every.items() if abs(gain) >= CENT}


def saving_table(study: Study, name: str, baseline: Baseline) -> None:
    costs = savings_by_line(study, name, baseline)
    costs.loc["Net cost"] = costs.sum()
    if ending := gains(baseline):
        for title, gain in (ending | {"Like for like": baseline.saving}).items():
            costs.loc[title, SAVING] = gain
    study.grid(f"Against {NAMES[name][1]}", "Line", costs, AMOUNT, NOTE)
    if service := _service(baseline):
        frame = pd.DataFrame(list(service.values()), list(service), [NAMES[name][0], PLAN])
        note = "In units at each period's end, summed over the periods. Only a penalty puts a cost on these."
        study.grid(f"Service against {NAMES[name][0].lower()}", "Units", frame, UNITS, note)


def saving_finding(study: Study, name: str, baseline: Baseline) -> str:
    sentences = [_headline(study, name, baseline), _ending(study, baseline), _service_finding(baseline)]
    if baseline.unmet >= CENT:
        sentences.append(f"That way leaves {findings.units(baseline.unmet)} of demand unmet.")
    elif baseline.broken_rules:
        sentences.append("That way breaks rules: see below.")
    return " ".join(filter(None, sentences))


def _headline(study: Study, name: str, baseline: Baseline) -> str:
    other, saving, ending = NAMES[name][1], baseline.saving, gains(baseline)
    opening = "Like for like, this plan" if ending else "This plan"
    if abs(saving) < CENT:
        return f"{opening} costs the same as {other}."
    if saving < 0:
        text = f"{opening} costs {findings.money(-saving)} more than {other}."
        if study.solved.result.hedged:
            return f"{text} That is at expected values, and the price of its hedge."
        return text
    gross = sum(cost for cost in baseline.costs.values() if cost > 0)
    gross += max(sum(ending.values()), 0.0)
    share = f" ({saving / gross:.1%} of the costs)" if gross else ""
    by_line = savings_by_line(study, name, baseline)[SAVING]
    if ending:  # What is left over was bought, so it comes off the purchases.
        by_line["Purchases"] = by_line.get("Purchases", 0.0) + sum(ending.values())
    largest = f" The largest saving is in {str(by_line.idxmax()).lower()}." if len(by_line) else ""
    return f"{opening} saves {findings.money(saving)}{share} against {other}.{largest}"


def _ending(study: Study, baseline: Baseline) -> str:
    """How the saving differs from the plain difference in cost."""
    parts = [
        f"{more_or_less(gain)} {what}"
        for gain, what in (
            (baseline.gain_in_stock, "in stock"),
            (baseline.gain_on_order, "on order"),
            (baseline.gain_in_service, "in demand met"),
        )
        if abs(gain) >= CENT
    ]
    if not parts:
        return ""
    dearer = sum(study.solved.result.costs.values()) - baseline.net_cost
    return f"Within the listed periods it costs {more_or_less(dearer)}, and it ends with {listing(parts)}."


def _service(baseline: Baseline) -> Mapping[str, tuple[float, float]]:
    """The kinds of shortage in which the two differ, with the baseline's units and the plan's."""
    every = {
        "Late": (baseline.late, baseline.plan_late),
        "Below safety stock": (baseline.below_safety_stock, baseline.plan_below_safety_stock),
    }
    return {kind: units for kind, units in every.items() if abs(units[0] - units[1]) >= CENT}


def _service_finding(baseline: Baseline) -> str:
    parts = [
        f"{amount_text(abs(ours - theirs))} {'more' if ours > theirs else 'fewer'} units {kind.lower()}"
        for kind, (theirs, ours) in _service(baseline).items()
    ]
    return f"Summed over the periods, it has {listing(parts)}." if parts else ""
