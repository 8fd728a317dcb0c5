"""The words that go with members, such as descriptions and units. They are shown, and change no plan."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from lotwise.problem.faults import Place


class OpenOrder(NamedTuple):
    """One line of open_orders. `period` and `item` are positions in their lists."""

    period: int
    item: int
    quantity: float
    number: object
    supplier: object
    due: date | None
    place: Place


@dataclass
class Captions:
    """Each is keyed by the position of its item or supplier. An offer's key is its supplier's and item's."""

    descriptions: dict[int, str] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)
    supplier_names: dict[int, str] = field(default_factory=dict)
    supplier_codes: dict[tuple[int, int], str] = field(default_factory=dict)
    buying_units: dict[tuple[int, int], str] = field(default_factory=dict)
    open_orders: list[OpenOrder] = field(default_factory=list)
