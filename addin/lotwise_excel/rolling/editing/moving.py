"""Moves the cells of a slide within their sheet, with their formats, merges and row heights."""

from collections.abc import Iterator
from copy import deepcopy

from lxml import etree

from lotwise_excel.books.saved.markup import MAIN, Element, whole_number
from lotwise_excel.books.saved.positions import CELL, ROW
from lotwise_excel.books.saved.worksheet import Worksheet
from lotwise_excel.rolling.editing.changes import Kind, Slide, corner, overlap
from lotwise_excel.rolling.editing.document import Document
from lotwise_excel.sheet.cells import Area


def rescue_merged_values(document: Document, slide: Slide) -> None:
    """A merged cell keeps its value in its first lane. If that goes, the next one takes the value over."""
    sheet = document.sheet(slide.sheet)
    for merged in document.merges(slide.sheet):
        (low, high), line = slide.lanes_of(merged), slide.lines_of(merged)[0]
        heir = next((lane for lane in range(low, high + 1) if lane in slide.moved), low)
        if slide.takes(corner(merged)) and heir != low and corner(merged) in sheet.cells:
            sheet.cells[slide.position(heir, line)] = deepcopy(sheet.cell(corner(merged)))


def move_cells(document: Document, slide: Slide) -> None:
    """A new lane gets the cells of its source as they are, with formulas that are still to be adjusted."""
    sheet = document.sheet(slide.sheet)
    sheet.is_edited = True
    old = {at: sheet.cells.pop(at) for at in list(sheet.cells) if slide.takes(at)}
    lines = sorted({slide.lane_and_line(at)[1] for at in old})
    borders = {at: document.styles.border_of(cell) for at, cell in old.items()}
    # A frame round the table stays where it is. Whatever else formats a cell goes with it.
    keeps_borders = slide.new_last == slide.last
    for new, lane in enumerate(slide.lanes, slide.first):
        for line in lines:
            at, cell = slide.position(new, line), old.get(slide.position(lane.source, line))
            if cell is None:
                continue
            sheet.cells[at] = cell if lane.kind is Kind.KEPT else _copy(cell, lane.kind)
            if keeps_borders and at in borders:
                document.styles.set_border(sheet.cells[at], borders[at])
    for vacated in range(slide.new_last + 1, slide.last + 1) if slide.last == slide.last_of_data else ():
        for at in (slide.position(vacated, line) for line in lines):
            if at in old:
                sheet.cells[at] = _copy(old[at], Kind.EMPTY)
    _move_merges(document, slide)
    if slide.is_across:
        _widen_new_columns(sheet, slide)
    else:
        _move_row_formats(document, slide)


def _copy(cell: Element, kind: Kind) -> Element:
    has_formula = cell.find(f"{MAIN}f") is not None
    if kind is Kind.REPEATED or (kind is Kind.ADDED and has_formula):
        return deepcopy(cell)
    return etree.Element(CELL, s=cell.get("s", "0"))


def merges_after(slide: Slide, merged: Area) -> Iterator[Area]:
    """What becomes of a merged cell that takes part in a slide. New lanes may get one like it."""
    low, high = slide.lanes_of(merged)
    loses_any = any(lane not in slide.moved for lane in range(low, high + 1))
    span = slide.span(low, high, may_grow=loses_any and high > low)
    if span and any(lane in slide.moved for lane in range(low, high + 1)):
        yield slide.with_lanes(merged, *span)
    else:
        span = None
    copies = [new for new, lane in slide.new_lanes() if low <= lane.source <= high]
    is_copied_whole = len(copies) == high - low + 1 and copies[-1] - copies[0] == high - low
    if is_copied_whole and not (span and span[0] <= copies[0] <= span[1]):
        yield slide.with_lanes(merged, copies[0], copies[-1])


def _move_merges(document: Document, slide: Slide) -> None:
    root = document.sheet(slide.sheet).root
    for section in root.findall(f"{MAIN}mergeCells"):
        before = document.merges(slide.sheet)
        for entry in list(section):
            merged = Area.on(slide.sheet, entry.get("ref", ""))
            # An entry that another slide has moved is no longer among those from before.
            if merged and merged in before and _takes_part(slide, merged):
                for area in (area for area in merges_after(slide, merged) if area.size > 1):
                    entry.addprevious(etree.Element(f"{MAIN}mergeCell", ref=area.address))
                section.remove(entry)
        section.set("count", str(len(section)))
        if not len(section):
            root.remove(section)


def _takes_part(slide: Slide, merged: Area) -> bool:
    is_in_lanes = overlap(slide.area, merged) and slide.lanes_of(merged)[0] <= slide.last
    return is_in_lanes and slide.lines_of(merged)[0] in slide.band


def _move_row_formats(document: Document, slide: Slide) -> None:
    """Heights and hiding go with their rows, unless something else stands in those rows."""
    sheet, grid = document.sheet(slide.sheet), document.book.grid(slide.sheet)
    rows = grid[slide.first : max(slide.last, slide.new_last) + 1]
    if any(cell is not None and n not in slide.band for row in rows for n, cell in enumerate(row)):
        return
    old = {top: sheet.rows.pop(top) for top in range(slide.first, slide.last + 1) if top in sheet.rows}
    for new, lane in enumerate(slide.lanes, slide.first):
        if lane.source in old:
            attributes = {str(key): str(value) for key, value in old[lane.source].items()}
            if lane.kind is not Kind.KEPT:
                attributes.pop("hidden", "")
            sheet.rows[new] = etree.Element(ROW, attributes)


def _widen_new_columns(sheet: Worksheet, slide: Slide) -> None:
    """A date in a column of the usual width would show as hashes."""
    for section in sheet.root.iterfind(f"{MAIN}cols"):
        for column in range(slide.last + 1, slide.new_last + 1):
            source = _entry_of(section, slide.lanes[column - slide.first].source)
            if source is not None and _entry_of(section, column) is None:
                entry = deepcopy(source)
                entry.attrib.update({"min": str(column + 1), "max": str(column + 1)})
                section.insert(sum(whole_number(each.get("min")) <= column for each in section), entry)


def _entry_of(section: Element, column: int) -> Element | None:
    covering = (e for e in section if whole_number(e.get("min")) <= column + 1 <= whole_number(e.get("max")))
    return next(covering, None)
