"""Layouts that become plain rows before they are read: price breaks across, and weeks by their numbers."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from lotwise.inputs.headers import word
from lotwise.problem.catalogue import SUPPLIER
from lotwise.problem.members import Members
from lotwise.problem.naming import listing
from lotwise.problem.text import fold, is_blank, label
from lotwise_excel.importing.records.file_table import Extract, Row
from lotwise_excel.importing.vocabulary.header_words import rank
from lotwise_excel.importing.vocabulary.kinds import PRICE_LIST

_PRICE = r"(?:unit |net )?(?:price|cost|preis)"
_BREAK = r"(?:price break|qty break|break qty|min qty|break|qty|quantity|tier|menge)"
_FROM_QUANTITY = re.compile(rf"(?:{_PRICE}|qty)? ?(?:@|at|from|ab|>=)? ?\(?(\d+(?:,\d{{3}})*) ?(\+|pcs)?\)?")
_WEEK = re.compile(r"(?:w|wk|cw|kw|week) ?(\d{1,2})")
_YEARS, _WEEKS = ("year", "jahr", "yr"), ("week", "wk", "cw", "kw", "weekno", "calendarweek", "yearweek")
_MONTHS = ("month", "monat", "calendarmonth", "yearmonth")
Step = tuple[int | str, int]  # The column of a break, or the break itself, and the column of its price.


def reshape(extract: Extract, periods: Members) -> None:
    """Changes the extract's titles and rows. It must come before anything looks at its distinct values."""
    steps = _paired_steps(extract.titles) or _headed_steps(extract.titles)
    if steps and any(rank(PRICE_LIST, SUPPLIER, title) for title in extract.titles):
        _unfold(extract, steps)
    if periods.calendar:
        _spell_out_periods(extract, periods, periods.calendar.starts[0])


def _paired_steps(titles: Sequence[str]) -> list[Step]:
    """As in Break 1, Price 1, Break 2, Price 2. The first price may have no break, or no number."""

    def numbered(pattern: str) -> dict[int, int]:
        matches = ((re.fullmatch(rf"{pattern} ?#?(\d?)", fold(title)), n) for n, title in enumerate(titles))
        return {int(match[1] or 0): n for match, n in matches if match}

    breaks, prices = numbered(_BREAK), numbered(_PRICE)
    if len(prices) < 2 or not breaks.keys() <= prices.keys() or prices.keys() - breaks.keys() - {min(prices)}:
        return []
    return [(breaks.get(number, "0"), column) for number, column in sorted(prices.items())]


def _headed_steps(titles: Sequence[str]) -> list[Step]:
    """As in Price, Price 100+, Price 500+. Numbers that rise by one are years or periods, and no breaks."""
    matches = ((_FROM_QUANTITY.fullmatch(fold(title)), n) for n, title in enumerate(titles))
    starts = {int(match[1].replace(",", "")): n for match, n in matches if match and not match[0].isdecimal()}
    plain = [n for n, title in enumerate(titles) if re.fullmatch(_PRICE, fold(title))]
    if len(plain) == 1 and min(starts, default=0) > 1:
        starts[0] = plain[0]
    is_counting = any(start + 1 in starts or (2000 < start < 2100) for start in starts)
    return [] if len(starts) < 2 or is_counting else [(str(start), n) for start, n in sorted(starts.items())]


def _unfold(extract: Extract, steps: Sequence[Step]) -> None:
    """The first price's column gets each price in turn, and a new last column its break."""
    used = sorted({n for step in steps for n in step if isinstance(n, int)})
    extract.notes.append(f"Read {listing([extract.titles[n] for n in used], 12)} as price breaks.")
    first, rows = steps[0][1], []
    for number, cells in extract.rows:
        kept = [None if n in used else cell for n, cell in enumerate(cells)]
        for start, price in [step for step in steps if not is_blank(cells[step[1]])] or steps[:1]:
            own_break = cells[start] if isinstance(start, int) else start
            rows.append(Row(number, [*kept[:first], cells[price], *kept[first + 1 :], own_break]))
    titles = [f"{title} (read as a break)" if n in used else title for n, title in enumerate(extract.titles)]
    extract.titles, extract.rows = [*titles[:first], "unit_price", *titles[first + 1 :], "price_break"], rows


def _spell_out_periods(extract: Extract, periods: Members, first_day: date) -> None:
    """A week's or a month's number gets its year: from a column of years, from itself, or from the plan."""
    titles, has_guessed = extract.titles, False
    year = next((n for n, title in enumerate(titles) if word(title) in _YEARS), None)
    for n, title in enumerate(titles):
        if (match := _WEEK.fullmatch(fold(title))) and not periods.knows(title) and year is None:
            titles[n], has_guessed = _nearest_week(int(match[1]), first_day) or title, True
        elif word(title) in (*_WEEKS, *_MONTHS):
            mark = "W" if word(title) in _WEEKS else ""
            extract.rows = [_with_year(row, n, year, mark) for row in extract.rows]
    if has_guessed:
        extract.notes.append("The weeks have no year, so each was taken to be the one nearest to the plan.")


def _with_year(row: Row, column: int, year: int | None, mark: str) -> Row:
    text, cells = fold(row.cells[column]), list(row.cells)
    if match := re.fullmatch(r"(20\d\d)(\d\d)", text):
        cells[column] = f"{match[1]}-{mark}{match[2]}"
    elif year is not None and re.fullmatch(r"20\d\d", own := label(cells[year])):
        if match := re.fullmatch(r"(?:w|wk|cw|kw)? ?(\d{1,2})", text):
            cells[column] = f"{own}-{mark}{int(match[1]):02}"
        elif text.isalpha():
            cells[column] = f"{text} {own}"
        cells[year] = None if cells[column] != row.cells[column] else cells[year]
    return Row(row.row, cells)


def _nearest_week(week: int, first_day: date) -> str | None:
    """The first such ISO week that began no more than a quarter before the plan."""
    for year in range(first_day.year - 1, first_day.year + 2):
        with suppress(ValueError):
            if (date.fromisocalendar(year, week, 1) - first_day).days > -92:
                return f"{year}-W{week:02}"
    return None
