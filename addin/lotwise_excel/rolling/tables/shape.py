"""Which cells belong to a table's rows or columns, and whether there is room for more of them."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from lotwise.problem.catalogue import PERIOD
from lotwise.problem.members import Members
from lotwise.problem.text import is_blank
from lotwise_excel.books.saved import formulas
from lotwise_excel.books.saved.formulas import Cells
from lotwise_excel.books.saved.positions import Position
from lotwise_excel.reading.frames import Frame
from lotwise_excel.rolling.editing.changes import Changes, Kind, Lane, Slide, overlap
from lotwise_excel.rolling.editing.document import Document
from lotwise_excel.rolling.editing.remarks import Remark, Remarks
from lotwise_excel.sheet.cells import LAST_COLUMN, LAST_ROW, Area, value_at

_ROWS_PAST_THE_CELLS = 100  # Names and validation may cover rows that have no cells yet.


class DoesNotFit(Exception):
    """These tables cannot be edited where they stand. `reason` ends a sentence that starts with "because"."""

    def __init__(self, tables: Iterable[str], reason: str) -> None:
        super().__init__(reason)
        self.tables, self.reason = list(tables), reason


class NeedsRows(Exception):
    """A table can grow once this slide has pushed down what stands under it."""

    def __init__(self, slide: Slide) -> None:
        super().__init__()
        self.slide = slide


@dataclass
class Site:
    """A document and its input tables, with the changes that are being gathered for it."""

    document: Document
    frames: Mapping[str, Frame]
    members: Mapping[str, Members]
    changes: Changes
    remarks: Remarks


class Shape:
    """A table as lanes, which are columns where `is_across` and else rows, and as lines that cross them.

    `data` has the lanes with keys and values, and `lines` the lines. The band grows from those lines to take
    in what plainly goes with the lanes, such as notes beside the rows, or totals under the columns.
    """

    def __init__(
        self, site: Site, name: str, is_across: bool, data: Collection[int], lines: Collection[int]
    ) -> None:
        self._site, self._name, self.is_across = site, name, is_across
        frame, document = site.frames[name], site.document
        self.sheet, self._grid = frame.area.sheet, document.book.grid(frame.area.sheet)
        self._data = sorted(data)
        header = max(row for row, _ in frame.headers)
        self.first = self._data[0] if is_across else header + 1
        self.last_of_data = max(data, default=header)
        on_sheet = [table.area for table in document.tables.values() if table.area.sheet == self.sheet]
        self._own = next((area for area in on_sheet if area.holds(*frame.headers[0])), None)
        self._others = [area for area in on_sheet if area != self._own]
        self._others += [_extent(other) for other in site.frames.values() if other is not frame]
        self.band = set(lines)
        self.last = self._last_lane(frame)
        if self._own and not is_across:
            self.band.update(range(self._own.left, self._own.right + 1))
        elif self._own and self._own.top in self.band:
            self.band.update(range(self._own.top, self._own.bottom + 1))
        self._add_companions()

    def cell(self, lane: int, line: int) -> Area:
        return Area.cell(self.sheet, *self._position(lane, line))

    def value(self, lane: int, line: int) -> object:
        return value_at(self._grid, *self._position(lane, line))

    def formula(self, lane: int, line: int) -> str | None:
        return self._site.document.sheet(self.sheet).formula(self._position(lane, line))

    def _position(self, lane: int, line: int) -> Position:
        return (line, lane) if self.is_across else (lane, line)

    def _is_filled(self, lane: int, line: int) -> bool:
        return not is_blank(self.value(lane, line)) or self.formula(lane, line) is not None

    def _is_empty(self, lane: int) -> bool:
        return not any(self._is_filled(lane, line) for line in self.band)

    def _is_anothers(self, lanes: tuple[int, int], lines: tuple[int, int]) -> bool:
        area = Area(self.sheet, *self._position(lanes[0], lines[0]), *self._position(lanes[1], lines[1]))
        return any(overlap(area, other) for other in self._others)

    def _last_lane(self, frame: Frame) -> int:
        """Totals and notes after the data slide along with it."""
        last, lines = self.last_of_data, (min(self.band), max(self.band))
        if self.is_across:
            while not self._is_empty(last + 1) and not self._is_anothers((last + 1, last + 1), lines):
                last += 1
            return max(last, self._own.right) if self._own else last
        rows = {origin[0][0] for origin in frame.origins}
        last = max([last, *(row for row in rows if not self._is_empty(row))])
        has_totals = self._own and any(
            t.totals_rows for t in self._site.document.tables.values() if t.area == self._own
        )
        return max(last, self._own.bottom) if self._own and has_totals else last

    def _add_companions(self) -> None:
        """Lines next to the table go with it. So does a block of lines that is calculated lane by lane."""
        for line, step in ((max(self.band) + 1, 1), (min(self.band) - 1, -1)):
            while line >= 0 and self._goes_beside(line, is_after=step > 0):
                self.band.add(line)
                line += step
        for block in self._blocks():
            if any(map(self._names_periods, block)):
                continue
            lined_up = [line for line in block if self._is_mostly_filled(line)]
            if any(map(self._is_calculated_by_lane, lined_up)):
                self.band.update(lined_up)
            elif self.is_across:
                for line in (line for line in lined_up if all(self._is_filled(n, line) for n in self._data)):
                    for lane in self._data:
                        self._site.remarks.add(Remark.LEFT_BEHIND, self.cell(lane, line))

    def _is_free(self, line: int) -> bool:
        return line not in self.band and not self._is_anothers((self.first, self.last), (line, line))

    def _goes_beside(self, line: int, is_after: bool) -> bool:
        if not self._is_free(line):
            return False
        if self.is_across:
            return self._is_mostly_filled(line)
        has_header = self._is_filled(self.first - 1, line)
        has_notes = is_after and any(self._is_filled(lane, line) for lane in self._data)
        return has_header or has_notes or self._is_mostly_filled(line)

    def _blocks(self) -> Iterator[list[int]]:
        """The runs of lines outside the band that have something in the table's lanes."""

        def is_in_use(line: int) -> bool:
            return self._is_free(line) and any(self._is_filled(lane, line) for lane in self._data)

        count = len(self._grid) if self.is_across else max(map(len, self._grid))
        return (list(block) for is_used, block in groupby(range(count), key=is_in_use) if is_used)

    def _is_mostly_filled(self, line: int) -> bool:
        return sum(self._is_filled(lane, line) for lane in self._data) > max(len(self._data) / 2, 1)

    def _names_periods(self, line: int) -> bool:
        """Whether a line is the typed header of a block that has periods of its own."""
        typed = (self.value(lane, line) for lane in self._data if self.formula(lane, line) is None)
        named = {str(cell) for cell in typed if not is_blank(cell) and self._site.members[PERIOD].knows(cell)}
        return len(named) > max(len(self._site.members[PERIOD]) / 2, 1)

    def _is_calculated_by_lane(self, line: int) -> bool:
        return sum(self._reads_own_lane(lane, line) for lane in self._data) > len(self._data) / 2

    def _reads_own_lane(self, lane: int, line: int) -> bool:
        for token in formulas.tokens(self.formula(lane, line) or ""):
            if isinstance(token, Cells) and token.on(self.sheet).sheet == self.sheet:
                end, crossing = (token.area.right, token.area.bottom) if self.is_across else token.area[3:]
                start = token.area.top if self.is_across else token.area.left
                if end == lane and self.band & {start, crossing}:
                    return True
        return False

    def slide(self, gone: Collection[int], new: Mapping[int, Sequence[Lane]]) -> Slide:
        """Without the lanes in `gone`, and with new ones after those that key `new`.

        Raises NeedsRows or DoesNotFit where the table cannot grow, or where a merged cell is in the way.
        """
        growth = sum(map(len, new.values())) - len(gone)
        spare = self.last_of_data + 1
        while spare <= min(self.last, self.last_of_data + growth) and self._is_empty(spare):
            spare += 1
        lanes = list(new.get(self.first - 1, ()))
        for lane in range(self.first, self.last + 1):
            if lane not in gone and not self.last_of_data < lane < spare:
                lanes.append(Lane(lane))
            lanes += new.get(lane, ())
        if not any(new.values()) and all(lane in gone for lane in self._data) and not self.is_across:
            lanes.insert(0, Lane(self.first, Kind.EMPTY))  # An Excel Table, and a total, need one row.
        slide = Slide(
            self._name, self.sheet, self.is_across, self.band, self.first, self.last, lanes, self.last_of_data
        )
        self._require_room(slide)
        return slide

    def _require_room(self, slide: Slide) -> None:
        merges = self._site.document.merges(self.sheet)
        for merged in (merged for merged in merges if overlap(merged, slide.area)):
            inside = [line in self.band for line in slide.lines_of(merged)]
            if any(inside) and not all(inside) and slide.lanes_of(merged)[0] <= self.last:
                raise DoesNotFit([self._name], f"the merged cells {merged.address} reach out of it")
        if any(overlap(slide.area, other.area) and self.band & set(other.band) for other in self._slides()):
            raise DoesNotFit([self._name], "it shares cells with another table")
        if slide.new_last <= self.last:
            return
        # One empty lane must keep it apart from what follows, or that would be read as a part of it.
        room = slide.with_lanes(slide.area, self.last + 1, slide.new_last + 1)
        is_taken = any(overlap(room, other) for other in (*self._others, *merges))
        if not is_taken and all(self._is_empty(lane) for lane in range(self.last + 1, slide.new_last + 2)):
            return
        if self.is_across or not self._may_insert_rows(merges):
            raise DoesNotFit([self._name], "it has no room to grow")
        raise NeedsRows(
            self._inserting(slide.new_last - self.last + (0 if self._is_empty(self.last + 1) else 1))
        )

    def _slides(self) -> list[Slide]:
        return [other for other in self._site.changes.slides if other.is_across == self.is_across]

    def _may_insert_rows(self, merges: Collection[Area]) -> bool:
        """Whether new rows under the table would cut through nothing."""
        document, row = self._site.document, self.last
        width = max(map(len, self._grid))
        beside = (line for line in range(width) if line not in self.band)
        cuts_cells = any(self._is_filled(row, line) and self._is_filled(row + 1, line) for line in beside)
        areas = (area for area in (*self._others, *merges) if area.sheet == self.sheet)
        cuts_areas = any(area.top <= row < area.bottom for area in areas)
        has_pivot = bool(document.package.linked(document.parts[self.sheet], "pivotTable"))
        return not (cuts_cells or cuts_areas or has_pivot)

    def _inserting(self, count: int) -> Slide:
        rows = self._site.document.sheet(self.sheet).rows
        end = min(max(rows) + _ROWS_PAST_THE_CELLS, LAST_ROW - count)
        lanes = [
            Lane(self.last),
            *[Lane(self.last, Kind.EMPTY)] * count,
            *map(Lane, range(self.last + 1, end + 1)),
        ]
        return Slide(None, self.sheet, False, range(LAST_COLUMN + 1), self.last, end, lanes, end)


def _extent(frame: Frame) -> Area:
    """The cells of a table that are in use. A table that is a whole sheet claims more."""
    places = {*frame.headers, *(at for origin in frame.origins for at in origin)}
    rows, columns = zip(*places, strict=True)
    return Area(frame.area.sheet, min(rows), min(columns), max(rows), max(columns))
