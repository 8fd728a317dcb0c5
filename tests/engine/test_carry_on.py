"""The setting horizon_end = "carry on". All cases are made up."""

import json
import random
from datetime import date, timedelta

import highspy
import pandas as pd
import pytest

import lotwise
from lotwise.exporting import write_model
from lotwise.horizon.searching import search_ahead
from lotwise.planning import find_plan
from lotwise.results.saving import fingerprint, plan_record, restore
from lotwise.search.clock import Clock
from support.cases import best, by, frames, problem, scenarios, small
from support.random_cases import open_case, tiny_case

CARRY_ON = {"horizon_end": "carry on"}
MONDAY = date(2027, 3, 1)


def steady(periods=8, suppliers="S", items="A", settings=None, **terms):
    """A demand of 10, a lead time of 3, and stock to last until then."""
    given = {"lead_time": 3, "initial_stock": 30, "holding_cost": 0.1}
    return small(periods, suppliers, items, CARRY_ON | (settings or {}), **given | terms)


def stopping(tables):
    return tables | {"settings": [row for row in tables["settings"] if row[0] != "horizon_end"]}


def week(number):
    return MONDAY + timedelta(weeks=number - 1)


def weekly(periods, **terms):
    return steady(**terms) | {"periods": [["Period"], *([week(n)] for n in range(1, periods + 1))]}


def ordered(result, item="A"):
    """The units by period."""
    orders = result.tables["orders"]
    units = orders[orders["item"] == item].groupby("period")["quantity"].sum()
    return [units.get(period, 0) for period in result.tables["costs"]["period"]]


def closing(result):
    return result.tables["stock"]["closing"].tolist()


@pytest.mark.parametrize("shortages", ["refuse", "plan anyway"])
def test_the_last_periods_go_on_ordering(shortages):
    tables = steady(settings={"shortages": shortages})
    result = best(tables)
    assert ordered(result) == [10] * 8
    assert ordered(best(stopping(tables))) == [10] * 5 + [0] * 3
    assert result.tables["orders"]["arrives"].tolist()[-4:] == [
        8,
        *(f"{n} after the last" for n in (1, 2, 3)),
    ]
    assert (result.net_cost, result.bound, result.gap) == pytest.approx((163, 163, 0))
    assert sum(result.costs.values()) == pytest.approx(result.net_cost)
    assert "at its recent rate" in result.notes[0]


def test_the_last_period_ends_with_cycle_stock_like_any_other():
    """The best lot is 40, which leaves 15 at the end of an average period."""
    cases = [steady(periods, lead_time=0, initial_stock=0, order_cost=8) for periods in range(9, 13)]
    assert [closing(best(stopping(tables)))[-1] for tables in cases] == [0] * 4
    assert 10 <= sum(closing(best(tables))[-1] for tables in cases) / 4 <= 20


def test_stop_is_the_default_and_the_argument_overrides_the_table():
    tables = steady()
    assert fingerprint(lotwise.read_problem(frames(tables), horizon_end="stop")) == fingerprint(
        problem(stopping(tables))
    )
    assert fingerprint(lotwise.read_problem(frames(stopping(tables)), horizon_end="carry on")) == fingerprint(
        problem(tables)
    )
    assert not best(stopping(tables)).notes
    with pytest.raises(ValueError, match="horizon_end"):
        lotwise.read_problem(frames(tables), horizon_end="go")


def test_materials_go_on_for_their_products():
    tables = steady(
        items="AP",
        demand=by("Item", ("P", 5)),
        unit_price=by("Item", ("A", 2)),
        initial_stock=by("Item", ("A", 30)),
        bill_of_materials=by("Material Item", ("A", "P", 2)),
        holding_cost=by("Item", ("A", 0.1), ("P", 1)),
    )
    assert ordered(best(tables)) == [10] * 8


@pytest.mark.parametrize(("shortages", "late_orders"), [("refuse", 0), ("plan anyway", 30)])
def test_a_material_that_nobody_sells_ends_its_product_unless_planned_anyway(shortages, late_orders):
    tables = steady(
        items="AMP",
        settings={"shortages": shortages},
        demand=by("Item", ("P", 10)),
        unit_price=by("Item", ("A", 2)),
        initial_stock=by("Item", ("A", 30), ("M", 80)),
        bill_of_materials=by("Material Item", ("A", "P", 1), ("M", "P", 1)),
        holding_cost=by("Item", ("A", 0.1), ("P", 1)),
    )
    result = best(tables)
    assert sum(ordered(result)[-3:]) == late_orders
    assert not result.tables["stock"][["owed", "missing"]].any(axis=None)


@pytest.mark.parametrize(
    ("terms", "note"),
    [
        ({"demand": by("Period", (8, 500))}, "one-off or ended for A"),
        ({"demand": by("Period", ("1-5", 10))}, "one-off or ended for A"),
        ({"unit_price": by("Period", ("1-4", 2)), "lead_time": 0}, "Nothing more is bought for A"),
        ({"unit_price": by("Item", ("B", 2)), "initial_stock": 80}, "Nothing more is bought for A"),
        ({"min_order": 5000, "initial_stock": 80}, "Nothing more is bought for A"),
    ],
    ids=["one-off", "ended", "expired price", "no source", "slow mover"],
)
def test_nothing_is_piled_up_for_demand_that_nobody_forecast(terms, note):
    tables = steady(items="AB", **terms)
    result = best(tables)
    assert ordered(result) == ordered(best(stopping(tables)))
    assert note in " ".join(result.notes)


def test_one_large_order_does_not_become_the_rate():
    result = best(steady(demand=by("Period", ("all", 10), (8, 900))))
    assert ordered(result)[-3:] == [10] * 3


def test_demand_in_every_other_period_goes_on_at_its_average():
    result = best(steady(demand=by("Period", *((t, 20) for t in (1, 3, 5, 7))), initial_stock=40))
    assert ordered(result)[-3:] == [10] * 3


def test_nothing_is_bought_early_to_get_round_a_capacity():
    result = best(steady(supplier_capacity=by("Period", ("1-5", 100), ("6-8", 4))))
    assert ordered(result) == [10] * 5 + [4] * 3


def test_what_perishes_is_ordered_for_its_own_period():
    result = best(steady(shelf_life=1, order_cost=50, initial_stock=0, open_orders=by("Period", ("1-3", 10))))
    assert ordered(result) == [10] * 8


def test_events_do_not_repeat_but_a_ban_throughout_does():
    result = best(steady(open_orders=by("Period", (8, 10)), fixed_order=by("Period", (8, 25))))
    assert ordered(result) == [10, 10, 10, 10, 0, 10, 10, 25]
    banned = steady(
        suppliers="ST", unit_price=by("Supplier", ("S", 2), ("T", 1)), fixed_order=by("Supplier", ("T", 0))
    )
    searched = best(banned)._searched
    assert not searched.plan.orders[:, searched.problem.offers.supplier == 1].any()


def test_an_order_that_arrives_later_can_be_locked():
    lock = by("Period Supplier Item", (8, "S", "A", 70))
    assert ordered(best(steady(fixed_order=lock, demand=by("Period", (1, 10)))))[-1] == 70


def test_a_late_lock_that_breaks_a_budget_is_diagnosed():
    tables = steady(fixed_order=by("Period Supplier Item", (8, "S", "A", 70)), budget=100)
    result = lotwise.solve(frames(tables))
    assert result.status == "infeasible"
    assert {"fixed_order", "budget"} <= {cause.place.table for cause in result.causes}


def test_look_ahead_periods_meet_no_rule_over_the_horizon():
    prices = by("Supplier", ("S", 2), ("T", 5))
    for terms in ({"max_share": 0.5}, {"min_sources": 2}, {"settings": {"min_suppliers_used": 2}}):
        orders = best(steady(suppliers="ST", unit_price=prices, **terms)).tables["orders"]
        assert orders[orders["supplier"] == "T"]["quantity"].sum() == (40 if "max_share" in terms else 1)


@pytest.mark.parametrize("shortages", ["refuse", "plan anyway"])
def test_a_budget_with_no_room_for_later_still_gives_a_plan(shortages):
    result = best(
        steady(settings={"shortages": shortages}, purchase_budget=by("Period", ("1-6", 20), ("7-8", 0)))
    )
    assert ordered(result) == [10] * 6 + [0] * 2
    assert "too little room to provide in full for A" in result.notes[-1]


@pytest.mark.parametrize(
    "terms", [{"lost_sale_penalty": by("Item", ("B", 3))}, {"settings": {"shortages": "plan anyway"}}]
)
def test_orders_for_later_take_no_room_from_listed_demand(terms):
    """From period 6 on, the budget has room for just one of the two items, and B arrives at once."""
    tables = steady(
        items="AB",
        lead_time=by("Item", ("A", 3)),
        initial_stock=by("Item", ("A", 30)),
        storage_capacity=by("Item", ("B", 0)),
        purchase_budget=by("Period", ("1-5", 40), ("6-7", 20), (8, 30)),
        **terms,
    )
    result = lotwise.solve(frames(tables), gap=0)
    assert ordered(result, "B") == [10] * 8
    assert ordered(result, "A") == [10] * 5 + [0, 0, 5]
    assert result.bound <= result.net_cost


@pytest.mark.parametrize(("budget", "holds_back"), [(100, False), (15, True)])
def test_time_is_held_back_for_a_second_search_only_where_a_limit_is_tight(budget, holds_back):
    limits, clock = [], Clock(1000, None, None)

    def search(longer, gap, own):
        limits.append(own.time_limit)
        return find_plan(longer, gap, own, "default", None)

    search_ahead(problem(steady(settings={"shortages": "plan anyway"}, budget=budget)), 0, clock, search)
    assert (limits[0] < clock.time_limit) == holds_back


def test_a_late_share_that_would_overfill_the_store_rules_no_plan_out():
    tables = steady(1, lead_time=0, initial_stock=0, late_rate=0.5, storage_capacity=0)
    result = best(tables)
    assert ordered(result) == [20]
    assert "does not provide" in result.notes[0]


def test_the_gap_is_a_share_of_the_listed_costs():
    r = random.Random(1)
    tables = steady(
        12,
        "STU",
        "ABCD",
        demand=by("Period Item", *((t, i, r.randint(5, 40)) for t in range(1, 13) for i in "ABCD")),
        unit_price=by("Supplier Item", *((s, i, r.randint(10, 14)) for s in "STU" for i in "ABCD")),
        initial_stock=150,
        order_cost=60,
    )
    result = lotwise.solve(frames(tables), gap=0.05)
    assert result.status == "optimal"
    assert result.gap == pytest.approx((result.net_cost - result.bound) / result.net_cost, abs=1e-9)
    room = result._searched.audit.pricing.net_cost - best(tables)._searched.audit.pricing.net_cost
    assert room <= result.net_cost - result.bound + 1e-6


def test_a_period_may_have_the_name_of_a_look_ahead_period():
    tables = steady(3, lead_time=1) | {"periods": [["Period"], ["first"], ["second"], ["1 after the last"]]}
    labels = best(tables)._searched.problem.periods.labels
    assert len(set(labels)) == len(labels) > 3


def test_dated_lines_past_the_horizon_are_used():
    demand = by("Date", *((week(n), 10) for n in range(1, 9)), (week(9), 25), (week(10), 3), (week(10), 4))
    tables = weekly(8, demand=demand, open_orders=by("Date", (week(11), 6)))
    result = best(tables)
    assert ordered(result)[-3:] == [25, 7, 4]
    assert result.tables["orders"]["arrives"].tolist()[-3:] == [week(9), week(10), week(11)]
    assert not problem(tables).warnings
    assert len(problem(stopping(tables)).warnings) == 2
    assert fingerprint(problem(tables)) != fingerprint(
        problem(tables | {"open_orders": by("Date", (week(11), 7))})
    )
    doubled = lotwise.sweep(frames(tables | {"initial_stock": by("", [60])}), "demand", [1], gap=0, workers=1)
    assert ordered(doubled.results[0])[-3:] == [50, 14, 14]


def test_lead_times_in_days_reach_into_later_months():
    tables = steady(lead_time=None, lead_time_days=45, initial_stock=20)
    tables["periods"] = [["Period"], *([date(2027, month, 1)] for month in range(1, 5))]
    assert best(tables).tables["orders"]["arrives"].tolist() == [
        date(2027, month, 1) for month in range(3, 7)
    ]


@pytest.mark.parametrize("is_dated", [False, True])
def test_a_roll_keeps_orders_that_arrive_past_the_horizon(is_dated):
    terms = {"lead_time": 6, "initial_stock": 60}
    tables = frames(weekly(4, **terms) if is_dated else steady(4, **terms))
    for number in range(1, 9):
        result = lotwise.solve(tables, gap=0)
        assert ordered(result) == [10] * 4
        tables = lotwise.roll_forward(result, tables).tables
        assert tables["open_orders"]["Value"].sum() == 10 * min(number, 6)


def test_a_saved_plan_comes_back_with_its_look_ahead():
    checked = problem(steady())
    result = lotwise.solve(checked, gap=0)
    record = json.loads(json.dumps(plan_record(result)))
    back = restore(checked, record, 0)
    assert (back.status, back.net_cost, back.notes) == (result.status, result.net_cost, result.notes)
    assert (back._searched.plan.orders == result._searched.plan.orders).all()
    record["look_ahead"]["periods"] += 1
    assert ordered(restore(checked, record, 0)) == ordered(result)
    assert restore(problem(stopping(steady())), record, 0) is None


def test_playing_the_plan_costs_what_it_says():
    result = best(steady(**scenarios(10)))
    assert (lotwise.stress(result).mean, lotwise.replay(result).mean) == pytest.approx((163, 163))


@pytest.mark.parametrize("terms", [{"lost_sale_penalty": 9}, {"settings": {"fill_rate_target": 0.99}}])
def test_a_hedge_keeps_ordering_to_the_end(terms):
    tables = steady(
        6, **terms, **scenarios([10, 10, 10, 10, 10, 10], [10, 10, 10, 18, 10, 10], [10, 10, 10, 2, 10, 10])
    )
    hedged = lotwise.hedge(frames(tables), time_limit=2)
    assert hedged.result.hedged
    assert min(ordered(hedged.result)[-3:]) > 0
    assert sum(ordered(hedged.result)) >= 60
    assert restore(problem(tables), plan_record(hedged.result), 0)._searched


def test_cases_and_suppliers_are_compared_like_with_like():
    tables = frames(steady(suppliers="ST", unit_price=by("Supplier", ("S", 2), ("T", 2.5))))
    what_if = pd.DataFrame([["Stop", "horizon_end", "stop"]], columns=["Case", "Input", "Value"])
    case = lotwise.compare(tables, what_if, gap=0, workers=1).tables["cases"].iloc[1]
    assert (case["difference"], case["like_for_like"], case["left_over"]) == pytest.approx((-60, 0, 0))
    values = lotwise.explain(lotwise.solve(tables, gap=0), suppliers=True, gap=0, workers=1).tables[
        "suppliers"
    ]
    assert values["cost_of_dropping"][0] == pytest.approx(80 * 0.5)
    assert values["price_cut"][1] == pytest.approx(0.2, abs=0.002)


def test_the_exported_model_has_the_look_ahead(tmp_path):
    tables, highs = steady(), highspy.Highs()
    write_model(problem(tables), tmp_path / "model.mps")
    highs.silent()
    highs.readModel(str(tmp_path / "model.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(best(tables)._searched.audit.pricing.net_cost)


def test_the_relaxation_pays_for_a_whole_minimum_order_that_the_look_ahead_calls_for(tmp_path):
    tables, highs = steady(min_order=100, initial_stock=100, holding_cost=0), highspy.Highs()
    write_model(problem(tables), tmp_path / "model.mps")
    highs.silent()
    highs.readModel(str(tmp_path / "model.mps"))
    highs.setOptionValue("solve_relaxation", True)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(200) == best(tables)._searched.audit.pricing.net_cost


def carrying_on(seed):
    r = random.Random(seed)
    tables = tiny_case(seed) if seed % 2 else open_case(seed + 2000)
    tables["settings"] += [["horizon_end", "carry on"], ["shortages", r.choice(["refuse", "plan anyway"])]]
    tables["lead_time"] = by("Supplier", ("S", r.randint(0, 1)))
    if r.random() < 0.3:
        tables["safety_cover"] = by("", [r.choice([0.5, 1, 2])])
    return tables


@pytest.mark.parametrize("seed", range(30))
def test_what_has_a_plan_under_stop_has_one_under_carry_on(seed):
    tables = carrying_on(seed)
    try:
        stopped = best(stopping(tables))
    except lotwise.InputError:
        return
    result = lotwise.solve(checked := problem(tables), diagnose=False)
    assert result.status != "failed", result.errors
    if stopped.has_plan:
        assert result.has_plan
        assert restore(checked, plan_record(result), 0)._searched
        if not checked.has("backorder_cost"):
            short = [each.tables["stock"][["owed", "missing"]].sum(axis=None) for each in (result, stopped)]
            assert short[0].sum() <= short[1].sum() + 1e-4
