"""Moves a table one period on: its first period goes, and a new last one is named and filled."""

import pandas as pd

from lotwise.inputs import headers
from lotwise.inputs.headers import DATE
from lotwise.problem import text
from lotwise.problem.catalogue import EVENTS, KEYS, LISTS, PARAMETERS, PERIOD
from lotwise.problem.dates import Calendar, possible_orders, read_day, readings
from lotwise.problem.faults import BadValue
from lotwise.problem.members import Members, Rank
from lotwise.problem.periods.successor import successor


def next_period(periods: Members) -> object:
    """The period after the last, in the style of the list. None if its name is not certain, or is taken."""
    following = successor(periods.values)
    return None if following is None or periods.position(following) is not None else following


def shifted(name: str, frame: pd.DataFrame, periods: Members, added: object) -> tuple[pd.DataFrame, bool]:
    """The table without its first period, and whether the new last one repeats any of its values."""
    roles = headers.roles(name, list(frame.columns))
    if periods.calendar and name != "periods":
        is_dated = PERIOD in roles and any(
            map(periods.is_within, frame.iloc[:, roles.index(PERIOD)].tolist())
        )
        if DATE in roles or is_dated:
            return _shifted_dates(name, frame, roles, periods, added)
    if PERIOD not in roles:
        return frame, False
    at, rows, repeated = roles.index(PERIOD), [], []
    is_event = [name in EVENTS or text.identifier(column) in EVENTS for column in frame.columns]
    above: dict[int, object] = {}
    for row in frame.astype(object).values.tolist():
        for n, role in enumerate(roles):  # rows will go, so none may lean on the one above
            if role in KEYS and name not in LISTS:
                row[n] = above[n] = above.get(n) if text.is_blank(row[n]) else row[n]
        try:
            rank, span = periods.select(row[at])
        except BadValue:  # an empty row, or a total
            continue
        first, last = range(len(periods))[span][0], range(len(periods))[span][-1]
        if rank is Rank.RANGE and last > 0:
            row[at] = f"{periods.labels[max(first, 1)]} to {periods.labels[last]}"
        if rank is Rank.ALL or last > 0:
            rows.append(row)
        if rank is not Rank.ALL and last == len(periods) - 1 and added is not None and name not in EVENTS:
            copy = [None if event else cell for cell, event in zip(row, is_event, strict=True)]
            copy[at] = added if rank is Rank.MEMBER else f"{text.label(added)} to {text.label(added)}"
            repeated.append(copy)
    has_values = name != "periods" or any(text.identifier(column) in PARAMETERS for column in frame.columns)
    return pd.DataFrame(rows + repeated, columns=frame.columns, dtype=object), bool(repeated) and has_values


def _shifted_dates(
    name: str, frame: pd.DataFrame, roles: list[str], periods: Members, added: object
) -> tuple[pd.DataFrame, bool]:
    """The same for dated lines. The last period's are repeated only if none is dated after it."""
    assert periods.calendar
    at = roles.index(DATE if DATE in roles else PERIOD)
    keys = [n for n, role in enumerate(roles) if role in KEYS or n == at]
    frame = frame.astype(object)
    frame.iloc[:, keys] = frame.iloc[:, keys].map(lambda cell: None if text.is_blank(cell) else cell).ffill()
    orders = possible_orders(cells := frame.iloc[:, at].tolist())
    days = [read_day(cell, orders) if readings(cell) else None for cell in cells]
    undated = frame[[day is None for day in days]]  # Such rows are for "all", or for a range.
    as_periods = [PERIOD if n == at else title for n, title in enumerate(frame.columns)]
    kept, copied = shifted(name, undated.set_axis(as_periods, axis=1), periods, added)
    positions = [-1 if day is None else periods.calendar.holding(day) for day in days]
    lines = [[*row[:at], day, *row[at + 1 :]] for row, day in zip(frame.values.tolist(), days, strict=True)]
    rows = [line for line, position in zip(lines, positions, strict=True) if position > 0]
    last = len(periods) - 1
    if added is not None and name not in EVENTS and max(positions, default=0) == last:
        ending = (line for line, position in zip(lines, positions, strict=True) if position == last)
        extended = Calendar.of([*periods.values, added])  # After a Friday, it may start on the Monday.
        start = extended.starts[-1] if extended else periods.calendar.end
        rows += [[*line[:at], start, *line[at + 1 :]] for line in ending]
        copied = True
    titles = [DATE if n == at else title for n, title in enumerate(frame.columns)]
    return pd.DataFrame([*kept.values.tolist(), *rows], columns=titles, dtype=object), copied
