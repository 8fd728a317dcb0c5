"""Start a workbook from extracts, a template or your own lists, or add a table to one.

Each of these ways has a file of its own. This one chooses among them.
"""

from argparse import ArgumentParser
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from lotwise.inputs.sizes import MOST_PERIODS
from lotwise.problem.catalogue import SETTING, VALUE
from lotwise.problem.text import identifier
from lotwise_excel import resources
from lotwise_excel.books.saved import editing
from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.books.saved.package import replace_file
from lotwise_excel.commands import (
    add_table,
    example_extracts,
    new_from_extracts,
    new_from_lists,
    new_from_template,
)
from lotwise_excel.commands.shared import flags
from lotwise_excel.commands.shared.buttons import Menu
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.entry.creating import numbered_periods
from lotwise_excel.importing.records.refusal import refuse
from lotwise_excel.importing.workbooks import Lists
from lotwise_excel.reading.inputs import locate, read_frames
from lotwise_excel.sheet.book import Edits

_MEMBERS = ("suppliers", "items", "buyers", "machines", "contracts")
_WAYS = (
    "Give --from, or --template, or --periods, --suppliers and --items, or --add for an existing workbook."
)


def run(
    door: Door,
    files: Sequence[Path] = (),
    template: str = "",
    add: str = "",
    periods: str = "",
    start: str = "",
    every: str = "month",
    terms: str = "",
    horizon_end: str = "",
    **others: Any,
) -> None:
    """`others` has the lists of members, and the options for reading extracts."""
    members = {name: _names(given) for name in _MEMBERS if (given := others.pop(name, ""))}
    has_own_data = bool(files or periods or members or terms)
    if [bool(template), bool(add), has_own_data].count(True) != 1:
        raise refuse(_WAYS)
    if horizon_end and not has_own_data:
        raise refuse(
            "--horizon-end does not go with --template or --add.", "Change it on the sheet Settings."
        )
    if add:
        add_table.run(door, _names(add))
    elif template:
        new_from_template.run(door, template)
    elif files and periods:
        lists: Lists = {"periods": _periods(periods, start, every), **members}
        new_from_extracts.run(door, files, lists, _names(terms), **others)
    elif files:
        raise refuse("Give the plan's periods too, as in --start 2027-03-01 --every week --periods 26.")
    elif periods and {"suppliers", "items"} <= members.keys():
        new_from_lists.run(door, {"periods": _periods(periods, start, every), **members}, _names(terms))
    else:
        raise refuse(_WAYS)
    if horizon_end:
        _change_setting(door.saved_book(), "horizon_end", horizon_end)


def _change_setting(path: Path, name: str, value: str) -> None:
    """A new workbook has a row for every setting."""
    book = FileBook(path, path)
    settings = read_frames(locate(book))["settings"]
    row = [identifier(cell) for cell in settings.to_pandas()[SETTING]].index(name)
    cell = settings.origins[row][settings.columns.index(VALUE)]
    editing.apply(book.draft, Edits({settings.area.sheet: {cell: value}}), {})
    replace_file(path, book.draft.to_bytes())


def _names(given: str) -> list[str]:
    """Separated by commas, or with @ the lines of a file."""
    parts = given.split(",")
    if given.startswith("@"):
        try:
            parts = Path(given[1:]).read_text("utf-8-sig").splitlines()
        except OSError as error:
            raise refuse(f"{given[1:]} cannot be opened: {error.strerror}.") from None
        except UnicodeError:
            raise refuse(f"{given[1:]} cannot be read as UTF-8 text. Save it as that.") from None
    return [part.strip() for part in parts if part.strip()]


def _periods(given: str, start: str, every: str) -> list[object]:
    """`given` is how many there are, or their names."""
    names = _names(given)
    is_count = len(names) == 1 and names[0].isdecimal()
    if not is_count and not start:
        return [int(name) if name.isdecimal() and name[0] != "0" else name for name in names]
    if not is_count or not 1 <= int(names[0]) <= MOST_PERIODS:
        raise refuse(f"Give --periods a number from 1 to {MOST_PERIODS}, or else names and no --start.")
    return numbered_periods(int(names[0]), _first_day(start) if start else None, every)


def _first_day(start: str) -> date:
    is_month = len(start) == len("2027-01")
    try:
        return date.fromisoformat(f"{start}-01" if is_month else start)
    except ValueError:
        raise refuse(f"{start} is not a date such as 2027-01-01.") from None


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    flags.add_book(parser)
    flags.add_extracts(parser, "CSV or .xlsx extracts, or folders of them")
    add("--table", action="append", metavar="FILE=KIND", help='such as "a.csv=open orders"')
    flags.add_reading(parser)
    add("--template", choices=list(resources.templates()))
    add("--periods", metavar="N|A,B,C", help="how many, or their names")
    add("--start", metavar="DATE", help="with a number of periods: the first one, such as 2027-01-01")
    add("--every", choices=("month", "week", "day"), help="with --start; default: month")
    for name in _MEMBERS:
        add(f"--{name}", metavar="A,B,C", help="names, or @FILE with one on each line")
    add("--terms", metavar="A,B,C", help="parameters to have tables for, besides demand and unit_price")
    add("--add", metavar="A,B,C", help="add these parameters' tables to the existing BOOK.xlsx")
    flags.add_horizon_end(parser, "the new workbook's setting horizon_end")


BUTTONS = [
    Menu(
        label="New",
        icon="FileNew",
        title="Start a workbook",
        tip="From your ERP extracts, from your own periods, suppliers and items, or from a template.",
        items=[
            *new_from_extracts.BUTTONS,
            *example_extracts.BUTTONS,
            *new_from_lists.BUTTONS,
            *new_from_template.BUTTONS,
        ],
    )
]
