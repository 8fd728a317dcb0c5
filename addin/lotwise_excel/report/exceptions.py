"""The Exceptions sheet, and the Summary's line about it."""

from collections.abc import Iterator
from itertools import groupby

import pandas as pd

from lotwise.problem.naming import listing
from lotwise.results import exceptions as kinds
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import EXCEPTIONS, Sheet
from lotwise_excel.sheet.page import COUNT, MONEY, Column, quantity_style

# For each kind: its name on the sheet, and what the Summary says of so many items.
_WORDS = {
    kinds.LACKS_MATERIAL: ("Lacks material", "cannot be finished for lack of material"),
    kinds.SHORT: ("Short", "cannot be had in time"),
    kinds.NO_SOURCE: ("No source", "cannot be bought or made"),
    kinds.LATE_MATERIAL: ("Late material", "will hold up production"),
    kinds.BELOW_SAFETY_STOCK: ("Below safety stock", "will be below safety stock"),
    kinds.LOST_SALE: ("Lost sale", ""),
    kinds.BACKORDER: ("Backorder", ""),
    kinds.PRICED_BELOW: ("Below safety stock, at a penalty", ""),
}
_SUMMED = (kinds.LACKS_MATERIAL, kinds.LOST_SALE)  # The other kinds are levels at a period's end.


def shortage_line(solved: Solved) -> str | None:
    """So that nobody takes the cost of a plan with shortages for that of meeting all demand."""
    counts = solved["exceptions"].groupby("kind", sort=False)["item"].nunique()
    parts = [
        f"{count:,} item{'s' * (count > 1)} {words}"
        for kind, count in counts.items()
        if (words := _WORDS[str(kind)][1])
    ]
    if not parts:
        return None
    return f"{listing(parts)}. The cost leaves out what cannot be had. See the sheet Exceptions."


def exceptions_sheet(solved: Solved) -> Sheet:
    page = solved.page(EXCEPTIONS, "Exceptions")
    runs = pd.DataFrame(_runs(solved), dtype=object)
    if runs.empty:
        page.paragraph("Nothing is short: all demand is met on time, and all safety stock is kept.")
        return page.finish()
    page.heading(
        "What is short, the worst first",
        "Units is the most that is short at the end of any of these periods. For lost sales and items that "
        "lack material, it is their sum. Value is those units at the item's value.",
    )
    columns = {
        "kind": Column("What"),
        "item": Column("Item"),
        "period": Column("From", solved.period_style),
        "until": Column("To", solved.period_style),
        "periods": Column("Periods", COUNT),
        "quantity": Column("Units", quantity_style(runs["quantity"])),
        "value": Column("Value", MONEY),
        "why": Column("Why"),
    }
    box = page.table(list(columns.values()), solved.rows(runs, columns), filtered=True)
    page.sheet.frozen_rows = box.top + 1
    return page.finish()


def _runs(solved: Solved) -> Iterator[dict[str, object]]:
    """One row for each stretch of periods in which an item has an exception of one kind."""
    position = {period: n for n, period in enumerate(solved.problem.periods.values)}
    rows = enumerate(solved["exceptions"].to_dict("records"))
    for (kind, item, _), numbered in groupby(
        rows, key=lambda row: (row[1]["kind"], row[1]["item"], position[row[1]["period"]] - row[0])
    ):
        run = [row for _, row in numbered]
        combine = sum if kind in _SUMMED else max
        reasons = dict.fromkeys([run[0]["why"], run[-1]["why"]])
        yield {
            "kind": _WORDS[kind][0],
            "item": item,
            "period": run[0]["period"],
            "until": run[-1]["period"],
            "periods": len(run),
            "quantity": combine(row["quantity"] for row in run),
            "value": combine(row["value"] for row in run),
            "why": " Later: ".join(reasons),
        }
