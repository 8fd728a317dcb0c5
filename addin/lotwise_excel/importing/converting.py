"""An extract's text, as the members and numbers that the workbook has."""

from collections.abc import Iterator, Mapping, Sequence

from lotwise.faults import BadValue
from lotwise.inputs import settling
from lotwise.inputs.aliases import days_of
from lotwise.inputs.members import Members, Rank
from lotwise.inputs.numbers import POINT
from lotwise.inputs.text import fold, is_blank, is_total, label, tidy
from lotwise.inputs.values import read_value
from lotwise.parameters import ITEM, LEVEL, PARAMETERS, PERIOD, SUPPLIER, UNITS, Kind
from lotwise.uncertainty import Uncertain
from lotwise_excel.cells import Area
from lotwise_excel.importing.extract import Choices, Extract
from lotwise_excel.importing.text import refuse
from lotwise_excel.notices import BadWorkbook, Notice
from lotwise_excel.reading.frames import Frame, Position

MOST_PROBLEMS = 30


def convert(extract: Extract, members: Mapping[str, Members], choices: Choices, separator: str) -> None:
    """Rewrites the extract's rows. Raises BadWorkbook with every row that is in doubt."""
    frame, keys = extract.frame, extract.keys
    marks = _decimal_marks(extract, choices.decimal)
    _settle_dates(frame, members[PERIOD])
    kept: dict[tuple[str, ...], int] = {}
    rows: list[list[object]] = []
    origins: list[Sequence[Position]] = []
    problems: list[Notice] = []
    skipped = 0
    for row, origin in _rows_with_values(extract, members, problems):
        converted: list[object] = []
        try:
            for key, cell in zip(frame.columns[:keys], row, strict=False):
                converted.append(_member(members, key, cell))
            for name, cell in zip(extract.parameters, row[keys:], strict=True):
                is_plain = separator == "," and "," not in str(cell)  # there, a lone point is a decimal point
                converted.append(_value(name, cell, {POINT} if is_plain and not marks else marks))
            _add_row(extract, rows, kept, converted, choices.adds_up)
        except BadValue as bad:
            if len(converted) < keys and choices.skips_unknown and "is not in the list" in bad.message:
                skipped += 1
                continue
            where = Area.cell(frame.area.sheet, *origin[min(len(converted), len(origin) - 1)])
            remedy = bad.remedy.replace("Enter it as a number, not as text", "Say which with --decimal")
            problems.append(Notice(bad.message, remedy, where))
        origins += [origin] * (len(rows) - len(origins))
    if problems or not rows:
        raise BadWorkbook(problems[:MOST_PROBLEMS] or [Notice(f"{frame.area.sheet} has no rows to import.")])
    frame.rows, frame.origins = rows, origins
    if skipped:
        extract.notes.append(f"Rows left out because a member is not listed: {skipped:,}.")


def is_member(members: Mapping[str, Members], cell: str) -> bool:
    return any(members[key].knows(cell) for key in (PERIOD, SUPPLIER, ITEM))


def _decimal_marks(extract: Extract, given: str | None) -> set[str]:
    texts = {cell for row in extract.frame.rows for cell in row[extract.keys :] if isinstance(cell, str)}
    shown = settling.marks_shown(written for text in texts for written in settling.numbers_in(text))
    if given and (other := shown - {given}):
        raise refuse(f'Some numbers have the decimal mark "{min(other)}".', "Leave out --decimal.")
    return {given} if given else shown


def _rows_with_values(
    extract: Extract, members: Mapping[str, Members], problems: list[Notice]
) -> Iterator[tuple[list[object], Sequence[Position]]]:
    """Without totals, and with each blank key filled from above."""
    frame, keys = extract.frame, extract.keys
    above: list[object] = [None] * keys
    blank = filled = 0
    for row, origin in zip(frame.rows, frame.origins, strict=True):
        if any(is_total(cell) and not is_member(members, str(cell)) for cell in row[:keys]):
            continue
        if keys and all(map(is_blank, row[:keys])) and not all(map(is_blank, row)):
            where = Area.cell(frame.area.sheet, *origin[keys])
            problems.append(Notice("This row names no member.", "If it is a total, remove it.", where))
            continue
        above = [old if is_blank(cell) else cell for old, cell in zip(above, row, strict=False)]
        if all(map(is_blank, row[keys:])):
            blank += 1
        else:
            filled += any(map(is_blank, row[:keys]))
            yield [*above, *row[keys:]], origin
    for count, words in (
        (blank, "Blank values, which are not given"),
        (filled, "Rows with a blank key, taken from above"),
    ):
        if count:
            extract.notes.append(f"{words}: {count:,}.")


def _settle_dates(frame: Frame, periods: Members) -> None:
    """01/02/2027 goes by the order of day and month in which the whole file's dates are periods."""
    if PERIOD not in frame.columns:
        return
    at = frame.columns.index(PERIOD)
    readings = {
        cell: days_of(fold(cell)) for cell in {row[at] for row in frame.rows} if isinstance(cell, str)
    }
    readings = {cell: days for cell, days in readings.items() if days and "year" not in days}
    orders = [
        o for o in ("day", "month") if all(o in days and periods.knows(days[o]) for days in readings.values())
    ]
    if len(orders) == 1:
        for row in (row for row in frame.rows if row[at] in readings):
            row[at] = readings[str(row[at])][orders[0]]


def _member(members: Mapping[str, Members], key: str, cell: object) -> object:
    listed = members.get(key) if key != LEVEL else Members(LEVEL, [1])
    if is_blank(cell):
        raise BadValue(f"The {key} is blank.", "Fill it in.")
    if listed is None:
        return cell
    # A file has only text, so a code of digits alone may have been a number.
    is_number = (
        isinstance(cell, str) and cell.strip().isascii() and cell.strip().isdecimal() and len(cell) < 16
    )
    rank, span = listed.select(int(str(cell)) if is_number and str(cell).strip()[0] != "0" else cell)
    return listed.values[span.start] if rank is Rank.MEMBER else tidy(str(cell))


def _value(name: str, cell: object, marks: set[str]) -> object:
    parameter = PARAMETERS[name]
    if is_blank(cell) or parameter.kind is Kind.NAME:
        return None if is_blank(cell) else tidy(str(cell))
    if isinstance(cell, str) and any(written.is_ambiguous for written in settling.numbers_in(cell)):
        cell = settling.settled(cell, marks)
    value = read_value(cell, parameter)
    is_text = isinstance(value, Uncertain) or parameter.kind in (Kind.YES_NO, Kind.CHOICE) or value > 1e300
    return tidy(str(cell)) if is_text else value


def _add_row(
    extract: Extract,
    rows: list[list[object]],
    kept: dict[tuple[str, ...], int],
    row: list[object],
    adds_up: bool,
) -> None:
    """Two rows of 10 units may be one fact twice, or 20 units."""
    members, keys = tuple(map(fold, row[: extract.keys])), extract.keys
    if members not in kept:
        kept[members] = len(rows)
        rows.append(row)
        return
    earlier, name = rows[kept[members]], extract.parameters[0]
    is_quantity = len(row) == keys + 1 and PARAMETERS[name].unit == UNITS and not name.endswith("_break")
    if is_quantity and adds_up and isinstance(earlier[-1], float) and isinstance(row[-1], float):
        earlier[-1] += row[-1]
    elif is_quantity or earlier != row:
        remedy = "Remove one, or add them up with --sum." if is_quantity else "Remove one."
        raise BadValue(f"An earlier row is for {', '.join(map(label, row[:keys]))} too.", remedy)
