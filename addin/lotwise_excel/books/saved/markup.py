"""The XML of an Office file: its namespaces, its parser, and its way of escaping text."""

import re
from collections.abc import Iterator
from io import BytesIO
from typing import TypeAlias

from lxml import etree

from lotwise_excel.books.saved.refusals import Unusable, damaged

Element: TypeAlias = etree._Element

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def _garbled(part: str) -> Unusable:
    return damaged(f"its part {part} is garbled or cut short")


def parse(data: bytes, part: str) -> Element:
    try:
        return etree.fromstring(data, etree.XMLParser(resolve_entities=False, huge_tree=True))
    except etree.XMLSyntaxError as error:
        _raise_if_out_of_memory(error)
        raise _garbled(part) from None


def stream(data: bytes, part: str, *tags: str) -> Iterator[Element]:
    """The elements with these tags. Each is dropped once the next is asked for, to keep memory low."""
    events = etree.iterparse(
        BytesIO(data), tag=tags, resolve_entities=False, huge_tree=True, remove_comments=True
    )
    try:
        for _, element in events:
            yield element
            element.clear()
            while element.getprevious() is not None and element.getparent() is not None:
                del element.getparent()[0]
    except etree.XMLSyntaxError as error:
        _raise_if_out_of_memory(error)
        raise _garbled(part) from None


def _raise_if_out_of_memory(error: etree.XMLSyntaxError) -> None:
    """The parser reports a lack of memory as bad XML."""
    if error.code == etree.ErrorTypes.ERR_NO_MEMORY:  # type: ignore[attr-defined]
        raise MemoryError from None


def serialised(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def whole_number(text: str | None, otherwise: int = 0) -> int:
    """An attribute that should be a count or a position, or `otherwise` where it is anything else."""
    match = re.fullmatch(r"\s*\+?([0-9]{1,18})(?:\.0*)?\s*", text or "")
    return int(match[1]) if match else otherwise


def is_on(text: str | None) -> bool:
    return (text or "").strip().lower() in ("1", "true")


def unescaped(text: str) -> str:
    """Office writes a character as _xHHHH_, in UTF-16, where XML cannot hold it."""
    if "_x" not in text:
        return text
    halves = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return halves.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
