"""A table in long form, with the cell that each value came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from lotwise.problem.catalogue import VALUE
from lotwise.problem.faults import Place
from lotwise.problem.text import header, is_blank, label
from lotwise_excel.reading.locate import Source
from lotwise_excel.sheet.cells import Area

Position = tuple[int, int]  # row and column on the sheet


@dataclass
class Frame:
    area: Area
    columns: list[str]
    headers: list[Position]
    rows: list[list[object]] = field(default_factory=list)
    origins: list[Sequence[Position]] = field(default_factory=list)

    def to_pandas(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=self.columns, dtype=object)

    @property
    def entries(self) -> int:
        """How many values are given, or for a list how many rows."""
        if VALUE in self.columns:
            return sum(not is_blank(row[self.columns.index(VALUE)]) for row in self.rows)
        return len(self.rows)

    def locate(self, place: Place) -> Area:
        if place.column not in self.columns:
            return self.area
        positions = self.headers if place.row is None else self.origins[place.row]
        return Area.cell(self.area.sheet, *positions[self.columns.index(place.column)])


def find_header(source: Source, name: str) -> int | None:
    """The line that has this header. Lines above it are titles."""
    return next((n for n, line in enumerate(source.lines) if name in map(header, line.cells)), None)


def long_frame(source: Source, header_line: int) -> Frame:
    """The table as it stands, from its header line down."""
    left = source.area.left
    top, *body = source.lines[header_line:]
    kept = [
        n
        for n, cell in enumerate(top.cells)
        if not is_blank(cell) or any(not is_blank(line.cells[n]) for line in body)
    ]
    titles = [
        f"without a header at {Area.cell('', top.row, left + n).address}"
        if is_blank(top.cells[n])
        else label(top.cells[n])
        for n in kept
    ]
    frame = Frame(source.area, titles, [(top.row, left + n) for n in kept])
    for line in body:
        frame.rows.append([line.cells[n] for n in kept])
        frame.origins.append([(line.row, left + n) for n in kept])
    return frame
