"""Empties the result sheets of a rolled workbook, so that last period's plan cannot pass for the new one."""

from collections.abc import Sequence
from dataclasses import replace

from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.reading.saved_plan import Saved
from lotwise_excel.rolling.editing.document import Document
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.layout import DATA_ENDING, PLAN_DATA, RED, SUMMARY, Sheet, Style
from lotwise_excel.sheet.page import Page
from lotwise_excel.sheet.words import in_plain_words

ROLLED = "This workbook was rolled forward, and has no plan for its periods yet. Click Solve."
_WIDTHS = [25.0, 13.0, 13.0, 17.0, 18.0, 16.0]


def obstacles(book: FileBook) -> dict[str, str]:
    """What the planner has put on each result sheet that has any such thing, by the sheet's title."""
    owned = ownership.result_sheets(book)
    chart_data = [title for key, title in owned.items() if key.endswith(DATA_ENDING)]
    return {title: found for title in owned.values() if (found := book.obstacle(title, chart_data))}


def obstacle_notes(book: FileBook) -> list[str]:
    return [
        f"The sheet {title} holds {found} of yours. Move that to a sheet of your own before you solve."
        for title, found in obstacles(book).items()
    ]


def emptied(document: Document, notes: Sequence[str], memory: Saved) -> list[Sheet]:
    """The sheets to write over the results. None is deleted, since formulas may point at it.

    Plan data gets the `memory` that the next solve starts from.
    """
    kept, sheets = obstacles(document.book), []
    for key, title in ownership.result_sheets(document.book).items():
        if key == PLAN_DATA:
            sheets.append(replace(memory.sheet(), title=title))
        elif title in kept:
            _clear_cells(document, title)
        else:
            sheets.append(_notice(key, title, notes if key == SUMMARY else ()))
    document.save()
    return sheets


def _notice(key: str, title: str, notes: Sequence[str]) -> Sheet:
    page = Page(key, title, _WIDTHS)
    page.title(title, "Not solved yet")
    page.paragraph(ROLLED, Style(size=12, bold=True, color=RED))
    if notes:
        page.heading("What the roll did")
    for note in notes:
        page.paragraph(in_plain_words(note))
    return page.finish()


def _clear_cells(document: Document, title: str) -> None:
    """For a sheet that cannot be replaced. An Excel Table on it is the planner's, and keeps its cells."""
    sheet = document.sheet(title)
    tables = [table.area for table in document.tables.values() if table.area.sheet == title]
    for at in [at for at in sheet.cells if not any(area.holds(*at) for area in tables)]:
        sheet.set_value(at, None)
    if not any(area.holds(0, 0) for area in tables):
        document.write(Area.cell(title, 0, 0), ROLLED)
