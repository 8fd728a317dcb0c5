"""What a column's header means: one of Lotwise's own names, or a word that planners use for it."""

import re
from collections.abc import Collection, Mapping, Sequence

from lotwise.problem import text
from lotwise.problem.catalogue import (
    BUYER,
    CURRENCY,
    ITEM,
    KEYS,
    LISTS,
    MATERIAL,
    PARAMETERS,
    PERIOD,
    SUPPLIER,
    VALUE,
    VALUE_TABLES,
)

DATE, VALID_FROM, VALID_TO, BIN = "Date", "Valid from", "Valid to", "Bin"
DESCRIPTION, NAME, UNIT, BUYING_UNIT = "Description", "Name", "Unit", "Buying unit"
SUPPLIER_CODE, ORDER = "Supplier item code", "Order"
CAPTIONS = (DESCRIPTION, NAME, UNIT, BUYING_UNIT, SUPPLIER_CODE, ORDER)
# These columns are neither keys nor parameters, and are read all the same.
EXTRAS = (DATE, VALID_FROM, VALID_TO, BIN, *CAPTIONS)

# The usual words for each role, with commas between. The extracts of ERP systems know more.
USUAL = {
    SUPPLIER: "vendor, vendor no, vendor number, vendor id, vendor code, supplier no, supplier number, "
    "supplier id, supplier code, distributor, supplier name, vendor name",
    ITEM: "sku, article, article no, article number, part, part no, part number, item code, item no, "
    "item number, item id, product code, product no, product id, product number, material, material no, "
    "material number",
    PERIOD: "month, week",
    BUYER: "customer",
    VALUE: "quantity, qty",
    DATE: "date, due date, delivery date, need date, required date, expected date, arrival date",
    VALID_FROM: "valid from, start date, starting date, effective from, effective date, from date",
    VALID_TO: "valid to, valid until, end date, ending date, effective to, to date",
    BIN: "bin, bin code, location, warehouse, storage location, shelf, lot, batch",
    DESCRIPTION: "description, item description, item name, product name",
    NAME: "name, supplier name, vendor name",
    UNIT: "unit, units, uom, unit of measure, base unit, stock unit",
    BUYING_UNIT: "buying unit, order unit, purchase unit",
    SUPPLIER_CODE: "supplier item code, supplier item, supplier item no, supplier sku, supplier part number, "
    "supplier part no, vendor item code, vendor item no, vendor sku, vendor part number, vendor part no, "
    "supplier's item code, distributor pn",
    ORDER: "order, order no, order number, po, po no, po number, purchase order",
    "unit_price": "price, unit cost, purchase price, net price",
    "price_break": "break, break qty, break quantity, from qty, from quantity, qty from, quantity from",
    "price_per": "price unit, per",
    "buying_unit_size": "units per box, units per case, qty per box, box size, case size, bag size",
    "min_order": "moq, minimum order, min order qty, min order quantity, minimum order qty, "
    "minimum order quantity",
    "pack_size": "pack, pack qty, pack quantity, order multiple",
    "lead_time_days": "lead time in days, lead days, delivery days",
    "demand": "forecast",
    "initial_stock": "stock, on hand, inventory, opening stock, qty on hand, quantity on hand, stock on hand",
    "safety_stock": "safety stock level, safety stock qty, safety stock quantity",
    "unit_value": "standard cost",
}
_OFFER_TERMS = ("min_order", "pack_size", "lead_time_days")
# The roles that usual words can have in each table, besides its keys. "Price" in a list of items has none.
_BY_TABLE: Mapping[str, Sequence[str]] = {
    "items": (DESCRIPTION, UNIT, "initial_stock", "safety_stock", "unit_value", *_OFFER_TERMS),
    "suppliers": (NAME, "lead_time_days"),
    "offers": (
        *(VALID_FROM, VALID_TO, DESCRIPTION, NAME, UNIT, BUYING_UNIT, SUPPLIER_CODE),
        *("unit_price", "price_break", "price_per", "buying_unit_size", *_OFFER_TERMS),
    ),
    "unit_price": ("price_break",),
    "bill_of_materials": (VALID_FROM, VALID_TO),
    "initial_stock": (BIN,),
    "open_orders": (ORDER, SUPPLIER),
}
_IN_A_BILL = {
    MATERIAL: "component, component no, component id, child, child item",
    ITEM: "assembly, parent, parent item, parent item no",
    VALUE: "qty per, quantity per",
}


def word(title: object) -> str:
    """A header without its case, spaces and punctuation: "Lead time (days)" is leadtimedays."""
    return re.sub(r"[\W_]+", "", text.fold(title))


def words(listed: str) -> list[str]:
    return [word(each) for each in listed.split(",")]


def own_role(table: str, title: object) -> str:
    """The key, Value or parameter that a header names outright. Any other header comes back as a name."""
    role = text.header(title) or text.identifier(title)
    if role == CURRENCY and not table.startswith(("currencies", "exchange_rate")):
        return "supplier_currency"  # As in a price list, where it is no key.
    return role


def roles(table: str, titles: Sequence[object], taken: Collection[str] = ()) -> list[str]:
    """Each column's role. A usual word counts only for a role that no column or name in `taken` has."""
    found, given = [own_role(table, title) for title in titles], list(map(word, titles))
    parameter = VALUE_TABLES.get(table)
    allowed = parameter.allowed_keys if parameter else KEYS

    def is_free(column: int) -> bool:
        if found[column] == MATERIAL and table != "bill_of_materials":
            return True
        return found[column] not in (*KEYS, *EXTRAS, VALUE, *PARAMETERS)

    for role, usual in _vocabulary(table):
        is_given = role in found or role in taken
        if (
            is_given
            or (role == VALUE and table in found)
            or (role in (PERIOD, DATE) and {PERIOD, DATE} & {*found})
        ):
            continue
        if role in KEYS and role not in allowed and table != "open_orders":
            continue
        matches = (n for each in usual for n in range(len(titles)) if given[n] == each and is_free(n))
        if (column := next(matches, None)) is not None:
            found[column] = role
    return found


def _vocabulary(table: str) -> list[tuple[str, list[str]]]:
    """The roles that usual words can have in this table, with their words, the strongest first."""
    wanted = list(_BY_TABLE.get(table, ()))
    special = _IN_A_BILL if table == "bill_of_materials" else {}
    if parameter := VALUE_TABLES.get(table):
        is_timed = PERIOD in parameter.keys
        wanted = [*parameter.keys, *[DATE] * is_timed, *wanted, VALUE, *[VALID_FROM, VALID_TO] * is_timed]
        value = f"{USUAL.get(table, table)}, {USUAL[VALUE] * ('units' in parameter.unit)}"
        special = {VALUE: value} | {
            role: f"{usual}, {USUAL.get(role, '')}" for role, usual in special.items()
        }
    elif table in LISTS or table == "offers":
        wanted = [*([LISTS[table]] if table in LISTS else [SUPPLIER, ITEM]), *wanted]
        special = {PERIOD: f"{USUAL[PERIOD]}, date"}
    else:
        return []
    found = [(role, [w for w in words(special.get(role) or USUAL.get(role, "")) if w]) for role in wanted]
    if table in LISTS or table == "offers":  # "Lead time (days)" is a parameter's name with brackets.
        found += [(name, [word(name)]) for name in PARAMETERS]
    return found
