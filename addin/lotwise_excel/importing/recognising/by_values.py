"""Settles what each column means, by its values and by the other files."""

from collections.abc import Collection, Mapping, Sequence

from lotwise.inputs.headers import BIN, DATE
from lotwise.problem.catalogue import BUYER, CURRENCY, ITEM, KEYS, MATERIAL, PARAMETERS, PERIOD, SUPPLIER
from lotwise.problem.text import header, identifier
from lotwise_excel.importing.recognising.by_headers import Fit, Holds, given_meanings, recognise
from lotwise_excel.importing.recognising.homonyms import settle_homonyms
from lotwise_excel.importing.recognising.questions import ask, ask_about_unused
from lotwise_excel.importing.recognising.sampling import (
    LIKELY_SHARE,
    Names,
    code,
    held_by,
    may_be_counts,
    share_named,
)
from lotwise_excel.importing.records.directory import Directory
from lotwise_excel.importing.records.file_table import Extract
from lotwise_excel.importing.vocabulary.header_words import is_bookkeeping, is_erp_word, is_strange, rank
from lotwise_excel.importing.vocabulary.kinds import ITEMS, OPEN_ORDERS, PRICE_LIST, SUPPLIERS
from lotwise_excel.importing.vocabulary.meanings import (
    INVERSE_RATE,
    NOT_USED,
    OTHER_CODE,
    REPEATABLE,
    WITH_STAND_INS,
)

# The keys that a kind of file can have besides those of its parameters.
_FURTHER_KEYS = {
    ITEMS: {ITEM},
    SUPPLIERS: {SUPPLIER, CURRENCY},
    PRICE_LIST: {SUPPLIER, CURRENCY},
    OPEN_ORDERS: {SUPPLIER},
}
_USUAL_KEYS = (PERIOD, DATE, SUPPLIER, ITEM, MATERIAL, CURRENCY)


def judge(extracts: Sequence[Extract], directory: Directory, has_prices: bool) -> None:
    """Gives each extract its kind and its meanings, or else its doubts. The files inform each other.

    `has_prices` says whether the workbook has any.
    """
    periods = directory.members[PERIOD]
    by_headers = {extract: recognise(extract, periods, {}) for extract in extracts}
    has_prices |= any(fit.kind is PRICE_LIST for fit in by_headers.values() if fit)
    for extract in extracts:
        names = _names_elsewhere(extract, by_headers, directory)
        holds = {n: held_by(values, names, periods) for n, values in enumerate(extract.distinct)}
        if not (fit := recognise(extract, periods, _telling(extract, holds))):
            continue
        extract.kind, extract.columns, extract.across = fit.kind, fit.columns, fit.across
        for meaning in fit.by_values:
            title = extract.titles[fit.columns[meaning][0]]
            extract.notes.append(f'Took "{title}" for {meaning} by its values.')
        given = given_meanings(extract)
        _settle_rivals(extract, fit, names)
        settle_homonyms(extract, names, given, has_prices)
        _drop_unwanted(extract, given)
        _settle_keys(extract, directory, given)
        ask_about_unused(extract, holds)
        extract.columns.pop(NOT_USED, None)


def _telling(extract: Extract, holds: Holds) -> Holds:
    """The columns whose values alone may give them a meaning. Of several with dates, none may."""
    dated = [n for n, held in holds.items() if DATE in held and not is_bookkeeping(extract.titles[n])]
    return {
        n: held - {DATE} if dated[1:] else held
        for n, held in holds.items()
        if is_strange(extract.titles[n]) and not may_be_counts(extract.distinct[n])
    }


def _names_elsewhere(extract: Extract, fits: Mapping[Extract, Fit | None], directory: Directory) -> Names:
    """The items and suppliers that the workbook lists, or that the other files name."""
    names = {key: set(map(code, directory.members[key].values)) for key in (ITEM, SUPPLIER)}
    for other, fit in fits.items():
        if fit is None or other is extract:
            continue
        for meaning, key in ((ITEM, ITEM), (MATERIAL, ITEM), (SUPPLIER, SUPPLIER)):
            for column in fit.columns.get(meaning, ()):
                names[key].update(map(code, other.distinct[column]))
    return names


def _settle_rivals(extract: Extract, fit: Fit, names: Names) -> None:
    """Of two columns of codes, the one that the other files use wins. Two of numbers are asked about."""
    titles = extract.titles
    for meaning, ((strongest, chosen), *ranked) in fit.rivals.items():
        free = [(own_rank, n) for own_rank, n in ranked if fit.is_free(n)]
        if meaning in names:
            _choose_codes(extract, meaning, [chosen, *(n for _, n in free)], names[meaning])
        elif meaning in PARAMETERS:
            for other in (n for own_rank, n in free if own_rank.strength == strongest.strength):
                if extract.distinct[other] and any(r.cells[other] != r.cells[chosen] for r in extract.rows):
                    message = (
                        f'Two columns both look like {meaning}: "{titles[chosen]}" and "{titles[other]}".'
                    )
                    ask(extract, other, message, meaning)
    for meaning, (first, *others) in extract.columns.items():
        stand_in = meaning in WITH_STAND_INS and all(
            rank(fit.kind, meaning, titles[n]) for n in (first, *others)
        )
        if others and meaning not in REPEATABLE and not stand_in:
            message = f'Two columns both mean {meaning}: "{titles[first]}" and "{titles[others[0]]}".'
            ask(extract, others[0], message, meaning)


def _choose_codes(extract: Extract, key: str, rivals: Sequence[int], known: set[str]) -> None:
    """In a list, the codes that lose still name its members."""
    if extract.kind in (ITEMS, SUPPLIERS):
        best = max(rivals, key=lambda n: len({*map(code, extract.distinct[n])} & known))
        if spare := [n for n in rivals if n != best]:
            extract.columns.setdefault(OTHER_CODE, []).extend(spare)
    else:
        best = max(rivals, key=lambda n: share_named(extract.distinct[n], known) > LIKELY_SHARE)
    extract.columns[key][0] = best


def _drop_unwanted(extract: Extract, given: Collection[int]) -> None:
    """A user who names one parameter with --table wants that one alone."""
    columns, choices = extract.columns, extract.choices
    if not choices.is_raw and extract.kind is not PRICE_LIST and identifier(choices.table) == extract.main:
        for name in extract.parameters:
            if name != extract.main and columns[name][0] not in given:
                del columns[name]
    if "exchange_rate" in columns:
        columns.pop(INVERSE_RATE, None)


def _settle_keys(extract: Extract, directory: Directory, given: Collection[int]) -> None:
    """A key that the file's parameters do not have tells lines apart, or is asked about."""
    assert extract.kind
    columns = extract.columns
    keys = (
        extract.keys | _FURTHER_KEYS.get(extract.kind, set()) | ({DATE} if PERIOD in extract.keys else set())
    )
    if (
        BUYER in columns
        and not directory.members[BUYER]
        and header(extract.titles[columns[BUYER][0]]) != BUYER
    ):
        columns.setdefault(BIN, []).extend(columns.pop(BUYER))
    for key in [key for key in (*KEYS, DATE) if key in columns]:
        column = columns[key][0]
        if key in keys and (column in given or not _is_the_erps_own(extract, key, directory)):
            continue
        has_several_times = key in (PERIOD, DATE) and len(extract.distinct[column]) > 1
        if has_several_times or column in given or (key == SUPPLIER and not extract.choices.is_raw):
            ask(extract, column, f"{extract.main or 'This list'} is not given by {key}.", BIN)
        del columns[key]
    if {DATE, PERIOD} <= columns.keys():
        prefers_period = columns[PERIOD][0] in given and columns[DATE][0] not in given
        del columns[DATE if prefers_period else PERIOD]


def _is_the_erps_own(extract: Extract, key: str, directory: Directory) -> bool:
    """A raw export's Buyer or Contract is not our key, unless the workbook lists such members."""
    if key in _USUAL_KEYS or key not in directory.members or directory.members[key] or not extract.kind:
        return False
    titles = (extract.titles[n] for n in extract.columns.get(ITEM, ()))
    return extract.choices.is_raw and any(is_erp_word(extract.kind, ITEM, title) for title in titles)
