"""Write a solved workbook's purchase orders, by supplier."""

from argparse import ArgumentParser

from lotwise.problem.plurals import counted
from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.buttons import Button
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.report.purchase_orders import export_orders


def run(door: Door, period: str | None = None) -> None:
    solved = Job.on(door.book("exporting the orders"), Options(), will_write=False).approved_plan()
    *lists, printable = paths = export_orders(solved, door.place_for("orders", ""), period)
    saved = f"Saved {counted(len(lists), 'CSV file')} and {printable.name} in {printable.parent}."
    door.tell(*(f"Wrote {path}" for path in paths), box=saved)


def add_options(parser: ArgumentParser) -> None:
    flags.add_book(parser)
    flags.add_out(parser, "FOLDER", "a new or empty folder; default: beside the input")
    parser.add_argument("--period", metavar="P", help="only this period, or a range such as 1-2")


BUTTONS = [
    Button(
        tag="export",
        label="Export orders",
        icon="ExportTextFile",
        title="Export purchase orders",
        tip="Saves a CSV file and a printable sheet for each supplier, in a new folder.",
        run=run,
    )
]
