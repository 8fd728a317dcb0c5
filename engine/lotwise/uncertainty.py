"""Fuzzy and random values, and their expected values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np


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
