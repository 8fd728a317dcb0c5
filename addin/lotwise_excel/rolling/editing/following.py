"""Rewrites a formula so that each reference points at the same cells after a slide as before."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lotwise.problem.text import is_blank
from lotwise_excel.books.saved import formulas
from lotwise_excel.books.saved.formulas import Cells, Structured, Token, Word
from lotwise_excel.books.saved.worksheet import number_text
from lotwise_excel.rolling.editing.changes import Changes, Slide, corner, overlap
from lotwise_excel.rolling.editing.document import Document
from lotwise_excel.sheet.cells import Area, value_at

# These functions take a reference where a value will not do.
_NEEDS_CELLS = re.compile(
    r"offset|index|rows?|columns?|cell|areas|sheet|subtotal|aggregate|rank.*|is(ref|formula)|formulatext"
    r"|countblank|anchorarray|.+ifs?"
)
_POSITIONAL = ("row", "column", "cell", "address", "offset")
_LONGEST_TEXT = 255  # Excel takes no longer one inside a formula.


class Image(NamedTuple):
    """Where an area's cells are afterwards. `is_whole` says that it has the same ones, and no others."""

    area: Area | None
    is_whole: bool


@dataclass
class Followed:
    """A formula after the slides. `text` is None where it needs cells that are gone."""

    text: str | None
    is_disturbed: bool = False  # Its value may be another, because it reads other cells than before.
    has_values: bool = False  # A value stands in it for a cell that is gone.
    is_narrowed: bool = False  # A range in it has lost a lane, and gained none.
    is_out_of_step: bool = False  # Of two ranges with the same shape, only one has other lanes now.


class Follower:
    def __init__(self, document: Document, changes: Changes) -> None:
        self._document, self._values = document, changes.values
        self._slides: dict[str, list[Slide]] = {}
        for slide in changes.slides:
            self._slides.setdefault(slide.sheet, []).append(slide)
        self._images: dict[tuple[Area, bool], Image] = {}

    def slides_over(self, area: Area) -> list[Slide]:
        return [slide for slide in self._slides.get(area.sheet, ()) if overlap(slide.area, area)]

    def place_of(self, cell: Area) -> Area | None:
        """Where a cell is afterwards, or None if it is gone."""
        for slide in self._slides.get(cell.sheet, ()):
            if slide.takes(corner(cell)):
                lane, line = slide.lane_and_line(corner(cell))
                return (
                    Area.cell(cell.sheet, *slide.position(slide.moved[lane], line))
                    if lane in slide.moved
                    else None
                )
        return cell

    def image(self, area: Area, may_grow: bool = True) -> Image:
        """A range follows a slide only if all of its filled cells do, as when cells are cut and pasted."""
        if (area, may_grow) not in self._images:
            self._images[area, may_grow] = self._image(area, may_grow)
        return self._images[area, may_grow]

    def _image(self, area: Area, may_grow: bool) -> Image:
        slides = [s for s in self.slides_over(area) if any(line in s.lines_of(area) for line in s.band)]
        if not slides:
            return Image(area, True)
        if len(slides) > 1 or not self._is_within(area, slides[0]):
            return Image(area, False)
        slide = slides[0]
        if (span := slide.span(*slide.lanes_of(area), may_grow)) is None:
            return Image(None, False)
        is_whole = slide.keeps_whole(*slide.lanes_of(area), span)
        return Image(slide.with_lanes(area, *span), is_whole)

    def _is_within(self, area: Area, slide: Slide) -> bool:
        grid, (low, high) = self._document.book.grid(area.sheet), slide.lanes_of(area)
        in_use = len(grid) if slide.is_across else max(map(len, grid), default=0)
        lines = slide.lines_of(area)
        outside = (line for line in range(lines.start, min(lines.stop, in_use)) if line not in slide.band)
        lanes = range(max(low, slide.first), min(high, slide.last) + 1)
        return all(
            is_blank(value_at(grid, *slide.position(lane, line))) for line in outside for lane in lanes
        )

    def resized(self, area: Area) -> Area:
        """For charts, filters and the like, which show whatever stands in their cells.

        They stay where they are, unless they cover a table that changes its size, or whole rows are inserted.
        """
        for slide in self.slides_over(area):
            low, high = slide.lanes_of(area)
            is_inside = all(line in slide.band for line in slide.lines_of(area)[-1:])
            covers_it = low <= slide.first and high > low and high >= slide.last_of_data
            if slide.table is None or (is_inside and covers_it and slide.new_last != slide.last):
                return slide.with_lanes(area, *(slide.span(low, high) or (low, high)))
        return area

    def resized_text(self, formula: str, sheet: str) -> str:
        def resize(token: Token) -> str | None:
            if not isinstance(token, Cells):
                return None
            area = self._document.spelt(token.on(sheet))
            return None if (new := self.resized(area)) == area else token.pointing_at(new)

        return formulas.rewritten(formula, resize)

    def follow(self, formula: str, home: Area | None) -> Followed:
        """`home` is the formula's cell before the slides. A defined name has none."""
        found, tokens = Followed(formula), formulas.tokens(formula)
        functions = [token.text for token in tokens if isinstance(token, Word) and token.is_function]

        def new_text(token: Token) -> str | None:
            if isinstance(token, Cells):
                return self._cells(token, formula, home, functions, found)
            if isinstance(token, Structured):
                return self._structured(token, formula, home, functions, found)
            if isinstance(token, Word) and not token.is_function and token.text in self._document.tables:
                found.is_disturbed |= not self.image(self._document.tables[token.text].area).is_whole
            return None

        text = formulas.rewritten(formula, new_text)
        if found.text is not None:
            found.text = text
        found.is_out_of_step = self._is_out_of_step(tokens, home)
        if any(function in _POSITIONAL for function in functions):
            has_moved = home is not None and self.place_of(home) != home
            found.is_disturbed |= text != formula or (has_moved and "()" in formula)
        return found

    def _is_out_of_step(self, tokens: Sequence[Token], home: Area | None) -> bool:
        """As in SUMPRODUCT over a row of a table and a row of the planner's own, which does not slide."""
        sheet = home.sheet if home else ""
        ranges = [self._document.spelt(t.on(sheet)) for t in tokens if isinstance(t, Cells) and t.is_range]
        shapes: dict[bool, set[tuple[int, int]]] = {True: set(), False: set()}
        for area in ranges:
            image = self.image(area)
            shapes[image.is_whole].add((area.bottom - area.top, area.right - area.left))
        return bool(shapes[True] & shapes[False])

    def _cells(
        self, token: Cells, formula: str, home: Area | None, functions: Sequence[str], found: Followed
    ) -> str | None:
        area = self._document.spelt(token.on(home.sheet if home else ""))
        image = self.image(area, token.is_range and not self._ends_at_home(token, area, home))
        if image.area is None:
            return self._in_its_place(token, area, formula, functions, found)
        found.is_disturbed |= not image.is_whole
        found.is_narrowed |= image.area.size < area.size and not self._is_of_the_table(area, home)
        return None if image.area == area else token.pointing_at(image.area)

    def _ends_at_home(self, token: Cells, area: Area, home: Area | None) -> bool:
        """Whether a range ends in its formula's own lane, as in a running total."""
        for slide in self.slides_over(area):
            if home and home.sheet == area.sheet and slide.takes(corner(home)):
                is_fixed = token.fixed.right if slide.is_across else token.fixed.bottom
                return not is_fixed and slide.lanes_of(area)[1] == slide.lanes_of(home)[0]
        return False

    def _is_of_the_table(self, area: Area, home: Area | None) -> bool:
        """Whether a range is a total of the whole table, or is used within it, and so may shrink."""
        return any(
            (home is not None and overlap(slide.area, home))
            or (slide.lanes_of(area)[0] <= slide.first and slide.lanes_of(area)[1] >= slide.last_of_data)
            for slide in self.slides_over(area)
        )

    def _structured(
        self, token: Structured, formula: str, home: Area | None, functions: Sequence[str], found: Followed
    ) -> str | None:
        if not (table := self._document.table_of(token, home or Area.cell("", 0, 0))):
            return None
        area = table.cells_of(token, home.top if home else table.area.top)
        image = self.image(area, len(token.columns) != 1)
        is_across = any(slide.is_across for slide in self.slides_over(area))
        if image.area is None and is_across:
            return self._in_its_place(token, area, formula, functions, found)
        found.is_disturbed |= not image.is_whole
        if image.area is None or not is_across or len(token.columns) < 2:
            return None
        ends = (self.header(table.area, image.area.left), self.header(table.area, image.area.right))
        return token.naming(ends)

    def header(self, table: Area, column: int) -> str:
        """The header that a column of an Excel Table has afterwards."""
        cell = Area.cell(table.sheet, table.top, column)
        if cell in self._values:
            return str(self._values[cell])
        for slide in self.slides_over(cell):
            if slide.is_across and column <= slide.new_last:
                column = slide.lanes[column - slide.first].source
        known = next(each for each in self._document.tables.values() if each.area == table)
        return known.columns[column - table.left]

    def _in_its_place(
        self, token: Token, area: Area, formula: str, functions: Collection[str], found: Followed
    ) -> str | None:
        """The value of a cell that is gone, where that is sure to do the same as the reference did."""
        before, after = formula[: token.start].rstrip()[-1:], formula[token.end :].lstrip()[:1]
        is_argument = before in ("(", ",") and after in (")", ",")
        value = self._document.stored(self._document.value(area))
        text = None
        if area.size > 1 or ":" in (before, after):
            text = None
        elif isinstance(value, int | float) and not isinstance(value, bool):
            if not (is_argument and any(map(_NEEDS_CELLS.fullmatch, functions))):
                text = f"({number_text(value)})" if value < 0 else number_text(value)
        elif isinstance(value, str) and not is_argument and len(value) <= _LONGEST_TEXT:
            text = '"{}"'.format(value.replace('"', '""'))
        elif value is None and {before, after} & set("+-*/"):
            text = "0"
        if text is None:
            found.text = None
        found.has_values = True
        return text
