"""Tells the header of a parameter's table from the titles and banners above it, which may use its words."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from lotwise.inputs import headers
from lotwise.inputs.headers import DATE
from lotwise.problem.catalogue import KEYS, LEVEL, PERIOD, POINT, VALUE, VALUE_TABLES
from lotwise.problem.members import Members, number_of
from lotwise.problem.text import identifier, is_blank, label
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

    def __init__(
        self, name: str, lines: Sequence[Line], members: Mapping[str, Members], numbered: Collection[str]
    ) -> None:
        """`numbered` says which of Level and Point a bare number could mean here."""
        self._name, self._lines, self._members, self._numbered = name, lines, members, numbered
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
        """The keys of which the cell names a member."""
        found = set()
        for key in () if is_blank(cell) else self._keys:
            if key in (LEVEL, POINT):
                may_be_one = key in self._numbered or not _is_figure(cell)
                is_member = may_be_one and number_of(key, cell) is not None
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
        filled = _filled(line)
        has_gaps = max(filled) - min(filled) >= len(filled)
        is_banner = has_gaps and identifier(line.cells[columns[0]]) == "values"
        return Candidate(number, columns, 1 if is_banner else len(roles))

    def _wide(self, number: int, best: Candidate | None) -> Candidate | None:
        line = self._lines[number]
        if number == len(self._lines) - 1:
            return None
        if not (titled := self._titled_keys(line)):
            return self._members_alone(number, best)
        beside = {column: cell for column, cell in _filled(line).items() if column > max(titled)}
        columns = [column for column, cell in beside.items() if self._keys_of(cell)]
        if not columns or 2 * len(columns) < len(beside):
            return None
        return Candidate(number, columns, len(titled) + len(columns), is_wide=True)

    def _members_alone(self, number: int, best: Candidate | None) -> Candidate | None:
        """A line of one key's members is a header only at the top or under a banner. Lower, it is data."""
        cells = _filled(self._lines[number])
        has_room = len(cells) > 1 if best is None else not best.is_wide and best.known == 1
        has_numbers = any(isinstance(cell, int | float) for cell in cells.values())
        if not has_room or has_numbers or not self._common_keys(cells.values()):
            return None
        return Candidate(number, list(cells), len(cells) + 1, is_wide=True)

    def _common_keys(self, cells: Iterable[object]) -> set[str]:
        return set(self._keys).intersection(*map(self._keys_of, cells))

    def _is_better(self, found: Candidate, best: Candidate) -> bool:
        if found.is_wide == best.is_wide:
            return found.is_wide or found.known >= best.known
        if found.is_wide:
            return found.known > best.known
        return found.known > 1 or best.known <= 2

    def _is_data(self, line: Line, best: Candidate | None) -> bool:
        """Whether the line has a value under the header so far, or beside the name of a member."""
        if best is None:
            names_member = any(self._keys_of(cell) for cell in line.cells if not _is_figure(cell))
            return names_member and not self._titled_keys(line) and any(map(_is_figure, line.cells))
        under = [line.cells[column] for column in best.columns]
        if not best.is_wide and best.known > 1:
            return any(map(_is_figure, under)) or any(map(self._keys_of, line.cells))
        if best.is_wide and any(map(self._keys_of, line.cells[: best.columns[0]])):
            return True
        return any(map(_is_figure, under)) and not self._is_note(line)

    def _is_note(self, line: Line) -> bool:
        """Whether the line is a caption with its figure, such as "Printed:" and a date."""
        cells = list(_filled(line).values())
        is_dated = len(cells) == 2 and isinstance(cells[1], date)
        return is_dated or (len(cells) == 2 and label(cells[0]).endswith(":"))

    def _spread_keys(self, found: Candidate) -> set[str]:
        """The keys whose members the header line may be spreading."""
        cells = [self._lines[found.number].cells[column] for column in found.columns]
        return set().union(*map(self._keys_of, cells)) if found.is_wide else set()

    def _open_keys(self, found: Candidate) -> set[str]:
        """The keys that the header line neither names nor surely spreads, and that a line above it may."""
        titled = set(self._titled_keys(self._lines[found.number]).values())
        spread = self._spread_keys(found)
        is_sure = len(spread) == 1 and not titled & {LEVEL, POINT}
        return set(self._keys) - titled - (spread if is_sure else set())

    def upper_headers(self, found: Candidate) -> list[Line]:
        """The lines above a wide header that belong to it, from the first that names or spreads a key."""
        above = self._lines[: found.number] if found.is_wide else ()
        first = next((number for number in range(len(above)) if self._is_upper(number, found)), len(above))
        return [line for line in above[first:] if not self._is_caption(line)]

    def _is_upper(self, number: int, found: Candidate) -> bool:
        line, open_keys = self._lines[number], self._open_keys(found)
        titled, cells = self._titled_keys(line), _filled(line)
        if VALUE in self._roles(line).values():
            return False
        if any(self._heads_a_key_column(column, found) for column in titled):
            return True
        if not (over_values := [cell for column, cell in cells.items() if column >= found.columns[0]]):
            return False
        if len(titled) == len(cells):
            return any(self._announces(key, number, found) for key in titled.values())
        if named := open_keys & set(titled.values()):
            # With no buyers listed, "Customer" and one name beside it are only a caption.
            return len(cells) > 2 or any(key not in self._members or self._members[key] for key in named)
        return sum(bool(open_keys & self._keys_of(cell)) for cell in over_values) * 2 >= len(cells)

    def _heads_a_key_column(self, column: int, found: Candidate) -> bool:
        return column < found.columns[0] and is_blank(self._lines[found.number].cells[column])

    def _announces(self, key: str, number: int, found: Candidate) -> bool:
        """Whether a lone title such as "Period" is that of the members under it, known or misspelt."""
        if not all(map(self._is_caption, self._lines[number + 1 : found.number])):
            return key in self._open_keys(found)
        return key in self._spread_keys(found) or key in (LEVEL, POINT)

    def _is_caption(self, line: Line) -> bool:
        """Whether the line has only a text in its first column, which is no header and no member."""
        return list(_filled(line)) == [0] and not self._keys_of(line.cells[0]) and not self._titled_keys(line)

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
