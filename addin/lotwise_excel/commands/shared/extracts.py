"""What the commands that read extracts have in common.

Excel cannot undo a write, so in an open workbook each of them shows its effects first.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from lotwise_excel.commands.shared.door import Door
from lotwise_excel.importing import trust, workbooks
from lotwise_excel.importing.opening.data_files import data_paths
from lotwise_excel.importing.pipeline import InDoubt
from lotwise_excel.importing.records.choices import Choices
from lotwise_excel.importing.records.refusal import refuse
from lotwise_excel.importing.sources_sheet import TITLE
from lotwise_excel.importing.workbooks import Import
from lotwise_excel.sheet.notices import BadWorkbook, WriteError

MOST_LINES, LONGEST_LINE = 14, 220  # in a message box
_GO_ON = "Write this into the workbook? It cannot be undone."


def pairs(given: Iterable[str], flag: str, form: str) -> dict[str, str]:
    """The two sides of each use of a flag such as --column THEIRS=OURS."""
    if any("=" not in pair for pair in given):
        raise refuse(f"Write {flag} as {form}.")
    return {theirs.strip(): ours.strip() for theirs, ours in (pair.rsplit("=", 1) for pair in given)}


def reading_choices(
    base: Choices,
    column: Sequence[str] = (),
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
) -> Choices:
    """`base`, with the options of `flags.add_reading`."""
    return replace(
        base,
        columns=pairs(column, "--column", "THEIRS=OURS"),
        decimal=decimal,
        dates=dates and dates.removesuffix("-first"),
        encoding=encoding,
    )


def extracts_among(door: Door, given: Sequence[Path]) -> tuple[list[Path], list[str]]:
    """The files to read, and a note on each that is left out."""
    paths, passed = data_paths(given)
    if door.is_live:
        # A user who chooses all the files in a folder gets its licence or its read-me too.
        return paths or list(given), []
    # A folder of extracts may hold the workbook itself, and those made from it.
    own = [path for path in paths if path not in given and door.path and _is_made_from(path, door.path)]
    notes = [f"{path.name}: left out, because it is no extract." for path in (*passed, *own)]
    return [trust.absolute(path) for path in paths if path not in own], notes


def _is_made_from(path: Path, book: Path) -> bool:
    return path.stem.startswith(book.stem) and path.suffix == book.suffix


def if_confirmed(door: Door, ready: Import) -> Import | None:
    """On the command line, giving the command is the confirmation."""
    is_confirmed = not door.is_live or door.ask(box_text(ready.done.digest(), _GO_ON)) == "ok"
    return ready if is_confirmed else None


def write_import(door: Door, prepare: Callable[[], Import | None], notes: Sequence[str] = ()) -> None:
    """`prepare` reads the extracts, and returns None if the user does not agree to what they would change."""
    if door.is_live:
        _write_live(door, prepare)
    elif ready := prepare():
        door.note(*notes, *ready.write(), f"Wrote {door.written_to}")


def _write_live(door: Door, prepare: Callable[[], Import | None]) -> None:
    try:
        ready = prepare()
    except InDoubt as doubts:
        workbooks.write_doubts(door.book_to_change("listing the questions"), doubts.extracts)
        tell_doubts(door, doubts)
        return
    except BadWorkbook as bad:
        raise nothing_written(bad) from None
    if ready is None:
        return
    if not ready.fits(door.book("writing the tables")):
        raise WriteError("The workbook was changed meanwhile, so nothing was written. Click again.")
    with door.editing():
        ready.write()


def tell_doubts(door: Door, doubts: InDoubt) -> None:
    """Without the remedies, which name flags of the command line."""
    questions = [str(replace(doubt, remedy="")) for doubt in doubts.problems]
    ending = f"No data was read in yet. Answer with the drop-downs on the sheet {TITLE}, then click Refresh."
    door.tell(box_text(questions, ending))


def nothing_written(bad: BadWorkbook) -> WriteError:
    return WriteError(box_text(str(bad).splitlines()[: MOST_LINES // 2], "Nothing was written."))


def box_text(lines: Sequence[str], ending: str) -> str:
    """As much of the lines as a message box can hold, and then the ending."""
    shown = [
        line if len(line) <= LONGEST_LINE else f"{line[:LONGEST_LINE]}..." for line in lines[:MOST_LINES]
    ]
    if more := lines[MOST_LINES:]:
        shown.append(f"And {len(more):,} more lines, which go on the sheet {TITLE}.")
    return "\n".join([*shown, "", ending])
