"""What a column of an extract can mean: a key, a parameter, or one of the words here."""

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
    word,
)
from lotwise.problem.catalogue import (
    BUYER,
    CURRENCY,
    ITEM,
    KEYS,
    MATERIAL,
    PARAMETERS,
    PERIOD,
    SUPPLIER,
    VALUE,
)
from lotwise.problem.text import header, is_remark

NOT_USED, IN_DOUBT = "Not used", "?"
JOINED = "part of another"  # in place of the kind of a file whose columns another one has gained
STATUS, DELETED, ACTIVE = "Status", "Deleted", "Active"
RECEIVED, DIVISOR, DISCOUNT, SCRAP = "Already delivered", "Divide by", "Discount %", "Scrap %"
LEAD_WEEKS, INVERSE_RATE, OWN_CURRENCY = "Lead time in weeks", "Inverse rate", "Own currency"
COVER_DAYS = "Safety cover in days"
OTHER_CODE, BILL_NUMBER, DEPTH, PRICED_IN = "Other code", "Bill number", "Explosion level", "Priced in"

# Several columns can have these. Each counts, or for the last four the first that is filled.
REPEATABLE = (NOT_USED, STATUS, DELETED, ACTIVE, BIN, OTHER_CODE, "blocked")
WITH_STAND_INS = (ITEM, MATERIAL, DATE, "unit_price")
NUMBERS = (RECEIVED, DIVISOR, DISCOUNT, SCRAP, LEAD_WEEKS, INVERSE_RATE, COVER_DAYS)
DATES = (DATE, PERIOD, VALID_FROM, VALID_TO)

_EXPLAINED = {
    NOT_USED: "The column is left out.",
    ITEM: "The item's code or name. In a bill of materials, the item that is made.",
    SUPPLIER: "The supplier's code or name.",
    DATE: "The day of a demand or a delivery. Lines in the same period add up.",
    PERIOD: "One of the workbook's periods.",
    MATERIAL: "In a bill of materials, the component.",
    BUYER: "The customer. Where the workbook lists no buyers, all customers add up.",
    CURRENCY: "The currency of a price, or the one that a rate is for.",
    DESCRIPTION: "The item's description.",
    NAME: "The supplier's name.",
    UNIT: "The unit in which the item is stocked.",
    BUYING_UNIT: "The unit in which it is bought or ordered.",
    PRICED_IN: "The unit that the price is for, where that is the stock unit and not the buying unit.",
    SUPPLIER_CODE: "The supplier's own code for the item.",
    ORDER: "An order's number.",
    BIN: "A place or a lot. Stock in different ones adds up.",
    VALID_FROM: "The first day on which the row holds.",
    VALID_TO: "The last day on which the row holds.",
    STATUS: "Rows that it calls cancelled, closed, a draft, a quote or a service are left out.",
    DELETED: "Rows with a mark in it are left out.",
    ACTIVE: "No blocks a supplier or an offer, and leaves any other row out.",
    RECEIVED: "It is taken off the quantity of an order.",
    DIVISOR: "The component quantity, rate, item value or buying unit's size is for so many.",
    DISCOUNT: "It is taken off the price.",
    SCRAP: "It is added to a component's quantity.",
    LEAD_WEEKS: "It becomes lead_time_days.",
    COVER_DAYS: "The days of demand to keep in stock. It becomes safety_cover, in periods.",
    INVERSE_RATE: "How much of the currency 1 of your money buys.",
    OWN_CURRENCY: "In a list of rates, the currency that they are to.",
    OTHER_CODE: "Another code by which other files name this item or supplier.",
    BILL_NUMBER: "In a list of items, the number of the item's bill of materials.",
    DEPTH: "How deep a component lies in a multi-level bill of materials.",
}
MEANINGS = (
    _EXPLAINED
    | {key: f"The {key.lower()}." for key in KEYS if key not in _EXPLAINED}
    | {name: f"{parameter.title}. Unit: {parameter.unit}." for name, parameter in PARAMETERS.items()}
)
_BY_WORD = {word(meaning): meaning for meaning in MEANINGS} | {"quantity": VALUE, "qty": VALUE}


def meaning_of(given: str) -> str | None:
    """The meaning that a user has named. Value stands for the file's own quantity, and Notes for none."""
    return _BY_WORD.get(word(given)) or header(given) or (NOT_USED if is_remark(given) else None)
