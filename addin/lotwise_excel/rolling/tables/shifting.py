"""Slides a table one period on: its first period's rows or columns go, and the last one's are repeated."""

import re
from collections import defaultdict
from collections.abc import Mapping

from lotwise.inputs.headers import DATE
from lotwise.problem.catalogue import EVENTS, VALUE_TABLES
from lotwise.problem.text import identifier, is_blank, is_total
from lotwise_excel.books.saved.positions import Position
from lotwise_excel.rolling.editing.changes import Kind, Lane, Slide
from lotwise_excel.rolling.editing.remarks import Remark
from lotwise_excel.rolling.tables.keys import write_keys
from lotwise_excel.rolling.tables.labels import Fate, Step, fates
from lotwise_excel.rolling.tables.records import (
    INPUT_ROLES,
    Record,
    inherited_roles,
    records_of,
    roles_of,
    time_role,
)
from lotwise_excel.rolling.tables.shape import DoesNotFit, Shape, Site
from lotwise_excel.sheet.cells import Area

_NOTES = re.compile("(note|comment|remark)s?")


def shift_table(site: Site, name: str, step: Step, is_marked: bool) -> None:
    """Adds to the site's changes. `is_marked` says that repeated values are to be marked."""
    frame = site.frames[name]
    if when := time_role(roles_of(name, frame.columns), name):
        _Shift(site, name, when, step).run(is_marked)


class _Shift:
    def __init__(self, site: Site, name: str, when: str, step: Step) -> None:
        self._site, self._name, self._when, self._step = site, name, when, step
        self._frame = site.frames[name]
        self._roles = roles_of(name, self._frame.columns)
        self._records = records_of(name, self._frame)
        first = self._records[0].cells if self._records else {}
        self._is_across = name in first and first[when][0] != first[name][0]
        self._lanes: dict[int, list[Record]] = defaultdict(list)
        for record in (record for record in self._records if self._is_data(record)):
            self._lanes[self._lane_and_line(record.cells[name if self._is_across else when])[0]].append(
                record
            )

    def _lane_and_line(self, at: Position) -> tuple[int, int]:
        return (at[1], at[0]) if self._is_across else at

    def _is_data(self, record: Record) -> bool:
        """A row with no value, and with nothing that names a member, is a caption."""
        if record.is_total or record.values[self._when] is None:
            return False
        if self._is_across or record.has_value:
            return True
        members, row = self._site.members, record.cells[self._when][0]
        written = {role: self._cell_value(at) for role, at in record.cells.items() if at[0] == row}
        names_member = any(role in members and members[role].knows(cell) for role, cell in written.items())
        return names_member or not is_blank(written[self._when])

    def _cell_value(self, at: Position) -> object:
        return self._site.document.value(Area.cell(self._frame.area.sheet, *at))

    def run(self, is_marked: bool) -> None:
        if not self._lanes:
            return self._require_no_headers()
        by_lane = self._fates()
        if all(
            fate.label == self._label(lane) and not fate.goes and not fate.repeat
            for lane, fate in by_lane.items()
        ):
            return None
        shape = Shape(self._site, self._name, self._is_across, self._lanes, self._lines())
        gone = {lane for lane, fate in by_lane.items() if fate.goes}
        if self._is_across and len(gone) == len(by_lane) and not any(f.repeat for f in by_lane.values()):
            raise DoesNotFit([self._name], "none of its columns is left")
        slide = shape.slide(gone, self._repeats(by_lane))
        self._site.changes.slides.append(slide)
        self._write_keys(shape, slide, by_lane)
        self._fill_repeats(shape, slide, by_lane, is_marked)
        return self._note_typed_totals(shape, slide)

    def _require_no_headers(self) -> None:
        """A wide table with no rows would keep the headers of periods that have gone."""
        header = self._cell_value(self._frame.headers[self._roles.index(self._when)])
        if self._step.periods.knows(header):
            raise DoesNotFit([self._name], "it has no rows")

    def _label(self, lane: int) -> object:
        return self._lanes[lane][0].values[self._when]

    def _fates(self) -> dict[int, Fate]:
        periods, lanes = self._step.periods, sorted(self._lanes)
        cells = [self._label(lane) for lane in lanes]
        is_dated = self._name != "periods" and (self._when == DATE or any(map(periods.is_within, set(cells))))
        is_event = self._name in EVENTS
        found = fates(self._step, self._name, cells, is_dated, is_event)
        if is_event and not self._has_a_lane_for_each_period(found):
            found = [fate._replace(repeat=None) for fate in found]
        return dict(zip(lanes, found, strict=True))

    def _has_a_lane_for_each_period(self, found: list[Fate]) -> bool:
        """Such a table gets an empty one for the new period, though its values do not repeat."""
        positions = [fate.position for fate in found]
        if self._is_across:
            return True
        has_other_keys = any(role != self._when for role in self._key_lines())
        return not has_other_keys and positions == list(range(len(self._step.periods)))

    def _key_lines(self) -> dict[str, int]:
        """The line of each key that tells one lane from another."""
        cells = next(iter(self._lanes.values()))[0].cells
        row = cells[self._name if self._is_across else self._when][0]
        keys = {self._when, *inherited_roles(self._name, self._roles)}
        return {
            key: self._lane_and_line(cells[key])[1]
            for key in keys
            if (cells[key][0] != row) == self._is_across
        }

    def _lines(self) -> set[int]:
        keys = self._key_lines().values()
        own = (at for record in self._records for role, at in record.cells.items() if self._is_in_lanes(role))
        lines = {self._lane_and_line(at)[1] for at in own}
        if self._is_across:  # A banner between the header's rows stays where it is.
            return {*keys, *range(max(row for row, _ in self._frame.headers) + 1, max(lines) + 1)}
        return set(range(min(*lines, *keys), max(*lines, *keys) + 1))

    def _is_in_lanes(self, role: str) -> bool:
        if self._name in VALUE_TABLES and role == self._name:
            return True
        first = self._records[0].cells
        return not self._is_across and role in INPUT_ROLES and first[role][0] == first[self._when][0]

    def _repeats(self, by_lane: Mapping[int, Fate]) -> dict[int, list[Lane]]:
        """The copies of each run of the last period's lanes come right after it, which keeps any sorting."""
        found: dict[int, list[Lane]] = {}
        run: list[Lane] = []
        lanes = list(by_lane)
        for lane, following in zip(lanes, [*lanes[1:], None], strict=True):
            if by_lane[lane].repeat is not None:
                run.append(Lane(lane, Kind.REPEATED))
                if following is None or by_lane[following].repeat is None:
                    found[lane], run = run, []
        return found

    def _write_keys(self, shape: Shape, slide: Slide, by_lane: Mapping[int, Fate]) -> None:
        changes = self._site.changes
        own = {new: lane for new, lane in enumerate(slide.lanes, slide.first) if lane.source in by_lane}
        own = {new: lane for new, lane in own.items() if lane.kind is not Kind.EMPTY}
        for key, line in self._key_lines().items():
            if key != self._when:
                wanted = {new: self._lanes[lane.source][0].values[key] for new, lane in own.items()}
                write_keys(shape, slide, line, wanted, changes)
                continue
            wanted = {
                new: by_lane[lane.source].label if lane.kind is Kind.KEPT else by_lane[lane.source].repeat
                for new, lane in own.items()
            }
            for new in write_keys(shape, slide, line, wanted, changes):
                if shape.cell(new, line) in changes.values or shape.formula(own[new].source, line):
                    changes.values[shape.cell(new, line)] = wanted[new]
                    changes.labels.add(shape.cell(new, line))
            changes.first_period |= {shape.cell(lane, line) for lane, fate in by_lane.items() if fate.goes}

    def _fill_repeats(self, shape: Shape, slide: Slide, by_lane: Mapping[int, Fate], is_marked: bool) -> None:
        """Events and notes are not repeated. A merged value is written out."""
        changes, uncopied = self._site.changes, self._uncopied_lines(shape)
        for new, lane in enumerate(slide.lanes, slide.first):
            is_copy = lane.kind is Kind.REPEATED
            if not is_copy and not (lane.source in by_lane and by_lane[lane.source].is_stretched):
                continue
            for line in uncopied if is_copy else ():
                if shape.formula(lane.source, line) is None and shape.value(lane.source, line) is not None:
                    changes.values[shape.cell(new, line)] = None
            for record in self._lanes[lane.source]:
                for role in (role for role in self._roles if role in VALUE_TABLES):
                    value, line = record.values[role], self._lane_and_line(record.cells[role])[1]
                    if value is None:
                        continue
                    if is_copy and role in EVENTS:
                        changes.values[shape.cell(new, line)] = None
                        continue
                    if is_copy and shape.value(lane.source, line) is None:
                        changes.values[shape.cell(new, line)] = value
                    if is_marked:
                        changes.repeats.append(shape.cell(new, line))

    def _uncopied_lines(self, shape: Shape) -> set[int]:
        """The lines whose typed cells say something of their own period alone."""
        if self._is_across:
            return shape.band - self._lines()
        read = {at[1] for record in self._records for role, at in record.cells.items() if role in INPUT_ROLES}
        titles = {line: shape.value(shape.first - 1, line) for line in shape.band - read}
        if self._name == "periods":
            return set(titles)
        return {
            line for line, title in titles.items() if is_blank(title) or _NOTES.fullmatch(identifier(title))
        }

    def _note_typed_totals(self, shape: Shape, slide: Slide) -> None:
        if not any(role in VALUE_TABLES for role in self._roles):
            return
        for lane in (lane for lane in slide.moved if lane not in self._lanes):
            if any(is_total(shape.value(lane, line)) for line in shape.band):
                for line in shape.band:
                    if isinstance(shape.value(lane, line), int | float) and not shape.formula(lane, line):
                        self._site.remarks.add(Remark.TYPED_TOTAL, shape.cell(slide.moved[lane], line))
