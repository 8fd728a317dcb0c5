"""Makes one table of offers from the price lists, and from the prices in lists of items."""

from collections import defaultdict
from collections.abc import Sequence

from lotwise.inputs.headers import BUYING_UNIT, SUPPLIER_CODE, VALID_FROM, VALID_TO
from lotwise.problem.catalogue import ITEM, LEVEL, PARAMETERS, PERIOD, SUPPLIER
from lotwise.problem.naming import listing
from lotwise.problem.text import fold, label
from lotwise_excel.importing.drafting.draft import Table
from lotwise_excel.importing.drafting.parameter_tables import given_by, repeated
from lotwise_excel.importing.records.file_table import REPEATS, Extract, Line
from lotwise_excel.importing.vocabulary.kinds import ITEMS, PRICE_LIST

OFFER_TERMS = tuple(name for name, parameter in PARAMETERS.items() if {SUPPLIER, ITEM} <= {*parameter.keys})
_KEYS = (SUPPLIER, ITEM, PERIOD, LEVEL)
_WHEN = (PERIOD, VALID_FROM, VALID_TO)
# Where the price breaks of one offer differ in a term, the plan keeps to the one that is safe for all.
_CAUTIOUS = {"min_order": (min, "smallest"), "lead_time_days": (max, "longest")}


def pair_name(supplier: object, item: object) -> str:
    return f"{label(item or 'all items')} from {label(supplier or 'all suppliers')}"


def terms_in_offers(extract: Extract) -> list[str]:
    """The file's parameters that go into the offers, and not into tables of their own."""
    if extract.kind is PRICE_LIST:
        return [name for name in given_by(extract) if name in OFFER_TERMS and name != "blocked"]
    return (
        ["unit_price"]
        if extract.kind is ITEMS and SUPPLIER in extract.columns and "unit_price" in given_by(extract)
        else []
    )


def offers_table(extracts: Sequence[Extract]) -> Table | None:
    """A list of items gives its last price only for an item that no price list has."""
    sources = sorted(
        filter(terms_in_offers, extracts), key=lambda e: (e.kind is ITEMS, "unit_price" not in given_by(e))
    )
    lines: list[Line] = []
    for extract in sources:
        terms = terms_in_offers(extract)
        roles = (*_KEYS, *terms, VALID_FROM, VALID_TO, SUPPLIER_CODE, BUYING_UNIT)
        own = [line.only(*roles) for line in extract.lines if any(name in line.values for name in terms)]
        if extract.kind is ITEMS:
            priced = {line.values[ITEM] for line in lines}
            own = [line for line in own if SUPPLIER in line.values and line.values[ITEM] not in priced]
        _agree_on_terms(extract, own)
        lines = (
            _without_repeats(extract, [*lines, *own], terms)
            if "unit_price" in terms
            else _with_terms(lines, own)
        )
    if not sources:
        return None
    terms = [
        name for name in ("price_break", *OFFER_TERMS) if any(name in terms_in_offers(e) for e in sources)
    ]
    others = (PERIOD, LEVEL, SUPPLIER_CODE, BUYING_UNIT, *dict.fromkeys(terms), VALID_FROM, VALID_TO)
    used = {role for line in lines for role in line.values}
    table = Table(
        "offers", [SUPPLIER, ITEM, *(role for role in others if role in used or role in terms)], lines
    )
    table.number_levels()
    return table


def _case(line: Line, *roles: str) -> tuple[str, ...]:
    return tuple(fold(line.values.get(role, 0.0 if role == "price_break" else None)) for role in roles)


def _agree_on_terms(extract: Extract, lines: Sequence[Line]) -> None:
    ladders = defaultdict(list)
    for line in lines if extract.choices.is_raw else ():
        ladders[_case(line, SUPPLIER, ITEM, *_WHEN)].append(line.values)
    for name, (choose, words) in _CAUTIOUS.items():
        changed = []
        for ladder in ladders.values():
            if len(given := {value for own in ladder if isinstance(value := own.get(name), float)}) > 1:
                changed.append(pair_name(ladder[0].get(SUPPLIER), ladder[0].get(ITEM)))
                for own in ladder:
                    own[name] = choose(given)
        if changed:
            extract.notes.append(
                f"The rows of {listing(changed, 4)} differ in {name}. The {words} was taken."
            )


def _without_repeats(extract: Extract, lines: Sequence[Line], terms: Sequence[str]) -> list[Line]:
    """Raises BadWorkbook if two rows for the same offer and break disagree."""
    roles = (*_KEYS, *["price_break"] * (LEVEL not in extract.columns), VALID_FROM, VALID_TO)
    found: dict[tuple[str, ...], Line] = {}
    clashes = []
    for line in lines:
        if (earlier := found.setdefault(_case(line, *roles), line)) is line:
            continue
        if any(
            earlier.values.setdefault(name, line.values[name]) != line.values[name]
            for name in terms
            if name in line.values
        ):
            clashes.append((earlier, line))
        else:
            extract.leave_out(REPEATS, line.where(ITEM), None, line.values.get(ITEM))
    if clashes:
        name = next(
            n
            for n in terms
            if clashes[0][0].values.get(n) != clashes[0][1].values.get(n) and n in clashes[0][1].values
        )
        raise repeated(extract, name, roles, clashes)
    return list(found.values())


def _with_terms(priced: list[Line], terms: Sequence[Line]) -> list[Line]:
    """Terms from a file without prices go on the rows of their offers."""
    by_offer = defaultdict(list)
    for line in priced:
        by_offer[_case(line, SUPPLIER, ITEM)].append(line)
    rest = []
    for line in terms:
        hosts = by_offer.get(_case(line, SUPPLIER, ITEM), [])
        new = {role: value for role, value in line.values.items() if role not in _KEYS}
        if (
            not hosts
            or line.values.keys() & _WHEN
            or any(h.values.get(r, v) != v for h in hosts for r, v in new.items() if r in PARAMETERS)
        ):
            rest.append(line)
            continue
        for host in hosts:
            host.values, host.cells = new | host.values, line.cells | host.cells
    return [*priced, *rest]
