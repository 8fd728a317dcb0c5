"""The buttons that read extracts. Excel cannot undo their writes, so each shows its effects first."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from lotwise.inputs.sizes import MOST_PERIODS
from lotwise.problem.dates import YEAR_FIRST, readings
from lotwise_excel import resources
from lotwise_excel.books.live.bridge import ExcelBusy
from lotwise_excel.entry.creating import numbered_periods
from lotwise_excel.importing import workbooks
from lotwise_excel.importing.opening.data_files import data_paths
from lotwise_excel.importing.pipeline import InDoubt
from lotwise_excel.importing.records.choices import RAW, DataFile
from lotwise_excel.importing.refreshing import as_read_before, files_to_refresh
from lotwise_excel.importing.sources_sheet import TITLE
from lotwise_excel.importing.workbooks import Import
from lotwise_excel.ribbon.excel import Excel
from lotwise_excel.ribbon.files import documents, open_new
from lotwise_excel.ribbon.runs import Request
from lotwise_excel.sheet.notices import BadWorkbook, WriteError

MOST_LINES, LONGEST_LINE = 14, 220  # in a message box
_REPLACE_OR_MERGE = (
    "Yes: replace the old rows, as above.\nNo: change what the files give, and keep the other rows.\n"
    "Cancel: leave the workbook as it is."
)
_GO_ON = "Write this into the workbook? It cannot be undone."


def new(request: Request, excel: Excel) -> None:
    lists = {"periods": _periods(request.start, request.horizon)}
    excel.show("reading your extracts")
    try:
        data, done = workbooks.new_from([DataFile(path, RAW) for path in _paths(request)], lists)
    except InDoubt as doubts:
        open_new(excel, "extracts", workbooks.new_in_doubt(doubts.extracts, lists))
        return _tell_doubts(excel, doubts)
    except BadWorkbook as bad:
        raise _nothing_written(bad) from None
    open_new(excel, "extracts", data)
    ending = f"The sheet {TITLE} says how each file was read. Look it over, then click Solve."
    return excel.tell(_message(done.digest(), ending), is_bad=False)


def new_from_examples(request: Request, excel: Excel) -> None:
    resources.copy_example_extracts(folder := documents() / "Example extracts")
    new(replace(request, files=(folder,), start="2027-03-01", horizon="12 weeks"), excel)


def import_files(request: Request, excel: Excel) -> None:
    book = excel.book("reading your extracts")
    files = as_read_before(book, _paths(request), RAW)

    def agreed() -> Import | None:
        replacing = Import.of(book, _merging(files, False))
        if not replacing.done.removes_any:
            return _if_confirmed(excel, replacing)
        answer = excel.ask(_message(replacing.done.digest(), _REPLACE_OR_MERGE), "yes_no_cancel")
        if answer == "no":
            return _if_confirmed(excel, Import.of(book, _merging(files, True)))
        return replacing if answer == "yes" else None

    _write(request, excel, agreed)


def refresh(request: Request, excel: Excel) -> None:
    def may_open(paths: list[Path]) -> bool:
        """Every path is shown whole, in as many boxes as that takes."""
        for start in range(0, len(paths), MOST_LINES):
            listed = "\n".join(map(str, paths[start : start + MOST_LINES]))
            question = (
                f"This workbook asks to read these files. Open them only if they are yours.\n\n{listed}"
            )
            if excel.ask(question) != "ok":
                raise WriteError("Nothing was read. To name your own files, click Refresh from.")
        return True

    book = excel.book("reading your extracts")
    files = files_to_refresh(book, request.book_folder, _paths(request), may_open)
    _write(request, excel, lambda: _if_confirmed(excel, Import.of(book, files)))


def _periods(start: str, horizon: str) -> list[object]:
    first: date | None = readings(start).get(YEAR_FIRST)
    if first is None:
        raise WriteError(f'"{start}" is not a day such as 2027-03-01.')
    match = re.fullmatch(r"\s*(\d{1,4})\s*(day|week|month)s?\s*", horizon.casefold())
    if not match or not 1 <= int(match[1]) <= MOST_PERIODS:
        raise WriteError(f'"{horizon}" is not a number of days, weeks or months from 1 to {MOST_PERIODS}.')
    return numbered_periods(int(match[1]), first, match[2])


def _paths(request: Request) -> list[Path]:
    """A user who chooses all the files in a folder gets its licence or its read-me too."""
    return data_paths(request.files)[0] or list(request.files)


def _merging(files: Sequence[DataFile], merges: bool) -> list[DataFile]:
    return [replace(file, choices=replace(file.choices, merges=merges)) for file in files]


def _if_confirmed(excel: Excel, ready: Import) -> Import | None:
    return ready if excel.ask(_message(ready.done.digest(), _GO_ON)) == "ok" else None


def _write(request: Request, excel: Excel, agreed: Callable[[], Import | None]) -> None:
    try:
        ready = agreed()
    except InDoubt as doubts:
        workbooks.write_doubts(excel.book("listing the questions"), doubts.extracts)
        return _tell_doubts(excel, doubts)
    except BadWorkbook as bad:
        raise _nothing_written(bad) from None
    if ready is None:
        return None
    if not ready.fits(excel.book("writing the tables")):
        raise WriteError("The workbook was changed meanwhile, so nothing was written. Click again.")
    try:
        ready.write()
    except Exception as error:
        if isinstance(error, WriteError | BadWorkbook) and not isinstance(error, ExcelBusy):
            raise
        copy = next(request.folder.glob("before.*"), None)
        way_back = (
            f"The workbook as it was is in {copy}." if copy else "Close the workbook without saving it."
        )
        reason = error if isinstance(error, ExcelBusy) else "Excel broke off."
        raise WriteError(f"{reason} The tables may not be whole. {way_back}") from error
    return None


def _tell_doubts(excel: Excel, doubts: InDoubt) -> None:
    questions = [str(replace(doubt, remedy="")) for doubt in doubts.problems]
    ending = f"No data was read in yet. Answer with the drop-downs on the sheet {TITLE}, then click Refresh."
    excel.tell(_message(questions, ending), is_bad=False)


def _nothing_written(bad: BadWorkbook) -> WriteError:
    return WriteError(_message(str(bad).splitlines()[: MOST_LINES // 2], "Nothing was written."))


def _message(lines: Sequence[str], ending: str) -> str:
    shown = [
        line if len(line) <= LONGEST_LINE else f"{line[:LONGEST_LINE]}..." for line in lines[:MOST_LINES]
    ]
    if more := lines[MOST_LINES:]:
        shown.append(f"And {len(more):,} more lines, which go on the sheet {TITLE}.")
    return "\n".join([*shown, "", ending])
