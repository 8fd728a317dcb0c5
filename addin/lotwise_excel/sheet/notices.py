"""Problems and warnings, with the sheet and cell that they are about."""

from collections.abc import Iterable
from dataclasses import dataclass

from lotwise_excel.sheet.cells import Area


@dataclass(frozen=True)
class Notice:
    message: str
    remedy: str = ""
    where: Area | None = None

    def __str__(self) -> str:
        return " ".join(filter(None, (self.where and f"{self.where}:", self.message, self.remedy)))


class BadWorkbook(Exception):
    """The workbook cannot be solved as it is. Nothing has been changed."""

    def __init__(self, problems: Iterable[Notice]) -> None:
        self.problems = list(dict.fromkeys(problems))
        super().__init__("\n".join(map(str, self.problems)))


class ForeignWorkbook(BadWorkbook):
    """The workbook is not one for this Lotwise, which must not write in it at all."""


class WriteError(Exception):
    """The results could not be written. The message says why, and what to do."""
