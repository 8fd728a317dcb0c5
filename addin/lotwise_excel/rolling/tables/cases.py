"""Says which members a record is for, so that two ways of writing the same case compare equal."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from datetime import date

from lotwise.inputs.headers import DATE, ORDER, VALID_FROM, VALID_TO
from lotwise.problem.catalogue import LEVEL, PERIOD, POINT, SETTING, SUPPLIER, VALUE_TABLES
from lotwise.problem.dates import possible_orders, read_day, readings
from lotwise.problem.faults import BadValue
from lotwise.problem.members import Members, number_of
from lotwise.problem.text import fold, identifier, is_all
from lotwise_excel.rolling.tables.records import Record

EARLY = "before the first period"


def keys_of(name: str) -> list[str]:
    """The roles that tell one value of a parameter, or one setting, from another."""
    if name not in VALUE_TABLES:
        return [SETTING]
    lines = [SUPPLIER, ORDER] if name == "open_orders" else []
    return [*VALUE_TABLES[name].allowed_keys, VALID_FROM, VALID_TO, *lines]


class Cases:
    """For the records of one table that give the parameter `name`."""

    def __init__(self, name: str, records: Sequence[Record], members: Mapping[str, Members]) -> None:
        self._name, self._members = name, members
        self._orders = possible_orders(record.values.get(DATE) for record in records)
        self._known: dict[tuple[str, type, object], Hashable] = {}

    def day(self, record: Record) -> date | None:
        """The day of a dated line."""
        if (cell := record.values.get(DATE)) is not None and readings(cell):
            with suppress(BadValue):
                return read_day(cell, self._orders)
        return None

    def of(self, record: Record, keys: Sequence[str]) -> tuple[Hashable, ...]:
        return tuple(
            self._period(record) if key == PERIOD else self._member(key, record.values.get(key))
            for key in keys
        )

    def _period(self, record: Record) -> Hashable:
        periods = self._members[PERIOD]
        if not periods.calendar or not (day := self.day(record)):
            return self._member(PERIOD, record.values.get(DATE) or record.values.get(PERIOD))
        position = periods.calendar.holding(day)
        if position < 0 and self._name != "open_orders":
            return EARLY
        return day if position == len(periods) else range(max(position, 0), max(position, 0) + 1)

    def _member(self, key: str, cell: object) -> Hashable:
        if (key, type(cell), cell) not in self._known:
            self._known[key, type(cell), cell] = self._select(key, cell)
        return self._known[key, type(cell), cell]

    def _select(self, key: str, cell: object) -> Hashable:
        if key == SETTING:
            return identifier(cell)
        if key == LEVEL:
            return 1 if cell is None else number_of(LEVEL, cell)
        if key == POINT and cell is not None:
            return None if is_all(cell) else number_of(POINT, cell) or fold(cell)
        if key in self._members and (self._name, key) != ("open_orders", SUPPLIER):
            listed = self._members[key]
            with suppress(BadValue):
                return range(len(listed))[slice(None) if cell is None else listed.select(cell).span]
        return None if cell is None else fold(cell)
