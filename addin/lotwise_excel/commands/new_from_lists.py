"""Start a workbook with empty tables for the user's own periods, suppliers and items."""

from collections.abc import Mapping, Sequence

from lotwise.problem.catalogue import ITEM, LISTS, SUPPLIER
from lotwise.problem.text import fold, header, identifier, is_blank
from lotwise_excel.commands.shared.buttons import Button, Need
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.saving import start_workbook
from lotwise_excel.entry.creating import lists_workbook, own_workbook
from lotwise_excel.sheet.cells import Grid, value_at

USUAL_PERIODS = range(1, 13)


def run(door: Door, lists: Mapping[str, Sequence[object]], terms: Sequence[str]) -> None:
    start_workbook(door, "plan", own_workbook(lists, terms))


def from_sheet(door: Door, sheet: str) -> None:
    """Where the sheet has no lists, the user gets one to type them on."""
    lists, terms = _lists_on(door.book("reading your lists").grid(sheet))
    if {"suppliers", "items"} <= lists.keys():
        run(door, {"periods": USUAL_PERIODS, **lists}, terms)
    else:
        start_workbook(door, "lists", lists_workbook())


def _lists_on(grid: Grid) -> tuple[dict[str, list[object]], list[str]]:
    """The different values under each header, so that a price list or a demand extract will do."""
    lists, terms = dict[str, list[object]](), list[str]()
    top = next((n for n, row in enumerate(grid) if {SUPPLIER, ITEM} <= set(map(header, row))), None)
    if top is None:
        return lists, terms
    for column, title in enumerate(grid[top]):
        cells = (value_at(grid, row, column) for row in range(top + 1, len(grid)))
        members = list({fold(cell): cell for cell in cells if not is_blank(cell)}.values())
        lists |= {name: members for name, key in LISTS.items() if members and key == header(title)}
        if identifier(title) in ("term", "terms"):
            terms += map(str, members)
    return lists, terms


BUTTONS = [
    Button(
        tag="new:lists",
        label="From my lists",
        icon="Bullets",
        title="Start from your own lists",
        tip="Reads the columns headed Period, Supplier and Item on the sheet in front. If there are none, it "
        "opens a sheet to type them on.",
        run=from_sheet,
        needs=Need.EXCEL | Need.SHEET,
    )
]
