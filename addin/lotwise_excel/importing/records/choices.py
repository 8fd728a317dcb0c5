"""A file to import, and the user's choices on how to read it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Choices:
    """How to read one file. `columns` has the meanings that the user gave, by header.

    `is_raw` is for a file straight from an ERP system, in which a price of 0 means none, a lead time is in
    days, and rows that name no item are subtotals or freight. Such rows are otherwise refused.
    """

    table: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    dates: str | None = None
    encoding: str | None = None
    merges: bool = False
    adds_up: bool = False
    adds_members: bool = False
    skips_unknown: bool = False
    is_raw: bool = False


RAW = Choices(adds_up=True, adds_members=True, is_raw=True)


@dataclass(frozen=True)
class DataFile:
    """`sheet` names one sheet of a workbook. Without it, each sheet that has a table is read."""

    path: Path
    choices: Choices
    sheet: str | None = None
