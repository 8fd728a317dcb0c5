"""Write a solved workbook's purchase orders, by supplier."""

from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from lotwise.problem.naming import listing, periods_text
from lotwise.problem.plurals import counted
from lotwise.problem.text import label
from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.buttons import Button, SplitButton
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.report.purchase_orders.folder import ALL_LINES, PRINTABLE, export_orders
from lotwise_excel.report.purchase_orders.lines import named_periods
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.notices import BadWorkbook, Notice


def run(door: Door, period: str | None = None, this_period: bool = False) -> None:
    solved = Job.on(door.book("exporting the orders"), Options(), will_write=False).approved_plan()
    listed = solved.problem.periods.values
    periods = listed[:1] if this_period else named_periods(solved, period)
    orders = solved["orders"][solved["orders"]["period"].isin(periods)]
    spot = _spot_purchases(solved, periods)
    if orders.empty:
        raise BadWorkbook([_no_orders(solved, period, this_period), *map(Notice, spot)])

    folder = door.place_for("orders", "")
    lists = export_orders(solved, orders, folder)
    when = periods_text(solved.problem.periods, [listed.index(each) for each in periods])
    for_import = f"For an ERP's import, all the lines are also in {folder / ALL_LINES}"
    box = [
        f"Saved {counted(len(lists), 'CSV file')} and {PRINTABLE} in {folder}.",
        f"They hold {counted(len(orders), 'order line')}, for {when}. {for_import}.",
        *spot,
    ]
    door.note(*spot, is_bad=True)
    door.tell(for_import, *(f"Wrote {path}" for path in (*lists, folder / PRINTABLE)), box="\n\n".join(box))


def _no_orders(solved: Solved, period: str | None, this_period: bool) -> Notice:
    if this_period and len(solved["orders"]):
        periods = solved.problem.periods
        first = periods_text(periods, [periods.values.index(solved["orders"]["period"].iloc[0])])
        remedy = f"Its first are in {first}. To get those, export all periods."
        return Notice("The plan places no orders in this period.", remedy)
    return Notice("The plan places no orders." if period is None else "The plan places no orders then.")


def _spot_purchases(solved: Solved, periods: Sequence[object]) -> list[str]:
    """A warning, if the plan also buys what no purchase order can hold."""
    stock = solved["stock"]
    items = stock.loc[(stock["spot"] > 0) & stock["period"].isin(periods), "item"]
    if items.empty:
        return []
    names = listing(list(dict.fromkeys(map(label, items))))
    return [f"Warning: the plan buys {names} at the spot price. With no supplier, that is not exported."]


def add_options(parser: ArgumentParser) -> None:
    flags.add_book(parser)
    flags.add_out(parser, "FOLDER", "a new or empty folder; default: beside the input")
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--period", metavar="P", help="only this period, or a range such as 1-2")
    which.add_argument("--this-period", action="store_true", help="only the first period: what to order now")


_THIS_PERIOD = Button(
    tag="export:this_period",
    label="This period",
    icon="ExportTextFile",
    title="Export this period's purchase orders",
    tip="Saves what to order now, in a new folder: a CSV file and a printable sheet for each supplier, and "
    "one file of all lines for your ERP.",
    run=partial(run, this_period=True),
)
_ALL_PERIODS = Button(
    tag="export",
    label="All periods",
    icon="ExportTextFile",
    title="Export every period's purchase orders",
    tip="Saves the same files for the whole plan, such as for a forecast to your suppliers.",
    run=run,
)
BUTTONS = [SplitButton(replace(_THIS_PERIOD, label="Export orders"), [_THIS_PERIOD, _ALL_PERIODS])]
