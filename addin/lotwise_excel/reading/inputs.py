"""Reads a workbook's input into a checked problem, or into one list of all that is wrong with it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from lotwise import Fault, InputError, Place, Problem, read_problem
from lotwise.inputs.headers import DATE
from lotwise.inputs.lists import read_members
from lotwise.inputs.table import name_tables
from lotwise.problem.catalogue import (
    BREAKS,
    KEYS,
    LEVEL,
    LISTS,
    MEMBERSHIP,
    PARAMETERS,
    PERIOD,
    POINT,
    PROBABILITY,
    TABLE_NAMES,
    TWINS,
    VALUE,
    VALUE_TABLES,
)
from lotwise.problem.faults import Findings
from lotwise.problem.members import Members, MissingList
from lotwise.problem.text import header, identifier, is_blank
from lotwise.studies.what_if import INPUT
from lotwise_excel.reading.assumed import still_assumed
from lotwise_excel.reading.frames import Frame, find_header, long_frame
from lotwise_excel.reading.list_header import FIRST_HEADER
from lotwise_excel.reading.locate import STUDY_TABLES, Line, Located, Source, locate_tables
from lotwise_excel.reading.own_quantities import OWN_TABLE
from lotwise_excel.reading.titles import from_its_header
from lotwise_excel.reading.watching import Watched, watch
from lotwise_excel.reading.wide import WideTable
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.layout import INPUTS_READ
from lotwise_excel.sheet.notices import BadWorkbook, ForeignWorkbook, Notice
from lotwise_excel.sheet.words import term_title

_OFTEN_UNRELATED = ("scenarios", "currencies", "truck_types")


@dataclass(frozen=True)
class Inputs:
    problem: Problem
    frames: Mapping[str, Frame]
    warnings: list[Notice]
    study_tables: Mapping[str, Located]
    watched: Sequence[Watched]

    def study_table(self, name: str) -> Frame | None:
        """A table that only its own study reads. Raises BadWorkbook if it is there, but cannot be read."""
        located = self.study_tables[name]
        if problems := located.problems + [w for w in located.warnings if "not read" in w.message]:
            raise BadWorkbook(problems)
        if not (source := located.sources.get(name)) or not source.lines:
            return None
        widths = {
            number: sum(not is_blank(cell) for cell in line.cells)
            for number, line in enumerate(source.lines)
            if INPUT in map(identifier, line.cells)
        }
        # A line with "Input" alone is a title, if a wider one has it too.
        return long_frame(source, next((n for n in widths if widths[n] > 1), next(iter(widths), 0)))


def read_inputs(
    book: Book, will_write: bool = True, plan_anyway: bool = False, horizon_end: str | None = None
) -> Inputs:
    """Raises BadWorkbook with every problem found, and with what writing results would destroy."""
    owned = ownership.result_sheets(book)
    located = locate(book)
    areas = [source.area for source in located.sources.values()]
    study_tables = set_aside(located)
    frames = read_frames(located)
    located.problems += ownership.obstacles(book, areas) if will_write else []
    try:
        problem = read_problem(
            {name: frame.to_pandas() for name, frame in frames.items()},
            plan_anyway=plan_anyway,
            horizon_end=horizon_end,
        )
    except InputError as error:
        # With a table unreadable, "missing" and "nobody sells it" would be false alarms.
        faults = [fault for fault in error.faults if not _follows_from(fault, located.broken)]
        raise BadWorkbook(located.problems + [to_notice(fault, frames) for fault in faults]) from None
    if located.problems:
        raise BadWorkbook(located.problems)
    warnings = _gone_tables(book, owned, frames) + located.warnings + still_assumed(frames)
    warnings += [to_notice(fault, frames) for fault in problem.warnings]
    watched = watch(book, frames)
    of_studies = [source.area for table in study_tables.values() for source in table.sources.values()]
    warnings += book.warnings([*(each.area for each in watched), *of_studies])
    return Inputs(problem, frames, warnings, study_tables, watched)


def has_changed(book: Book, inputs: Inputs) -> bool:
    """Whether the tables differ from those read. Raises BadWorkbook if results would destroy something."""
    located = locate(book)
    if obstacles := ownership.obstacles(book, [source.area for source in located.sources.values()]):
        raise BadWorkbook(obstacles)
    set_aside(located)
    return read_frames(located) != inputs.frames


def set_aside(located: Located) -> dict[str, Located]:
    """Take out the tables that a solve does not read, and return those of the studies."""
    for name in _OFTEN_UNRELATED:
        if not _is_in_use(name, located):
            located.set_aside(name)
    return {name: located.set_aside(name) for name in STUDY_TABLES}


def read_lists(book: Book) -> tuple[Mapping[str, Members], dict[str, Area]]:
    """The members, and where each table is. Only the lists need to be in order."""
    located, findings = locate(book), Findings()
    present = {name: source.area for name, source in located.sources.items()}
    located.sources = {name: source for name, source in located.sources.items() if name in LISTS}
    frames = read_frames(located)
    members = _members(frames, findings)
    if findings.faults:
        raise BadWorkbook(to_notice(fault, frames) for fault in findings.faults)
    return members, present


def locate(book: Book) -> Located:
    ownership.check_format(book)
    located = locate_tables(book, ownership.result_sheets(book).values())
    if not (located.sources.keys() | located.broken) - {*_OFTEN_UNRELATED, *STUDY_TABLES}:
        message = (
            "This workbook has none of Lotwise's tables: periods, suppliers, items and the rest are missing."
        )
        raise ForeignWorkbook([Notice(message, "Choose the right workbook, or start from a template.")])
    return located


def _members(frames: Mapping[str, Frame], findings: Findings) -> Mapping[str, Members]:
    return read_members(
        name_tables({name: frame.to_pandas() for name, frame in frames.items()}, findings), findings
    )


def _is_in_use(list_name: str, located: Located) -> bool:
    """Many workbooks have a sheet or range called Scenarios or Currencies that is not meant for Lotwise."""
    lines = located.sources[list_name].lines if list_name in located.sources else []
    names = [*located.sources, *located.broken, *(identifier(cell) for line in lines for cell in line.cells)]
    return any(name in PARAMETERS and LISTS[list_name] in PARAMETERS[name].keys for name in names)


def to_notice(fault: Fault, frames: Mapping[str, Frame]) -> Notice:
    where, other = (_cell_of(place, frames) if place else None for place in (fault.place, fault.other))
    remedy = fault.remedy
    if fault.place and fault.place.table == OWN_TABLE:  # The engine knows it only as a locked order.
        remedy = remedy.replace("fixed_order", "your quantity")
    return Notice(fault.message + (f" See also {other}." if other else ""), remedy, where)


def _cell_of(place: Place, frames: Mapping[str, Frame]) -> Area | None:
    if place.table == OWN_TABLE:
        return Area.parse(place.column or "")
    return frames[place.table].locate(place) if place.table in frames else None


def _follows_from(fault: Fault, broken: set[str]) -> bool:
    return any(
        name in f"{fault.message} {fault.remedy}".replace(",", " ").replace(".", " ").split()
        for name in broken
    )


def read_frames(located: Located) -> dict[str, Frame]:
    frames: dict[str, Frame] = {}
    members: Mapping[str, Members] | None = None
    # Lists come first: a wide table's headers are known by their members.
    for name in sorted(located.sources, key=TABLE_NAMES.index):
        source = located.sources[name]
        if name in VALUE_TABLES and members is None:
            members = _members(frames, Findings())
        try:
            frame = read_frame(name, source, members or {}, located)
        except BadWorkbook as bad:
            # Without its lists a wide table cannot be understood, and that is reported already.
            keys = VALUE_TABLES[name].keys if name in VALUE_TABLES else ()
            if not any(isinstance((members or {}).get(key), MissingList) for key in keys):
                located.problems += bad.problems
            located.broken.add(name)
            continue
        if frame:
            frames[name] = frame
    return frames


def read_frame(name: str, source: Source, members: Mapping[str, Members], located: Located) -> Frame | None:
    source = from_its_header(name, source, members, _numbered_keys(name, located), located.warnings)
    line = find_header(source, FIRST_HEADER.get(name, VALUE))
    if line is not None and not (name in VALUE_TABLES and _is_on_its_side(source, line)):
        return long_frame(source, line)
    if name in VALUE_TABLES:
        for line, (_, cells) in enumerate(source.lines):  # the values may be headed by the table's name
            if name in map(identifier, cells) and (any(map(header, cells)) or DATE in cells):
                return long_frame(source, line)
        # Dates down the side of a wide table are laid out as periods would be.
        dated = {
            (line.row, source.area.left + line.cells.index(DATE))
            for line in source.lines
            if DATE in line.cells
        }
        lines = [
            Line(row, [PERIOD if cell == DATE else cell for cell in cells]) for row, cells in source.lines
        ]
        wide = WideTable(
            replace(source, lines=lines), VALUE_TABLES[name], members, _numbered_keys(name, located)
        )
        if frame := wide.read():
            frame.columns = [
                DATE if at in dated and title == PERIOD else title
                for title, at in zip(frame.columns, frame.headers, strict=True)
            ]
            located.warnings += wide.warnings
            return frame
    hosts_others = any(
        o.area.sheet == source.area.sheet and o is not source for o in located.sources.values()
    )
    only_captions = all(
        is_blank(cell) or isinstance(cell, str) for line in source.lines for cell in line.cells
    )
    if not source.lines or (source.whole_sheet and hosts_others and only_captions):
        return None
    keys = [*VALUE_TABLES[name].keys, VALUE] if name in VALUE_TABLES else [FIRST_HEADER[name]]
    what = "sheet" if source.whole_sheet else "range"
    remedy = f"Start it with a header row, such as {', '.join(keys)}. If this {what} is not input, rename it."
    corner = Area.cell(source.area.sheet, source.lines[0].row, source.area.left)
    raise BadWorkbook([Notice(f"The {what} {name} has no header that Lotwise knows.", remedy, corner)])


def _is_on_its_side(source: Source, line: int) -> bool:
    """Whether Value labels a row of values, under rows labelled with keys."""
    column = list(map(header, source.lines[line].cells)).index(VALUE)
    return line > 0 and header(source.lines[line - 1].cells[column]) in KEYS


def _numbered_keys(name: str, located: Located) -> list[str]:
    """Bare numbers can be levels only where there are breaks, and points only where there are weights."""
    has_levels = name in BREAKS.values() or BREAKS.get(name) in located.sources
    has_points = name in TWINS or any(
        name + suffix in located.sources for suffix in (MEMBERSHIP, PROBABILITY)
    )
    return [key for key, possible in ((LEVEL, has_levels), (POINT, has_points)) if possible]


def _gone_tables(book: Book, owned: Mapping[str, str], frames: Mapping[str, Frame]) -> list[Notice]:
    """The last solve listed its tables in the first column of a result sheet."""
    listed = {str(row[0]) for row in book.grid(owned[INPUTS_READ]) if row} if INPUTS_READ in owned else set()
    return [
        Notice(
            f"The last solve read the table {name}, but it is gone.",
            "If that was not meant, restore its name.",
        )
        for name in TABLE_NAMES
        if {name, term_title(name)} & listed and name not in frames and name not in _OFTEN_UNRELATED
    ]
