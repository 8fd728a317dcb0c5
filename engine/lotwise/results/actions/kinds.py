"""The kinds of action, and one action before it becomes a row."""

from math import nan
from typing import NamedTuple

from lotwise.problem.captions import OpenOrder

BRING_FORWARD, PUT_BACK, CANCEL = "bring forward", "put back", "cancel"
EXCESS, EXPIRING, WRITTEN_OFF = "excess", "expiring", "written off"


class Action(NamedTuple):
    """The item and the periods are positions. `at_stake` is given where it is more than the units' value."""

    kind: str
    item: int
    period: int
    quantity: float
    why: str
    line: OpenOrder | None = None
    to_period: int | None = None
    at_stake: float = nan
