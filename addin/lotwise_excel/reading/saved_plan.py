"""What a workbook remembers, as JSON on a hidden sheet: its plan, and what each study was run on."""

import json
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime

from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.layout import PLAN_DATA, Block, Sheet, Style

CELL_LENGTH = 4000  # Excel refuses much longer text when a block is written at once
_NOTE = "Lotwise keeps its plan here, for studies and exports. It holds no input. Do not edit it."


@dataclass(frozen=True)
class Saved:
    """`inputs` is the fingerprint of what the plan was solved for, and `studies` has the same by study.

    `plans_anyway` says that it was solved with --plan-anyway, which the workbook's settings do not show.
    """

    inputs: str | None = None
    plan: object = None
    when: datetime = field(default_factory=datetime.now)
    studies: dict[str, str] = field(default_factory=dict)
    plans_anyway: bool = False

    @classmethod
    def read(cls, book: Book) -> "Saved":
        """Nothing is remembered if the sheet is missing or damaged."""
        if title := ownership.result_sheets(book).get(PLAN_DATA):
            text = "".join(str(row[0])[1:] for row in book.grid(title)[1:] if row and row[0])
            with suppress(ValueError, KeyError, TypeError, RecursionError):
                kept = json.loads(text)
                when, studies = datetime.fromisoformat(kept["when"]), dict(kept["studies"])
                return cls(kept["inputs"], kept["plan"], when, studies, bool(kept.get("plans_anyway")))
        return cls()

    def sheet(self) -> Sheet:
        text = json.dumps(vars(self) | {"when": self.when.isoformat()}, separators=(",", ":"))
        # The mark in front keeps a piece that is all digits from being taken for a number.
        rows = [[_NOTE], *([f"|{text[n : n + CELL_LENGTH]}"] for n in range(0, len(text), CELL_LENGTH))]
        return Sheet(PLAN_DATA, "Plan data", blocks=[Block(0, rows, [Style()])], hidden=True)
