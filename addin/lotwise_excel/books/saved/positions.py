"""Where each cell of a saved sheet is. Rows and cells may be in any order, and without their numbers."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from lxml import etree
from openpyxl.utils import column_index_from_string

from lotwise_excel.books.saved.markup import MAIN, Element, whole_number
from lotwise_excel.books.saved.refusals import damaged
from lotwise_excel.sheet.cells import LAST_COLUMN, LAST_ROW, Area

Position = tuple[int, int]
ROW, CELL = f"{MAIN}row", f"{MAIN}c"
_ADDRESS = re.compile(r"\s*\$?([A-Za-z]{1,3})\$?([0-9]{1,9})\s*")
_column_number = lru_cache(LAST_COLUMN + 1)(column_index_from_string)


def placed_rows(rows: Iterable[Element], title: str) -> Iterator[tuple[int, Element, list[Position]]]:
    """Each row with its number and its cells' positions. What has no number follows the one before."""
    top = -1
    for row in rows:
        top, left, positions = whole_number(row.get("r"), top + 2) - 1, -1, []
        for cell in row.iterchildren(CELL):
            if not (address := cell.get("r")):
                left += 1
            elif match := _ADDRESS.fullmatch(address):
                top, left = int(match[2]) - 1, _column_number(match[1]) - 1
            else:
                top = -1
            if not (0 <= top <= LAST_ROW and left <= LAST_COLUMN):
                raise damaged(f"the sheet {title} has a cell at an address that no sheet has")
            positions.append((top, left))
        yield top, row, positions


def put_in_order(sheet: Element, title: str) -> None:
    """Number every row and cell, and sort them, as Excel needs."""
    for data in sheet.iterfind(f"{MAIN}sheetData"):
        rows: dict[int, Element] = {}
        cells: list[tuple[Position, Element]] = []
        for top, row, positions in placed_rows(data.findall(ROW), title):
            rows.setdefault(max(top, 0), row)
            cells += zip(positions, row.findall(CELL), strict=True)
        for row in rows.values():
            row[:] = []
            row.attrib.pop("spans", "")
        for (top, left), cell in sorted(cells, key=lambda placed: placed[0]):
            cell.set("r", Area.cell("", top, left).address)
            if top not in rows:
                rows[top] = etree.SubElement(data, ROW)
            rows[top].append(cell)
        for top, row in rows.items():
            row.set("r", str(top + 1))
        data[:] = [rows[top] for top in sorted(rows)]
