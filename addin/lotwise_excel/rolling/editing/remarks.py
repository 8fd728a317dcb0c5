"""What an edit did that the planner must know of, with the cells that it did it to."""

from collections import defaultdict
from enum import Enum

from lotwise.problem.naming import listing
from lotwise_excel.rolling.editing.marks import joined
from lotwise_excel.sheet.cells import Area

MOST_NAMED = 12


class Remark(Enum):
    """Each is a sentence with a place for the cells."""

    REPLACED = "The formulas in {} were replaced by the values that the new first period starts with."
    FROZEN = (
        "The formulas in {} were replaced by their values. They read cells that the roll changes, and would "
        "have changed your inputs unseen."
    )
    ORPHANED = (
        "The formulas in {} were replaced by their values. They need cells of the period that has gone."
    )
    BLOCK = "The array formulas in {} were replaced by their values, because a part of one cannot move."
    HAS_VALUES = "The formulas in {} read the period that has gone. They now hold its value as a number."
    NARROWED = "The formulas in {} read a range that has lost the period that has gone. Check them."
    OUT_OF_STEP = "The formulas in {} pair a range that has moved on with one that has not. Check them."
    PIVOT = "The pivot tables in {} still show the old figures. Refresh them in Excel."
    NOT_FILLED = (
        "The new period has values in {}, where the period before has formulas. Fill those on if they hold "
        "for it too."
    )
    TYPED_TOTAL = "The totals in {} are typed, and were not updated."
    LEFT_BEHIND = "The cells {} line up with a table's periods, but are no part of it, and were not moved."
    NOTE_GONE = "The notes on {} went with the cells that have gone."
    CALCULATED = "The formulas in {} read cells that have changed. Excel calculates them on opening."


class Remarks:
    def __init__(self) -> None:
        self._cells: dict[Remark, dict[Area, str]] = defaultdict(dict)
        self._names: list[str] = []

    def add(self, remark: Remark, cells: Area, old_formula: str = "") -> None:
        self._cells[remark].setdefault(cells, old_formula)

    def add_name(self, name: str) -> None:
        self._names.append(name)

    def cells(self, remark: Remark) -> list[Area]:
        return joined(self._cells[remark])

    def sentences(self) -> list[str]:
        found = []
        for remark in (remark for remark in Remark if self._cells[remark]):
            sentence = remark.value.format(listing(list(map(str, self.cells(remark))), MOST_NAMED))
            first = min(self._cells[remark])
            if formula := self._cells[remark][first]:
                sentence += f' {first} had "={formula}".'
            found.append(sentence)
        if self._names:
            names = listing(list(dict.fromkeys(self._names)), MOST_NAMED)
            found.append(f"These names pointed at the period that has gone, so check them: {names}.")
        return found
