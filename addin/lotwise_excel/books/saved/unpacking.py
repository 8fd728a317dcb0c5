"""The entries of a zip, within the limits on size."""

import codecs
import lzma
import re
import struct
import zipfile
import zlib
from io import BytesIO

from lotwise_excel.books.saved.refusals import Unusable, not_a_zip, too_large

MOST_UNPACKED, MOST_PARTS = 600_000_000, 20_000
_ENCRYPTED = 0x1  # This is a flag of a zip entry.
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, EOFError, OSError, ValueError)
_OWN_NAMESPACES = ("/spreadsheetml/", "/package/2006/")


def unpack(data: bytes) -> dict[str, bytes]:
    """Raises Unusable for anything but a sound zip."""
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            _check(archive.infolist())
            files = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
            entries = {entry.filename: archive.read(entry) for entry in files}
    except NotImplementedError:
        raise Unusable("is damaged, or packed in a way that Lotwise cannot unpack") from None
    except _BROKEN_ZIP:
        raise not_a_zip(data) from None
    for name in [name for name in entries if name.lower().endswith((".xml", ".rels"))]:
        entries[name] = _in_utf_8(entries[name])
        if b"<!DOCTYPE" in entries[name][:2000]:
            raise Unusable("declares XML entities, which a workbook may not")
    return entries


def _check(entries: list[zipfile.ZipInfo]) -> None:
    if sum(entry.file_size for entry in entries) > MOST_UNPACKED:
        raise too_large(f"it unpacks to more than {MOST_UNPACKED // 10**6} MB")
    if len(entries) > MOST_PARTS:
        raise too_large(f"it has more than {MOST_PARTS:,} parts")
    if any(entry.flag_bits & _ENCRYPTED for entry in entries):
        raise Unusable("is a zip file with a password", "Unpack it, and use the workbook inside.")


def _in_utf_8(data: bytes) -> bytes:
    """Sheets are searched as bytes, so those in UTF-16 are recoded. Parts of other programs are not."""
    if not data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data
    try:
        text = data.decode("utf-16")
    except UnicodeError:
        return data
    if not any(namespace in text for namespace in _OWN_NAMESPACES):
        return data
    return re.sub(r"^<\?xml[^>]*\?>\s*", "", text).encode()
