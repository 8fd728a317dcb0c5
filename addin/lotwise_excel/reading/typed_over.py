"""Finds where the order lines on the result sheets are no longer the plan's, because someone edited them."""

from collections.abc import Mapping, Sequence

from lotwise.problem.catalogue import ITEM, PERIOD, SUPPLIER
from lotwise.problem.text import fold, is_blank, label
from lotwise_excel.reading.order_sheets import QUANTITY, SheetLine, is_same_quantity, offer_key
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.notices import Notice

# A line of the plan, by the headers of its columns. It has a Period only where the sheet has one.
PlanLine = Mapping[str, object]
_KEYS = (PERIOD, SUPPLIER, ITEM)


def edits(shown: Sequence[SheetLine], planned: Sequence[PlanLine], remedy: str) -> list[Notice]:
    """A notice for each quantity that differs, and each line that was added or deleted."""
    unseen = {_key(line): line for line in planned}
    found = []
    for line in shown:
        own = unseen.pop(_key(line.cells), None)
        if own is None and (is_blank(line[ITEM]) or not line[QUANTITY]):
            continue  # It orders nothing: a remark, a sum, or a line that the planner has set to 0.
        if own is None:
            found.append(
                Notice(f"This line for {_name(line.cells)} is not in the plan.", remedy, line.where(ITEM))
            )
            continue
        for title in (title for title in own if title not in _KEYS and title in line.columns):
            if not is_same_quantity(line[title], own[title]):
                typed = "nothing" if is_blank(line[title]) else label(line[title])
                message = f"The sheet shows {typed} of {_name(own)}, but the plan has {label(own[title])}."
                found.append(Notice(message, remedy, line.where(title)))
    for own in unseen.values():
        message = f"The plan's line for {_name(own)} is missing from this sheet."
        found.append(Notice(message, remedy, Area.cell(shown[0].sheet, 0, 0)))
    return found


def _key(line: PlanLine) -> tuple[str, ...]:
    period = line.get(PERIOD)
    return ("" if is_blank(period) else fold(period), *offer_key(line.get(SUPPLIER), line.get(ITEM)))


def _name(line: PlanLine) -> str:
    return f"{label(line.get(ITEM))} from {label(line.get(SUPPLIER))}"
