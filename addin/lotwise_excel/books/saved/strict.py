"""Turns the parts of a Strict Open XML file into those of an ordinary workbook, which can take results."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_ISO8601, to_excel

from lotwise_excel.books.saved.markup import CHART, MAIN, Element, is_on, parse, serialised

_STRICT = b"http://purl.oclc.org/ooxml/"
_DECLARED = re.compile(rb"""(\s(?:xmlns(?::[\w.-]+)?|Type|uri)\s*=\s*["'])""" + _STRICT + rb"(\w+)/([\w/]+)")
_RENAMED = {
    b"extendedProperties": b"extended-properties",
    b"customProperties": b"custom-properties",
    b"customXmlProperties": b"customXmlProps",
}
_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/main}"
_PERCENTAGE = re.compile(r"-?[0-9]+(\.[0-9]+)?%")
_FREE_TEXT = ("formatCode", "name", "descr", "title", "tooltip", "typeface")
_SIDES = {f"{MAIN}start": f"{MAIN}left", f"{MAIN}end": f"{MAIN}right"}


def strict_parts(parts: Mapping[str, bytes]) -> list[str]:
    xml = (name for name in parts if name.lower().endswith((".xml", ".rels")))
    return [name for name in xml if _STRICT in parts[name] and _DECLARED.search(parts[name])]


def as_ordinary(parts: Mapping[str, bytes]) -> dict[str, bytes]:
    """These parts with the usual namespaces, and with dates, percentages and borders written as usual."""
    renamed = {name: _DECLARED.sub(_usual_address, data) for name, data in parts.items()}
    epoch = MAC_EPOCH if any(_counts_from_1904(*part) for part in renamed.items()) else WINDOWS_EPOCH
    return {name: _with_usual_values(name, data, epoch) for name, data in renamed.items()}


def _usual_address(match: re.Match[bytes]) -> bytes:
    path = b"/".join(_RENAMED.get(word, word) for word in match[3].split(b"/"))
    return b"%shttp://schemas.openxmlformats.org/%s/2006/%s" % (match[1], match[2], path)


def _counts_from_1904(name: str, data: bytes) -> bool:
    if b"date1904" not in data:
        return False
    return any(is_on(entry.get("date1904")) for entry in parse(data, name).iterfind(f"{MAIN}workbookPr"))


def _with_usual_values(name: str, data: bytes, epoch: datetime) -> bytes:
    if b"sheetData" in data and not re.search(rb"""t=["']d["']""", data):
        return data  # A sheet with no dates has nothing to change, and may be large.
    root = parse(data, name)
    root.attrib.pop("conformance", "")
    for properties in root.iterfind(f"{MAIN}workbookPr"):
        properties.attrib.pop("dateCompatibility", "")
    for side in root.iterfind(f".//{MAIN}border/*"):
        side.tag = _SIDES.get(side.tag, side.tag)
    for value in root.iterfind(f".//{MAIN}c[@t='d']/{MAIN}v"):
        _date_to_number(value, epoch)
    for namespace, per_percent in ((_DRAWING, 1000), (CHART, 1)):
        for element in root.iter(f"{namespace}*"):
            _percentages_to_numbers(element, per_percent)
    return serialised(root)


def _date_to_number(value: Element, epoch: datetime) -> None:
    cell = value.getparent()
    if value.text and cell is not None and cell.get("s", "0") != "0":  # Unformatted, it would be no date.
        with suppress(ValueError):
            serial = to_excel(from_ISO8601(value.text.strip()), epoch)  # type: ignore[no-untyped-call]
            value.text = repr(serial).removesuffix(".0")
            del cell.attrib["t"]


def _percentages_to_numbers(element: Element, per_percent: int) -> None:
    for name, text in element.items():
        if name not in _FREE_TEXT and _PERCENTAGE.fullmatch(str(text)):
            element.set(name, str(round(float(text[:-1]) * per_percent)))
