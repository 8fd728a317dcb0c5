"""An Office file as a zip of parts. A part that is not edited keeps its bytes."""

import os
import posixpath
import shutil
import zipfile
from collections.abc import Collection
from functools import cached_property
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from lxml import etree

from lotwise_excel.books.saved import strict
from lotwise_excel.books.saved.markup import MAIN, Element, parse, serialised
from lotwise_excel.books.saved.refusals import damaged
from lotwise_excel.books.saved.spelling import CONTENT_TYPES, links_part, respelt, target_of
from lotwise_excel.books.saved.unpacking import unpack

__all__ = ["MAIN", "RELATIONSHIP_ID", "RELATIONSHIP_TYPES", "Element", "Link", "Package", "replace_file"]

RELATIONSHIP_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
RELATIONSHIP_ID = f"{{{RELATIONSHIP_TYPES}}}id"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_TYPES = "{http://schemas.openxmlformats.org/package/2006/content-types}"


class Link(NamedTuple):
    """A relationship. `kind` is the last word of its type, and `part` is None for an outside target."""

    id: str
    kind: str
    part: str | None


class Package:
    """Raises Unusable for a file that does not unpack, and for a part that is missing or garbled."""

    def __init__(self, data: bytes) -> None:
        self._parts = respelt(unpack(data))
        strict_parts = {name: self._parts[name] for name in strict.strict_parts(self._parts)}
        self.was_strict = bool(strict_parts)
        self._parts |= strict.as_ordinary(strict_parts)
        self._edited: dict[str, Element] = {}

    @cached_property
    def _awaited(self) -> set[str]:
        """The missing parts that links lead to. A new part under such a name would be taken for theirs."""
        links = (link for part in ("", *self._parts) for link in self.links(part))
        return {link.part.lower() for link in links if link.part and link.part not in self}

    def __contains__(self, part: str) -> bool:
        return part in self._parts

    def read(self, part: str) -> bytes:
        if part in self._edited:
            return serialised(self._edited[part])
        if part not in self._parts:
            raise damaged(f"its part {part} is missing")
        return self._parts[part]

    def view(self, part: str) -> Element:
        """A part's XML, for reading only."""
        return self._edited[part] if part in self._edited else parse(self.read(part), part)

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
                self.edit(CONTENT_TYPES), f"{_TYPES}Override", PartName=f"/{part}", ContentType=content_type
            )

    def content_type(self, part: str) -> str | None:
        entries = (entry for entry in self.view(CONTENT_TYPES) if entry.get("PartName") == f"/{part}")
        return next((entry.get("ContentType") for entry in entries), None)

    def free_name(self, pattern: str) -> str:
        """The first name of the pattern, which has {} for a number, that no part has."""
        taken = {part.lower() for part in self._parts} | self._awaited
        return next(name for number in count(1) if (name := pattern.format(number)).lower() not in taken)

    def links(self, part: str) -> list[Link]:
        """The relationships of a part, or of the package itself for ""."""
        if links_part(part) not in self:
            return []
        found = []
        for entry in self.view(links_part(part)).iterchildren(f"{{{_RELATIONSHIPS}}}Relationship"):
            is_outside = entry.get("TargetMode") == "External"
            inside = None if is_outside else target_of(part, entry.get("Target", ""))
            found.append(Link(entry.get("Id", ""), entry.get("Type", "").rpartition("/")[2], inside))
        return found

    def linked(self, part: str, kind: str) -> list[str]:
        return [
            link.part for link in self.links(part) if link.kind == kind and link.part and link.part in self
        ]

    def link(self, part: str, kind: str, target: str, link_id: str | None = None) -> str:
        if links_part(part) not in self:
            self.put(links_part(part), f'<Relationships xmlns="{_RELATIONSHIPS}"/>'.encode())
        taken = {link.id for link in self.links(part)}
        link_id = link_id or next(name for number in count(1) if (name := f"rId{number}") not in taken)
        etree.SubElement(
            self.edit(links_part(part)),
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
        before = set(self.reachable(""))
        entries = self.edit(links_part(part))
        for entry in [entry for entry in entries if entry.get("Id") in cut]:
            entries.remove(entry)
        if not len(entries):
            self._remove(links_part(part))
        for orphan in before - set(self.reachable("")):
            self._remove(orphan)
            self._remove(links_part(orphan))

    def drop_strays(self) -> None:
        """Remove every part that no relationship leads to."""
        kept = {"", *self.reachable("")}
        for part in self._parts.keys() - kept - set(map(links_part, kept)) - {CONTENT_TYPES}:
            self._remove(part)

    def reachable(self, part: str, kinds: Collection[str] | None = None) -> list[str]:
        """The parts that a chain of relationships leads to from this one, by these kinds or by any."""
        found, waiting = dict[str, None](), [part]
        while waiting:
            for link in self.links(waiting.pop()):
                if link.part and link.part not in found and (kinds is None or link.kind in kinds):
                    found[link.part] = None
                    waiting.append(link.part)
        return [each for each in found if each in self]

    def _remove(self, part: str) -> None:
        self._parts.pop(part, None)
        self._edited.pop(part, None)
        self._forget_type(part)

    def _forget_type(self, part: str) -> None:
        types = self.edit(CONTENT_TYPES)
        for entry in [entry for entry in types if entry.get("PartName") == f"/{part}"]:
            types.remove(entry)

    def to_bytes(self, is_packed: bool = True) -> bytes:
        """A zip that is not packed is quicker to make, for one that is only to be read again."""
        buffer = BytesIO()
        with zipfile.ZipFile(
            buffer, "w", zipfile.ZIP_DEFLATED if is_packed else zipfile.ZIP_STORED
        ) as archive:
            for part in self._parts:
                archive.writestr(part, self.read(part))
        return buffer.getvalue()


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
