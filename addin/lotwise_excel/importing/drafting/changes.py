"""What an import added, changed and removed, in words."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from lotwise.problem.catalogue import ADDITIVE, ITEM, LEVEL, PARAMETERS, PERIOD, SUPPLIER, UNITS
from lotwise.problem.naming import amount_text, listing, period_name
from lotwise.problem.text import fold, label
from lotwise_excel.importing.drafting.draft import Case, Draft, as_number
from lotwise_excel.importing.drafting.offers import pair_name

Values = dict[Case, object]


class Change(NamedTuple):
    """Each list names the offers or the values. `totals` has the sum of a quantity, before and after."""

    table: str
    added: list[str]
    changed: list[str]
    removed: list[str]
    same: int
    totals: tuple[float, float] | None = None
    detail: str = ""

    @property
    def counts(self) -> str:
        moved = f"{len(self.added):,} added, {len(self.changed):,} changed, {len(self.removed):,} removed"
        return f"{self.table}: {moved}, {self.same:,} as before."

    def lines(self) -> list[str]:
        totals = " The total was {}, and is {}.".format(*map(amount_text, self.totals)) if self.totals else ""
        named = {
            "Added": self.added if self.same or self.changed or self.removed else [],
            "Changed": self.changed,
            "Removed": self.removed,
        }
        return [
            f"{self.counts}{self.detail}{totals}",
            *(f"  {what}: {listing(names)}." for what, names in named.items() if names),
        ]


def snapshot(draft: Draft, name: str) -> Values:
    found: Values = {}
    for fact in draft.facts(name):
        value, earlier = as_number(fact.line.values[name]), found.get(fact.case)
        if not isinstance(value, float):
            found[fact.case] = fold(value)
        else:
            found[fact.case] = value + earlier if name in ADDITIVE and isinstance(earlier, float) else value
    return found


def _case_name(draft: Draft, case: Case) -> str:
    periods = draft.members[PERIOD]
    parts = [
        period_name(periods, member) if key == PERIOD else label(member)
        for key, member in sorted(case, key=lambda pair: pair[0] == PERIOD)
        if (key, member) != (LEVEL, 1)
    ]
    if PERIOD in dict(case) and parts[1:]:
        return f"{', '.join(parts[:-1])} in {parts[-1]}"
    return ", ".join(parts) or "all"


def of_values(draft: Draft, name: str, before: Values) -> Change:
    after = snapshot(draft, name)
    kept = [case for case in after if case in before]
    changed = [
        f"{_case_name(draft, case)} ({label(before[case])} to {label(after[case])})"
        for case in kept
        if before[case] != after[case]
    ]
    added, removed = (
        [_case_name(draft, case) for case in one if case not in other]
        for one, other in ((after, before), (before, after))
    )
    totals = (
        (_total(draft, name, before), _total(draft, name, after))
        if PARAMETERS[name].unit == UNITS and name in (*ADDITIVE, "safety_stock")
        else None
    )
    return Change(name, added, changed, removed, len(kept) - len(changed), totals)


def _total(draft: Draft, name: str, values: Values) -> float:
    """A row for all periods or all items counts once for each."""
    keys = [key for key in PARAMETERS[name].keys if key == ITEM or (key == PERIOD and name in ADDITIVE)]
    total = 0.0
    for case, value in values.items():
        times = 1
        for key in (key for key in keys if key not in dict(case)):
            times *= len(draft.members[key])
        total += value * times if isinstance(value, float) else 0.0
    return total


def of_offers(draft: Draft, names: Sequence[str], before: dict[str, Values]) -> Change:
    """An offer is a supplier and an item with a price. It has changed if any of these terms has."""
    after = {name: snapshot(draft, name) for name in names}
    sides = []
    for side in (before, after):
        by_pair: dict[tuple[object, object], set[object]] = defaultdict(set)
        for name, values in side.items():
            for case, value in values.items():
                if value != 0 or name != "price_break":
                    by_pair[dict(case).get(SUPPLIER), dict(case).get(ITEM)].add((name, case, value))
        priced = {(dict(case).get(SUPPLIER), dict(case).get(ITEM)) for case in side["unit_price"]}
        sides.append({pair: terms for pair, terms in by_pair.items() if pair in priced})
    old, new = sides
    changed = [pair_name(*pair) for pair in new if pair in old and new[pair] != old[pair]]
    added, removed = (
        [pair_name(*pair) for pair in one if pair not in other] for one, other in ((new, old), (old, new))
    )
    prices = before["unit_price"], after["unit_price"]
    moved = sum(prices[0].get(case, value) != value for case, value in prices[1].items())
    detail = (
        f" There were {len(prices[0]):,} prices, and are {len(prices[1]):,}, of which {moved:,} changed."
        * bool(old)
    )
    return Change("offers", added, changed, removed, len(new) - len(added) - len(changed), detail=detail)
