"""Parts of headers that suggest a meaning, for exports whose exact words are not in the vocabulary.

They are weaker than any listed word, and two columns of figures that fit alike are asked about.
"""

import re
from functools import cache
from typing import NamedTuple

from lotwise.inputs.headers import DATE, VALID_FROM, VALID_TO
from lotwise_excel.importing.vocabulary.kinds import BILL, DEMAND, OPEN_ORDERS, PRICE_LIST, STOCK, Kind
from lotwise_excel.importing.vocabulary.meanings import LEAD_WEEKS, RECEIVED


class Phrase(NamedTuple):
    """A header fits if whole words of it match each of `needs`, and none match `unless`."""

    kinds: tuple[Kind, ...] | None  # None is any kind that has the meaning.
    needs: tuple[str, ...]
    unless: str = ""


WEEKS = "weeks?|wks?|wochen?"
_QUANTITY = "qty|quantity|menge|units"
_MONEY = "value|amount|cost|price|wert|total"
_LEAD = r"lead ?time|lead|lt|\w*lieferzeit|del\w* time"
PACKAGE = "box|case|carton|bag|pallet"
_DUE = r"due|deliv\w*|promised?|expected|confirmed|arrival|dock|receipt|required|need\w*|requested|ship\w*"
_PHRASES = {
    "unit_price": Phrase(
        (PRICE_LIST,),
        (r"price|cost|\w*preis",),
        r"total|sales?|selling|retail|old|last|previous|break|price unit|type|code|list code|date|id|"
        r"no|group|\d+",
    ),
    "buying_unit_size": Phrase(
        None,
        (f"{_QUANTITY}|size|pcs|content", f"{PACKAGE}|uo ?m|unit of measure"),
        rf"{_MONEY}|min\w*|moq|order",
    ),
    "min_order": Phrase(None, (r"moq|min\w* order|min\w* purchase",), _MONEY),
    "lead_time_days": Phrase(None, (_LEAD, "days?|tagen?|d|pl|planned"), f"{WEEKS}|safety|date"),
    LEAD_WEEKS: Phrase(None, (_LEAD, WEEKS), "safety"),
    "initial_stock": Phrase(
        (STOCK,), ("unrestricted|on ?hand|qoh|soh|physical (inventory|stock)",), f"{_MONEY}|date|days"
    ),
    "open_orders": Phrase(
        (OPEN_ORDERS,),
        (_QUANTITY, "open|outstanding|remaining|balance|scheduled|ordered"),
        f"{_MONEY}|invoiced?",
    ),
    "demand": Phrase((DEMAND,), (r"forecast\w*|fcst|demand|requirements?", _QUANTITY), _MONEY),
    RECEIVED: Phrase(None, ("received|recd|rcvd|recv|delivered|shipped", _QUANTITY), f"{_MONEY}|to be|not"),
    DATE: Phrase(
        (OPEN_ORDERS, DEMAND), (_DUE, "date|dt|on"), r"last|original|orig|actual|stat\w*|" + _QUANTITY
    ),
    VALID_FROM: Phrase(
        (PRICE_LIST, BILL), (r"effective|eff|valid\w*|phase in",), "to|until|end|out|thru|through"
    ),
    VALID_TO: Phrase(
        (PRICE_LIST, BILL),
        (r"obsolete|expir\w*|phase out|(effective|eff|valid\w*) (to|until|end|thru|through)",),
    ),
}


@cache
def spaced(title: str) -> str:
    """The words of a header or a file's name, in lower case. OpenPurchaseLines has three."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold()))


def has_words(title: str, pattern: str) -> bool:
    return re.search(rf"\b(?:{pattern})\b", spaced(title)) is not None


def suggests(kind: Kind, meaning: str, title: str) -> bool:
    phrase = _PHRASES.get(meaning)
    if phrase is None or meaning not in kind.words or (phrase.kinds and kind not in phrase.kinds):
        return False
    is_excluded = bool(phrase.unless) and has_words(title, phrase.unless)
    return not is_excluded and all(has_words(title, each) for each in phrase.needs)
