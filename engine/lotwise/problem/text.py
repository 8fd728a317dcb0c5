"""Names, headers and blanks, compared as a person would compare them."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, time
from numbers import Real

import numpy as np
import pandas as pd

from lotwise.problem.catalogue import ITEM, KEYS, LEVEL, PERIOD, SETTING, TRUCK, VALUE
from lotwise.problem.faults import BadValue

_HEADERS = {name.lower() + ending: name for name in (*KEYS, VALUE, SETTING) for ending in ("", "s")} | {
    "time_period": PERIOD,
    "product": ITEM,
    "products": ITEM,
    "discount_level": LEVEL,
    "truck_type": TRUCK,
}
_TOTALS = ("total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt")
_REMARKS = re.compile(r"(notes?|comments?|remarks?|description|source|help|meaning|units?|(grand_)?total)")


@dataclass(frozen=True)
class Unreadable:
    """Stands for a value that its source could not give. It is a fault wherever it is needed."""

    message: str
    remedy: str


def is_blank(value: object) -> bool:
    if isinstance(value, str):
        return not tidy(value)
    if isinstance(value, float):
        return value != value
    return value is None or value is pd.NA or value is pd.NaT


def require_readable(value: object) -> None:
    if isinstance(value, Unreadable):
        raise BadValue(value.message, value.remedy)


def tidy(text: str) -> str:
    """Drop invisible characters, and stray or non-breaking spaces."""
    if not text.isascii():
        text = re.sub("[\u00ad\u200b\u200e\u200f\u2060\ufeff]", "", unicodedata.normalize("NFC", text))
    return " ".join(text.split())


def label(value: object) -> str:
    """A value as a person would write it: 3 for 3.0, and a date without its midnight."""
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Real) and not isinstance(value, bool | np.bool_):
        return str(value) if isinstance(value, int) and abs(value) < 10**30 else f"{_as_float(value):.15g}"
    return tidy(str(value))


def _as_float(value: Real) -> float:
    try:
        return float(value)
    except OverflowError:
        return float("inf")


def fold(value: object) -> str:
    return label(value).casefold()


def identifier(value: object) -> str:
    """The table, column or setting name that a text spells: "Unit price" is unit_price."""
    return re.sub(r"[ _-]+", "_", fold(value))


def header(value: object) -> str | None:
    """The key that a column header names, or Value or Setting."""
    return _HEADERS.get(identifier(value))


def is_remark(value: object) -> bool:
    """Whether a header announces notes or totals, which are not input."""
    return _REMARKS.fullmatch(identifier(value)) is not None


def is_total(value: object) -> bool:
    return isinstance(value, str) and fold(value).rstrip(":") in _TOTALS


def is_all(value: object) -> bool:
    return isinstance(value, str) and fold(value) == "all"
