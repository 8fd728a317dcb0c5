"""Merges rendered styles and strings into a user's workbook. Existing entries keep their positions."""

from copy import deepcopy

from lxml import etree

from lotwise_excel.books.saved.markup import MAIN, Element, whole_number

FIRST_CUSTOM_FORMAT = 164
_STYLE_SECTIONS = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")


def _signature(element: Element) -> object:
    children = tuple(_signature(child) for child in element)
    return element.tag, tuple(sorted(element.attrib.items())), element.text or "", children


def add_entries(section: Element, entries: list[Element]) -> list[int]:
    """Append the entries that the section lacks, so that solving again adds none. Returns their positions."""
    known: dict[object, int] = {}
    existing = [entry for entry in section if isinstance(entry.tag, str) and entry.tag != f"{MAIN}extLst"]
    for position, entry in enumerate(existing):
        known.setdefault(_signature(entry), position)
    size, positions = len(existing), []
    tail = section.find(f"{MAIN}extLst")
    for entry in entries:
        if (signature := _signature(entry)) not in known:
            known[signature], size = size, size + 1
            if tail is None:
                section.append(deepcopy(entry))
            else:
                tail.addprevious(deepcopy(entry))
        positions.append(known[signature])
    section.set("uniqueCount" if section.tag == f"{MAIN}sst" else "count", str(size))
    return positions


def merge_strings(theirs: Element, ours: Element) -> list[int]:
    theirs.attrib.pop("count", "")  # optional, and it would be stale
    return add_entries(theirs, list(ours))


def _section(styles: Element, name: str) -> Element:
    section = styles.find(MAIN + name)
    if section is None:
        earlier = [MAIN + other for other in _STYLE_SECTIONS[: _STYLE_SECTIONS.index(name)]]
        section = etree.Element(MAIN + name)
        styles.insert(sum(child.tag in earlier for child in styles), section)
    return section


def _merge_number_formats(theirs: Element, ours: Element) -> dict[str, str]:
    wanted = ours.findall(f"{MAIN}numFmts/{MAIN}numFmt")
    if not wanted:
        return {}
    section = _section(theirs, "numFmts")
    ids = {entry.get("formatCode"): entry.get("numFmtId", "") for entry in section.iter(f"{MAIN}numFmt")}
    # Conditional formats define number formats of their own, from the same pool of ids.
    # A cell format may also name one that the file does not define.
    taken = (whole_number(entry.get("numFmtId")) for entry in theirs.iter(f"{MAIN}numFmt", f"{MAIN}xf"))
    highest = max([FIRST_CUSTOM_FORMAT - 1, *taken])
    renumbered = {}
    for entry in wanted:
        code = entry.get("formatCode", "")
        if code not in ids:
            highest += 1
            ids[code] = str(highest)
            etree.SubElement(section, f"{MAIN}numFmt", numFmtId=ids[code], formatCode=code)
        renumbered[entry.get("numFmtId", "")] = ids[code]
    section.set("count", str(len(section.findall("*"))))
    return renumbered


def _fill_gaps(theirs: Element, ours: Element, formats_in_use: int) -> None:
    """Define as plain what the user's cells rely on and the file leaves out, so that ours do not apply."""
    # Excel takes the first two fills as none and hatched, whatever the file says.
    least = {"fonts": 1, "fills": 2, "borders": 1, "cellStyleXfs": 1, "cellXfs": formats_in_use}
    for name, size in least.items():
        section, plain = _section(theirs, name), _section(ours, name)
        for position in range(len(section.findall("*")), size):
            section.append(deepcopy(plain[position if name == "fills" else 0]))
            section.set("count", str(position + 1))


def merge_styles(theirs: Element, ours: Element, formats_in_use: int) -> list[int]:
    """Returns the new position of each of our cell formats."""
    _fill_gaps(theirs, ours, formats_in_use)
    numbers = _merge_number_formats(theirs, ours)
    formats = list(_section(ours, "cellXfs"))
    for name, attribute in (("fonts", "fontId"), ("fills", "fillId"), ("borders", "borderId")):
        positions = add_entries(_section(theirs, name), list(_section(ours, name)))
        for cell_format in formats:
            cell_format.set(attribute, str(positions[int(cell_format.get(attribute, 0))]))
    for cell_format in formats:
        number = cell_format.get("numFmtId", "0")
        cell_format.set("numFmtId", numbers.get(number, number))
    return add_entries(_section(theirs, "cellXfs"), formats)
