"""Grafts rendered sheets into a user's file. Their own sheets and drawings keep their bytes."""

import posixpath
import re
from collections.abc import Mapping
from xml.sax.saxutils import escape

from lxml import etree

from lotwise_excel.books.saved.markup import MAIN, Element, escaped, serialised, whole_number
from lotwise_excel.books.saved.merge import merge_strings, merge_styles
from lotwise_excel.books.saved.package import RELATIONSHIP_ID, Package
from lotwise_excel.books.saved.refusals import damaged
from lotwise_excel.books.saved.workbook import shared_part, sheet_parts, title_of, usual_part, workbook_part

# The children of <workbook> that the schema puts before <calcPr>, in order.
_WORKBOOK_ORDER = ("sheets", "functionGroups", "externalReferences", "definedNames", "calcPr")
_SHEET_LEVEL_NAMES = ("_xlnm._FilterDatabase", "_xlnm.Print_Titles", "_xlnm.Print_Area")
_STYLE_NUMBER = re.compile(rb""" s=["']([0-9]{1,5})["']""")
_MOST_FORMATS = 60_000  # Excel takes 65,490, and the results need some.


def graft(target: Package, rendered: Package, names: Mapping[str, str]) -> None:
    """Put each rendered sheet in place of the one with its title, or after the last sheet."""
    book = workbook_part(target)
    own_styles = _shared(target, rendered, "styles")
    styles = merge_styles(own_styles, rendered.view("xl/styles.xml"), _formats_in_use(target))
    strings = merge_strings(_shared(target, rendered, "sharedStrings"), rendered.view("xl/sharedStrings.xml"))
    old_parts, new_parts = sheet_parts(target), sheet_parts(rendered)
    view = target.view(book).find(f"{MAIN}bookViews/{MAIN}workbookView")
    active = whole_number(view.get("activeTab")) if view is not None else 0

    entries = rendered.view("xl/workbook.xml").iter(f"{MAIN}sheet")
    hidden = {title_of(entry) for entry in entries if entry.get("state") == "hidden"}

    for title, source in new_parts.items():
        if part := old_parts.get(title):
            if _is_in_calculation_chain(target, title):
                target.unlink(book, "calcChain")  # it would list cells that have no formula any more
            target.unlink(part)
        else:
            part = _add_sheet(target, title, title in hidden)
        sheet = rendered.edit(source)
        _renumber(sheet, styles, strings)
        _carry_over(sheet, target.view(part) if part in target else None)
        for sheet_view in sheet.iter(f"{MAIN}sheetView"):
            # Two selected tabs are a group, and typing on one would then change both.
            sheet_view.set("tabSelected", str(int(list(sheet_parts(target)).index(title) == active)))
        _copy_part(rendered, source, target, part)

    _define_names(target, rendered, names)
    if _refers_to(target, old_parts, [title for title in new_parts if title in old_parts]):
        recalculate_on_opening(target)


def recalculate_on_opening(package: Package) -> None:
    _child(package.edit(workbook_part(package)), "calcPr").set("fullCalcOnLoad", "1")


def _shared(target: Package, rendered: Package, kind: str) -> Element:
    """The target's styles or strings. A file without the part gets an empty one."""
    book, ours = workbook_part(target), f"xl/{kind}.xml"
    if (part := shared_part(target, kind)) is None:
        part, root = usual_part(target, kind), rendered.view(ours)
        root[:] = []
        target.put(part, serialised(root), rendered.content_type(ours))
    if not target.linked(book, kind):
        data = target.read(part)
        target.unlink(book, kind)
        target.put(part, data, rendered.content_type(ours))
        target.link(book, kind, part)
    if target.edit(part).tag != rendered.view(ours).tag:
        raise damaged(f"its part {part} holds something else than it should")
    return target.edit(part)


def _formats_in_use(target: Package) -> int:
    """One more than the highest cell format that a cell names, whether or not the file defines it."""
    sheets = (target.read(part) for part in sheet_parts(target).values() if part)
    numbers = {int(number) for sheet in sheets for number in set(_STYLE_NUMBER.findall(sheet))}
    return max((number for number in numbers if number < _MOST_FORMATS), default=0) + 1


def _is_in_calculation_chain(target: Package, title: str) -> bool:
    book = workbook_part(target)
    ids = {title_of(entry): entry.get("sheetId") for entry in target.view(book).iter(f"{MAIN}sheet")}
    chains = target.linked(book, "calcChain")
    return any(cell.get("i") == ids[title] for chain in chains for cell in target.view(chain))


def _add_sheet(target: Package, title: str, hidden: bool) -> str:
    book = workbook_part(target)
    part = target.free_name(posixpath.join(posixpath.dirname(book), "worksheets/sheet{}.xml"))
    sheets = _child(target.edit(book), "sheets")
    sheet_id = max(whole_number(entry.get("sheetId")) for entry in sheets) + 1
    link_id = target.link(book, "worksheet", part)
    entry = etree.SubElement(
        sheets, f"{MAIN}sheet", {"name": escaped(title), "sheetId": str(sheet_id), RELATIONSHIP_ID: link_id}
    )
    if hidden:
        entry.set("state", "hidden")
    return part


def _renumber(sheet: Element, styles: list[int], strings: list[int]) -> None:
    for cell in sheet.iter(f"{MAIN}c"):
        cell.set("s", str(styles[int(cell.get("s", 0))]))
        if cell.get("t") == "s":
            cell[0].text = str(strings[int(cell[0].text or 0)])


def _carry_over(sheet: Element, old: Element | None) -> None:
    """In a workbook with macros, a sheet's code name ties it to its module."""
    properties = None if old is None else old.find(f"{MAIN}sheetPr")
    if properties is not None and (code_name := properties.get("codeName")):
        sheet[0].set("codeName", code_name)


def _copy_part(rendered: Package, source: str, target: Package, part: str) -> None:
    """Copy a part with its drawings and charts, under names that are free."""
    target.put(part, rendered.read(source), rendered.content_type(source))
    for link in rendered.links(source):
        assert link.part is not None
        child = target.free_name(re.sub(r"\d+(?=\.xml$)", "{}", link.part))
        _copy_part(rendered, link.part, target, child)
        target.link(part, link.kind, child, link.id)


def _child(workbook: Element, name: str) -> Element:
    child = workbook.find(MAIN + name)
    if child is None:
        earlier = [MAIN + other for other in _WORKBOOK_ORDER[: _WORKBOOK_ORDER.index(name)]]
        child = etree.Element(MAIN + name)
        [element for element in workbook if element.tag in earlier][-1].addnext(child)
    return child


def _define_names(target: Package, rendered: Package, names: Mapping[str, str]) -> None:
    defined = _child(target.edit(workbook_part(target)), "definedNames")
    positions = [str(list(sheet_parts(target)).index(title)) for title in sheet_parts(rendered)]
    for entry in list(defined):
        name, scope = entry.get("name", ""), entry.get("localSheetId")
        if (scope is None and name.lower() in names) or (scope in positions and name in _SHEET_LEVEL_NAMES):
            defined.remove(entry)
    for entry in rendered.view("xl/workbook.xml").findall(f"{MAIN}definedNames/{MAIN}definedName"):
        entry.set("localSheetId", positions[int(entry.get("localSheetId", 0))])
        defined.append(entry)
    for name, refers_to in names.items():
        etree.SubElement(defined, f"{MAIN}definedName", name=name).text = escaped(refers_to)


def _refers_to(target: Package, parts: Mapping[str, str], rewritten: list[str]) -> bool:
    """Whether a formula of the user's may read a rewritten sheet, so that its saved value is stale."""
    names = target.view(workbook_part(target)).iter(f"{MAIN}definedName")
    own_names = [n.text or "" for n in names if not n.get("name", "").startswith(("_xlnm.", "lotwise_"))]
    texts = [escape(" ".join(own_names)).encode()]
    texts += [target.read(part) for title, part in parts.items() if title not in rewritten and part in target]
    ends = [escape(title.rpartition("'")[2]).encode() for title in rewritten]
    return any(end + mark in text for text in texts for end in ends for mark in (b"!", b"'!", b"&apos;!"))
