"""Reads single cells of an extract: numbers, lead times, flags and dates, by the habits of the whole file."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from math import inf

from lotwise.inputs import numbers, settling
from lotwise.inputs.numbers import POINT
from lotwise.inputs.values import read_number, read_value
from lotwise.problem.catalogue import ADDITIVE, PARAMETERS, Kind
from lotwise.problem.dates import DAY_FIRST, MONTH_FIRST, YEAR_FIRST, possible_orders, read_day, readings
from lotwise.problem.members import Members
from lotwise.problem.text import fold, is_blank, label, require_readable, tidy
from lotwise.problem.uncertainty import Uncertain
from lotwise_excel.importing.records.file_table import Extract
from lotwise_excel.importing.records.refusal import refuse
from lotwise_excel.importing.vocabulary.meanings import DATES, DISCOUNT, LEAD_WEEKS, NOT_USED, NUMBERS, SCRAP
from lotwise_excel.sheet.notices import Notice

_DAYS_IN = {"d": 1, "t": 1, "w": 7, "m": 30, "q": 91, "y": 365}
_SPAN = re.compile(r"<?\+?(\d+) ?(d|days?|t|tage?|w|wks?|weeks?|wochen?|m|months?|q|y)>?")
_NO_DATE = re.compile(r"[0./-]+|0?1/0?1/0001|0001-01-01.*|1753-01-01.*")  # how ERP systems write none
_WITH_CENTS = re.compile(r"-?\d[\d., ']*[.,]\d\d-?|\d")
_PRICE_UNITS = {"e": 1, "ea": 1, "each": 1, "c": 100, "m": 1000}  # The trade writes C and M as Romans did.
_NONE_IN_STOCK = ("nonstk", "non-stock", "out of stock", "no stock")
_UNMARKED = ("0", "0.0", "no", "n", "false", "nein", "falsch", "payment")  # A payment block stops no order.


def is_marked(cell: object) -> bool:
    require_readable(cell)
    return not is_blank(cell) and fold(cell) not in _UNMARKED


def _cells_of(extract: Extract, meanings: Iterable[str]) -> list[object]:
    return [
        cell for meaning in meanings for n in extract.columns.get(meaning, ()) for cell in extract.distinct[n]
    ]


def number_and_unit(cell: object) -> tuple[object, str | None]:
    """SAP's Fiori apps write a quantity with its unit, as in "1,200 PC"."""
    match = re.fullmatch(r"(-?\d[\d.,]*)\s+([A-Z]{1,4}\d?)", cell.strip()) if isinstance(cell, str) else None
    return (match[1], match[2]) if match else (cell, None)


def _marks_in(cells: Iterable[object]) -> set[str]:
    texts = {str(number_and_unit(cell)[0]) for cell in cells if isinstance(cell, str)}
    return settling.marks_shown(written for text in texts for written in settling.numbers_in(text))


def _own_marks(extract: Extract) -> set[str]:
    numeric = [name for name in extract.parameters if PARAMETERS[name].kind is not Kind.NAME]
    across = [cell for n in extract.across for cell in extract.distinct[n]]
    return _marks_in([*_cells_of(extract, [*numeric, *NUMBERS]), *across])


def _marks_of_money(extract: Extract) -> set[str]:
    """Of the unused columns, only those of amounts with cents count. A position such as 1.1 shows nothing."""
    unused = (cells[:200] for n, cells in enumerate(extract.distinct) if extract.meaning(n) == NOT_USED)
    amounts = (cells for cells in unused if all(_WITH_CENTS.fullmatch(label(cell)) for cell in cells))
    return _marks_in(cell for cells in amounts for cell in cells)


def _date_cells(extract: Extract) -> list[object]:
    return [*_cells_of(extract, DATES), *(extract.titles[n] for n in extract.across)]


def _shown_orders(extract: Extract) -> list[str]:
    """The order of day and month, if some date of the file allows just one."""
    slashed = [days for days in map(readings, _date_cells(extract)) if days and YEAR_FIRST not in days]
    return [order for order in (DAY_FIRST, MONTH_FIRST) if any(list(days) == [order] for days in slashed)]


class CellReader:
    """Where a file does not show its decimal mark or its order of day and month, the others may."""

    def __init__(self, extract: Extract, others: Sequence[Extract], periods: Members) -> None:
        self._extract = extract
        alike = [other for other in others if other.separator == extract.separator and other is not extract]
        self._marks = self._decimal_marks(alike)
        self._orders = self._date_orders(alike, periods)

    def _decimal_marks(self, others: Sequence[Extract]) -> set[str]:
        extract = self._extract
        shown, given = _own_marks(extract), extract.choices.decimal
        if given and (other := shown - {given}):
            raise refuse(
                f'{extract.name}: Some numbers have the decimal mark "{min(other)}".', "Leave out --decimal."
            )
        if given or shown:
            return {given} if given else shown
        elsewhere = {mark for other in others for mark in _own_marks(other)}
        if not elsewhere and extract.choices.is_raw:
            elsewhere = {mark for each in (extract, *others) for mark in _marks_of_money(each)}
        return elsewhere if len(elsewhere) == 1 else set()

    def _date_orders(self, others: Sequence[Extract], periods: Members) -> list[str]:
        """One order for the whole file. If there is none, the extract gets a doubt."""
        extract, cells = self._extract, _date_cells(self._extract)
        orders, given = possible_orders(cells), extract.choices.dates
        if given and set(_shown_orders(extract)) <= {given}:
            return [given]
        dated = [days for days in map(readings, cells) if days and YEAR_FIRST not in days]
        if len(orders) > 1:
            starts = periods.calendar.starts if periods.calendar else ()
            as_periods = [order for order in orders if all(days[order] in starts for days in dated)]
            elsewhere = list({order for other in others for order in _shown_orders(other)})
            if len(as_periods) == 1 or len(elsewhere) == 1:
                orders = as_periods if len(as_periods) == 1 else elsewhere
                why = "they are then all periods" if len(as_periods) == 1 else "the other files do so"
                extract.notes.append(f"Read the dates with the {orders[0]} first, because {why}.")
        if len(orders) != 1 or (given and orders != [given]):
            example = next(
                cell for cell in cells if len(set(readings(cell).values())) > 1 or not orders or given
            )
            column = next((n for n, own in enumerate(extract.distinct) if example in own), 0)
            extract.doubts[None] = Notice(
                f'Dates such as "{label(example)}" may have the day or the month first, and no other date '
                f"settles it."
                if len(orders) > 1
                else "Some dates have the day first, and others the month, or they do not fit --dates.",
                "Say which with --dates day-first or --dates month-first."
                if len(orders) > 1
                else "Write them all one way.",
                extract.header_cell(column),
            )
        return orders

    def day(self, cell: object) -> date | None:
        """A number of five digits is a date that Excel has shown as a number."""
        if is_blank(cell) or _NO_DATE.fullmatch(text := fold(cell)):
            return None
        if re.fullmatch(r"[3-7]\d{4}(\.\d+)?", text):
            return date(1899, 12, 30) + timedelta(int(float(text)))
        return read_day(cell, self._orders)

    def _settled(self, cell: object) -> object:
        if isinstance(cell, str) and any(written.is_ambiguous for written in settling.numbers_in(cell)):
            is_plain = (
                self._extract.separator == "," and "," not in cell
            )  # There, a lone point is a decimal point.
            return settling.settled(cell, self._marks or ({POINT} if is_plain else set()))
        return cell

    def number(self, meaning: str, cell: object) -> float:
        """For a meaning that is no parameter. A percentage comes back as a share."""
        require_readable(cell := self._settled(cell))
        if meaning == LEAD_WEEKS and (span := _SPAN.fullmatch(fold(cell))):
            return float(span[1]) * _DAYS_IN[span[2][0]] / 7
        number = read_number(cell)
        return number / 100 if meaning in (DISCOUNT, SCRAP) and "%" not in label(cell) else number

    def value(self, name: str, cell: object, may_be_negative: bool) -> object:
        """A number, or the text of a choice or an uncertain value. Raises BadValue."""
        parameter = PARAMETERS[name]
        if name == "lead_time_days" and (span := _SPAN.fullmatch(fold(cell))):
            return float(span[1]) * _DAYS_IN[span[2][0]]
        if name == "supplier_capacity" and fold(cell) in _NONE_IN_STOCK:
            return 0.0
        if name == "price_per":
            cell = _PRICE_UNITS.get(fold(cell)) or number_and_unit(cell)[0]
        if may_be_negative and name in ADDITIVE:
            parameter = replace(parameter, low=-inf)
        value = read_value(cell := self._settled(cell), parameter)
        if parameter.kind is Kind.YES_NO:
            return "yes" if value else "no"
        is_text = isinstance(value, Uncertain) or parameter.kind is Kind.CHOICE or value == inf
        return tidy(label(cell)) if is_text else value


def currency_in(cell: object) -> str:
    """The code or sign in a price such as "100 USD", or nothing."""
    written = numbers.parse(cell) if isinstance(cell, str) else None
    return written.money if written else ""
