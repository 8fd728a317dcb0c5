"""What a plan means, in plain words."""

from math import ceil
from typing import NamedTuple

from lotwise import Problem, Result, Stress
from lotwise.problem.catalogue import COST_LINES, ITEM, NOTIONAL_LINES
from lotwise.problem.naming import amount_text, listing
from lotwise.problem.plurals import counted
from lotwise.results.exceptions import BELOW_SAFETY_STOCK, SHORT
from lotwise_excel.report.plan_warnings import plan_warnings
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import Link
from lotwise_excel.sheet.notices import Notice
from lotwise_excel.sheet.words import in_plain_words


class Measure(NamedTuple):
    """What to call the bottom line. With income it is the net cost with its sign reversed."""

    name: str
    short: str
    sign: int

    @classmethod
    def of(cls, problem: Problem) -> "Measure":
        discounted = problem.settings.discount_rate > 0
        if not problem.has("selling_price"):
            return cls("Total cost, at present value" if discounted else "Total cost", "cost", 1)
        return cls("Net present value (NPV)", "NPV", -1) if discounted else cls("Profit", "profit", -1)

    @property
    def title(self) -> str:
        return self.short[0].upper() + self.short[1:]

    def figure(self, net_cost: float) -> float:
        return round(self.sign * net_cost, 8) + 0.0

    def text(self, net_cost: float) -> str:
        return money(self.figure(net_cost))


def money(amount: float) -> str:
    """For a sentence: cents only where they matter."""
    return f"{amount:,.{0 if abs(amount) >= 1000 else 2}f}"


def headline(solved: Solved) -> tuple[str, float]:
    """What to call the plan's bottom line, and its figure."""
    measure = Measure.of(solved.problem)
    return measure.name, measure.figure(sum(solved.result.costs.values()))


def outcomes_played(stress: Stress) -> str:
    if stress.listed:
        return f"the {counted(stress.draws, 'listed scenario')}"
    return f"{stress.draws:,} draws of the uncertain inputs"


def stress_line(solved: Solved) -> str | None:
    """So that nobody takes the figure at expected values for the average."""
    if not (stress := solved.stress):
        return None
    measure = Measure.of(solved.problem)
    line = (
        f"That is with every input at its expected value. Played against {outcomes_played(stress)}, the "
        f"{measure.short} averages {measure.text(stress.mean)}, and is {measure.text(stress.p95)} or worse "
        "one time in 20."
    )
    if stress.unmet >= 0.005:
        items = stress.tables["items"].sort_values("unmet", ascending=False, kind="stable")
        names = [solved.captioner.name(ITEM, item) for item in items["item"][items["unmet"] > 0]]
        line += (
            f" It leaves out the cost of {units(stress.unmet)} of unmet demand for {listing(names, most=4)}, "
            "which is unpriced."
        )
    return line


def closeness(result: Result) -> str:
    if result.hedged:
        return "This is a hedged plan: it is made to do well across outcomes, not at expected values."
    if result.gap == 0:
        return "This is the best possible plan for these inputs."
    if result.gap is None or result.bound is None or result.net_cost is None:
        if result.tables["exceptions"]["kind"].isin([SHORT, BELOW_SAFETY_STOCK]).any():
            return "The search stopped before it could tell whether less could be short, or cost less."
        return "This plan keeps every rule, but the search stopped before it could tell how good the plan is."
    # Both figures are rounded up, so that the claim stays true.
    room, share = ceil((result.net_cost - result.bound) * 100) / 100, ceil(result.gap * 10_000) / 100
    claim = (
        f"This plan is within {share:.2f}% of the best possible, measured against its costs. "
        f"No plan can be better by more than {room:,.2f}."
    )
    return (
        claim
        if result.status == "optimal"
        else f"{claim} The search stopped there; more time may find a better one."
    )


def notional_costs(result: Result) -> str | None:
    lines = [line for line in NOTIONAL_LINES if result.costs[line] >= 0.005]
    if not lines:
        return None
    names = " and ".join(COST_LINES[line].lower() for line in lines)
    amount = sum(result.costs[line] for line in lines)
    return (
        f"It counts {amount:,.2f} of penalties for {names}, which steer the plan but are not paid to anyone."
    )


def units(amount: float) -> str:
    return "1 unit" if amount == 1 else f"{amount_text(amount)} units"


def warnings(solved: Solved) -> list[str]:
    """Doubts about the input first, then what a manager should know of the plan."""
    return [*map(str, solved.inputs.warnings), *plan_warnings(solved)]


def sheet_warnings(solved: Solved, bullet: str = "") -> list[str | Link]:
    """The same for a sheet: in the planner's words, and as a link where a warning is about a cell."""
    found: list[str | Link] = []
    for notice in solved.inputs.warnings:
        plain = Notice(in_plain_words(notice.message), in_plain_words(notice.remedy), notice.where)
        found.append(Link(f"{bullet}{plain}", notice.where) if notice.where else f"{bullet}{plain}")
    return found + [bullet + warning for warning in plan_warnings(solved)]
