"""One value of a parameter, and the members that it is for."""

from typing import NamedTuple

from lotwise.problem.faults import Place
from lotwise.problem.members import Selection
from lotwise.problem.uncertainty import Uncertain


class Row(NamedTuple):
    """`selections` follows the parameter's keys, then Point.

    A line of a bill of materials that changes over time has a `profile`: by period, the share of its value
    that holds.
    """

    selections: tuple[Selection, ...]
    value: float | Uncertain
    place: Place
    profile: tuple[float, ...] | None = None

    @property
    def expected(self) -> float:
        return self.value.expected if isinstance(self.value, Uncertain) else self.value
