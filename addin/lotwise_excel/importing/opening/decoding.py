"""From the bytes of a text file to its text.

A file in one of Windows' code pages does not say which. Statistics tell Russian from Japanese well, but take
many a Western price list with a few accents for Polish or Turkish. So they are asked last.
"""

import codecs
import re
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from charset_normalizer import from_bytes

from lotwise_excel.importing.records.refusal import refuse

_OTHER_FORMATS = (b"\x1f\x8b", b"%PDF", b"<", b"MIME-Version")  # gzip, PDF, and web pages named .xls
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WESTERN = "cp1252"
_CODE_PAGES = (
    _WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp1255", "cp1256", "cp850", "mac_roman",
    "cp932", "gb18030", "big5", "cp949",
)  # fmt: skip
_MOST_NAMES, _MOST_CELLS, _FIRST_BYTES = 500, 2000, 200  # that are looked at
_CELL = re.compile(rb'[^,;\t"\r\n]+')
_MONEY = re.compile(r"\d ?[\u20ac\u00a3]|[\u20ac\u00a3] ?\d")
# Western words have no four accents in a row, and no such signs between their letters. Other code pages'
# letters turn into both.
_NOT_WESTERN = re.compile(
    "[\u00c0-\u00ff]{4}|(?:[^\x00-\x7f\u00a0]){5}|\u0192.\u0192"
    "|[A-Za-z][\u00a1-\u00ac\u00af\u00b1\u00b3\u00b6\u00b8\u00b9\u00bc-\u00bf\u0192\u201a\u201e\u2020\u2021][a-z]"
)


class Decoded(NamedTuple):
    """`guessed` names the code page where nothing settles it. `is_doubtful` means that statistics chose."""

    text: str
    guessed: str | None = None
    is_doubtful: bool = False


def decode(data: bytes, encoding: str | None, names: Collection[str]) -> Decoded:
    """`encoding` is the user's word, and `names` are those in the workbook. Raises BadWorkbook."""
    if data.lstrip().startswith(_OTHER_FORMATS):
        raise refuse("This is not a CSV file or an Excel workbook.", "Open it, and save it as one of these.")
    known = encoding or _unicode_shown(data)
    if (text := _decoded(data, known or "utf-8")) is not None:
        return Decoded(text)
    if known:
        raise refuse(f"The file is not text in {known}.", "Name its encoding with --encoding.")
    return _by_code_page(data, names)


def _decoded(data: bytes, encoding: str) -> str | None:
    with suppress(UnicodeError, LookupError):
        return data.decode(encoding).removeprefix("\ufeff")
    return None


def _unicode_shown(data: bytes) -> str | None:
    """A byte order mark tells. Without one, UTF-16 has a zero in most pairs of bytes."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:_FIRST_BYTES]
    if start.count(0) <= len(start) / 8:
        return None
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _by_code_page(data: bytes, names: Collection[str]) -> Decoded:
    """The workbook's names decide, or signs of money. Then comes the Western page, and last statistics."""
    texts = {page: text for page in _CODE_PAGES if (text := _decoded(data, page)) is not None}
    accented = sorted(name.casefold() for name in names if not name.isascii())[:_MOST_NAMES]
    evidence = {
        page: (sum(map(text.casefold().__contains__, accented)), bool(_MONEY.search(text)))
        for page, text in texts.items()
    }
    names_found, _ = strongest = max(evidence.values())
    best = [page for page in texts if evidence[page] == strongest]
    if names_found:
        return Decoded(texts[best[0]])
    if best[0] == _WESTERN and not _NOT_WESTERN.search(texts[_WESTERN]):
        return Decoded(texts[_WESTERN], _WESTERN)
    page = _likeliest(data, best) or best[0]
    return Decoded(texts[page], page, is_doubtful=True)


def _likeliest(data: bytes, pages: list[str]) -> str | None:
    """Only the cells with letters beyond ASCII are judged, since headers and codes would drown them."""
    telling = [cell for cell in dict.fromkeys(_CELL.findall(data)) if not cell.isascii()]
    match = from_bytes(b"\n".join(telling[:_MOST_CELLS]), cp_isolation=pages).best()
    return match.encoding if match and match.encoding in pages else None
