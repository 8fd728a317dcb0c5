"""What is remembered of a plan."""

from dataclasses import dataclass

from lotwise.results.result import Audited, Result, audited_plan


@dataclass(frozen=True)
class Remembered:
    audited: Audited


def remember(result: Result) -> Remembered:
    return Remembered(audited_plan(result))
