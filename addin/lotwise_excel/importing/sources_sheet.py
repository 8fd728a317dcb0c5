"""The sheet Data sources: the files behind a workbook, and what each of their columns means."""

import re
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from lotwise.problem.dates import DAY_FIRST, MONTH_FIRST
from lotwise.problem.text import fold, is_blank, label
from lotwise_excel.entry.sheets import INPUT, INPUT_TAB, Entry
from lotwise_excel.importing.records.choices import Choices, DataFile
from lotwise_excel.importing.records.file_table import Extract
from lotwise_excel.importing.vocabulary.kinds import KINDS
from lotwise_excel.importing.vocabulary.meanings import IN_DOUBT, JOINED, MEANINGS, NOT_USED, meaning_of
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.cells import LAST_COLUMN, LAST_ROW, Area, Grid
from lotwise_excel.sheet.layout import RED, Box
from lotwise_excel.sheet.notices import BadWorkbook, Notice
from lotwise_excel.sheet.ownership import free_title
from lotwise_excel.sheet.page import NOTE, TEXT, Column, Page
from lotwise_excel.sheet.words import in_plain_words, spelled

SHEET_NAME, ID_NAME, TITLE = "lotwise_sources", "lotwise_id", "Data sources"
_CHOSEN = replace(INPUT, align="left", number="@")
# Each column of the table of files: its words, and the choices that each stands for.
_OPTIONS: Mapping[str, Mapping[str, Mapping[str, object]]] = {
    "Old values": {"replace": {"merges": False}, "merge": {"merges": True}},
    "Unlisted names": {"add": {"adds_members": True}, "leave out": {"skips_unknown": True}, "refuse": {}},
    "Repeated rows": {"add up": {"adds_up": True}, "refuse": {}},
    "Raw export": {"yes": {"is_raw": True}, "no": {}},
    "Dates": {"day first": {"dates": DAY_FIRST}, "month first": {"dates": MONTH_FIRST}, "as shown": {}},
    "Decimal mark": {"point": {"decimal": "."}, "comma": {"decimal": ","}, "as shown": {}},
}
_FILES, _COLUMNS = ("File", "Holds"), ("File", "Column", "Means")


@dataclass
class Source:
    """One row of the table of files. `examples` and `questions` are by header; None is the whole file."""

    file: DataFile
    examples: dict[str, str] = field(default_factory=dict)
    questions: dict[str | None, str] = field(default_factory=dict)

    @classmethod
    def of(cls, extract: Extract) -> "Source":
        """A meaning that the user gave is kept even where it could not be used this time."""
        titles = {n: title for n, title in enumerate(extract.titles) if n not in extract.across}
        columns = {
            t: IN_DOUBT if n in extract.doubts or not extract.kind else extract.meaning(n)
            for n, t in titles.items()
        }
        columns |= {extract.titles[n]: meaning for meaning, own in extract.waiting.items() for n in own}
        without_kind = JOINED if extract.is_joined else NOT_USED if extract.unused_because else None
        table = extract.kind.name if extract.kind else without_kind
        choices = replace(extract.choices, table=table, columns={} if extract.unused_because else columns)
        return cls(
            replace(extract.file, choices=choices),
            {title: label(extract.distinct[n][0])[:40] for n, title in titles.items() if extract.distinct[n]},
            {None if n is None else extract.titles[n]: doubt.message for n, doubt in extract.doubts.items()},
        )

    @property
    def name(self) -> str:
        return f"{self.file.path}" + (f" [{self.file.sheet}]" if self.file.sheet else "")


@dataclass
class Sources:
    """`book_id` tells this workbook and its copies from any other, in the record of allowed files."""

    book_id: str = field(default_factory=lambda: uuid.uuid4().hex)
    files: list[Source] = field(default_factory=list)
    title: str | None = None

    @classmethod
    def read(cls, book: Book) -> "Sources":
        """No file is touched here. Raises BadWorkbook for a choice that is not on its drop-down."""
        names = {name.name: name.refers_to for name in book.names() if not name.sheet_scoped}
        found, area = cls(), Area.parse(names.get(SHEET_NAME, ""))
        if match := re.fullmatch('"([0-9a-f]{32})"', names.get(ID_NAME, "")):
            found.book_id = match[1]
        if area and area.sheet in book.sheet_names():
            found.title, found.files = area.sheet, _read_files(area.sheet, book.grid(area.sheet))
        return found

    def record(self, extracts: Sequence[Extract]) -> None:
        """A file that replaces a table takes the place of the files that the table came from."""
        new = [Source.of(extract) for extract in extracts]
        names = {source.name for source in new}
        kinds = {s.file.choices.table for s in new if not s.file.choices.merges} - {None, NOT_USED, JOINED}
        self.files = [
            old for old in self.files if old.name not in names and old.file.choices.table not in kinds
        ] + new

    def entry(self, taken: set[str], report: Sequence[str] = ()) -> Entry:
        """`report` says what the last import did. Its indented lines are details."""
        page = Page(SHEET_NAME, self.title or free_title(TITLE, taken))
        page.title(
            TITLE,
            "Correct any yellow cell from its drop-down, then click Refresh. It reads these files again, "
            "and rewrites the tables that they give.",
        )
        _write_files(page, self.files)
        meanings = _write_columns(page, self.files)
        if report:
            page.heading("What was read the last time")
            for line in report:
                page.paragraph(
                    in_plain_words(line.strip()), NOTE if line.startswith(" ") else replace(TEXT, bold=True)
                )
        page.heading("What a column can mean")
        page.sheet.drop_downs += [
            (box, Box(page.row, 0, page.row + len(MEANINGS) - 1, 0)) for box in meanings
        ]
        page.add([[spelled(name), in_plain_words(help)] for name, help in MEANINGS.items()], [TEXT, NOTE])
        page.sheet.tab, page.sheet.comes_first = INPUT_TAB, True
        whole = Area(page.sheet.title, 0, 0, LAST_ROW, LAST_COLUMN).reference
        return Entry([page.finish()], {SHEET_NAME: whole, ID_NAME: f'"{self.book_id}"'})


def _short_names(sources: Sequence[Source]) -> list[str]:
    """The table of columns names a file without its folder, unless two files would then be one."""
    short = [re.split(r"[/\\]", source.name)[-1] for source in sources]
    return [
        name if short.count(name) == 1 else source.name for name, source in zip(short, sources, strict=True)
    ]


def _write_files(page: Page, sources: Sequence[Source]) -> None:
    page.heading("Files")
    rows = []
    for source, name in zip(sources, _short_names(sources), strict=True):
        choices = source.file.choices
        words = [
            next(
                text
                for text, meant in options.items()
                if all(getattr(choices, key) == value for key, value in meant.items())
            )
            for options in _OPTIONS.values()
        ]
        rows.append([name, choices.table or IN_DOUBT, *words, choices.encoding, source.name])
    titles = ("Holds", *_OPTIONS, "Encoding", "Path")
    box = page.table([Column("File"), *(Column(title, _CHOSEN) for title in titles)], rows)
    lists = [[*(kind.name for kind in KINDS), NOT_USED], *map(list, _OPTIONS.values())]
    page.sheet.drop_downs += [
        (Box(box.top + 1, n, box.bottom, n), words) for n, words in enumerate(lists, 1) if rows
    ]
    for source, name in zip(sources, _short_names(sources), strict=True):
        if asked := list(source.questions.values()):
            page.paragraph(f"{name}: {in_plain_words(' '.join(asked))}", replace(TEXT, bold=True, color=RED))


def _write_columns(page: Page, sources: Sequence[Source]) -> list[Box]:
    page.heading("Columns", f'"{IN_DOUBT}" leaves it to Lotwise, which asks where it is in doubt.')
    rows = [
        [name, title, spelled(meaning), source.examples.get(title)]
        for source, name in zip(sources, _short_names(sources), strict=True)
        for title, meaning in source.file.choices.columns.items()
    ]
    box = page.table(
        [Column("File"), Column("Column"), Column("Means", _CHOSEN), Column("For example", NOTE)], rows
    )
    return [Box(box.top + 1, 2, box.bottom, 2)] if rows else []


def _records(grid: Grid, start: Sequence[str]) -> list[tuple[int, dict[str, object]]]:
    """The rows of the table that starts with these headers, down to the next heading."""
    top = next((n for n, row in enumerate(grid) if tuple(row[: len(start)]) == tuple(start)), len(grid))
    found = []
    for number, row in enumerate(grid[top + 1 :], top + 1):
        if sum(not is_blank(cell) for cell in row) == 1:
            break
        if not all(map(is_blank, row)):
            found.append(
                (
                    number,
                    {
                        label(title): cell
                        for title, cell in zip(grid[top], row, strict=False)
                        if not is_blank(cell)
                    },
                )
            )
    return found


def _read_files(sheet: str, grid: Grid) -> list[Source]:
    def unknown(row: int, title: str, cell: object, column: int) -> BadWorkbook:
        return BadWorkbook(
            [
                Notice(
                    f'{title} cannot be "{label(cell)}".',
                    "Choose from the drop-down.",
                    Area.cell(sheet, row, column),
                )
            ]
        )

    sources, columns = [], _records(grid, _COLUMNS)
    for row, record in _records(grid, _FILES):
        options: dict[str, Any] = {}
        for column, (title, words) in enumerate(_OPTIONS.items(), 2):
            if title in record and fold(record[title]) not in words:
                raise unknown(row, title, record[title], column)
            options |= words.get(fold(record.get(title)), {})
        own = [
            (n, each) for n, each in columns if each.get("File") == record.get("File") and "Column" in each
        ]
        for n, each in own:
            if (meant := label(each.get("Means", IN_DOUBT))) != IN_DOUBT and not meaning_of(meant):
                raise unknown(n, "Means", meant, 2)
        holds, encoding = label(record.get("Holds", IN_DOUBT)), record.get("Encoding")
        meanings = {
            label(each["Column"]): meaning_of(label(each.get("Means", IN_DOUBT))) or IN_DOUBT
            for _, each in own
        }
        choices = Choices(
            None if holds == IN_DOUBT else holds,
            meanings,
            encoding=label(encoding) if encoding else None,
            **options,
        )
        path = str(record.get("Path") or record.get("File", "")).strip()
        match = re.fullmatch(r"(.*\.xls[xm]) \[(.+)\]", path, re.IGNORECASE)
        file = DataFile(Path(match[1]), choices, match[2]) if match else DataFile(Path(path), choices)
        sources.append(
            Source(
                file,
                {
                    label(each["Column"]): label(each["For example"])
                    for _, each in own
                    if "For example" in each
                },
            )
        )
    return sources
