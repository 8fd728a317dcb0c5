"""Rolls a solved workbook forward, and says what its user should check."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import lotwise
from lotwise import Result
from lotwise.problem.catalogue import PERIOD, WHAT_IF
from lotwise.problem.naming import listing, period_name
from lotwise.problem.text import fold, header, is_blank
from lotwise.results.result import audited_plan
from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.books.saved.macros import allow_macros, remove_macros
from lotwise_excel.importing.freshness import ORDERS, ROLLED_NAME, STOCK
from lotwise_excel.reading.frames import Frame
from lotwise_excel.reading.saved_plan import Saved
from lotwise_excel.rolling.fresh import fresh_workbook
from lotwise_excel.rolling.in_place import rolled_copy
from lotwise_excel.rolling.next_period import NextPeriod, settings_frame, settings_in
from lotwise_excel.rolling.sources.reading import Access
from lotwise_excel.rolling.sources.taking import take_real_figures
from lotwise_excel.rolling.tables.labels import Step
from lotwise_excel.rolling.tables.shape import DoesNotFit
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.cells import Area

_REPEATS = "The new period "  # The engine's note on repeated values starts so.
_VALUES_ONLY = (
    "the new workbook has your inputs' values on fresh sheets, without your formulas or other sheets"
)


@dataclass(frozen=True)
class Approved:
    """A workbook with its approved plan. `settings` are the flags that the plan was solved with.

    `memory` is what the next workbook is to remember of that plan.
    """

    book: Book
    result: Result
    frames: Mapping[str, Frame]
    studies: Mapping[str, Frame]
    settings: Mapping[str, object]
    memory: Saved


def next_workbook(
    solved: Approved, keep_end: bool, access: Access, keeps_macros: bool
) -> tuple[bytes, list[str]]:
    """The workbook, and its notes. Only a saved book can be copied: any other gives its values alone."""
    book, wanted = solved.book, _next_period(solved, keep_end, access)
    reason = (
        "Excel's copy of this workbook is in a format that Lotwise cannot edit. Save it as .xlsx or .xlsm"
    )
    if isinstance(book, FileBook):
        try:
            package, notes = rolled_copy(book, audited_plan(solved.result).problem.members, wanted)
        except DoesNotFit:
            reason = "a copy of this workbook could not be made to read as it should"
        else:
            if not keeps_macros and remove_macros(package):
                notes.append("The macros were left out, because the new file's name ends in .xlsx.")
            return package.to_bytes(), notes
    wanted.notes.append(f"Warning: {_VALUES_ONLY}, because {reason}.")
    package = fresh_workbook(book, wanted, solved.studies)
    if keeps_macros:
        allow_macros(package)
    return package.to_bytes(), wanted.notes


def _next_period(solved: Approved, keep_end: bool, access: Access) -> NextPeriod:
    periods = audited_plan(solved.result).problem.periods
    tables = {name: frame.to_pandas() for name, frame in solved.frames.items()}
    rolled = lotwise.roll_forward(solved.result, tables, keep_end=keep_end)
    wanted = NextPeriod(Step(periods, rolled.added), dict(rolled.tables), list(rolled.copied), solved.memory)
    given = settings_in(rolled.tables)
    if flags := {name: value for name, value in solved.settings.items() if fold(given.get(name)) != value}:
        wanted.tables["settings"] = settings_frame(given | flags)
        wanted.notes += [
            f"The setting {name} is now {flags[name]}, as it was for the plan." for name in flags
        ]
    real = take_real_figures(solved.book, solved.result, tables, wanted, access)
    wanted.sources.names[ROLLED_NAME] = "1"
    notes = [note for note in rolled.notes if not note.startswith(_REPEATS)]
    if wanted.repeated:
        new, old = (period_name(periods, period) for period in (rolled.added, periods.values[-1]))
        notes.append(
            f"The new period {new} repeats the values of {old} in {', '.join(wanted.repeated)}. They are "
            "marked orange. Check them."
        )
    opening = _opening(period_name(periods, periods.values[0]), real)
    wanted.notes = [opening, *wanted.notes, *notes, *_cases_left_behind(solved.studies, wanted.step)]
    return wanted


def _opening(first: str, real: Sequence[str]) -> str:
    if not (assumed := [name for name in (STOCK, ORDERS) if name not in real]):
        return f"Rolled forward past period {first}, with the real stock and open orders."
    return (
        f"Rolled forward on the assumption that period {first} went to plan, at expected values. Correct "
        f"{listing(assumed)} to what is really there."
    )


def _cases_left_behind(studies: Mapping[str, Frame], step: Step) -> list[str]:
    """The cases for Compare are the planner's questions, so none is changed."""
    frame, cells = studies.get(WHAT_IF), []
    if frame is None or PERIOD not in map(header, frame.columns):
        return []
    at = list(map(header, frame.columns)).index(PERIOD)
    for row, origin in zip(frame.rows, frame.origins, strict=True):
        if not is_blank(row[at]) and step.periods.knows(row[at]) and not step.later.knows(row[at]):
            cells.append(str(Area.cell(frame.area.sheet, *origin[at])))
    return [f"{WHAT_IF} names the period that has gone, in {listing(cells)}. Correct that."] if cells else []
