"""Tells a file's kind, and what each column means, from the headers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from lotwise.inputs.headers import BIN, DATE, DESCRIPTION, ORDER, word, words
from lotwise.problem.catalogue import (
    CURRENCY,
    ITEM,
    KEYS,
    MATERIAL,
    PARAMETERS,
    PERIOD,
    SUPPLIER,
    UNITS,
    VALUE,
)
from lotwise.problem.dates import readings
from lotwise.problem.faults import suggestion
from lotwise.problem.members import Members
from lotwise.problem.naming import listing
from lotwise.problem.text import header, identifier
from lotwise_excel.importing.recognising.sampling import are_numbers
from lotwise_excel.importing.records.file_table import Extract
from lotwise_excel.importing.records.refusal import refuse
from lotwise_excel.importing.vocabulary.header_words import (
    BY_PHRASE,
    Rank,
    rank,
    spellings,
    telling_words,
    tokens,
)
from lotwise_excel.importing.vocabulary.kinds import (
    BILL,
    DEMAND,
    HISTORY,
    ITEMS,
    KINDS,
    OPEN_ORDERS,
    PRICE_LIST,
    RATES,
    REORDERING_RULES,
    STOCK,
    SUPPLIERS,
    Kind,
)
from lotwise_excel.importing.vocabulary.meanings import (
    DEPTH,
    IN_DOUBT,
    INVERSE_RATE,
    JOINED,
    MEANINGS,
    REPEATABLE,
    meaning_of,
)
from lotwise_excel.importing.vocabulary.phrases import has_words, suggests
from lotwise_excel.sheet.notices import Notice

NAME_POINTS, GIVEN_POINTS, CLEAR_LEAD = 1.5, 10.0, 0.3
# The second header of each pair fills in where the first one's cell is blank.
_STAND_INS = {
    "productvariant": ("producttemplate", "product"),
    "productid": ("producttmplid",),
    "scaleprice": ("netprice",),
    "kbetr": ("netpr",),
}
_FIGURES = "quantity|qty|value|price|stock|menge|bestand|preis"
Holds = Mapping[int, set[str]]  # For each column with an unknown header, the meanings that its values fit.


@dataclass
class Fit:
    """A file read as one kind. `rivals` are the other columns that could have had a meaning."""

    kind: Kind
    columns: dict[str, list[int]] = field(default_factory=dict)
    rivals: dict[str, list[tuple[Rank, int]]] = field(default_factory=dict)
    by_values: list[str] = field(default_factory=list)
    across: list[int] = field(default_factory=list)

    def is_free(self, column: int) -> bool:
        return column not in self.across and all(column not in own for own in self.columns.values())


@cache
def kind_of(parameter: str) -> Kind:
    """The kind of file that is about this parameter. One with no usual exports has the usual words alone."""
    if listed := next((kind for kind in KINDS if kind.main == parameter), None):
        return listed
    keys = PARAMETERS[parameter].keys
    known = {key: PRICE_LIST.words.get(key, "|") for key in (*keys, *[DATE] * (PERIOD in keys))}
    quantity = "| quantity, qty" if PARAMETERS[parameter].unit == UNITS else "|"
    return Kind(parameter, parameter, (parameter,), {**known, parameter: quantity, DESCRIPTION: "|"})


def kind_named(name: str) -> Kind:
    """Raises BadWorkbook unless it is a kind of file, offers or a parameter."""
    for kind in KINDS:
        if word(name) == word(kind.name) or (kind is PRICE_LIST and word(name) == "offers"):
            return kind
    if identifier(name) not in PARAMETERS:
        remedy = f"{suggestion(name, PARAMETERS)}Name offers, items, suppliers or a parameter."
        raise refuse(f'Lotwise has no table "{name}".', remedy)
    return kind_of(identifier(name))


def given_meanings(extract: Extract) -> dict[int, str]:
    """The meanings that the user gave. One written as FILE:HEADER is for that file alone, and wins."""
    found = {}
    for theirs, ours in sorted(extract.choices.columns.items(), key=lambda pair: ":" in pair[0]):
        if ours != IN_DOUBT and not meaning_of(ours):
            raise refuse(
                f'A column cannot mean "{ours}".', f"{suggestion(ours, MEANINGS)}See the page on extracts."
            )
        file, _, title = theirs.rpartition(":")
        is_for_it = word(file) in map(word, (extract.name, extract.file.path.name, extract.file.path.stem))
        for column, own in enumerate(extract.titles):
            is_alike = (
                word(own) == word(title if is_for_it else theirs) and own not in extract.choices.columns
            )
            is_same = own == theirs or (is_alike and theirs not in extract.titles)
            if is_same and (meaning := meaning_of(ours)):
                found[column] = meaning
    return found


def recognise(extract: Extract, periods: Members, holds: Holds) -> Fit | None:
    """The best reading of the file. Without a clear one, it says in the extract why or what is in doubt."""
    extract.doubts, table = {}, None if extract.choices.table == JOINED else extract.choices.table
    name = tokens(f"{extract.file.path.stem} {extract.file.sheet or ''}")
    if not table and extract.choices.is_raw and name & set(words(HISTORY)):
        extract.unused_because = extract.unused_because or "its name says that it holds the past"
    if extract.unused_because:
        return None
    given = given_meanings(extract)
    if table:
        return _fit(kind_named(table), extract, given, periods, holds)
    named = {given.get(n) or identifier(title) for n, title in enumerate(extract.titles)} & PARAMETERS.keys()
    others = [kind_of(each) for each in named if kind_of(each) not in KINDS] if len(named) == 1 else []
    fits = [_fit(kind, extract, given, periods, holds) for kind in (*KINDS, *others)]
    scored = sorted(((_score(fit, extract, given, name), -n) for n, fit in enumerate(fits)), reverse=True)
    (best, first), (second, runner_up) = scored[:2]
    if best > 0 and (
        best - second >= CLEAR_LEAD or fits[-runner_up].kind.main in (None, *named - {"demand"})
    ):
        return fits[-first]
    likely = [fits[-n].kind.name for score, n in scored if score > 0 and best - score < CLEAR_LEAD]
    guess = f": it may be {' or '.join(likely)}" if likely else ""
    extract.doubts[None] = Notice(
        f"The file's columns do not tell which table it is for{guess}. "
        f"They are {listing(extract.titles, 12)}.",
        f'Say so, as with --table "{extract.file.path.name}={likely[0] if likely else "demand"}", '
        'or name its columns, as with --column "SKU=Item".',
        extract.header_cell(0),
    )
    return None


def _fit(kind: Kind, extract: Extract, given: Mapping[int, str], periods: Members, holds: Holds) -> Fit:
    fit = Fit(kind)
    for column, meaning in given.items():
        fit.columns.setdefault(kind.main or VALUE if meaning == VALUE else meaning, []).append(column)
    for meaning, own in fit.columns.items():
        own.sort(key=lambda n: rank(kind, meaning, extract.titles[n]) or Rank(-2, 0, 0))
    own_names = [name for name in map(identifier, extract.titles) if name in PARAMETERS]
    for meaning in dict.fromkeys([*kind.words, *own_names, *KEYS]):
        if meaning not in fit.columns or meaning in REPEATABLE:
            _by_words(fit, extract, meaning)
    if kind.main and PERIOD in PARAMETERS[kind.main].keys and kind.main not in fit.columns:
        dated = (n for n, title in enumerate(extract.titles) if readings(title) or periods.knows(title))
        fit.across = list(filter(fit.is_free, dated))
    holds = {n: held for n, held in holds.items() if word(extract.titles[n]) not in words(kind.foreign)}
    for meaning in (MATERIAL, ITEM, SUPPLIER, DATE):
        if kind.main and meaning in kind.words and meaning not in fit.columns:
            _by_values(fit, meaning, holds)
    return fit


def _by_values(fit: Fit, meaning: str, holds: Holds) -> None:
    """Gives the meaning to the only free column whose values fit it."""
    if meaning == DATE and (PERIOD in fit.columns or fit.across):
        return
    wanted = ITEM if meaning == MATERIAL else meaning
    fitting = [n for n, held in holds.items() if fit.is_free(n) and wanted in held]
    if len(fitting) == 1:
        fit.columns[meaning] = fitting
        fit.by_values.append(meaning)


def _by_words(fit: Fit, extract: Extract, meaning: str) -> None:
    """Gives the meaning to the strongest free column. An empty one is taken only for want of any other."""
    titles = extract.titles
    free = list(filter(fit.is_free, range(len(titles))))
    if meaning in KEYS and meaning not in fit.kind.words:
        ranked = [(Rank(0, 0, 0), n) for n in free if header(titles[n]) == meaning]
    else:
        ranked = [(own, n) for n in free if (own := rank(fit.kind, meaning, titles[n]))]
    if not ranked:
        return
    ranked.sort(key=lambda pair: (not extract.distinct[pair[1]], pair))
    first, others = ranked[0][1], [n for _, n in ranked[1:]]
    if meaning == DATE:  # A date that only a phrase suggests does not stand in for a listed one.
        others = [n for own, n in ranked[1:] if own.strength < BY_PHRASE]
    elif meaning not in REPEATABLE:
        standing_in = _STAND_INS.get(spellings(titles[first])[-1], ())
        others = [n for n in others if spellings(titles[n])[-1] in standing_in]
        fit.rivals[meaning] = [pair for pair in ranked if pair[1] not in others]
    fit.columns.setdefault(meaning, []).extend([first, *others])


def _score(fit: Fit, extract: Extract, given: Mapping[int, str], name: set[str]) -> float:
    """Above 0 for a kind that the file can be, and the higher the more of its headers tell that kind."""
    kind, has = fit.kind, _gives(fit)
    is_named = kind.main in (*map(identifier, extract.titles), *given.values())
    if not has >= set(kind.required) and not is_named:
        return 0.0
    if kind not in KINDS:
        return 0.8
    said = [set(spellings(title)) for title in extract.titles]
    telling = sum(not telling_words(kind).isdisjoint(each) for each in said)
    telling += kind is not PRICE_LIST and any(suggests(kind, str(kind.main), t) for t in extract.titles)
    score = telling + sum(kind.points.get(meaning, 0) for meaning in fit.columns)
    if name & set(words(kind.names)):
        score += NAME_POINTS
    if kind.main in given.values() and kind not in (PRICE_LIST, STOCK):  # Lists of items have these two too.
        score += GIVEN_POINTS
    unused = {each for n, own in enumerate(said) if fit.is_free(n) for each in own}

    if kind is BILL and (DEPTH in has or (ITEM in has and not unused and BIN not in has)):
        return score + 0.5
    if kind is DEMAND and fit.across and extract.choices.is_raw:  # A grid of periods is mostly a forecast.
        return score + 0.5
    if kind is OPEN_ORDERS and not (telling or has & {DATE, PERIOD, ORDER} or fit.across):
        return score / 2  # Orders have dates or numbers, and a price list has suppliers and quantities too.
    if (kind is REORDERING_RULES and not telling) or (kind is RATES and CURRENCY not in has):
        return 0.0
    if kind is ITEMS:
        is_sure = telling or (name & set(words(kind.names)) and not unused & {"quantity", "qty", "value"})
        return score + 0.1 if is_sure or not _has_unread_figures(fit, extract) else 0.0
    if kind is SUPPLIERS:
        names_items = ITEM in map(header, extract.titles) or unused & {"matnr", "sku", "itemno", "material"}
        return 0.0 if names_items else score + 0.1
    return score


def _has_unread_figures(fit: Fit, extract: Extract) -> bool:
    """Any file with items could pass for a list of them, and its quantities or prices would be dropped."""
    unused = [n for n, values in enumerate(extract.distinct) if values and fit.is_free(n)]
    if any(has_words(extract.titles[n], _FIGURES) for n in unused):
        return True
    gives_nothing = not fit.columns.keys() & {DESCRIPTION, *PARAMETERS}
    return gives_nothing and any(are_numbers(extract.distinct[n]) for n in unused)


def _gives(fit: Fit) -> set[str | None]:
    """The file's meanings, and those that stand in for them. A price list may have other terms alone."""
    has: set[str | None] = {*fit.columns, fit.kind.main if fit.across else None}
    if INVERSE_RATE in has:
        has.add("exchange_rate")
    has_terms = any(SUPPLIER in PARAMETERS[name].keys for name in fit.columns if name in PARAMETERS)
    if fit.kind is PRICE_LIST and SUPPLIER in has and has_terms:
        has.add("unit_price")
    return has
