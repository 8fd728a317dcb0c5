"""Reads the lines of demand and open orders that are due after the last period."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date

from lotwise.inputs.headers import DATE, ORDER
from lotwise.inputs.sizes import MOST_PERIODS
from lotwise.inputs.table import Table
from lotwise.inputs.timing import warn_of_left_out
from lotwise.inputs.values import read_value
from lotwise.problem import text
from lotwise.problem.catalogue import BUYER, ITEM, PARAMETERS, PERIOD, POINT, SUPPLIER, VALUE
from lotwise.problem.dates import possible_orders, read_day
from lotwise.problem.faults import BadValue, Findings
from lotwise.problem.later import LaterLine, continued, periods_after_the_last
from lotwise.problem.members import EVERY_MEMBER, Members, Rank, Selection
from lotwise.problem.uncertainty import Uncertain

DECIMALS = 9


def take_later_lines(
    tables: Mapping[str, Table], members: Mapping[str, Members], carries_on: bool, findings: Findings
) -> tuple[LaterLine, ...]:
    """The lines, which are cleared from their tables, since these are read for the listed periods.

    Under "stop" a line is left out with a warning. A dated one stays in its table, whose reader gives that.
    """
    lines = [
        line
        for name in ("demand", "open_orders")
        if name in tables
        for line in later_lines(tables[name], members)
    ]
    taken = [line for line in lines if carries_on or line.due is None]
    for line in taken:
        assert line.place.row is not None and line.place.column is not None
        tables[line.table].cells[line.place.column][line.place.row] = None
    if not carries_on:
        total = sum(line.quantity for line in taken)
        warn_of_left_out(findings, [line.place for line in taken], "due after the last period", total)
    return tuple(lines)


def later_lines(table: Table, members: Mapping[str, Members]) -> list[LaterLine]:
    """A line that cannot be read is passed over, so that the reader of its table reports it."""
    role = VALUE if VALUE in table.roles else table.name
    if role not in table.roles or POINT in table.roles or not (due := _due_later(table, members[PERIOD])):
        return []
    keys = {key: table.filled_down(key) for key in (ITEM, BUYER) if key in table.roles}

    def selected(key: str, row: int) -> slice:
        return members[key].select(keys[key][row]).span if key in keys else slice(None)

    def caption(name: str, row: int) -> object:
        cell = table.column(name)[row] if name in table.roles else None
        return None if text.is_blank(cell) or isinstance(cell, text.Unreadable) else cell

    lines = []
    for row, (ahead, day) in due.items():
        if text.is_blank(cell := table.column(role)[row]):
            continue
        with suppress(BadValue):
            value = read_value(cell, PARAMETERS[table.name])
            lines.append(
                LaterLine(
                    table=table.name,
                    ahead=ahead,
                    items=selected(ITEM, row),
                    buyers=selected(BUYER, row),
                    quantity=value.expected if isinstance(value, Uncertain) else value,
                    place=table.place(row, role),
                    due=day,
                    number=caption(ORDER, row),
                    supplier=caption(SUPPLIER, row),
                )
            )
    return lines


def changed_later_lines(
    lines: tuple[LaterLine, ...], name: str, selections: Sequence[Selection], change: float | None
) -> tuple[LaterLine, ...]:
    """A what-if for all periods reaches the later lines too. It changes them by a share, or replaces them."""
    when, *whose = selections or [EVERY_MEMBER]

    def is_reached(line: LaterLine) -> bool:
        pairs = zip(whose, (line.items, line.buyers), strict=False)
        is_theirs = all(chosen.rank is Rank.ALL or chosen.span == span for chosen, span in pairs)
        return line.table == name and when.rank is Rank.ALL and is_theirs

    if change is None:
        return tuple(line for line in lines if not is_reached(line))
    return tuple(
        line._replace(quantity=round(line.quantity * (1 + change), DECIMALS)) if is_reached(line) else line
        for line in lines
    )


def _due_later(table: Table, periods: Members) -> dict[int, tuple[int, date | None]]:
    """For each row past the horizon: by how many periods, and its date if it has one."""
    role = DATE if DATE in table.roles else PERIOD
    if role not in table.roles:
        return {}
    cells, known = table.filled_down(role), dict[object, tuple[int, date | None]]()
    # An open order may have a date under Period too. Any other such date is more likely a slip.
    is_dated = role == DATE or table.name == "open_orders"
    calendar = continued(periods.calendar, MOST_PERIODS) if is_dated and periods.calendar else None
    orders = possible_orders(cells) if calendar else []
    for cell in set(cells):
        ahead = periods_after_the_last(cell)
        if ahead and table.name == "open_orders" and periods.position(cell) is None:
            known[cell] = (ahead, None)
        elif calendar:
            with suppress(BadValue):
                day = read_day(cell, orders)
                if (position := calendar.holding(day)) >= len(periods):
                    known[cell] = (position - len(periods) + 1, day)
    return {row: known[cell] for row, cell in enumerate(cells) if cell in known}
