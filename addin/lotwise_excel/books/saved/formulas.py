"""Finds the references in the text of a formula, as a file stores it, and writes them anew."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from openpyxl.utils import column_index_from_string, get_column_letter

from lotwise_excel.sheet.cells import LAST_COLUMN, LAST_ROW, Area

_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[0-9]{1,7}"
_IN_BRACKETS = r"(?:'.|[^\[\]'])"
_TOKEN = re.compile(
    rf"""
    "(?:[^"]|"")*"
    | (?P<prefix>(?:'(?:[^']|'')+'|(?:\[[0-9]+\])?[\w.]+(?::[\w.]+)?|\[[0-9]+\]|\#REF)!)?
      (?: (?P<cells>{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(\[])
        | (?P<table>[\w.\\]*)\[(?P<parts>(?:{_IN_BRACKETS}|\[{_IN_BRACKETS}*\])*)\]
        | (?P<word>[\w.\\?]+)(?P<call>\()? )
    """,
    re.VERBOSE,
)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)([0-9]+))?")
_MOST_REMEMBERED = 50_000


class Fixed(NamedTuple):
    """Which edges of a reference have a dollar sign."""

    top: bool
    left: bool
    bottom: bool
    right: bool


@dataclass(frozen=True)
class Token:
    """A part of a formula, from `start` up to `end`."""

    start: int
    end: int


@dataclass(frozen=True)
class Cells(Token):
    """A reference such as A1, $B$2:C9 or 'My sheet'!A:A. Its area has no sheet unless it names one."""

    prefix: str
    area: Area
    fixed: Fixed
    is_range: bool
    has_rows: bool = True
    has_columns: bool = True

    def on(self, home: str) -> Area:
        """The area, for a formula that stands on the sheet `home`."""
        return self.area._replace(sheet=self.area.sheet or home)

    def pointing_at(self, area: Area) -> str:
        """The text of this reference with other corners."""
        first = self._corner(area.top, self.fixed.top, area.left, self.fixed.left)
        last = self._corner(area.bottom, self.fixed.bottom, area.right, self.fixed.right)
        return f"{self.prefix}{first}:{last}" if self.is_range else f"{self.prefix}{first}"

    def _corner(self, row: int, is_row_fixed: bool, column: int, is_column_fixed: bool) -> str:
        letters = ("$" if is_column_fixed else "") + get_column_letter(column + 1)
        digits = ("$" if is_row_fixed else "") + str(row + 1)
        return (letters if self.has_columns else "") + (digits if self.has_rows else "")

    def filled(self, down: int, right: int) -> Area:
        """Where a copy of the formula, so far away, points. Past the sheet's edge it wraps, as in Excel."""
        steps, sizes = (down, right, down, right), (LAST_ROW + 1, LAST_COLUMN + 1) * 2
        edges = zip(self.area[1:], self.fixed, steps, sizes, strict=True)
        moved = (edge if is_fixed else (edge + step) % size for edge, is_fixed, step, size in edges)
        return Area(self.area.sheet, *moved)


@dataclass(frozen=True)
class Structured(Token):
    """A reference into an Excel Table, such as demand[[#This Row],[Jan]:[Jun]]."""

    table: str
    specials: tuple[str, ...]  # such as "#This Row"
    columns: tuple[str, ...]  # none, one, or the first and the last

    def naming(self, columns: tuple[str, ...]) -> str:
        """The text of this reference with other columns."""
        if not self.specials and len(columns) == 1 and columns[0].isalnum():
            return f"{self.table}[{columns[0]}]"
        span = ":".join("[{}]".format(re.sub(r"([\[\]#'@])", r"'\1", column)) for column in columns)
        return "{}[{}]".format(self.table, ",".join([*(f"[{each}]" for each in self.specials), span]))


@dataclass(frozen=True)
class Word(Token):
    """A function, or else a defined name or a whole Excel Table. The text is in lower case."""

    text: str
    is_function: bool


@lru_cache(_MOST_REMEMBERED)
def tokens(formula: str) -> tuple[Token, ...]:
    """The references, names and functions, in order. Those into another workbook have a sheet in brackets."""
    return tuple(_scan(formula))


def _scan(formula: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(formula):
        prefix = match["prefix"] or ""
        if match["cells"] and (cells := _cells(match, prefix)):
            yield cells
        elif "[" in prefix:
            continue
        elif match["parts"] is not None:
            yield _structured(match)
        elif (word := match["word"] or match["cells"]) and not word[0].isdecimal():
            name = word.casefold().removeprefix("_xlfn.")
            yield Word(*match.span(), name, is_function=bool(match["call"]))


def _cells(match: re.Match[str], prefix: str) -> Cells | None:
    """None for a name that only looks like an address, such as YTD2027."""
    corners = [_CORNER.fullmatch(corner) for corner in match["cells"].split(":")]
    first, last = corners[0], corners[-1]
    assert first and last
    has_columns, has_rows = bool(first[2]), bool(first[4])
    rows, columns = [(0, True), (LAST_ROW, True)], [(0, True), (LAST_COLUMN, True)]
    if has_rows:
        rows = sorted((int(corner[4]) - 1, bool(corner[3])) for corner in (first, last))
    if has_columns:
        columns = sorted((column_index_from_string(c[2]) - 1, bool(c[1])) for c in (first, last))
    (top, left, bottom, right), fixed = zip(rows[0], columns[0], rows[1], columns[1], strict=True)
    if top < 0 or bottom > LAST_ROW or right > LAST_COLUMN:
        return None
    sheet = prefix[1:-2].replace("''", "'") if prefix.startswith("'") else prefix[:-1]
    area = Area(sheet, top, left, bottom, right)
    return Cells(
        *match.span(), prefix, area, Fixed(*map(bool, fixed)), len(corners) > 1, has_rows, has_columns
    )


def _structured(match: re.Match[str]) -> Structured:
    inner = match["parts"].strip()
    parts = re.findall(rf"\[({_IN_BRACKETS}*)\]", inner) if inner.startswith("[") else [inner]
    specials = tuple(part for part in parts if part.startswith("#"))
    columns = tuple(re.sub("'(.)", r"\1", part) for part in parts if part and not part.startswith("#"))
    return Structured(*match.span(), match["table"], specials, columns)


def rewritten(formula: str, new_text: Callable[[Token], str | None]) -> str:
    """The formula with each token's new text. None leaves a token as it is."""
    pieces, done = [], 0
    for token in tokens(formula):
        if (text := new_text(token)) is not None:
            pieces += [formula[done : token.start], text]
            done = token.end
    return "".join([*pieces, formula[done:]])


def filled(formula: str, down: int, right: int) -> str:
    """The formula as it reads when it is copied so many rows down and columns to the right."""

    def moved(token: Token) -> str | None:
        return token.pointing_at(token.filled(down, right)) if isinstance(token, Cells) else None

    return rewritten(formula, moved)
