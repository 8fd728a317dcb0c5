"""Lets the Summary say, with no add-in, that the inputs have changed since its plan.

A hidden sheet has a copy of the input cells, and ordinary formulas count the differences. LEN tells a blank
from a 0. A table that has grown or gone gives an error, which counts as a change.
"""

from collections.abc import Sequence

from lotwise_excel.reading.watching import Watched
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.layout import INPUT_CHECK, Block, Formula, Sheet, Style

CHECK_TITLE = "Input check"
CHANGED = "The inputs have changed since this plan. Solve again before you rely on it."
_NOTE = (
    "A copy of the inputs as they were solved, so that the Summary can tell when they change. Do not edit it."
)


def input_check(watched: Sequence[Watched], title: str) -> tuple[Sheet, Formula]:
    """The sheet, which must be written under `title`, and the Summary's formula."""
    counts, copies, top = [], [], len(watched) + 2
    for area, values in watched:
        copy = Area(title, top, 0, top + len(values) - 1, len(values[0]) - 1)
        now, then = area.reference, copy.address
        counts.append([Formula(f"=IFERROR(SUMPRODUCT(({now}<>{then})+(LEN({now})<>LEN({then}))),1)", 0)])
        copies.append(Block(top, values, [Style()] * len(values[0])))
        top += len(values)
    sheet = Sheet(
        INPUT_CHECK, CHECK_TITLE, blocks=[Block(0, [[_NOTE], *counts], [Style()]), *copies], hidden=True
    )
    total = Area(title, 1, 0, len(watched), 0).reference
    return sheet, Formula(f'=IFERROR(IF(SUM({total})>0,"{CHANGED}",""),"")', "")
