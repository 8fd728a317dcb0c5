"""Finds the formulas and drop-downs that read only certain sheets, and so work in a copy of those alone."""

import re
from collections.abc import Collection

from lxml import etree

from lotwise_excel.books.saved.markup import MAIN, Element, unescaped

# These are what the Item view uses. None can reach a cell that the formula does not name.
_FUNCTIONS = ("EXACT", "FIND", "IF", "INDEX", "LEFT", "MAX", "SUM", "SUMPRODUCT", "TRIM", "UPPER")
_TOKEN = re.compile(
    rf"""
      "[^"]*"
    | '(?P<quoted>(?:[^']|'')+)'! | (?P<plain>[\w.]+)!
    | (?:{"|".join(_FUNCTIONS)})\(
    | \$?[A-Z]{{1,3}}\$?[0-9]+(?![\w.(])
    | [-+*/&=<>(),:.0-9 ]
    """,
    re.VERBOSE,
)


def is_closed(formula: str, titles: Collection[str]) -> bool:
    """Whether it is made only of texts, numbers, plain functions, and cells of its own sheet or of these."""
    tokens = list(_TOKEN.finditer(formula))
    sheets = [token["plain"] or token["quoted"].replace("''", "'") for token in tokens if token.lastgroup]
    return "".join(token[0] for token in tokens) == formula and all(sheet in titles for sheet in sheets)


def closed_formulas(sheet: Element, titles: Collection[str]) -> set[Element]:
    """The cells whose formulas are closed. Excel writes a formula that cells share only in the first."""
    found, shared = set(), dict[str | None, str]()
    for formula in sheet.iterfind(f"{MAIN}sheetData/{MAIN}row/{MAIN}c/{MAIN}f"):
        text, cell = unescaped(formula.text or ""), formula.getparent()
        if formula.get("t") == "shared":
            text = shared.setdefault(formula.get("si"), text)
        if text and cell is not None and is_closed(text, titles):
            found.add(cell)
    return found


def closed_drop_downs(sheet: Element, titles: Collection[str]) -> Element | None:
    """The sheet's closed drop-downs as a new element, or None if there are none.

    Excel saves one that lists another sheet's cells in an extension, where its parts are elements.
    """
    kept = etree.Element(f"{MAIN}dataValidations")
    for check in sheet.iter("{*}dataValidation"):
        source = check.findtext("{*}formula1/{*}f") or check.findtext("{*}formula1") or ""
        cells = check.get("sqref") or check.findtext("{*}sqref")
        if check.get("type") == "list" and cells and source and is_closed(unescaped(source), titles):
            drop_down = etree.SubElement(
                kept, f"{MAIN}dataValidation", type="list", allowBlank="1", sqref=cells
            )
            etree.SubElement(drop_down, f"{MAIN}formula1").text = source
    return kept if len(kept) else None
