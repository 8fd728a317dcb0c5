"""Settles what 1,234 and 1.234 mean, by the decimal mark that the other numbers in text show."""

import re
from collections.abc import Iterable, Iterator, Mapping

from lotwise.inputs import numbers
from lotwise.inputs.numbers import COMMA, POINT, Written
from lotwise.inputs.table import Table
from lotwise.problem.catalogue import VALUE, VALUE_TABLES, Kind
from lotwise.problem.faults import Findings
from lotwise.problem.text import Unreadable

_ARGUMENT = re.compile(r"(?<=[(;])[^();]+(?=[;)])")
_FORM = re.compile(r"\s*[A-Za-z]+\s*\(")


def settle_numbers(tables: Mapping[str, Table], findings: Findings) -> None:
    """Rewrites the ambiguous values of the tables in place."""
    cells = [
        (table, role, row, cell)
        for table in tables.values()
        for role in table.roles
        if _holds_numbers(table.name, role)
        for row, cell in enumerate(table.column(role))
        if isinstance(cell, str)
    ]
    found = {text: list(numbers_in(text)) for text in {cell for *_, cell in cells}}
    marks = marks_shown(written for listed in found.values() for written in listed)
    money: dict[str, None] = {}
    for table, role, row, cell in cells:
        if any(written.is_ambiguous for written in found[cell]):
            # With nothing else to go by, a point is a decimal point.
            table.column(role)[row] = settled(cell, marks or ({POINT} if COMMA not in cell else set()))
            if not marks and COMMA not in cell:
                remedy = "If the point stands for thousands, enter it as a number."
                findings.warn(
                    f'The text "{cell}" was read with a decimal point.', remedy, table.place(row, role)
                )
        for symbol in (
            written.money for written in found[cell] if written.money and written.money not in money
        ):
            money[symbol] = None
            if len(money) == 2:
                message = f"Amounts are written in {' and '.join(money)}, but such signs convert nothing."
                findings.warn(message, "Give supplier_currency and exchange_rate.", table.place(row, role))


def _holds_numbers(table: str, role: str) -> bool:
    parameter = VALUE_TABLES.get(table if role == VALUE else role)
    return parameter.kind is not Kind.NAME if parameter else role == VALUE


def numbers_in(text: str) -> Iterator[Written]:
    """The text's own number, or the arguments of an uncertain value."""
    parts = _ARGUMENT.findall(text) if _FORM.match(text) else [text]
    return (written for part in parts if (written := numbers.parse(part)))


def marks_shown(found: Iterable[Written]) -> set[str]:
    return {mark for written in found if (mark := written.shows_mark)}


def settled(text: str, marks: set[str]) -> str | Unreadable:
    """The text with its ambiguous numbers written plainly, if just one decimal mark is in use."""
    if len(marks) != 1:
        bad = numbers.ambiguous(text, next(written for written in numbers_in(text) if written.is_ambiguous))
        return Unreadable(bad.message, bad.remedy)

    def plainly(part: str) -> str:
        written = numbers.parse(part)
        if not written or not written.is_ambiguous:
            return part
        number = written.readings[min(marks)]
        return f"{number * 100:.6f}%" if written.is_percent else f"{number:.6f}"

    return _ARGUMENT.sub(lambda match: plainly(match[0]), text) if _FORM.match(text) else plainly(text)
