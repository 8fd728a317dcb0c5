"""Makes variants of a saved workbook's cell formats. Those that it has keep their positions."""

from copy import deepcopy
from functools import cached_property

from lxml import etree

from lotwise_excel.books.saved.formats import Shown, cell_formats
from lotwise_excel.books.saved.markup import MAIN, Element, whole_number
from lotwise_excel.books.saved.merge import add_entries
from lotwise_excel.books.saved.package import Package
from lotwise_excel.books.saved.workbook import shared_part

_GENERAL, _SHORT_DATE = "0", "14"  # These number formats are built in.
_AFTER_DIFFERENTIAL_FORMATS = (f"{MAIN}tableStyles", f"{MAIN}colors", f"{MAIN}extLst")


class Styles:
    """For a package that has its styles, as every one does that Lotwise has written results into."""

    def __init__(self, package: Package) -> None:
        self._package, self._part = package, shared_part(package, "styles") or ""
        self._variants: dict[tuple[int, str, str], int] = {}

    @cached_property
    def _root(self) -> Element:
        return self._package.edit(self._part)

    @cached_property
    def _section(self) -> Element:
        return next(self._root.iter(f"{MAIN}cellXfs"))

    @cached_property
    def _formats(self) -> list[Element]:
        return self._section.findall("*")

    @cached_property
    def _shown(self) -> list[Shown]:
        return cell_formats(self._root)

    def _position(self, cell: Element | None) -> int:
        position = 0 if cell is None else whole_number(cell.get("s"))
        return position if position < len(self._formats) else 0

    def _vary(self, cell: Element, attribute: str, value: str, applied: str) -> None:
        key = (self._position(cell), attribute, value)
        if key not in self._variants:
            variant = deepcopy(self._formats[key[0]])
            variant.attrib.update({attribute: value, applied: "1"})
            [self._variants[key]] = add_entries(self._section, [variant])
            for name in ("_formats", "_shown"):
                vars(self).pop(name, None)
        cell.set("s", str(self._variants[key]))

    def show_as(self, cell: Element, shown: Shown) -> None:
        """Change the cell's number format, unless it shows a number or a date as is wanted."""
        if self._shown[self._position(cell)] is not shown:
            self._vary(
                cell, "numFmtId", _SHORT_DATE if shown is Shown.DATE else _GENERAL, "applyNumberFormat"
            )

    def border_of(self, cell: Element | None) -> str:
        return self._formats[self._position(cell)].get("borderId", "0")

    def set_border(self, cell: Element, border: str) -> None:
        if self.border_of(cell) != border:
            self._vary(cell, "borderId", border, "applyBorder")

    def conditional_fill(self, color: str) -> int:
        """The position of a format for conditions that fills a cell with a colour such as #FCE0C0."""
        if (section := self._root.find(f"{MAIN}dxfs")) is None:
            section = etree.Element(f"{MAIN}dxfs")
            later = [child for child in self._root if child.tag in _AFTER_DIFFERENTIAL_FORMATS]
            self._root.insert(self._root.index(later[0]) if later else len(self._root), section)
        entry = etree.Element(f"{MAIN}dxf")
        pattern = etree.SubElement(etree.SubElement(entry, f"{MAIN}fill"), f"{MAIN}patternFill")
        etree.SubElement(pattern, f"{MAIN}bgColor", rgb=color.replace("#", "FF"))
        return add_entries(section, [entry])[0]
