"""A plan that holds still. All cases are made up."""

from dataclasses import replace

import numpy as np
import pytest

import lotwise
from lotwise import planning
from lotwise.stability.archive import pack, plan_as_text, plan_from_text, unpack
from lotwise.stability.input_changes import changed_inputs, snapshot
from lotwise.stability.line_changes import compared_lines
from lotwise.stability.memory import remember
from support.cases import best, by, frames, problem, small
from support.random_cases import tiny_case


def lines(result):
    return {tuple(row[:3]): row[3] for row in result.tables["orders"].values.tolist()}


def two_suppliers(price_of_t, **more):
    """S sells A and B at 10. T sells A in period 2 alone. Holding is too dear to buy ahead."""
    prices = by("Period Supplier Item", ("all", "S", "all", 10), (2, "T", "A", price_of_t))
    return small(3, "ST", "AB", **{"demand": 100, "unit_price": prices, "holding_cost": 5} | more)


def again(before, tables, gap=1e-6):
    return lotwise.solve(frames(tables), gap=gap, previous=best(before))


@pytest.mark.parametrize(("threshold", "moves"), [(4.9, True), (5.1, False)])
def test_a_line_moves_only_to_save_more_than_the_threshold(threshold, moves):
    """The switch saves 10, and it drops one line and adds one."""
    result = again(two_suppliers(11), two_suppliers(9.9, settings={"change_threshold": threshold}))
    assert ((2, "T", "A") in lines(result)) == moves
    assert result.net_cost == pytest.approx(5990 if moves else 6000)


def test_the_gap_counts_what_holding_still_costs():
    result = again(two_suppliers(11), two_suppliers(9, settings={"change_threshold": 1000}))
    assert (result.status, result.net_cost) == ("feasible", 6000)
    assert (result.bound, result.gap) == pytest.approx((5900, 100 / 6000), abs=0.01)


def test_the_first_period_stays_where_later_moves_bring_the_plan_within_the_gap():
    """The best plan saves 110, and moves the first line. Leaving that alone saves 50, which will do."""

    def case(price_of_t):
        prices = by("Period Supplier", ("all", "S", 10), (2, "T", price_of_t))
        capacity = by("Period Supplier", (2, "S", 50))
        return small(2, "ST", demand=100, unit_price=prices, supplier_capacity=capacity, holding_cost=0.2)

    assert lines(best(case(9))) == {(1, "S", "A"): 100, (2, "T", "A"): 100}
    assert lines(again(case(11), case(9), gap=0.04)) == {(1, "S", "A"): 150, (2, "T", "A"): 50}


def test_a_gap_of_0_gives_the_best_plan_whatever_the_threshold():
    result = again(two_suppliers(11), two_suppliers(9.99, settings={"change_threshold": 1000}), gap=0)
    assert (result.status, result.net_cost) == ("optimal", pytest.approx(5999))


@pytest.mark.parametrize(("gap", "net_cost"), [(0.005, 6000), (0.0001, 5990)])
def test_with_no_threshold_set_holding_still_costs_no_more_than_the_gap(gap, net_cost):
    assert again(two_suppliers(11), two_suppliers(9.9), gap).net_cost == pytest.approx(net_cost)


def test_a_tie_leaves_the_line_where_it_is():
    for first in (9, 11):
        assert lines(again(two_suppliers(first), two_suppliers(10), gap=0)) == lines(
            best(two_suppliers(first))
        )


def test_one_move_that_pays_takes_no_other_along():
    prices = by("Period Supplier Item", ("all", "S", "all", 10), (1, "T", "A", 9.99), (3, "T", "A", 5))
    after = two_suppliers(11, unit_price=prices, settings={"change_threshold": 20})
    assert [line for line in lines(again(two_suppliers(11), after)) if line[1] == "T"] == [(3, "T", "A")]


@pytest.mark.parametrize(
    ("news", "moved"),
    [
        ({"demand": by("Period Item", ("all", "all", 100), (2, "B", 130))}, {(2, "S", "B"): 130}),
        ({"supplier_capacity": by("Period Supplier Item", (2, "S", "A", 0)), "storage_capacity": 0},
         {(2, "S", "A"): None, (2, "T", "A"): 100}),
        ({"fixed_order": by("Period Supplier Item", (3, "S", "B", 150))}, {(3, "S", "B"): 150}),
    ],
)  # fmt: skip
def test_a_line_that_must_move_does_and_no_other(news, moved):
    before = lines(best(two_suppliers(11)))
    after = lines(again(two_suppliers(11), two_suppliers(11, settings={"change_threshold": 1e6}, **news)))
    assert {line: after.get(line) for line in before | after if before.get(line) != after.get(line)} == moved


def test_lines_are_found_again_when_the_lists_change():
    after = two_suppliers(9.9, settings={"change_threshold": 50})
    after |= {"items": [["Item"], ["C"], ["b"], ["A"]], "suppliers": [["Supplier"], ["T"], ["S"]]}
    result = again(two_suppliers(11), after)
    assert {supplier for _, supplier, _ in lines(result)} == {"S"}
    kinds = compared_lines(remember(best(two_suppliers(11))), result).groupby("item")["kind"].agg(set)
    assert kinds.to_dict() == {"A": {"same"}, "b": {"same"}, "C": {"added"}}


def test_unchanged_inputs_need_no_search_once_the_plan_is_proven(monkeypatch):
    first = best(two_suppliers(9))
    monkeypatch.setattr(planning, "Portfolio", None)
    result = lotwise.solve(frames(two_suppliers(9)), previous=first)
    assert (lines(result), result.status, result.bound) == (lines(first), "optimal", first.bound)


@pytest.mark.parametrize(("gap", "net_cost"), [(0.02, 6000), (0.01, 5900)])
@pytest.mark.parametrize("end", ["stop", "carry on"])
def test_unchanged_inputs_keep_their_plan_unless_it_is_beaten_by_the_gap(gap, net_cost, end):
    tables = two_suppliers(9, settings={"change_threshold": 1000, "horizon_end": end})
    held = again(two_suppliers(11, settings={"horizon_end": end}), tables)
    tables["settings"][1][1] = 1
    assert lotwise.solve(frames(tables), gap=gap, previous=held).net_cost == net_cost


@pytest.mark.parametrize("shortages", ["refuse", "plan anyway"])
@pytest.mark.parametrize("seed", range(20))
def test_any_plan_may_be_the_previous_one_of_any_problem(seed, shortages):
    """The plan keeps the rules, the bound holds, and the shortfall is the least, whatever came before."""
    tables, other = tiny_case(seed), best(tiny_case(seed + 1))
    tables["settings"] += [["shortages", shortages], ["change_threshold", 3]]
    exact = best(tables)
    if other.has_plan and exact.has_plan:
        result = lotwise.solve(frames(tables), gap=1e-7, previous=other)
        assert result.has_plan, result.errors
        assert result.bound - 1e-4 <= exact.net_cost <= result.net_cost + 1e-4
        assert remember(result).shortfall == remember(exact).shortfall
        moved = lines(exact).keys() | lines(other).keys()
        assert result.net_cost <= exact.net_cost + 3 * len(moved) + 1e-4
    elif other.has_plan:
        assert lotwise.solve(frames(tables), previous=other, diagnose=False).status == "infeasible"


def weekly(seed, items=30, periods=12, **more):
    """Lead times, packs and order costs, with two suppliers for each item at nearly the same price."""
    random, names = np.random.default_rng(seed), [f"I{n}" for n in range(items)]
    offers = [(str(s), item) for item in names for s in random.choice(list("STUV"), 2, replace=False)]
    return small(
        periods,
        "STUV",
        names,
        demand=by(
            "Period Item", *((t, i, int(random.integers(60))) for t in range(1, periods + 1) for i in names)
        ),
        unit_price=by("Supplier Item", *((*offer, round(random.uniform(9.9, 10.1), 2)) for offer in offers)),
        pack_size=by("Supplier Item", *((*offer, int(random.choice([1, 6, 10]))) for offer in offers)),
        lead_time=1,
        initial_stock=60,
        holding_cost=0.05,
        order_cost=40,
        **more,
    )


@pytest.mark.parametrize(("end", "periods", "gap"), [("stop", 12, 0.01), ("carry on", 6, 0.03)])
def test_after_a_roll_with_no_news_nine_in_ten_of_next_weeks_lines_stay(end, periods, gap):
    tables, stayed, planned = frames(weekly(1, periods=periods, settings={"horizon_end": end})), 0, 0
    result = lotwise.solve(tables, gap=gap)
    for week in (2, 3, 4):
        tables, before = lotwise.roll_forward(result, tables).tables, lines(result)
        result = lotwise.solve(tables, gap=gap, previous=result)
        due = [line for line in before if line[0] == week]
        stayed += sum(lines(result).get(line) == before[line] for line in due)
        planned += len(due)
    assert planned > 20
    assert stayed >= 0.9 * planned


CARRYING_ON = {"settings": {"horizon_end": "carry on"}, "lead_time": 1, "initial_stock": 100}


@pytest.mark.parametrize(
    ("terms", "duty"),
    [
        ({}, "firm"),
        ({"purchase_budget": 2000, "unit_price": by("Period", ("1-2", 10), (3, 20))}, "priced"),
        ({"late_rate": by("Period", (3, 0.8)), "storage_capacity": 0, "lead_time": 0}, "none"),
    ],
)
def test_unchanged_inputs_keep_their_plan_whatever_it_owed_the_look_ahead(terms, duty, monkeypatch):
    tables = two_suppliers(9, **CARRYING_ON | terms)
    first = best(tables)
    remembered = plan_from_text(plan_as_text(remember(first)))
    assert remembered.duty == duty
    if duty != "none":
        monkeypatch.setattr(planning, "Portfolio", None)
    result = lotwise.solve(frames(tables), previous=remembered)
    assert (lines(result), result.notes) == (lines(first), first.notes)
    assert (result.net_cost, result.bound) == pytest.approx((first.net_cost, first.bound))


def test_a_change_of_the_horizons_end_moves_only_the_last_lines():
    stopping = two_suppliers(9, lead_time=1, initial_stock=100)
    before, after = best(stopping), again(stopping, two_suppliers(9, **CARRYING_ON))
    assert lines(after) == lines(before) | {(3, "S", "A"): 100, (3, "S", "B"): 100}
    assert lines(again(two_suppliers(9, **CARRYING_ON), stopping)) == lines(before)


@pytest.mark.parametrize(("quantity", "duty"), [(150, "firm"), (310, "priced")])
def test_own_quantities_under_carry_on_leave_other_items_alone_and_the_gap_true(quantity, duty):
    """The larger quantity leaves no room under the emission cap for all that follows."""
    terms = CARRYING_ON | {"unit_emissions": 1, "settings": {"horizon_end": "carry on", "emission_cap": 600}}
    free = best(two_suppliers(11, **terms))
    tables = two_suppliers(11, fixed_order=by("Period Supplier Item", (1, "S", "A", quantity)), **terms)
    result = lotwise.solve(frames(tables), previous=replace(remember(free), replanned_items=["A"]))
    assert (remember(result).duty, lines(result)[1, "S", "A"]) == (duty, quantity)
    assert (lines(result)[1, "S", "B"], lines(result)[2, "S", "B"]) == (100, 100)
    room = remember(result).net_cost - remember(best(tables)).net_cost
    assert room <= result.net_cost - result.bound + 1e-6


def test_a_remembered_plan_survives_as_text_and_damage_is_noticed():
    remembered = remember(best(two_suppliers(9)))
    text = plan_as_text(remembered)
    np.testing.assert_equal(vars(plan_from_text(text).plan), vars(remembered.plan))
    assert plan_from_text(text).items == ["A", "B"]
    assert [plan_from_text(damaged) for damaged in ("", text[:200], text[4:], pack({"a": 1}))] == [None] * 4


def changes(result, tables):
    found = changed_inputs(unpack(pack(snapshot(result))), lotwise.read_problem(tables))
    return [(c.name, list(c.members.values()), *np.nan_to_num([c.before, c.after], nan=-1)) for c in found]


def test_changed_inputs_are_named_with_their_members_and_both_values():
    after = two_suppliers(
        9, settings={"discount_rate": 0.01, "time_limit": 5}, min_order=by("Item", ("B", 3))
    )
    after["items"] += [["C"]]
    del after["holding_cost"]
    assert changes(best(two_suppliers(11)), frames(after)) == [
        ("discount_rate", [], 0, 0.01),
        ("items", ["C"], -1, 1),
        ("unit_price", ["2", "T", "A"], 11, 9),
        ("min_order", ["B"], -1, 3),
        ("holding_cost", [], 5, -1),
    ]
    assert changed_inputs(snapshot(best(after)), problem(after)) == []


def test_a_roll_is_no_change_but_stock_that_differs_from_the_plan_is():
    tables = frames(weekly(2, items=3, periods=4) | {"safety_stock": by("Period", ("2-4", 5))})
    result = lotwise.solve(tables)
    rolled = dict(lotwise.roll_forward(result, tables).tables)
    assert changes(result, rolled) == []
    item, planned = rolled["initial_stock"].values[0]
    rolled["initial_stock"].loc[0, "Value"] = planned + 7
    assert changes(result, rolled) == [("initial_stock", [item], planned, planned + 7)]
