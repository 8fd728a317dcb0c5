"""Puts descriptions, units and suppliers' names into every result table that lists items or suppliers."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lotwise import Problem
from lotwise.inputs.headers import DESCRIPTION, UNIT
from lotwise.problem.catalogue import ITEM, SETTINGS, SUPPLIER
from lotwise.problem.text import label

SUPPLIER_NAME = "Supplier name"


class Caption(NamedTuple):
    """A column of words for the members in the column `of`. `words` is keyed by their labels."""

    title: str
    of: int
    words: Mapping[str, str]


class Captioner:
    def __init__(self, problem: Problem) -> None:
        given, items, suppliers = problem.captions, problem.items.labels, problem.suppliers.labels
        self._words = {
            ITEM: {
                DESCRIPTION: {items[n]: text for n, text in given.descriptions.items()},
                UNIT: {items[n]: text for n, text in given.units.items()},
            },
            SUPPLIER: {SUPPLIER_NAME: {suppliers[n]: text for n, text in given.supplier_names.items()}},
        }
        place = SETTINGS["description_columns"].choices[int(problem.settings.values["description_columns"])]
        self.stands_beside = place == "beside"

    def name(self, key: str, member: object) -> str:
        """For a chart or a sentence: "Allenson Cycles (1494)", or the member alone."""
        words = next(iter(self._words[key].values())).get(label(member))
        return f"{words} ({label(member)})" if words and words != label(member) else label(member)

    def layout(self, titles: Sequence[str]) -> list[int | Caption]:
        """The columns of a table with these titles: the position of each of its own, and the captions."""
        own: list[int | Caption] = []
        last: list[int | Caption] = []
        for column, title in enumerate(titles):
            own.append(column)
            captions = [
                Caption(name, column, words) for name, words in self._words.get(title, {}).items() if words
            ]
            (own if self.stands_beside else last).extend(captions)
        return own + last


def captioned(row: Sequence[object], layout: Sequence[int | Caption]) -> list[object]:
    return [row[each] if isinstance(each, int) else each.words.get(label(row[each.of])) for each in layout]
