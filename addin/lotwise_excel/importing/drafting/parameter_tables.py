"""Gathers the lines of several extracts into one table for the offers, and one for each other parameter."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from lotwise.inputs.headers import DATE, ORDER, VALID_FROM, VALID_TO
from lotwise.problem.catalogue import ADDITIVE, ITEM, KEYS, PARAMETERS, PERIOD, SUPPLIER, UNITS
from lotwise.problem.naming import amount_text, listing
from lotwise.problem.text import fold, is_blank, label
from lotwise_excel.importing.drafting.draft import Table
from lotwise_excel.importing.records.file_table import IS_LINE, Extract, Line
from lotwise_excel.importing.vocabulary.header_words import is_erp_word
from lotwise_excel.importing.vocabulary.kinds import BILL
from lotwise_excel.sheet.notices import BadWorkbook, Notice


def given_by(extract: Extract) -> list[str]:
    """The parameters that a file gives. A column that is blank throughout replaces nothing."""
    names = {name: None for line in extract.lines for name in line.values if name in PARAMETERS}
    if extract.main and (not extract.rows or extract.main in ADDITIVE):
        names = {extract.main: None} | names
    return [name for name in names if name != "buying_unit_size" or extract.main not in ADDITIVE]


def own_table(name: str, extracts: Sequence[Extract]) -> Table:
    """Files that are about the parameter come first. The others fill in what those leave open."""
    lines = [line for extract in extracts for line in extract.lines if name in line.values]
    roles = [*PARAMETERS[name].allowed_keys, *[VALID_FROM, VALID_TO] * any(e.main == name for e in extracts)]
    if name == "open_orders":
        is_dated = any(line.values.get(DATE) for line in lines)
        roles = [DATE if is_dated else PERIOD, ITEM, SUPPLIER, ORDER]
        for line in lines if is_dated else ():
            line.values[DATE] = line.values.get(DATE) or line.values.get(PERIOD, "all")
    roles = [role for role in roles if any(line.values.get(role) is not None for line in lines)]
    found: dict[tuple[str, ...], tuple[Extract, Line]] = {}
    for extract in sorted(extracts, key=lambda extract: extract.main != name):
        clashes, overruled = list[tuple[Line, Line]](), list[str]()
        for line in (line for line in extract.lines if name in line.values):
            own = _narrowed(line, extract, name, roles)
            source, earlier = found.setdefault(
                tuple(fold(own.values.get(role)) for role in roles), (extract, own)
            )
            old, new = earlier.values[name], own.values[name]
            if earlier is own:
                continue
            if (
                extract.main == name
                and _adds_up(extract, line, name)
                and isinstance(old, float)
                and isinstance(new, float)
            ):
                earlier.values[name] = round(old + new, 9)
            elif source is not extract and extract.main != name:
                overruled += [_named(own, roles)] * (old != new)
            elif old != new or (extract.main == name and _is_quantity(name) and not extract.choices.is_raw):
                clashes.append((earlier, own))
        if clashes:
            raise repeated(extract, name, roles, clashes)
        if overruled:
            extract.notes.append(
                f"Its {name} differs from another file's, which was used, for {listing(overruled)}."
            )
    sources = [extract for extract in extracts if extract.main == name]
    if name in ADDITIVE and sources[1:]:
        names = listing([extract.name for extract in sources])
        sources[-1].notes.append(
            f"Warning: {name} from {names} was added up. If one holds the other, leave one out."
        )
    table = Table(
        name,
        [*(roles or [key for key in PARAMETERS[name].keys if key in (PERIOD, ITEM)]), name],
        [line for _, line in found.values()],
    )
    _floor_at_zero(table, roles, found)
    return table


def _narrowed(line: Line, extract: Extract, name: str, roles: Sequence[str]) -> Line:
    """In a list of items, the usual supplier does not narrow a term to that supplier alone."""
    kept = [role for role in roles if extract.main == name or role in KEYS]
    if extract.main is None and ITEM in line.values and "unit_price" in extract.columns:
        kept = [role for role in kept if role != SUPPLIER]
    return Line(line.only(*kept).values | {name: line.values[name]}, line.cells)


def _is_quantity(name: str) -> bool:
    return name == BILL.main or (PARAMETERS[name].unit == UNITS and not name.endswith("_break"))


def _adds_up(extract: Extract, line: Line, name: str) -> bool:
    if name in ADDITIVE:
        return extract.choices.adds_up or IS_LINE in line.values
    return _is_quantity(name) and extract.choices.adds_up and not extract.choices.is_raw


def _named(line: Line, roles: Sequence[str]) -> str:
    return ", ".join(label(line.values[role]) for role in roles if role in line.values) or "all"


def repeated(
    extract: Extract, name: str, roles: Sequence[str], clashes: Sequence[tuple[Line, Line]]
) -> BadWorkbook:
    """One problem for all rows that repeat an earlier one, with the unused columns that tell them apart."""
    earlier, later = clashes[0]
    rows = {row.row: row.cells for row in extract.rows}
    places = [where for line in clashes[0] if (where := line.where(name)) and where.sheet == extract.name]
    apart = [
        f'"{title}"'
        for n, title in enumerate(extract.titles)
        if len({fold(rows[where.top][n]) for where in places if not is_blank(rows[where.top][n])}) > 1
        and extract.meaning(n) not in PARAMETERS
        and n not in extract.across
    ]
    message = f"An earlier row, {earlier.where(name)}, gives {name} for {_named(later, roles)} too."
    message += f" So it is with {len(clashes) - 1:,} more rows." * (len(clashes) > 1)
    message += f" They differ in {listing(apart, 4)}." * bool(apart)
    can_add = _is_quantity(name) and extract.main == name and not extract.choices.adds_up
    remedy = "Remove one, or add them up with --sum." if can_add else "Remove one."
    remedy += " If a column tells them apart, say what it means with --column." * bool(apart)
    return BadWorkbook([Notice(message, remedy, later.where(name))])


def _floor_at_zero(
    table: Table, roles: Sequence[str], found: dict[tuple[str, ...], tuple[Extract, Line]]
) -> None:
    """Returns and corrections net out. Where the sum is still negative, there is nothing."""
    below = defaultdict(list)
    for extract, line in found.values() if table.name in ADDITIVE else ():
        if isinstance(value := line.values[table.name], float) and value < 0:
            below[extract].append(f"{_named(line, roles)} ({amount_text(value)}, {line.where(table.name)})")
            line.values[table.name] = 0.0
    for extract, names in below.items():
        extract.notes.append(f"Warning: a negative {table.name} was taken as 0 for {listing(names, 4)}.")


def only_bought_items_marked(extracts: Sequence[Extract]) -> None:
    """An ERP system's flag says "made" of items with no bill too, which would then come from nothing."""
    with_bills = {
        line.values.get(ITEM) for extract in extracts if extract.kind is BILL for line in extract.lines
    }
    for extract in extracts:
        if (
            extract.kind
            and (own := extract.columns.get("made"))
            and is_erp_word(extract.kind, "made", extract.titles[own[0]])
        ):
            for line in extract.lines:
                if line.values.get("made") != "no" or line.values[ITEM] not in with_bills:
                    line.values["made"] = None


def items_before_suppliers(table: Table, offers: Sequence[Line]) -> Iterator[Line]:
    """A term for an item and one for a supplier would clash, so the supplier's is given offer by offer."""
    by_item = {
        line.values[ITEM] for line in table.lines if ITEM in line.values and SUPPLIER not in line.values
    }
    sold: dict[object, dict[object, None]] = defaultdict(dict)
    for offer in offers:
        if offer.values.get(table.name) is None:
            sold[offer.values.get(SUPPLIER)][offer.values[ITEM]] = None
    for line in table.lines:
        if by_item and ITEM not in line.values and SUPPLIER in line.values:
            items = (item for item in sold[line.values[SUPPLIER]] if item not in by_item)
            yield from (Line(line.values | {ITEM: item}, line.cells) for item in items)
        else:
            yield line
