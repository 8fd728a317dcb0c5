"""A saved workbook while it is edited: its values as they were read, and its sheets as they are now."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from lotwise_excel.books.saved.editing import table_name
from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.books.saved.formats import Shown
from lotwise_excel.books.saved.formulas import Structured
from lotwise_excel.books.saved.markup import MAIN, unescaped, whole_number
from lotwise_excel.books.saved.styles import Styles
from lotwise_excel.books.saved.workbook import sheet_parts, workbook_part
from lotwise_excel.books.saved.worksheet import Worksheet, day_number
from lotwise_excel.rolling.editing.changes import corner
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.cells import Area, value_at, whole_sheet


@dataclass
class ExcelTable:
    """`columns` has the headers, by which structured references name them."""

    part: str
    area: Area
    header_rows: int
    totals_rows: int
    columns: list[str]

    def cells_of(self, reference: Structured, row: int) -> Area:
        """What a structured reference reads, in a formula that stands in this row."""
        area, specials = self.area, {special.casefold() for special in reference.specials}
        rows = {
            "#all": (area.top, area.bottom),
            "#headers": (area.top, area.top),
            "#totals": (area.bottom, area.bottom),
            "#this row": (row, row),
        }
        data = (area.top + self.header_rows, area.bottom - self.totals_rows)
        ends = [end for special in specials or ["#data"] for end in rows.get(special, data)]
        headers, wanted = ([name.casefold() for name in each] for each in (self.columns, reference.columns))
        columns = [area.left + headers.index(name) for name in wanted if name in headers]
        columns = columns or [area.left, area.right]
        return Area(area.sheet, min(ends), min(columns), max(ends), max(columns))


class Document:
    def __init__(self, book: FileBook) -> None:
        self.book, self.package = book, book.draft
        self.parts = sheet_parts(self.package)
        self.styles = Styles(self.package)
        self._titles = {title.casefold(): title for title in self.parts}
        self._sheets: dict[str, Worksheet] = {}

    def sheet(self, title: str) -> Worksheet:
        if title not in self._sheets:
            self._sheets[title] = Worksheet(self.package, title, self.parts[title])
        return self._sheets[title]

    @cached_property
    def own_titles(self) -> list[str]:
        """The sheets with cells that are not Lotwise's results."""
        with_cells = self.package.linked(workbook_part(self.package), "worksheet")
        results = ownership.result_sheets(self.book).values()
        return [title for title, part in self.parts.items() if part in with_cells and title not in results]

    def own_drawings(self) -> Iterator[tuple[str, str]]:
        """The parts of the planner's drawings and charts, each with its sheet's title."""
        results = ownership.result_sheets(self.book).values()
        for title, sheet in self.parts.items():
            for part in self.package.reachable(sheet, ("drawing", "chart")) if title not in results else ():
                yield title, part

    def spelt(self, area: Area) -> Area:
        """A formula may write a sheet's title in any letter case."""
        return area._replace(sheet=self._titles.get(area.sheet.casefold(), area.sheet))

    @cached_property
    def tables(self) -> dict[str, ExcelTable]:
        """The Excel Tables, by their names in lower case."""
        found = {}
        for title, sheet in self.parts.items():
            for part in self.package.linked(sheet, "table"):
                root = self.package.view(part)
                if area := Area.on(title, root.get("ref", "")):
                    columns = [unescaped(each.get("name", "")) for each in root.iter(f"{MAIN}tableColumn")]
                    counts = (
                        whole_number(root.get("headerRowCount"), 1),
                        whole_number(root.get("totalsRowCount")),
                    )
                    found[table_name(root).casefold()] = ExcelTable(part, area, *counts, columns)
        return found

    def table_of(self, reference: Structured, home: Area) -> ExcelTable | None:
        """A reference that names no Table is into the one that its formula stands in."""
        if reference.table:
            return self.tables.get(reference.table.casefold())
        around = (
            t for t in self.tables.values() if t.area.sheet == home.sheet and t.area.holds(*corner(home))
        )
        return next(around, None)

    def merges(self, title: str) -> list[Area]:
        return self.book.merges(whole_sheet(title))

    def value(self, cell: Area) -> object:
        """What the cell held before any edit."""
        return value_at(self.book.grid(cell.sheet), *corner(cell))

    def stored(self, value: object) -> object:
        """A value as a file keeps it, in which a date is a number."""
        return day_number(value, self.book.counts_from_1904) if isinstance(value, date) else value

    def write(self, cell: Area, value: object, keeps_formula: bool = False) -> None:
        """Only its format tells a date from a number, so that is changed where it would mislead."""
        sheet, stored = self.sheet(cell.sheet), self.stored(value)
        assert stored is None or isinstance(stored, int | float | str)
        sheet.set_value(corner(cell), stored, keeps_formula)
        if isinstance(stored, int | float):
            self.styles.show_as(
                sheet.cell(corner(cell)), Shown.DATE if isinstance(value, date) else Shown.NUMBER
            )

    def save(self) -> None:
        """Put the edited sheets into the package."""
        edited = [sheet for sheet in self._sheets.values() if sheet.is_edited]
        for sheet in edited:
            sheet.save()
        if edited:  # The chain would list formulas where there are none. Excel builds it anew.
            self.package.unlink(workbook_part(self.package), "calcChain")
