"""Puts values and formulas on a live sheet, in a few calls however many rows there are."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from lotwise_excel.books.live.bridge import engine, xw
from lotwise_excel.books.live.native import native_calls
from lotwise_excel.sheet.layout import Box, Formula, Link, Sheet, shown

MOST_CELLS_A_CALL = 1_000_000  # Excel runs out of memory on much larger arrays.
LONGEST_TEXT_IN_A_FORMULA = 255  # Excel refuses a longer one, so such a link stays plain text.


def address(box: Box) -> str:
    return box.on("").address


def cells_at(sheet: xw.Sheet, box: Box) -> xw.Range:
    """By its address, which takes one call."""
    return sheet.range(address(box))


def write_values(sheet: xw.Sheet, layout: Sheet) -> None:
    """The sheet must be empty. A link or a formula is written as what it shows."""
    rows: list[list[object]] = []
    for block in layout.blocks:
        rows += [[] for _ in range(block.top + len(block.rows) - len(rows))]
        for number, cells in enumerate(block.rows, block.top):
            rows[number] += [None] * (block.left - len(rows[number]))
            rows[number][block.left : block.left + len(cells)] = cells
    width = max(map(len, rows), default=0)
    step = MOST_CELLS_A_CALL // max(width, 1)
    for top in range(0, len(rows) if width else 0, step):
        _put(sheet, top, 0, [[*row, *[None] * (width - len(row))] for row in rows[top : top + step]])


def write_formulas(sheet: xw.Sheet, layout: Sheet) -> None:
    for box, cells in _formula_columns(layout):
        native_calls().set_formulas(cells_at(sheet, box), [[_formula(cell)] for cell in cells])


def set_cells(sheet: xw.Sheet, values: Mapping[tuple[int, int], object]) -> None:
    """On a user's own sheet. Each run of cells down a column is written at once."""
    ordered = enumerate(sorted(values, key=lambda position: position[::-1]))
    for _, run in groupby(ordered, key=lambda pair: (pair[1][1], pair[1][0] - pair[0])):
        cells = [position for _, position in run]
        _put(sheet, *cells[0], [[values[cell]] for cell in cells])


def _put(sheet: xw.Sheet, top: int, left: int, rows: Sequence[Sequence[object]]) -> None:
    box = Box(top, left, top + len(rows) - 1, left + len(rows[0]) - 1)
    cells_at(sheet, box).raw_value = [[_plain(cell) for cell in row] for row in rows]


def _plain(cell: object) -> object:
    """Without the apostrophe, Excel turns text such as =A1, 007 and 1-4 into formulas, numbers and dates."""
    cell = shown(cell)
    if isinstance(cell, str):
        return f"'{cell}" if cell else ""
    return "" if cell is None else engine().prepare_xl_data_element(cell, {})


def _formula(cell: object) -> object:
    if isinstance(cell, Link) and len(cell.text.replace('"', '""')) <= LONGEST_TEXT_IN_A_FORMULA:
        target, text = (text.replace('"', '""') for text in (cell.target.reference, cell.text))
        return f'=HYPERLINK("#{target}","{text}")'
    return cell.text if isinstance(cell, Formula) else _plain(cell)


def _formula_columns(layout: Sheet) -> Iterator[tuple[Box, list[object]]]:
    """In each column of each block, the cells from its first formula or link to its last."""
    for block in layout.blocks:
        for column, cells in enumerate(zip(*block.rows, strict=False), block.left):
            if found := [n for n, cell in enumerate(cells) if isinstance(cell, Formula | Link)]:
                box = Box(block.top + found[0], column, block.top + found[-1], column)
                yield box, list(cells[found[0] : found[-1] + 1])
