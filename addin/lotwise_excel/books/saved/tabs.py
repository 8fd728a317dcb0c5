"""Moves the tabs of new sheets to their places in a saved workbook."""

from collections.abc import Collection, Mapping

from lotwise_excel.books.saved.markup import MAIN, Element, whole_number
from lotwise_excel.books.saved.package import Package
from lotwise_excel.books.saved.workbook import title_of, workbook_part
from lotwise_excel.sheet.layout import FRONT_TABS, tabs_before

# These attributes name a sheet by its position.
_BY_POSITION = (
    ("definedName", "localSheetId"),
    ("workbookView", "activeTab"),
    ("workbookView", "firstSheet"),
)


def place_new_tabs(package: Package, titles: Mapping[str, str], old_titles: Collection[str]) -> None:
    """`titles` has the result sheets by key. No sheet of `old_titles` moves: the user may have placed it."""
    workbook = package.edit(workbook_part(package))
    entries = {title_of(entry): entry for entry in workbook.iterfind(f"{MAIN}sheets/{MAIN}sheet")}
    for key in FRONT_TABS:
        if titles.get(key) not in entries or titles[key] in old_titles:
            continue
        earlier = [entries[title] for title in tabs_before(key, titles) if title in entries]
        if visible := [entry for entry in earlier if entry.get("state", "visible") == "visible"]:
            visible[0].addnext(entries[titles[key]])
    now = [title_of(entry) for entry in workbook.iterfind(f"{MAIN}sheets/{MAIN}sheet")]
    _renumber(workbook, {old: now.index(title) for old, title in enumerate(entries)})


def _renumber(workbook: Element, positions: Mapping[int, int]) -> None:
    for tag, attribute in _BY_POSITION:
        for element in workbook.iter(MAIN + tag):
            if (old := whole_number(element.get(attribute), -1)) in positions:
                element.set(attribute, str(positions[old]))
