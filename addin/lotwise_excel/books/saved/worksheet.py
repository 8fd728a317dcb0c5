"""The cells of one saved sheet, open for editing. The part keeps its bytes unless it is saved."""

from datetime import date
from typing import NamedTuple

from lxml import etree
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, to_excel

from lotwise_excel.books.saved import formulas
from lotwise_excel.books.saved.markup import MAIN, Element, escaped, parse, serialised, unescaped
from lotwise_excel.books.saved.package import Package
from lotwise_excel.books.saved.positions import CELL, ROW, Position, placed_rows
from lotwise_excel.sheet.cells import Area

FORMULA, VALUE = f"{MAIN}f", f"{MAIN}v"
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


class Block(NamedTuple):
    """The cells that one array formula or data table fills. The formula stands in the first."""

    area: Area
    formula: str


class Worksheet:
    """A shared formula is written out in each of its cells, so that each can be edited alone."""

    def __init__(self, package: Package, title: str, part: str) -> None:
        self.title, self.part, self._package = title, part, package
        self.root = parse(package.read(part), part)
        self.rows: dict[int, Element] = {}
        self.cells: dict[Position, Element] = {}
        self.is_edited = False
        for top, row, positions in placed_rows(self.root.iter(ROW), title):
            self.rows.setdefault(max(top, 0), row)
            self.cells.update(zip(positions, row.iterchildren(CELL), strict=True))
        self._unshare()

    def _unshare(self) -> None:
        entries = {at: cell.find(FORMULA) for at, cell in self.cells.items() if len(cell)}
        shared = {at: each for at, each in entries.items() if each is not None and each.get("t") == "shared"}
        firsts = {entry.get("si"): (at, entry.text) for at, entry in shared.items() if entry.text}
        for (row, column), entry in shared.items():
            if not entry.text and entry.get("si") in firsts:
                (top, left), text = firsts[entry.get("si")]
                entry.text = formulas.filled(text, row - top, column - left)
            for attribute in ("t", "si", "ref"):
                entry.attrib.pop(attribute, "")

    def formula(self, at: Position) -> str | None:
        entry = self.cells[at].find(FORMULA) if at in self.cells else None
        return None if entry is None else unescaped(entry.text or "")

    def formulas(self) -> dict[Position, str]:
        found = ((at, self.formula(at)) for at, cell in self.cells.items() if len(cell))
        return {at: formula for at, formula in found if formula is not None}

    def blocks(self) -> list[Block]:
        """The formulas that fill more than one cell."""
        found = []
        for entry in self.root.iterfind(f"{MAIN}sheetData/{ROW}/{CELL}/{FORMULA}[@ref]"):
            if (area := Area.on(self.title, entry.get("ref", ""))) and area.size > 1:
                found.append(Block(area, unescaped(entry.text or "")))
        return found

    def cell(self, at: Position) -> Element:
        """The cell, to be edited. It is made if the file has none there."""
        self.is_edited = True
        if at not in self.cells:
            self.cells[at] = etree.Element(CELL)
        return self.cells[at]

    def set_formula(self, at: Position, formula: str) -> None:
        """The cell keeps its saved value."""
        cell = self.cell(at)
        if (entry := cell.find(FORMULA)) is None:
            cell.insert(0, entry := etree.Element(FORMULA))
        entry.text = escaped(formula)

    def freeze(self, at: Position) -> None:
        """Replace the formula by its saved value."""
        cell = self.cell(at)
        for entry in cell.findall(FORMULA):
            cell.remove(entry)
        cell.attrib.pop("cm", "")  # It marks a dynamic array.
        if cell.get("t") == "str":
            self.set_value(at, unescaped(cell.findtext(VALUE) or "") or None)

    def set_value(self, at: Position, value: float | str | None, keeps_formula: bool = False) -> None:
        """With `keeps_formula`, this is the formula's saved value, and None leaves it to be calculated."""
        cell = self.cell(at)
        cell[:] = cell.findall(FORMULA) if keeps_formula else []
        for attribute in ("t", "vm") if keeps_formula else ("t", "vm", "cm"):
            cell.attrib.pop(attribute, "")
        if isinstance(value, str) and not len(cell):
            cell.set("t", "inlineStr")
            text = etree.SubElement(etree.SubElement(cell, f"{MAIN}is"), f"{MAIN}t", {_SPACE: "preserve"})
            text.text = escaped(value)
        elif isinstance(value, str):
            cell.set("t", "str")
            etree.SubElement(cell, VALUE).text = escaped(value)
        elif value is not None:
            if isinstance(value, bool):
                cell.set("t", "b")
            etree.SubElement(cell, VALUE).text = number_text(value)

    def save(self) -> None:
        """Put each cell where `cells` has it, and write the part."""
        data = next(self.root.iter(f"{MAIN}sheetData"))
        for row in self.rows.values():
            row[:] = []
            row.attrib.pop("spans", "")
        for top, left in sorted(self.cells):
            cell, address = self.cells[top, left], Area.cell("", top, left).address
            cell.set("r", address)
            for entry in cell.iterfind(f"{FORMULA}[@ref]"):
                if (area := Area.on("", entry.get("ref", ""))) and area.size == 1:
                    entry.set("ref", address)
            if top not in self.rows:
                self.rows[top] = etree.Element(ROW)
            self.rows[top].append(cell)
        for top, row in self.rows.items():
            row.set("r", str(top + 1))
        data[:] = [self.rows[top] for top in sorted(self.rows)]
        for stated in self.root.iterfind(f"{MAIN}dimension") if self.cells else ():
            rows, columns = zip(*self.cells, strict=True)
            stated.set("ref", Area("", min(rows), min(columns), max(rows), max(columns)).address)
        self._package.put(self.part, serialised(self.root))


def number_text(number: float) -> str:
    return repr(float(number)).removesuffix(".0").upper()


def day_number(day: date, counts_from_1904: bool) -> float:
    """The number that a file keeps for a date."""
    return float(to_excel(day, MAC_EPOCH if counts_from_1904 else WINDOWS_EPOCH))  # type: ignore[no-untyped-call]
