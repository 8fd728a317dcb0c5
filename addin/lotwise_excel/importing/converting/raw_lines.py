"""An extract's rows as lines of cells by meaning, without its totals and its dead rows."""

import re
from collections.abc import Iterator, Mapping, Sequence

from lotwise.inputs import numbers
from lotwise.inputs.headers import BIN, DATE, DESCRIPTION, word, words
from lotwise.problem.catalogue import ITEM, KEYS, MATERIAL, PERIOD, SUPPLIER, VALUE
from lotwise.problem.members import Members
from lotwise.problem.text import fold, is_blank, is_total, label
from lotwise_excel.importing.converting.cell_reader import is_marked
from lotwise_excel.importing.records.directory import Directory
from lotwise_excel.importing.records.file_table import Extract, Line, Row
from lotwise_excel.importing.records.refusal import refuse
from lotwise_excel.importing.vocabulary.header_words import is_of_a_line
from lotwise_excel.importing.vocabulary.kinds import (
    DEAD_STATES,
    ITEMS,
    NOT_OUR_LOCATIONS,
    PRICE_LIST,
    STOCK,
    SUPPLIERS,
)
from lotwise_excel.importing.vocabulary.meanings import ACTIVE, DELETED, INVERSE_RATE, OTHER_CODE, STATUS
from lotwise_excel.reading.inputs import read_frame
from lotwise_excel.reading.locate import Located, Source
from lotwise_excel.sheet.cells import Area

_DEAD = set(words(DEAD_STATES))


def raw_lines(extract: Extract, directory: Directory) -> Iterator[Line]:
    """A row with periods across gives a line for each. Values are still as the file has them."""
    members = directory.members
    has_values = extract.parameters or extract.across or INVERSE_RATE in extract.columns
    if extract.main and (not has_values or (extract.across and _has_second_header(extract, members))):
        yield from _wide_lines(extract, members)
        return
    for row in _with_keys_from_above(extract, list(_without_totals(extract, members))):
        line = _line(extract, row)
        if reason := _why_dead(extract, row):
            extract.leave_out(
                reason, line.where(ITEM), None, line.values.get(MATERIAL) or line.values.get(ITEM)
            )
            if extract.kind is ITEMS and STATUS in extract.columns and reason.startswith("their"):
                directory.not_stocked |= {
                    fold(line.values[m]) for m in (ITEM, DESCRIPTION) if m in line.values
                }
        elif not extract.across:
            yield line
        else:
            for n in extract.across:
                yield Line(
                    {**line.values, PERIOD: extract.titles[n], str(extract.main): row.cells[n]},
                    {
                        **line.cells,
                        PERIOD: extract.header_cell(n),
                        str(extract.main): Area.cell(extract.name, row.row, n),
                    },
                )


def _line(extract: Extract, row: Row) -> Line:
    line = Line({})
    for meaning, own in extract.columns.items():
        filled = [n for n in own if not is_blank(row.cells[n])]
        line.cells[meaning] = Area.cell(extract.name, row.row, (filled or own)[0])
        if meaning in (OTHER_CODE, ACTIVE, "blocked"):
            line.values[meaning] = [row.cells[n] for n in filled]
        elif filled:
            line.values[meaning] = row.cells[filled[0]]
    return line


def _key_columns(extract: Extract) -> list[int]:
    return sorted(own[0] for meaning, own in extract.columns.items() if meaning in (*KEYS, DATE))


def _without_totals(extract: Extract, members: Mapping[str, Members]) -> Iterator[Row]:
    """SAP marks a subtotal with stars, and Odoo heads a group with its size, as in "WH/Stock (3)"."""
    keys = _key_columns(extract)
    worded = [
        n
        for n, values in enumerate(extract.distinct)
        if n and any(isinstance(v, str) and not numbers.parse(v) for v in values[:20])
    ]
    for row in extract.rows:
        first = next(label(cell) for cell in row.cells if not is_blank(cell))
        is_starred = re.match(r"\*+( |$)", first) and (
            extract.separator == "|" or all(is_blank(row.cells[n]) for n in keys)
        )
        is_group = (
            re.fullmatch(r".+ \(\d+\)", first) and worded and all(is_blank(row.cells[n]) for n in worded)
        )
        says_total = any(is_total(cell) for cell in (first, *(row.cells[n] for n in keys)))
        is_member = any(members[key].position(first) is not None for key in (ITEM, SUPPLIER))
        if (is_starred or is_group or says_total) and not is_member:
            extract.leave_out("they are totals", Area.cell(extract.name, row.row, 0))
        else:
            yield row


def _with_keys_from_above(extract: Extract, rows: Sequence[Row]) -> Iterator[Row]:
    """Odoo leaves an order's own cells blank on its further lines, and a pivot table its outer keys.

    A blank key is not such a one if the row has anything but keys to its left.
    """
    of_the_order = [n for n, title in enumerate(extract.titles) if not is_of_a_line(title)]
    has_lines = len(of_the_order) < len(extract.titles)
    keys = [] if has_lines or extract.kind in (ITEMS, SUPPLIERS) else _key_columns(extract)
    fillable = [n for n in keys if not extract.choices.is_raw or n != keys[-1]]
    stand_ins = {own[0]: own[1:] for own in extract.columns.values()}
    above, filled = list[object](), 0
    for number, cells in rows:
        own = list(cells)
        if above and has_lines and all(is_blank(cells[n]) for n in of_the_order):
            own = [above[n] if n in of_the_order else cell for n, cell in enumerate(cells)]
        elif above and not all(is_blank(cells[n]) for n in keys):
            for n in (n for n in fillable if all(is_blank(cells[each]) for each in (n, *stand_ins[n]))):
                if not extract.choices.is_raw or all(is_blank(cells[left]) for left in range(n)):
                    own[n] = above[n]
            filled += any(is_blank(cells[n]) and not is_blank(own[n]) for n in keys)
        above = own
        yield Row(number, own)
    extract.notes += [f"Rows with a blank key, taken from above: {filled:,}."] * bool(filled)


def _why_dead(extract: Extract, row: Row) -> str | None:
    def cells(meaning: str) -> Iterator[tuple[str, object]]:
        return ((extract.titles[n], row.cells[n]) for n in extract.columns.get(meaning, ()))

    for title, cell in cells(STATUS):
        if word(cell) in _DEAD:
            return f'their {title} is "{label(cell)}"'
    for title, cell in cells(DELETED):
        if is_marked(cell):
            return f"they are marked under {title}"
    for title, cell in cells(ACTIVE) if extract.kind not in (PRICE_LIST, SUPPLIERS) else ():
        if not is_marked(cell):
            return f"they are not marked under {title}"
    for _, cell in cells(BIN) if extract.kind is STOCK else ():
        if fold(cell).startswith(NOT_OUR_LOCATIONS):
            return "they are in a partner's or a virtual location"
    return None


def _has_second_header(extract: Extract, members: Mapping[str, Members]) -> bool:
    around = [*extract.heading[-2:-1], *(row.cells for row in extract.rows[:1])]
    cells = [row[n] for row in around for n in extract.across if n < len(row)]
    return any(
        isinstance(cell, str)
        and not numbers.parse(cell)
        and (
            word(cell).startswith(("dl", "level"))
            or any(listed.position(cell) is not None for listed in members.values())
        )
        for cell in cells
    )


def _wide_lines(extract: Extract, members: Mapping[str, Members]) -> Iterator[Line]:
    """A table with suppliers, items or levels across is read as it would be in the workbook."""
    assert extract.main
    width = len(extract.titles)
    head = [[*cells, *[None] * width][:width] for cells in extract.heading]
    for n in (n for n in range(width) if extract.meaning(n) in KEYS):
        head[-1][n] = extract.meaning(n)
    lines = [Row(n, cells) for n, cells in enumerate(head) if not all(map(is_blank, cells))] + extract.rows
    source = Source(Area(extract.name, 0, 0, lines[-1].row, width - 1), lines)
    if not (frame := read_frame(extract.main, source, members, Located())):
        raise refuse(f"{extract.name} has no rows to import.")
    roles = [extract.main if title == VALUE else title for title in frame.columns]
    extract.across = sorted({origin[roles.index(extract.main)][1] for origin in frame.origins})
    above: dict[str, object] = {}
    for cells, origins in zip(frame.rows, frame.origins, strict=True):
        given = {role: cell for role, cell in zip(roles, cells, strict=True) if not is_blank(cell)}
        above |= {role: cell for role, cell in given.items() if role in KEYS}
        if not any(map(is_total, above.values())):
            yield Line(
                above | given,
                {role: Area.cell(extract.name, *at) for role, at in zip(roles, origins, strict=True)},
            )
