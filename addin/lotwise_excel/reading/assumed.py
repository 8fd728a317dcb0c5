"""The costs that a workbook made from extracts starts with, where the extracts give none."""

from collections.abc import Mapping
from typing import NamedTuple

from lotwise.problem.catalogue import VALUE
from lotwise_excel.reading.frames import Frame
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.notices import Notice

MARK = "Assumed: the extracts give none. Enter your own."


class Assumption(NamedTuple):
    value: float
    words: str


ASSUMPTIONS = {
    "holding_rate": Assumption(0.25, "A year in stock is assumed to cost 25% of an item's value."),
    "order_cost": Assumption(50.0, "Each order to a supplier is assumed to cost 50."),
}


def still_assumed(frames: Mapping[str, Frame]) -> list[Notice]:
    """A warning for each assumption that still has both its value and its mark."""
    found = []
    for name, assumption in ASSUMPTIONS.items():
        if (frame := frames.get(name)) and VALUE in frame.columns:
            at = frame.columns.index(VALUE)
            found += [
                Notice(
                    assumption.words,
                    "Enter your own figure, or clear the note beside it.",
                    Area.cell(frame.area.sheet, *origin[at]),
                )
                for row, origin in zip(frame.rows, frame.origins, strict=True)
                if MARK in row and row[at] == assumption.value
            ]
    return found
