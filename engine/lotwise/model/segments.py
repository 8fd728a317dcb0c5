"""Discount levels as a choice of one segment, in which the amount is linear."""

from collections.abc import Sequence
from math import ceil, floor, inf
from typing import NamedTuple

from lotwise.model.ledger import Block, Expression, require, switch, total, variable

ROUNDING, APART = 1e-9, 1e-5


class Segment(NamedTuple):
    """From `least` to `most`, the amount is base + rate x quantity."""

    least: float
    most: float
    rate: float
    base: float = 0.0


class Part(NamedTuple):
    """A segment in the model: whether it is chosen, and the quantity if so."""

    segment: Segment
    chosen: Expression
    quantity: Expression

    @property
    def amount(self) -> Expression:
        variable_part = self.segment.rate * self.quantity
        return variable_part + self.segment.base * self.chosen if self.segment.base else variable_part


def round_up(number: float, step: float = 1.0) -> float:
    return number if number == inf else ceil(number / step - ROUNDING) * step


def round_down(number: float, step: float = 1.0) -> float:
    return number if number == inf else floor(number / step + ROUNDING) * step


def segments(steps: Sequence[tuple[float, float]], whole: bool, incremental: bool = False) -> list[Segment]:
    """One segment per change of rate. Fractional ones share their ends, so a break gets the better rate."""
    steps = [step for n, step in enumerate(steps) if n == 0 or step[1] != steps[n - 1][1]]
    found, base = [], 0.0
    for n, (start, rate) in enumerate(steps):
        end = steps[n + 1][0] if n + 1 < len(steps) else inf
        if incremental and n:
            base += (steps[n - 1][1] - rate) * start
        found.append(Segment(*((round_up(start), round_up(end) - 1) if whole else (start, end)), rate, base))
    return [segment for segment in found if segment.least <= segment.most]


def without_shared_ends(choices: Sequence[Segment]) -> list[Segment]:
    """Leave each break to the cheaper of its two fractional segments."""
    apart = list(choices)
    for n in range(len(apart) - 1):
        step = APART * max(apart[n].most / 100, 1.0)
        if apart[n].rate > apart[n + 1].rate:
            apart[n] = apart[n]._replace(most=apart[n].most - step)
        else:
            apart[n + 1] = apart[n + 1]._replace(least=apart[n + 1].least + step)
    return apart


def within(choices: Sequence[Segment], least: float, most: float) -> list[Segment]:
    cut = (choice._replace(least=max(choice.least, least), most=min(choice.most, most)) for choice in choices)
    return [segment for segment in cut if segment.least <= segment.most]


def choose_segment(
    block: Block,
    name: str,
    index: tuple[int, ...],
    quantity: Expression,
    choices: Sequence[Segment],
    gate: Expression = 1,
) -> list[Part]:
    """Make `quantity` 0, or put it in one segment if `gate` is on.

    Each segment's big-M is its own end, which is a break or the quantity's bound, so it cuts off no more.
    """
    parts = []
    for n, segment in enumerate(choices):
        chosen = switch(block, f"{name}_chosen", (*index, n))
        part = quantity if len(choices) == 1 else variable(block, f"{name}_part", (*index, n), segment.most)
        require(block, f"stay_below_{name}_end", part <= segment.most * chosen)
        if segment.least:
            require(block, f"reach_{name}_start", part >= segment.least * chosen)
        parts.append(Part(segment, chosen, part))
    if len(choices) != 1:
        require(block, f"split_by_{name}", quantity == total(part.quantity for part in parts))
    require(block, f"choose_one_{name}", total(part.chosen for part in parts) <= gate)
    return parts


def levelled_amount(
    block: Block, name: str, index: tuple[int, ...], quantity: Expression, choices: Sequence[Segment]
) -> Expression:
    """The all-units amount for a quantity whose own bounds keep it within the segments."""
    if len(choices) <= 1:
        return choices[0].rate * quantity if choices else 0.0
    return total(part.amount for part in choose_segment(block, name, index, quantity, choices))
