"""Finds what in a saved workbook refers to an Excel Table by its name."""

import re
from collections.abc import Collection, Iterator

from lotwise_excel.books.saved.markup import MAIN, Element, unescaped, whole_number
from lotwise_excel.books.saved.package import Package
from lotwise_excel.books.saved.workbook import sheet_parts, workbook_part

# These elements hold a formula. Charts and Excel's newer features use f as well, in their own namespaces.
_FORMULAS = {
    "f": "a formula",
    "formula": "a conditional format",
    "formula1": "a data validation",
    "formula2": "a data validation",
    "calculatedColumnFormula": "a formula",
    "totalsRowFormula": "a formula",
}
_AROUND_F = {
    "formula1": "a data validation",
    "formula2": "a data validation",
    "cfRule": "a conditional format",
    "sparkline": "a sparkline",
}
_ATTRIBUTES = {
    "hyperlink": (("location",), "a link"),
    "cfvo": (("val",), "a conditional format"),
    "formControlPr": (("fmlaRange", "fmlaLink"), "a control"),
    "dataRef": (("name",), "a consolidation"),
}
_ON_A_SHEET = ("table", "drawing", "chart", "chartEx", "ctrlProp")
# The name does not count in a text, in a sheet's title, or in a column's brackets.
_NOT_NAMES = r""""[^"]*"|'(?:[^']|'')*'(?=!)|\[(?:'.|[^\[\]'])*\]"""
_OTHER_WORKBOOK = re.compile(r"\[[1-9][0-9]*\]![\w.\\]+")
_INDIRECT = re.compile(r'INDIRECT\(\s*"([^"]*)"', re.IGNORECASE)


def mentions(formula: str, table: str) -> bool:
    """Whether a formula uses the table, whole or by its columns, or through INDIRECT."""
    text = " ".join([_OTHER_WORKBOOK.sub("", formula), *_INDIRECT.findall(formula)])
    return renamed(text, table, "") != text


def renamed(formula: str, table: str, new_name: str) -> str:
    as_a_name = rf"(?<![\w.\\])(?P<table>{re.escape(table)})(?![\w.\\!(])"
    return re.sub(
        f"{_NOT_NAMES}|{as_a_name}",
        lambda match: new_name if match["table"] else match[0],
        formula,
        flags=re.IGNORECASE,
    )


def users_of(package: Package, table: str, table_part: str, redefined: Collection[str]) -> list[str]:
    """What refers to the table, in a planner's words. The names in `redefined` are about to be replaced."""
    found = list(_in_the_workbook(package, table, redefined))
    for title, sheet in sheet_parts(package).items():
        for part in (sheet, *package.reachable(sheet, _ON_A_SHEET)):
            if part != table_part and part in package and _may_mention(package.read(part), table):
                found += _in_a_part(package.view(part), table, title)
    return list(dict.fromkeys(found))


def _may_mention(data: bytes, table: str) -> bool:
    return table.lower().encode() in data.lower() or b"_x" in data or not table.isascii()


def _in_the_workbook(package: Package, table: str, redefined: Collection[str]) -> Iterator[str]:
    book = workbook_part(package)
    titles = dict(enumerate(sheet_parts(package)))
    for entry in package.view(book).iter(f"{MAIN}definedName"):
        name, sheet = entry.get("name", ""), titles.get(whole_number(entry.get("localSheetId"), -1))
        is_replaced = sheet is None and name.lower() in redefined
        if not is_replaced and mentions(unescaped(entry.text or ""), table):
            if name.startswith("_xlchart"):
                yield "a chart"
            elif name.startswith("_xlcn"):
                yield "the data model"
            else:
                yield f"the name {name}" + (f" on the sheet {sheet}" if sheet else "")
    for part in package.reachable(book, ["pivotCacheDefinition"]):
        for source in package.view(part).iter(f"{MAIN}worksheetSource", f"{MAIN}rangeSet"):
            is_elsewhere = any(str(attribute).endswith("}id") for attribute in source.attrib)
            if not is_elsewhere and mentions(unescaped(source.get("name", "")), table):
                yield "a pivot table"


def _in_a_part(root: Element, table: str, title: str) -> Iterator[str]:
    is_chart = _local_name(root) == "chartSpace"
    for element in root.iter("{*}*"):
        name = _local_name(element)
        if name in _FORMULAS and mentions(unescaped(element.text or ""), table):
            yield f"a chart on the sheet {title}" if is_chart else _formula_words(element, title)
        elif name in _ATTRIBUTES:
            attributes, words = _ATTRIBUTES[name]
            if any(mentions(element.get(attribute, ""), table) for attribute in attributes):
                yield f"{words} on the sheet {title}"


def _formula_words(element: Element, title: str) -> str:
    parent = element.getparent()
    assert parent is not None
    if _local_name(parent) == "c" and parent.get("r"):
        return f"the formula in {title}!{parent.get('r')}"
    words = _AROUND_F.get(_local_name(parent)) or _FORMULAS[_local_name(element)]
    return f"{words} on the sheet {title}"


def _local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def rename_table(package: Package, table: str, new_name: str) -> None:
    """Rename an Excel Table, and make every formula, name and pivot table that uses it follow."""
    book = workbook_part(package)
    parts = [book, *package.reachable(book, ["pivotCacheDefinition"])]
    for sheet in sheet_parts(package).values():
        parts += [sheet, *package.reachable(sheet, _ON_A_SHEET)]
    for part in (part for part in parts if part in package and _may_mention(package.read(part), table)):
        for element in package.edit(part).iter("{*}*"):
            name = _local_name(element)
            if element.text and name in (*_FORMULAS, "definedName"):
                element.text = renamed(element.text, table, new_name)
            for attribute in ("name", "displayName") if name in ("table", "worksheetSource") else ():
                if element.get(attribute, "").casefold() == table.casefold():
                    element.set(attribute, new_name)
