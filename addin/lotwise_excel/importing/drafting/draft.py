"""A workbook's tables in memory, while an import changes them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from lotwise.inputs import headers
from lotwise.inputs.headers import DATE, DESCRIPTION, EXTRAS, NAME, ORDER, UNIT, VALID_FROM, VALID_TO
from lotwise.inputs.lists import read_members, read_settings
from lotwise.inputs.table import name_tables
from lotwise.inputs.values import read_number
from lotwise.problem.catalogue import (
    ITEM,
    KEYS,
    LEVEL,
    LISTS,
    MATERIAL,
    PERIOD,
    POINT,
    SETTING,
    SUPPLIER,
    VALUE,
    VALUE_TABLES,
)
from lotwise.problem.dates import read_day, readings
from lotwise.problem.faults import BadValue, Findings
from lotwise.problem.members import Members, MissingList, Rank, number_of
from lotwise.problem.text import fold, is_blank, label
from lotwise_excel.importing.records.file_table import Line
from lotwise_excel.reading.frames import Frame
from lotwise_excel.reading.inputs import locate, read_frames, set_aside, to_notice
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.notices import BadWorkbook
from lotwise_excel.sheet.words import spelled

LIST_CAPTIONS = {ITEM: (DESCRIPTION, UNIT), SUPPLIER: (NAME,)}
Case = tuple[tuple[str, object], ...]  # The keys and dates that a value is for. Those for "all" are left out.


@dataclass(eq=False)
class Table:
    """`columns` are roles: keys, captions and the names of parameters. Any other column keeps its header.

    A table that the workbook has already comes with its `frame`, and with what each line held `before`.
    """

    name: str
    columns: list[str]
    lines: list[Line]
    frame: Frame | None = None
    titles: dict[str, str] = field(default_factory=dict)
    before: dict[Line, dict[str, object]] = field(default_factory=dict)
    left_behind: "Table | None" = None  # the old table that this one replaces

    @classmethod
    def of(cls, name: str, frame: Frame) -> "Table":
        """Blank keys are filled in from above, so that each line stands alone."""
        columns: list[str] = []
        for role, title in zip(headers.roles(name, frame.columns), frame.columns, strict=True):
            if name in VALUE_TABLES:
                role = {VALUE: name, "description": DESCRIPTION}.get(role, role)
            is_known = role in (*KEYS, *EXTRAS, *VALUE_TABLES, SETTING, VALUE) and role not in columns
            columns.append(role if is_known else f"{title} {len(columns)}")
        table = cls(name, columns, [], frame, dict(zip(columns, frame.columns, strict=True)))
        above: dict[str, object] = {key: "" for key in (*KEYS, DATE) if key in columns and name not in LISTS}
        if name == "open_orders":  # An order with no supplier is not from the one above.
            above.pop(SUPPLIER, None)
        for row, origin in zip(frame.rows, frame.origins, strict=True):
            given = {role: cell for role, cell in zip(columns, row, strict=True) if not is_blank(cell)}
            above |= {key: given[key] for key in above if key in given}
            cells = {role: Area.cell(frame.area.sheet, *at) for role, at in zip(columns, origin, strict=True)}
            table.lines.append(Line(above | given, cells))
        table.number_levels()
        table.before = {line: dict(line.values) for line in table.lines}
        return table

    @property
    def parameters(self) -> list[str]:
        return [column for column in self.columns if column in VALUE_TABLES]

    @property
    def is_laid_out(self) -> bool:
        """Whether it must be written afresh, because it is new, replaced or has gained a column."""
        return not self.frame or bool(self.left_behind) or len(self.columns) > len(self.titles)

    def number_levels(self) -> None:
        """Prices with breaks and no Level get the levels that their breaks give them, without the column."""
        if LEVEL in self.columns or not {"unit_price", "price_break"} <= {*self.columns}:
            return
        ladders = defaultdict(list)
        for line in (line for line in self.lines if line.values.get("unit_price") is not None):
            ladders[
                tuple(fold(line.values.get(key)) for key in (PERIOD, SUPPLIER, ITEM, VALID_FROM, VALID_TO))
            ].append(line)
        for ladder in ladders.values():
            starts = [
                start if isinstance(start := as_number(line.values.get("price_break")), float) else 0.0
                for line in ladder
            ]
            for line, start in zip(ladder, starts, strict=True):
                line.values[LEVEL] = sorted(set(starts)).index(start) + 1

    def add_column(self, role: str) -> None:
        if role not in self.columns:
            self.columns.append(role)

    def filled_lines(self) -> list[Line]:
        """The lines that give something. A rate that is still to be entered keeps its line."""
        if self.name in ("settings", "exchange_rate", *LISTS):
            return self.lines
        own = [
            column
            for column in self.columns
            if column not in (*KEYS, DATE, VALID_FROM, VALID_TO, DESCRIPTION)
        ]
        return [line for line in self.lines if any(line.values.get(role) is not None for role in own)]

    def title(self, role: str) -> str:
        return VALUE if role == self.name else self.titles.get(role, spelled(role))

    def cell(self, line: Line, role: str) -> object:
        """A key that the line does not name is for all, or for the first level."""
        is_key = (
            role in (*KEYS, DATE)
            and self.name not in LISTS
            and (self.name, role) != ("open_orders", SUPPLIER)
        )
        return line.values.get(role, (1 if role == LEVEL else "all") if is_key else None)

    def to_pandas(self) -> pd.DataFrame:
        rows = [[self.cell(line, role) for role in self.columns] for line in self.filled_lines()]
        return pd.DataFrame(rows, columns=list(map(self.title, self.columns)), dtype=object)


def as_number(value: object) -> object:
    """The number that a cell holds, even as text, or else the cell."""
    with suppress(BadValue):
        return read_number(value)
    return value


class Fact(NamedTuple):
    """One value of a parameter, wherever the workbook keeps it."""

    table: Table
    line: Line
    case: Case


class Draft:
    def __init__(
        self, tables: Mapping[str, Table], members: Mapping[str, Members], is_new: bool = False
    ) -> None:
        self.tables, self.members, self._is_new = dict(tables), members, is_new
        self._selected: dict[tuple[str, type, object], object] = {}

    @classmethod
    def of(cls, book: Book) -> "Draft":
        """Raises BadWorkbook unless every table can be read, and the lists are in order or empty."""
        set_aside(located := locate(book))
        frames, findings = read_frames(located), Findings()
        lists = {name: frame.to_pandas() for name, frame in frames.items() if name in LISTS}
        members = read_members(name_tables(lists, findings), findings)
        if isinstance(members[ITEM], MissingList) and "items" in frames and not frames["items"].rows:
            members[ITEM] = members[MATERIAL] = Members(ITEM)
        faults = [fault for fault in findings.faults if fault.message != "The list items is empty."]
        if faults or located.broken:
            raise BadWorkbook([*located.problems, *(to_notice(fault, frames) for fault in faults)])
        return cls({name: Table.of(name, frame) for name, frame in frames.items()}, members)

    @classmethod
    def new(cls, lists: Mapping[str, Sequence[object]]) -> "Draft":
        members = {key: Members(key, lists.get(name, ())) for name, key in LISTS.items()}
        tables = {
            name: Table(name, [key], [Line({key: member}) for member in members[key].values])
            for name, key in LISTS.items()
            if name in ("periods", "suppliers", "items", *lists)
        }
        return cls(tables, members | {MATERIAL: members[ITEM]}, is_new=True)

    @property
    def carries_on(self) -> bool:
        """Whether the setting horizon_end is "carry on", as it will be in a new workbook."""
        if "settings" not in self.tables:
            return self._is_new
        named = name_tables({"settings": self.tables["settings"].to_pandas()}, Findings())
        return bool(read_settings(named.get("settings"), Findings())[0]["horizon_end"])

    def facts(self, name: str) -> Iterator[Fact]:
        for table in (table for table in self.tables.values() if name in table.columns):
            for line in (line for line in table.lines if line.values.get(name) is not None):
                yield Fact(table, line, self.case(name, line))

    def case(self, name: str, line: Line) -> Case:
        found = []
        for key in (*VALUE_TABLES[name].keys, POINT, VALID_FROM, VALID_TO, ORDER):
            cell = line.values.get(
                key, line.values.get(DATE) if key == PERIOD else 1 if key == LEVEL else None
            )
            if cell is not None and (known := (key, type(cell), cell)) not in self._selected:
                self._selected[known] = self._select(key, cell)
            if cell is not None and (member := self._selected[known]) is not None:
                found.append((key, member))
        return tuple(found)

    def _select(self, key: str, cell: object) -> object:
        """The member as its list has it, so that two ways of writing it are one. None stands for all."""
        if key == LEVEL:
            return number_of(LEVEL, cell)
        with suppress(BadValue):
            if (
                key == PERIOD
                and (calendar := self.members[key].calendar)
                and readings(cell)
                and not self.members[key].knows(cell)
            ):
                return self.members[key].values[0] if calendar.holding(read_day(cell)) < 0 else label(cell)
            if listed := self.members.get(key):
                rank, span = listed.select(cell)
                return (
                    None
                    if rank is Rank.ALL
                    else listed.values[span.start]
                    if rank is Rank.MEMBER
                    else fold(cell)
                )
        return None if fold(cell) == "all" else label(cell)
