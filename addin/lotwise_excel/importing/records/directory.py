"""The members that extracts can name: those that the workbook lists, and those that the files add."""

import re
from collections import defaultdict
from collections.abc import Mapping

from lotwise.problem.catalogue import ITEM, MATERIAL
from lotwise.problem.members import Members
from lotwise.problem.text import fold, label, require_readable, tidy

Key = tuple[str, int]  # A key such as Item, and a position in its list.


def code_and_name(cell: object) -> tuple[object, str | None]:
    """Odoo writes "[RM-20] Lamp housing", and SAP writes "100010   Alder GmbH" with several spaces."""
    if isinstance(cell, str) and (match := re.fullmatch(r"\s*(?:\[([^\]]+)\] |(\d{3,})\s{2,})(\S.*)", cell)):
        return match[1] or match[2], tidy(match[3])
    return cell, None


class Directory:
    """`captions` has the words for each member, such as its Description, by role.

    With `carries_on`, the time after the last period counts too.
    """

    def __init__(self, members: Mapping[str, Members], carries_on: bool = False) -> None:
        self.members, self.carries_on = members, carries_on
        self.listed = {key: len(listed) for key, listed in members.items()}  # Later positions are new.
        self.captions: dict[Key, dict[str, str]] = defaultdict(dict)
        self.bills: dict[str, list[object]] = defaultdict(list)  # The items that use each bill number.
        self.not_stocked: set[str] = set()  # The codes and names of services, which no plan has.
        self._other_names: dict[tuple[str, str], set[int]] = defaultdict(set)
        self._added_by: dict[Key, object] = {}
        self._without_zeros: dict[tuple[str, str], set[int]] = defaultdict(set)
        for key, listed in members.items():
            for position, name in enumerate(listed.labels):
                self._note_digits(key, name, position)

    def _note_digits(self, key: str, name: str, position: int) -> None:
        if name.isascii() and name.isdecimal():
            self._without_zeros[key, name.lstrip("0")].add(position)

    def also_called(self, key: str, position: int, name: object) -> None:
        self._other_names[key, fold(name)].add(position)

    def find(self, key: str, cell: object, file: object) -> int | None:
        """By its own name, by its code with other leading zeros, or by another name that only it has.

        Within one file, 0123 and 123 are two codes. Raises BadValue for a cell that shows an error.
        """
        require_readable(cell)
        key = ITEM if key == MATERIAL else key
        members, code = self.members[key], code_and_name(cell)[0]
        for name in (cell, code):
            if (position := members.position(name)) is not None:
                return position
        if (match := re.fullmatch(r".+ \((\S+)\)", label(cell))) and self._is_code(key, match[1], file):
            return members.position(match[1])  # SAP's Fiori apps write "Lamp housing (RM-20)".
        padded = {
            n
            for n in self._without_zeros.get((key, label(code).lstrip("0")), ())
            if self._added_by.get((key, n)) is not file
        }
        fitting = padded or self._other_names.get((key, fold(code)), set())
        return min(fitting) if len(fitting) == 1 else None

    def _is_code(self, key: str, text: str, file: object) -> bool:
        """Of a member from elsewhere. In "Bolt (10)", so short a number may be a size."""
        position = self.members[key].position(text)
        return len(text) > 2 and position is not None and self._added_by.get((key, position)) is not file

    def add(self, key: str, cell: object, file: object) -> int:
        """Codes are kept as text, so that Excel leaves their digits alone."""
        key, name = ITEM if key == MATERIAL else key, label(code_and_name(cell)[0])
        position = self.members[key].add(name)
        self._added_by[key, position] = file
        self._note_digits(key, name, position)
        return position

    def caption(self, key: str, member: object, role: str) -> str | None:
        position = self.members[key].position(member)
        return None if position is None else self.captions[key, position].get(role)

    def added(self, key: str) -> list[object]:
        return self.members[key].values[self.listed[key] :]
