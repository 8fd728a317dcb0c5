"""Reads a CSV extract as one of the workbook's tables, with members and numbers as the workbook has them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from lotwise.faults import BadValue, suggestion
from lotwise.inputs import settling
from lotwise.inputs.aliases import days_of
from lotwise.inputs.members import Members, Rank
from lotwise.inputs.numbers import POINT
from lotwise.inputs.text import fold, header, identifier, is_blank, is_total, tidy
from lotwise.inputs.values import read_value
from lotwise.parameters import CURRENCY, ITEM, KEYS, LEVEL, PARAMETERS, PERIOD, SUPPLIER, UNITS, VALUE, Kind
from lotwise.uncertainty import Uncertain
from lotwise_excel.books.file import read_file
from lotwise_excel.cells import Area
from lotwise_excel.importing.text import Rows, decode, refuse, split
from lotwise_excel.notices import BadWorkbook, Notice
from lotwise_excel.reading.frames import Frame, Position, long_frame
from lotwise_excel.reading.inputs import read_frame
from lotwise_excel.reading.locate import Line, Located, Source

MOST_PROBLEMS = 30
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


@dataclass(frozen=True)
class Choices:
    table: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    adds_up: bool = False
    skips_unknown: bool = False


@dataclass
class Extract:
    """`frame` has its keys first, and then Value or a column for each parameter."""

    table: str
    frame: Frame
    keys: int
    notes: list[str]

    @property
    def parameters(self) -> list[str]:
        return [self.table if column == VALUE else column for column in self.frame.columns[self.keys :]]


def read_extract(path: Path, members: Mapping[str, Members], choices: Choices) -> Extract:
    ours = _OURS | {identifier(theirs): name for theirs, name in choices.columns.items()}

    def known(title: str) -> str | None:
        name = ours.get(identifier(title), title)
        return header(name) or (identifier(name) if identifier(name) in PARAMETERS else None)

    def score(row: list[str]) -> int:
        titles = sum(map(bool, map(known, row)))
        return titles + bool(titles) * any(_is_member(members, cell) for cell in row)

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
    _convert(extract, members, choices, separator)
    return extract


def _is_member(members: Mapping[str, Members], cell: str) -> bool:
    return any(members[key].knows(cell) for key in (PERIOD, SUPPLIER, ITEM))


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


def _convert(extract: Extract, members: Mapping[str, Members], choices: Choices, separator: str) -> None:
    frame, keys = extract.frame, extract.keys
    texts = {cell for row in frame.rows for cell in row[keys:] if isinstance(cell, str)}
    shown = settling.marks_shown(written for text in texts for written in settling.numbers_in(text))
    if choices.decimal and shown - {choices.decimal}:
        raise refuse(
            f'Some numbers have the decimal mark "{min(shown - {choices.decimal})}".', "Leave out --decimal."
        )
    marks = {choices.decimal} if choices.decimal else shown
    _settle_dates(frame, members[PERIOD])

    kept: dict[tuple[str, ...], int] = {}
    rows: list[list[object]] = []
    origins: list[Sequence[Position]] = []
    problems, skipped = [], 0
    above: list[object] = [None] * keys
    for row, origin in zip(frame.rows, frame.origins, strict=True):
        if any(is_total(cell) and not _is_member(members, str(cell)) for cell in row[:keys]):
            continue
        if keys and all(map(is_blank, row[:keys])) and not all(map(is_blank, row)):
            problems.append(
                Notice(
                    "This row names no member.",
                    "If it is a total, remove it.",
                    Area.cell(frame.area.sheet, *origin[keys]),
                )
            )
            continue
        above = [old if is_blank(cell) else cell for old, cell in zip(above, row, strict=False)]
        if all(map(is_blank, row[keys:])):
            continue
        converted: list[object] = []
        try:
            for key, cell in zip(frame.columns, above, strict=False):
                converted.append(_member(members, key, cell))
            for name, cell in zip(extract.parameters, row[keys:], strict=True):
                converted.append(
                    _value(name, cell, marks or {POINT} if _is_plain(cell, separator) else marks)
                )
            _add_row(extract, rows, kept, converted, choices.adds_up)
        except BadValue as bad:
            if len(converted) < keys and choices.skips_unknown and "is not in the list" in bad.message:
                skipped += 1
                continue
            where = Area.cell(frame.area.sheet, *origin[min(len(converted), len(origin) - 1)])
            remedy = bad.remedy.replace("Enter it as a number, not as text", "Say which with --decimal")
            problems.append(Notice(bad.message, remedy, where))
        origins += [origin] * (len(rows) - len(origins))
    if problems or not rows:
        raise BadWorkbook(problems[:MOST_PROBLEMS] or [Notice(f"{frame.area.sheet} has no rows to import.")])
    frame.rows, frame.origins = rows, origins
    extract.notes += [f"Left out {skipped:,} rows whose members are not listed."] * bool(skipped)


def _is_plain(cell: object, separator: str) -> bool:
    """Where commas separate the cells, a lone point is a decimal point."""
    return separator == "," and "," not in str(cell)


def _settle_dates(frame: Frame, periods: Members) -> None:
    """01/02/2027 goes by the order of day and month in which the whole file's dates are periods."""
    if PERIOD not in frame.columns:
        return
    at = frame.columns.index(PERIOD)
    readings = {
        cell: days_of(fold(cell)) for cell in {row[at] for row in frame.rows} if isinstance(cell, str)
    }
    readings = {cell: days for cell, days in readings.items() if days and "year" not in days}
    orders = [
        o for o in ("day", "month") if all(o in days and periods.knows(days[o]) for days in readings.values())
    ]
    if len(orders) == 1:
        for row in (row for row in frame.rows if row[at] in readings):
            row[at] = readings[str(row[at])][orders[0]]


def _member(members: Mapping[str, Members], key: str, cell: object) -> object:
    listed = members.get(key) if key != LEVEL else Members(LEVEL, [1])
    if is_blank(cell):
        raise BadValue(f"The {key} is blank.", "Fill it in.")
    if listed is None:
        return cell
    # A file has only text, so a code of digits alone may have been a number.
    is_number = (
        isinstance(cell, str) and cell.strip().isascii() and cell.strip().isdecimal() and len(cell) < 16
    )
    rank, span = listed.select(int(str(cell)) if is_number and str(cell).strip()[0] != "0" else cell)
    return listed.values[span.start] if rank is Rank.MEMBER else tidy(str(cell))


def _value(name: str, cell: object, marks: set[str]) -> object:
    parameter = PARAMETERS[name]
    if is_blank(cell) or parameter.kind is Kind.NAME:
        return None if is_blank(cell) else tidy(str(cell))
    if isinstance(cell, str) and any(written.is_ambiguous for written in settling.numbers_in(cell)):
        cell = settling.settled(cell, marks)
    value = read_value(cell, parameter)
    is_text = isinstance(value, Uncertain) or parameter.kind in (Kind.YES_NO, Kind.CHOICE) or value > 1e300
    return tidy(str(cell)) if is_text else value


def _add_row(
    extract: Extract,
    rows: list[list[object]],
    kept: dict[tuple[str, ...], int],
    row: list[object],
    adds_up: bool,
) -> None:
    """Two rows of 10 units may be one fact twice, or 20 units."""
    members, keys = tuple(map(fold, row[: extract.keys])), extract.keys
    if members not in kept:
        kept[members] = len(rows)
        rows.append(row)
        return
    earlier, name = rows[kept[members]], extract.parameters[0]
    is_quantity = len(row) == keys + 1 and PARAMETERS[name].unit == UNITS and not name.endswith("_break")
    if is_quantity and adds_up and isinstance(earlier[-1], float) and isinstance(row[-1], float):
        earlier[-1] += row[-1]
    elif is_quantity or earlier != row:
        remedy = "Remove one, or add them up with --sum." if is_quantity else "Remove one."
        raise BadValue(f"An earlier row is for {', '.join(map(str, row[:keys]))} too.", remedy)
