"""The three things that users do with extracts: make a workbook, import into one, and refresh one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from lotwise.problem.catalogue import ITEM, LISTS, PERIOD, SUPPLIER, TABLE_NAMES
from lotwise_excel.entry.sheets import entry_workbook
from lotwise_excel.entry.tables import (
    NEW_SETTINGS,
    empty_table,
    list_table,
    lists_needed,
    settings_table,
    with_partners,
)
from lotwise_excel.importing import trust
from lotwise_excel.importing.draft_check import check
from lotwise_excel.importing.drafting.carried_over import STOCK, square_with_stock
from lotwise_excel.importing.drafting.draft import Draft, Table
from lotwise_excel.importing.freshness import Freshness, state_in
from lotwise_excel.importing.pipeline import Imported, read_in
from lotwise_excel.importing.records.choices import DataFile
from lotwise_excel.importing.records.file_table import Extract, Line
from lotwise_excel.importing.records.refusal import refuse
from lotwise_excel.importing.sources_sheet import TITLE, Sources
from lotwise_excel.importing.writing.placing import Placement, as_entry, own_lists
from lotwise_excel.reading.assumed import ASSUMPTIONS, MARK
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.book import Book

_ABOUT = (
    "This workbook was made from your extracts. The sheet Data sources says how each file was read. When the "
    "files are newer, click Refresh."
)
_FIRST = ("demand", "offers", "initial_stock", "open_orders", "bill_of_materials", "items", "suppliers")
Lists = Mapping[str, Sequence[object]]


def new_from(files: Sequence[DataFile], lists: Lists, terms: Iterable[str] = ()) -> tuple[bytes, Imported]:
    """The workbook, and what was done. Raises BadWorkbook, or InDoubt where columns need the user's word."""
    done = read_in(Draft.new(lists), files)
    done.notes += _assume_costs(done.draft)
    check(done)
    return _new_workbook(done.draft, done.extracts, terms, done.record()), done


def new_in_doubt(extracts: Sequence[Extract], lists: Lists) -> bytes:
    """A workbook with no data yet, and the questions on Data sources. Refresh then fills it."""
    _assume_costs(draft := Draft.new(lists))
    return _new_workbook(draft, extracts, (), ())


def _assume_costs(draft: Draft) -> list[str]:
    """With no cost of holding, a plan buys everything at once, and with none of ordering, every period."""
    wanted = {
        "holding_rate": not any((*draft.facts("holding_rate"), *draft.facts("holding_cost"))),
        "order_cost": not any(draft.facts("order_cost")),
    }
    notes = []
    for name, key in (("holding_rate", ITEM), ("order_cost", SUPPLIER)):
        if wanted[name] and name == "holding_rate" and draft.members[PERIOD].calendar is None:
            notes.append(
                "Warning: stock costs nothing to hold. Give a holding_cost, or date the periods with --start."
            )
        elif wanted[name]:
            line = Line({name: ASSUMPTIONS[name].value, "Notes": MARK})
            draft.tables[name] = Table(name, [key, name, "Notes"], [line])
            notes.append(f"{ASSUMPTIONS[name].words} Enter your own figure as {name}.")
    return notes


def _new_workbook(
    draft: Draft, extracts: Sequence[Extract], terms: Iterable[str], report: Sequence[str]
) -> bytes:
    present = {name for table in draft.tables.values() for name in (table.name, *table.parameters)}
    further = [name for name in with_partners(terms) if name not in present]
    for name, columns in (("demand", [PERIOD, ITEM, "demand"]), ("offers", [SUPPLIER, ITEM, "unit_price"])):
        if name not in present and columns[-1] not in (*present, *further):
            draft.tables[name] = Table(name, columns, [])
    order = list(dict.fromkeys([*_FIRST, *(name for name in TABLE_NAMES if name not in LISTS), *LISTS]))
    tables = [as_entry(draft, draft.tables[name]) for name in order if name in draft.tables]
    tables += [list_table(name, ()) for name in lists_needed(further) if name not in present]
    tables += [empty_table(name, draft.members, [*further, *present]) for name in further]
    (sources := Sources()).record(extracts)
    trust.allow(sources.book_id, (extract.file.path for extract in extracts))
    sheet = sources.entry(set(), report)
    sheet.names.update(Freshness().names_after(extracts) if report else {})
    return entry_workbook(
        "your plan", [_ABOUT], [*tables, settings_table(NEW_SETTINGS)], draft.members[PERIOD], sheet
    )


@dataclass
class Import:
    """An import that has been read and checked, and has yet to be written."""

    book: Book
    sources: Sources
    done: Imported
    placement: Placement
    _sheet_names: list[str]

    @classmethod
    def of(cls, book: Book, files: Sequence[DataFile], is_refresh: bool = False) -> "Import":
        """After a roll, a refresh passes over stock and open orders that have not been exported anew."""
        draft, freshness = Draft.of(book), Freshness.read(book)
        outdated = (freshness if is_refresh else Freshness()).outdated
        done = read_in(draft, files, own_lists(book, draft), freshness.was_rolled, outdated)
        if freshness.was_rolled and STOCK in (real := state_in(done.extracts).keys() - done.kept):
            done.notes += square_with_stock(draft, real)
        check(done)
        done.notes += [f"Warning: {notice}" for notice in book.warnings([])]
        return cls(book, Sources.read(book), done, Placement(book, draft), book.sheet_names())

    def fits(self, now: Book) -> bool:
        """Whether the sheets that were read are still the same. In Excel, the user can type meanwhile."""
        tables = self.done.draft.tables.values()
        read = {table.frame.area.sheet for table in tables if table.frame} | {self.sources.title or TITLE}
        if now.sheet_names() != self._sheet_names:
            return False
        return all(now.grid(title) == self.book.grid(title) for title in read & {*self._sheet_names})

    def write(self) -> list[str]:
        """Returns what was done, in words."""
        read = Freshness.read(self.book).names_after(self.done.extracts, self.done.kept)
        self.placement.entry.names.update(read)
        _write(self.book, self.sources, self.done.extracts, self.placement, self.done.record())
        return [*self.done.report(), *self.placement.notes]


def write_doubts(book: Book, extracts: Sequence[Extract]) -> None:
    """Only Data sources changes. It gets the files, and the questions about them."""
    _write(book, Sources.read(book), extracts)


def _write(
    book: Book,
    sources: Sources,
    extracts: Sequence[Extract],
    placement: Placement | None = None,
    report: Sequence[str] = (),
) -> None:
    if sources.title and (found := book.obstacle(sources.title, ())):
        raise refuse(
            f"An import rewrites the sheet {sources.title}, and it holds {found} of yours.", "Move that."
        )
    sources.record(extracts)
    taken = placement.taken if placement else {title.casefold() for title in book.sheet_names()}
    sheets, names = sources.entry(taken, report)
    if placement:
        sheets, names = [*placement.entry.sheets, *sheets], placement.entry.names | names
    names[ownership.FORMAT_NAME] = str(ownership.FORMAT_VERSION)
    book.write(
        sheets, {sheet.key: sheet.title for sheet in sheets}, names, placement.edits if placement else None
    )
    trust.allow(sources.book_id, (extract.file.path for extract in extracts))
