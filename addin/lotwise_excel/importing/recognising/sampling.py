"""What a column holds, going by a sample of its different values."""

from collections.abc import Mapping, Sequence

from lotwise.inputs import numbers
from lotwise.inputs.headers import DATE
from lotwise.problem.dates import readings
from lotwise.problem.members import Members
from lotwise.problem.text import fold, label
from lotwise_excel.importing.records.directory import code_and_name

MOST_SAMPLED = 300
LIKELY_SHARE, LIKELY_SHARE_OF_NUMBERS = 0.3, 0.9  # of a column's values that must be known names
Names = Mapping[str, set[str]]  # The codes of the known items and suppliers, by key.


def code(cell: object) -> str:
    """The form in which codes from different files are compared."""
    return fold(code_and_name(cell)[0]).lstrip("0")


def share_named(values: Sequence[object], names: set[str]) -> float:
    sample = values[:MOST_SAMPLED]
    return sum(code(value) in names for value in sample) / max(len(sample), 1)


def are_numbers(values: Sequence[object]) -> bool:
    return all(
        isinstance(value, int | float) or numbers.parse(label(value)) for value in values[:MOST_SAMPLED]
    )


def may_be_counts(values: Sequence[object]) -> bool:
    """Small numbers match some list of codes by chance."""
    return are_numbers(values) and all(len(label(value)) < 4 for value in values[:MOST_SAMPLED])


def held_by(values: Sequence[object], names: Names, periods: Members) -> set[str]:
    """Which of items, suppliers and dates the values are."""
    least = LIKELY_SHARE_OF_NUMBERS if are_numbers(values) else LIKELY_SHARE
    if found := {key for key, known in names.items() if share_named(values, known) >= least}:
        return found
    sample = values[:MOST_SAMPLED]
    dates = [each for each in sample if readings(each) or (not are_numbers([each]) and periods.knows(each))]
    return {DATE} if len(dates) * 2 > len(sample) else set()
