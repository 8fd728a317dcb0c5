"""Finds a CSV file's header, which table it is for, and the columns that count."""

from collections.abc import Mapping
from pathlib import Path

from lotwise.faults import suggestion
from lotwise.inputs.members import Members
from lotwise.inputs.text import header, identifier, is_blank, is_total, tidy
from lotwise.parameters import CURRENCY, ITEM, KEYS, PARAMETERS, PERIOD, SUPPLIER, VALUE
from lotwise_excel.books.file import read_file
from lotwise_excel.cells import Area
from lotwise_excel.importing.converting import convert, is_member
from lotwise_excel.importing.extract import Choices, Extract
from lotwise_excel.importing.text import Rows, decode, refuse, split
from lotwise_excel.notices import BadWorkbook, Notice
from lotwise_excel.reading.frames import Frame, long_frame
from lotwise_excel.reading.inputs import read_frame
from lotwise_excel.reading.locate import Line, Located, Source

_USUAL_HEADERS = {
    SUPPLIER: ("vendor", "supplier_name", "vendor_name"),
    ITEM: ("sku", "article", "part", "item_code", "item_no", "item_number", "part_number", "product_code"),
    PERIOD: ("month", "week", "date"),
    "Buyer": ("customer",),
    VALUE: ("quantity", "qty"),
    "unit_price": ("price", "unit_cost"),
    "demand": ("forecast",),
    "initial_stock": ("stock", "on_hand", "inventory", "opening_stock"),
    "min_order": ("moq", "minimum_order"),
    "pack_size": ("pack",),
}
_OURS = {theirs: ours for ours, usual in _USUAL_HEADERS.items() for theirs in usual}


def read_extract(path: Path, members: Mapping[str, Members], choices: Choices) -> Extract:
    ours = _OURS | {identifier(theirs): name for theirs, name in choices.columns.items()}

    def known(title: str) -> str | None:
        name = ours.get(identifier(title), title)
        return header(name) or (identifier(name) if identifier(name) in PARAMETERS else None)

    def score(row: list[str]) -> int:
        titles = sum(map(bool, map(known, row)))
        return titles + bool(titles) * any(is_member(members, cell) for cell in row)

    names = {name for listed in members.values() for name in listed.labels}
    rows, top, separator = split(decode(read_file(path), choices.encoding, names), score)
    titles = [known(title) or tidy(title) for title in rows[top]]
    if twice := [title for title in titles if known(title) and titles.count(title) > 1]:
        raise refuse(
            f"Two columns both look like {twice[0]}.", 'Set one aside, with --column "ITS HEADER=Notes".'
        )
    table = _table_for(titles, choices.table)
    source = _source(path.name, rows, top, titles, separator)
    extract = _as_table(table, source, members)
    used = [
        f"{theirs.strip()} as {title}"
        for theirs, title in zip(rows[top], titles, strict=True)
        if identifier(theirs) in ours
    ]
    extract.notes += [f"Read the columns {', '.join(used)}."] * bool(used)
    convert(extract, members, choices, separator)
    return extract


def _table_for(titles: list[str], wanted: str | None) -> str:
    if wanted and identifier(wanted) not in ("offers", *PARAMETERS):
        raise refuse(
            f'Lotwise has no table "{wanted}".',
            f"{suggestion(wanted, PARAMETERS)}Name offers or a parameter.",
        )
    named = [title for title in titles if title in PARAMETERS]
    if wanted or len(named) == 1:
        return identifier(wanted or named[0])
    if named and {SUPPLIER, ITEM} <= set(titles):
        return "offers"
    raise refuse("The file's columns do not tell which table it is for.", "Say so, as with --table demand.")


def _source(name: str, rows: Rows, top: int, titles: list[str], separator: str) -> Source:
    """A row with more or fewer cells than the header has slipped, as when a comma is not in quotes."""
    width, lines = max(n for n, title in enumerate(titles, 1) if title), []
    is_even = sum(len(row) == len(titles) for row in rows[top + 1 :]) * 2 > len(rows) - top - 1
    for number, cells in enumerate(rows[top + 1 :], top + 1):
        if not (filled := [cell for cell in cells if not is_blank(cell)]) or cells == rows[top]:
            continue
        has_slipped = len(cells) > len(titles) and is_even
        if has_slipped or not all(map(is_blank, cells[width:])) or (len(cells) < width and is_even):
            if is_total(filled[0]):
                continue
            message = f"This row has {len(cells)} cells, and the header {len(titles)}."
            remedy = f'Put any text or number that holds a "{separator}" in quotes, or remove the row.'
            raise BadWorkbook([Notice(message, remedy, Area(name, number, 0, number, len(cells) - 1))])
        lines.append(Line(number, [*cells[:width], *[None] * (width - len(cells))]))
    return Source(Area(name, top, 0, len(rows) - 1, width - 1), [Line(top, list(titles[:width])), *lines])


def _as_table(table: str, source: Source, members: Mapping[str, Members]) -> Extract:
    titles = source.lines[0].cells
    frame = long_frame(source, 0) if {VALUE, table} & set(titles) or table == "offers" else None
    frame = frame or read_frame(table, source, members, Located())
    assert frame
    if table == "offers":
        columns = ["supplier_currency" if title == CURRENCY else title for title in frame.columns]
        values = [title for title in columns if title in PARAMETERS]
    else:
        own = table if table in frame.columns else VALUE
        columns = [
            VALUE if title == own else "Quantity" if title == VALUE else title for title in frame.columns
        ]
        values = [VALUE]
    keys = [title for title in columns if title in KEYS and (title != CURRENCY or table == "exchange_rate")]
    if CURRENCY in columns and table == "unit_price":
        return _as_table("offers", source, members)
    kept = [columns.index(title) for title in (*keys, *values)]
    left_out = [
        title for n, title in enumerate(columns) if n not in kept and not title.startswith("without a")
    ]
    frame = Frame(
        frame.area,
        [columns[n] for n in kept],
        [frame.headers[n] for n in kept],
        [[row[n] for n in kept] for row in frame.rows],
        [[origin[n] for n in kept] for origin in frame.origins],
    )
    return Extract(table, frame, len(keys), [f"Left out the columns {', '.join(left_out)}."] * bool(left_out))
