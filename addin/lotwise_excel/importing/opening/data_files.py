"""From a CSV file, a text list or a workbook to its tables: a header, and rows of cells."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from openpyxl.utils import get_column_letter

from lotwise.inputs import numbers
from lotwise.inputs.headers import word
from lotwise.problem.catalogue import ITEM, PERIOD, SUPPLIER
from lotwise.problem.dates import readings
from lotwise.problem.members import Members
from lotwise.problem.text import is_blank, is_total, label
from lotwise_excel.books.saved.file import FileBook, read_file
from lotwise_excel.importing.opening.csv_rows import MOST_HEADING_ROWS, HeaderScore, Rows, split
from lotwise_excel.importing.opening.decoding import Decoded, decode
from lotwise_excel.importing.records.choices import DataFile
from lotwise_excel.importing.records.file_table import Extract, Row
from lotwise_excel.importing.records.refusal import refuse
from lotwise_excel.importing.vocabulary.header_words import is_known
from lotwise_excel.importing.vocabulary.meanings import NOT_USED
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.notices import BadWorkbook, Notice

SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls")
_PAPERWORK = ("license", "licence", "readme", "notice", "copying")
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip file, and Excel's older format
_WORD_SCORE, _MOST_WORDS = 0.01, 50
NO_HEADER = "The file has no header row that Lotwise knows."
_NAME_THEM = (
    'It needs headers such as Supplier, Item, Period and Price. Name others with --column "SKU=Item".'
)


def data_paths(given: Iterable[Path]) -> tuple[list[Path], list[Path]]:
    """The files to read, each once, and those to pass over. A folder stands for the files in it."""
    used, passed = dict[Path, Path](), []
    for path in given:
        for each in sorted(filter(Path.is_file, path.iterdir())) if path.is_dir() else [path]:
            is_foreign = each.suffix.lower() not in SUFFIXES or each.name.startswith(("~$", "."))
            if each.stem.casefold() in _PAPERWORK or each.suffix == ".md" or (is_foreign and each != path):
                passed.append(each)
            else:
                used.setdefault(each.resolve(), each)
    return list(used.values()), passed


def open_file(file: DataFile, members: Mapping[str, Members]) -> list[Extract]:
    """Raises BadWorkbook if the file cannot be read, or has no table."""
    if word(file.choices.table) == word(NOT_USED):  # It need not even be there any more.
        name = f"{file.path.name} [{file.sheet}]" if file.sheet else file.path.name
        return [Extract(file, name, [], 0, [], unused_because="it is marked as not used")]
    score = _header_scorer(file, members)
    data = read_file(file.path)
    if data.startswith(_WORKBOOK_STARTS):
        found = list(_sheets(file, score))
    else:
        names = {name for listed in members.values() for name in listed.labels}
        found = _text_tables(file, data, names, score)
    if not any(extract.titles for extract in found):
        raise refuse(f"{file.path.name}: {NO_HEADER}", _NAME_THEM)
    return found


def _header_scorer(file: DataFile, members: Mapping[str, Members]) -> HeaderScore:
    named = {word(theirs.rpartition(":")[2]) for theirs in file.choices.columns}

    def score(row: Sequence[object]) -> float:
        """How much a row looks like a header: 1 for each known word, and 1 for members or dates beside it.

        A row of words alone gets a little for each, known or not.
        """
        cells = [cell for cell in row if not is_blank(cell)]
        known = sum(isinstance(cell, str) and (is_known(cell) or word(cell) in named) for cell in cells)
        if any(_is_member(members, cell) or readings(cell) for cell in cells):
            return known + 1 if known else 0
        is_words = len(cells) > 1 and all(isinstance(cell, str) and not numbers.parse(cell) for cell in cells)
        return known + min(len(cells), _MOST_WORDS) * _WORD_SCORE if is_words else known

    return score


def _text_tables(file: DataFile, data: bytes, names: set[str], score: HeaderScore) -> list[Extract]:
    """The file's one table, or none if it has no header."""
    try:
        decoded = decode(data, file.choices.encoding, names)
        rows, top, separator = split(decoded.text, score)
    except BadWorkbook as bad:
        named = (replace(each, message=f"{file.path.name}: {each.message}") for each in bad.problems)
        raise BadWorkbook(named) from None
    if top is None:
        return []
    extract = _table(file, file.path.name, rows, top, separator)
    if decoded.guessed:
        extract.notes.append(_encoding_note(decoded, rows))
    return [extract]


def _encoding_note(decoded: Decoded, rows: Rows) -> str:
    """It quotes the cell with most accents, in which a wrong code page shows best."""
    cells = (cell[:40] for row in rows for cell in row if not cell.isascii())
    example = max(cells, key=lambda cell: sum(not letter.isascii() for letter in cell), default="")
    return (
        f"{'Warning: the' if decoded.is_doubtful else 'The'} file does not say its encoding, and was read as "
        f'{decoded.guessed}. If "{example}" is misspelt, save it as "CSV UTF-8", or give --encoding.'
    )


def _is_member(members: Mapping[str, Members], cell: object) -> bool:
    return members[PERIOD].knows(cell) or any(
        members[key].position(cell) is not None for key in (SUPPLIER, ITEM)
    )


def _sheets(file: DataFile, score: HeaderScore) -> Iterator[Extract]:
    """A sheet with no header comes with no titles, so that it can be reported."""
    book = FileBook(file.path, file.path)
    if "lotwise_format" in (name.name for name in book.names()):
        raise refuse(f"{file.path.name} is a Lotwise workbook, and no extract.", "Leave it out.")
    filled = [title for title in book.sheet_names() if any(map(any, book.grid(title)))]
    if file.sheet and file.sheet not in filled:
        raise refuse(f"{file.path.name} has no sheet {file.sheet} any more.", "Import the file again.")
    for title in [file.sheet] if file.sheet else filled:
        rows, own, name = book.grid(title), file, file.path.name
        if file.sheet or len(filled) > 1:
            own, name = replace(file, sheet=title), f"{name} [{title}]"
        scores = [score(row) for row in rows[:MOST_HEADING_ROWS]]
        least_score = 1 if len(filled) > 1 else _WORD_SCORE  # One of several sheets needs a known word.
        if max(scores) >= least_score:
            extract = _table(own, name, rows, scores.index(max(scores)), "")
            whole = Area(title, 0, 0, len(rows) - 1, len(extract.titles) - 1)
            extract.notes += [f"Warning: {notice}" for notice in book.warnings([whole]) if notice.where]
            yield extract
        else:
            yield Extract(own, name, [], 0, [], unused_because="it has no header row that Lotwise knows")


def _titles(header: Sequence[object], width: int) -> list[str]:
    """A header that is repeated gets a number, and a date stays one that `readings` knows."""
    seen, titles = Counter[str](), []
    for column, cell in enumerate([*header, *[None] * width][:width], 1):
        if is_blank(cell):
            title = f"Column {get_column_letter(column)}"
        else:
            title = label(cell.date() if isinstance(cell, datetime) else cell)
        seen[title] += 1
        titles.append(f"{title} ({seen[title]})" if seen[title] > 1 else title)
    return titles


def _table(file: DataFile, name: str, rows: Sequence[Sequence[object]], top: int, separator: str) -> Extract:
    """In a text file, a row with more or fewer cells than the header has slipped, as at a stray comma."""
    header, body = rows[top], []
    width = max(n for n, title in enumerate(header, 1) if not is_blank(title))
    if not separator:
        width = max(n for row in rows[top:] for n, cell in enumerate(row, 1) if cell is not None)
    below = rows[top + 1 :]
    is_even = bool(separator) and sum(len(row) == len(header) for row in below) > len(below) / 2
    for number, cells in enumerate(below, top + 1):
        if not (filled := [cell for cell in cells if not is_blank(cell)]) or cells == header:
            continue
        has_slipped = is_even and not width <= len(cells) <= len(header)
        if has_slipped or not all(map(is_blank, cells[width:])):
            if is_total(filled[0]):
                continue
            message = f"This row has {len(cells)} cells, and the header {len(header)}."
            remedy = f'Put any text or number that holds a "{separator}" in quotes, or remove the row.'
            raise BadWorkbook([Notice(message, remedy, Area(name, number, 0, number, len(cells) - 1))])
        body.append(Row(number, [*cells[:width], *[None] * (width - len(cells))]))
    return Extract(
        file, name, _titles(header, width), top, body, [list(row) for row in rows[: top + 1]], separator
    )
