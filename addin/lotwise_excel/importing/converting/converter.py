"""An extract's lines, as the members, periods and numbers that the workbook has."""

from collections import defaultdict
from functools import cached_property
from statistics import fmean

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
from lotwise.problem.catalogue import (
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
from lotwise.problem.faults import BadValue
from lotwise.problem.members import Members
from lotwise.problem.naming import listing
from lotwise.problem.text import Unreadable, fold, is_all, is_blank, label, tidy
from lotwise_excel.importing.converting.amounts import work_out
from lotwise_excel.importing.converting.bills import with_parents
from lotwise_excel.importing.converting.cell_reader import CellReader, is_marked, number_and_unit
from lotwise_excel.importing.converting.dating import Dater
from lotwise_excel.importing.converting.raw_lines import raw_lines
from lotwise_excel.importing.records.directory import Directory, code_and_name
from lotwise_excel.importing.records.file_table import IS_LINE, Extract, LeaveOut, Line
from lotwise_excel.importing.vocabulary.header_words import is_erp_word
from lotwise_excel.importing.vocabulary.kinds import BILL, ITEMS, OPEN_ORDERS, PRICE_LIST, SUPPLIERS
from lotwise_excel.importing.vocabulary.meanings import (
    ACTIVE,
    BILL_NUMBER,
    COVER_DAYS,
    NUMBERS,
    OTHER_CODE,
    OWN_CURRENCY,
    RECEIVED,
)
from lotwise_excel.sheet.notices import Notice

BLANK = "Blank values, which are not given"
# An ERP system shows 0 for these where nobody has set them.
_ZERO_IS_UNSET = ("min_order", "pack_size", "price_per", "buying_unit_size", "unit_value", "lead_time_days")


class Converter:
    """Fills in the extract's lines. Its problems come once for each column, however many rows have them."""

    def __init__(self, extract: Extract, reader: CellReader, directory: Directory) -> None:
        assert extract.kind
        self._extract, self._kind, self._reader, self._directory = extract, extract.kind, reader, directory
        self._is_raw, self._dater = extract.choices.is_raw, Dater(extract, reader, directory)
        self._meaning = ""  # of the cell that is being read
        self._problems: dict[str, list[tuple[Notice, str]]] = defaultdict(list)
        self._blank_lines = 0
        self._unset_at_zero = set(filter(self._zero_is_unset, extract.columns))

    def _zero_is_unset(self, name: str) -> bool:
        """Under Lotwise's own header, a capacity of 0 is meant as it stands."""
        is_erps = is_erp_word(self._kind, name, self._extract.titles[self._extract.columns[name][0]])
        return (
            is_erps if name == "supplier_capacity" else name in _ZERO_IS_UNSET and (is_erps or self._is_raw)
        )

    def run(self) -> list[Notice]:
        extract = self._extract
        lines = raw_lines(extract, self._directory)
        for raw in with_parents(extract, list(lines), self._directory) if self._kind is BILL else lines:
            line = Line({}, raw.cells)
            try:
                self._convert(raw, line)
            except LeaveOut as reason:
                name = raw.values.get(MATERIAL) or raw.values.get(ITEM) or raw.values.get(DESCRIPTION)
                amount = line.values.get(extract.quantity or "")
                extract.leave_out(str(reason), raw.where(self._meaning), amount, code_and_name(name)[0])
            except BadValue as bad:
                remedy = bad.remedy.replace("Enter it as a number, not as text", "Say which with --decimal")
                notice = Notice(bad.message, remedy, raw.where(self._meaning))
                self._problems[self._meaning].append((notice, label(raw.values.get(self._meaning, ""))))
        if self._blank_lines:
            extract.notes.append(f"{BLANK}: {self._blank_lines:,}.")
        return [_once(found) for found in self._problems.values()]

    def _convert(self, raw: Line, line: Line) -> None:
        self._read_values(raw, line)
        if not self._kind.main or (line.values.keys() - {"blocked"}) & PARAMETERS.keys():
            self._read_dates(raw, line)
            self._read_members(raw, line)
            self._extract.lines.append(line)
            if "price_break" in line.values and is_blank(raw.values.get("unit_price")):
                self._blank_lines += "unit_price" in raw.cells
            return
        self._blank_lines += 1
        if self._kind is PRICE_LIST and self._extract.choices.adds_members and self._is_raw:
            self._read_members(raw, line)  # A part that nobody quotes for is an item all the same.

    def _read_values(self, raw: Line, line: Line) -> None:
        extract, values = self._extract, line.values
        nets_out = extract.choices.adds_up or bool({DATE, BIN, ORDER} & extract.columns.keys())
        if self._is_raw and extract.quantity in raw.values:
            raw.values[extract.quantity], unit = number_and_unit(raw.values[extract.quantity])
            raw.values |= {BUYING_UNIT: unit} if unit else {}
        for name, cell in raw.values.items():
            self._meaning = name
            if name in ("blocked", ACTIVE) and isinstance(cell, list):
                self._read_block(name, cell, line)
            elif is_blank(cell):
                continue
            elif name in NUMBERS:
                values[name] = self._reader.number(
                    name, number_and_unit(cell)[0] if name == RECEIVED else cell
                )
            elif name in PARAMETERS and PARAMETERS[name].kind is Kind.NAME:
                values[name] = tidy(label(cell))
            elif name in PARAMETERS:
                value = self._reader.value(name, cell, nets_out)
                if value != 0 or name not in self._unset_at_zero:
                    values[name] = value
        self._meaning = extract.main or ITEM
        if isinstance(days := values.get(COVER_DAYS), float):
            values.setdefault("safety_cover", round(days / self._days_in_a_period, 6))
        work_out(extract, raw, values)

    @cached_property
    def _days_in_a_period(self) -> float:
        """On average, since months differ."""
        calendar = self._directory.members[PERIOD].calendar
        assert calendar, "The pipeline sets such a column aside where the periods have no dates."
        days = fmean(calendar.lengths)
        self._extract.notes.append(f"Turned the days of cover into periods of {days:.3g} days.")
        return days

    def _read_block(self, meaning: str, marks: list[object], line: Line) -> None:
        """An offer or a supplier that is not active is blocked."""
        if meaning == "blocked" or self._kind in (PRICE_LIST, SUPPLIERS):
            blocks = any(map(is_marked, marks)) if meaning == "blocked" else not all(map(is_marked, marks))
            line.values["blocked"] = "yes" if blocks else line.values.get("blocked")

    def _read_dates(self, raw: Line, line: Line) -> None:
        for meaning in (VALID_FROM, VALID_TO):
            self._meaning = meaning
            line.values |= self._dater.validity(meaning, raw.values.get(meaning))
        self._meaning = DATE if DATE in raw.cells else PERIOD
        if self._meaning in raw.cells:
            line.values |= self._dater.period(self._meaning, raw.values.get(self._meaning))

    def _read_members(self, raw: Line, line: Line) -> None:
        given, extract = raw.values, self._extract
        if self._kind is ITEMS and self._is_raw and ITEM not in given and DESCRIPTION in given:
            given[ITEM] = given[DESCRIPTION]  # Odoo's products need no code.
        keys = [key for key in KEYS if key in raw.cells and key != PERIOD]
        for key in (key for key in keys if key not in given and self._is_needed(key)):
            self._meaning = key
            if self._is_raw:
                raise LeaveOut(
                    f"they name no {'assembly or no component' if self._kind is BILL else key.lower()}"
                )
            if not {*given} & {*KEYS, DATE}:
                raise BadValue("This row names no member.", "If it is a total, remove it.")
            raise BadValue(f"The {key} is blank.", "Fill it in.")
        if fold(given.get(MATERIAL) or given.get(ITEM)) in self._directory.not_stocked:
            raise LeaveOut("the list of items does not call them stock")
        for key in (key for key in keys if key in given):
            self._meaning = key
            line.values[key] = self._member(key, given[key])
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
        position = directory.members[listed].position(line.values[key]) if key in line.values else None
        if position is None:
            return
        is_its_list = self._kind is (SUPPLIERS if key == SUPPLIER else ITEMS)
        found = {roles[0]: code_and_name(given[key])[1]} | Line(given).only(*roles).values
        for role, cell in found.items():
            if cell is None or isinstance(cell, Unreadable) or label(cell) == label(line.values[key]):
                continue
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
    more = f"{len(found) - 1:,} more in this column cannot be read either"
    named = f"{more}: {listing(others)}" if others else more
    return Notice(f"{first.message} {named}.", first.remedy, first.where)
