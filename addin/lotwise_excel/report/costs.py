"""The Costs sheet: each line by period, and the cash flow."""

from lotwise.problem.catalogue import COST_LINES, EARNINGS
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import Sheet, Style
from lotwise_excel.sheet.page import MONEY, Column, Page, dashed

AMOUNT = dashed(MONEY)


def costs_sheet(solved: Solved, has_first_layout: bool) -> Sheet:
    page, costs = solved.page("costs", "Costs"), solved["costs"]
    rate = solved.problem.settings.discount_rate
    note = "Each cost stands in the period that causes it."
    if rate:
        note += f" Present values are discounted at {rate * 100:g}% a period, from when each amount is paid."
    page.heading("By line and period", note)
    titles = [*solved.period_headers, "Total", *(["Present value"] if rate else [])]

    def row(name: str, lines: list[str], sign: int = 1) -> list[object]:
        amounts = [float(amount) for amount in costs[lines].sum(axis=1)]
        amounts.append(sum(amounts))
        if rate:
            amounts.append(sum(solved.result.costs[line] for line in lines))
        return [name, *(round(sign * amount, 8) + 0.0 for amount in amounts)]

    used = [line for line in COST_LINES if costs[line].any()]
    spent, earned = (
        [line for line in used if line not in EARNINGS],
        [line for line in used if line in EARNINGS],
    )
    totals = [row("Total cost", spent), *(row(COST_LINES[line], [line], -1) for line in earned)]
    if solved.problem.has("selling_price"):
        totals.append(row("Profit", used, -1))
    elif earned:
        totals.append(row("Cost after rebates", used))
    columns = [Column("Cost line"), *(Column(title, AMOUNT) for title in titles)]
    page.table(columns, [row(COST_LINES[line], [line]) for line in spent], totals)
    is_paid_later = len(solved["cash_flow"]) > len(costs) or solved.problem.has("payments_due")
    if is_paid_later or not has_first_layout:  # In the first layout, it would add to the columns' sums.
        _cash_flow(page, solved, has_first_layout)
    page.sheet.frozen_columns = 1
    return page.finish()


def _cash_flow(page: Page, solved: Solved, has_first_layout: bool) -> None:
    cash = solved["cash_flow"]
    page.heading(
        "Cash flow",
        "Purchases stand in the period in which they are paid. Penalties for lost sales, backorders and "
        "missed targets are not cash, and are left out.",
    )
    amounts = {
        **({"received": "Received"} if has_first_layout or cash["received"].any() else {}),
        "purchases": "Purchases",
        **({"earlier_purchases": "Earlier purchases"} if solved.problem.has("payments_due") else {}),
        "other_costs": "Other costs",
        "net": "Net cash",
    }
    columns = {name: Column(title, AMOUNT) for name, title in amounts.items()}
    totals: list[object] = ["Total", *cash[list(amounts)].sum().tolist()]
    if solved.problem.settings.discount_rate:
        cash = cash.assign(present=cash["net"] * cash["discount_factor"])
        columns |= {
            "discount_factor": Column("Factor", Style("0.0000", "right")),
            "present": Column("Present value", AMOUNT),
        }
        totals += [None, float(cash["present"].sum())]
    page.table(
        [Column("Period", solved.period_style), *columns.values()],
        solved.rows(cash, ["period", *columns]),
        [totals],
    )
