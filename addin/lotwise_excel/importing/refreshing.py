"""Matches the files that a user names with those on the sheet Data sources."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from lotwise.inputs.headers import word
from lotwise.problem.catalogue import PERIOD
from lotwise_excel.importing import trust
from lotwise_excel.importing.drafting.draft import Draft
from lotwise_excel.importing.opening.data_files import open_file
from lotwise_excel.importing.opening.reshaping import reshape
from lotwise_excel.importing.records.choices import Choices, DataFile
from lotwise_excel.importing.records.refusal import refuse
from lotwise_excel.importing.sources_sheet import TITLE, Sources
from lotwise_excel.sheet.book import Book


def files_to_refresh(
    book: Book, folder: Path | None, newer: Sequence[Path], may_open: Callable[[list[Path]], bool]
) -> list[DataFile]:
    """The workbook's files, with `newer` ones in place of those that they succeed.

    `may_open` is asked about any path that this user has not allowed yet, before it is touched.
    """
    sources = Sources.read(book)
    if not sources.files:
        raise refuse(f"This workbook has no sheet {TITLE} with files on it.", "Import a file first.")
    old = [replace(source.file, path=trust.absolute(source.file.path, folder)) for source in sources.files]
    successors: dict[Path, Path] = {}
    for path in newer:
        if not (succeeded := _succeeded(book, path, [file for file in old if file.path not in successors])):
            message = f"It is not clear which of the workbook's files {path.name} takes the place of."
            raise refuse(message, "Import it instead.")
        successors[succeeded] = path
    unseen = trust.not_allowed(sources.book_id, (file.path for file in old if file.path not in successors))
    if unseen and not may_open(unseen):
        raise refuse(
            f"Nothing was read. You have not allowed this workbook to open: {'; '.join(map(str, unseen))}.",
            "If these are your files, give --yes. Or name yours with --from.",
        )
    return [replace(file, path=successors.get(file.path, file.path)) for file in old]


def as_read_before(book: Book, paths: Sequence[Path], choices: Choices) -> list[DataFile]:
    """A file with the name and the columns of one on Data sources keeps what that sheet says of it."""
    known, files = [source.file for source in Sources.read(book).files], []
    for path in paths:
        namesakes = [file for file in known if _name(file.path) == _name(path)]
        succeeded = _succeeded(book, path, namesakes)
        alike = [replace(file, path=path) for file in namesakes if file.path == succeeded]
        files += alike or [DataFile(path, choices)]
    return files


def _name(path: Path) -> str:
    """The workbook may have been made on another system, with the other kind of slash."""
    return word(PureWindowsPath(path).name)


def _succeeded(book: Book, path: Path, files: Sequence[DataFile]) -> Path | None:
    """The old file with the same name and most of the columns, or else the one with all of the columns.

    A name alone will not do, because SAP calls every file EXPORT.
    """
    if not files:
        return None
    namesakes = [file for file in files if _name(file.path) == _name(path)]
    choices = replace(namesakes[0].choices, table=None) if namesakes else Choices()
    members = Draft.of(book).members
    for extract in (opened := open_file(DataFile(path, choices), members)):
        reshape(extract, members[PERIOD])
    titles = {word(title) for extract in opened for title in extract.titles}

    def share(file: DataFile) -> float:
        headers = set(map(word, file.choices.columns))
        return len(headers & titles) / len(headers) if headers else 1.0

    found = {file.path for file in namesakes if share(file) > 0.5}
    if len(found) != 1:
        whole = {file.path: len(file.choices.columns) for file in files if share(file) == 1}
        found = {old for old, count in whole.items() if count and count == max(whole.values())}
    return found.pop() if len(found) == 1 else None
