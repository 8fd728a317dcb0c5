"""Takes the titles and banners off the top of a table."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from lotwise.problem.catalogue import VALUE_TABLES
from lotwise.problem.members import Members
from lotwise.problem.text import label
from lotwise_excel.reading.list_header import ListHeader
from lotwise_excel.reading.locate import Line, Source
from lotwise_excel.reading.usual_words import in_own_words
from lotwise_excel.reading.value_header import ValueHeader
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.notices import Notice


def from_its_header(
    name: str,
    source: Source,
    members: Mapping[str, Members],
    numbered: Collection[str],
    warnings: list[Notice],
) -> Source:
    """The table without its titles, and with Lotwise's own words in its header."""

    def reworded(lines: list[Line]) -> list[Line]:
        return in_own_words(name, replace(source, lines=lines), members).lines

    if name not in VALUE_TABLES:
        start = ListHeader(name, source.lines).find()
        return replace(source, lines=reworded(source.lines[start:]))
    head = ValueHeader(name, source.lines, members, numbered)
    if (found := head.find()) is None:
        return in_own_words(name, source, members)
    warnings += [_narrows_nothing(name, source.area, *title) for title in head.named_in_titles(found)]
    return replace(source, lines=reworded(head.upper_headers(found)) + reworded(source.lines[found.number :]))


def _narrows_nothing(name: str, area: Area, key: str, line: Line, column: int) -> Notice:
    """A title such as "Resin" does not narrow a table that has no Item, though it may be meant to."""
    return Notice(
        f'"{label(line.cells[column])}" was taken as a title, so this {name} is for every {key.lower()}.',
        f"If it is for that one alone, give the table a column {key}.",
        Area.cell(area.sheet, line.row, area.left + column),
    )
