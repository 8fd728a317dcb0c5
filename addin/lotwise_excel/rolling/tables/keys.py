"""Writes the keys of a table whose lanes have slid, where a blank cell would now repeat the wrong one."""

from collections.abc import Mapping

from lotwise.problem.text import fold, is_blank
from lotwise_excel.rolling.editing.changes import Changes, Kind, Slide
from lotwise_excel.rolling.tables.shape import Shape


def write_keys(
    shape: Shape, slide: Slide, line: int, wanted: Mapping[int, object], changes: Changes
) -> list[int]:
    """`wanted` has the key that each lane must have in this line, by its new number.

    A cell stays blank where the lane before has the same key. Returns the lanes whose cells name their keys.
    """
    before, named = None, []
    for new, lane in enumerate(slide.lanes, slide.first):
        written = shape.value(lane.source, line) if lane.kind in (Kind.KEPT, Kind.REPEATED) else None
        if (key := wanted.get(new)) is None:
            before = before if is_blank(written) else written
            continue
        if not is_blank(written) or before is None or fold(before) != fold(key):
            named.append(new)
            if is_blank(written) or fold(written) != fold(key):
                changes.values[shape.cell(new, line)] = key
        before = key
    return named
