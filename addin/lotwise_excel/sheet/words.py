"""The planner's words for what the code knows by name."""

import re

from lotwise.problem.catalogue import LISTS, SETTINGS, SWEEP_RANGE, VALUE_TABLES, WHAT_IF

NAMES = frozenset({*VALUE_TABLES, *SETTINGS, *LISTS, WHAT_IF, SWEEP_RANGE})
# A name must keep its spelling where it is quoted, is that of a range or a sheet, or is part of a file's.
_AS_TYPED = r'"[^"]*"|(?:[Tt]he (?:name|range|sheet)|Rename it|Did you mean) \w+|[\w./\\-]+(?:\.\w+|!)'
_NAME_IN_TEXT = re.compile(rf"{_AS_TYPED}|(?P<start>^|[.?] )?\b(?P<name>[a-z]+(?:_[a-z]+)+)\b")


def term_title(name: str) -> str:
    """What a result sheet calls a term, setting or list: "Purchase prices" for unit_price."""
    if term := VALUE_TABLES.get(name) or SETTINGS.get(name):
        return term.title
    return spelled(name)


def spelled(name: str) -> str:
    """A name as a planner would type it, and as Lotwise reads it back: "Unit price" for unit_price."""
    return name.replace("_", " ").capitalize() if name in NAMES or name in ("offers", "settings") else name


def in_plain_words(text: str) -> str:
    """A message for a sheet: "Raise supplier capacity" for the library's "Raise supplier_capacity"."""

    def reworded(match: re.Match[str]) -> str:
        if match["name"] not in NAMES:
            return match[0]
        words = spelled(match["name"])
        return words.lower() if match["start"] is None else match["start"] + words

    return _NAME_IN_TEXT.sub(reworded, text) if "_" in text else text
