"""Writes tables afresh from their values: the way out where the planner's own cells cannot be edited."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from lotwise.problem.catalogue import TABLE_NAMES, VALUE, VALUE_TABLES
from lotwise.problem.text import identifier
from lotwise_excel.books.saved.editing import free_table_name
from lotwise_excel.books.saved.graft import graft
from lotwise_excel.books.saved.package import Package
from lotwise_excel.books.saved.references import rename_table
from lotwise_excel.books.saved.render import render
from lotwise_excel.entry.sheets import Entry, entry_workbook, lay_out
from lotwise_excel.entry.tables import EntryTable, entry_table, readable, settings_table
from lotwise_excel.importing.drafting.draft import Draft
from lotwise_excel.importing.sources_sheet import Sources
from lotwise_excel.importing.writing.placing import own_sheet
from lotwise_excel.reading.frames import Frame
from lotwise_excel.rolling.editing.document import Document
from lotwise_excel.rolling.next_period import NextPeriod, settings_in
from lotwise_excel.rolling.tables.records import records_of
from lotwise_excel.rolling.tables.shape import Site
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.cells import Area, whole_sheet
from lotwise_excel.sheet.layout import PLAN_DATA
from lotwise_excel.sheet.words import in_plain_words


def entry_for(name: str, wanted: NextPeriod) -> EntryTable:
    if name == "settings":
        return settings_table(settings_in(wanted.tables))
    table = wanted.tables.get(name)
    if table is None:
        table = pd.DataFrame(columns=[*VALUE_TABLES[name].keys, VALUE])
    return entry_table(name, table, wanted.step.later, wanted.step.added if name in wanted.repeated else None)


def new_sheets(site: Site, reasons: Mapping[str, str], wanted: NextPeriod) -> tuple[Entry, list[str]]:
    """A sheet for each table in `reasons`, and a note on each. The site's changes get what is to be cleared.

    A table that had a sheet to itself, with nothing of the planner's on it, is written over.
    """
    book, entry, notes = site.document.book, Entry([], {}), []
    taken = {title.casefold() for title in book.sheet_names()}
    draft = Draft.of(book) if reasons.keys() & site.frames.keys() else None
    for name, reason in reasons.items():
        title = None
        if draft and name in site.frames:
            title = own_sheet(book, draft, replace(draft.tables[name], left_behind=draft.tables[name]))
        laid_out = lay_out([entry_for(name, wanted)], wanted.step.later, taken, title)
        entry.sheets.extend(laid_out.sheets)
        entry.names.update(laid_out.names)
        place = f"the sheet {laid_out.sheets[0].title}"
        if title:
            site.changes.rewritten.add(title)
            notes.append(f"{name} was laid out afresh on {place}, because {reason}.")
        elif name in site.frames:
            _clear(site, name)
            notes.append(
                f"{name} is now on {place}, as values, because {reason}. The old table in "
                f"{site.frames[name].area} was cleared. Point any formulas that read it at the new one."
            )
        else:
            notes.append(f"{name} is on a new sheet, {laid_out.sheets[0].title}.")
    return entry, notes


def _clear(site: Site, name: str) -> None:
    """Old values would look as if they count. Keys and notes stay."""
    sheet = site.frames[name].area.sheet
    for record in records_of(name, site.frames[name]):
        for role, at in record.cells.items():
            if role in (*VALUE_TABLES, VALUE) and record.values[role] is not None:
                site.changes.values[Area.cell(sheet, *at)] = None


def add_sheets(document: Document, entry: Entry) -> None:
    """An Excel Table cannot share its name with a named range, so one that is replaced gives it up."""
    package = document.package
    for name in (name for name in document.tables if identifier(name) in entry.names):
        rename_table(
            package, name, free_table_name(package, [table.part for table in document.tables.values()])
        )
    titles = {sheet.key: sheet.title for sheet in entry.sheets}
    graft(package, Package(render(entry.sheets, titles, document.book.counts_from_1904)), entry.names)


def fresh_workbook(book: Book, wanted: NextPeriod, studies: Mapping[str, Frame]) -> Package:
    """A workbook with the inputs' values, the data sources and the last plan, and nothing else."""
    entries = [entry_for(name, wanted) for name in TABLE_NAMES if name in ("settings", *wanted.tables)]
    entries += [
        EntryTable(name, frame.columns, readable(frame.rows), keys=0) for name, frame in studies.items()
    ]
    about = [
        *map(in_plain_words, wanted.notes),
        *(["Orange cells are repeated from the period before."] if wanted.repeated else []),
    ]
    sources, sheet = replace(Sources.read(book), title=None), None
    if sources.files:
        own = wanted.sources if wanted.sources.sheets else sources.entry(set())
        sheet = Entry(own.sheets, own.names | wanted.sources.names)
    package = Package(entry_workbook("your plan", about, entries, wanted.step.later, sheet))
    plan = wanted.memory.sheet()
    marker = {ownership.MARKER + PLAN_DATA: whole_sheet(plan.title).reference}
    graft(package, Package(render([plan], {PLAN_DATA: plan.title}, date_1904=False)), marker)
    return package
