"""Fuzzy and random values, their expected values, and draws of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lotwise.problem.levels import Array


@dataclass(frozen=True)
class Uncertain:
    """An uncertain value: `numbers` are the arguments of its form, or the points of a discrete one."""

    form: str
    numbers: tuple[float, ...]
    weights: tuple[float, ...] = ()

    @property
    def expected(self) -> float:
        if self.weights:
            return float(np.dot(self.numbers, self.weights))
        if self.form in ("normal", "poisson"):
            return self.numbers[0]
        if self.form == "fuzzy" and len(self.numbers) == 3:
            low, peak, high = self.numbers
            return (low + 2 * peak + high) / 4
        return sum(self.numbers) / len(self.numbers)  # uniform, and the fuzzy trapezoid

    def scaled(self, factor: float) -> "Uncertain":
        """The same value in another unit. A Poisson count becomes a normal one with its mean and spread."""
        if self.form == "poisson":
            return Uncertain("normal", (self.numbers[0], self.numbers[0] ** 0.5)).scaled(factor)
        return Uncertain(self.form, tuple(number * factor for number in self.numbers), self.weights)

    def draw(self, random: np.random.Generator, shape: tuple[int, ...]) -> Array:
        """Fuzzy values are drawn by their credibility, so the draws average to the expected value."""
        if self.weights:
            point = np.searchsorted(np.cumsum(self.weights)[:-1], random.random(shape), side="right")
            return np.array(self.numbers)[point]
        if self.form == "normal":
            return random.normal(self.numbers[0], self.numbers[1], shape)
        if self.form == "poisson":
            return random.poisson(max(self.numbers[0], 0.0), shape).astype(float)
        if self.form == "uniform":
            return random.uniform(self.numbers[0], self.numbers[1], shape)
        # Half the credibility lies evenly on the rising flank, and half on the falling one.
        start, peak_start, peak_end, end = (*self.numbers[:2], *self.numbers[-2:])
        share = 2 * random.random(shape)
        return np.where(
            share < 1, start + share * (peak_start - start), peak_end + (share - 1) * (end - peak_end)
        )

    def __str__(self) -> str:
        if self.weights:
            return (
                f"{self.form}, {len(self.numbers)} points from {min(self.numbers):g} to {max(self.numbers):g}"
            )
        return f"{self.form}({'; '.join(f'{number:g}' for number in self.numbers)})"


def discrete_fuzzy(points: Sequence[float], memberships: Sequence[float]) -> Uncertain:
    """Weigh the points by credibility (Liu and Liu, 2002). Their order does not matter."""
    order = np.argsort(points, kind="stable")
    grades = np.asarray(memberships, dtype=float)[order]
    rise_from_left = np.diff(np.maximum.accumulate(grades), prepend=0.0)
    rise_from_right = np.diff(np.maximum.accumulate(grades[::-1]), prepend=0.0)[::-1]
    weights = (rise_from_left + rise_from_right) / 2
    return Uncertain("fuzzy", tuple(np.asarray(points, dtype=float)[order].tolist()), tuple(weights.tolist()))


def discrete_random(points: Sequence[float], probabilities: Sequence[float]) -> Uncertain:
    total = sum(probabilities)
    return Uncertain("random", tuple(points), tuple(chance / total for chance in probabilities))
