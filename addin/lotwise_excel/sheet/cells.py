"""Addresses of cells and areas. Rows and columns count from 0."""

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from openpyxl.utils import get_column_letter, range_boundaries

LAST_ROW, LAST_COLUMN = 1_048_575, 16_383

Grid: TypeAlias = Sequence[Sequence[object]]  # from A1; rows may differ in length

_REFERENCE = re.compile(r"=?(?:'((?:[^']|'')+)'|([^'!\[\](),]+))!([$A-Za-z0-9:]+)")


class Area(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def cell(cls, sheet: str, row: int, column: int) -> "Area":
        return cls(sheet, row, column, row, column)

    @classmethod
    def parse(cls, reference: str) -> "Area | None":
        """The area of a plain reference such as 'My sheet'!$A$1:$C$9, or None for anything else."""
        match = _REFERENCE.fullmatch(reference.strip())
        if not match or "[" in (match[1] or "") or match[2] == "#REF":
            return None
        try:
            left, top, right, bottom = range_boundaries(match[3])
        except ValueError:
            return None
        sheet = match[2] or match[1].replace("''", "'")
        return cls(
            sheet,
            (top or 1) - 1,
            (left or 1) - 1,
            (bottom or LAST_ROW + 1) - 1,
            (right or LAST_COLUMN + 1) - 1,
        )

    @classmethod
    def on(cls, sheet: str, address: str) -> "Area | None":
        """The area of an address such as $A$1:$C$9 on this sheet, or None for anything else."""
        area = cls.parse(f"sheet!{address}")
        return area._replace(sheet=sheet) if area else None

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    @property
    def address(self) -> str:
        """As a person writes it: B3, or B3:D9."""
        first, last = self._corners("")
        return first if first == last else f"{first}:{last}"

    @property
    def reference(self) -> str:
        """As a formula needs it: 'Sheet'!$B$3:$D$9."""
        return "'{}'!{}:{}".format(self.sheet.replace("'", "''"), *self._corners("$"))

    @property
    def cell_reference(self) -> str:
        """Its first cell, as a formula needs it: 'Sheet'!$B$3."""
        return self.reference.rpartition(":")[0]

    def _corners(self, mark: str) -> tuple[str, str]:
        first, last = (
            f"{mark}{get_column_letter(column + 1)}{mark}{row + 1}"
            for row, column in ((self.top, self.left), (self.bottom, self.right))
        )
        return first, last

    def __str__(self) -> str:
        return f"{self.sheet}!{self.address}"


def value_at(grid: Grid, row: int, column: int) -> object:
    return grid[row][column] if row < len(grid) and column < len(grid[row]) else None


def whole_sheet(title: str) -> Area:
    return Area(title, 0, 0, LAST_ROW, LAST_COLUMN)
