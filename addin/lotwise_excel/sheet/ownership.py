"""Which sheets are Lotwise's own, and which format version a workbook has.

A result sheet is known by a workbook-level name that covers it, never by its title. So the user's own
"Summary" is safe, a renamed result sheet is followed, and a copy of one is left alone.
"""

import re
from collections.abc import Collection, Sequence
from itertools import chain, count

from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.cells import Area, whole_sheet
from lotwise_excel.sheet.layout import DATA_ENDING, Sheet
from lotwise_excel.sheet.notices import ForeignWorkbook, Notice

FORMAT_NAME, FORMAT_VERSION = "lotwise_format", 3
MARKER = "lotwise_sheet_"
LONGEST_TITLE = 31
_NUMBER_ROOM = len(" 9999")  # at the end of a title that has to be told from its namesakes
_RESERVED_TITLE = "history"  # Excel keeps it for tracked changes.


def check_format(book: Book) -> None:
    for name in book.names():
        found = re.fullmatch(r'"?([0-9]{1,9}(?:\.[0-9]+)?)"?', name.refers_to)
        if name.name.lower() == FORMAT_NAME and found and float(found[1]) > FORMAT_VERSION:
            message = f"This workbook has format {name.refers_to}. This Lotwise reads up to {FORMAT_VERSION}."
            raise ForeignWorkbook([Notice(message, "Install a newer Lotwise.")])


def result_sheets(book: Book) -> dict[str, str]:
    """The title of each result sheet in the book, by key."""
    titles = {title.casefold(): title for title in book.sheet_names()}
    found = {}
    for name in book.names():
        area = Area.parse(name.refers_to) if name.name.startswith(MARKER) and not name.sheet_scoped else None
        if area and area.sheet.casefold() in titles:
            found[name.name.removeprefix(MARKER)] = titles[area.sheet.casefold()]
    return found


def obstacles(book: Book, input_areas: Collection[Area]) -> list[Notice]:
    """Work of the user's that sits on a result sheet, where a solve would destroy it."""
    owned, problems = result_sheets(book), []
    chart_data = [title for key, title in owned.items() if key.endswith(DATA_ENDING)]
    for title in owned.values():
        has_input = any(area.sheet == title for area in input_areas)
        if found := "an input table" if has_input else book.obstacle(title, chart_data):
            problems.append(
                Notice(
                    f"Each solve rewrites the sheet {title}, and it holds {found} of yours.",
                    "Move that to a sheet of your own, or remove it.",
                    Area.cell(title, 0, 0),
                )
            )
    return problems


def title_for(book: Book, key: str, wanted: str) -> str:
    """The title that a result sheet has, or will get."""
    taken = {title.casefold() for title in book.sheet_names()}
    return result_sheets(book).get(key) or free_title(wanted, taken, f"Lotwise {wanted}")


def write_results(book: Book, sheets: Sequence[Sheet]) -> None:
    """Write each sheet in its old place, or under a title that is free."""
    owned = result_sheets(book)
    titles = owned | {sheet.key: title_for(book, sheet.key, sheet.title) for sheet in sheets}
    names = {FORMAT_NAME: str(FORMAT_VERSION)}
    for key in (sheet.key for sheet in sheets if sheet.key not in owned):
        names[MARKER + key] = whole_sheet(titles[key]).reference
    book.write(sheets, titles, names)


def free_title(
    wanted: str, taken: set[str], otherwise: str | None = None, longest: int = LONGEST_TITLE
) -> str:
    """A legal sheet title that is not in `taken`, to which it is then added in lower case."""
    wanted, stem = (re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", text) for text in (wanted, otherwise or wanted))
    numbered = (f"{cut_to(stem, longest - _NUMBER_ROOM)} {number}" for number in count(2))
    choices = chain([cut_to(wanted, longest), cut_to(stem, longest)], numbered)
    legal = (choice.strip(" '") for choice in choices)
    title = next(title for title in legal if title and title.casefold() not in taken | {_RESERVED_TITLE})
    taken.add(title.casefold())
    return title


def excel_length(text: str) -> int:
    """Excel and Windows count in UTF-16, where an emoji or a rare Chinese character counts as two."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def cut_to(text: str, length: int) -> str:
    """As much of the text as fits in that `excel_length`, without half a character at the end."""
    return text.encode("utf-16-le", "ignore")[: 2 * length].decode("utf-16-le", "ignore")
