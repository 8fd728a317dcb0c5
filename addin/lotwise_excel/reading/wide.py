"""Wide tables: key columns, with one or two more keys spread over header rows."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from lotwise.problem.catalogue import BREAKS, KEYS, LEVEL, PERIOD, POINT, VALUE, Kind, Parameter
from lotwise.problem.members import Members, number_of
from lotwise.problem.text import Unreadable, header, is_all, is_blank, is_remark, label
from lotwise_excel.reading.frames import Frame, Position
from lotwise_excel.reading.locate import Line, Source
from lotwise_excel.reading.merged import looks_like_value
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.notices import BadWorkbook, Notice


class Label(NamedTuple):
    value: object
    position: Position


class WideTable:
    """Works out which key each header row spreads, from the members that it names."""

    def __init__(
        self, source: Source, parameter: Parameter, members: Mapping[str, Members], numbered: Collection[str]
    ) -> None:
        """`numbered` says which of Level and Point a header of bare numbers could mean here."""
        self._source, self._parameter, self._members, self._numbered = source, parameter, members, numbered
        self._keys = parameter.allowed_keys
        self.warnings: list[Notice] = []

    def read(self) -> Frame | None:
        """The table in long form, or None if it has no header."""
        lines = self._source.lines
        first = next((n for n, line in enumerate(lines) if self._starts_header(line)), None)
        if first is None:
            return None
        last = first
        while last + 1 < len(lines) and self._continues_header(lines[first : last + 1], lines[last + 1]):
            last += 1
        head, body = lines[first : last + 1], lines[last + 1 :]
        titled = self._key_columns(head)
        key_columns = {n: key for n, key in titled.items() if not body or header(body[0].cells[n]) != VALUE}
        columns = [
            n for n in range(len(head[0].cells)) if n not in titled and self._holds_values(n, head, body)
        ]
        spread = self._spread(head, titled, key_columns.values(), columns)

        left = self._source.area.left
        key_headers = [(head[-1].row, left + n) for n in key_columns]
        frame = Frame(
            self._source.area,
            [*key_columns.values(), *spread, VALUE],
            [*key_headers, *(labels[0].position for labels in spread.values()), (head[-1].row, left)],
        )
        for line in body:
            for count, n in enumerate(columns):
                labels = [row[count] for row in spread.values()]
                frame.rows.append(
                    [*(line.cells[k] for k in key_columns), *(x.value for x in labels), line.cells[n]]
                )
                frame.origins.append(
                    [
                        *((line.row, left + k) for k in key_columns),
                        *(x.position for x in labels),
                        (line.row, left + n),
                    ]
                )
        return frame

    def _names_member(self, key: str, value: object, bare_numbers: bool = True) -> bool:
        if key not in (LEVEL, POINT):
            members = self._members.get(key)
            return members is not None and members.knows(value) and (bare_numbers or not _is_number(value))
        if _is_number(value):
            return bare_numbers and key in self._numbered and number_of(key, value) is not None
        return number_of(key, value) is not None

    def _is_member(self, value: object, bare_numbers: bool = True) -> bool:
        return any(self._names_member(key, value, bare_numbers) for key in self._keys)

    def _starts_header(self, line: Line) -> bool:
        filled = _filled(line.cells)
        return any(header(cell) in KEYS for cell in filled) or sum(map(self._is_member, filled)) * 2 > len(
            filled
        )

    def _continues_header(self, head: Sequence[Line], line: Line) -> bool:
        """The first row of data names its keys, so a row that names none is still header."""
        if len(head) == 4:
            return False
        if any(header(cell) in KEYS and not self._is_member(cell) for cell in line.cells):
            return True
        filled = _filled(line.cells)
        only_titles = all(header(cell) in KEYS for above in head for cell in _filled(above.cells))
        key_columns = self._key_columns([*head, line] if only_titles else head)
        if only_titles and not key_columns:
            return True
        # Bare numbers are values, unless the row above needs a second key to tell its columns apart.
        above = [cell for n, cell in enumerate(head[-1].cells) if n not in key_columns]
        numbers_fit = only_titles or len(set(map(label, above))) < len(above) or any(map(is_blank, above))
        if key_columns:
            blank_keys = all(is_blank(line.cells[n]) for n in key_columns)
            return blank_keys and any(self._is_member(cell, numbers_fit) for cell in filled)
        is_last = line is self._source.lines[-1]
        return not is_last and all(self._is_member(cell, numbers_fit) for cell in filled)

    def _key_columns(self, head: Sequence[Line]) -> dict[int, str]:
        """A column is a key's if its lowest header names the key."""
        found = {}
        for n in range(len(head[0].cells)):
            titles = _filled([line.cells[n] for line in head])
            if titles and (key := header(titles[-1])) in KEYS and not self._is_member(titles[-1]):
                found[n] = str(key)
        return found

    def _holds_values(self, column: int, head: Sequence[Line], body: Sequence[Line]) -> bool:
        titles = _filled([line.cells[column] for line in head])
        if any(map(self._is_member, titles)):
            return True
        if any(map(is_remark, titles)):
            return False
        # Under an unknown header, words are notes. Numbers go on to be reported with their header.
        cells = _filled([line.cells[column] for line in body])
        takes_words = self._parameter.kind in (Kind.YES_NO, Kind.CHOICE, Kind.NAME)
        return any(takes_words or not isinstance(cell, str) or looks_like_value(cell) for cell in cells)

    def _spread(
        self, head: Sequence[Line], titled: Collection[int], keys_down: Collection[str], columns: list[int]
    ) -> dict[str, list[Label]]:
        """For each spread key, its member over each value column."""
        spread: dict[str, list[Label]] = {}
        left, announced = self._source.area.left, None
        for line in head:
            titles = _filled([line.cells[n] for n in columns])
            if len(titles) == 1 and header(titles[0]) in KEYS and not self._is_member(titles[0]):
                announced = header(titles[0])  # a banner such as "Period" over the row of periods
                continue
            if not titles:
                continue
            corners = (header(line.cells[n]) for n in titled)
            announced = announced or next((key for key in corners if key and key not in keys_down), None)
            open_keys = [key for key in self._keys if key not in spread and key not in keys_down]
            where = self._source.area._replace(top=line.row, bottom=line.row)
            if announced in open_keys:
                key = str(announced)
            else:
                others = [other.cells[n] for other in head if other is not line for n in columns]
                key = self._key_of(titles, open_keys, _filled(others), where)

            labels: list[Label] = []
            for n in columns:
                own = Label(line.cells[n], (line.row, left + n))
                if is_blank(own.value) and labels and line is not head[-1]:
                    own = labels[-1]  # an upper header covers the columns to its right
                elif is_blank(own.value):
                    own = own._replace(
                        value=Unreadable("This column has no header.", f"Name its {key.lower()}.")
                    )
                labels.append(own)
            spread[key], announced = labels, None
        return spread

    def _key_of(
        self, titles: Sequence[object], open_keys: Sequence[str], other_titles: Sequence[object], where: Area
    ) -> str:
        titles = [title for title in titles if not is_all(title)] or titles
        scores = {key: sum(self._names_member(key, title) for title in titles) for key in open_keys}
        best = [key for key, score in scores.items() if score and score == max(scores.values())]
        if len(best) > 1 and all(map(is_all, titles)):
            return best[0]
        # Another header row may settle it, or a table that makes no sense without levels or points.
        best = [
            key for key in best if not any(self._names_member(key, t, False) for t in other_titles)
        ] or best
        is_break = self._parameter.name in BREAKS.values()
        best = [key for key in best if key == POINT or (key == LEVEL and is_break)] or best
        if len(best) > 1 and PERIOD in best and len(set(map(label, titles))) != len(self._members[PERIOD]):
            best.remove(PERIOD)  # 1, 2, 3 among twelve periods, in a table that needs levels or points
            message = (
                f"The bare numbers over {self._parameter.name} were read as {best[0].lower()}s, not periods."
            )
            self.warnings.append(Notice(message, "Write Level 1 or Period 1 to leave no doubt.", where))
        if len(best) == 1:
            return best[0]
        name, example = self._parameter.name, f'"{label(titles[0])}"'
        if best:
            message = f"The headers of {name}, such as {example}, could mean {' or '.join(best)}."
            remedy = f'Write "{best[0]}" or "{best[1]}" in the row above the first of them, within the table.'
        else:
            message = f"The headers of {name}, such as {example}, are not members of any of its keys."
            remedy = (
                f"Head a single column of values Value, or spread the members of {' or '.join(self._keys)}."
            )
        raise BadWorkbook([Notice(message, remedy, where)])


def _filled(cells: Sequence[object]) -> list[object]:
    return [cell for cell in cells if not is_blank(cell)]


def _is_number(value: object) -> bool:
    return label(value).replace(".", "", 1).isdecimal()
