"""From the text of a CSV file or an SAP list to rows of cells, whatever its separator."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lotwise_excel.importing.records.refusal import refuse
from lotwise_excel.sheet.book import MOST_CELLS

SEPARATORS = (",", ";", "\t", "|")
MOST_HEADING_ROWS = 50
_SAMPLE_LENGTH = 50_000  # characters in which the header is looked for
_END_OF_FILE = "\x1a"  # Old DOS programs write it.
Rows = list[list[str]]
HeaderScore = Callable[[Sequence[object]], float]


class TextTable(NamedTuple):
    """`top` is the position of the header among the rows, or None if no row looks like one."""

    rows: Rows
    top: int | None
    separator: str


def split(text: str, header_score: HeaderScore) -> TextTable:
    """The header and the separator are found together: they are the pair that gives most known words."""
    text, separators = text.rstrip(_END_OF_FILE), list(SEPARATORS)
    if said := re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE):  # Excel's own hint
        text, separators = text[said.end() :], [said[1]]
    if sum(map(text.count, (*separators, "\n"))) > MOST_CELLS:
        raise refuse(f"The file is too large: Lotwise reads up to {MOST_CELLS:,} cells.", "Split it.")
    sample = text[:_SAMPLE_LENGTH]
    if len(re.findall(r"^\|.*\|\s*$", sample, re.MULTILINE)) > 1:
        return _ruled_list(text, header_score)
    heads = {each: _rows(sample, each, strict=False)[:MOST_HEADING_ROWS] for each in separators}
    scores = {  # Of equal scores, max takes the first: the highest row, and then the most usual separator.
        (top, separator): header_score(rows[top])
        for top in range(MOST_HEADING_ROWS)
        for separator, rows in heads.items()
        if top < len(rows)
    }
    if not any(scores.values()):
        return TextTable([], None, separators[0])
    top, separator = max(scores, key=scores.__getitem__)
    return TextTable(_rows(text, separator, strict=True), top, separator)


def _ruled_list(text: str, header_score: HeaderScore) -> TextTable:
    """SAP saves a list with bars between its columns, and repeats its title on each page."""
    rows = [_ruled_cells(line) for line in text.splitlines()]
    scores = [header_score(row) if len(row) > 1 else 0 for row in rows[:MOST_HEADING_ROWS]]
    top = scores.index(max(scores))
    body = [row if len(row) == len(rows[top]) or len(row) > 2 else [] for row in rows[top:]]
    return TextTable([*rows[:top], *body], top, "|")


def _ruled_cells(line: str) -> list[str]:
    """A rule of dashes has no cells, and a line without bars is one cell."""
    if re.fullmatch(r"[-|\s]*", line):
        return []
    if not line.startswith("|"):
        return [line]
    return [cell.strip() for cell in line.strip()[1:].removesuffix("|").split("|")]


def _rows(text: str, separator: str, strict: bool) -> Rows:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )
    try:
        return [[_unwrapped(cell) for cell in row] for row in reader]
    except csv.Error:
        if not strict:
            return []
        raise refuse(f"Line {reader.line_num} cannot be split into cells.", "Check its quotes.") from None


def _unwrapped(cell: str) -> str:
    """Programs write ="00123" or '=x to keep Excel from changing a text. Some pad it with NULs."""
    cell = cell.rstrip("\0")
    match = re.fullmatch(r'="(.*)"|\'([=+@-].*)', cell)
    return (match[1] if match[2] is None else match[2]) if match else cell
