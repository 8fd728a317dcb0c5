"""From a set of limits that together rule a plan out, to the fewest cells and the least change in each."""

from collections.abc import Sequence
from math import floor, isfinite, isnan, log10

from lotwise.diagnosis.suspects import Limit
from lotwise.diagnosis.trial import Trials
from lotwise.problem.catalogue import PARAMETERS, SETTINGS, Kind

MOST_DOUBLINGS = 45


class Relaxer:
    def __init__(self, trials: Trials) -> None:
        self._trials = trials

    def smallest(self, limits: Sequence[Limit]) -> dict[Limit, float]:
        """With all of `limits` lifted, there must be a plan. Where time runs out, the change is larger."""
        values = {limit: limit.loosest for limit in self._fewest([], list(limits), False)}
        for limit in values:
            values[limit] = self._least_change(limit, values)
        return values

    def _fewest(self, lifted: list[Limit], rest: list[Limit], may_do: bool) -> list[Limit]:
        """Those of `rest` that must be lifted too, found by halving (Junker's QuickXplain)."""
        if may_do and self._trials.has_plan({limit: limit.loosest for limit in lifted}):
            return []
        if len(rest) == 1 or not self._trials.clock.left:
            return rest
        first, second = rest[: len(rest) // 2], rest[len(rest) // 2 :]
        from_second = self._fewest(lifted + first, second, True)
        return self._fewest(lifted + from_second, first, bool(from_second)) + from_second

    def _least_change(self, limit: Limit, values: dict[Limit, float]) -> float:
        """Double the change until there is a plan, then halve the range."""
        parameter = (SETTINGS | PARAMETERS)[limit.name]
        if isnan(limit.loosest) or parameter.kind in (Kind.YES_NO, Kind.CHOICE):
            return limit.loosest
        step = _step(parameter.kind, limit.value) * (1 if limit.loosest > limit.value else -1)

        def changed(steps: int) -> float:
            value = round(limit.value + steps * step, 9)
            return limit.loosest if (value - limit.loosest) * step >= 0 else value

        def is_enough(steps: int) -> bool:
            return changed(steps) == limit.loosest or self._trials.has_plan(values | {limit: changed(steps)})

        low, high = 0, 1
        while not is_enough(high):
            if not self._trials.clock.left or high > 2**MOST_DOUBLINGS:
                return limit.loosest
            low, high = high, high * 4
        while high - low > max(1, high // 2000) and self._trials.clock.left:
            middle = (low + high) // 2
            low, high = (low, middle) if is_enough(middle) else (middle, high)
        return changed(high)


def _step(kind: Kind, value: float) -> float:
    """Whole numbers, or hundredths of a small or odd value. A share goes by percentage points."""
    if kind is Kind.SHARE:
        return 0.01
    if kind is Kind.WHOLE or value >= 100 or (isfinite(value) and value.is_integer()):
        return 1.0
    return 10.0 ** (floor(log10(value)) - 2)
