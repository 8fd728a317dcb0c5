"""From the bytes of a CSV file to rows of text, whatever its encoding and separator."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Sequence

from lotwise_excel.importing.records.refusal import refuse
from lotwise_excel.sheet.book import MOST_CELLS

SEPARATORS = (",", ";", "\t", "|")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = (
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp1255", "cp1256", "cp850", "mac_roman",
    "cp932", "gb18030", "big5", "cp949",
)  # fmt: skip
MOST_HEADING_ROWS = 50
Rows = list[list[str]]
HeaderScore = Callable[[Sequence[object]], float]


def decode(data: bytes, encoding: str | None, names: set[str]) -> str:
    """A file does not say its code page, so take the one in which most of the workbook's names turn up."""
    if data.lstrip().startswith((b"\x1f\x8b", b"%PDF", b"<", b"MIME-Version")):
        raise refuse("This is not a CSV file or an Excel workbook.", "Open it, and save it as one of these.")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not marked and data[:200].count(0) > len(data[:200]) / 8:
        marked = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    readings = []
    for candidate in [given] if (given := encoding or marked) else ("utf-8", *_CODE_PAGES):
        try:
            readings.append(data.decode(candidate).removeprefix("\ufeff"))
        except (UnicodeError, LookupError):
            continue
        if candidate == "utf-8":
            break
    if not readings:
        raise refuse(f"The file is not text in {encoding or marked}.", "Name its encoding with --encoding.")
    special = [name.casefold() for name in (*names, "\u20ac", "\u00a3") if not name.isascii()][:500]
    return max(readings, key=lambda text: sum(map(text.casefold().__contains__, special)))


def split(text: str, header_score: HeaderScore) -> tuple[Rows, int | None, str]:
    """The rows, which of them is the header, and the separator: the one that gives the most known headers."""
    text, separators = text.rstrip("\x1a"), list(SEPARATORS)
    if said := re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE):  # Excel's own hint
        text, separators = text[said.end() :], [said[1]]
    if sum(map(text.count, (*separators, "\n"))) > MOST_CELLS:
        raise refuse(f"The file is too large: Lotwise reads up to {MOST_CELLS:,} cells.", "Split it.")
    if len(re.findall(r"^\|.*\|\s*$", text[:50_000], re.MULTILINE)) > 1:
        rows = _ruled_list(text)
        scores = [header_score(row) * (len(row) > 1) for row in rows[:MOST_HEADING_ROWS]]
        top = scores.index(max(scores))
        return (
            [*rows[:top], *(row if len(row) == len(rows[top]) or len(row) > 2 else [] for row in rows[top:])],
            top,
            "|",
        )
    candidates = [
        (header_score(row), -number, -SEPARATORS.index(separator) if len(separators) > 1 else 0, separator)
        for separator in separators
        for number, row in enumerate(_rows(text[:50_000], separator, strict=False)[:MOST_HEADING_ROWS])
    ]
    score, number, _, separator = max(candidates, default=(0, 0, 0, ","))
    return (_rows(text, separator, strict=True), -number, separator) if score else ([], None, separator)


def _ruled_list(text: str) -> Rows:
    """SAP saves a list with bars between its columns and rules of dashes. Any other line is one cell."""
    return [
        []
        if re.fullmatch(r"[-|\s]*", line)
        else [cell.strip() for cell in line.strip()[1:].removesuffix("|").split("|")]
        if line.startswith("|")
        else [line]
        for line in text.splitlines()
    ]


def _rows(text: str, separator: str, strict: bool) -> Rows:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )
    try:
        return [[_unwrapped(cell) for cell in row] for row in reader]
    except csv.Error:
        if not strict:
            return []
        raise refuse(f"Line {reader.line_num} cannot be split into cells.", "Check its quotes.") from None


def _unwrapped(cell: str) -> str:
    """Programs write ="00123" or '=x to keep Excel from changing a text."""
    match = re.fullmatch(r'="(.*)"|\'([=+@-].*)', cell)
    return (match[1] if match[2] is None else match[2]) if match else cell
