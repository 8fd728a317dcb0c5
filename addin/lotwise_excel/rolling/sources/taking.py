"""Takes real stock and open orders, and the new last period's values, from the workbook's data sources.

Everything else in those files is left to Refresh, so that a roll overwrites nothing that the planner typed.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from lotwise import Result
from lotwise.inputs.headers import DATE
from lotwise.problem.catalogue import LISTS, PARAMETERS, PERIOD
from lotwise.problem.members import Members
from lotwise.problem.naming import listing, period_name
from lotwise.problem.text import label
from lotwise.results.result import audited_plan
from lotwise_excel.importing import trust
from lotwise_excel.importing.account import account_of
from lotwise_excel.importing.drafting.carried_over import EXPIRY, square_with_stock
from lotwise_excel.importing.drafting.draft import Table
from lotwise_excel.importing.drafting.placed_orders import NETTED
from lotwise_excel.importing.freshness import (
    ORDERS,
    STATE,
    STOCK,
    Freshness,
    LastRead,
    as_names,
    not_changed,
    state_in,
)
from lotwise_excel.importing.pipeline import Imported
from lotwise_excel.importing.records.choices import DataFile
from lotwise_excel.importing.records.file_table import Extract, Line
from lotwise_excel.importing.sources_sheet import TITLE, Sources
from lotwise_excel.importing.vocabulary.kinds import KINDS
from lotwise_excel.rolling.comparing import Reading
from lotwise_excel.rolling.next_period import NextPeriod
from lotwise_excel.rolling.sources import reconciling
from lotwise_excel.rolling.sources.reading import (
    Access,
    draft_of,
    listed_files,
    read_what_can_be,
    table_of,
)
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.notices import BadWorkbook, Notice

_KINDS_OF_STATE = [kind.name for kind in KINDS if kind.main in STATE]


def take_real_figures(
    book: Book, result: Result, before: Mapping[str, pd.DataFrame], wanted: NextPeriod, access: Access
) -> list[str]:
    """Changes `wanted`, and returns the parameters of the state that are now real.

    `before` has the tables before the roll. Raises BadWorkbook only if newer files were named, and fail.
    """
    return _Taking(book, result, before, wanted, access).run()


class _Taking:
    def __init__(
        self,
        book: Book,
        result: Result,
        before: Mapping[str, pd.DataFrame],
        wanted: NextPeriod,
        access: Access,
    ) -> None:
        self._book, self._result, self._before, self._access = book, result, before, access
        self._wanted, self._planned = wanted, replace(wanted, tables=dict(wanted.tables))
        self._freshness = Freshness.read(book)
        # Until a file proves newer, whatever was read is from before the roll.
        known = {STOCK: LastRead(), ORDERS: LastRead(), **self._freshness.reads}
        self._reads = {name: read._replace(is_rolled=True) for name, read in known.items()}

    def run(self) -> list[str]:
        wanted, real = self._wanted, []
        try:
            if not (sources := Sources.read(self._book)).files and not self._access.newer:
                return []
            trial = replace(wanted, tables=dict(wanted.tables), repeated=list(wanted.repeated), notes=[])
            real = self._take(sources, trial)
            wanted.tables, wanted.repeated, wanted.sources = trial.tables, trial.repeated, trial.sources
            wanted.notes += trial.notes
        except BadWorkbook as bad:
            if self._access.newer:
                raise
            wanted.notes.append(f"Warning: the data sources were not used. {bad.problems[0]}")
        wanted.sources.names.update(as_names(self._reads))
        return real

    def _take(self, sources: Sources, wanted: NextPeriod) -> list[str]:
        listed, refused = listed_files(self._book, self._access)
        if refused:
            wanted.notes.append(
                f"You have not allowed this workbook to open {listing(list(map(str, refused)))}, so it did "
                "not. If they are yours, give --yes, or allow them with Refresh."
            )
        # A part of the stock or of the open orders would pass for the whole.
        barred = {file.choices.table for file in listed if file.path in refused}
        if not (
            files := [
                file for file in listed if file.path not in refused and file.choices.table not in barred
            ]
        ):
            return []
        done, trouble = read_what_can_be(self._planned.tables, files, _KINDS_OF_STATE)
        if trouble:
            wanted.notes.append(f"Warning: only stock and open orders could be read. {trouble.problems[0]}")
        givers = state_in(done.extracts)
        stale = {name: self._unchanged(name, own, files) for name, own in givers.items()}
        real = [name for name in givers if not stale[name]]
        for name, own in givers.items():
            self._take_state(name, own, stale[name], done, wanted)
        self._reconcile(real, wanted)
        self._take_new_period(done, wanted)
        self._require_no_new_faults(wanted)
        for name, own in givers.items():
            if name in real or not self._reads.get(name, LastRead()).digests:
                self._reads[name] = LastRead.of(own, is_rolled=name not in real)
        trust.allow(sources.book_id, (file.path for file in files))
        if self._access.newer:
            self._record_paths(sources, listed, wanted)
        return real

    def _unchanged(self, name: str, givers: Sequence[Extract], files: Sequence[DataFile]) -> list[Extract]:
        """A workbook from before there were digests has only its tables to compare the files with."""
        if self._reads.get(name, LastRead()).digests:
            return self._freshness.unchanged(name, givers)
        if stale := self._freshness.unchanged(
            name, (e for e in givers if e.file.path not in self._access.newer)
        ):
            return stale
        again, _ = read_what_can_be(self._before, files, _KINDS_OF_STATE)
        is_news = any(c.table == name and (c.added or c.changed or c.removed) for c in again.changes)
        return [] if is_news else list(givers)

    def _take_state(
        self,
        name: str,
        givers: Sequence[Extract],
        stale: Sequence[Extract],
        done: Imported,
        wanted: NextPeriod,
    ) -> None:
        if stale:
            wanted.notes.append(
                f"{name} is the plan's, because {not_changed(stale)} since it was last read. Such "
                "figures are last period's: export them anew, and refresh."
            )
            return
        table = done.draft.tables.get(name) or Table(name, [*PARAMETERS[name].keys, name], [])
        table.lines, unknown = self._listed_only(table, table.filled_lines())
        wanted.tables[name] = table.to_pandas()
        note = f"{name} is from {_names(givers)}."
        if name == STOCK:
            note += f" {reconciling.stock_differences(self._result, self._planned.tables, wanted)}"
        wanted.notes.append(note)
        wanted.notes += [each for each in done.notes if name == ORDERS and each.startswith(NETTED)]
        if unknown:
            wanted.notes.append(
                f"Its rows for {listing(unknown)} were left out: they are not listed. Refresh adds them."
            )
        for extract in givers:
            remarks = (line.strip() for line in account_of(extract)[1:])
            wanted.notes += [
                f"{extract.name}: {line}" for line in remarks if re.match(r"Warning|Left out \d", line)
            ]

    def _listed_only(self, table: Table, lines: Sequence[Line]) -> tuple[list[Line], list[str]]:
        """The lines whose members the workbook lists, and the names of the others."""
        members = audited_plan(self._result).problem.members
        keys = {key for name in table.parameters for key in PARAMETERS[name].keys if key in members} - {
            PERIOD
        }
        kept, unknown = [], dict[str, None]()
        for line in lines:
            names = {key: line.values[key] for key in keys if line.values.get(key) is not None}
            strangers = [label(name) for key, name in names.items() if not members[key].knows(name)]
            unknown |= dict.fromkeys(strangers)
            if not strangers:
                kept.append(line)
        return kept, list(unknown)

    def _reconcile(self, real: Sequence[str], wanted: NextPeriod) -> None:
        if ORDERS in real:
            wanted.notes += reconciling.missing_orders(self._result, wanted)
        if ORDERS in real and STOCK not in real:
            wanted.notes += reconciling.correct_planned_stock(self._result, wanted)
        if STOCK in real and ORDERS not in real:
            wanted.notes.append(
                f"Whatever was due before the new first period is taken to be in that stock, and the rest "
                f"to be on its way. Correct {ORDERS} for any delivery that came early or is late."
            )
        if real:
            draft = draft_of({name: wanted.tables[name] for name in wanted.tables.keys() & {*LISTS, *STATE}})
            wanted.notes += square_with_stock(draft, real)
            if EXPIRY in draft.tables:
                wanted.tables[EXPIRY] = draft.tables[EXPIRY].to_pandas()

    def _take_new_period(self, done: Imported, wanted: NextPeriod) -> None:
        """Where a file has values for the new last period, they take the place of the repeated ones."""
        added, later = wanted.step.added, wanted.step.later
        for name, table in done.draft.tables.items() if added is not None else ():
            givers = [e for e in done.extracts if any(_gives(line, table, later) for line in e.lines)]
            if name in STATE or name not in wanted.tables or not givers:
                continue
            old = table_of(name, wanted.tables[name])
            lines, _ = self._listed_only(table, [line for line in table.lines if _gives(line, table, later)])
            if not lines or not {PERIOD, DATE} & {*old.columns}:
                continue
            old.lines = [line for line in old.lines if not _is_in_last(line, later)] + lines
            for line in lines:
                if DATE in old.columns:
                    line.values[DATE] = later.calendar.starts[-1] if later.calendar else added
                for role in (role for role in table.columns if role in line.values and role != PERIOD):
                    old.add_column(role)
            wanted.tables[name] = old.to_pandas()
            wanted.repeated = [each for each in wanted.repeated if each != name]
            wanted.notes.append(f"{name} for {period_name(later, added)} is from {_names(givers)}.")

    def _require_no_new_faults(self, wanted: NextPeriod) -> None:
        planned = self._planned.tables
        if all(table is planned.get(name) for name, table in wanted.tables.items()):
            return
        if faults := Reading.of(wanted.tables).faults:
            known = {fault.message for fault in Reading.of(planned).faults}
            if new := [fault for fault in faults if fault.message not in known]:
                raise BadWorkbook(Notice(fault.message, fault.remedy) for fault in new)

    def _record_paths(self, sources: Sources, files: Sequence[DataFile], wanted: NextPeriod) -> None:
        """The next refresh is to read the newer files."""
        if found := self._book.obstacle(sources.title or TITLE, ()):
            wanted.notes.append(
                f"The sheet {sources.title} holds {found} of yours, so it still lists the old files."
            )
            return
        for source, file in zip(sources.files, files, strict=True):
            if file.path in self._access.newer:
                source.file = file
        wanted.sources = sources.entry(set(), wanted.notes)


def _names(extracts: Sequence[Extract]) -> str:
    return listing([extract.name for extract in extracts])


def _is_in_last(line: Line, periods: Members) -> bool:
    when = line.values.get(PERIOD, line.values.get(DATE))
    return when is not None and periods.knows(when) and periods.select(when).span.start == len(periods) - 1


def _gives(line: Line, table: Table, periods: Members) -> bool:
    """Whether a line has one of the table's values for the last period."""
    has_value = any(line.values.get(name) is not None for name in table.parameters)
    return has_value and _is_in_last(line, periods)
