"""Writes a changed draft into its workbook. What it replaces is cleared, or it would look as if it counts."""

from collections.abc import Iterable, Iterator
from datetime import date

import pandas as pd

from lotwise.inputs.headers import DESCRIPTION, EXTRAS
from lotwise.problem.catalogue import ITEM, KEYS, LISTS, MATERIAL, PERIOD, VALUE_TABLES
from lotwise.problem.text import identifier, is_blank
from lotwise_excel.entry.sheets import Entry, lay_out
from lotwise_excel.entry.tables import EntryTable, entry_table
from lotwise_excel.importing.drafting.draft import Draft, Table
from lotwise_excel.reading.assumed import MARK
from lotwise_excel.sheet.book import Book, Edits
from lotwise_excel.sheet.cells import LAST_COLUMN, LAST_ROW, Area, value_at
from lotwise_excel.sheet.notices import BadWorkbook, Notice


def as_entry(draft: Draft, table: Table) -> EntryTable:
    """A table of values by item shows each item's description, for the reader's sake."""
    frame, items = table.to_pandas(), draft.tables["items"]
    if table.name in VALUE_TABLES and ITEM in table.columns and DESCRIPTION in items.columns:
        words = {line.values.get(ITEM): line.values.get(DESCRIPTION) for line in items.lines}
        of = MATERIAL if table.name == "bill_of_materials" else ITEM
        if of in table.columns:
            frame[table.title(DESCRIPTION)] = pd.Series(
                [
                    words.get(line.values.get(of)) or line.values.get(DESCRIPTION)
                    for line in table.filled_lines()
                ],
                dtype=object,
            )
    return entry_table(table.name, frame, draft.members[PERIOD])


def own_sheet(book: Book, draft: Draft, table: Table) -> str | None:
    """The sheet that Lotwise laid out for this table alone, if rewriting it loses nothing of the user's."""
    for defined in book.names():
        area = (
            Area.parse(defined.refers_to) if defined.name == table.name and not defined.sheet_scoped else None
        )
        if area and (area.left, area.bottom, area.right) == (0, LAST_ROW, LAST_COLUMN) and table.frame:
            old = table.left_behind or table
            is_alone = (
                sum(
                    bool(other.frame and other.frame.area.sheet == area.sheet)
                    for other in draft.tables.values()
                )
                == 1
            )
            notes = [role for role in old.titles if role not in (*KEYS, *EXTRAS, *VALUE_TABLES)]
            loses_notes = any(
                table.left_behind or old.titles[role].startswith("without a header")
                for role in notes
                if not _is_our_mark(old, role)
            )
            if (
                is_alone
                and not loses_notes
                and not _has_unread_cells(book, old)
                and not book.formulas(area.sheet)
                and not book.obstacle(area.sheet, ())
            ):
                return area.sheet
    return None


def _is_our_mark(table: Table, role: str) -> bool:
    return all(before.get(role) in (None, MARK) for before in table.before.values())


def _has_unread_cells(book: Book, table: Table) -> bool:
    """A wide table's frame leaves out its columns of notes."""
    assert table.frame
    read = {column for origin in (table.frame.headers, *table.frame.origins) for _, column in origin}
    grid, top = book.grid(table.frame.area.sheet), min(row for row, _ in table.frame.headers)
    unread = {
        n for row in grid[top + 1 :] for n, cell in enumerate(row) if n not in read and not is_blank(cell)
    }
    return any(value_at(grid, top, n) != DESCRIPTION for n in unread)


class Placement:
    """The sheets to lay out, the cells to edit and the names to define. Raises BadWorkbook on a formula."""

    def __init__(self, book: Book, draft: Draft) -> None:
        self._book, self._draft = book, draft
        self.entry, self.edits, self.notes = Entry([], {}), Edits(), list[str]()
        self.taken = {title.casefold() for title in book.sheet_names()}
        for table in draft.tables.values():
            self._place(table)
        for sheet, cells in self.edits.cells.items():
            if hit := sorted(cells.keys() & book.formulas(sheet)):
                remedy = "Clear the table's values first, if that is meant."
                raise BadWorkbook(
                    [Notice("The import would replace this formula.", remedy, Area.cell(sheet, *hit[0]))]
                )

    def _place(self, table: Table) -> None:
        new = [line for line in table.filled_lines() if line not in table.before]
        if not table.is_laid_out and not new:
            self._edit(_changed_cells(table))
        elif title := own_sheet(self._book, self._draft, table):
            self._lay_out(table, title)
        elif not table.is_laid_out and (room := self._room_under(table, len(new))):
            assert table.frame
            added = [
                (Area.cell(room.sheet, row, column), table.cell(line, role))
                for row, line in enumerate(new, room.top)
                for role, (_, column) in zip(table.columns, table.frame.headers, strict=True)
            ]
            if any(isinstance(value, date) for _, value in added):  # The cells there may not show dates.
                return self._move(table)
            self._edit(
                [*_changed_cells(table), *((cell, value) for cell, value in added if value is not None)]
            )
            self._extend(table, room)
        else:
            self._move(table)

    def _edit(self, cells: Iterable[tuple[Area, object]]) -> None:
        for cell, value in cells:
            self.edits.cells.setdefault(cell.sheet, {})[cell.top, cell.left] = value

    def _lay_out(self, table: Table, title: str | None) -> None:
        entry = lay_out([as_entry(self._draft, table)], self._draft.members[PERIOD], self.taken, title)
        self.entry.sheets.extend(entry.sheets)
        self.entry.names.update(entry.names)
        self.notes.append(
            f"Imported {len(table.filled_lines()):,} rows as {table.name}, on the sheet "
            f"{entry.sheets[0].title}."
        )

    def _move(self, table: Table) -> None:
        """The old table keeps its keys and its notes, and is no longer read."""
        self._lay_out(table, None)
        if old := (table.left_behind or table) if table.frame else None:
            assert table.frame
            roles = [role for role in old.titles if role in VALUE_TABLES]
            self._edit(
                (
                    (line.cells[role], None)
                    for line, was in old.before.items()
                    for role in roles
                    if role in was
                )
            )
            self.edits.retired += [
                each.name for each in self._book.tables() if identifier(each.name) == table.name
            ]
            self.notes.append(f"Cleared the old table in {table.frame.area}. It is no longer read.")

    def _room_under(self, table: Table, count: int) -> Area | None:
        """The empty rows right under a table in long form, if one more keeps it apart from the next."""
        frame = table.frame
        assert frame
        rows = [origin[0][0] for origin in frame.origins]
        if (
            len({row for row, _ in frame.headers}) > 1
            or len(set(rows)) < len(rows)
            or any(len({row for row, _ in origin}) > 1 for origin in frame.origins)
        ):
            return None
        top = max([*rows, frame.headers[0][0]]) + 1
        room, grid = frame.area._replace(top=top, bottom=top + count), self._book.grid(frame.area.sheet)
        others = [t.frame.area for t in self._draft.tables.values() if t.frame and t is not table]
        for each in self._book.tables():
            if each.area.sheet == room.sheet and each.area.holds(*frame.headers[0]) and not each.has_totals:
                continue
            others.append(each.area)
        spots = [
            (row, column)
            for row in range(room.top, room.bottom + 1)
            for column in range(room.left, room.right + 1)
        ]
        is_taken = any(value_at(grid, *spot) is not None for spot in spots) or any(
            other.sheet == room.sheet
            and other.top <= room.bottom
            and room.top <= other.bottom
            and other.left <= room.right
            and room.left <= other.right
            for other in others
        )
        return None if is_taken or self._book.merges(room) else room._replace(bottom=room.bottom - 1)

    def _extend(self, table: Table, room: Area) -> None:
        assert table.frame
        area = table.frame.area._replace(bottom=max(room.bottom, table.frame.area.bottom))
        listed = [
            each
            for each in self._book.tables()
            if each.area.sheet == area.sheet and each.area.holds(*table.frame.headers[0])
        ]
        if listed and listed[0].area.bottom < room.bottom:
            self.edits.resized[listed[0].name] = listed[0].area._replace(bottom=room.bottom)
        for defined in self._book.names():
            named = Area.parse(defined.refers_to) if identifier(defined.name) == table.name else None
            if named and named.bottom < room.bottom:
                self.entry.names[table.name] = area.reference
        self.notes.append(f"Added rows to {table.name}, in {room}.")


def _changed_cells(table: Table) -> Iterator[tuple[Area, object]]:
    for line, was in table.before.items():
        for role in table.titles:
            if line.values.get(role) != was.get(role):
                yield line.cells[role], line.values.get(role)


def own_lists(book: Book, draft: Draft) -> list[str]:
    """The lists that Lotwise may lay out afresh, and so give further columns."""
    return [name for name in LISTS if name in draft.tables and own_sheet(book, draft, draft.tables[name])]
