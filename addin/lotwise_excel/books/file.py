"""A saved workbook. openpyxl only ever reads it: saving through openpyxl loses parts of a user's file."""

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
from lotwise_excel.books.base import DefinedName, ExcelTable, error_cell
from lotwise_excel.books.graft import graft, has_formulas, sheet_parts, workbook_part
from lotwise_excel.books.package import MAIN, Package, replace_file
from lotwise_excel.books.render import render
from lotwise_excel.cells import Area, Grid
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
)
_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"
_SAVE_AS = "Open it in Excel and save it as an Excel Workbook (.xlsx)."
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
        try:
            self._data = path.read_bytes()
        except OSError as error:
            raise BadWorkbook(
                [Notice(f"{path} cannot be opened: {error.strerror}.", "Check the path.")]
            ) from None
        if self._data.startswith(_OLD_OR_ENCRYPTED):
            message = f"{path.name} has a password, or is in the old .xls format."
            raise BadWorkbook([Notice(message, f"{_SAVE_AS} Leave the password off.")])
        try:
            self._package = Package(self._data)
            self._workbook = self._package.view(workbook_part(self._package))
            self._parts = sheet_parts(self._package)
            if not self._parts:
                raise ValueError("it has no sheets in the usual format")
            self._values = self._load(data_only=True)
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
        cells = _rows(self._values[sheet])
        grid = [[error_cell(c.value) if c.data_type == "e" else c.value for c in row] for row in cells]
        if not has_formulas(self._package.read(self._parts[sheet])):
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

    def write(self, sheets: Sequence[Sheet], titles: Mapping[str, str], names: Mapping[str, str]) -> None:
        package = Package(self._data)
        graft(package, Package(render(sheets, titles, self._flag("workbookPr", "date1904"))), names)
        check_writable(self._out)
        try:
            if self._out.exists() and self._out.samefile(self._path) and self._out.read_bytes() != self._data:
                raise WriteError(
                    f"{self._out} was changed during the solve, so it was not overwritten. Solve again."
                )
            replace_file(self._out, package.to_bytes())
        except OSError as error:
            remedy = "Close it if it is open, or write elsewhere."
            raise WriteError(f"{self._out} could not be written: {error.strerror}. {remedy}") from None


def _rows(worksheet: Any) -> list[Any]:
    worksheet.reset_dimensions()  # the size that a file states can be wrong
    return list(worksheet.iter_rows())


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
