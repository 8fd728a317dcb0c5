"""Puts an imported table into the draft: in place of the old values, or among them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from lotwise.inputs.headers import CAPTIONS, DATE, ORDER, VALID_FROM, VALID_TO
from lotwise.problem.catalogue import ITEM, KEYS, LEVEL, PARAMETERS, PERIOD, SUPPLIER, TWINS
from lotwise.problem.naming import listing
from lotwise_excel.importing.drafting.draft import Case, Draft, Fact, Table, as_number
from lotwise_excel.importing.records.file_table import Line

_SAME_THING = {"lead_time": "lead_time_days", "lead_time_days": "lead_time"}
_LADDER = ("unit_price", "price_break")
_PLACE = (SUPPLIER, ITEM, PERIOD, VALID_FROM, VALID_TO)


def superseded(name: str, table: Table) -> list[str]:
    """The parameters whose old values go with those of `name`."""
    names = [name, *(twin for twin in TWINS if twin.rpartition("_")[0] == name)]
    return (
        [*names, _SAME_THING[name]]
        if name in _SAME_THING and _SAME_THING[name] not in table.columns
        else names
    )


def clear(draft: Draft, table: Table) -> list[str]:
    """Takes out the old values of all that the table gives. Breaks go with the old prices."""
    names = [each for name in table.parameters for each in superseded(name, table)]
    loses_levels = "unit_price" in names and not {"price_break", LEVEL} & {*table.columns}
    notes = ["The old price levels are gone with the old prices."] * (
        loses_levels and any(draft.facts("price_break"))
    )
    cleared: dict[str, None] = {}
    for name in [*names, *["price_break"] * loses_levels]:
        for fact in list(draft.facts(name)):
            fact.line.values[name] = None
            if fact.table.name != table.name and fact.table.frame:
                cleared[f"Cleared the old {name} in {fact.table.frame.area}."] = None
    return [*notes, *cleared]


def replace(draft: Draft, table: Table) -> list[str]:
    """After `clear`. Terms that the file lacks stay with their offers."""
    old = draft.tables.get(table.name)
    if old and table.name == "offers" and "unit_price" not in table.columns:
        return merge(draft, table)
    notes = _carry_terms(draft, old, table) if old and table.name == "offers" else []
    if old:
        table.frame, table.left_behind = old.frame, old
    draft.tables[table.name] = table
    return notes


def _place(draft: Draft, line: Line) -> Case:
    return tuple(pair for pair in draft.case("min_order", line) if pair[0] in _PLACE)


def _pair(case: Case) -> tuple[object, object]:
    return dict(case).get(SUPPLIER), dict(case).get(ITEM)


def _carry_terms(draft: Draft, old: Table, new: Table) -> list[str]:
    """Each old term keeps its own keys. It goes on a new row where it fits one, and else keeps a row."""
    by_place, by_pair = defaultdict(list), defaultdict(list)
    for line in new.lines:
        by_place[place := _place(draft, line)].append(line)
        by_pair[_pair(place)].append(line)
    has_wildcards = any(None in pair for pair in by_pair)
    kept, dropped = dict[str, None](), dict[str, None]()
    for line in old.lines:
        place, terms = _place(draft, line), line.only(*old.parameters).values
        pair = _pair(place)
        if pair not in by_pair and None not in pair and not has_wildcards:
            # A term such as the order cost is the supplier's, and outlives the offer on whose row it stood.
            dropped |= {name: None for name in terms if {SUPPLIER, ITEM} <= {*PARAMETERS[name].keys}}
            terms = {
                name: value
                for name, value in terms.items()
                if not {SUPPLIER, ITEM} <= {*PARAMETERS[name].keys}
            }
        for role, words in line.only(
            *(role for role in CAPTIONS if role not in new.columns or role in kept)
        ).values.items():
            for host in by_pair.get(pair, ()):
                host.values.setdefault(role, words)
                new.add_column(role)
                kept[role] = None
        if not terms:
            continue
        hosts = [
            host for host in by_place[place][:1] if all(host.values.get(n, v) == v for n, v in terms.items())
        ]
        if not hosts or LEVEL in {key for name in terms for key in PARAMETERS[name].keys}:
            hosts = [line.only(*_PLACE, *[LEVEL] * any(LEVEL in PARAMETERS[name].keys for name in terms))]
            hosts[0] = Line(hosts[0].values)
            new.lines += hosts
            by_place[place] += hosts
        hosts[0].values |= terms
        for role in hosts[0].values.keys() & {*terms, *_PLACE}:
            new.add_column(role)
        kept |= dict.fromkeys(terms)
    notes = [f"Kept {', '.join(kept)} from the old offers."] * bool(kept)
    if scaling := [name for name in ("price_per", "buying_unit_size") if name in kept]:
        notes.append(
            f"Warning: the new prices count by the old {listing(scaling)}. Clear it if they are for one unit."
        )
    return notes + [f"The removed offers took their {listing(list(dropped))} with them."] * bool(dropped)


def _covered(facts: Sequence[Fact], cases: set[Case]) -> Iterator[Fact]:
    """The old values that a new one is for too. A new price for all periods covers that of each period."""
    shapes = {tuple(key for key, _ in case) for case in cases}
    for fact in facts:
        if any(tuple(pair for pair in fact.case if pair[0] in keys) in cases for keys in shapes):
            yield fact


def merge(draft: Draft, table: Table) -> list[str]:
    """Each new value takes the cell of the old one for the same case, wherever that is, or else a new row.

    A price with breaks replaces all the levels of its offer. One without replaces the first level alone.
    """
    target = draft.tables.setdefault(table.name, Table(table.name, list(table.columns), []))
    hosts = {_host_key(draft, target, line): line for line in reversed(target.lines)}
    has_ladders, is_scattered, kept_levels = set(_LADDER) <= {*table.columns}, False, False
    for name in table.parameters:
        lines = [
            line
            for line in table.lines
            if name in line.values or (has_ladders and name in _LADDER and "unit_price" in line.values)
        ]
        new = defaultdict(list)
        for line in lines:
            new[draft.case(name, line)].append(line)
        reach = {tuple(pair for pair in case if pair[0] != LEVEL or not has_ladders) for case in new}
        if name == "open_orders":  # An order keeps its number when its date moves.
            reach = {tuple(p for p in case if p[0] != PERIOD or ORDER not in dict(case)) for case in new}
        old: dict[Case, Fact] = {}
        for each in superseded(name, table):
            facts = list(draft.facts(each))
            for fact in _covered(facts, reach):
                if each == name and name != "open_orders":
                    old.setdefault(fact.case, fact)
                fact.line.values[each] = None
            is_scattered |= each in _LADDER and any(fact.table is not target for fact in facts)
            if each == "unit_price" and not has_ladders:
                pairs = set(map(_pair, new))
                kept_levels = any(_pair(f.case) in pairs and f.line.values[each] is not None for f in facts)
        for case, own in new.items():
            for line in (line for line in own if line.values.get(name) is not None):
                if case in old:
                    fact = old[case]
                    was = fact.table.before.get(fact.line, {}).get(name)
                    fact.line.values[name] = was if as_number(was) == line.values[name] else line.values[name]
                else:
                    _add(draft, target, hosts, line, name)
    _merge_captions(draft, target, table)
    if (has_ladders and is_scattered) or (LEVEL in table.columns and target.name == "offers"):
        target.add_column(LEVEL)
    return ["The further price levels of these offers are as they were."] * kept_levels


def _host_key(draft: Draft, table: Table, line: Line) -> object:
    if table.name == "offers":
        return draft.case("unit_price", line)
    return line if table.name == "open_orders" else draft.case(table.name, line)


def _add(draft: Draft, target: Table, hosts: dict[object, Line], line: Line, name: str) -> None:
    own = line.only(*KEYS, DATE, VALID_FROM, VALID_TO, ORDER)
    if target.name == "offers" and name not in _LADDER:
        own.values.pop(LEVEL, None)
    if (
        name == "open_orders"
        and (DATE in target.columns) != (DATE in own.values)
        and {DATE, PERIOD} & {*target.columns}
    ):
        have, want = (DATE, PERIOD) if DATE in own.values else (PERIOD, DATE)
        when = (
            dict(draft.case(name, line)).get(PERIOD, "all") if want == PERIOD else own.values.get(have, "all")
        )
        own.values = {role: value for role, value in own.values.items() if role != have} | {want: when}
    if (key := _host_key(draft, target, own)) not in hosts:
        hosts[key] = Line(own.values, dict(line.cells))
        target.lines.append(hosts[key])
    hosts[key].values[name] = line.values[name]
    for role in (*own.values, name):
        if role != LEVEL or target.name != "offers":
            target.add_column(role)


def _merge_captions(draft: Draft, target: Table, table: Table) -> None:
    roles = [role for role in table.columns if role in CAPTIONS and table.name == "offers"]
    words = (
        {_pair(_place(draft, line)): line.only(*roles).values for line in reversed(table.lines)}
        if roles
        else {}
    )
    for line in target.lines if roles else ():
        for role, text in words.get(_pair(_place(draft, line)), {}).items():
            line.values[role] = text
            target.add_column(role)
