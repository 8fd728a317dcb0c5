"""A saved workbook. openpyxl only ever reads it: saving through openpyxl loses parts of a user's file."""

import re
import warnings
import zipfile
import zlib
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from io import BytesIO
from itertools import chain, count
from pathlib import Path
from typing import Any

import openpyxl
from lxml import etree

from lotwise.inputs.text import Unreadable
from lotwise_excel.books import editing
from lotwise_excel.books.base import MOST_CELLS, DefinedName, Edits, ExcelTable, error_cell, too_many_cells
from lotwise_excel.books.graft import graft, has_formulas, recalculate_on_opening, sheet_parts, workbook_part
from lotwise_excel.books.package import MAIN, Package, TooLarge, replace_file
from lotwise_excel.books.render import render
from lotwise_excel.cells import LAST_ROW, Area, Grid
from lotwise_excel.notices import BadWorkbook, Notice, WriteError
from lotwise_excel.report.layout import Sheet

_UNSAVED = Unreadable(
    "This formula has no saved value.", "Open the workbook in Excel, let it calculate, and save it again."
)
_DAMAGED = (
    zipfile.BadZipFile,
    zlib.error,
    etree.XMLSyntaxError,
    SyntaxError,
    KeyError,
    IndexError,
    ValueError,
    TypeError,
    EOFError,
    NotImplementedError,  # an unknown compression
    RuntimeError,  # an encrypted zip
)
_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"
_SAVE_AS = "Open it in Excel and save it as an Excel Workbook (.xlsx)."
_COPY_OUT = "Copy the input tables into a workbook of their own."
MOST_BYTES = 100_000_000
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z0-9:]+)""")
_CHART_FORMULA = "{http://schemas.openxmlformats.org/drawingml/2006/chart}f"
_USER_PARTS = {
    "pivotTable": "a pivot table",
    "table": "an Excel Table",
    "comments": "a note",
    "threadedComment": "a comment",
    "ctrlProp": "a control",
}


class FileBook:
    """Reads `path`, and writes a copy with results to `out`."""

    def __init__(self, path: Path, out: Path) -> None:
        self._path, self._out = path, out
        self._data = read_file(path)
        if self._data.startswith(_OLD_OR_ENCRYPTED):
            if "EncryptedPackage".encode("utf-16-le") in self._data:
                remedy = "In Excel, clear it under File > Info > Protect Workbook, or solve from the ribbon."
                raise BadWorkbook([Notice(f"{path.name} has a password.", remedy)])
            raise BadWorkbook(
                [Notice(f"{path.name} has a password, or is in the old .xls format.", _SAVE_AS)]
            )
        try:
            self._package = Package(self._data)
            if workbook_part(self._package).endswith(".bin"):
                raise BadWorkbook([Notice(f"{path.name} is in the binary .xlsb format.", _SAVE_AS)])
            self._workbook = self._package.view(workbook_part(self._package))
            self._parts = sheet_parts(self._package)
            if not self._parts:
                raise ValueError("it has no sheets in the usual format")
            self._values = self._load(data_only=True)
        except TooLarge as error:
            raise BadWorkbook([Notice(f"{path.name} is too large: {error}.", _COPY_OUT)]) from None
        except (*_DAMAGED, OSError) as error:
            raise self._damaged(error) from None
        self._grids: dict[str, Grid] = {}

    def _damaged(self, error: Exception) -> BadWorkbook:
        return BadWorkbook(
            [Notice(f"{self._path.name} is damaged, or not an .xlsx or .xlsm workbook ({error}).", _SAVE_AS)]
        )

    def _load(self, data_only: bool) -> Any:
        with warnings.catch_warnings(action="ignore"):  # about features that it would lose on saving
            return openpyxl.load_workbook(
                BytesIO(self._data), read_only=True, data_only=data_only, keep_links=False
            )

    @cached_property
    def _formulas(self) -> Any:
        return self._load(data_only=False)

    @cached_property
    def draft(self) -> Package:
        """What the next write starts from."""
        return Package(self._data)

    def sheet_names(self) -> list[str]:
        return list(self._parts)

    def names(self) -> list[DefinedName]:
        entries = self._workbook.iter(f"{MAIN}definedName")
        return [
            DefinedName(e.get("name", ""), (e.text or "").lstrip("="), "localSheetId" in e.attrib)
            for e in entries
        ]

    def tables(self) -> list[ExcelTable]:
        found = []
        for title, part in self._parts.items():
            for table in map(self._package.view, self._package.linked(part, "table")):
                if area := Area.parse(f"sheet!{table.get('ref')}"):
                    has_totals = table.get("totalsRowCount", "0") != "0"
                    found.append(
                        ExcelTable(table.get("displayName", ""), area._replace(sheet=title), has_totals)
                    )
        return found

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            try:
                with warnings.catch_warnings(action="ignore"):
                    self._grids[sheet] = self._read_grid(sheet)
            except _DAMAGED as error:
                raise self._damaged(error) from None
        return self._grids[sheet]

    def _read_grid(self, sheet: str) -> Grid:
        if sheet not in (worksheet.title for worksheet in self._values.worksheets):
            return []  # a chart sheet
        if self._package.read(self._parts[sheet]).count(b"c r=") > MOST_CELLS:
            raise too_many_cells(sheet)
        cells = _rows(self._values[sheet])
        grid = [[error_cell(c.value) if c.data_type == "e" else c.value for c in row] for row in cells]
        if not self.has_formulas(sheet):
            return grid
        formulas = [
            (r, c)
            for r, row in enumerate(_rows(self._formulas[sheet]))
            for c, cell in enumerate(row)
            if cell.data_type == "f"
        ]
        # Some programs save 0 for every formula, and ask Excel to calculate on opening.
        placeholders = self._flag("calcPr", "fullCalcOnLoad") and not any(grid[r][c] for r, c in formulas)
        for row, column in formulas:
            is_empty_text = cells[row][column].data_type == "str"
            if not is_empty_text and (placeholders or grid[row][column] is None):
                grid[row][column] = _UNSAVED
        return grid

    def has_formulas(self, sheet: str) -> bool:
        return has_formulas(self._package.read(self._parts[sheet]))

    def formulas(self, sheet: str) -> set[tuple[int, int]]:
        return editing.formula_cells(self._package, sheet) if self.has_formulas(sheet) else set()

    def merges(self, area: Area) -> list[Area]:
        references = _MERGE.findall(self._package.read(self._parts[area.sheet]))
        merged = (Area.parse(f"sheet!{reference.decode()}") for reference in references)
        return [
            each._replace(sheet=area.sheet) for each in merged if each and area.holds(each.top, each.left)
        ]

    def _flag(self, element: str, attribute: str) -> bool:
        return any(entry.get(attribute) in ("1", "true") for entry in self._workbook.iterfind(MAIN + element))

    def obstacle(self, sheet: str, chart_data: Collection[str]) -> str | None:
        package, part = self._package, self._parts[sheet]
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
        areas = (Area.parse(formula.text or "") for formula in self._package.view(chart).iter(_CHART_FORMULA))
        return all(area is None or area.sheet in sheets or area.sheet not in self._parts for area in areas)

    def write(
        self,
        sheets: Sequence[Sheet],
        titles: Mapping[str, str],
        names: Mapping[str, str],
        edits: Edits | None = None,
    ) -> None:
        package = self.draft
        if edits is not None:
            editing.apply(package, edits)
            recalculate_on_opening(package)  # The Summary must notice that the inputs have changed.
        graft(package, Package(render(sheets, titles, self._flag("workbookPr", "date1904"))), names)
        check_writable(self._out)
        try:
            if self._out.exists() and self._out.samefile(self._path) and self._out.read_bytes() != self._data:
                raise WriteError(f"{self._out} was changed meanwhile, so it was not overwritten. Try again.")
            replace_file(self._out, package.to_bytes())
        except OSError as error:
            remedy = "Close it if it is open, or write elsewhere."
            raise WriteError(f"{self._out} could not be written: {error.strerror}. {remedy}") from None


def _rows(worksheet: Any) -> list[Any]:
    worksheet.reset_dimensions()  # the size that a file states can be wrong
    rows, count = [], 0
    for row in worksheet.iter_rows():
        rows.append(row)
        if (count := count + len(row)) > MOST_CELLS or len(rows) > LAST_ROW + 1:
            raise too_many_cells(worksheet.title)
    return rows


def read_file(path: Path) -> bytes:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise BadWorkbook(
                [Notice(f"{path.name} is too large: over {MOST_BYTES // 10**6} MB.", _COPY_OUT)]
            )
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
