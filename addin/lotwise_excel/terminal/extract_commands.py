"""The commands that read extracts: `new --from`, `import` and `refresh`."""

from argparse import Namespace
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from lotwise.inputs.headers import word
from lotwise_excel.books.saved.file import FileBook, beside
from lotwise_excel.books.saved.package import replace_file
from lotwise_excel.importing import trust
from lotwise_excel.importing.opening.data_files import data_paths
from lotwise_excel.importing.records.choices import RAW, Choices, DataFile
from lotwise_excel.importing.records.refusal import refuse
from lotwise_excel.importing.refreshing import files_to_refresh
from lotwise_excel.importing.workbooks import Import, new_from


def _pairs(given: Iterable[str], flag: str, form: str) -> dict[str, str]:
    if any("=" not in pair for pair in given):
        raise refuse(f"Write {flag} as {form}.")
    return {theirs.strip(): ours.strip() for theirs, ours in (pair.rsplit("=", 1) for pair in given)}


def _choices(arguments: Namespace, base: Choices) -> Choices:
    return replace(
        base,
        columns=_pairs(arguments.column, "--column", "THEIRS=OURS"),
        decimal=arguments.decimal,
        dates=arguments.dates and arguments.dates.removesuffix("-first"),
        encoding=arguments.encoding,
    )


def _paths(given: Sequence[Path], book: Path) -> tuple[list[Path], list[str]]:
    """A folder of extracts may hold the workbook itself, and those made from it."""
    paths, passed = data_paths(given)
    own = [
        path
        for path in paths
        if path not in given and path.stem.startswith(book.stem) and path.suffix == book.suffix
    ]
    notes = [f"{path.name}: left out, because it is no extract." for path in (*passed, *own)]
    return [trust.absolute(path) for path in paths if path not in own], notes


def new(arguments: Namespace, lists: Mapping[str, Sequence[object]], terms: Sequence[str]) -> list[str]:
    paths, notes = _paths(arguments.files, arguments.book)
    tables = {
        word(Path(name).stem): kind for name, kind in _pairs(arguments.table, "--table", "FILE=KIND").items()
    }
    if unknown := tables.keys() - {word(path.stem) for path in paths}:
        raise refuse(f"--table names {min(unknown)}, which is none of the files.")
    choices = _choices(arguments, RAW)
    data, done = new_from(
        [DataFile(path, replace(choices, table=tables.get(word(path.stem)))) for path in paths], lists, terms
    )
    replace_file(arguments.book, data)
    return [*notes, *done.report()]


def _book(path: Path, out: Path) -> FileBook:
    if out.suffix.lower() != path.suffix.lower():
        raise refuse(f"End --out in {path.suffix}.")
    return FileBook(path, out)


def import_file(arguments: Namespace) -> list[str]:
    out = arguments.out or beside(arguments.book, "imported", arguments.book.suffix)
    choices = Choices(
        table=arguments.table and arguments.table.rpartition("=")[2],
        merges=arguments.merge,
        adds_up=arguments.sum or arguments.raw,
        adds_members=arguments.add_members,
        skips_unknown=arguments.skip_unknown,
        is_raw=arguments.raw,
    )
    file = DataFile(trust.absolute(arguments.csv), _choices(arguments, choices))
    return [*Import.of(_book(arguments.book, out), [file]).write(), f"Wrote {out}"]


def refresh(arguments: Namespace) -> list[str]:
    book = _book(arguments.book, out := arguments.out or arguments.book)
    newer, notes = _paths(arguments.files or [], arguments.book)
    files = files_to_refresh(book, trust.absolute(arguments.book).parent, newer, lambda _: arguments.yes)
    return [*notes, *Import.of(book, files).write(), f"Wrote {out}"]
