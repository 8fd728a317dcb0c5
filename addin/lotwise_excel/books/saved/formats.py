"""Which cell formats show a number as a date or a duration. Nothing else of the styles is read."""

import re
from enum import Enum

from lotwise_excel.books.saved.markup import MAIN, Element, whole_number


class Shown(Enum):
    NUMBER = "number"
    DATE = "date or time of day"
    DURATION = "duration"


# These formats are built in, and those from 27 to 36 and from 50 on are East Asian and Thai.
_BUILT_IN = {
    **dict.fromkeys([*range(14, 23), *range(27, 37), 45, 47, *range(50, 59), *range(71, 82)], Shown.DATE),
    **dict.fromkeys([46, 79], Shown.DURATION),
}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]|general|standard')


def shown_by(code: str) -> Shown:
    """What a format code makes of a positive number. One with places for digits shows no date."""
    first = _LITERAL.sub("", code.lower()).partition(";")[0]
    if re.search(r"\[[hms]+\]", first):
        return Shown.DURATION
    has_digits = re.search("[0#?]", re.sub(r"s[.,]0+", "s", first))
    return Shown.DATE if re.search("[dmyhs]", first) and not has_digits else Shown.NUMBER


def cell_formats(styles: Element) -> list[Shown]:
    """What each cell format shows, by its position."""
    by_id = dict(_BUILT_IN)
    for entry in styles.iterfind(f"{MAIN}numFmts//{MAIN}numFmt"):
        if code := entry.get("formatCode"):
            by_id[whole_number(entry.get("numFmtId"), -1)] = shown_by(code)
    found = []
    for entry in styles.iterfind(f"{MAIN}cellXfs/*"):
        # An entry may wrap alternatives for different programs, of which the last is for all.
        ids = [whole_number(each.get("numFmtId")) for each in entry.iter(f"{MAIN}xf")]
        found.append(by_id.get(ids[-1], Shown.NUMBER) if ids else Shown.NUMBER)
    return found
