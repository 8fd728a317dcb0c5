"""Reads files into a draft of the workbook, and says what that did."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from lotwise.inputs.headers import UNIT, VALID_FROM, VALID_TO, word
from lotwise.problem.catalogue import KEYS, LISTS, PERIOD
from lotwise.problem.naming import listing
from lotwise.problem.text import label
from lotwise_excel.importing.account import account_of
from lotwise_excel.importing.converting import currencies
from lotwise_excel.importing.converting.cell_reader import CellReader, is_marked
from lotwise_excel.importing.converting.converter import Converter
from lotwise_excel.importing.converting.stock_units import settle_units
from lotwise_excel.importing.drafting import changes, merging, parameter_tables
from lotwise_excel.importing.drafting.changes import Change
from lotwise_excel.importing.drafting.draft import LIST_CAPTIONS, Draft, Table
from lotwise_excel.importing.drafting.offers import offers_table, terms_in_offers
from lotwise_excel.importing.drafting.placed_orders import ORDERS, net_off_placed
from lotwise_excel.importing.opening.data_files import open_file
from lotwise_excel.importing.opening.reshaping import reshape
from lotwise_excel.importing.opening.sap_joins import join_tables
from lotwise_excel.importing.recognising.by_values import judge
from lotwise_excel.importing.records.choices import DataFile
from lotwise_excel.importing.records.directory import Directory
from lotwise_excel.importing.records.file_table import Extract, Line
from lotwise_excel.importing.vocabulary.kinds import ITEMS, PRICE_LIST, RATES, SUPPLIERS
from lotwise_excel.importing.vocabulary.meanings import COVER_DAYS, LEAD_WEEKS, NOT_USED, meaning_of
from lotwise_excel.importing.vocabulary.phrases import has_words
from lotwise_excel.sheet.notices import BadWorkbook, Notice

MOST_PROBLEMS = 30
_NEED_DATED_PERIODS = ("lead_time_days", LEAD_WEEKS, COVER_DAYS, VALID_FROM, VALID_TO)


class InDoubt(BadWorkbook):
    """Some columns need the user's word. The extracts have the doubts, and all else that was recognised."""

    def __init__(self, extracts: Sequence[Extract], problems: Sequence[Notice] = ()) -> None:
        super().__init__(problems or [doubt for extract in extracts for doubt in extract.doubts.values()])
        self.extracts = extracts


@dataclass
class Imported:
    draft: Draft
    extracts: list[Extract]
    changes: list[Change] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    kept: dict[str, str] = field(default_factory=dict)  # the parameters that were left alone, and why

    @property
    def removes_any(self) -> bool:
        return any(change.removed for change in self.changes)

    def _accounts(self) -> list[str]:
        return [line for extract in self.extracts for line in account_of(extract)]

    def record(self) -> list[str]:
        """For the sheet Data sources. It has no old figure, which could be taken for one that still holds."""
        details = [*(change.counts for change in self.changes), *self.notes]
        return [*self._accounts(), "What it changed", *(f"  {line}" for line in details)]

    def digest(self) -> list[str]:
        """For a message box, which may show only the first lines: counts, warnings, then what is left out."""
        counts = [change.lines()[0] for change in self.changes]
        of_files = [(e.name, line.strip()) for e in self.extracts for line in account_of(e)[1:]]
        warned = [f"{name}: {line}" for name, line in of_files if line.startswith("Warning")]
        unused = [account_of(extract)[0] for extract in self.extracts if not extract.kind]
        rows = [f"{name}: {line}" for name, line in of_files if re.match(r"Left out \d", line)]
        notes = sorted(self.notes, key=lambda note: not note.startswith("Warning"))
        return [*counts, *warned, *notes, *unused, *rows]

    def report(self) -> list[str]:
        return [*self._accounts(), *(line for change in self.changes for line in change.lines()), *self.notes]


def read_in(
    draft: Draft,
    files: Sequence[DataFile],
    own_lists: Sequence[str] = tuple(LISTS),
    was_rolled: bool = False,
    outdated: Callable[[Sequence[Extract]], dict[str, str]] = lambda extracts: {},
) -> Imported:
    """Changes the draft. Raises BadWorkbook with all that is wrong or in doubt.

    The files that replace values are read as one set. Those that are merged follow, one by one. Only the
    lists in `own_lists` may gain columns for descriptions. `outdated` names the parameters to leave alone.
    """
    directory = _directory(draft)
    extracts = [extract for file in files for extract in open_file(file, draft.members)]
    join_tables(extracts)
    for extract in extracts:
        reshape(extract, draft.members[PERIOD])
    judge(extracts, directory, any(draft.facts("unit_price")))
    done = Imported(draft, extracts, notes=_unknown_headers(files, extracts))
    with _as_questions(extracts):
        used = _convert(extracts, draft, directory)
        done.kept = outdated(used)
        done.notes += done.kept.values()
        if was_rolled and ORDERS not in done.kept:
            done.notes += net_off_placed(draft, used)
        replacing = [extract for extract in used if not extract.choices.merges]
        for group in filter(None, [replacing, *([extract] for extract in used if extract.choices.merges)]):
            _bring_in(done, group)
    _update_lists(done, directory, own_lists)
    done.notes += [*currencies.ask_for_rates(draft), *_undated_orders(draft, extracts)]
    return done


@contextmanager
def _as_questions(extracts: Sequence[Extract]) -> Iterator[None]:
    """A problem that a flag would settle is a doubt, since the sheet Data sources can settle it too."""
    try:
        yield
    except InDoubt:
        raise
    except BadWorkbook as bad:
        asked = {each.where.sheet: each for each in bad.problems if each.where and "--" in each.remedy}
        if not asked:
            raise
        for extract in (extract for extract in extracts if extract.name in asked):
            extract.doubts[None] = asked[extract.name]
        raise InDoubt(extracts, bad.problems) from None


def _directory(draft: Draft) -> Directory:
    directory = Directory(draft.members, draft.carries_on)
    for name, key in LISTS.items():
        for line in draft.tables[name].lines if key in LIST_CAPTIONS and name in draft.tables else ():
            if (position := draft.members[key].position(line.values.get(key))) is not None:
                words = {role: label(text) for role, text in line.only(*LIST_CAPTIONS[key]).values.items()}
                directory.captions[key, position] = words
                for role in words.keys() - {UNIT}:
                    directory.also_called(key, position, words[role])
    return directory


def _convert(extracts: Sequence[Extract], draft: Draft, directory: Directory) -> list[Extract]:
    """Lists come first, so that the members keep their order, and other files can use their names."""
    periods = draft.members[PERIOD]
    used = [extract for extract in extracts if extract.kind]
    used.sort(key=lambda extract: (extract.kind not in (ITEMS, SUPPLIERS), extract.kind is not PRICE_LIST))
    for extract in used if periods.calendar is None else ():
        needing = [m for m in _NEED_DATED_PERIODS if m in extract.columns and extract.kind is not RATES]
        extract.waiting = {meaning: extract.columns.pop(meaning) for meaning in needing}
        if titles := [
            extract.titles[n] for own in extract.waiting.values() for n in own if extract.distinct[n]
        ]:
            extract.notes.append(
                f"Warning: figures in days and validity need dated periods, so {listing(titles)} could "
                f"not be used. Enter each period's first day in the list periods, and import again."
            )
    readers = {extract: CellReader(extract, used, periods) for extract in used}
    if any(extract.doubts for extract in extracts):
        raise InDoubt(extracts)
    problems = [
        problem for extract in used for problem in Converter(extract, readers[extract], directory).run()
    ]
    empty = [
        e for e in used if not e.lines and (not e.choices.is_raw or not any(other.lines for other in used))
    ]
    if problems or empty or not used:
        nothing = [
            Notice(" ".join([f"{e.name} has no rows to import.", *map(str.strip, account_of(e)[1:])]))
            for e in empty or extracts
        ]
        raise BadWorkbook(problems[:MOST_PROBLEMS] or nothing)
    for extract in used:
        currencies.note_currencies(extract)
        if extract.kind is RATES:
            currencies.end_older_rates(extract, periods.calendar.starts[0] if periods.calendar else None)
    settle_units(used, draft.tables["offers"].lines if "offers" in draft.tables else (), directory)
    parameter_tables.only_bought_items_marked(used)
    return used


def _unknown_headers(files: Sequence[DataFile], extracts: Sequence[Extract]) -> list[str]:
    """A column that the user named, or that was read the last time, may be gone."""
    notes: dict[str, None] = {}
    for file in files:
        alike = [extract for extract in extracts if extract.choices.columns == file.choices.columns]
        titles = {word(title) for extract in alike for title in extract.titles}
        for theirs, ours in file.choices.columns.items():
            if meaning_of(ours) != NOT_USED and not {word(theirs), word(theirs.rpartition(":")[2])} & titles:
                notes[f'Warning: there is no column "{theirs}", which was to mean {ours}.'] = None
    return list(notes)


def _undated_orders(draft: Draft, extracts: Sequence[Extract]) -> list[str]:
    """A stock report's column of what is on order has no dates. Without it, the plan would buy that again."""
    return [
        f'Warning: {extract.name} has "{title}" with no dates, and it was left out. Import the open orders, '
        "or the plan buys these again."
        for extract in extracts
        for n, title in enumerate(extract.titles)
        if has_words(title, "on order|on purch order|incoming( quantity)?$")
        and extract.meaning(n) == NOT_USED
        and any(map(is_marked, extract.distinct[n]))
        and not any(draft.facts("open_orders"))
    ]


def _tables(draft: Draft, extracts: Sequence[Extract]) -> list[Table]:
    offers = offers_table(extracts)
    givers: dict[str, list[Extract]] = {}
    for extract in sorted(extracts, key=lambda extract: extract.kind is not PRICE_LIST):
        for name in (
            name for name in parameter_tables.given_by(extract) if name not in terms_in_offers(extract)
        ):
            givers.setdefault(name, []).append(extract)
    tables = [parameter_tables.own_table(name, sources) for name, sources in givers.items()]
    for table in (table for table in tables if offers and table.name != "blocked"):
        table.lines = list(parameter_tables.items_before_suppliers(table, offers.lines if offers else ()))
    if offers and offers.parameters == ["unit_price"] and {*offers.columns} <= {*KEYS, "unit_price"}:
        has_own = "unit_price" in draft.tables or any(word(e.choices.table) == "unitprice" for e in extracts)
        if has_own and "unit_price" not in draft.tables.get("offers", Table("offers", [], [])).columns:
            offers.name = "unit_price"
    return [*filter(None, [offers]), *tables]


def _bring_in(done: Imported, extracts: Sequence[Extract]) -> None:
    draft, merges = done.draft, extracts[0].choices.merges
    tables = [table for table in _tables(draft, extracts) if table.name not in done.kept]
    terms = list(
        {"unit_price": None, "price_break": None}
        | {name: None for t in tables if t.name in ("offers", "unit_price") for name in t.parameters}
    )
    before = {
        name: changes.snapshot(draft, name)
        for name in (*terms, *(t.name for t in tables if t.name != "offers"))
    }
    for table in tables if not merges else ():
        done.notes += merging.clear(draft, table)
    for table in tables:
        if not merges and not table.filled_lines() and table.name not in draft.tables:
            continue
        done.notes += (merging.merge if merges else merging.replace)(draft, table)
    for table in tables:
        if table.name in ("offers", "unit_price"):
            done.changes.append(changes.of_offers(draft, terms, {name: before[name] for name in terms}))
        elif table.name not in terms and (before[table.name] or table.filled_lines()):
            done.changes.append(changes.of_values(draft, table.name, before[table.name]))


def _update_lists(done: Imported, directory: Directory, own_lists: Sequence[str]) -> None:
    for name, key in LISTS.items():
        if added := directory.added(key):
            table = done.draft.tables.setdefault(name, Table(name, [key], []))
            table.lines += [Line({key: each}) for each in added]
            done.changes.append(Change(name, list(map(label, added)), [], [], directory.listed[key]))
            done.notes += _not_in_their_list(done.extracts, name, added)
        for role in LIST_CAPTIONS.get(key, ()):
            done.notes += _write_captions(done.draft, directory, name, role, name in own_lists)


def _not_in_their_list(extracts: Sequence[Extract], name: str, added: Sequence[object]) -> list[str]:
    """Where the files include a list of items or suppliers, a name that it lacks may be a mistake."""
    lists = [extract for extract in extracts if extract.kind and extract.kind.name == name]
    listed = {line.values.get(LISTS[name]) for extract in lists for line in extract.lines}
    if listed and (others := [label(each) for each in added if each not in listed]):
        return [f"Warning: the list of {name} lacks {listing(others)}, which other files name."]
    return []


def _write_captions(draft: Draft, directory: Directory, name: str, role: str, may_widen: bool) -> list[str]:
    """Descriptions go into their list if it has or may get the column, and else beside the offers."""
    key, host = LISTS[name], draft.tables[name]
    if role not in host.columns and not may_widen:
        if "offers" not in draft.tables or not draft.tables["offers"].is_laid_out:
            has_any = any(role in words for (of, _), words in directory.captions.items() if of == key)
            note = f"Each {role} was left out. To keep them, add a column {role} to the list {name}."
            return [note] if has_any else []
        host = draft.tables["offers"]
    for line in host.lines:
        words = directory.caption(key, line.values.get(key), role)
        if words and label(line.values.get(role)) != words:
            line.values[role] = words
            host.add_column(role)
    return []
