"""A method that works without the model, and how it treats each term. `declarations.py` lists them all.

A term is a parameter of the catalogue, or a setting that can change the best plan.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from lotwise.problem.catalogue import PARAMETERS, RUN_SETTINGS, SETTINGS
from lotwise.problem.checked import Problem


class Treatment(Enum):
    EXACT = "taken as it is"
    IGNORED = "left out, which is safe"
    PARTLY = "relaxed, estimated, or handled only under a condition that the method checks"
    UNSUPPORTED = "not handled, so the method claims nothing"


class Stance(NamedTuple):
    """How a method treats a group of terms, and why what it claims is still true."""

    treatment: Treatment
    reason: str


@dataclass(frozen=True)
class Method:
    """`stances` is by term. The method's claim also fails where that of one it `rests_on` does."""

    name: str
    stances: Mapping[str, Stance]
    rests_on: tuple["Method", ...] = ()

    def terms(self, treatment: Treatment) -> list[str]:
        """The names of the terms that the method treats in this way."""
        return [name for name, stance in self.stances.items() if stance.treatment is treatment]

    def covers(self, problem: Problem) -> bool:
        """Whether the method has declared, and supports, every term that the problem uses."""
        known = self.stances.keys() - self.terms(Treatment.UNSUPPORTED)
        return known >= terms_in_use(problem) and all(other.covers(problem) for other in self.rests_on)


def all_terms() -> set[str]:
    """The names that every method must declare."""
    return {*PARAMETERS, *SETTINGS} - set(RUN_SETTINGS)


def terms_in_use(problem: Problem) -> set[str]:
    """The names of the parameters that have a row, and of the settings that are not at their default."""
    changed = {name for name, value in problem.settings.values.items() if value != SETTINGS[name].default}
    return (changed | set(filter(problem.has, problem.data))) & all_terms()


def read_table(table: str) -> dict[str, dict[str, str]]:
    """The words of a table whose first line names its columns: by column, and then by each row's term."""
    (_, *columns), *rows = (line.split() for line in table.splitlines() if line.strip())
    words: dict[str, dict[str, str]] = {column: {} for column in columns}
    for term, *row in rows:
        if len(row) != len(columns) or term in words[columns[0]]:
            raise ValueError(f"{term} needs one row, with a word for each of {', '.join(columns)}.")
        for column, word in zip(columns, row, strict=True):
            words[column][term] = word
    return words
