"""Reads a workbook as Solve would, and says where it differs from the tables it should hold."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lotwise import Problem
from lotwise.inputs.read import read_tables
from lotwise.problem.catalogue import LISTS
from lotwise.problem.faults import Fault
from lotwise.problem.resolved import Resolved
from lotwise.problem.row import Row
from lotwise.problem.text import fold
from lotwise.problem.uncertainty import Uncertain
from lotwise_excel.reading.frames import Frame
from lotwise_excel.reading.inputs import locate, read_frames, set_aside
from lotwise_excel.rolling.tables.shape import DoesNotFit
from lotwise_excel.sheet.book import Book

_DIGITS = 12  # Excel keeps 15, and sums in another order lose a few.


@dataclass(frozen=True)
class Reading:
    """A problem with its faults. The next period's tables can have some, as when a price runs out."""

    problem: Problem
    faults: list[Fault]

    @classmethod
    def of(cls, tables: Mapping[str, pd.DataFrame]) -> "Reading":
        problem, findings = read_tables(tables, {})
        return cls(problem, list(findings.faults))

    @classmethod
    def of_frames(cls, frames: Mapping[str, Frame]) -> "Reading":
        return cls.of({name: frame.to_pandas() for name, frame in frames.items()})


def frames_of(book: Book) -> dict[str, Frame]:
    """The tables that a solve reads. Raises DoesNotFit for those that it cannot."""
    set_aside(located := locate(book))
    frames = read_frames(located)
    if located.broken:
        raise DoesNotFit(located.broken, "it could not be read once it was edited")
    return frames


def differences(found: Reading, wanted: Reading) -> list[str]:
    """The lists and parameters that differ, and "settings" if any of those does."""
    one, other = found.problem, wanted.problem
    lists = [name for name, key in LISTS.items() if one.members[key].labels != other.members[key].labels]
    if lists:
        return lists
    names = [name for name in one.data if not _is_same(one.data[name], other.data[name])]
    if "open_orders" not in names and _order_lines(one) != _order_lines(other):
        names.append("open_orders")
    later = _later_lines(one), _later_lines(other)
    names += [name for name in {**later[0], **later[1]} if later[0].get(name) != later[1].get(name)]
    settings = (one.settings.values, other.settings.values)
    if any(_rounded(settings[0][name]) != _rounded(value) for name, value in settings[1].items()):
        names.append("settings")
    return list(dict.fromkeys(names))


def tables_at_fault(found: Reading, wanted: Reading) -> list[str]:
    """The tables with a fault that the wanted ones do not have."""
    known = {fault.message for fault in wanted.faults}
    new = (fault for fault in found.faults if fault.message not in known)
    return list(dict.fromkeys(fault.place.table if fault.place else "" for fault in new))


def _rounded(number: float) -> str:
    return f"{number + 0.0:.{_DIGITS}g}"


def _signature(row: Row) -> Hashable:
    """Equal for two rows that give the same value, whatever the order of its points."""
    if not isinstance(row.value, Uncertain):
        return _rounded(row.value), row.profile and tuple(row.profile)
    numbers, weights = (tuple(map(_rounded, each)) for each in (row.value.numbers, row.value.weights))
    return row.value.form, tuple(sorted(zip(numbers, weights, strict=True))) if weights else numbers


def _is_same(one: Resolved, other: Resolved) -> bool:
    if not one.rows and not other.rows:
        return True
    known: dict[Hashable, int] = {}
    default = (_rounded(one.parameter.default), None)
    coded = [
        np.array([known.setdefault(each, len(known)) for each in (*map(_signature, data.rows), default)])[
            data.winner
        ]
        for data in (one, other)
    ]
    return one.values.shape == other.values.shape and bool((coded[0] == coded[1]).all())


def _later_lines(problem: Problem) -> dict[str, dict[Hashable, str]]:
    """What is due after the last period: by table, the units for each period, item, buyer and order."""
    sums: dict[str, dict[Hashable, float]] = {}
    for line in (line for line in problem.later if line.quantity):
        own = sums.setdefault(line.table, defaultdict(float))
        for item in range(len(problem.items))[line.items]:
            own[line.ahead, item, line.buyers.start, fold(line.number)] += line.quantity
    return {name: {case: _rounded(units) for case, units in own.items()} for name, own in sums.items()}


def _order_lines(problem: Problem) -> Counter[Hashable]:
    """The open orders that have a number or a supplier, which the result sheets show."""
    return Counter(
        (line.period, line.item, _rounded(line.quantity), fold(line.number), fold(line.supplier))
        for line in problem.captions.open_orders
        if line.quantity and (line.number is not None or line.supplier is not None)
    )
