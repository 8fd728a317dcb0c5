"""The formats, sizes and charts of a live sheet. Each format is set once, on all the cells that have it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import Any

from lotwise_excel.books.live.bridge import xw
from lotwise_excel.books.live.native import Mac, Windows
from lotwise_excel.books.live.values import address, cells_at
from lotwise_excel.sheet.book import CHART_PREFIX
from lotwise_excel.sheet.layout import FONT, RULE, Block, Box, Chart, Chooser, Sheet, Style

CHART_MARGIN = 3  # points
MOST_SIZED_ROWS = 30  # In a longer table, Excel fits the rows itself, which takes one call.
_CHART_TYPES = {
    "column": "column_clustered",
    "stacked": "column_stacked",
    "bar": "bar_clustered",
    "line": "line_markers",
}
Step = tuple[str, Callable[[], None]]  # What it makes, in the planner's words, and the calls that make it.


class Looks:
    def __init__(self, sheet: xw.Sheet, layout: Sheet, native: Windows | Mac) -> None:
        self._sheet, self._layout, self._native = sheet, layout, native
        # An indent follows its alignment, which would otherwise reset it.
        self._setters: dict[str, Callable[[xw.Range, Any], None]] = {
            "number": native.set_number_format,
            "size": lambda cells, size: setattr(cells.font, "size", size),
            "bold": lambda cells, bold: setattr(cells.font, "bold", bold),
            "color": lambda cells, color: setattr(cells.font, "color", color),
            "fill": lambda cells, fill: setattr(cells, "color", fill),
            "align": lambda cells, side: setattr(cells, "horizontal_alignment", side),
            "indent": native.indent,
            "wrap": lambda cells, wraps: setattr(cells, "wrap_text", wraps),
        }

    def steps(self, sheets: Mapping[str, xw.Sheet]) -> Iterator[Step]:
        """Each can fail and leave the others good. `sheets` has the data sheets too, by key."""
        yield "formats", self._set_usual_style
        for name in self._setters:
            yield "formats", partial(self._set_property, name)
        for step in (self._rule, self._merge, self._size_columns, self._size_rows, self._hide_columns):
            yield "formats", step
        for box, choices in self._layout.drop_downs:
            yield "drop-downs", partial(self._add_drop_down, box, choices)
        for chooser in self._layout.choosers:
            yield "drop-downs", partial(self._add_chooser, chooser, sheets[chooser.source])
        for box in self._layout.typed_quantities:
            yield "checks on typed quantities", partial(self._require_quantities, box)
        for number, (chart, box) in enumerate(self._layout.charts, 1):
            yield (
                "charts",
                partial(self._add_chart, f"{CHART_PREFIX} {number}", chart, box, sheets[chart.source]),
            )

    def _ranges(self, boxes: Iterable[Box]) -> Iterator[xw.Range]:
        return self._native.unions(self._sheet, [address(box) for box in _joined(boxes)])

    def _set_usual_style(self) -> None:
        boxes = [block.box for block in self._layout.blocks]
        whole = Box(0, 0, max(box.bottom for box in boxes), max(box.right for box in boxes))
        cells, usual = cells_at(self._sheet, whole), Style()
        cells.font.set(name=FONT, size=usual.size, color=usual.color)
        cells.horizontal_alignment, cells.vertical_alignment = usual.align, "center"
        self._native.indent(cells, usual.indent)

    def _set_property(self, name: str) -> None:
        """A block that lies on an earlier one comes after it, and must undo what it has set."""
        under, over = _layers(self._layout.blocks)
        for blocks, skipped in ((under, [getattr(Style(), name)]), (over, [])):
            for value, boxes in _boxes_by(name, blocks).items():
                for cells in self._ranges(boxes) if value not in skipped else ():
                    self._setters[name](cells, value)

    def _rule(self) -> None:
        ruled = _joined(_boxes_by("ruled", self._layout.blocks).get(True, []))
        several_rows = [box for box in ruled if box.bottom > box.top]
        for side, boxes in (("edge_bottom", ruled), ("inside_horizontal", several_rows)):
            for cells in self._ranges(boxes):
                cells.borders.set([side], line_style="continuous", weight="thin", color=RULE)

    def _merge(self) -> None:
        for cells in self._ranges(block.box for block in self._layout.blocks if block.span > 1):
            self._native.merge_across(cells)

    def _size_columns(self) -> None:
        by_width, left = defaultdict(list), 0
        for width, run in groupby(self._layout.widths):
            by_width[width].append(Box(0, left, 0, (left := left + len(list(run))) - 1))
        for width, boxes in by_width.items():
            for cells in self._ranges(boxes):
                cells.column_width = width

    def _hide_columns(self) -> None:
        """This follows the widths, since giving a column a width shows it again."""
        for cells in self._ranges(Box(0, n, 0, n) for n in self._layout.hidden_columns):
            self._native.hide_columns(cells, True)

    def _size_rows(self) -> None:
        heights, by_height = dict(self._layout.heights), defaultdict(list)
        for block in self._layout.blocks:
            if len(block.rows) > MOST_SIZED_ROWS and any(style.wrap for style in block.styles):
                cells_at(self._sheet, box := block.box).rows.autofit()
                heights = {row: own for row, own in heights.items() if not box.top <= row <= box.bottom}
        for row, height in heights.items():
            by_height[height].append(Box(row, 0, row, 0))
        for height, boxes in by_height.items():
            for cells in self._ranges(boxes):
                cells.row_height = height

    def _add_drop_down(self, box: Box, choices: Sequence[str] | Box) -> None:
        source = cells_at(self._sheet, choices) if isinstance(choices, Box) else list(choices)
        cells_at(self._sheet, box).data_validation.set_list(source)

    def _add_chooser(self, chooser: Chooser, source: xw.Sheet) -> None:
        """Excel's own check takes * and ~ for wildcards, and would refuse some codes of the list itself."""
        cell = cells_at(self._sheet, chooser.cell)
        cell.data_validation.set_list(cells_at(source, chooser.choices))
        self._native.accept_any_entry(cell)

    def _require_quantities(self, box: Box) -> None:
        cells_at(self._sheet, box).data_validation.set_decimal("greater_than_or_equal", 0)

    def _add_chart(self, name: str, chart: Chart, box: Box, data_sheet: xw.Sheet) -> None:
        """It gets its name first, since the next write removes only charts that have one of ours."""
        place = cells_at(self._sheet, box)
        drawn = self._sheet.charts.add(
            place.left + CHART_MARGIN,
            place.top + CHART_MARGIN,
            place.width - 2 * CHART_MARGIN,
            place.height - 2 * CHART_MARGIN,
            name=name,
            style=None,
        )
        drawn.set_source_data(cells_at(data_sheet, chart.data), plot_by="columns")
        drawn.chart_type = _CHART_TYPES[chart.kind]
        drawn.title = chart.title
        for series, color in zip(drawn.series, chart.colors, strict=False):
            if chart.kind == "line":
                series.set(line_color=color, marker_foreground_color=color, marker_background_color=color)
            else:
                series.set(fill_color=color)
        if chart.axis_start is not None or chart.axis_end is not None:
            drawn.value_axis.set(minimum_scale=chart.axis_start, maximum_scale=chart.axis_end)
        self._native.dress_chart(drawn, chart.number, with_labels=chart.kind == "bar")
        if chart.kind == "bar":
            drawn.legend.visible = False
            drawn.value_axis.set(visible=False)
        else:
            drawn.legend.position = "bottom"


def _layers(blocks: Sequence[Block]) -> tuple[list[Block], list[Block]]:
    """The blocks that lie on no earlier one, and those that do."""
    under, over = list[Block](), list[Block]()
    covered: dict[int, list[Box]] = defaultdict(list)  # by row
    for block in blocks:
        box = block.box
        (over if any(box.overlaps(other) for other in covered[box.top]) else under).append(block)
        for row in range(box.top, box.bottom + 1):
            covered[row].append(box)
    return under, over


def _boxes_by(name: str, blocks: Iterable[Block]) -> dict[object, list[Box]]:
    """For each value of one property of the styles, the cells that have it."""
    found = defaultdict(list)
    for block in blocks:
        left = block.left
        for value, run in groupby(block.styles, attrgetter(name)):
            right = left + len(list(run)) * block.span - 1
            found[value].append(replace(block.box, left=left, right=right))
            left = right + 1
    return found


def _joined(boxes: Iterable[Box]) -> list[Box]:
    """Boxes of the same columns that touch become one."""
    found: list[Box] = []
    for box in sorted(boxes, key=attrgetter("left", "right", "top")):
        last = found[-1] if found else None
        if last and (last.left, last.right, last.bottom + 1) == (box.left, box.right, box.top):
            found[-1] = replace(last, bottom=box.bottom)
        else:
            found.append(box)
    return found
