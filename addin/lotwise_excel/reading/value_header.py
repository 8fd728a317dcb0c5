"""Tells the header of a parameter's table from the titles and banners above it, which may use its words."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from lotwise.inputs import headers
from lotwise.inputs.headers import DATE
from lotwise.inputs.members import Members, number_of
from lotwise.inputs.text import is_all, is_blank, label
from lotwise.parameters import KEYS, LEVEL, PERIOD, POINT, VALUE, VALUE_TABLES
from lotwise_excel.reading.list_header import KNOWN_ROLES, MOST_LINES
from lotwise_excel.reading.locate import Line
from lotwise_excel.reading.merged import looks_like_value


class Candidate(NamedTuple):
    """A line that could be the header. `columns` are those under which the data would be."""

    number: int
    columns: list[int]
    known: int  # This counts the cells that are known as headers.
    is_wide: bool = False


def _filled(line: Line) -> dict[int, object]:
    return {column: cell for column, cell in enumerate(line.cells) if not is_blank(cell)}


def _is_figure(cell: object) -> bool:
    return not is_blank(cell) and (not isinstance(cell, str) or looks_like_value(cell))


class ValueHeader:
    """Finds the header of a parameter's table. In a wide one, that is the last line with a key's title."""

    def __init__(self, name: str, lines: Sequence[Line], members: Mapping[str, Members]) -> None:
        self._name, self._lines, self._members = name, lines, members
        self._keys = VALUE_TABLES[name].allowed_keys

    def find(self) -> Candidate | None:
        best: Candidate | None = None
        for number, line in enumerate(self._lines[:MOST_LINES]):
            found = self._long(number) or self._wide(number, best)
            if found and (best is None or self._is_better(found, best)):
                best = found
            elif self._is_data(line, best):
                break
        return best

    def _keys_of(self, cell: object) -> set[str]:
        """The keys of which the cell names a member. A bare number is not taken for a level or a point."""
        found = set()
        for key in () if is_blank(cell) else self._keys:
            if key in (LEVEL, POINT):
                is_member = not _is_figure(cell) and number_of(key, cell) is not None
            else:
                is_member = key in self._members and self._members[key].knows(cell)
            if is_member:
                found.add(key)
        return found

    def _roles(self, line: Line) -> dict[int, str]:
        """The columns whose cells are known headers. The name of a member is none."""
        titles = [cell if isinstance(cell, str) and not self._is_listed(cell) else "" for cell in line.cells]
        roles = enumerate(headers.roles(self._name, titles))
        return {column: role for column, role in roles if role in KNOWN_ROLES}

    def _is_listed(self, cell: object) -> bool:
        return any(
            self._members[key].position(cell) is not None for key in self._keys if key in self._members
        )

    def _titled_keys(self, line: Line) -> dict[int, str]:
        roles = self._roles(line).items()
        return {column: PERIOD if role == DATE else role for column, role in roles if role in (*KEYS, DATE)}

    def _long(self, number: int) -> Candidate | None:
        line = self._lines[number]
        roles = self._roles(line)
        columns = [column for column, role in roles.items() if role in (VALUE, self._name)]
        if not columns or any(map(_is_figure, line.cells)):
            return None
        return Candidate(number, columns, len(roles))

    def _wide(self, number: int, best: Candidate | None) -> Candidate | None:
        line = self._lines[number]
        titled = self._titled_keys(line)
        others = {n: cell for n, cell in _filled(line).items() if n > max(titled, default=-1)}
        if titled:
            columns = [n for n, cell in others.items() if self._keys_of(cell)]
            is_header = 2 * len(columns) >= len(others) > 0
        else:
            columns = list(others)
            common = set(self._keys).intersection(*map(self._keys_of, others.values()))
            is_first = best is None or (not best.is_wide and best.known == 1)
            has_numbers = any(isinstance(cell, int | float) for cell in others.values())
            is_header = is_first and len(others) > 1 and bool(common) and not has_numbers
        has_body = number + 1 < len(self._lines)
        return (
            Candidate(number, columns, len(titled) + len(columns), True) if is_header and has_body else None
        )

    def _is_better(self, found: Candidate, best: Candidate) -> bool:
        if found.is_wide == best.is_wide:
            return found.is_wide or found.known >= best.known
        if found.is_wide:
            return found.known > best.known
        return found.known > 1 or best.known <= 2

    def _is_data(self, line: Line, best: Candidate | None) -> bool:
        """Whether the line has a value under the header so far, or beside the name of a member."""
        names_member = any(self._keys_of(cell) for cell in line.cells if not _is_figure(cell))
        if best is None:
            return names_member and not self._titled_keys(line) and any(map(_is_figure, line.cells))
        under = [line.cells[column] for column in best.columns]
        if not best.is_wide and best.known > 1:
            return any(map(_is_figure, under)) or any(map(self._keys_of, line.cells))
        return any(map(_is_figure, under)) and not self._is_note(line)

    def _is_note(self, line: Line) -> bool:
        """Whether the line is a caption with its figure, such as "Printed:" and a date."""
        cells = list(_filled(line).values())
        is_dated = len(cells) == 2 and isinstance(cells[1], date)
        return is_dated or (len(cells) == 2 and label(cells[0]).endswith(":"))

    def _open_keys(self, found: Candidate) -> set[str]:
        """The keys that the header line neither names nor spreads, and that a line above it may."""
        line = self._lines[found.number]
        taken = set(self._titled_keys(line).values())
        if found.is_wide:
            cells = [line.cells[column] for column in found.columns if not is_all(line.cells[column])]
            spread = set(self._keys).intersection(*map(self._keys_of, cells))
            could_be_numbered = any(map(_is_figure, cells)) and (LEVEL in self._keys or POINT in taken)
            is_repeated = len(set(map(label, cells))) < len(cells)
            if len(spread) == 1 and not could_be_numbered and not is_repeated:
                taken |= spread
        return set(self._keys) - taken

    def upper_headers(self, found: Candidate) -> list[Line]:
        """The lines above a wide header that belong to it: they announce a key, or spread another."""
        if not found.is_wide:
            return []
        open_keys = self._open_keys(found)
        return [line for line in self._lines[: found.number] if self._is_upper(line, found, open_keys)]

    def _is_upper(self, line: Line, found: Candidate, open_keys: set[str]) -> bool:
        titled, cells = self._titled_keys(line), _filled(line)
        over_values = [cell for column, cell in cells.items() if column >= found.columns[0]]
        if not over_values or VALUE in self._roles(line).values():
            return False
        if len(titled) == len(cells):
            own = self._titled_keys(self._lines[found.number]).values()
            return set(titled.values()) <= set(self._keys) - set(own)
        if named := open_keys & set(titled.values()):
            # With no buyers listed, "Customer" and one name beside it are only a caption.
            return len(cells) > 2 or any(key not in self._members or self._members[key] for key in named)
        return sum(bool(open_keys & self._keys_of(cell)) for cell in over_values) * 2 >= len(cells)

    def named_in_titles(self, found: Candidate) -> Iterator[tuple[str, Line, int]]:
        """Each key that the table leaves out and a title names a member of, with that title's place."""
        if self.upper_headers(found):
            return
        for key in sorted(self._open_keys(found) & self._members.keys()):
            listed = self._members[key]
            for line in self._lines[: found.number] if len(listed) > 1 else ():
                for column, cell in _filled(line).items():
                    if not _is_figure(cell) and listed.position(cell) is not None:
                        yield key, line, column
