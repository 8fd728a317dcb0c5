"""Discount levels: a rate for each range of a quantity."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# A quantity counts as on a break within this many units, plus this share of the break.
TOLERANCE, RELATIVE_TOLERANCE = 1e-6, 1e-10


@dataclass(frozen=True)
class Levels:
    """Rates and the breaks from which they apply. Levels are the last axis; nan marks one not in use.

    The rates, and the quantities given to the methods, may have a leading axis of outcomes.
    """

    rates: Array
    breaks: Array

    @classmethod
    def of(cls, rates: Array, breaks: Array) -> "Levels":
        """Level 1 starts at 0, at no cost unless it has a rate. A later one needs a rate and a break."""
        rates, breaks = np.array(rates), np.array(breaks)
        rates[..., 0], breaks[..., 0] = np.nan_to_num(rates[..., 0]), 0.0
        unused = np.isnan(rates[0] if rates.ndim > breaks.ndim else rates) | ~np.isfinite(breaks)
        rates[..., unused] = breaks[unused] = np.nan
        return cls(rates, breaks)

    def steps(self, *index: int) -> list[tuple[float, float]]:
        """The (break, rate) pairs in use at one index."""
        pairs = zip(self.breaks[index].tolist(), self.rates[index].tolist(), strict=True)
        return [(start, rate) for start, rate in pairs if rate == rate]

    def reached(self, quantity: Array, margin: float = TOLERANCE) -> Array:
        """The highest level whose break the quantity reaches, counted from 0.

        With a negative margin it must pass the break. The margin grows with the break, as rounding does.
        """
        starts = self.breaks * (1 - np.sign(margin) * RELATIVE_TOLERANCE) - margin
        level = np.zeros(np.broadcast_shapes(quantity.shape, self.breaks.shape[:-1]), int)
        for later in range(1, self.breaks.shape[-1]):
            level = np.where(starts[..., later] <= quantity, later, level)
        return level

    def rate(self, level: Array) -> Array:
        rate = self.rates[..., 0] + np.zeros(level.shape)
        for later in range(1, self.rates.shape[-1]):
            rate = np.where(level == later, self.rates[..., later], rate)
        return rate

    def level(
        self, quantity: Array, fractional: bool | Array = False, higher_is_better: bool = False
    ) -> Array:
        """The level that applies. A fractional quantity exactly on a break gets the better rate."""
        upper = self.reached(quantity)
        if self.breaks.shape[-1] == 1 or not np.any(fractional):
            return upper
        lower = self.reached(quantity, -TOLERANCE)
        saving = (self.rate(upper) - self.rate(lower)) * (-1 if higher_is_better else 1)
        return np.where(fractional & (saving > 0), lower, upper)

    def incremental_amount(self, quantity: Array) -> Array:
        """The price of the quantity when each rate applies to the part above its break."""
        amount, unpriced = np.zeros(quantity.shape), quantity
        for level in reversed(range(self.rates.shape[-1])):
            part = np.nan_to_num(np.maximum(unpriced - self.breaks[..., level], 0.0))
            amount, unpriced = amount + part * np.nan_to_num(self.rates[..., level]), unpriced - part
        return amount
