"""Reads descriptions, units, names and the lines of open orders from the tables."""

from collections.abc import Iterator, Mapping, Sequence

from lotwise.inputs.headers import BUYING_UNIT, DATE, DESCRIPTION, NAME, ORDER, SUPPLIER_CODE, UNIT
from lotwise.inputs.table import Table
from lotwise.problem import text
from lotwise.problem.captions import Captions, OpenOrder
from lotwise.problem.catalogue import ITEM, SUPPLIER
from lotwise.problem.dates import possible_orders, read_day
from lotwise.problem.faults import BadValue
from lotwise.problem.members import Members, Rank
from lotwise.problem.row import Row


def read_captions(
    tables: Mapping[str, Table], members: Mapping[str, Members], order_lines: Sequence[Row]
) -> Captions:
    """A list's own words come first. The price list fills in for members that have none there."""

    def by_member(key: str, *columns: tuple[str, str]) -> dict[int, str]:
        found: dict[int, str] = {}
        for table, role in columns:
            for (position,), words in _captions(tables.get(table), role, members, key):
                found.setdefault(position, words)
        return found

    def by_offer(role: str) -> dict[tuple[int, int], str]:
        found = list(_captions(tables.get("offers"), role, members, SUPPLIER, ITEM))
        return {(supplier, item): words for (supplier, item), words in reversed(found)}

    offers = tables.get("offers")
    # Beside a buying unit's size, a plain Unit names the box or bag. Otherwise it is the item's.
    in_boxes = bool(offers and "buying_unit_size" in offers.roles and BUYING_UNIT not in offers.roles)
    return Captions(
        descriptions=by_member(ITEM, ("items", DESCRIPTION), ("items", "name"), ("offers", DESCRIPTION)),
        units=by_member(ITEM, ("items", UNIT), *[("offers", UNIT)] * (not in_boxes)),
        supplier_names=by_member(
            SUPPLIER, ("suppliers", NAME), ("suppliers", "description"), ("offers", NAME)
        ),
        supplier_codes=by_offer(SUPPLIER_CODE),
        buying_units=by_offer(UNIT if in_boxes else BUYING_UNIT),
        open_orders=list(_open_orders(tables.get("open_orders"), members, order_lines)),
    )


def _is_shown(cell: object) -> bool:
    return not text.is_blank(cell) and not isinstance(cell, text.Unreadable)


def _captions(
    table: Table | None, role: str, members: Mapping[str, Members], *keys: str
) -> Iterator[tuple[tuple[int, ...], str]]:
    """Each filled cell of a column, with the positions of the members that its row names."""
    if table is None or not {role, *keys} <= table.roles.keys():
        return
    for cell, *names in zip(table.column(role), *map(table.filled_down, keys), strict=True):
        if _is_shown(cell):
            try:
                chosen = [members[key].select(name) for key, name in zip(keys, names, strict=True)]
            except BadValue:  # The row's values report this, if it has any.
                continue
            if all(selection.rank is Rank.MEMBER for selection in chosen):
                yield tuple(selection.span.start for selection in chosen), text.label(cell)


def _open_orders(
    table: Table | None, members: Mapping[str, Members], lines: Sequence[Row]
) -> Iterator[OpenOrder]:
    """The lines are listed only where they say more than the Stock sheet does."""
    if table is None or not {ORDER, SUPPLIER, DATE} & table.roles.keys():
        return
    numbers, suppliers = (
        [cell if _is_shown(cell) else None for cell in table.column(role)] if role in table.roles else None
        for role in (ORDER, SUPPLIER)
    )
    dates = table.filled_down(DATE) if DATE in table.roles else [None] * table.length
    orders = possible_orders(dates)
    for line in lines:
        (when, which), row = line.selections[:2], line.place.row
        if line.place.table != table.name or row is None or min(when.rank, which.rank) < Rank.MEMBER:
            continue
        try:
            due = read_day(dates[row], orders)
        except BadValue:
            due = None
        supplier = suppliers[row] if suppliers else None
        if supplier is not None and (position := members[SUPPLIER].position(supplier)) is not None:
            supplier = members[SUPPLIER].values[position]
        number = numbers[row] if numbers else None
        yield OpenOrder(when.span.start, which.span.start, line.expected, number, supplier, due, line.place)
