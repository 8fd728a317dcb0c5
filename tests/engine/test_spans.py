"""Rebates and the emission cap, each with its own span. All cases are made up."""

import random
from itertools import product

import pytest

import lotwise
from lotwise.results.result import audited_plan
from support.cases import ROOT, best, by, faults, frames, load, problem, small
from support.corner_cases import least_cost_within_flat_bounds
from support.item_bound import assert_valid

ROUTINE = ROOT / "tests/faults/routine"


def rebate(periods, start, **terms):
    """S asks 10 and pays 10% back from a spend of `start`. T asks 9.5."""
    given = {
        "unit_price": by("Supplier", ("S", 10), ("T", 9.5)),
        "storage_capacity": 0,
        "rebate_rate": by("Supplier Level", ("S", 2, 0.1)),
        "rebate_break": by("Supplier Level", ("S", 2, start)),
    }
    return small(periods, "ST", **given | terms)


def rebates_by_period(result):
    return (0 - result.tables["costs"]["rebates"]).round(6).tolist()


def test_each_span_has_its_own_spend_and_payment():
    assert rebates_by_period(best(rebate(6, 300, rebate_span=3))) == [0, 0, 30, 0, 0, 30]
    assert best(rebate(6, 301, rebate_span=3)).costs["rebates"] == 0


def test_earlier_spend_counts_only_toward_the_span_under_way():
    result = best(rebate(4, 400, rebate_span=3, rebate_periods_left=1, rebate_spend=300))
    assert rebates_by_period(result) == [40, 0, 0, 0]


@pytest.mark.parametrize(("start", "earned"), [(1000, 40), (1001, 0)])
def test_a_partly_listed_span_asks_for_its_share_of_what_lacks(start, earned):
    """With 200 spent, 800 lack in 8 periods, and so 200 in the two that are listed."""
    result = best(rebate(2, start, rebate_span=10, rebate_periods_left=8, rebate_spend=200))
    assert rebates_by_period(result) == [0, earned]


def test_look_ahead_periods_count_toward_no_span():
    tables = rebate(4, 401, settings={"horizon_end": "carry on"})
    assert best(tables).net_cost == pytest.approx(380)


def test_a_rebate_is_no_reason_to_buy_for_the_look_ahead():
    tables = rebate(4, 100, settings={"horizon_end": "carry on"}, storage_capacity=None, holding_cost=0.1)
    assert best(tables).tables["orders"]["quantity"].tolist() == [10] * 4


def test_more_periods_left_than_a_span_has_is_a_fault():
    (fault,) = faults(rebate(4, 100, rebate_span=3, rebate_periods_left=4))
    assert (fault.place.table, fault.other.table) == ("rebate_periods_left", "rebate_span")
    (fault,) = faults(small(settings={"emission_span": 3, "emission_periods_left": 4}))
    assert (fault.place.table, fault.place.row) == ("settings", 1)


def capped(periods, **settings):
    """S is cheaper and emits 1 a unit. T emits nothing."""
    return small(
        periods,
        "ST",
        settings=settings,
        unit_price=by("Supplier", ("S", 1), ("T", 2)),
        unit_emissions=by("Supplier", ("S", 1)),
        storage_capacity=0,
    )


def test_each_span_of_the_cap_has_its_own_allowance():
    """Of a cap of 12 there are 3 left for period 1, 12 for periods 2 to 4, and a third for period 5."""
    result = best(capped(5, emission_cap=12, emission_span=3, emission_periods_left=1, emitted_so_far=9))
    emitted = audited_plan(result).audit.flows.emissions
    assert (emitted[0], emitted[1:4].sum(), emitted[4]) == (3, 12, 4)


def test_a_cap_that_is_overdrawn_allows_nothing_and_warns():
    tables = capped(2, emission_cap=5, emitted_so_far=6)
    assert best(tables).net_cost == 40
    assert "More has been emitted" in problem(tables).warnings[0].message


def spans_by_hand(periods, length, left):
    """The listed periods of each span, and how many periods it has from the first listed one on."""
    start, size = 0, left
    while start < periods:
        yield range(start, min(start + size, periods)), size
        start, size = start + size, length


@pytest.mark.parametrize("seed", range(25))
def test_spans_against_every_plan(seed):
    r, periods, demand = random.Random(seed), 4, 2
    rebate_span, cap_span = r.randint(1, 5), r.randint(1, 5)
    rebate_left, cap_left = r.randint(1, rebate_span), r.randint(1, cap_span)
    start, spent, cap, emitted = r.randint(10, 70), r.randint(0, 25), r.randint(3, 9), r.randint(0, 3)
    prices = [r.randint(8, 13) for _ in range(periods)]

    def cost(from_s):
        worth = [1.1 ** -(t + 1) for t in range(periods)]
        total = sum((n * prices[t] + (demand - n) * 10) * worth[t] for t, n in enumerate(from_s))
        for number, (span, size) in enumerate(spans_by_hand(periods, cap_span, cap_left)):
            if sum(from_s[t] for t in span) > (cap - (0 if number else emitted)) * len(span) / size + 1e-9:
                return float("inf")
        for number, (span, size) in enumerate(spans_by_hand(periods, rebate_span, rebate_left)):
            before, spend = 0 if number else spent, sum(from_s[t] * prices[t] for t in span)
            if spend >= (start - before) * len(span) / size - 1e-9:
                total -= 0.25 * (before + spend) * worth[span[-1]]
        return total

    settings = {"emission_cap": cap, "emission_span": cap_span, "emission_periods_left": cap_left}
    tables = rebate(
        periods,
        start,
        settings=settings | {"emitted_so_far": emitted, "discount_rate": 0.1},
        demand=demand,
        unit_price=by("Supplier Period", ("T", "all", 10), *(("S", t + 1, p) for t, p in enumerate(prices))),
        unit_emissions=by("Supplier", ("S", 1)),
        rebate_rate=by("Supplier Level", ("S", 2, 0.25)),
        rebate_span=rebate_span,
        rebate_periods_left=rebate_left,
        rebate_spend=by("Supplier", ("S", spent)),
    )
    result = best(tables)
    assert result.net_cost == pytest.approx(min(map(cost, product(range(demand + 1), repeat=periods))))
    assert lotwise.stress(result).mean == pytest.approx(result.net_cost)

    # With room to store, only the derived bounds limit an order.
    tables = {name: rows for name, rows in tables.items() if name != "storage_capacity"}
    tables["holding_cost"] = by("", [0.2])
    assert best(tables).net_cost == pytest.approx(least_cost_within_flat_bounds(problem(tables)))
    assert assert_valid(tables)


def test_a_year_of_rebate_rolls_into_the_next():
    case = load(ROUTINE / "rebate_year.json")
    tables, notes = frames(case["tables"]), []
    for _ in range(24):
        rolled = lotwise.roll_forward(lotwise.solve(tables, gap=0), tables)
        tables = rolled.tables
        notes.append(" ".join(rolled.notes))
    result, expected = lotwise.solve(tables, gap=0), case["expected"]["after_24_rolls"]
    assert (result.costs["rebates"], result.net_cost) == pytest.approx(
        (expected["rebates"], expected["net_cost"])
    )
    assert "S (2,000 spent, 10 periods left)" in notes[1]
    assert [number for number, note in enumerate(notes, 1) if "S (600 earned on 12,000)" in note] == [12, 24]


def test_what_was_emitted_rolls_until_its_span_ends():
    case = load(ROUTINE / "emission_cap.json")
    tables = frames(case["tables"])
    rolled = lotwise.roll_forward(lotwise.solve(tables, gap=0), tables, keep_end=True)
    assert lotwise.solve(rolled.tables, gap=0).net_cost == case["expected"]["rolled_net_cost"]
    assert "100 of 100" in " ".join(rolled.notes)

    for _ in range(2):
        rolled = lotwise.roll_forward(lotwise.solve(tables, gap=0), tables)
        tables = rolled.tables
    settings = dict(tables["settings"].values.tolist())
    assert settings == {
        "emission_cap": 100,
        "emission_span": 2,
        "emission_periods_left": 2,
        "emitted_so_far": 0,
    }
    assert "span has ended" in " ".join(rolled.notes)


def test_a_roll_says_which_limits_start_afresh():
    tables = frames(small(3, "ST", settings={"min_suppliers_used": 2}, max_share=0.6))
    notes = lotwise.roll_forward(lotwise.solve(tables), tables).notes
    assert any("max_share and min_suppliers_used" in note and "afresh" in note for note in notes)
