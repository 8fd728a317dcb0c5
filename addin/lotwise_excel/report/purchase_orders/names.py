"""Names for a supplier's file and sheet that Windows and Excel accept."""

import re
from collections.abc import Iterable

from pathvalidate import is_valid_filename, sanitize_filename

from lotwise.problem.text import label
from lotwise_excel.sheet.ownership import LONGEST_TITLE, cut_to, free_title

LONGEST_NAME = 60  # in characters of up to 4 bytes. pathvalidate would cut at 255 bytes.


def supplier_titles(suppliers: Iterable[object], longest: int = LONGEST_TITLE) -> list[str]:
    """Each serves as a sheet's title and as a file's stem. No two are the same, even apart from case."""
    taken, titles = set[str](), []
    for supplier in suppliers:
        name = _legal_stem(label(supplier), longest)
        titles.append(free_title(name, taken, f"Supplier {name}", longest))
    return titles


def _legal_stem(name: str, longest: int) -> str:
    # A dot in front would hide the file, also from a program that looks for *.csv.
    name = re.sub(r"^[\s.'\[\]]+|\.$", "", _without_forbidden_characters(name))
    name = cut_to(name, longest).rstrip(" '[]")
    # Windows takes CON, and also "CON .x.csv", for a device.
    first_part = name.partition(".")[0].rstrip(" []")
    is_reserved = bool(first_part) and not is_valid_filename(first_part, platform="Windows")
    return f"_{name}" if is_reserved else name


def _without_forbidden_characters(name: str) -> str:
    """The guards at both ends keep pathvalidate from trimming the name, or from mending a reserved one."""
    start = name[:LONGEST_NAME]
    return sanitize_filename(f"_{start}_", " ", platform="Windows")[1:-1]
