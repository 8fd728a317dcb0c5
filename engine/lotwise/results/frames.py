"""The parts that result tables are built from: members by position, and rows from arrays."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np
import pandas as pd

from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.members import Members

Key = TypeVar("Key")


def members_at(values: Sequence[object], positions: Array) -> "pd.Series":
    """The members at these positions, exactly as given. An empty list gives None."""
    return pd.Series([values[n] if values else None for n in positions.tolist()], dtype=object)


def long_table(keys: Mapping[str, Members], where: Array, **columns: Array) -> pd.DataFrame:
    """A row for each index at which `where` is true."""
    index = np.nonzero(where)
    named = {
        key: members_at(members.values, at) for (key, members), at in zip(keys.items(), index, strict=True)
    }
    return pd.DataFrame(named | {name: column[index] + 0.0 for name, column in columns.items()})


def periods_up_to(problem: Problem, count: int) -> list[object]:
    """The listed periods, and names for those past the horizon until there are `count` in all."""
    beyond = range(1, count - len(problem.periods) + 1)
    return [*problem.periods.values, *(f"{number} after the last" for number in beyond)]


def words_at(captions: Mapping[Key, str], keys: Sequence[Key]) -> "pd.Series":
    """The caption of each key, or None where it has none."""
    return pd.Series([captions.get(key) for key in keys], dtype=object)


def periods_at(problem: Problem, positions: Array) -> "pd.Series":
    """The periods at these positions, and None for a position past the last period."""
    count = len(problem.periods)
    return members_at([*problem.periods.values, None], positions.clip(max=count))
