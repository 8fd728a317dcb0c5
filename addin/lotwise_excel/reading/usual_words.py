"""Finds a table's header row where it has the usual words, such as Vendor, SKU and Qty, for our own."""

from collections.abc import Mapping
from dataclasses import replace

from lotwise.inputs import headers
from lotwise.inputs.headers import DATE
from lotwise.problem.catalogue import KEYS, LISTS, SUPPLIER, VALUE, VALUE_TABLES
from lotwise.problem.members import Members
from lotwise.problem.text import header, identifier
from lotwise_excel.reading.frames import find_header
from lotwise_excel.reading.locate import Line, Source

MOST_TITLE_ROWS = 8


def _has_own_header(source: Source, key: str) -> bool:
    """Below the first line only the key's very name counts, since a member may be called Product."""
    cells = (cell for line in source.lines for cell in line.cells)
    return find_header(source, key) == 0 or key.lower() in map(identifier, cells)


def in_own_words(name: str, source: Source, members: Mapping[str, Members]) -> Source:
    """The table with its keys, Date and Value so headed. The engine reads the words of other columns itself.

    The header row is the first that names a key. A cell that names a member is left as it is.
    """
    if name not in VALUE_TABLES and _has_own_header(source, LISTS.get(name, SUPPLIER)):
        return source
    wanted = {*KEYS, DATE} | (set() if find_header(source, VALUE) is not None else {VALUE})
    for number, (row, cells) in enumerate(source.lines[:MOST_TITLE_ROWS]):
        is_title = [
            isinstance(cell, str) and all(listed.position(cell) is None for listed in members.values())
            for cell in cells
        ]
        roles = headers.roles(
            name, [cell if title else "" for cell, title in zip(cells, is_title, strict=True)]
        )
        if {*KEYS, DATE} & {*roles} or VALUE in map(header, cells):
            own = [role if role in wanted else cell for role, cell in zip(roles, cells, strict=True)]
            return replace(
                source, lines=[*source.lines[:number], Line(row, own), *source.lines[number + 1 :]]
            )
    return source
