"""Finds each table by name: a named range, else an Excel Table, else a sheet."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lotwise.problem.catalogue import SWEEP_RANGE, TABLE_NAMES, VALUE, WHAT_IF
from lotwise.problem.faults import nearest
from lotwise.problem.text import header, identifier, is_blank
from lotwise_excel.reading.merged import spread_merged_values
from lotwise_excel.sheet.book import MOST_CELLS, Book, DefinedName, ExcelTable, too_many_cells
from lotwise_excel.sheet.cells import LAST_COLUMN, LAST_ROW, Area, Grid, value_at
from lotwise_excel.sheet.notices import Notice

MOST_CAPTION_ROWS, MOST_HEAD_ROWS = 4, 6
STUDY_TABLES = (WHAT_IF, SWEEP_RANGE)
NAMES = (*TABLE_NAMES, *STUDY_TABLES)


class Line(NamedTuple):
    """One row of a table, with its row number on the sheet."""

    row: int
    cells: list[object]


@dataclass(frozen=True)
class Source:
    """Where a table is, and its rows that are not empty."""

    area: Area
    lines: list[Line] = field(default_factory=list)
    whole_sheet: bool = False
    totals_row: int | None = None


@dataclass
class Located:
    sources: dict[str, Source] = field(default_factory=dict)
    broken: set[str] = field(default_factory=set)  # named, but not to be found
    problems: list[Notice] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    about: dict[Notice, str] = field(default_factory=dict)  # the table that each notice is about

    def note(self, name: str, notices: list[Notice], *added: Notice) -> None:
        notices += added
        self.about |= dict.fromkeys(added, name)

    def set_aside(self, name: str) -> "Located":
        """Take out one table, with all that was found wrong with it."""
        aside = Located({name: self.sources.pop(name)} if name in self.sources else {}, self.broken & {name})
        self.broken.discard(name)
        for own, theirs in ((self.problems, aside.problems), (self.warnings, aside.warnings)):
            theirs += [notice for notice in own if self.about.get(notice) == name]
            own[:] = [notice for notice in own if self.about.get(notice) != name]
        return aside


def locate_tables(book: Book, result_sheets: Collection[str]) -> Located:
    found = Located()
    sheets = [sheet for sheet in book.sheet_names() if sheet not in result_sheets]
    excel_tables = book.tables()
    _add_named_ranges(found, book, excel_tables)
    for table in excel_tables:
        if (name := identifier(table.name)) in NAMES and name not in found.broken:
            found.sources.setdefault(name, _table_source(table))
    areas = [source.area for source in found.sources.values()]
    # A row typed under one table must not run into any other, ours or not.
    walls = areas + [table.area for table in excel_tables]
    for name, source in found.sources.items():
        others = [area for area in walls if area.sheet == source.area.sheet and area != source.area]
        warnings: list[Notice] = []
        found.sources[name] = _read_area(name, source, book.grid(source.area.sheet), others, warnings)
        found.note(name, found.warnings, *warnings)

    grown = [source.area for source in found.sources.values()]
    for sheet in sheets:
        name = identifier(sheet)
        if name in NAMES and name not in found.sources and name not in found.broken:
            found.sources[name] = _read_sheet(sheet, book.grid(sheet), [a for a in grown if a.sheet == sheet])
    for source in found.sources.values():
        spread_merged_values(book, source.area, dict(source.lines))
    _report_near_misses(found, book, sheets, excel_tables)
    return found


def _table_source(table: ExcelTable) -> Source:
    return Source(table.area, totals_row=table.area.bottom if table.has_totals else None)


def _add_named_ranges(found: Located, book: Book, excel_tables: list[ExcelTable]) -> None:
    by_name: dict[str, list[DefinedName]] = {}
    for defined in book.names():
        if (name := identifier(defined.name)) in NAMES:
            by_name.setdefault(name, []).append(defined)
    for name, candidates in by_name.items():
        # Copying a sheet makes sheet-scoped twins of its names. The workbook-level one is the original.
        candidates = [defined for defined in candidates if not defined.sheet_scoped] or candidates
        targets = sorted({defined.refers_to for defined in candidates})
        source = _resolve(targets[0], book, excel_tables)
        if source and len(targets) == 1:
            found.sources[name] = source
            continue
        if len(targets) > 1:
            message = f"The name {name} is defined more than once: as {' and '.join(targets)}."
        elif "#REF!" in targets[0]:
            message = f"The name {name} points at cells that were deleted (#REF!)."
        else:
            message = f"The name {name} is ={targets[0]}, which is not one block of cells in this workbook."
        remedy = "In Formulas > Name Manager, point it at its table, headers included, or delete it."
        found.note(name, found.problems, Notice(message, remedy, source.area if source else None))
        found.broken.add(name)


def _resolve(reference: str, book: Book, excel_tables: list[ExcelTable]) -> Source | None:
    whole_table = re.sub(r"\[(#All|#Data)?\]$", "", reference).casefold()
    for table in excel_tables:
        if table.name.casefold() == whole_table:
            return _table_source(table)
    if area := Area.parse(reference):
        for sheet in book.sheet_names():
            if sheet.casefold() == area.sheet.casefold():
                return Source(area._replace(sheet=sheet))
    return None


def _line(grid: Grid, row: int, area: Area, masked: Collection[Area] = ()) -> Line:
    columns = range(area.left, area.right + 1)
    here = [other for other in masked if other.top <= row <= other.bottom]
    return Line(
        row, [None if any(o.holds(row, c) for o in here) else value_at(grid, row, c) for c in columns]
    )


def _is_empty(line: Line) -> bool:
    return all(map(is_blank, line.cells))


def _clip(area: Area, grid: Grid) -> Area:
    """Cut a whole-column, whole-row or otherwise vast range down to what is in use."""
    if area.bottom < LAST_ROW and area.right < LAST_COLUMN and area.size <= MOST_CELLS // 10:
        return area
    filled = [
        (row, column)
        for row, cells in enumerate(grid)
        for column, cell in enumerate(cells)
        if area.holds(row, column) and not is_blank(cell)
    ]
    bottom, right = map(max, zip((area.top, area.left), *filled, strict=True))
    if (clipped := area._replace(bottom=bottom, right=right)).size > MOST_CELLS:
        raise too_many_cells(area.sheet)
    return clipped


def _read_sheet(sheet: str, grid: Grid, masked: list[Area]) -> Source:
    area = _clip(Area(sheet, 0, 0, LAST_ROW, LAST_COLUMN), grid)
    lines = (_line(grid, row, area, masked) for row in range(area.bottom + 1))
    return Source(area, [line for line in lines if not _is_empty(line)], whole_sheet=True)


def _read_area(name: str, source: Source, grid: Grid, others: list[Area], warnings: list[Notice]) -> Source:
    """Read a named area, with the rows and columns that were added against its edges."""
    named = _clip(source.area, grid)
    area = _grow_right(named, grid, others)
    below = [other.top for other in others if other.top > area.bottom and _share_columns(other, area)]
    end = min([len(grid), *below, area.bottom + 1 + MOST_CELLS // (area.right - area.left + 1)])
    under = [_line(grid, row, area, others) for row in range(area.bottom + 1, end)]
    if below:
        _drop_caption(under)
    joined = next((n for n, line in enumerate(under) if _is_empty(line)), len(under))
    area = area._replace(bottom=area.bottom + joined)

    if area != named:
        message = f"Cells were added against the edge of {name}, so it was read as {area.address}."
        warnings.append(Notice(message, "If they are not input, move them away.", source.area))
    for line in under[joined:]:
        if not _is_empty(line) and (len(line.cells) == 1 or not _is_caption(line)):
            where = area._replace(top=line.row, bottom=line.row)
            remedy = "If it is input, move it up against the table."
            warnings.append(
                Notice(f"This row under {name} was not read: an empty row is in between.", remedy, where)
            )
            break

    rows = (row for row in range(area.top, min(area.bottom + 1, len(grid))) if row != source.totals_row)
    lines = (_line(grid, row, area) for row in rows)
    return replace(source, area=area, lines=[line for line in lines if not _is_empty(line)])


def _share_columns(one: Area, other: Area) -> bool:
    return one.left <= other.right and other.left <= one.right


def _grow_right(area: Area, grid: Grid, others: list[Area]) -> Area:
    """A list or a wide table gains members by columns. A table with a Value column does not.

    "Values" with no key beside it, and a key further down, is only a banner.
    """
    rows = range(area.top, min(area.bottom + 1, len(grid)))
    titles = {row: set(map(header, _line(grid, row, area).cells)) - {None} for row in rows[:MOST_HEAD_ROWS]}
    titled = [row for row in titles if titles[row]]
    if any(VALUE in titles[row] and (len(titles[row]) > 1 or row == titled[-1]) for row in titled):
        return area
    head = {*rows[:2], *titled}
    while True:
        column = area.right + 1
        headed = any(not is_blank(value_at(grid, row, column)) for row in head)
        if not headed or any(other.holds(row, column) for other in others for row in head):
            return area
        area = area._replace(right=column)


def _is_caption(line: Line) -> bool:
    filled = [cell for cell in line.cells if not is_blank(cell)]
    return len(filled) == 1 and isinstance(filled[0], str)


def _drop_caption(lines: list[Line]) -> None:
    """Take the next table's title and help off the end, if an empty row sets them apart."""
    caption = next((n for n, line in enumerate(reversed(lines)) if not _is_caption(line)), len(lines))
    if 0 < caption <= MOST_CAPTION_ROWS and caption < len(lines) and _is_empty(lines[-caption - 1]):
        del lines[-caption:]


def _report_near_misses(
    found: Located, book: Book, sheets: list[str], excel_tables: list[ExcelTable]
) -> None:
    """A misspelt name would silently drop its whole table."""
    absent = [name for name in TABLE_NAMES if name not in found.sources and name not in found.broken]
    hosts = {source.area.sheet for source in found.sources.values()}
    for given, where, notices in (
        *((defined.name, Area.parse(defined.refers_to), found.problems) for defined in book.names()),
        *((table.name, table.area, found.problems) for table in excel_tables),
        *((sheet, Area.cell(sheet, 0, 0), found.warnings) for sheet in sheets if sheet not in hosts),
    ):
        is_block = where is not None and (where.bottom > where.top or notices is found.warnings)
        if is_block and identifier(given) not in TABLE_NAMES:
            meant = nearest(identifier(given), TABLE_NAMES, cutoff=0.88)
            if meant in absent:
                remedy = f"Rename it {meant} if it is input. If not, give it a name less alike."
                found.note(
                    str(meant),
                    notices,
                    Notice(f'"{given}" was not read. Did you mean {meant}?', remedy, where),
                )
