"""A saved workbook. Results are grafted into its own zip, so that nothing of the user's is lost."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import chain, count
from pathlib import Path

from lotwise_excel.books.saved import editing
from lotwise_excel.books.saved.graft import graft, recalculate_on_opening
from lotwise_excel.books.saved.markup import CHART, MAIN, is_on, unescaped, whole_number
from lotwise_excel.books.saved.package import Package, replace_file
from lotwise_excel.books.saved.positions import put_in_order
from lotwise_excel.books.saved.refusals import refusing, too_large
from lotwise_excel.books.saved.render import render
from lotwise_excel.books.saved.tabs import place_new_tabs
from lotwise_excel.books.saved.values import SavedSheet, ValueReader
from lotwise_excel.books.saved.workbook import require_workbook, sheet_parts, workbook_part
from lotwise_excel.sheet.book import DefinedName, Edits, ExcelTable
from lotwise_excel.sheet.cells import Area, Grid
from lotwise_excel.sheet.layout import Sheet
from lotwise_excel.sheet.notices import BadWorkbook, Notice, WriteError

MOST_BYTES = 100_000_000
_WAS_STRICT = Notice(
    "This is a Strict Open XML file. Lotwise saves it as an ordinary Excel Workbook.",
    "If it has to be Strict, choose that under Save As in Excel afterwards.",
)
_USER_PARTS = {
    "pivotTable": "a pivot table",
    "table": "an Excel Table",
    "comments": "a note",
    "threadedComment": "a comment",
    "ctrlProp": "a control",
}


class FileBook:
    """Reads `path`, or else `data` under that name, and writes a copy with results to `out`."""

    def __init__(self, path: Path, out: Path, data: bytes | None = None) -> None:
        self._path, self._out = path, out
        self._data = read_file(path) if data is None else data
        with refusing(path.name):
            self._package = Package(self._data)
            require_workbook(self._package)
            self._workbook = self._package.view(workbook_part(self._package))
            self._parts = sheet_parts(self._package)
            self._reader = ValueReader(self._package)
        self._sheets: dict[str, SavedSheet] = {}

    @cached_property
    def draft(self) -> Package:
        """What the next write starts from."""
        return Package(self._data)

    def with_data(self, data: bytes) -> "FileBook":
        """Another state of this workbook, which is not on disk."""
        return FileBook(self._path, self._out, data)

    def reopened(self) -> "FileBook":
        """The same workbook, with a draft that has no edits."""
        return self.with_data(self._data)

    @property
    def counts_from_1904(self) -> bool:
        return self._reader.counts_from_1904

    def sheet_names(self) -> list[str]:
        return list(self._parts)

    def names(self) -> list[DefinedName]:
        found = []
        for entry in self._workbook.iter(f"{MAIN}definedName"):
            name, refers_to = unescaped(entry.get("name", "")), unescaped(entry.text or "")
            found.append(DefinedName(name, refers_to.lstrip("="), "localSheetId" in entry.attrib))
        return found

    def tables(self) -> list[ExcelTable]:
        with refusing(self._path.name):
            return [table for title in self._parts for table in self._tables_on(title)]

    def _tables_on(self, title: str) -> list[ExcelTable]:
        found = []
        for link in self._package.links(self._parts[title]):
            if link.kind != "table" or link.part is None:
                continue
            table = self._package.view(link.part)
            if area := Area.on(title, table.get("ref", "")):
                has_totals = whole_number(table.get("totalsRowCount")) > 0
                found.append(ExcelTable(editing.table_name(table), area, has_totals))
        return found

    def _sheet(self, title: str) -> SavedSheet:
        if title not in self._sheets:
            with refusing(self._path.name):
                part = self._parts.get(title)
                self._sheets[title] = self._reader.read(title, part) if part else SavedSheet(title)
        return self._sheets[title]

    def grid(self, sheet: str) -> Grid:
        return self._sheet(sheet).grid

    def formulas(self, sheet: str) -> set[tuple[int, int]]:
        return set(self._sheet(sheet).formulas)

    def merges(self, area: Area) -> list[Area]:
        return [merged for merged in self._sheet(area.sheet).merges if area.holds(merged.top, merged.left)]

    def warnings(self, inputs: Collection[Area]) -> list[Notice]:
        return self._stale_formulas(inputs) + ([_WAS_STRICT] if self._package.was_strict else [])

    def _why_stale(self) -> str | None:
        for settings in self._workbook.iterfind(f"{MAIN}calcPr"):
            if settings.get("calcMode") == "manual":
                return "Calculation is manual in this workbook"
            if not is_on(settings.get("calcCompleted", "1")):
                return "This workbook was saved before its calculation had finished"
        return None

    def _stale_formulas(self, inputs: Collection[Area]) -> list[Notice]:
        if not (reason := self._why_stale()):
            return []
        cells = dict.fromkeys(
            Area.cell(area.sheet, *position)
            for area in inputs
            for position in sorted(filter(lambda at: area.holds(*at), self._sheet(area.sheet).formulas))
        )
        if not cells:
            return []
        others = f" and of {len(cells) - 1:,} more among the inputs" if len(cells) > 1 else ""
        message = f"{reason}, so the saved value of this formula{others} may be out of date."
        remedy = "In Excel, choose Formulas > Calculation Options > Automatic, press F9, and save it again."
        return [Notice(message, remedy, next(iter(cells)))]

    def obstacle(self, sheet: str, chart_data: Collection[str]) -> str | None:
        with refusing(self._path.name):
            return self._obstacle(self._parts[sheet], chart_data)

    def _obstacle(self, part: str, chart_data: Collection[str]) -> str | None:
        package = self._package
        for link in package.links(part):
            if link.kind in _USER_PARTS:
                return _USER_PARTS[link.kind]
        for drawing in package.linked(part, "drawing"):
            # Other programs rename charts, so ours are known by what they plot.
            ours = [
                chart for chart in package.linked(drawing, "chart") if self._plots_only(chart, chart_data)
            ]
            if len(package.view(drawing)) > len(ours):
                return "a chart, picture or shape"
        return None

    def _plots_only(self, chart: str, sheets: Collection[str]) -> bool:
        areas = (Area.parse(formula.text or "") for formula in self._package.view(chart).iter(f"{CHART}f"))
        return all(area is None or area.sheet in sheets or area.sheet not in self._parts for area in areas)

    def write(
        self,
        sheets: Sequence[Sheet],
        titles: Mapping[str, str],
        names: Mapping[str, str],
        edits: Edits | None = None,
    ) -> None:
        package = self.draft
        with refusing(self._path.name):
            for title in (title for title, sheet in self._sheets.items() if not sheet.is_in_order):
                put_in_order(package.edit(self._parts[title]), title)
            if edits is not None:
                editing.apply(package, edits, names)
                recalculate_on_opening(package)  # The Summary must notice that the inputs have changed.
            graft(package, Package(render(sheets, titles, self._reader.counts_from_1904)), names)
            place_new_tabs(package, titles, self._parts)
        check_writable(self._out)
        try:
            if self._out.exists() and self._out.samefile(self._path) and self._out.read_bytes() != self._data:
                raise WriteError(f"{self._out} was changed meanwhile, so it was not overwritten. Try again.")
            replace_file(self._out, package.to_bytes())
        except OSError as error:
            remedy = "Close it if it is open, or write elsewhere."
            raise WriteError(f"{self._out} could not be written: {error.strerror}. {remedy}") from None


def read_file(path: Path) -> bytes:
    try:
        if path.stat().st_size > MOST_BYTES:
            with refusing(path.name):
                raise too_large(f"over {MOST_BYTES // 10**6} MB")
        return path.read_bytes()
    except OSError as error:
        raise BadWorkbook(
            [Notice(f"{path} cannot be opened: {error.strerror}.", "Check the path.")]
        ) from None


def check_writable(path: Path) -> None:
    """Raise WriteError for a target that is plainly not ours to replace."""
    if not path.parent.is_dir():
        raise WriteError(f"The folder {path.parent} does not exist. Create it, or write elsewhere.")
    if path.exists() and not path.stat().st_mode & 0o200:
        raise WriteError(f"{path} is read-only. Write to another file with --out.")
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):  # Excel's and LibreOffice's
        if path.exists() and path.with_name(lock).exists():
            raise WriteError(
                f"{path} is open in another program. Close it, or write to another file with --out."
            )


def beside(path: Path, ending: str, suffix: str) -> Path:
    """A path that does not exist yet: an earlier result may have been edited since."""
    endings = chain([ending], (f"{ending}_{number}" for number in count(2)))
    names = (path.parent / f"{path.stem}_{each}{suffix}" for each in endings)
    return next(name for name in names if not name.exists())
