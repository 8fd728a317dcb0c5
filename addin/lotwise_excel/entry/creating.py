"""A new workbook from the user's own lists, and further tables for an existing one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd

from lotwise.inputs.lists import read_members
from lotwise.inputs.table import name_tables
from lotwise.problem.catalogue import LISTS, PERIOD
from lotwise.problem.dates import add_months
from lotwise.problem.faults import Findings
from lotwise.problem.members import Members
from lotwise_excel.books.saved.render import new_workbook
from lotwise_excel.entry.sheets import HEADER, INPUT, entry_workbook, lay_out
from lotwise_excel.entry.tables import (
    NEW_SETTINGS,
    empty_table,
    list_table,
    lists_needed,
    settings_table,
    with_partners,
)
from lotwise_excel.reading.inputs import read_lists
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.notices import BadWorkbook, Notice
from lotwise_excel.sheet.page import Page

_ABOUT = "Fill in the demand and the purchase prices, then solve. Every other table may stay empty."


def numbered_periods(count: int, start: date | None, every: str) -> list[object]:
    if start is None:
        return list(range(1, count + 1))
    days = {"week": 7, "day": 1}.get(every)
    return [start + timedelta(days * n) if days else add_months(start, n) for n in range(count)]


def checked_lists(lists: Mapping[str, Sequence[object]]) -> dict[str, list[object]]:
    """Raises BadWorkbook if a name is listed twice, or cannot name a member."""
    findings = Findings()
    frames = {name: pd.DataFrame({LISTS[name]: list(given)}, dtype=object) for name, given in lists.items()}
    members = read_members(name_tables(frames, findings), findings)
    if faults := [
        (fault.place.table, fault.message)
        for fault in findings.faults
        if fault.place and fault.place.table in lists
    ]:
        raise BadWorkbook(Notice(f"{name}: {message}") for name, message in faults)
    return {name: members[LISTS[name]].values for name in lists}


def own_workbook(lists: Mapping[str, Sequence[object]], terms: Iterable[str]) -> bytes:
    """`lists` has periods, suppliers and items, and any others. Raises BadWorkbook on bad lists or terms."""
    names = with_partners(["demand", "unit_price", *terms])
    lists = checked_lists(lists)
    members = {key: Members(key, lists.get(name, ())) for name, key in LISTS.items()}
    listed = [name for name in LISTS if name in lists or name in lists_needed(names)]
    tables = [
        settings_table(NEW_SETTINGS),
        *(list_table(name, members[LISTS[name]].values) for name in listed),
        *(empty_table(name, members, names) for name in names),
    ]
    return entry_workbook("your plan", [_ABOUT], tables, members[PERIOD])


def add_tables(book: Book, terms: Sequence[str]) -> list[str]:
    """Add a sheet for each term, and for what it needs. Returns the titles. Other input may be unfinished."""
    names = with_partners(terms)
    members, present = read_lists(book)
    if already := [name for name in names[: len(set(terms))] if name in present]:
        raise BadWorkbook(
            Notice(f"The workbook has the table {name} already.", "Fill that one in.", present[name])
            for name in already
        )
    tables = [list_table(name, ()) for name in lists_needed(names) if name not in present]
    tables += [empty_table(name, members, [*names, *present]) for name in names if name not in present]
    periods = members.get(PERIOD, Members(PERIOD))
    entry = lay_out(tables, periods, {title.casefold() for title in book.sheet_names()})
    next(sheet for sheet in entry.sheets if sheet.key == names[0]).comes_first = True
    names_to_define = entry.names | {ownership.FORMAT_NAME: str(ownership.FORMAT_VERSION)}
    book.write(entry.sheets, {sheet.key: sheet.title for sheet in entry.sheets}, names_to_define)
    return [sheet.title for sheet in entry.sheets]


def lists_workbook() -> bytes:
    """One sheet on which to type the lists that a new workbook is made from."""
    page = Page("lists", "My lists", [16.0, 28.0, 28.0, 24.0])
    page.title(
        "Your lists",
        "Type or paste them under the headers. Under Term, name any further tables, such as lead_time. "
        "Then, with this sheet in front, click New > From my lists again.",
    )
    page.row += 1
    page.add([["Period", "Supplier", "Item", "Term"]], [HEADER] * 4)
    typed = replace(INPUT, align="left")
    page.add([[None] * 4] * 30, [typed, *[replace(typed, number="@")] * 3])
    return new_workbook([page.finish()], {})
