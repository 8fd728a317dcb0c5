"""Input tables to be written, and the empty ones for each term."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import isfinite

import pandas as pd

from lotwise.inputs.headers import DATE, DESCRIPTION, ORDER
from lotwise.problem.catalogue import (
    BREAKS,
    BUYER,
    CONTRACT,
    CURRENCY,
    ITEM,
    KEYS,
    LEVEL,
    LISTS,
    MACHINE,
    MATERIAL,
    PARAMETERS,
    PERIOD,
    SCENARIO,
    SETTING,
    SETTINGS,
    SUPPLIER,
    SWEEP_RANGE,
    TRUCK,
    VALUE,
    VALUE_TABLES,
    WHAT_IF,
    Kind,
)
from lotwise.problem.faults import suggestion
from lotwise.problem.members import Members
from lotwise.problem.text import Unreadable, fold, header, identifier, is_blank
from lotwise_excel.sheet.notices import BadWorkbook, Notice
from lotwise_excel.sheet.words import in_plain_words, spelled

TERMS = (*PARAMETERS, WHAT_IF, SWEEP_RANGE)
# Where a new workbook differs from the defaults, which older workbooks rely on.
NEW_SETTINGS = {"shortages": "plan anyway", "horizon_end": "carry on", "description_columns": "beside"}
WHAT_IF_COLUMNS = ("Case", "Input", PERIOD, SUPPLIER, ITEM, VALUE, "Change")
SWEEP_COLUMNS = ("Input", "From", "To", "Steps")
LIST_HELP = {
    "periods": "In time order: numbers, labels or dates.",
    "suppliers": "Everyone you could buy from.",
    "items": "Everything that is bought, made, stocked or sold.",
    "buyers": "Those whose demand and prices you keep apart.",
    "machines": "Each has its own time to share out.",
    "contracts": "Each order line takes exactly one of these.",
    "scenarios": "Outcomes that Replay plays the plan against.",
    "currencies": "Those that suppliers bill in.",
    "truck_types": "Each has its own capacity and cost.",
}
WHAT_IF_HELP = (
    "Each row changes one input, such as Unit price or Demand: to a new Value, or by a percentage "
    "Change. A blank period, supplier or item means all. A row with a blank Case belongs to the case above."
)
SWEEP_HELP = (
    "A setting runs from one value to another, and a parameter from one percentage change to another. "
    "Left blank: alpha from 0 to 1 where there are failure rates, and else demand from -20% to +20%."
)
LEVELS, MOST_PAIRS = ("Level 1", "Level 2", "Level 3"), 2000
# A term does little or nothing without these.
_PARTNERS = {breaks: rates for rates, breaks in BREAKS.items()} | {
    "truck_cost": "truck_capacity",
    "truck_emissions": "truck_capacity",
    "rebate_rate": "rebate_break",
    "target_stock": "tracking_weight",
    "tracking_weight": "target_stock",
    "safety_stock_penalty": "safety_stock",
    "exchange_rate": "supplier_currency",
    "supplier_currency": "exchange_rate",
    "machine_time": "machine_capacity",
    "setup_time": "machine_capacity",
    "machine_capacity": "machine_time",
    "initial_stock_expiry": "shelf_life",
}
_BY_PERIOD = ("demand", "open_orders", "scenario_demand", "initial_stock_expiry")
_SINGLE_ORDERS = ("fixed_order", "current_orders", "previous_order", "bill_of_materials")


@dataclass(frozen=True)
class EntryTable:
    """The first `keys` columns name members. `doubtful` is a period whose values should be checked."""

    name: str
    header: Sequence[object]
    rows: Sequence[Sequence[object]]
    keys: int
    doubtful: object = None


def with_partners(terms: Iterable[str]) -> list[str]:
    """Raises BadWorkbook for a name that is not a term."""
    names = [identifier(term) for term in terms]
    if unknown := [name for name in names if name not in TERMS]:
        raise BadWorkbook(
            Notice(f'Lotwise has no term "{name}".', f"{suggestion(name, TERMS)}See the parameter reference.")
            for name in unknown
        )
    for name in names:  # the list grows as it is walked
        if name in _PARTNERS and _PARTNERS[name] not in names:
            names.append(_PARTNERS[name])
    return list(dict.fromkeys(names))


def lists_needed(terms: Iterable[str]) -> list[str]:
    keys = {key for term in terms if term in PARAMETERS for key in PARAMETERS[term].keys}
    return [name for name, key in LISTS.items() if key in keys and key in (MACHINE, CONTRACT, SCENARIO)]


def list_table(name: str, members: Iterable[object]) -> EntryTable:
    return EntryTable(name, [LISTS[name]], [[member] for member in members], keys=1)


def settings_table(given: Mapping[str, object]) -> EntryTable:
    rows = []
    for name, setting in SETTINGS.items():
        default: object = setting.default if isfinite(setting.default) else None
        if setting.kind in (Kind.YES_NO, Kind.CHOICE):
            default = (setting.choices or ("no", "yes"))[int(setting.default)]
        unit = f" In {setting.unit}." if setting.kind is Kind.NUMBER else ""
        rows.append([spelled(name), given.get(name, default), in_plain_words(setting.help) + unit])
    return EntryTable("settings", [SETTING, VALUE, "Meaning"], rows, keys=1)


def empty_table(name: str, members: Mapping[str, Members], terms: Collection[str]) -> EntryTable:
    """A row for each member that is likely to have its own value. Blank values are simply not given."""
    if name not in PARAMETERS:
        return EntryTable(name, WHAT_IF_COLUMNS if name == WHAT_IF else SWEEP_COLUMNS, [], keys=0)
    keys = [k for k in PARAMETERS[name].keys if k != LEVEL and (k not in (BUYER, TRUCK) or members.get(k))]
    across: Sequence[object] = [VALUE]
    if name in BREAKS.values() or BREAKS.get(name) in terms:
        across = LEVELS
    elif name in _BY_PERIOD:
        keys.remove(PERIOD)
        across = [period_header(period) for period in members[PERIOD].values]

    def choices(key: str) -> Sequence[object]:
        if key == PERIOD:
            return members[PERIOD].values if keys == [PERIOD] else ["all"]
        is_minor = key == ITEM and SUPPLIER in keys and name not in ("unit_price", "supplier_capacity")
        return ["all"] if is_minor else members.get(ITEM if key == MATERIAL else key, Members(key)).values

    columns = list(map(choices, keys))
    size = len(members[SUPPLIER]) * len(members[ITEM]) if {SUPPLIER, ITEM} <= set(keys) else 0
    if size > MOST_PAIRS and len(columns[keys.index(ITEM)]) > 1:
        columns[
            keys.index(SUPPLIER)
        ] = []  # few suppliers sell each item, so the pairs are the user's to type
    rows = [] if name in _SINGLE_ORDERS else [[*row, *[None] * len(across)] for row in product(*columns)]
    return EntryTable(name, [*keys, *across], rows, len(keys))


def readable(rows: Sequence[Sequence[object]]) -> list[list[object]]:
    """An error in a column of notes did not stop the solve, and is left behind."""
    return [[None if isinstance(cell, Unreadable) else cell for cell in row] for row in rows]


def entry_table(name: str, frame: pd.DataFrame, periods: Members, doubtful: object = None) -> EntryTable:
    """Keys come first, and then descriptions. Values for single periods go across, as planners keep them."""
    keys = [
        column
        for column in frame.columns
        if (header(column) in KEYS and (name, header(column)) != ("offers", CURRENCY)) or column == DATE
    ]
    words = [column for column in frame.columns if column in (DESCRIPTION, ORDER) and name in VALUE_TABLES]
    others = [column for column in frame.columns if column not in (*keys, *words)]
    titles = [*(header(key) or key for key in keys), *words, *others]
    rows, count = (
        readable(frame[[*keys, *words, *others]].astype(object).values.tolist()),
        len(keys) + len(words),
    )
    if (
        name in VALUE_TABLES
        and PERIOD in titles
        and others == [VALUE]
        and len(keys) > 1
        and ORDER not in words
        and (name, SUPPLIER in titles) != ("open_orders", True)
    ):
        at, wide = titles.index(PERIOD), dict[tuple[str, ...], list[object]]()
        for *members, value in rows:
            position = periods.position(members.pop(at))
            row = wide.setdefault(tuple(map(fold, members)), [*members, *[None] * len(periods)])
            if position is None or row[len(members) + position] is not None:
                break
            row[len(members) + position] = None if is_blank(value) else value
        else:
            down = [title for title in titles[:-1] if title != PERIOD]
            across = list(map(period_header, periods.values))
            return EntryTable(name, [*down, *across], list(wide.values()), len(down), doubtful)
    return EntryTable(name, titles, rows, count, doubtful)


def period_header(period: object) -> object:
    """A bare number could be taken for a level."""
    return f"Period {period}" if isinstance(period, int) else period
