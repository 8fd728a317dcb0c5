"""Edits a copy of the planner's workbook until it reads as the next period's tables."""

from collections.abc import Callable, Mapping

from lotwise.problem.catalogue import LISTS
from lotwise.problem.members import Members
from lotwise.problem.text import fold
from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.books.saved.package import Package
from lotwise_excel.entry.sheets import Entry
from lotwise_excel.reading.frames import Frame
from lotwise_excel.rolling import results
from lotwise_excel.rolling.comparing import Reading, differences, frames_of, tables_at_fault
from lotwise_excel.rolling.editing import marks
from lotwise_excel.rolling.editing.applying import apply
from lotwise_excel.rolling.editing.changes import Changes
from lotwise_excel.rolling.editing.document import Document
from lotwise_excel.rolling.editing.remarks import Remarks
from lotwise_excel.rolling.fresh import add_sheets, new_sheets
from lotwise_excel.rolling.next_period import NextPeriod
from lotwise_excel.rolling.tables.fitting import fit, tables_with
from lotwise_excel.rolling.tables.records import input_cells
from lotwise_excel.rolling.tables.shape import DoesNotFit, NeedsRows, Site
from lotwise_excel.rolling.tables.shifting import shift_table
from lotwise_excel.sheet import ownership

_DIFFERS = "its edited cells did not give the same values"


def rolled_copy(
    book: FileBook, members: Mapping[str, Members], wanted: NextPeriod
) -> tuple[Package, list[str]]:
    """The edited workbook, and what its user should check. `members` are those before the roll.

    A table that cannot be edited is written afresh, and the roll starts again. Raises DoesNotFit if the
    workbook reads wrongly even once every table is.
    """
    afresh: dict[str, str] = {}
    target, frames = Reading.of(wanted.tables), frames_of(book)
    while True:
        attempt = _Attempt(book.reopened(), frames, wanted, target)
        try:
            attempt.roll(members, afresh)
            return attempt.finish()
        except DoesNotFit as misfit:
            tables = [name for name in misfit.tables if name in frames and name not in afresh]
            if not (tables := tables or [name for name in frames if name not in afresh]):
                raise
            afresh |= dict.fromkeys(tables, misfit.reason)


class _Attempt:
    def __init__(
        self, book: FileBook, frames: Mapping[str, Frame], wanted: NextPeriod, target: Reading
    ) -> None:
        self._book, self._frames, self._wanted, self._target = book, frames, wanted, target
        self._remarks, self._notes = Remarks(), list[str]()

    def roll(self, members: Mapping[str, Members], afresh: Mapping[str, str]) -> None:
        """First every table slides on. Whatever then differs is state, or news, and gets its values."""
        self._edit(members, lambda site: self._shift(site, afresh))
        found = Reading.of_frames(self._frames)
        # The dates and numbers of open orders change no plan, so they may differ unseen.
        names = dict.fromkeys([*differences(found, self._target), "open_orders"])
        if lists := [name for name in names if name in LISTS]:
            raise DoesNotFit(lists, _DIFFERS)
        self._edit(self._target.problem.members, lambda site: self._fit(site, list(names)))
        found = Reading.of_frames(self._frames)
        columns = {name: frame.columns for name, frame in self._frames.items()}
        wrong = [
            table
            for name in differences(found, self._target)
            for table in tables_with(name, columns) or [name]
        ]
        if wrong := wrong or tables_at_fault(found, self._target):
            raise DoesNotFit(wrong, _DIFFERS)

    def _edit(self, members: Mapping[str, Members], plan: Callable[[Site], Mapping[str, str]]) -> None:
        """`plan` gathers changes on a site, and returns the tables to write afresh, each with its reason."""
        inputs = input_cells(self._frames)
        site = Site(Document(self._book), self._frames, members, Changes(inputs=inputs), self._remarks)
        try:
            afresh = plan(site)
        except NeedsRows as short:
            document = Document(self._book.reopened())
            apply(document, Changes([short.slide], inputs=inputs), self._remarks)
            self._read(document)
            return self._edit(members, plan)
        entry, notes = new_sheets(site, afresh, self._wanted)
        self._notes += notes
        apply(site.document, site.changes, self._remarks)
        if entry.sheets:
            add_sheets(site.document, entry)
        return self._read(site.document)

    def _read(self, document: Document) -> None:
        self._book = self._book.with_data(document.package.to_bytes(is_packed=False))
        self._frames = frames_of(self._book)

    def _shift(self, site: Site, afresh: Mapping[str, str]) -> Mapping[str, str]:
        for name in (name for name in site.frames if name not in afresh):
            shift_table(site, name, self._wanted.step, name in self._wanted.repeated)
        for title in {frame.area.sheet for frame in site.frames.values()}:
            marks.unmark(site.document, title)
        return afresh

    def _fit(self, site: Site, names: list[str]) -> Mapping[str, str]:
        problem = self._target.problem
        descriptions = {
            fold(problem.items.values[n]): words for n, words in problem.captions.descriptions.items()
        }
        return {name: "" for name in names if not fit(site, name, self._wanted.tables, descriptions)}

    def finish(self) -> tuple[Package, list[str]]:
        notes = [
            *self._wanted.notes,
            *self._notes,
            *self._remarks.sentences(),
            *results.obstacle_notes(self._book),
        ]
        document, sources = Document(self._book), self._wanted.sources
        sheets = [*results.emptied(document, notes, self._wanted.memory), *sources.sheets]
        version = {ownership.FORMAT_NAME: str(ownership.FORMAT_VERSION)}
        add_sheets(document, Entry(sheets, sources.names | version))
        # The request to calculate on opening can itself make a reader distrust saved values.
        if frames_of(self._book.with_data(document.package.to_bytes(is_packed=False))) != self._frames:
            raise DoesNotFit([], _DIFFERS)
        return document.package, notes
