"""An Office file as a zip of parts. A part that is not edited keeps its bytes."""

import os
import posixpath
import shutil
import zipfile
from collections.abc import Collection, Iterator
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import NamedTuple, TypeAlias
from urllib.parse import unquote
from uuid import uuid4

from lxml import etree

Element: TypeAlias = etree._Element

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATIONSHIP_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
RELATIONSHIP_ID = f"{{{RELATIONSHIP_TYPES}}}id"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_TYPES = "{http://schemas.openxmlformats.org/package/2006/content-types}"
_CONTENT_TYPES = "[Content_Types].xml"
MOST_UNPACKED, MOST_PARTS = 600_000_000, 20_000


class TooLarge(ValueError):
    pass


class Link(NamedTuple):
    """A relationship. `kind` is the last word of its type, and `part` is None for an outside target."""

    id: str
    kind: str
    part: str | None


def parse(data: bytes) -> Element:
    return etree.fromstring(data, etree.XMLParser(resolve_entities=False, huge_tree=True))


class Package:
    def __init__(self, data: bytes) -> None:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED:
                raise TooLarge(f"it unpacks to more than {MOST_UNPACKED // 10**6} MB")
            if len(archive.infolist()) > MOST_PARTS:
                raise TooLarge(f"it has more than {MOST_PARTS:,} parts")
            self._parts = {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}
        if any(
            b"<!DOCTYPE" in data[:2000]
            for name, data in self._parts.items()
            if name.endswith((".xml", ".rels"))
        ):
            raise ValueError("it declares XML entities")
        self._edited: dict[str, Element] = {}

    def __contains__(self, part: str) -> bool:
        return part in self._parts

    def read(self, part: str) -> bytes:
        if part in self._edited:
            return etree.tostring(self._edited[part], xml_declaration=True, encoding="UTF-8", standalone=True)
        return self._parts[part]

    def view(self, part: str) -> Element:
        """A part's XML, for reading only."""
        return self._edited[part] if part in self._edited else parse(self._parts[part])

    def edit(self, part: str) -> Element:
        """A part's XML. Changes to it are saved."""
        self._edited[part] = self.view(part)
        return self._edited[part]

    def put(self, part: str, data: bytes, content_type: str | None = None) -> None:
        self._parts[part] = data
        self._edited.pop(part, None)
        if content_type:
            self._forget_type(part)
            etree.SubElement(
                self.edit(_CONTENT_TYPES), f"{_TYPES}Override", PartName=f"/{part}", ContentType=content_type
            )

    def content_type(self, part: str) -> str | None:
        entries = (entry for entry in self.view(_CONTENT_TYPES) if entry.get("PartName") == f"/{part}")
        return next((entry.get("ContentType") for entry in entries), None)

    def free_name(self, pattern: str) -> str:
        """The first name of the pattern, which has {} for a number, that no part has."""
        taken = {part.lower() for part in self._parts}
        return next(name for number in count(1) if (name := pattern.format(number)).lower() not in taken)

    def links(self, part: str) -> list[Link]:
        """The relationships of a part, or of the package itself for ""."""
        if _links_part(part) not in self:
            return []
        found = []
        for entry in self.view(_links_part(part)).iterchildren(f"{{{_RELATIONSHIPS}}}Relationship"):
            target = posixpath.normpath(
                posixpath.join("/", posixpath.dirname(part), entry.get("Target", ""))
            )[1:]
            inside = (
                None
                if entry.get("TargetMode") == "External"
                else target
                if target in self
                else unquote(target)
            )
            found.append(Link(entry.get("Id", ""), entry.get("Type", "").rpartition("/")[2], inside))
        return found

    def linked(self, part: str, kind: str) -> list[str]:
        return [
            link.part for link in self.links(part) if link.kind == kind and link.part and link.part in self
        ]

    def link(self, part: str, kind: str, target: str, link_id: str | None = None) -> str:
        if _links_part(part) not in self:
            self.put(_links_part(part), f'<Relationships xmlns="{_RELATIONSHIPS}"/>'.encode())
        taken = {link.id for link in self.links(part)}
        link_id = link_id or next(name for number in count(1) if (name := f"rId{number}") not in taken)
        etree.SubElement(
            self.edit(_links_part(part)),
            f"{{{_RELATIONSHIPS}}}Relationship",
            Id=link_id,
            Type=f"{RELATIONSHIP_TYPES}/{kind}",
            Target=posixpath.relpath(f"/{target}", f"/{posixpath.dirname(part)}"),
        )
        return link_id

    def unlink(self, part: str, kind: str | None = None) -> None:
        """Cut a part's relationships, or those of one kind, and remove what only they reached."""
        self.cut(part, {link.id for link in self.links(part) if kind in (None, link.kind)})

    def cut(self, part: str, cut: Collection[str]) -> None:
        """The same for relationships by id."""
        if not cut:
            return
        before = set(self._reachable("", set()))
        entries = self.edit(_links_part(part))
        for entry in [entry for entry in entries if entry.get("Id") in cut]:
            entries.remove(entry)
        if not len(entries):
            self._remove(_links_part(part))
        for orphan in before - set(self._reachable("", set())):
            self._remove(orphan)
            self._remove(_links_part(orphan))

    def drop_strays(self) -> None:
        """Remove every part that no relationship leads to."""
        kept = {"", *self._reachable("", set())}
        for part in self._parts.keys() - kept - set(map(_links_part, kept)) - {_CONTENT_TYPES}:
            self._remove(part)

    def _reachable(self, part: str, seen: set[str]) -> Iterator[str]:
        for link in self.links(part):
            if link.part and link.part not in seen:
                seen.add(link.part)
                yield link.part
                yield from self._reachable(link.part, seen)

    def _remove(self, part: str) -> None:
        self._parts.pop(part, None)
        self._edited.pop(part, None)
        self._forget_type(part)

    def _forget_type(self, part: str) -> None:
        types = self.edit(_CONTENT_TYPES)
        for entry in [entry for entry in types if entry.get("PartName") == f"/{part}"]:
            types.remove(entry)

    def to_bytes(self) -> bytes:
        buffer = BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in self._parts:
                archive.writestr(part, self.read(part))
        return buffer.getvalue()


def _links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def replace_file(path: Path, data: bytes) -> None:
    """Write beside the target and swap it in, so that a crash or a full disk leaves the old file whole."""
    path = path.resolve()
    draft = path.with_name(f".lotwise-{uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
