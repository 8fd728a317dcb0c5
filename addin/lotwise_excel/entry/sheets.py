"""Lays out input tables, one to a sheet. Each is named down to the sheet's end, so that it can grow."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from lotwise.inputs.headers import CAPTIONS, DATE, VALID_FROM, VALID_TO
from lotwise.problem.catalogue import (
    KEYS,
    PARAMETERS,
    PERIOD,
    SETTINGS,
    SWEEP_RANGE,
    VALUE_TABLES,
    WHAT_IF,
    Kind,
    Parameter,
)
from lotwise.problem.members import Members
from lotwise.problem.text import header, identifier, is_blank, label
from lotwise_excel.books.saved.render import new_workbook
from lotwise_excel.entry.checks import member_check, value_check
from lotwise_excel.entry.tables import LIST_HELP, SWEEP_HELP, WHAT_IF_HELP, EntryTable, period_header
from lotwise_excel.reading.assumed import MARK
from lotwise_excel.sheet.cells import LAST_COLUMN, LAST_ROW, Area
from lotwise_excel.sheet.layout import NAVY, PALE, WHITE, Block, Box, Link, Sheet, Style
from lotwise_excel.sheet.ownership import FORMAT_NAME, FORMAT_VERSION, free_title
from lotwise_excel.sheet.page import LINK, NOTE, Column, Page, period_style, text_width
from lotwise_excel.sheet.words import in_plain_words

INPUT_TAB, SPARE_ROWS = "#E0B63C", 8
KEY = Style(fill=PALE, ruled=True)
INPUT = Style(align="right", color="#0B3FA8", fill="#FFFBE6", ruled=True)
DOUBTFUL = replace(INPUT, color="#7A3A00", fill="#FCE0C0")
HEADER = Style(bold=True, color=WHITE, fill=NAVY)
_OTHER_TABLES = {
    "settings": ("Settings", "A blank value means the default."),
    "offers": (
        "Offers",
        "A row for each item that a supplier sells. A column headed by a term gives that term.",
    ),
    WHAT_IF: ("Cases for Compare", WHAT_IF_HELP),
    SWEEP_RANGE: ("Range for Sweep", SWEEP_HELP),
    **{name: (name.replace("_", " ").capitalize(), help) for name, help in LIST_HELP.items()},
}
_SOURCES = "The files that the tables come from, and how each was read."
_STEPS = (
    "1. Edit the yellow cells on the sheets with yellow tabs. Blank means not given, which is not the same "
    'as 0. To add a row, type it under the others. Write "all" for every period, supplier or item.',
    "2. Click Solve on the Lotwise tab of the ribbon. Add table there gives you further terms.",
    "3. Read the Summary, then work from Order now and Exceptions. The result sheets have blue tabs, and "
    "each solve rewrites them. They open without the add-in, so you can send this file on.",
)


class Entry(NamedTuple):
    sheets: list[Sheet]
    names: dict[str, str]


def lay_out(
    tables: Sequence[EntryTable], periods: Members, taken: set[str], own_title: str | None = None
) -> Entry:
    """`taken` has the titles in use, in lower case. `own_title` is for a table that has its sheet already."""
    entry = Entry([], {})
    for table in tables:
        title, help = _title_and_help(table.name)
        page = Page(table.name, own_title or free_title(title, taken))
        unit = f"Unit: {VALUE_TABLES[table.name].unit}. " if table.name in VALUE_TABLES else ""
        page.title(title, f"{unit}{help} Its name is {table.name}.")
        page.row += 1
        entry.names[table.name] = Area(page.sheet.title, page.row, 0, LAST_ROW, LAST_COLUMN).reference
        _write_table(page, table, periods)
        page.sheet.tab = INPUT_TAB
        entry.sheets.append(page.finish())
    return entry


def _title_and_help(name: str) -> tuple[str, str]:
    term = VALUE_TABLES.get(name)
    return (term.title, in_plain_words(term.help)) if term else _OTHER_TABLES[name]


def entry_workbook(
    title: str,
    about: Sequence[str],
    tables: Sequence[EntryTable],
    periods: Members,
    sources: Entry | None = None,
) -> bytes:
    """`sources` is the sheet Data sources, where the workbook has one."""
    entry, start = lay_out(tables, periods, {"start"}), Page("start", "Start", [28.0, 64.0])
    holds = {table.name: _title_and_help(table.name)[1] for table in tables}
    if sources:
        entry = Entry([*sources.sheets, *entry.sheets], entry.names | sources.names)
    start.title(f"Lotwise: {title}", "Purchasing and production plans")
    for text in about:
        start.paragraph(text)
    start.heading("How to use it")
    for step in _STEPS:
        start.paragraph(step)
    start.heading("Input sheets")
    start.table(
        [Column("Sheet", LINK), Column("About it")],
        [[Link(s.title, Area.cell(s.title, 0, 0)), holds.get(s.key, _SOURCES)] for s in entry.sheets],
    )
    return new_workbook([start.finish(), *entry.sheets], entry.names | {FORMAT_NAME: str(FORMAT_VERSION)})


def _write_table(page: Page, table: EntryTable, periods: Members) -> None:
    width, top, dates = len(table.header), page.row, period_style(periods).number
    spare = 0 if table.name == "settings" else 1 if table.name == SWEEP_RANGE else SPARE_ROWS
    rows = [[None if is_blank(cell) else cell for cell in row] for row in table.rows] + [
        [None] * width
    ] * spare
    terms = [_term_of(table, column) for column in range(width)]
    styles = [_style(table, column, term, dates) for column, term in enumerate(terms)]
    headers = [replace(HEADER, align=s.align, number=dates if isinstance(h, date) else "General")
               for h, s in zip(table.header, styles, strict=True)]  # fmt: skip
    page.add([table.header], headers)
    page.add(rows, styles)
    page.sheet.frozen_rows = top + 1
    page.sheet.widths = [
        min(
            max(10.0, *(text_width(label(row[n])) for row in (table.header, *rows) if row[n] is not None))
            + 3,
            90,
        )
        for n in range(width)
    ]

    if table.doubtful is not None and (timed := {PERIOD, DATE} & {*table.header[: table.keys]}):
        at = table.header.index(min(timed))
        marked = [replace(style, fill=DOUBTFUL.fill) for style in styles]
        for number, row in enumerate(rows, top + 1):
            if row[at] is not None and label(row[at]).split(" to ")[0] == label(table.doubtful):
                page.sheet.blocks.append(Block(number, [row], marked))
    for column, term in enumerate(terms):
        cells = Box(top + 1, column, page.row - 1, column)
        if term:
            page.sheet.checks.append((cells, value_check(term, top + 1, column)))
        elif (
            column < table.keys
            and table.name in VALUE_TABLES
            and (key := header(table.header[column])) in KEYS
        ):
            page.sheet.checks.append((cells, member_check(str(key), None)))
    for number, row in enumerate(rows, top + 1) if table.name == "settings" else ():
        setting = SETTINGS[identifier(row[0])]
        page.sheet.checks.append((Box(number, 1, number, 1), value_check(setting, number, 1)))
        if setting.kind is Kind.SHARE:
            page.sheet.blocks.append(Block(number, [row[:2]], [KEY, replace(INPUT, number="0.0%")]))


def _term_of(table: EntryTable, column: int) -> Parameter | None:
    if column < table.keys or _is_note(table, column):
        return None
    return VALUE_TABLES.get(table.name) or PARAMETERS.get(identifier(table.header[column]))


def _is_note(table: EntryTable, column: int) -> bool:
    return identifier(table.header[column]) in ("meaning", "notes", "description")


def _style(table: EntryTable, column: int, term: Parameter | None, dates: str) -> Style:
    title = table.header[column]
    if title in (DATE, VALID_FROM, VALID_TO):
        return replace(KEY if column < table.keys else INPUT, number="d mmm yyyy")
    if header(title) == PERIOD:  # as text, a range such as 1-4 is no date
        return replace(KEY, number="@" if dates == "General" else dates)
    if column < table.keys:
        return replace(KEY, number="@")  # and 00123 keeps its zeros
    if _is_note(table, column):
        return replace(NOTE, wrap=True, ruled=True) if table.name == "settings" else Style(ruled=True)
    if title in CAPTIONS:
        return replace(INPUT, align="left", number="@")
    is_assumed = any(MARK in row for row in table.rows[:1])
    style = (
        DOUBTFUL
        if is_assumed or (table.doubtful is not None and title == period_header(table.doubtful))
        else INPUT
    )
    if term and term.kind is Kind.SHARE:
        return replace(style, number="0.0%")
    if term and "money" in term.unit:
        return replace(style, number="#,##0.00####")
    return replace(style, number="+0%;-0%") if title == "Change" else style
