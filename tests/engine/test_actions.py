"""The table actions: open orders to move or cancel, and surplus stock. All cases are made up."""

import random
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from lotwise.audit import audit
from lotwise.audit.flows import fresh_stock, trace_flows
from lotwise.results.result import audited_plan
from support.cases import best, by, problem, small

ANYWAY = {"shortages": "plan anyway"}


def actions(case, *columns):
    table = best(case).tables["actions"]
    return table[list(columns or ("kind", "period", "to_period", "quantity"))].values.tolist()


def due(*lines):
    return by("Period Item", *((period, "A", quantity) for period, quantity in lines))


def test_an_order_that_comes_early_is_put_back_to_its_first_need():
    assert actions(small(6, initial_stock=40, open_orders=due((1, 20)))) == [["put back", 1, 5, 20]]


def test_safety_stock_counts_as_need():
    case = small(6, initial_stock=40, safety_stock=5, open_orders=due((1, 25)))
    assert actions(case) == [["put back", 1, 4, 25]]


def test_a_move_of_one_period_is_not_worth_a_call():
    assert actions(small(6, initial_stock=10, open_orders=due((1, 50)))) == []


def test_an_order_that_nothing_needs_is_cancelled_and_is_then_no_excess():
    case = small(4, initial_stock=40, open_orders=due((2, 30)))
    assert actions(case, "kind", "quantity", "value") == [["cancel", 30, 60]]


def test_of_two_orders_the_later_is_cancelled():
    assert actions(small(4, initial_stock=10, open_orders=due((2, 30), (3, 30)))) == [["cancel", 3, None, 30]]


def test_what_stays_of_a_line_is_whole_packs_and_at_least_the_minimum():
    case = small(2, open_orders=due((1, 120)))
    assert actions(case | {"pack_size": by("", [24])}, "kind", "quantity") == [["cancel", 96]]
    assert actions(case | {"min_order": by("", [100])}, "kind", "quantity") == [["excess", 100]]


def test_an_order_is_not_cancelled_for_the_surplus_of_one_that_is_only_planned():
    assert actions(small(2, min_order=200, open_orders=due((1, 5)))) == []


def test_numbered_lines_are_advised_one_by_one():
    weeks = [date(2027, 3, 1) + timedelta(7 * n) for n in range(6)]
    lines = [
        ["Order", "Supplier", "Item", "Date", "Value"],
        ["PO-1", "S", "A", date(2027, 3, 2), 30],
        ["PO-2", "S", "A", date(2027, 3, 3), 25],
        ["PO-3", "S", "A", date(2027, 3, 4), 10],
    ]
    case = small(initial_stock=5, open_orders=lines) | {"periods": [["Period"], *([week] for week in weeks)]}
    assert actions(case, "kind", "order", "supplier", "due", "to_period") == [
        ["put back", "PO-2", "S", date(2027, 3, 3), weeks[3]],
        ["cancel", "PO-3", "S", date(2027, 3, 4), None],
    ]


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"lead_time": 4, "settings": ANYWAY}, "The item is short in period 2"),
        ({"lead_time": 4, "spot_price": 5}, "buys spot"),
        ({"holding_cost": 1}, "places a new order"),
    ],
)
def test_an_order_that_comes_after_the_need_is_brought_forward(terms, words):
    case = small(4, initial_stock=10, open_orders=due((4, 30)), **terms)
    [(kind, period, to_period, quantity, why)] = actions(
        case, "kind", "period", "to_period", "quantity", "why"
    )
    assert (kind, period, to_period, quantity) == ("bring forward", 4, 2, 20)
    assert words in why and "20 of its 30" in why


def test_only_as_many_lines_are_brought_forward_as_close_the_gap():
    case = small(5, settings=ANYWAY, initial_stock=20, lead_time=9, open_orders=due((4, 20), (5, 10)))
    assert actions(case) == [["bring forward", 4, 3, 10]]


def test_a_cheap_part_counts_at_the_value_of_what_it_holds_up():
    case = small(
        3,
        items="AP",
        settings=ANYWAY,
        demand=by("Period Item", (1, "P", 10)),
        unit_price=by("Item", ("A", 0.01)),
        unit_value=by("Item", ("P", 500)),
        lead_time=2,
        bill_of_materials=by("Material Item", ("A", "P", 4)),
        open_orders=due((3, 40)),
    )
    assert actions(case, "kind", "to_period", "value", "at_stake") == [["bring forward", 1, 0.4, 5000]]


def test_material_that_waits_for_another_is_not_put_back():
    case = small(
        6,
        items="ABP",
        settings=ANYWAY,
        demand=by("Period Item", (1, "P", 10)),
        unit_price=by("Item", ("A", 1), ("B", 1)),
        lead_time=4,
        bill_of_materials=by("Material Item", ("A", "P", 1), ("B", "P", 1)),
        open_orders=due((1, 10)),
    )
    assert actions(case) == []


def test_excess_is_what_lies_beyond_all_need_and_safety_stock():
    assert actions(small(4, initial_stock=100, safety_stock=15), "kind", "quantity", "value") == [
        ["excess", 45, 90]
    ]
    assert actions(small(4, initial_stock=49)) == []


def test_carrying_on_keeps_stock_and_orders_for_the_demand_that_follows():
    settings = {"horizon_end": "carry on"}
    assert actions(small(4, settings=settings, initial_stock=80)) == []
    assert actions(small(4, settings=settings, initial_stock=100), "kind", "quantity") == [["excess", 20]]
    case = small(4, settings=settings, initial_stock=40, open_orders=due((1, 40)))
    assert actions(case) == [["put back", 1, 4, 40]]


def test_expiring_stock_is_dated_by_its_shelf_life_though_the_plan_drops_it_sooner():
    case = small(4, initial_stock=50, shelf_life=3, holding_cost=0.1)
    assert actions(case, "kind", "period", "quantity", "value") == [["expiring", 3, 20, 40]]


def test_an_order_that_replaces_expiring_stock_is_kept():
    case = small(4, initial_stock=100, shelf_life=2, open_orders=due((3, 20)))
    assert actions(case, "kind", "quantity") == [["expiring", 80]]


def test_what_has_no_room_is_written_off():
    case = small(4, settings={"surplus": "write off"}, initial_stock=50, storage_capacity=20)
    assert actions(case, "kind", "quantity", "why") == [["written off", 20, "There is no room to store it."]]


def test_trivial_amounts_are_left_out():
    stock = by("Item", ("A", 0), ("B", 0), ("C", 3))
    case = small(2, items="ABC", demand=by("Item", ("A", 1000), ("B", 1000)), initial_stock=stock)
    assert actions(case) == []


def seeded_case(seed):
    """Three bought items with many open orders, and perhaps a product made from two of them."""
    r, periods = random.Random(seed), range(1, 8)

    def per_item(*values):
        return by("Item", *((item, r.choice(values)) for item in "ABC"))

    def dated(items, *values):
        return by("Period Item", *((t, item, r.choice(values)) for t in periods for item in items))

    settings = ANYWAY | {"surplus": r.choice(["keep", "write off"]), "whole_units": r.random() < 0.5}
    tables = {
        "demand": dated("ABCP", 0, 0, 5, 12),
        "unit_price": by("Item", *((item, r.randint(1, 5)) for item in "ABCP")),
        "open_orders": dated("ABC", 0, 0, 0, 8, 30),
        "initial_stock": per_item(0, 15, 40),
        "lead_time": per_item(0, 1, 3),
        "holding_cost": per_item(0.1, 0.2, 2),
    }
    options = {
        "safety_stock": dated("ABC", 0, 6, 10),
        "safety_stock_penalty": per_item(1, 9),
        "shelf_life": per_item(2, 4, 20),
        "min_order": per_item(0, 25),
        "spot_price": per_item(4, 9),
        "lost_sale_penalty": per_item(1, 9),
        "backorder_cost": per_item(0.5, 3),
        "late_rate": per_item(0, 0.25),
        "bill_of_materials": by("Material Item", ("A", "P", 1), ("B", "P", 2)),
    }
    tables |= {name: table for name, table in options.items() if r.random() < 0.35}
    if settings["surplus"] == "write off" and r.random() < 0.5:
        tables["storage_capacity"] = per_item(12, 30)
    return small(len(periods), items="ABCP", settings=settings, **tables)


def following(case, advice):
    """The case once these orders are put back or cancelled."""
    lines = {(period, item): quantity for period, item, quantity in case["open_orders"][1:]}
    for action in advice:
        lines[action.period, action.item] -= action.quantity
        if action.kind == "put back":
            lines[action.to_period, action.item] += action.quantity
    return case | {
        "open_orders": by("Period Item", *((*key, round(units, 6)) for key, units in lines.items()))
    }


def with_stock_worked_out(changed, plan):
    """The same purchases, production and service, with the stock that is left under other open orders."""
    flows = trace_flows(changed, plan)
    fresh = fresh_stock(changed, flows.received + plan.spot + flows.produced)
    most = np.minimum(plan.closing, np.where(changed.perishes, fresh, np.inf))
    change = flows.balance(plan) - flows.opening + plan.dropped
    stock, closing, dropped = changed["initial_stock"], [], []
    for period in range(len(most)):
        left = (stock + change[period]).round(5)
        stock = np.where(changed.may_drop, np.minimum(left, most[period]), left)
        stock = np.floor(stock + 1e-6) if changed.settings.whole_stock else stock
        closing.append(stock), dropped.append(left - stock)
    return replace(plan, closing=np.array(closing), dropped=np.array(dropped).clip(0))


def check_advice(seed):
    """Returns the kinds of action that the case has."""
    case = seeded_case(seed)
    result = best(case)
    original, plan, checked = audited_plan(result)
    table = list(result.tables["actions"].itertuples())

    deferrals = [action for action in table if action.kind in ("put back", "cancel")]
    for advice in (deferrals, *([action] for action in deferrals)):
        changed = problem(following(case, advice))
        replayed = with_stock_worked_out(changed, plan)
        assert audit(changed, replayed).violations == (), advice
        assert (replayed.closing >= np.minimum(original["safety_stock"], plan.closing) - 1e-4).all(), advice

    bought = (checked.flows.arrivals - original["open_orders"] + plan.spot).cumsum(axis=0)
    short = result.tables["exceptions"]
    for action in (action for action in table if action.kind == "bring forward"):
        is_short = ((short["item"] == action.item) & (short["period"] < action.period)).any()
        assert is_short or bought[action.period - 2, "ABC".index(action.item)] > 0, action
        assert action.to_period < action.period
    return {action.kind for action in table}


def test_following_any_advice_keeps_the_plan_whole():
    kinds = set().union(*map(check_advice, range(30)))
    assert kinds == {"bring forward", "put back", "cancel", "excess", "expiring", "written off"}


@pytest.mark.parametrize("seed", range(8))
def test_solving_again_after_the_advice_buys_no_more_and_is_no_shorter(seed):
    case = seeded_case(seed)
    before = best(case)
    advice = [each for each in before.tables["actions"].itertuples() if each.kind in ("put back", "cancel")]
    after = best(following(case, advice))
    for line in ("purchases", "spot_purchases", "lost_sales", "backorders", "safety_stock"):
        assert after.costs[line] <= before.costs[line] + 1e-3
    assert (
        after.tables["exceptions"]["quantity"].sum() <= before.tables["exceptions"]["quantity"].sum() + 1e-3
    )
