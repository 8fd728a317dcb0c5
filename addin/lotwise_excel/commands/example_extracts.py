"""Write a made-up set of extracts to try.

The button goes on to make a workbook from them.
"""

from argparse import ArgumentParser
from pathlib import Path

from lotwise_excel import resources
from lotwise_excel.commands import new_from_extracts
from lotwise_excel.commands.shared.buttons import Button, Need
from lotwise_excel.commands.shared.door import Door

START, WEEKS = "2027-03-01", 12  # what the example's dates cover


def run(door: Door, folder: Path) -> None:
    resources.copy_example_extracts(folder)
    door.note(f'Try: lotwise new plan.xlsx --from "{folder}" --start {START} --every week --periods {WEEKS}')


def start_from_them(door: Door) -> None:
    run(door, folder := resources.documents_folder() / "Example extracts")
    new_from_extracts.from_answers(door, [folder], START, f"{WEEKS} weeks")


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER")


BUTTONS = [
    Button(
        tag="new:examples",
        label="From example extracts",
        icon="ImportTextFile",
        title="Try it with made-up extracts",
        tip="Saves a set of made-up extracts in Documents, under Lotwise, and makes a workbook from them.",
        run=start_from_them,
        needs=Need.EXCEL,
    )
]
