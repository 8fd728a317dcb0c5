"""Start the next period's workbook from a solved one."""

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.commands.shared import extracts, flags
from lotwise_excel.commands.shared.buttons import Button, Need
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.commands.shared.saving import require_new, save_and_open
from lotwise_excel.commands.shared.week_sheets import saved_after
from lotwise_excel.importing import trust
from lotwise_excel.reading.locate import STUDY_TABLES
from lotwise_excel.reading.saved_plan import Saved
from lotwise_excel.rolling.next_workbook import Approved, next_workbook
from lotwise_excel.rolling.sources.reading import Access
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.notices import BadWorkbook, WriteError
from lotwise_excel.sheet.words import in_plain_words

_PLAIN, _WITH_MACROS = ".xlsx", ".xlsm"
_MAY_OPEN = (
    "This workbook asks to read its stock and open orders from these files. Open them only if they are "
    "yours. Cancel rolls forward without them."
)
_MOST_IN_A_BOX = 1000  # Windows cuts a longer message off.


def run(door: Door, keep_end: bool = False, files: Sequence[Path] = (), yes: bool = False) -> None:
    """`files` are newer data sources, and `yes` allows paths that this user has not allowed yet."""
    book, suffix = _workbook(door)
    out = door.place_for("next", suffix)
    keeps_macros = out.suffix.lower() == suffix == _WITH_MACROS
    require_new(out, _PLAIN if out.suffix.lower() == _PLAIN else suffix)
    newer, passed_over = extracts.extracts_among(door, files)
    folder = trust.absolute(door.path).parent if door.path else None
    access = Access(folder, newer, lambda paths: yes or _user_allows(door, paths))
    workbook, notes = next_workbook(_approved(book), keep_end, access, keeps_macros)
    save_and_open(door, out, workbook)
    door.tell(*passed_over, *notes, f"Wrote {out}", box=_box(out, notes))


def _workbook(door: Door) -> tuple[Book, str]:
    """With its file's ending. Excel's copy of an .xlsb, .xls or encrypted workbook cannot be read."""
    door.show("rolling forward")
    try:
        path = door.saved_book()
        return FileBook(path, path), _WITH_MACROS if path.suffix.lower() == _WITH_MACROS else _PLAIN
    except (BadWorkbook, WriteError):
        if not door.is_live:
            raise
        return door.book("rolling forward"), _PLAIN


def _approved(book: Book) -> Approved:
    job = Job.on(book, Options(), will_write=False)
    solved = job.approved_plan()
    studies = {name: frame for name in STUDY_TABLES if (frame := job.study_table(name))}
    # Only what the next solve starts from is kept. With no plan of its own, the copy can export nothing.
    kept = saved_after(job, solved, {})
    memory = Saved(when=kept.when, memory=kept.memory, snapshot=kept.snapshot)
    return Approved(book, solved.result, job.inputs.frames, studies, job.options.overridden_settings, memory)


def _user_allows(door: Door, paths: list[Path]) -> bool:
    """Every path is shown whole, in as many boxes as that takes."""
    boxes = (
        paths[start : start + extracts.MOST_LINES] for start in range(0, len(paths), extracts.MOST_LINES)
    )
    return all(door.ask("\n".join([_MAY_OPEN, "", *map(str, listed)])) == "ok" for listed in boxes)


def _box(out: Path, notes: Sequence[str]) -> str:
    shown = [f"Saved as {out}."]
    for note in map(in_plain_words, notes):
        if len(shown) > 1 and sum(map(len, shown)) + len(note) > _MOST_IN_A_BOX:
            return "\n\n".join(
                [*shown, "There is more to check. The new workbook's Summary or Start lists it all."]
            )
        shown.append(note)
    return "\n\n".join(shown)


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    flags.add_book(parser)
    flags.add_out(parser, "NEXT.xlsx")
    add("--keep-end", action="store_true", help="add no period at the end")
    flags.add_extracts(parser, "newer files with the real stock and open orders, as for refresh")
    add("--yes", action="store_true", help="open the paths in a workbook that you did not make here")


BUTTONS = [
    Button(
        tag="roll",
        label="Roll forward",
        icon="Redo",
        title="Start the next period's workbook",
        tip="Makes a copy that starts a period later, with the stock and open orders from your data sources, "
        "or else from the plan. This workbook is not changed.",
        run=run,
        needs=Need.WORKBOOK | Need.COPY,
    )
]
