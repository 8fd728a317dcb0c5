"""Add the tables of further terms to a workbook.

On the command line this is `lotwise new --add`.
"""

from collections.abc import Sequence
from functools import partial

from lotwise.problem.catalogue import GROUPS, SWEEP_RANGE, WHAT_IF
from lotwise_excel.commands.shared.buttons import Button, Menu
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.entry.creating import add_tables


def run(door: Door, terms: Sequence[str]) -> None:
    titles = add_tables(door.book_to_change("adding a table"), terms)
    door.note(*(f"Added the sheet {title} to {door.written_to}" for title in titles))


def _button(term: str, label: str, tip: str, icon: str | None = None) -> Button:
    return Button(f"add:{term}", label, icon, term, tip, partial(run, terms=[term]))


_TERMS = [
    Menu(group, [_button(term.name, term.title, term.help) for term in terms])
    for group, terms in GROUPS.items()
]
_STUDY_TABLES = [
    _button(
        WHAT_IF,
        "Cases for Compare",
        "Named what-if cases, each a few changes to the inputs.",
        "WhatIfAnalysisMenu",
    ),
    _button(
        SWEEP_RANGE,
        "Range for Sweep",
        "Which input to sweep, from what to what.",
        "ChartTypeLineInsertGallery",
    ),
]
BUTTONS = [
    Menu(
        label="Add table",
        icon="TableInsert",
        title="Add a term",
        tip="Adds an empty sheet for lead times, minimum orders, budgets or any other term.",
        items=[*_TERMS, *_STUDY_TABLES],
    )
]
