"""The Exceptions sheet, and the Summary's lines about it."""

from collections import Counter
from math import isnan
from typing import NamedTuple

import pandas as pd

from lotwise.problem.catalogue import ITEM, SUPPLIER
from lotwise.problem.naming import amount_text, listing, periods_text
from lotwise.problem.plurals import counted
from lotwise.problem.text import label
from lotwise.results import exceptions as kinds
from lotwise.results.actions import kinds as actions
from lotwise_excel.report.attention import Matter, matters
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import EXCEPTIONS, NAVY, Sheet, Style
from lotwise_excel.sheet.page import COUNT, MONEY, NOTE, TEXT, Column, quantity_style

MOST_NAMED = 3
DAY = Style("d mmm yyyy")
# What a planner needs in order to act fits on the first screen.
_COLUMN_ORDER = (
    "kind", "item", "stake", "quantity", "period", "until", "why", "order", "supplier", "due", "periods",
    "value",
)  # fmt: skip


class Words(NamedTuple):
    title: str  # on the sheet
    sentence: str  # for one row of the Summary
    of_items: str = ""  # what the Summary's warning says of so many items, if this kind calls for one


_WORDS = {
    kinds.SHORT: Words("Short", "{item} is up to {units} short from {period}.", "cannot be had in time"),
    kinds.NO_SOURCE: Words(
        "No source", "{item} is short from {period}, and has no source.", "cannot be bought or made"
    ),
    kinds.LACKS_MATERIAL: Words(
        "Lacks material",
        "{units} of {item} cannot be finished, the first from {period}.",
        "cannot be finished for lack of material",
    ),
    kinds.LATE_MATERIAL: Words(
        "Late material", "{item} holds up production from {period}.", "will hold up production"
    ),
    kinds.BELOW_SAFETY_STOCK: Words(
        "Below safety stock",
        "{item} is up to {units} below safety stock from {period}.",
        "will be below safety stock",
    ),
    kinds.LOST_SALE: Words("Lost sale", "Demand for {units} of {item} goes unmet, the first from {period}."),
    kinds.BACKORDER: Words("Backorder", "Up to {units} of {item} are served late from {period}."),
    kinds.PRICED_BELOW: Words(
        "Below safety stock, at a penalty", "{item} is up to {units} below safety stock from {period}."
    ),
    actions.BRING_FORWARD: Words("Bring forward", "Bring {units} of {item}{order} forward to {until}."),
    actions.PUT_BACK: Words("Put back", "Put {units} of {item}{order} back to {until}."),
    actions.CANCEL: Words("Cancel", "Cancel {units} of {item}{order}."),
    actions.EXCESS: Words("Excess stock", "{item} has {units} more than the plan needs."),
    actions.EXPIRING: Words(
        "Expiring stock", "{units} of {item} will expire unused, the first from {period}."
    ),
    actions.WRITTEN_OFF: Words("Written off", "The plan writes off {units} of {item} from {period}."),
}


class TopException(NamedTuple):
    """A row for the Summary. `money` is what is at stake, or None where the item has no known value."""

    kind: str
    item: object
    period: object
    money: float | None
    sentence: str


def has_exceptions(solved: Solved) -> bool:
    """Whether the Exceptions sheet has anything to list."""
    return not (solved["exceptions"].empty and solved["actions"].empty)


def top_exceptions(solved: Solved, count: int) -> list[TopException]:
    """The first rows of the Exceptions sheet, each as one short sentence."""
    return [
        TopException(
            _WORDS[matter.kind].title,
            matter.item,
            matter.period,
            None if isnan(matter.stake) else matter.stake,
            _sentence(solved, matter),
        )
        for matter in matters(solved)[:count]
    ]


def _sentence(solved: Solved, matter: Matter) -> str:
    periods = solved.problem.periods

    def named(period: object) -> str:
        return "" if period is None else periods_text(periods, [periods.values.index(period)])

    return _WORDS[matter.kind].sentence.format(
        item=solved.captioner.name(ITEM, matter.item),
        units=amount_text(matter.quantity),
        period=named(matter.period),
        until=named(matter.until),
        order="" if matter.order is None else f" on order {label(matter.order)}",
    )


def shortage_line(solved: Solved) -> str | None:
    """So that nobody takes the cost of a plan with shortages for that of meeting all demand."""
    grave = [matter for matter in matters(solved) if _WORDS[matter.kind].of_items]
    counts = Counter(matter.kind for matter in grave)
    if not counts:
        return None
    parts = [
        f"{counted(counts[kind], 'item')} {words.of_items}" for kind, words in _WORDS.items() if counts[kind]
    ]
    items = list(dict.fromkeys(matter.item for matter in grave))
    names = listing([solved.captioner.name(ITEM, item) for item in items[:MOST_NAMED]])
    worst = f"Most is at stake with {names}." if len(items) > MOST_NAMED else f"This concerns {names}."
    return f"{listing(parts)}. {worst} The cost leaves out what cannot be had. See the sheet Exceptions."


def counts_by_kind(solved: Solved) -> str:
    """How many rows of each kind the sheet has, as one line of text."""
    counts = Counter(matter.kind for matter in matters(solved))
    return "   ".join(f"{words.title}: {counts[kind]:,}." for kind, words in _WORDS.items() if counts[kind])


def exceptions_sheet(solved: Solved, has_first_layout: bool) -> Sheet:
    """The first layout keeps its columns in their places, so what is at stake comes after them."""
    page = solved.page(EXCEPTIONS, "Exceptions")
    listed = matters(solved)
    if not listed:
        page.paragraph("Nothing is short: all demand is met on time, and all safety stock is kept.")
        page.paragraph("No open order needs to move, and no stock is in excess or expires.")
        return page.finish()
    page.paragraph(counts_by_kind(solved), Style(bold=True, color=NAVY))
    page.paragraph(
        "The most money at stake comes first. A shortage counts at the value of what it holds up.", NOTE
    )
    page.paragraph(
        "A shortage lasts From one period To another, and Units is its peak; lost or unfinished units add "
        "up. An order is to move From one period To another.",
        NOTE,
    )
    frame = pd.DataFrame([_cells(solved, matter) for matter in listed], dtype=object)
    columns = {
        "kind": Column("What"),
        "item": Column("Item"),
        "period": Column("From", solved.period_style),
        "until": Column("To", solved.period_style),
        "periods": Column("Periods", COUNT),
        "quantity": Column("Units", quantity_style(frame["quantity"])),
        "value": Column("Value", MONEY),
        "why": Column("Why"),
        "stake": Column("At stake", MONEY, last=True),
        "order": Column("Order", TEXT, last=True),
        "supplier": Column("Ordered from", TEXT, last=True),
        "due": Column("Due", DAY, last=True),
    }
    if not has_first_layout:
        columns = {name: columns[name]._replace(last=False) for name in _COLUMN_ORDER}
    page.table(list(columns.values()), solved.rows(frame, columns), filtered=True)
    return page.finish()


def _cells(solved: Solved, matter: Matter) -> dict[str, object]:
    supplier = None if matter.supplier is None else solved.captioner.name(SUPPLIER, matter.supplier)
    return vars(matter) | {"kind": _WORDS[matter.kind].title, "supplier": supplier}
