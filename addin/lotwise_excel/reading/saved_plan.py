"""What a workbook remembers, as JSON on a hidden sheet: its plan, and what each study was run on."""

import json
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime

from lotwise.problem.catalogue import SETTINGS
from lotwise_excel.sheet import ownership
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.layout import PLAN_DATA, Block, Sheet, Style

AS_SET = ""  # for horizon_end: no flag overrides the setting
CELL_LENGTH = 4000  # Excel refuses much longer text when a block is written at once
_TEXTS = ("memory", "snapshot", "free_memory", "free_inputs", "own_cost")
_NOTE = "Lotwise keeps its plan here, and what it was solved for. It is no input. Do not edit it."


@dataclass(frozen=True)
class Saved:
    """`inputs` is the fingerprint of what the plan was solved for, and `studies` has the same by study.

    `plans_anyway` and `horizon_end` are the flags that it was solved with, which the settings do not show.
    The texts let the next solve start from this plan, whatever has changed by then.
    """

    inputs: str | None = None
    plan: object = None
    when: datetime = field(default_factory=datetime.now)
    studies: dict[str, str] = field(default_factory=dict)
    plans_anyway: bool = False
    horizon_end: str = AS_SET
    memory: str = ""  # the plan, by the names of its members
    snapshot: str = ""  # the inputs
    free_memory: str = ""  # the plan without the planner's own quantities, if it has any
    free_inputs: str | None = None  # the fingerprint without those quantities
    own_cost: str = ""  # what they cost, in words

    @classmethod
    def read(cls, book: Book) -> "Saved":
        """Nothing is remembered if the sheet is missing or damaged."""
        if title := ownership.result_sheets(book).get(PLAN_DATA):
            text = "".join(str(row[0])[1:] for row in book.grid(title)[1:] if row and row[0])
            with suppress(ValueError, KeyError, TypeError, RecursionError):
                kept = json.loads(text)
                when, studies = datetime.fromisoformat(kept["when"]), dict(kept["studies"])
                anyway, end = bool(kept.get("plans_anyway")), kept.get("horizon_end")
                end = end if end in SETTINGS["horizon_end"].choices else AS_SET
                texts = {name: kept[name] for name in _TEXTS if isinstance(kept.get(name), str)}
                return cls(kept["inputs"], kept["plan"], when, studies, anyway, end, **texts)
        return cls()

    def sheet(self) -> Sheet:
        text = json.dumps(vars(self) | {"when": self.when.isoformat()}, separators=(",", ":"))
        # The mark in front keeps a piece that is all digits from being taken for a number.
        rows = [[_NOTE], *([f"|{text[n : n + CELL_LENGTH]}"] for n in range(0, len(text), CELL_LENGTH))]
        return Sheet(PLAN_DATA, "Plan data", blocks=[Block(0, rows, [Style()])], hidden=True)
