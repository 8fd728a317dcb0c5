"""The words of a header, and how strongly they suggest a meaning in one kind of file."""

import re
from functools import cache
from typing import NamedTuple

from lotwise.inputs.headers import USUAL, word, words
from lotwise.problem.catalogue import ITEM, KEYS, PARAMETERS, VALUE
from lotwise.problem.text import fold, header, is_remark
from lotwise_excel.importing.vocabulary.kinds import BOOKKEEPING, KINDS, Kind
from lotwise_excel.importing.vocabulary.phrases import WEEKS, has_words, spaced, suggests

# Odoo heads the columns of an order's or a bill's lines with a path, such as "Order Lines/Product".
_LINES = r"(order[ _]lines?|bom[ _]lines?(_ids)?|components|vendors|seller_ids)/"
_RELATION = r"/(\.?id|external id|database id|name|display[ _]name|internal reference|default_code)$"
_SAP_TABLE = r"^[a-z][a-z0-9]{3}[-~](?=[a-z0-9_]{5,8}$)"
# What may follow a header in brackets without changing its meaning, or is read by `price_terms`.
_ASIDE = (
    r" ?[(\[]([a-z]{3}|[$\u20ac\u00a3]|ea|each|pc|units?|\d|(?:[a-z]{3} ?)?(?:per|/) ?\d+(?: ?pcs)?)[)\]]$"
)
_PER = re.compile(r"(?:\bper|/) ?(\d+)(?: ?pcs)?[)\]]?$")
_MAJOR_CURRENCIES = ("USD", "EUR", "GBP", "CHF", "JPY", "CNY", "CAD", "AUD", "INR", "SEK", "PLN", "MXN")
EXACT, BY_PHRASE = -1, 1000  # strengths


class Rank(NamedTuple):
    """Lower is stronger. Between columns of one `strength`, only their values or the user can settle."""

    strength: int
    spelling: int
    order: int


@cache
def spellings(title: str) -> list[str]:
    """The header as a word, and then without its path, its table and its asides."""
    text, found = fold(title), []
    for part in ("^$", _RELATION, f"^{_LINES}", _SAP_TABLE, _ASIDE, _PER.pattern, r" (usd|eur|gbp|chf)$"):
        text = re.sub(part, "", text)
        found.append(word(text))
    return [each for each in dict.fromkeys(found) if each]


def is_of_a_line(title: str) -> bool:
    return re.match(_LINES, fold(title)) is not None


def price_terms(title: str) -> tuple[str | None, float | None]:
    """The currency and the quantity that a header such as "Price (EUR per 100)" names."""
    # Outside brackets, three capitals may be any word of a header in capitals.
    anywhere = "|".join(_MAJOR_CURRENCIES) if title.isupper() else "[A-Z]{3}"
    pattern = rf"(?!PCS|PER|NET|LCY|BOX|BAG|QTY|VAT|UOM)(?:(?<=[(\[])[A-Z]{{3}}|(?<= )(?:{anywhere}))\b"
    currency, per = re.search(pattern, title), _PER.search(fold(title))
    return currency[0] if currency else None, float(per[1]) if per else None


def tokens(text: str) -> set[str]:
    return set(spaced(text).split())


@cache
def _ranks(kind: Kind, meaning: str) -> dict[str, tuple[int, int]]:
    strong, bar, weak = kind.words.get(meaning, "|").partition("|")
    usual = [word(meaning), *words(USUAL.get(meaning, ""))] if bar else []
    usual += ["product", "products", "items"] * (meaning == ITEM) + [word(VALUE)] * (meaning == kind.main)
    tiers = [*([each] for each in words(strong)), usual, *([each] for each in words(weak))]
    ranks: dict[str, tuple[int, int]] = {}
    for strength, tier in enumerate(tiers):
        for order, each in enumerate(filter(None, tier)):
            ranks.setdefault(each, (strength, order))
    return ranks


def rank(kind: Kind, meaning: str, title: str) -> Rank | None:
    """None if the header does not suggest the meaning. A parameter's name, written exactly, beats all."""
    if title == meaning and "_" in meaning:
        return Rank(EXACT, 0, 0)
    if word(title) in words(kind.foreign) or (meaning == "lead_time_days" and has_words(title, WEEKS)):
        return None
    ranks = _ranks(kind, meaning)
    for spelling, each in enumerate([*spellings(title), word(header(title) or "")]):
        if each in ranks:
            # A line's own date or unit comes before that of its order.
            return Rank(ranks[each][0], -1 if is_of_a_line(title) else spelling, ranks[each][1])
    return Rank(BY_PHRASE, 0, 0) if suggests(kind, meaning, title) and not _is_listed(kind, title) else None


def _is_listed(kind: Kind, title: str) -> bool:
    return any(each in _ranks(kind, meaning) for meaning in kind.words for each in spellings(title)[:1])


def is_erp_word(kind: Kind, meaning: str, title: str) -> bool:
    """Whether the header is a listed word for the meaning, and not Lotwise's own name for it."""
    return word(title) != word(meaning) and rank(kind, meaning, title) is not None


@cache
def telling_words(kind: Kind) -> set[str]:
    starred = (each for listed in kind.words.values() for each in re.split("[,|]", listed) if "*" in each)
    own = (
        [word(kind.main), *words(USUAL.get(kind.main, ""))] if kind.main and kind.main != "unit_price" else []
    )
    return {*map(word, starred), *words(kind.signs), *own} - {""}


@cache
def _all_words() -> set[str]:
    listed = (each for kind in KINDS for meaning in kind.words for each in _ranks(kind, meaning))
    return {
        *listed,
        *(each for kind in KINDS for each in telling_words(kind)),
        *map(word, (*PARAMETERS, *KEYS)),
    }


def is_known(title: str) -> bool:
    """Whether the header means something in any kind of file."""
    return bool(header(title)) or not _all_words().isdisjoint(spellings(title))


def is_bookkeeping(title: str) -> bool:
    """Whether the header is that of a remark, or of a date such as when the row was last changed."""
    return is_remark(title) or bool(tokens(title) & set(words(BOOKKEEPING)))


def is_strange(title: str) -> bool:
    """Whether only its values can say what a column with this header is."""
    return not is_known(title) and not is_bookkeeping(title)
