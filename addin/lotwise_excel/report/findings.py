"""What a plan means, in plain words."""

from math import ceil

from lotwise import Result
from lotwise.parameters import COST_LINES, NOTIONAL_LINES
from lotwise_excel.report.solved import Solved


def headline(solved: Solved) -> tuple[str, float]:
    """What to call the plan's bottom line, and its figure."""
    net_cost, discounted = sum(solved.result.costs.values()), solved.problem.settings.discount_rate > 0
    if solved.problem.has("selling_price"):
        return "Net present value (NPV)" if discounted else "Profit", 0.0 - net_cost
    return "Total cost, at present value" if discounted else "Total cost", net_cost


def closeness(result: Result) -> str:
    if result.gap == 0:
        return "This is the best possible plan for these inputs."
    if result.gap is None or result.bound is None or result.net_cost is None:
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


def _units(amount: float) -> str:
    return "1 unit" if amount == 1 else f"{amount:,.2f}".rstrip("0").rstrip(".") + " units"


def warnings(solved: Solved) -> list[str]:
    """Doubts about the input first, then what a manager should know of the plan."""
    found = [str(notice) for notice in solved.inputs.warnings]
    stock, cash = solved["stock"], solved["cash_flow"]
    for amount, words in (
        (stock["lost"].sum(), "Demand that goes unmet"),
        (stock["owed"].max(), "Demand that is served late, at most at any one time"),
        (stock["spot"].sum(), "Bought at spot prices"),
        (stock["dropped"].sum(), "Surplus that is written off"),
        (
            stock["late_out"].sum() - stock["late_in"].sum(),
            "Paid for, but delivered late after the last period",
        ),
    ):
        if amount >= 0.005:
            found.append(f"{words}: {_units(amount)}.")
    if (due := cash["purchases"].iloc[len(solved.problem.periods) :].sum()) >= 0.005:
        found.append(f"Purchases of {due:,.2f} fall due after the last period.")
    if len(solved["expected_values"]):
        names = ", ".join(dict.fromkeys(solved["expected_values"]["parameter"]))
        found.append(
            f"Some inputs are uncertain ({names}). The plan uses their expected values, "
            "so the real cost will differ, often upward."
        )
    return found
