"""Limits on a problem's size, checked before the memory is taken. Each is well above real use."""

from collections.abc import Mapping, Sequence
from math import prod

from lotwise.problem.catalogue import BUYER, ITEM, LISTS, PERIOD, SUPPLIER
from lotwise.problem.faults import Fault, InputError, Place
from lotwise.problem.members import Members

MOST_PERIODS, MOST_MEMBERS = 1_000, 20_000
MOST_PRODUCTS = {(PERIOD, SUPPLIER, ITEM): 25_000_000, (PERIOD, ITEM, BUYER): 5_000_000}
MOST_COMBINATIONS, MOST_ORDER_OPTIONS = 60_000_000, 5_000_000
_SPLIT = "Plan fewer periods, or split the items over several workbooks."


def check_lists(members: Mapping[str, Members]) -> None:
    for name, key in LISTS.items():
        most = MOST_PERIODS if key == PERIOD else MOST_MEMBERS
        _require(f"The list {name} has", len(members[key]), "members", most, name)
    for keys, most in MOST_PRODUCTS.items():
        size, what = (
            prod(max(len(members[key]), 1) for key in keys),
            " x ".join(f"{key.lower()}s" for key in keys),
        )
        _require("There are", size, what, most, "items")


def check_table(name: str, axes: Sequence[Members]) -> None:
    _require(
        f"{name} spans", prod(max(len(axis), 1) for axis in axes), "combinations", MOST_COMBINATIONS, name
    )


def check_order_options(count: int) -> None:
    _require("There are", count, "periods x offers x levels x contracts", MOST_ORDER_OPTIONS, "unit_price")


def _require(subject: str, size: int, what: str, most: int, table: str) -> None:
    if size > most:
        raise InputError(
            [Fault(f"{subject} {size:,} {what}. Lotwise takes up to {most:,}.", _SPLIT, Place(table))]
        )
