"""Finds the item that each line of a bill of materials goes into, where no column names it outright."""

import re
from collections.abc import Iterator, Sequence

from lotwise.inputs.headers import word
from lotwise.problem.catalogue import ITEM, MATERIAL
from lotwise.problem.text import fold, is_blank, label
from lotwise_excel.importing.records.directory import Directory
from lotwise_excel.importing.records.file_table import Extract, Line
from lotwise_excel.importing.vocabulary.meanings import DEPTH, DIVISOR
from lotwise_excel.sheet.notices import BadWorkbook, Notice

QUANTITY = "bill_of_materials"


def with_parents(extract: Extract, lines: Sequence[Line], directory: Directory) -> Iterator[Line]:
    """Business Central names a bill by a number, which several items may share."""
    if ITEM not in extract.columns:
        lines = list(_exploded(extract, lines, directory))
    is_numbered = ITEM in extract.columns and "bom" in word(extract.titles[extract.columns[ITEM][0]])
    for line in lines:
        users = directory.bills.get(fold(line.values.get(ITEM))) if is_numbered else None
        yield from [Line(line.values | {ITEM: item}, line.cells) for item in users] if users else [line]


def _in_heading(extract: Extract, pattern: str) -> str | None:
    lines = (" ".join(label(cell) for cell in row if not is_blank(cell)) for row in extract.heading[:-1])
    return next((match[1] for line in lines if (match := re.match(pattern, line, re.IGNORECASE))), None)


def _top_item(extract: Extract, directory: Directory) -> object:
    """The heading or the file's name may say it, or else there is only one item with a bill."""
    if named := _in_heading(extract, r"(?:material|item|product|assembly):? (\S+)"):
        return named
    name = f" {' '.join(re.split(r'[ _()]+', fold(extract.file.path.stem)))} "
    in_name = [
        item for item in directory.members[ITEM].values if f" {fold(item)} " in name and len(label(item)) > 2
    ]
    with_bills = [item for users in directory.bills.values() for item in users]
    for found, why in ((in_name, "the file is named after it"), (with_bills, "no other item has a bill")):
        if len(found) == 1:
            extract.notes.append(f"Took these for the components of {label(found[0])}, because {why}.")
            return found[0]
    message = "No column says which item these components go into."
    remedy = 'Name it with --column "ITS HEADER=Item", add such a column, or name the file after the item.'
    raise BadWorkbook([Notice(message, remedy, extract.header_cell(0))])


def _exploded(extract: Extract, lines: Sequence[Line], directory: Directory) -> Iterator[Line]:
    """A line goes into the nearest one above that is less deep.

    SAP's quantities are for the required quantity of the top item at every level, so each is divided by its
    parent's. Other indented bills give the quantity for one of the parent.
    """
    is_cumulative = DEPTH in extract.columns and "explosion" in word(
        extract.titles[extract.columns[DEPTH][0]]
    )
    required = _in_heading(extract, r"(?:reqd|required) (?:qty|quantity).*? ([\d.,]+)$")
    above: list[tuple[int, object, object]] = []
    for line in lines:
        depth = int(re.sub(r"\D", "", label(line.values.get(DEPTH, 1))) or 1)
        while above and above[-1][0] >= depth:
            above.pop()
        if depth and not above:
            above.append((-1, _top_item(extract, directory), required))
        if depth:
            _, parent, quantity = above[-1]
            divisor = {DIVISOR: quantity} if is_cumulative and quantity else {}
            yield Line(line.values | {ITEM: parent} | divisor, {**line.cells, ITEM: line.cells[MATERIAL]})
        above.append((depth, line.values.get(MATERIAL), line.values.get(QUANTITY)))
