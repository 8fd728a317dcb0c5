"""When the rows of a table hold: on a Date, or from Valid from to Valid to."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from lotwise.inputs.headers import DATE, VALID_FROM, VALID_TO
from lotwise.inputs.table import Table
from lotwise.problem import text
from lotwise.problem.dates import possible_orders, read_day, readings
from lotwise.problem.faults import BadValue, Findings, Place
from lotwise.problem.members import Members, Selection, one_member

NEEDS_DATES = "Enter each period's first day in the list periods."


class Outside(NamedTuple):
    """A date that no period holds."""

    is_early: bool


class Validity(NamedTuple):
    """The positions of the periods in which a row holds, and the day from which it does."""

    periods: range
    since: date


class DateColumn:
    """Selects periods for the cells of a Date column. Overdue open orders arrive in the first period."""

    def __init__(self, table: Table, periods: Members) -> None:
        self._periods, self._takes_overdue = periods, table.name == "open_orders"
        self._orders = possible_orders(table.column(DATE))

    def select(self, cell: object) -> Selection | Outside:
        """A cell that is no date is read as under Period, so it may be "all" or a range."""
        if not readings(cell) or (self._periods.calendar is None and self._periods.knows(cell)):
            return self._periods.select(cell)
        if (calendar := self._periods.calendar) is None:
            raise BadValue("A date needs dated periods to fall in.", NEEDS_DATES)
        position = calendar.holding(read_day(cell, self._orders))
        if position == len(self._periods) or (position < 0 and not self._takes_overdue):
            return Outside(is_early=position < 0)
        return one_member(max(position, 0))


def validities(table: Table, periods: Members, findings: Findings) -> list[Validity | None] | None:
    """For each row, when it holds, or None if it has no dates. None in place of the list after a fault."""
    columns = {role: table.column(role) for role in (VALID_FROM, VALID_TO) if role in table.roles}
    orders = possible_orders(cell for cells in columns.values() for cell in cells)
    found: list[Validity | None] = [None] * table.length
    faults_before = len(findings.faults)
    for row in range(table.length):
        ends: dict[str, date] = {}
        for role, cells in columns.items():
            try:
                if not text.is_blank(cells[row]):
                    ends[role] = read_day(cells[row], orders)
            except BadValue as bad:
                findings.fault(bad.message, bad.remedy, table.place(row, role))
        if not ends:
            continue
        if periods.calendar is None:
            message = "Valid from and Valid to need dated periods."
            findings.fault(
                message, f"{NEEDS_DATES} Or clear these dates.", table.place(row, next(iter(ends)))
            )
            return None
        since, until = ends.get(VALID_FROM, date.min), ends.get(VALID_TO, date.max)
        if since > until:
            findings.fault("Valid to is before Valid from.", "Correct one.", table.place(row, VALID_TO))
        found[row] = Validity(periods.calendar.starting_within(since, until), since)
    return found if len(findings.faults) == faults_before else None


def warn_of_left_out(findings: Findings, places: Sequence[Place], why: str, total: float | None) -> None:
    """One warning for all such rows of a table, at the first of them."""
    if places:
        rows = f"{len(places):,} rows of {places[0].table} are" if places[1:] else "This row is"
        amount = "" if total is None else f" The total is {total:,.10g}."
        findings.warn(f"{rows} {why}, and left out.{amount}", "", places[0])
