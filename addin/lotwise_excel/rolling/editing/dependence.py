"""Works out which formulas may give another value after an edit, from the cells that each one reads."""

import re
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from lotwise_excel.books.saved import formulas
from lotwise_excel.books.saved.formulas import Cells, Structured, Word
from lotwise_excel.rolling.editing.changes import corner, positions
from lotwise_excel.rolling.editing.document import Document
from lotwise_excel.sheet.cells import Area, whole_sheet

_LOOKUP = re.compile(r"VLOOKUP\((?:[^(),\"]|\"[^\"]*\")*,\s*$", re.IGNORECASE)
_COLUMN_NUMBER = re.compile(r"\s*,\s*([0-9]{1,5})\s*[,)]")


@dataclass
class Name:
    """A defined name after the edit. One name can have a formula for each of several sheets."""

    formulas: list[str] = field(default_factory=list)
    is_disturbed: bool = False


class CellSet:
    """Cells, and whole sheets, for which any area can be asked quickly whether it holds one."""

    def __init__(self, sheets: Collection[str] = ()) -> None:
        self.sheets = set(sheets)
        self._rows: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))

    def add(self, area: Area) -> None:
        for row, column in positions(area):
            insort(self._rows[area.sheet][column], row)

    def meets(self, area: Area) -> bool:
        if area.sheet in self.sheets:
            return True
        by_column = self._rows.get(area.sheet, {})
        for column in [area.left] if area.left == area.right else by_column:
            rows = by_column.get(column, [])
            if area.left <= column <= area.right and bisect_left(rows, area.top) < bisect_left(
                rows, area.bottom + 1
            ):
                return True
        return False


class Dependence:
    """All places are those after the edit. What cannot be told from a formula's text counts as read."""

    def __init__(self, document: Document, names: Mapping[str, Name]) -> None:
        self._document, self._names = document, names

    def reads(self, formula: str, home: Area) -> list[Area]:
        return list(self._reads(formula, home, frozenset()))

    def uses_disturbed_name(self, formula: str, seen: frozenset[str] = frozenset()) -> bool:
        return any(
            name.is_disturbed or any(self.uses_disturbed_name(text, seen | {word}) for text in name.formulas)
            for word, name in self._names_in(formula, seen)
        )

    def _names_in(self, formula: str, seen: Collection[str]) -> Iterator[tuple[str, Name]]:
        for token in formulas.tokens(formula):
            if isinstance(token, Word) and token.text in self._names and token.text not in seen:
                yield token.text, self._names[token.text]

    def _reads(self, formula: str, home: Area, seen: frozenset[str]) -> Iterator[Area]:
        for token in formulas.tokens(formula):
            if isinstance(token, Word) and token.is_function and token.text == "indirect":
                yield from self._sheets_named_in(formula)
            before, after = formula[: token.start], formula[token.end :]
            for area in self._areas(token, home, seen):
                is_relative_name = bool(seen) and isinstance(token, Cells) and not all(token.fixed)
                is_a_start = before.upper().rstrip().endswith(("OFFSET(", ":")) or after.startswith(":")
                number = _COLUMN_NUMBER.match(after) if _LOOKUP.search(before) else None
                if is_a_start or is_relative_name:
                    yield whole_sheet(area.sheet)
                elif number:  # VLOOKUP reads the first column, and the one that it returns.
                    for column in (area.left, area.left + int(number[1]) - 1):
                        yield area._replace(left=column, right=column)
                else:
                    yield area

    def _areas(self, token: formulas.Token, home: Area, seen: frozenset[str]) -> Iterator[Area]:
        document = self._document
        if isinstance(token, Cells) and ":" in token.area.sheet and "[" not in token.area.sheet:
            yield from map(whole_sheet, self._sheets_between(*token.area.sheet.split(":", 1)))
        elif isinstance(token, Cells):
            yield document.spelt(token.on(home.sheet))
        elif isinstance(token, Structured) and (table := document.table_of(token, home)):
            yield table.cells_of(token, home.top)
        elif isinstance(token, Word) and token.text in self._names and token.text not in seen:
            for formula in self._names[token.text].formulas:
                yield from self._reads(formula, home, seen | {token.text})
        elif isinstance(token, Word) and not token.is_function and token.text in document.tables:
            yield document.tables[token.text].area

    def _sheets_between(self, first: str, last: str) -> list[str]:
        titles = list(self._document.parts)
        ends = [
            n for n, title in enumerate(titles) if title.casefold() in (first.casefold(), last.casefold())
        ]
        return titles[min(ends) : max(ends) + 1] if ends else titles

    def _sheets_named_in(self, formula: str) -> Iterator[Area]:
        """INDIRECT reads the sheets that its texts name, or else any."""
        texts = " ".join(re.findall(r'"((?:[^"]|"")*)"', formula)).casefold().replace("'", "")
        named = [title for title in self._document.parts if f"{title.casefold()}!" in texts]
        return map(whole_sheet, named or self._document.parts)


def unsettled(
    reads: Mapping[Area, list[Area]], disturbed: Collection[Area], changed: CellSet, inputs: Collection[Area]
) -> list[Area]:
    """The formulas that may give another value. `reads` has the areas that each reads, by the cells it fills.

    A formula among the inputs is then replaced by its value, and so unsettles no other.
    """
    found: list[Area] = []
    waiting, count = list(reads), -1
    while count < len(found):
        count, still_waiting = len(found), []
        for area in waiting:
            if area in disturbed or any(map(changed.meets, reads[area])):
                found.append(area)
                if Area.cell(area.sheet, *corner(area)) not in inputs:
                    changed.add(area)
            else:
                still_waiting.append(area)
        waiting = still_waiting[::-1]  # A chain may run either way.
    return found
