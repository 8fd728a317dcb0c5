"""Remembers which stock and open orders were read, so that last period's are never taken for this one's.

After a roll, a file that has not changed holds the stock before the period that has gone, and lacks the
orders that were placed in it. A plan made from that would order everything twice.
"""

import hashlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from lotwise.problem.catalogue import GROUPS
from lotwise.problem.naming import listing
from lotwise.problem.text import label
from lotwise_excel.importing.drafting.parameter_tables import given_by
from lotwise_excel.importing.records.file_table import Extract
from lotwise_excel.reading.saved_plan import Saved
from lotwise_excel.sheet.book import Book

STOCK, ORDERS = "initial_stock", "open_orders"
STATE = (STOCK, ORDERS, *(parameter.name for parameter in GROUPS["Carried over"]))
NAME_PREFIX, ROLLED_NAME, _ROLLED = "lotwise_read_", "lotwise_rolled", "rolled"
_DIGEST_LENGTH, _MOST_DIGESTS = 10, 22  # A text in a name can have 255 characters.


class LastRead(NamedTuple):
    """The digests of the files that last gave a parameter, and whether a roll has moved it on since."""

    digests: tuple[str, ...] = ()
    is_rolled: bool = False

    @classmethod
    def of(cls, givers: Iterable[Extract], is_rolled: bool = False) -> "LastRead":
        return cls(tuple(map(digest, givers))[:_MOST_DIGESTS], is_rolled)


def digest(extract: Extract) -> str:
    """Of the rows alone. A title with the time of the export, or another order of rows, is no news."""
    rows = sorted("\t".join(map(label, row.cells)) for row in extract.rows)
    return hashlib.sha256("\n".join(rows).encode(errors="replace")).hexdigest()[:_DIGEST_LENGTH]


def state_in(extracts: Sequence[Extract]) -> dict[str, list[Extract]]:
    """The files that give each parameter that a roll carries over."""
    found: dict[str, list[Extract]] = {}
    for extract in (extract for extract in extracts if extract.kind):
        for name in (name for name in given_by(extract) if name in STATE):
            found.setdefault(name, []).append(extract)
    return found


def as_names(reads: Mapping[str, LastRead]) -> dict[str, str]:
    """The workbook-level names that keep these, such as lotwise_read_open_orders."""
    words = {
        name: [_ROLLED, *read.digests] if read.is_rolled else read.digests for name, read in reads.items()
    }
    return {NAME_PREFIX + name: '"{}"'.format(" ".join(own)) for name, own in words.items()}


@dataclass(frozen=True)
class Freshness:
    """`solved` is when the workbook's plan was made. `was_rolled` says that it has ever been rolled."""

    reads: Mapping[str, LastRead] = field(default_factory=dict)
    solved: datetime = datetime.min
    was_rolled: bool = False

    @classmethod
    def read(cls, book: Book) -> "Freshness":
        reads = {}
        for defined in (each for each in book.names() if each.name.startswith(NAME_PREFIX)):
            words = defined.refers_to.strip('"').split()
            digests = tuple(word for word in words if word != _ROLLED)
            reads[defined.name.removeprefix(NAME_PREFIX)] = LastRead(digests, _ROLLED in words)
        is_dated_by_plan = not all(reads.get(name, LastRead()).digests for name in (STOCK, ORDERS))
        solved = Saved.read(book).when if is_dated_by_plan else datetime.min
        return cls(reads, solved, any(each.name == ROLLED_NAME for each in book.names()))

    def unchanged(self, name: str, givers: Iterable[Extract]) -> list[Extract]:
        """The files that are as they were read. With no digest, those that are older than the plan."""
        if digests := self.reads.get(name, LastRead()).digests:
            return [extract for extract in givers if digest(extract) in digests]
        return [e for e in givers if datetime.fromtimestamp(e.file.path.stat().st_mtime) <= self.solved]

    def outdated(self, extracts: Sequence[Extract]) -> dict[str, str]:
        """The parameters that a refresh must leave as the roll left them, each with a warning."""
        givers, found = state_in(extracts), {}
        for name in (name for name in givers if self.reads.get(name, LastRead()).is_rolled):
            if stale := self.unchanged(name, givers[name]):
                found[name] = (
                    f"Warning: {name} was kept as the roll left it, because {not_changed(stale)} since it "
                    "was last read. Export it anew. To take it as it is, use Import."
                )
        if STOCK in found and ORDERS in givers and ORDERS not in found:
            found[ORDERS] = (
                f"Warning: {ORDERS} was kept too. Beside the plan's stock, a late order would count twice, "
                "and an early one not at all."
            )
        return found

    def names_after(self, extracts: Sequence[Extract], kept: Collection[str] = ()) -> dict[str, str]:
        """The names that record an import of these files, which left the parameters in `kept` alone."""
        givers = {name: own for name, own in state_in(extracts).items() if name not in kept}
        reads = {name: LastRead.of(own) for name, own in givers.items()}
        for name, own in givers.items():  # A merged file joins those that were read before it.
            if all(extract.choices.merges for extract in own):
                both = dict.fromkeys([*reads[name].digests, *self.reads.get(name, LastRead()).digests])
                reads[name] = LastRead(tuple(both)[:_MOST_DIGESTS])
        return as_names(reads)


def not_changed(stale: Sequence[Extract]) -> str:
    """As in "stock.csv has not changed"."""
    return f"{listing([extract.name for extract in stale])} {'have' if stale[1:] else 'has'} not changed"
