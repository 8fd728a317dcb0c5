"""Judges columns by their values, and asks about each one that is in doubt."""

from collections.abc import Mapping, Sequence
from itertools import chain

from lotwise.inputs import numbers
from lotwise.inputs.dates import readings
from lotwise.inputs.headers import BIN, DATE, ORDER, VALID_FROM, VALID_TO, word, words
from lotwise.inputs.members import Members
from lotwise.inputs.text import fold, header, identifier, is_remark, label
from lotwise.naming import listing
from lotwise.parameters import (
    ADDITIVE,
    BUYER,
    CURRENCY,
    ITEM,
    KEYS,
    MATERIAL,
    PARAMETERS,
    PERIOD,
    SUPPLIER,
)
from lotwise_excel.importing.directory import Directory, code_and_name
from lotwise_excel.importing.extract import Extract
from lotwise_excel.importing.meanings import (
    DEPTH,
    INVERSE_RATE,
    NOT_USED,
    OTHER_CODE,
    RECEIVED,
    REPEATABLE,
    WITH_STAND_INS,
)
from lotwise_excel.importing.recognising import Fit, given_meanings, recognise
from lotwise_excel.importing.titles import is_erp_word, is_known, rank, tokens
from lotwise_excel.importing.vocabulary import (
    BILL,
    BOOKKEEPING,
    ITEMS,
    OPEN_ORDERS,
    PRICE_LIST,
    STOCK,
    SUPPLIERS,
)
from lotwise_excel.notices import Notice

MOST_SAMPLED = 300
LIKELY_DAYS = 10  # Lead times that all lie below this could as well be weeks.
_NOUNS = {ITEM: "items", SUPPLIER: "suppliers", DATE: "dates"}
# An unknown column of numbers whose header has these words is probably a term that changes the plan.
_HINTS = {
    "lead": "lead_time_days",
    "leadtime": "lead_time_days",
    "moq": "min_order",
    "safety": "safety_stock",
}
# In a multi-level bill of materials, these head a line's position, and not the item that it goes into.
_POSITIONS = ("item", "itemno", "itemnumber")
Names = Mapping[str, set[str]]


def judge(extracts: Sequence[Extract], directory: Directory) -> None:
    """Gives each extract its kind and its meanings, or else its doubts. The files inform each other."""
    periods = directory.members[PERIOD]
    first = {extract: recognise(extract, periods, {}) for extract in extracts}
    for extract in extracts:
        names = _names_elsewhere(extract, first, directory)
        holds = {n: _holds(values, names, periods) for n, values in enumerate(extract.distinct)}
        sure = {
            n: fits
            for n, fits in holds.items()
            if not is_known(extract.titles[n])
            and not _is_bookkeeping(extract.titles[n])
            and not _may_be_counts(extract.distinct[n])
        }
        if fit := recognise(extract, periods, sure):
            extract.kind, extract.columns, extract.across = fit.kind, fit.columns, fit.across
            _settle_rivals(extract, fit, names)
            _settle_own_names(extract, names)
            _settle_keys(extract, directory)
            _ask_about_unused(extract, holds)
            for meaning in fit.by_values:
                extract.notes.append(
                    f'Took "{extract.titles[fit.columns[meaning][0]]}" for {meaning} by its values.'
                )
            extract.columns.pop(NOT_USED, None)


def _code(cell: object) -> str:
    return fold(code_and_name(cell)[0]).lstrip("0")


def _names_elsewhere(extract: Extract, fits: Mapping[Extract, Fit | None], directory: Directory) -> Names:
    """The items and suppliers that the workbook lists, or that the other files name."""
    names = {key: set(map(_code, directory.members[key].values)) for key in (ITEM, SUPPLIER)}
    for other, fit in fits.items():
        for meaning in (ITEM, MATERIAL, SUPPLIER) if fit and other is not extract else ():
            for column in fit.columns.get(meaning, ()) if fit else ():
                names[SUPPLIER if meaning == SUPPLIER else ITEM].update(map(_code, other.distinct[column]))
    return names


def _share_named(values: Sequence[object], names: set[str]) -> float:
    sample = values[:MOST_SAMPLED]
    return sum(_code(value) in names for value in sample) / max(len(sample), 1)


def _holds(values: Sequence[object], names: Names, periods: Members) -> set[str]:
    """Which of items, suppliers and dates the values are. Numbers must match more often than words."""
    least = 0.9 if _are_numbers(values) else 0.3
    found = {key for key, known in names.items() if _share_named(values, known) >= least}
    sample = values[:MOST_SAMPLED]
    dates = sum(
        bool(readings(value)) or (not _are_numbers([value]) and periods.knows(value)) for value in sample
    )
    return found | ({DATE} if dates * 2 > len(sample) and not found else set())


def _are_numbers(values: Sequence[object]) -> bool:
    return all(
        isinstance(value, int | float) or numbers.parse(label(value)) for value in values[:MOST_SAMPLED]
    )


def _may_be_counts(values: Sequence[object]) -> bool:
    """Small numbers match some list of codes by chance."""
    return _are_numbers(values) and all(len(label(value)) < 4 for value in values[:MOST_SAMPLED])


def _is_bookkeeping(title: str) -> bool:
    return is_remark(title) or bool(tokens(title) & set(words(BOOKKEEPING)))


def _ask(extract: Extract, column: int, message: str, likely: str) -> None:
    title = extract.titles[column]
    remedy = (
        f'Say what it means, as with --column "{title}={likely}", or set it aside with --column '
        f'"{title}=Notes".'
    )
    extract.doubts.setdefault(column, Notice(message, remedy, extract.header_cell(column)))


def _settle_rivals(extract: Extract, fit: Fit, names: Names) -> None:
    """Of two columns of codes, the one that the other files use wins. Two of numbers are asked about."""
    titles = extract.titles
    for meaning, ranked in fit.rivals.items():
        (strongest, chosen), others = ranked[0], [pair for pair in ranked[1:] if fit.is_free(pair[1])]
        if meaning in names:
            best = max(
                [chosen, *(n for _, n in others)],
                key=lambda n: _share_named(extract.distinct[n], names[meaning]) > 0.3,
            )
            if fit.kind in (ITEMS, SUPPLIERS):
                best = max(
                    [chosen, *(n for _, n in others)],
                    key=lambda n: len({*map(_code, extract.distinct[n])} & names[meaning]),
                )
                spare = [n for n in (chosen, *(n for _, n in others)) if n != best]
                if spare:
                    extract.columns.setdefault(OTHER_CODE, []).extend(spare)
            extract.columns[meaning][0] = best
        elif meaning in PARAMETERS:
            for _, other in (pair for pair in others if pair[0].strength == strongest.strength):
                if extract.distinct[other] and any(
                    row.cells[other] != row.cells[chosen] for row in extract.rows
                ):
                    message = (
                        f'Two columns both look like {meaning}: "{titles[chosen]}" and "{titles[other]}".'
                    )
                    _ask(extract, other, message, meaning)
    for meaning, own in extract.columns.items():
        stand_in = meaning in WITH_STAND_INS and all(rank(fit.kind, meaning, titles[n]) for n in own)
        if own[1:] and meaning not in REPEATABLE and not stand_in:
            _ask(
                extract,
                own[1],
                f'Two columns both mean {meaning}: "{titles[own[0]]}" and "{titles[own[1]]}".',
                meaning,
            )


def _settle_own_names(extract: Extract, names: Names) -> None:
    """In an ERP system's file, some of Lotwise's own names mean something else."""
    columns, titles, given = extract.columns, extract.titles, given_meanings(extract)
    assert extract.kind

    def loosely(name: str) -> int | None:
        own = columns.get(name, [])
        return own[0] if own and own[0] not in given and titles[own[0]] != name else None

    is_odoo = any(
        code_and_name(v)[1] for n in columns.get(ITEM, ()) for v in extract.distinct[n][:20]
    ) or any(word(title) in ("vendorproductcode", "producttemplate", "productvariant") for title in titles)
    if (column := loosely("lead_time")) is not None and "lead_time_days" not in columns:
        has_units = not _are_numbers(extract.distinct[column])
        longest = max(
            (min(w.readings.values()) for v in extract.distinct[column] if (w := numbers.parse(label(v)))),
            default=0,
        )
        if is_odoo or has_units or (extract.choices.is_raw and not 0 < longest < LIKELY_DAYS):
            columns["lead_time_days"] = columns.pop("lead_time")
            if not (is_odoo or has_units):
                extract.notes.append(f'Warning: "{titles[column]}" has no unit, and was read as days.')
        elif extract.choices.is_raw:
            _ask(
                extract,
                column,
                f'"{titles[column]}" may be in days, in weeks or in periods.',
                "lead_time_days",
            )
    if extract.choices.is_raw:
        if (column := loosely("family")) is not None and _share_named(
            extract.distinct[column], names[ITEM]
        ) < 1:
            del columns["family"]
        if (column := loosely("shelf_life")) is not None and extract.distinct[column]:
            _ask(
                extract,
                column,
                f'Lotwise counts a shelf life in periods. Is "{titles[column]}" so?',
                "shelf_life",
            )
    quantity = columns.get(extract.main or "")
    if (
        RECEIVED in columns
        and quantity
        and tokens(titles[quantity[0]]) & {"outstanding", "open", "remaining", "still", "offene", "noch"}
    ):
        del columns[RECEIVED]  # It has been taken off already.
    if extract.kind is ITEMS and not {SUPPLIER, "unit_price"} <= columns.keys():
        for meaning in (SUPPLIER, "unit_price"):
            if meaning in columns and (
                meaning != SUPPLIER
                or header(titles[columns[meaning][0]]) != SUPPLIER
                or extract.choices.is_raw
            ):
                del columns[meaning]
    if extract.kind is BILL and ITEM in columns:
        is_position = DEPTH in columns and word(titles[columns[ITEM][0]]) in _POSITIONS
        columns.pop(ITEM if is_position and columns[ITEM][0] not in given else DEPTH, None)
    if (
        not extract.choices.is_raw
        and extract.kind is not PRICE_LIST
        and identifier(extract.choices.table) == extract.main
    ):
        for name in (
            name for name in extract.parameters if name != extract.main and columns[name][0] not in given
        ):
            del columns[name]  # The user has asked for this one table.
    if INVERSE_RATE in columns and "exchange_rate" in columns:
        del columns[INVERSE_RATE]


def _keys_in_play(extract: Extract) -> set[str]:
    parameters = [*extract.parameters, *filter(None, [extract.main])]
    return {key for name in parameters for key in PARAMETERS[name].keys}


def _settle_keys(extract: Extract, directory: Directory) -> None:
    """A key that the file's parameters do not have tells lines apart, or is asked about."""
    columns, keys, given = extract.columns, _keys_in_play(extract), given_meanings(extract)
    keys |= (
        {ITEM}
        if extract.kind is ITEMS
        else {SUPPLIER, CURRENCY}
        if extract.kind in (SUPPLIERS, PRICE_LIST)
        else set()
    )
    keys |= {SUPPLIER} if extract.kind is OPEN_ORDERS else set()
    if (
        BUYER in columns
        and not directory.members[BUYER]
        and header(extract.titles[columns[BUYER][0]]) != BUYER
    ):
        columns.setdefault(BIN, []).extend(columns.pop(BUYER))
    for key in [key for key in (*KEYS, DATE) if key in columns]:
        column = columns[key][0]
        is_open = key in keys or (key == DATE and PERIOD in keys)
        is_listed = (
            key in (PERIOD, DATE, SUPPLIER, ITEM, MATERIAL, CURRENCY)
            or key not in directory.members
            or directory.members[key]
        )
        if is_open and (
            is_listed
            or column in given
            or not is_erp_word(extract.kind or ITEMS, ITEM, extract.titles[columns.get(ITEM, [column])[0]])
            or not extract.choices.is_raw
        ):
            continue
        several = len(extract.distinct[column]) > 1
        if (
            (key in (PERIOD, DATE) and several)
            or column in given
            or (key == SUPPLIER and not extract.choices.is_raw)
        ):
            _ask(extract, column, f"{extract.main or 'This list'} is not given by {key}.", BIN)
        del columns[key]
    if DATE in columns and PERIOD in columns and columns[DATE][0] not in given:
        del columns[DATE if columns[PERIOD][0] in given else PERIOD]
    elif DATE in columns:
        columns.pop(PERIOD, None)


def _ask_about_unused(extract: Extract, holds: Mapping[int, set[str]]) -> None:
    """No column is dropped so that its rows come to mean all periods, all suppliers or all items."""
    kind, columns, keys = extract.kind, extract.columns, _keys_in_play(extract)
    assert kind
    unused = [
        n
        for n in range(len(extract.titles))
        if n not in {*chain(*columns.values()), *extract.across} and extract.distinct[n]
    ]
    is_timed = bool({DATE, PERIOD, VALID_FROM, VALID_TO} & columns.keys() or extract.across)
    lacking = [
        key
        for key in (ITEM, SUPPLIER)
        if key in keys and key not in columns and kind.main and kind is not BILL
    ]
    lacks_values = (
        kind.main
        and kind.main not in columns
        and not extract.across
        and not extract.parameters
        and INVERSE_RATE not in columns
    )
    for column in unused:
        title, values = extract.titles[column], extract.distinct[column]
        named, example = f'The column "{title}"' if title else "This column", f'such as "{label(values[0])}"'
        is_strange = not is_known(title) and not _is_bookkeeping(title)
        if DATE in holds[column] and not is_timed and kind.main:
            is_snapshots = kind is STOCK and len(values) > 1 and not _is_bookkeeping(title)
            if kind.main in ADDITIVE and PERIOD in keys:
                _ask(extract, column, f"{named} holds dates, {example}. Are the rows due then?", DATE)
            elif is_snapshots or (kind is not STOCK and not _is_bookkeeping(title)):
                _ask(extract, column, f"{named} holds dates, {example}.", BIN if is_snapshots else VALID_FROM)
        for key in lacking:
            is_words = is_strange and not _are_numbers(values) and DATE not in holds[column]
            if key in holds[column] or (is_words and (key == ITEM or kind is PRICE_LIST)):
                message = (
                    f"{named} may hold {_NOUNS[key]}, {example}. Without it, each row is for all of them."
                )
                _ask(extract, column, message, key)
        if extract.across and is_strange and _are_numbers(values):
            _ask(extract, column, f"{named} stands among periods, but is not one.", "Notes")
        hint = next((meaning for each, meaning in _HINTS.items() if each in tokens(title)), None)
        if (
            is_strange
            and hint
            and hint in kind.words
            and _are_numbers(values)
            and not {hint, "lead_time" * (hint == "lead_time_days")} & columns.keys()
        ):
            _ask(extract, column, f"{named} looks like {hint}, {example}.", hint)
    if not extract.doubts:
        _require_essentials(extract, unused, bool(lacks_values), is_timed)


def _require_essentials(extract: Extract, unused: Sequence[int], lacks_values: bool, is_timed: bool) -> None:
    kind, columns = extract.kind, extract.columns
    assert kind
    missing = [
        m
        for m in kind.required
        if m in KEYS and m not in columns and (extract.choices.is_raw or not kind.main or kind is BILL)
    ]
    missing += [SUPPLIER] * (
        kind is PRICE_LIST and extract.choices.is_raw and SUPPLIER not in columns and not lacks_values
    )
    missing += [DATE] * (
        kind is OPEN_ORDERS and not is_timed and (extract.choices.is_raw or ORDER in columns)
    )
    if missing and not lacks_values:
        others = listing([f'"{extract.titles[n]}"' for n in unused], 12)
        extract.doubts[None] = Notice(
            f"This file looks like {kind.name}, but no column is known to be the {missing[0]}."
            + f" Not used are {others}." * bool(others),
            f'Name it, as with --column "ITS HEADER={missing[0]}", or add such a column.',
            extract.header_cell(0),
        )
    elif kind.main == "demand" and not is_timed and not lacks_values:
        extract.notes.append(
            "Warning: the file has no dates or periods, so its demand is that of every period."
        )
