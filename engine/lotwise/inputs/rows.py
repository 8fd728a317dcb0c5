"""Reads each parameter's rows from tables in long form."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from lotwise.inputs import combining, numbers
from lotwise.inputs.headers import BIN, DATE, EXTRAS, ORDER
from lotwise.inputs.table import Table
from lotwise.inputs.timing import DateColumn, Outside, validities, warn_of_left_out
from lotwise.inputs.values import read_value
from lotwise.problem import text
from lotwise.problem.catalogue import (
    ADDITIVE,
    BREAKS,
    ITEM,
    KEYS,
    LEVEL,
    LISTS,
    PARAMETERS,
    PERIOD,
    POINT,
    SUPPLIER,
    TWINS,
    VALUE,
    VALUE_TABLES,
    Kind,
    Parameter,
)
from lotwise.problem.faults import BadValue, Findings, Place, nearest
from lotwise.problem.members import EVERY_MEMBER, Members, Rank, Selection, one_member
from lotwise.problem.row import Row
from lotwise.problem.uncertainty import Uncertain


class RowReader:
    """Gathers each parameter's rows, from its own table and from columns of lists and offers."""

    def __init__(self, members: Mapping[str, Members], findings: Findings) -> None:
        self._members = members
        self._findings = findings
        self._unlisted: dict[tuple[str, str], Members] = {}
        self.rows: dict[str, list[Row]] = defaultdict(list)
        self.order_lines: list[Row] = []  # The rows of open_orders, before they are added up.

    def axis(self, name: str, key: str) -> Members:
        """A key's members for one parameter. Twins share points, and rates share levels with breaks."""
        if key not in (LEVEL, POINT):
            return self._members[key]
        owner = name.rpartition("_")[0] if name in TWINS else name
        if key == LEVEL:
            owner = BREAKS.get(owner, owner)
        return self._unlisted.setdefault((owner, key), Members(key, [1] if key == LEVEL else []))

    def read(self, table: Table) -> None:
        if table.name in VALUE_TABLES:
            role = VALUE if VALUE in table.roles else table.name
            sources = {table.name: role} if role in table.roles else {}
            if not sources:
                self._refuse(
                    table.name,
                    f"{table.name} has no column Value.",
                    "Head the values Value.",
                    Place(table.name),
                )
                return
            if table.name == "unit_price" and "price_break" in table.roles:
                sources["price_break"] = "price_break"
        else:
            sources = {role: role for role in table.roles if role in PARAMETERS}
        if table.name == "offers" and not {SUPPLIER, ITEM} <= table.roles.keys():
            self._findings.incomplete.update(sources)
            self._refuse(
                "unit_price",
                "offers lacks a key column.",
                "Give it the columns Supplier and Item.",
                Place("offers"),
            )
            return
        self._check_other_columns(table, set(sources.values()))
        read = {name: self._read_column(table, VALUE_TABLES[name], role) for name, role in sources.items()}
        self.order_lines += read.get("open_orders", ())
        for name, rows in self._combined(table, read).items():
            self.rows[name] += rows

    def _combined(self, table: Table, read: dict[str, list[Row]]) -> dict[str, list[Row]]:
        """The table's rows once their validity is applied, their lines added up and their levels found."""
        periods, findings = self._members[PERIOD], self._findings
        if (valid := validities(table, periods, findings)) is None:
            findings.incomplete.update(read)
            return {}
        lapsed = {number for number, validity in enumerate(valid) if validity and not validity.periods}
        places = {
            row.place.row: row.place for rows in read.values() for row in rows if row.place.row in lapsed
        }
        warn_of_left_out(findings, list(places.values()), "not valid at the start of any period", None)
        read = {name: [row for row in rows if row.place.row not in lapsed] for name, rows in read.items()}

        runs, done = combining.PeriodRuns(valid, len(periods)), {}
        if read.get("price_break") and "unit_price" in read and LEVEL not in table.roles:
            done["unit_price"], done["price_break"] = combining.levels_from_breaks(
                read.pop("unit_price"),
                read.pop("price_break"),
                runs,
                self.axis("unit_price", LEVEL),
                findings,
            )
        for name, rows in read.items():
            if any(valid) and name == "bill_of_materials":
                rows = combining.dated_bill(rows, valid, len(periods), findings)
            elif any(valid) and PERIOD in VALUE_TABLES[name].keys:
                rows = runs.in_time(rows)
            elif name in ADDITIVE and self._has_lines(table):
                rows = combining.added_up(rows, findings)
            done[name] = rows
        for loser, winner in list(runs.superseded.items())[:1]:
            count = len({place.row for place in runs.superseded})
            message = f"{count:,} rows of {table.name} overlap" if count > 1 else "This row overlaps"
            message += " with one that is valid from a later day, which then takes over."
            findings.warn(message, "End the older row with Valid to.", loser, winner)
        return done

    def _has_lines(self, table: Table) -> bool:
        """Whether the rows are single lines, such as deliveries or bins, and not totals."""
        if {DATE, BIN, ORDER} & table.roles.keys() or (
            table.name == "open_orders" and SUPPLIER in table.roles
        ):
            return True
        cells = set(table.column(PERIOD)) if PERIOD in table.roles else ()
        return any(map(self._members[PERIOD].is_within, cells))

    def _refuse(self, name: str, message: str, remedy: str, place: Place) -> None:
        self._findings.fault(message, remedy, place)
        self._findings.incomplete.add(name)

    def _check_other_columns(self, table: Table, used: set[str]) -> None:
        holds_parameters = table.name not in VALUE_TABLES
        for role, column in table.roles.items():
            if role in used or role in KEYS or role in EXTRAS or text.is_remark(role):
                continue
            filled = [cell for cell in table.cells[column] if not text.is_blank(cell)]
            meant = nearest(role, PARAMETERS, 0.85) if holds_parameters else nearest(role, KEYS, 0.7)
            place = table.place(None, role)
            if filled and meant and meant not in table.roles:
                self._findings.fault(
                    f'The column "{column}" is not known. Did you mean "{meant}"?',
                    'Correct the header, or head the column "Notes" if it is not input.',
                    place,
                )
            elif any(not (holds_parameters and _is_words(cell)) for cell in filled):
                remedy = 'If it is not input, head it "Notes".'
                self._findings.warn(f'The column "{column}" of {table.name} was not read.', remedy, place)

    def _read_column(self, table: Table, parameter: Parameter, role: str) -> list[Row]:
        name = parameter.name
        for key in KEYS:
            # An offers list with levels also holds terms that have none, such as a capacity.
            is_exempt = table.name == "offers" or (table.name, key) == ("open_orders", SUPPLIER)
            if key in table.roles and key not in parameter.allowed_keys and not is_exempt:
                keys = ", ".join(parameter.keys)
                self._refuse(
                    name,
                    f"{name} is not given by {key}.",
                    f"Its keys are {keys}. Move or remove the column.",
                    table.place(None, key if table.name == name else role),
                )
                return []
        values, rows = table.column(role), []
        outside: dict[Outside, list[Row]] = {Outside(True): [], Outside(False): []}
        keys_read = [self._selections(table, name, key, values) for key in (*parameter.keys, POINT)]
        for row, (value, *selections) in enumerate(zip(values, *keys_read, strict=True)):
            if text.is_blank(value) or self._is_total(table, row):
                continue
            place = table.place(row, role)
            try:
                number = self._value(value, parameter)
            except BadValue as bad:
                self._refuse(name, bad.message, bad.remedy, place)
                continue
            if when := next((each for each in selections if isinstance(each, Outside)), None):
                outside[when].append(Row((), number, place))
            elif None not in selections:
                rows.append(Row(tuple(selections), number, place))
        for when, left in outside.items():
            why = "dated before the first period" if when.is_early else "dated after the last period"
            total = sum(row.expected for row in left) if name in ADDITIVE else None
            warn_of_left_out(self._findings, [row.place for row in left], why, total)
        return rows

    def _is_total(self, table: Table, row: int) -> bool:
        """Whether a key cell reads "Total", and no member has that name."""
        return any(
            text.is_total(cell := table.column(key)[row])
            and (key in (LEVEL, POINT, DATE) or self._members[key].position(cell) is None)
            for key in table.roles
            if key in KEYS or key == DATE
        )

    def _value(self, value: object, parameter: Parameter) -> float | Uncertain:
        if parameter.kind is not Kind.NAME:
            return read_value(value, parameter)
        selection = self._members[parameter.names].select(value)
        if selection.rank is not Rank.MEMBER:
            raise BadValue(f"{parameter.name} must name one {parameter.names.lower()}.", "Write its name.")
        return float(selection.span.start)

    def _selections(
        self, table: Table, name: str, key: str, values: list[object]
    ) -> Iterator[Selection | Outside | None]:
        """What each row selects on one key, or None where that is not known."""
        axis: Members | DateColumn = self.axis(name, key)
        if key == PERIOD and DATE in table.roles:
            key, axis = DATE, DateColumn(table, self._members[PERIOD])
        if key not in table.roles:
            yield from [one_member(0) if key == LEVEL else EVERY_MEMBER] * table.length
            return
        nothing_above = BadValue(f"The {key} is blank.", f'Name the {key.lower()}, or write "all".')
        known: dict[tuple[type, object], Selection | Outside | BadValue] = {}
        current: Selection | Outside | BadValue = nothing_above
        written_in = 0
        for row, cell in enumerate(table.column(key)):
            if text.is_blank(cell):
                if current is nothing_above or table.name in LISTS:
                    current, written_in = nothing_above, row
            else:
                if (type(cell), cell) not in known:
                    try:
                        known[type(cell), cell] = axis.select(cell)
                    except BadValue as bad:
                        known[type(cell), cell] = bad
                current, written_in = known[type(cell), cell], row
            if not isinstance(current, BadValue):
                yield current
                continue
            if not text.is_blank(values[row]) and not self._is_total(table, row):
                self._refuse(name, current.message, current.remedy, table.place(written_in, key))
            yield None


def _is_words(cell: object) -> bool:
    return isinstance(cell, str) and numbers.parse(cell) is None
