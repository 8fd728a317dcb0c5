"""An extract's lines, as the members, periods and numbers that the workbook has."""

from collections import defaultdict
from contextlib import suppress
from datetime import date

from lotwise.faults import BadValue
from lotwise.inputs.aliases import month_of
from lotwise.inputs.dates import YEAR_FIRST, readings
from lotwise.inputs.headers import (
    BIN,
    BUYING_UNIT,
    DATE,
    DESCRIPTION,
    NAME,
    ORDER,
    SUPPLIER_CODE,
    UNIT,
    VALID_FROM,
    VALID_TO,
)
from lotwise.inputs.members import Members, Rank
from lotwise.inputs.text import Unreadable, fold, is_all, is_blank, label, tidy
from lotwise.naming import listing
from lotwise.parameters import (
    CURRENCY,
    ITEM,
    KEYS,
    LEVEL,
    MATERIAL,
    PARAMETERS,
    PERIOD,
    POINT,
    SUPPLIER,
    Kind,
)
from lotwise_excel.importing.bills import with_parents
from lotwise_excel.importing.cells import CellReader, currency_in, is_marked
from lotwise_excel.importing.directory import Directory, code_and_name
from lotwise_excel.importing.extract import IS_LINE, Extract, Line
from lotwise_excel.importing.meanings import (
    ACTIVE,
    BILL_NUMBER,
    DISCOUNT,
    DIVISOR,
    INVERSE_RATE,
    LEAD_WEEKS,
    NUMBERS,
    OTHER_CODE,
    OWN_CURRENCY,
    RECEIVED,
    SCRAP,
)
from lotwise_excel.importing.rows import raw_lines
from lotwise_excel.importing.titles import is_erp_word, price_terms
from lotwise_excel.importing.vocabulary import BILL, ITEMS, OPEN_ORDERS, PRICE_LIST, SUPPLIERS
from lotwise_excel.notices import Notice

BLANK = "Blank values, which are not given"
# An ERP system shows 0 for these where nobody has set them.
_ZERO_IS_UNSET = (
    "min_order",
    "pack_size",
    "price_per",
    "buying_unit_size",
    "supplier_capacity",
    "unit_value",
    "lead_time_days",
)
_DIVIDED = ("bill_of_materials", "exchange_rate", "unit_value", "buying_unit_size")


class LeaveOut(Exception):
    """The line is not used, for this reason."""


class Converter:
    """Fills in the extract's lines. Its problems come once for each column, however many rows have them."""

    def __init__(self, extract: Extract, reader: CellReader, directory: Directory) -> None:
        assert extract.kind
        self._extract, self._kind, self._reader, self._directory = extract, extract.kind, reader, directory
        self._is_raw, self._periods = extract.choices.is_raw, directory.members[PERIOD]
        self._meaning = ""  # of the cell that is being read
        self._problems: dict[str, list[tuple[Notice, str]]] = defaultdict(list)
        self._whens: dict[object, tuple[int | str, date | None, bool]] = {}
        self._warnings: dict[str, None] = {}
        self._unset = {
            name
            for name, own in extract.columns.items()
            if name in _ZERO_IS_UNSET
            and (
                is_erp_word(self._kind, name, extract.titles[own[0]])
                or (self._is_raw and name != "supplier_capacity")
            )
        }

    def run(self) -> list[Notice]:
        extract, blank = self._extract, 0
        lines = raw_lines(extract, self._directory)
        for raw in with_parents(extract, list(lines), self._directory) if self._kind is BILL else lines:
            line = Line({}, raw.cells)
            try:
                self._read_values(raw, line)
                if self._kind.main and not any(
                    name in PARAMETERS for name in line.values if name != "blocked"
                ):
                    blank += 1
                    if self._kind is PRICE_LIST and extract.choices.adds_members and self._is_raw:
                        self._read_members(
                            raw, line
                        )  # A part that nobody quotes for is an item all the same.
                    continue
                self._read_dates(raw, line)
                self._read_members(raw, line)
                extract.lines.append(line)
            except LeaveOut as reason:
                name = code_and_name(
                    raw.values.get(MATERIAL) or raw.values.get(ITEM) or raw.values.get(DESCRIPTION)
                )[0]
                extract.leave_out(
                    str(reason), raw.where(self._meaning), line.values.get(extract.quantity or ""), name
                )
            except BadValue as bad:
                remedy = bad.remedy.replace("Enter it as a number, not as text", "Say which with --decimal")
                notice = Notice(bad.message, remedy, raw.where(self._meaning))
                self._problems[self._meaning].append((notice, label(raw.values.get(self._meaning, ""))))
        extract.notes += [*[f"{BLANK}: {blank:,}."] * bool(blank), *self._warnings]
        return [_once(found) for found in self._problems.values()]

    def _read_values(self, raw: Line, line: Line) -> None:
        extract, values = self._extract, line.values
        nets_out = extract.choices.adds_up or bool({DATE, BIN, ORDER} & extract.columns.keys())
        for self._meaning, cell in raw.values.items():
            name = self._meaning
            if name in ("blocked", ACTIVE) and isinstance(cell, list):
                blocks = any(map(is_marked, cell)) if name == "blocked" else not all(map(is_marked, cell))
                if name == "blocked" or self._kind in (PRICE_LIST, SUPPLIERS):
                    values["blocked"] = "yes" if blocks else values.get("blocked")
            elif is_blank(cell):
                continue
            elif name in NUMBERS:
                values[name] = self._reader.number(name, cell)
            elif name in PARAMETERS and PARAMETERS[name].kind is Kind.NAME:
                values[name] = tidy(label(cell))
            elif name in PARAMETERS:
                value = self._reader.value(name, cell, nets_out)
                if value != 0 or name not in self._unset:
                    values[name] = value
        self._meaning = extract.main or ITEM
        self._work_out(raw, values)

    def _work_out(self, raw: Line, values: dict[str, object]) -> None:
        """Applies the columns that only change another, such as a discount or what is delivered."""

        def scale(name: str, factor: float, less: float = 0.0) -> None:
            if isinstance(value := values.get(name), float):
                values[name] = float(f"{(value - less) * factor:.12g}")

        main, helper = (
            self._extract.main or "",
            {m: v for m in NUMBERS if isinstance(v := values.pop(m, None), float)},
        )
        if helper.get(LEAD_WEEKS):
            values.setdefault("lead_time_days", helper[LEAD_WEEKS] * 7)
        if helper.get(INVERSE_RATE):
            values["exchange_rate"] = 1 / helper[INVERSE_RATE]
        for name in _DIVIDED:
            scale(name, 1 / (helper.get(DIVISOR) or 1))
        scale("bill_of_materials", 1 + helper.get(SCRAP, 0))
        scale("unit_price", 1 - helper.get(DISCOUNT, 0))
        scale(main, 1, helper.get(RECEIVED, 0))
        if "unit_price" in raw.values and "unit_price" in self._extract.columns:
            currency, per = price_terms(self._extract.titles[self._extract.columns["unit_price"][0]])
            if per:
                values.setdefault("price_per", per)
            if currency := currency_in(raw.values["unit_price"]) or currency:
                values[CURRENCY] = currency
        amount = values.get(main)
        if (
            isinstance(amount, float)
            and amount <= 0
            and (RECEIVED in helper or (amount == 0 and self._kind in (OPEN_ORDERS, BILL)))
        ):
            values[main] = 0.0
            raise LeaveOut("their quantity is 0" if self._kind is BILL else "nothing of them is still open")
        if values.get("unit_price") == 0 and self._is_raw:
            del values["unit_price"]
            if self._kind is PRICE_LIST:
                raise LeaveOut("their price is 0, which an ERP system shows where none is set")

    def _read_dates(self, raw: Line, line: Line) -> None:
        calendar = self._periods.calendar
        for self._meaning in (VALID_FROM, VALID_TO):
            day = self._reader.day(raw.values.get(self._meaning))
            if day and 1900 < day.year < 9000:
                line.values[self._meaning] = day
        until = line.values.get(VALID_TO)
        if calendar and isinstance(until, date) and until < calendar.starts[0]:
            raise LeaveOut("they ended before the first period")
        self._meaning = DATE if DATE in raw.cells else PERIOD
        if self._meaning not in raw.cells:
            return
        if (cell := raw.values.get(self._meaning)) not in self._whens:
            self._whens[cell] = self._when(cell)
        position, day, is_within = self._whens[cell]
        if isinstance(position, str):
            line.values[PERIOD] = position
            return
        if position >= len(self._periods):
            raise LeaveOut("they are dated after the last period")
        if position < 0 and self._kind is not OPEN_ORDERS:
            raise LeaveOut("they are dated before the first period")
        line.values[PERIOD] = self._periods.values[max(position, 0)]
        if is_within or self._meaning == DATE:
            line.values |= {IS_LINE: True, DATE: day}

    def _when(self, cell: object) -> tuple[int | str, date | None, bool]:
        """The period's position, or a text such as "all". Then the day, and whether that is not its name."""
        periods, calendar = self._periods, self._periods.calendar
        if cell is None:
            if self._is_raw:
                raise LeaveOut("they have no date")
            raise BadValue(f"The {self._meaning} is blank.", "Fill it in.")
        days = readings(cell)
        if not days or YEAR_FIRST in days:
            with suppress(BadValue):
                rank, span = periods.select(cell)
                if rank is not Rank.MEMBER:
                    return tidy(label(cell)), None, False
                if periods.find(cell) is not None:
                    return span.start, calendar.starts[span.start] if calendar else None, False
        if calendar is None:
            if days or isinstance(cell, Unreadable):
                self._reader.day(cell)
                raise BadValue(
                    "A date needs dated periods to fall in.",
                    "Enter each period's first day in the list periods.",
                )
            periods.select(cell)  # It raises, and says what is wrong.
        assert calendar
        if (day := self._reader.day(cell)) is None:
            return self._when(None)
        if month_of(fold(cell).removeprefix("m ")) and max(calendar.lengths) < 28:
            self._warnings[
                "Warning: each month's quantity was put in the period that holds the month's first day."
            ] = None
        return calendar.holding(day), day, day not in calendar.starts

    def _read_members(self, raw: Line, line: Line) -> None:
        given, extract = raw.values, self._extract
        if self._kind is ITEMS and self._is_raw and ITEM not in given and DESCRIPTION in given:
            given[ITEM] = given[DESCRIPTION]  # Odoo's products need no code.
        keys = [key for key in KEYS if key in raw.cells and key != PERIOD]
        for self._meaning in keys:
            if self._meaning in given or not self._is_needed(self._meaning):
                continue
            if self._is_raw:
                raise LeaveOut(
                    f"they name no "
                    f"{self._meaning.lower() if self._kind is not BILL else 'assembly or no component'}"
                )
            if not {*given} & {*KEYS, DATE}:
                raise BadValue("This row names no member.", "If it is a total, remove it.")
            raise BadValue(f"The {self._meaning} is blank.", "Fill it in.")
        if fold(given.get(MATERIAL) or given.get(ITEM)) in self._directory.not_stocked:
            raise LeaveOut("the list of items does not call them stock")
        for self._meaning in (key for key in keys if key in given):
            line.values[self._meaning] = self._member(self._meaning, given[self._meaning])
        for meaning in (SUPPLIER_CODE, BUYING_UNIT, ORDER, OWN_CURRENCY):
            if meaning in given and not isinstance(given[meaning], Unreadable):
                line.values[meaning] = label(given[meaning])
        if {BIN, ORDER} & extract.columns.keys() or (self._kind is OPEN_ORDERS and SUPPLIER in keys):
            line.values[IS_LINE] = True
        self._note_captions(given, line, MATERIAL if self._kind is BILL else ITEM, DESCRIPTION, UNIT)
        self._note_captions(given, line, SUPPLIER, NAME)

    def _is_needed(self, key: str) -> bool:
        if key == SUPPLIER:
            return self._kind not in (ITEMS, OPEN_ORDERS)
        return key != LEVEL and (key != CURRENCY or self._kind.main == "exchange_rate")

    def _member(self, key: str, cell: object) -> object:
        if key == LEVEL:
            return Members(LEVEL, [1]).select(cell).span.start + 1
        if key == CURRENCY:
            return label(cell).upper() if len(label(cell)) == 3 else label(cell)
        directory, choices = self._directory, self._extract.choices
        if key == POINT:
            return cell
        if (position := directory.find(key, cell, self._extract)) is None:
            if is_all(cell):
                return "all"
            if key == SUPPLIER and self._kind is OPEN_ORDERS:  # It only says who is to deliver.
                return label(cell)
            if not choices.adds_members:
                if choices.skips_unknown:
                    raise LeaveOut("a member is not listed")
                raise self._unlisted(key, cell)
            position = directory.add(key, cell, self._extract)
        return directory.members[key].values[position]

    def _unlisted(self, key: str, cell: object) -> BadValue:
        """Only the first gets a suggestion, which is slow in a long list."""
        if key not in self._problems:
            try:
                self._directory.members[key].select(code_and_name(cell)[0])
            except BadValue as bad:
                return BadValue(bad.message, f"{bad.remedy} Or give --add-members or --skip-unknown.")
        return BadValue(f'"{label(cell)}" is not listed.', "")

    def _note_captions(self, given: dict[str, object], line: Line, key: str, *roles: str) -> None:
        """A list's own words replace those that the workbook has. Other files only fill gaps."""
        directory, listed = self._directory, ITEM if key == MATERIAL else key
        if (
            key not in line.values
            or (position := directory.members[listed].position(line.values[key])) is None
        ):
            return
        is_its_list = self._kind is (SUPPLIERS if key == SUPPLIER else ITEMS)
        found = {roles[0]: code_and_name(given[key])[1]} | {
            role: given[role] for role in roles if role in given
        }
        for role, cell in found.items():
            if (
                cell is not None
                and not isinstance(cell, Unreadable)
                and label(cell) != label(line.values[key])
            ):
                if is_its_list or role not in directory.captions[listed, position]:
                    directory.captions[listed, position][role] = label(cell)
                if role != UNIT and is_its_list:
                    directory.also_called(listed, position, cell)
        codes = given.get(OTHER_CODE)
        for code in codes if is_its_list and isinstance(codes, list) else ():
            directory.also_called(listed, position, code)
        if is_its_list and BILL_NUMBER in given:
            directory.bills[fold(given[BILL_NUMBER])].append(line.values[key])


def _once(found: list[tuple[Notice, str]]) -> Notice:
    (first, _), others = found[0], list(dict.fromkeys(f'"{cell}"' for _, cell in found[1:] if cell))
    if len(found) == 1:
        return first
    more = f" {len(found) - 1:,} more in this column cannot be read either" + f": {listing(others)}" * bool(
        others
    )
    return Notice(f"{first.message}{more}.", first.remedy, first.where)
