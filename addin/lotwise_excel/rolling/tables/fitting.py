"""Gives a parameter, or the settings, new values in the cells where the workbook keeps them.

A record that is there already keeps its row, with its notes. Others are added after the last one.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress

import pandas as pd

from lotwise.inputs.headers import DATE, DESCRIPTION
from lotwise.inputs.values import read_number
from lotwise.problem.catalogue import EVENTS, ITEM, KEYS, LEVEL, PERIOD, SUPPLIER, VALUE, VALUE_TABLES, Kind
from lotwise.problem.faults import BadValue
from lotwise.problem.text import fold
from lotwise_excel.entry.tables import period_header
from lotwise_excel.rolling.editing import changes as edits
from lotwise_excel.rolling.editing.changes import Lane
from lotwise_excel.rolling.tables.cases import EARLY, Cases, keys_of
from lotwise_excel.rolling.tables.keys import write_keys
from lotwise_excel.rolling.tables.records import (
    INPUT_ROLES,
    Record,
    inherited_roles,
    records_in,
    records_of,
    roles_of,
)
from lotwise_excel.rolling.tables.shape import DoesNotFit, Shape, Site
from lotwise_excel.sheet.cells import Area

Wanted = tuple[Record, Cases]


def tables_with(name: str, columns: Mapping[str, Sequence[object]]) -> list[str]:
    """The tables that give a parameter, or the settings. `columns` has each table's headers."""
    return [table for table, titles in columns.items() if table == name or name in roles_of(table, titles)]


def fit(site: Site, name: str, target: Mapping[str, pd.DataFrame], descriptions: Mapping[str, str]) -> bool:
    """Adds to the site's changes. False if the values need a table of their own, which the workbook lacks.

    `descriptions` are those of the items, by their names in lower case. Raises DoesNotFit and NeedsRows.
    """
    givers = tables_with(name, {table: list(frame.columns) for table, frame in target.items()})
    hosts = [
        _Host(site, name, table)
        for table in tables_with(name, {t: f.columns for t, f in site.frames.items()})
    ]
    hosts.sort(key=lambda host: host.table == name)  # Its own table can take whatever a list cannot.
    for giver in givers:
        records = records_in(giver, target[giver])
        cases = Cases(name, records, site.members)
        left = [
            (record, cases) for record in records if _gives(record, name) and not _is_early(record, cases)
        ]
        for host in (host for host in hosts if giver in (name, host.table)):
            left = host.match(left)
        if left and giver != name:
            raise DoesNotFit([giver], f"it has no rows for the new values of {name}")
        if left and not (hosts and hosts[-1].table == name):
            for host in hosts:
                host.clear()
            return False
        if left:
            hosts[-1].added = left
    for host in hosts:
        host.write(descriptions)
    return True


def _role(name: str) -> str:
    return name if name in VALUE_TABLES else VALUE


def _gives(record: Record, name: str) -> bool:
    return record.values.get(_role(name)) is not None and not record.is_total


def _is_early(record: Record, cases: Cases) -> bool:
    """Lines that are dated before the horizon are history, and stay as they are."""
    return DATE in record.values and cases.of(record, [PERIOD]) == (EARLY,)


def _comparable(value: object) -> Hashable:
    with suppress(BadValue):
        return round(read_number(value), 9) if not isinstance(value, str) else fold(value)
    return fold(value)


class _Host:
    """A table of the workbook that has a column, or else all its values, for the parameter."""

    def __init__(self, site: Site, name: str, table: str) -> None:
        self._site, self._name, self.table, self._role = site, name, table, _role(name)
        self._frame = site.frames[table]
        self._roles = roles_of(table, self._frame.columns)
        self._all = records_of(table, self._frame)
        self._cases = Cases(name, self._all, site.members)
        self._records = [r for r in self._all if not r.is_total and not _is_early(r, self._cases)]
        self._matched: dict[Record, Wanted] = {}
        self.added: list[Wanted] = []
        # In a wide table, these keys are spread over the header.
        row = self._frame.headers[self._roles.index(self._role)][0]
        first = self._all[0].cells if self._all else {}
        self._across = [role for role, at in first.items() if at[0] <= row]

    def match(self, wanted: Sequence[Wanted]) -> list[Wanted]:
        """Pair the wanted records with this table's, the most alike first. Returns those that are left."""
        keys = keys_of(self._name)

        def same_line(record: Record, cases: Cases) -> Hashable:
            return cases.of(record, keys), cases.day(record), _comparable(record.values[self._role])

        def same_day(record: Record, cases: Cases) -> Hashable:
            return cases.of(record, keys), cases.day(record)

        def same_order(record: Record, cases: Cases) -> Hashable:
            """An open order keeps its number when its date moves."""
            is_numbered = record.values.get(keys[-1]) is not None and self._name == "open_orders"
            return cases.of(record, [key for key in keys if key != PERIOD or not is_numbered])

        left = list(wanted)
        for likeness in (same_line, same_day, same_order):
            left = self._pair(left, likeness)
        return left

    def _pair(self, wanted: Sequence[Wanted], likeness: Callable[[Record, Cases], Hashable]) -> list[Wanted]:
        free: dict[Hashable, deque[Record]] = defaultdict(deque)
        for record in (
            sorted(self._records, key=lambda record: not _gives(record, self._name)) if wanted else ()
        ):
            if record not in self._matched:
                free[likeness(record, self._cases)].append(record)
        left = []
        for each in wanted:
            if alike := free.get(likeness(*each)):
                self._matched[alike.popleft()] = each
            else:
                left.append(each)
        return left

    def clear(self) -> None:
        for record in (record for record in self._records if _gives(record, self._name)):
            self._set(record, self._role, None)

    def _set(self, record: Record, role: str, value: object) -> None:
        self._site.changes.values[Area.cell(self._frame.area.sheet, *record.cells[role])] = value

    def write(self, descriptions: Mapping[str, str]) -> None:
        """What one period leaves for the next is a value, even where a formula happens to give it."""
        sheet = self._site.document.sheet(self._frame.area.sheet)
        is_state = self._name in VALUE_TABLES and PERIOD not in VALUE_TABLES[self._name].keys
        unmatched = [r for r in self._records if r not in self._matched and _gives(r, self._name)]
        gone = {record.cells[self._role][0] for record in unmatched} if self._has_lines() else set()
        for record in (record for record in unmatched if not gone):
            self._set(record, self._role, self._nothing())
        for record, (wanted, _) in self._matched.items():
            old, new = record.values[self._role], wanted.values[self._role]
            is_formula = is_state and sheet.formula(record.cells[self._role]) is not None
            if old is None or is_formula or _comparable(old) != _comparable(new):
                self._set(record, self._role, new)
        self._require_columns()
        times = self._new_times()
        if gone or self.added or times:
            self._slide(gone, times, descriptions)

    def _has_lines(self) -> bool:
        """Whether each row is one event, which goes when it is over."""
        return self.table == self._name and self._name in EVENTS and not self._across and ITEM in self._roles

    def _nothing(self) -> object:
        """No stock shows as 0. Anything else that is no longer given is left blank."""
        parameter = VALUE_TABLES.get(self._name)
        is_amount = parameter and parameter.kind is Kind.NUMBER and parameter.default == 0
        return 0 if is_amount and parameter and PERIOD not in parameter.keys and self._is_one_each() else None

    def _is_one_each(self) -> bool:
        """A 0 in a second row for the same member would contradict the first."""
        keys = keys_of(self._name)
        return len({self._cases.of(record, keys) for record in self._records}) == len(self._records)

    def _require_columns(self) -> None:
        blank = Record({}, {})
        for key in (key for key in keys_of(self._name) if key not in self._roles):
            if key == PERIOD and DATE in self._roles:
                continue
            if any(cases.of(record, [key]) != cases.of(blank, [key]) for record, cases in self.added):
                raise DoesNotFit([self.table], f"it has no column {key}")
        calendar = self._site.members[PERIOD].calendar
        days = {cases.day(record) for record, cases in (*self._matched.values(), *self.added)} - {None}
        if DATE not in self._roles and calendar and days - set(calendar.starts):
            raise DoesNotFit([self.table], f"it has no column {DATE}")
        if self.added and sum(role in VALUE_TABLES for role in self._roles) > 1:
            raise DoesNotFit([self.table], f"it has no rows for the new values of {self._name}")

    def _time(self, wanted: Wanted) -> object:
        """What this table's column of periods or dates says for a record."""
        (record, cases), periods = wanted, self._site.members[PERIOD]
        [when] = cases.of(record, [PERIOD])
        if DATE in self._roles and (day := cases.day(record)):
            return day
        if not isinstance(when, range) or len(when) > 1:
            return record.values.get(DATE) or record.values.get(PERIOD) or "all"
        has_days = DATE in self._roles and periods.calendar
        return (
            periods.calendar.starts[when.start]
            if has_days and periods.calendar
            else periods.values[when.start]
        )

    def _new_times(self) -> dict[int, object]:
        """The rows of open orders whose dates have moved."""
        if not self._has_lines():
            return {}
        return {
            record.cells[self._role][0]: self._time((wanted, cases))
            for record, (wanted, cases) in self._matched.items()
            if self._cases.of(record, [PERIOD]) != cases.of(wanted, [PERIOD])
            or (cases.day(wanted) and DATE in self._roles and cases.day(wanted) != self._cases.day(record))
        }

    def _slide(self, gone: set[int], times: Mapping[int, object], descriptions: Mapping[str, str]) -> None:
        down = [role for role in self._roles if role not in self._across and role != self._role]
        if not self._all and self._role != VALUE and self._is_wide_and_empty():
            raise DoesNotFit([self.table], "it has no rows")
        rows = self._new_rows([role for role in down if role in INPUT_ROLES])
        if rows and not down and len(self._across) == 1:
            return self._add_columns(rows[0])
        cells = self._all[0].cells if self._all else dict(zip(self._roles, self._frame.headers, strict=True))
        own = {record.cells[self._role][0]: record for record in self._all if not record.is_total}
        lines = {cells[role][1] for role in down if role in INPUT_ROLES}
        lines |= {cells[self._role][1], *(record.cells[self._role][1] for record in self._all)}
        shape = Shape(self._site, self.table, False, own, range(min(lines), max(lines) + 1))
        source = max(shape.last_of_data, shape.first)
        slide = shape.slide(gone, {shape.last_of_data: [Lane(source, edits.Kind.ADDED)] * len(rows)})
        changes = self._site.changes
        set_before = {
            cell: changes.values.pop(cell)
            for cell in list(changes.values)
            if cell.sheet == slide.sheet and slide.takes((cell.top, cell.left))
        }
        changes.values |= {shape.cell(slide.moved[c.top], c.left): value for c, value in set_before.items()}
        changes.slides.append(slide)
        for key in inherited_roles(self.table, down):
            kept = {new: own[old].values[key] for old, new in slide.moved.items() if old in own}
            moved = {slide.moved[old]: when for old, when in times.items() if key in (PERIOD, DATE)}
            write_keys(shape, slide, cells[key][1], kept | moved, changes)
        added = [new for new, lane in slide.new_lanes() if lane.kind is edits.Kind.ADDED]
        for new, row in zip(added, rows, strict=True):
            for column, value in self._row_cells(row, down, cells, descriptions).items():
                changes.values[shape.cell(new, column)] = value
            for line in (line for line in shape.band if line not in lines and shape.formula(source, line)):
                changes.values.pop(shape.cell(new, line), None)
        return None

    def _is_wide_and_empty(self) -> bool:
        headers = (
            self._site.document.value(Area.cell(self._frame.area.sheet, *at)) for at in self._frame.headers
        )
        return len(set(self._frame.headers)) < len(self._frame.headers) or any(
            role in self._site.members and self._site.members[role].knows(header)
            for role, header in zip(self._roles, headers, strict=True)
        )

    def _new_rows(self, down: Sequence[str]) -> list[list[Wanted]]:
        """The added records by row. In a wide table, one row takes all that differ only in their columns."""
        if not self._across:
            return [[each] for each in self.added]
        rows: dict[Hashable, list[Wanted]] = defaultdict(list)
        for record, cases in self.added:
            rows[cases.of(record, [PERIOD if key == DATE else key for key in down])].append((record, cases))
        return list(rows.values())

    def _row_cells(
        self,
        row: Sequence[Wanted],
        down: Sequence[str],
        cells: Mapping[str, tuple[int, int]],
        descriptions: Mapping[str, str],
    ) -> dict[int, object]:
        """The values of a new row, by column."""
        record, found = row[0][0], dict[int, object]()
        for role in down:
            if role in (PERIOD, DATE):
                found[cells[role][1]] = self._time(row[0])
            elif role in KEYS and (self.table, role) != ("open_orders", SUPPLIER):
                found[cells[role][1]] = record.values.get(role) or (1 if role == LEVEL else "all")
            elif role in (DESCRIPTION, DESCRIPTION.lower()):
                found[cells[role][1]] = descriptions.get(fold(record.values.get(ITEM)))
            elif role in INPUT_ROLES:
                found[cells[role][1]] = record.values.get(role)
        columns = {self._cases.of(each, self._across): each.cells[self._role][1] for each in self._records}
        for each, cases in row:
            column = columns.get(cases.of(each, self._across)) if self._across else cells[self._role][1]
            if column is None or column in found:
                raise DoesNotFit([self.table], f"it has no column for some of the new values of {self._name}")
            found[column] = each.values[self._role]
        return found

    def _add_columns(self, added: Sequence[Wanted]) -> None:
        """For a table that is one row of members over one row of values."""
        [key], cells = self._across, self._all[0].cells
        columns = {record.cells[self._role][1] for record in self._records}
        shape = Shape(self._site, self.table, True, columns, {cells[key][0], cells[self._role][0]})
        slide = shape.slide(
            (), {shape.last_of_data: [Lane(shape.last_of_data, edits.Kind.ADDED)] * len(added)}
        )
        self._site.changes.slides.append(slide)
        for (new, _), (record, _) in zip(slide.new_lanes(), added, strict=True):
            name = record.values[key]
            self._site.changes.values[shape.cell(new, cells[key][0])] = (
                period_header(name) if key == PERIOD else name
            )
            self._site.changes.values[shape.cell(new, cells[self._role][0])] = record.values[self._role]
