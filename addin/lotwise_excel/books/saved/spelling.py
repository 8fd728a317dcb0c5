"""Gives each part of a file one name, and makes its links and content types spell it that way.

Programs write backslashes, leading slashes, any letter case, and names with or without percent-escapes.
"""

import posixpath
import re
from collections.abc import Mapping
from contextlib import suppress
from urllib.parse import quote, unquote

from lotwise_excel.books.saved.markup import parse, serialised
from lotwise_excel.books.saved.refusals import Unusable

CONTENT_TYPES = "[Content_Types].xml"
# Some readers look for these under just these names.
_WELL_KNOWN = {
    name.lower(): name for name in (CONTENT_TYPES, "xl/workbook.xml", "xl/styles.xml", "xl/sharedStrings.xml")
}
_LINKS_PART = re.compile(r"(.*/)?_rels/([^/]*)\.rels", re.IGNORECASE)


def links_part(part: str) -> str:
    """The part with the relationships of a part, or of the package itself for ""."""
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def target_of(part: str, target: str) -> str:
    """The name that a relationship of this part leads to."""
    return posixpath.normpath(posixpath.join("/", posixpath.dirname(part), target)).lstrip("/")


def _standard(name: str) -> str:
    """With forward slashes, and escapes only where the standard needs them."""
    path = target_of("", unquote(name, errors="surrogateescape").replace("\\", "/"))
    path = quote(path, safe="/[]!$&'()*+,;=:@", errors="surrogateescape")
    return _WELL_KNOWN.get(path.lower(), path)


class _Names:
    """Finds a part by any spelling of its name."""

    def __init__(self, names: list[str]) -> None:
        self._exact = set(names)
        self._folded = {name.lower(): name for name in names}

    def find(self, spelt: str) -> str | None:
        name = _standard(spelt)
        return name if name in self._exact else self._folded.get(name.lower())

    def owner(self, name: str) -> str | None:
        """The part whose relationships this one holds, if any."""
        if not (match := _LINKS_PART.fullmatch(name)):
            return None
        owner = (match[1] or "") + match[2]
        return self.find(owner) if owner else ""


def respelt(entries: Mapping[str, bytes]) -> dict[str, bytes]:
    """The parts by name. One that is spelt properly throughout keeps its name and its bytes."""
    given = {_standard(name): data for name, data in entries.items()}
    names, parts = _Names(list(given)), {}
    for name, data in given.items():
        if (owner := names.owner(name)) is not None:
            with suppress(Unusable):  # Garbled links are reported only if they are needed.
                data = _with_exact_targets(data, owner, names)
            parts[links_part(owner)] = data
        elif name == CONTENT_TYPES:
            parts[CONTENT_TYPES] = _with_exact_types(data, names)
        else:
            parts[name] = data
    return parts


def _with_exact_targets(data: bytes, owner: str, names: _Names) -> bytes:
    links, has_changed = parse(data, links_part(owner)), False
    for link in links.iterchildren("{*}Relationship"):
        target = link.get("Target", "")
        if link.get("TargetMode") == "External":
            continue
        part = names.find(target_of(owner, target.replace("\\", "/")))
        if part and part != target_of(owner, target):
            link.set("Target", posixpath.relpath(f"/{part}", f"/{posixpath.dirname(owner)}"))
            has_changed = True
    return serialised(links) if has_changed else data


def _with_exact_types(data: bytes, names: _Names) -> bytes:
    types, has_changed = parse(data, CONTENT_TYPES), False
    for entry in types.iterchildren("{*}Override"):
        part = names.find(entry.get("PartName", ""))
        if part and (owner := names.owner(part)) is not None:
            part = links_part(owner)
        if part and entry.get("PartName") != f"/{part}":
            entry.set("PartName", f"/{part}")
            has_changed = True
    return serialised(types) if has_changed else data
