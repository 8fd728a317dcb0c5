"""A CSV file as one of the workbook's tables, and the user's choices on how to read it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from lotwise.parameters import VALUE
from lotwise_excel.reading.frames import Frame


@dataclass(frozen=True)
class Choices:
    table: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    adds_up: bool = False
    skips_unknown: bool = False


@dataclass
class Extract:
    """`frame` has its keys first, and then Value or a column for each parameter."""

    table: str
    frame: Frame
    keys: int
    notes: list[str]

    @property
    def parameters(self) -> list[str]:
        return [self.table if column == VALUE else column for column in self.frame.columns[self.keys :]]
