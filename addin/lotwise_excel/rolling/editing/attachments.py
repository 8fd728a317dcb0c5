"""Makes what is attached to cells follow a slide: notes, links, Excel Tables, charts, checks and filters."""

import re
from collections.abc import Iterator
from copy import deepcopy

from lotwise_excel.books.saved.markup import MAIN, Element, escaped, serialised, unescaped, whole_number
from lotwise_excel.books.saved.workbook import workbook_part
from lotwise_excel.rolling.editing.changes import Kind, Slide, overlap
from lotwise_excel.rolling.editing.document import Document, ExcelTable
from lotwise_excel.rolling.editing.following import Follower
from lotwise_excel.sheet.cells import Area

_WITH_AREAS = {"sqref": ("conditionalFormatting", "dataValidation", "protectedRange"), "ref": ("autoFilter",)}
_WITH_FORMULAS = ("{*}f", "{*}formula", "{*}formula1", "{*}formula2")
_NOTE_SHAPE = re.compile(rb"<v:shape\b.*?</v:shape>", re.DOTALL)
_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing}"


def move_notes(document: Document, follower: Follower, title: str) -> list[Area]:
    """Notes, comments and links go with their cells. Returns the cells that are gone and had a note."""
    package, sheet, lost = document.package, document.sheet(title), []
    for part in (*package.linked(sheet.part, "comments"), *package.linked(sheet.part, "threadedComment")):
        root = package.view(part)
        before = serialised(root)
        lost += _move_entries(list(root.iter(f"{MAIN}comment", "{*}threadedComment")), follower, title)
        if serialised(root) != before:
            package.put(part, serialised(root))
    for part in package.linked(sheet.part, "vmlDrawing"):  # Such a part is not always well-formed XML.
        package.put(
            part, _NOTE_SHAPE.sub(lambda shape: _moved_shape(shape[0], follower, title), package.read(part))
        )
    for section in sheet.root.findall(f"{MAIN}hyperlinks"):
        _move_entries(list(section), follower, title)
        if not len(section):
            sheet.root.remove(section)
    return list(dict.fromkeys(lost))


def _move_entries(entries: list[Element], follower: Follower, title: str) -> list[Area]:
    lost = []
    for entry in entries:
        area, parent = Area.on(title, entry.get("ref", "")), entry.getparent()
        if area is None or parent is None:
            continue
        if (new := follower.image(area, may_grow=False).area) is None:
            parent.remove(entry)
            lost.append(area)
        elif new != area:
            entry.set("ref", new.address)
    return lost


def _moved_shape(shape: bytes, follower: Follower, title: str) -> bytes:
    row, column = (re.search(rb"<x:%b>\s*([0-9]+)" % tag, shape) for tag in (b"Row", b"Column"))
    if not row or not column:
        return shape
    old = Area.cell(title, int(row[1]), int(column[1]))
    if (new := follower.place_of(old)) is None:
        return b""
    if new == old:
        return shape

    def moved_box(match: re.Match[bytes]) -> bytes:
        """The box's corners are given as column, offset, row and offset, twice."""
        steps = (new.left - old.left, 0, new.top - old.top, 0) * 2
        numbers = (
            max(int(n) + step, 0) for n, step in zip(re.findall(rb"[0-9]+", match[1]), steps, strict=False)
        )
        return b"<x:Anchor>" + ", ".join(map(str, numbers)).encode()

    shape = re.sub(rb"<x:Anchor>([^<]*)", moved_box, shape)
    shape = re.sub(rb"<x:Row>\s*[0-9]+", b"<x:Row>%d" % new.top, shape)
    return re.sub(rb"<x:Column>\s*[0-9]+", b"<x:Column>%d" % new.left, shape)


def resize_views(document: Document, follower: Follower) -> None:
    """Charts, pivot tables, validation, conditional formats and filters keep covering a whole table."""
    package = document.package
    for title in document.own_titles:
        _resize_on_sheet(document, follower, title)
    for title, part in document.own_drawings():
        if _resize_formulas(list((root := package.view(part)).iter("{*}f")), follower, title):
            package.put(part, serialised(root))
    for part in package.reachable(workbook_part(package), ["pivotCacheDefinition"]):
        for source in (root := package.view(part)).iter(f"{MAIN}worksheetSource"):
            area = Area.on(source.get("sheet", ""), source.get("ref", ""))
            if area and follower.resized(area) != area:
                source.set("ref", follower.resized(area).address)
                package.put(part, serialised(root))


def _resize_on_sheet(document: Document, follower: Follower, title: str) -> None:
    sheet = document.sheet(title)
    for element in _outside_the_cells(sheet.root):
        name = str(element.tag).rpartition("}")[2]
        for attribute in (attribute for attribute, names in _WITH_AREAS.items() if name in names):
            if (old := element.get(attribute)) and (new := _resized_areas(old, follower, title)) != old:
                element.set(attribute, new)
                sheet.is_edited = True
        if (
            name == "sqref"
            and element.text
            and (new := _resized_areas(element.text, follower, title)) != element.text
        ):
            element.text, sheet.is_edited = new, True
    entries = [
        e for child in sheet.root if child.tag != f"{MAIN}sheetData" for e in child.iter(*_WITH_FORMULAS)
    ]
    sheet.is_edited |= _resize_formulas(entries, follower, title)


def _outside_the_cells(root: Element) -> Iterator[Element]:
    return (element for child in root if child.tag != f"{MAIN}sheetData" for element in child.iter("{*}*"))


def _resized_areas(addresses: str, follower: Follower, title: str) -> str:
    def resized(address: str) -> str:
        area = Area.on(title, address)
        return address if area is None or follower.resized(area) == area else follower.resized(area).address

    return " ".join(map(resized, addresses.split(" ")))


def _resize_formulas(entries: list[Element], follower: Follower, title: str) -> bool:
    """Returns whether any has changed."""
    has_changed = False
    for entry in entries:
        if entry.text and (new := follower.resized_text(entry.text, title)) != entry.text:
            entry.text, has_changed = new, True
    return has_changed


def push_drawings(document: Document, slide: Slide) -> None:
    """Charts and pictures that start under inserted rows move down with the cells."""
    for part in document.package.linked(document.parts[slide.sheet], "drawing"):
        for start in document.package.view(part).iter(f"{_DRAWING}from"):
            if whole_number(start.findtext(f"{_DRAWING}row")) >= slide.first:
                break
        else:
            continue
        for start in document.package.edit(part).iter(f"{_DRAWING}from"):
            if whole_number(start.findtext(f"{_DRAWING}row")) >= slide.first:
                for end in (start, *start.itersiblings(f"{_DRAWING}to")):
                    for row in end.iter(f"{_DRAWING}row"):
                        row.text = str(whole_number(row.text) + slide.new_last - slide.last)


def resize_table(document: Document, follower: Follower, table: ExcelTable, slide: Slide) -> ExcelTable:
    """Returns the Excel Table as it is after the slide."""
    old, (low, high) = table.area, slide.lanes_of(table.area)
    is_own = slide.table is not None and low <= slide.first
    span = (low, max(slide.new_last, high if high > slide.last else low)) if is_own else slide.span(low, high)
    area = slide.with_lanes(old, *(span or (low, high)))
    columns = table.columns
    if slide.is_across:
        columns = [follower.header(old, column) for column in range(area.left, area.right + 1)]
    if (area, columns) == (old, table.columns):
        return table
    root = document.package.edit(table.part)
    root.set("ref", area.address)
    for stale in [
        *root.iter(f"{MAIN}sortState"),
        *(root.iter(f"{MAIN}filterColumn") if slide.is_across else ()),
    ]:
        if (parent := stale.getparent()) is not None:
            parent.remove(stale)
    for entry in root.iterfind(f"{MAIN}autoFilter"):
        entry.set("ref", area._replace(bottom=area.bottom - table.totals_rows).address)
    if slide.is_across:
        _slide_columns(next(root.iter(f"{MAIN}tableColumns")), old, columns, slide)
    return ExcelTable(table.part, area, table.header_rows, table.totals_rows, columns)


def _slide_columns(section: Element, old: Area, names: list[str], slide: Slide) -> None:
    entries = dict(enumerate(section.findall(f"{MAIN}tableColumn"), old.left))
    next_id = max(whole_number(entry.get("id")) for entry in entries.values()) + 1
    kept = [entry for column, entry in entries.items() if column < slide.first]
    for lane in (lane for lane in slide.lanes if lane.source in entries):
        entry = entries[lane.source]
        if lane.kind is not Kind.KEPT:
            entry = deepcopy(entry)
            for unique in [key for key in entry.attrib if str(key).endswith(("}uid", "uniqueName"))]:
                del entry.attrib[unique]
            entry.set("id", str(next_id))
            next_id += 1
        kept.append(entry)
    kept += [entry for column, entry in entries.items() if column > slide.last]
    section[:] = kept[: len(names)]
    section.set("count", str(len(section)))
    for entry, name in zip(section, names, strict=False):
        if unescaped(entry.get("name", "")) != name:
            entry.set("name", escaped(name))


def copy_column_formulas(document: Document, table: ExcelTable) -> None:
    """An Excel Table keeps the formulas of its columns and totals itself too, for the rows to come."""
    sheet, area = document.sheet(table.area.sheet), table.area
    rows = {"calculatedColumnFormula": area.top + table.header_rows, "totalsRowFormula": area.bottom}
    for column, entry in enumerate(document.package.edit(table.part).iter(f"{MAIN}tableColumn"), area.left):
        for tag, row in rows.items():
            for kept in entry.findall(MAIN + tag):
                if formula := sheet.formula((row, column)):
                    kept.text = escaped(formula)
                else:
                    entry.remove(kept)


def tables_in(document: Document, slide: Slide) -> list[str]:
    """The names of the Excel Tables that a slide runs through, or starts right after."""
    reach = slide.with_lanes(slide.area, max(slide.first - 1, 0), max(slide.last, slide.first))
    return [
        name
        for name, table in document.tables.items()
        if overlap(table.area, reach) and slide.lines_of(table.area)[0] in slide.band
    ]
