"""The words in periods' names: months, units such as "week", and words that add nothing."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache

from babel.dates import get_month_names

WEEK, QUARTER, HALF, COUNT = "week", "quarter", "half", "count"
# Where the months of a list fit several languages, the earliest of these spells the next one.
_LOCALES = ("en", "en_GB", "de", "de_AT", "fr", "es", "it", "pt", "nl", "sv", "da", "nb")
_OTHER_SPELLINGS = {"M\u00e4r": "Mrz", "M\u00e4rz": "Maerz"}  # German Windows writes the first.
_SHORTEST_MONTH_WORD = 3
Spelling = tuple[str, ...]  # The twelve months, as one language and style writes them.

UNITS = {
    word: unit
    for unit, words in {
        WEEK: "w wk week ww fw cw kw woche kalenderwoche sem semaine semana settimana vecka uke uge",
        QUARTER: "q qtr quarter quartal trimestre trim kwartaal kvartal fq",
        HALF: "h hy half hj halbjahr",
        COUNT: "p per period periode periodo m mo mth month monat mois mes d day tag t \u6708",
    }.items()
    for word in words.split()
}
# The weeks of a fiscal or a working year need not be those of ISO 8601.
FISCAL_WORDS = frozenset({"fy", "fw", "ww"})
# A year is taken to have twelve of these.
MONTHLY_WORDS = frozenset("p per period periode periodo m mo mth month monat mois mes \u6708".split())  # noqa: SIM905
ORDINAL_ENDINGS = ("st", "nd", "rd", "th")
_FILLER = re.compile(
    "st|nd|rd|th|of|de|del|y|yr|year|cy|fy|jahr|\u5e74|\u65e5|c|e|wc|we|commencing|beginning|starting|ending"
)
_WEEKDAY = re.compile("(mon|tue|tues|wed|wednes|thu|thurs|fri|sat|satur|sun)(day)?")


def plain(word: str) -> str:
    """The word in lower case, and without accents."""
    letters = unicodedata.normalize("NFKD", word.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def is_weekday(word: str) -> bool:
    return _WEEKDAY.fullmatch(word) is not None


def is_filler(word: str) -> bool:
    """Whether a plain word, such as "of" or "year", says nothing about the kind of period."""
    return _FILLER.fullmatch(word) is not None or is_weekday(word)


def _spellings_in(locale: str) -> Iterator[Spelling]:
    wide = tuple(get_month_names("wide", locale=locale)[month] for month in range(1, 13))
    short = [get_month_names("abbreviated", context, locale) for context in ("stand-alone", "format")]
    styles = [*(tuple(names[month] for month in range(1, 13)) for names in short), wide]
    three_letters = tuple(name[:_SHORTEST_MONTH_WORD] for name in wide)
    if len(set(three_letters)) == len(wide):  # The French for June and July start alike.
        styles.append(three_letters)
    for style in styles:
        yield style
        bare = tuple(name.removesuffix(".") for name in style)
        for names in (bare, tuple(_OTHER_SPELLINGS.get(name, name) for name in bare)):
            yield names
            yield tuple(f"{name}." for name in names)


@cache
def _spellings() -> list[Spelling]:
    return list(dict.fromkeys(spelling for locale in _LOCALES for spelling in _spellings_in(locale)))


@cache
def _months_by_start() -> dict[str, set[int]]:
    months: dict[str, set[int]] = {}
    for name, month in {(name, month) for each in _spellings() for month, name in enumerate(each, 1)}:
        word = plain(name).removesuffix(".")
        for length in range(_SHORTEST_MONTH_WORD, len(word) + 1):
            months.setdefault(word[:length], set()).add(month)
    return months


def month_number(word: str) -> int | None:
    """The month whose name starts with the plain word, if there is just one."""
    if len(word) < _SHORTEST_MONTH_WORD:
        return None
    months = _months_by_start().get(word, set())
    return min(months) if len(months) == 1 else None


def is_english_month(word: str) -> bool:
    return any(plain(name).startswith(word) for name in get_month_names("wide", locale="en").values())


def month_word(month: int, examples: Sequence[str]) -> str | None:
    """The month in the language, style and case of the examples. If they differ, the latest ones count."""
    written = [plain(example) for example in examples]
    for first in range(len(written)):
        for spelling in _spellings():
            if set(written[first:]) <= set(map(plain, spelling)):
                return _in_the_case_of(examples[-1], spelling[month - 1])
    return None


def _in_the_case_of(example: str, word: str) -> str:
    if example.isupper():
        return word.upper()
    return word.lower() if example.islower() else word.capitalize()
