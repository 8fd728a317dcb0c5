"""The setting shortages: what is planned, what is listed, and what is named. All data is made up."""

import random
from itertools import product

import pytest

import lotwise
from support.cases import best, by, faults, frames, small

ANYWAY = {"shortages": "plan anyway"}


def listed(result):
    rows = result.tables["exceptions"]
    return list(zip(rows.kind, rows["item"], rows.period, rows.quantity, strict=True))


def test_demand_inside_the_lead_time_is_served_as_soon_as_can_be_at_any_price():
    prices, leads = by("Supplier", ("S", 1), ("T", 1000)), by("Supplier", ("S", 2), ("T", 1))
    result = best(small(3, "ST", settings=ANYWAY, unit_price=prices, lead_time=leads))
    assert listed(result) == [("short", "A", 1, 10)]
    assert result.net_cost == result.costs["purchases"] == 20 * 1000 + 10
    assert "No new order can arrive before" in result.tables["exceptions"].why[0]


def test_demand_comes_before_safety_stock():
    result = best(small(3, settings=ANYWAY, initial_stock=4, safety_stock=5, supplier_capacity=9, demand=8))
    assert listed(result) == []
    result = best(small(3, settings=ANYWAY, safety_stock=5, supplier_capacity=10, demand=8))
    assert listed(result) == [("below safety stock", "A", 1, 3), ("below safety stock", "A", 2, 1)]


def test_a_price_for_being_short_still_counts():
    result = best(small(settings=ANYWAY, lost_sale_penalty=1))
    assert (result.net_cost, listed(result)) == (10, [("lost sale", "A", 1, 10)])


def test_the_other_materials_are_planned_for_the_whole_demand():
    bill = by("Material Item", ("B", "A", 2), ("C", "A", 3))
    case = small(
        items="ABC", demand=by("Item", ("A", 10)), unit_price=by("Item", ("B", 1)), bill_of_materials=bill
    )
    result = lotwise.solve(lotwise.read_problem(frames(case), plan_anyway=True))
    assert result.net_cost == 20
    assert listed(result) == [("no source", "C", 1, 30), ("lacks material", "A", 1, 10)]
    assert "plan anyway" in faults(case)[0].remedy


def test_the_worst_comes_first():
    case = small(2, items="AB", settings=ANYWAY, lead_time=1, unit_price=by("Item", ("A", 1), ("B", 9)))
    assert [item for _, item, *_ in listed(best(case))] == ["B", "A"]


def test_refusing_names_every_short_item_of_thousands_without_a_search(monkeypatch):
    items, short = [f"P{n}" for n in range(2000)], [f"P{n}" for n in range(0, 2000, 97)]
    stock = by("Item", ("all", 50), *((item, 12) for item in short))
    monkeypatch.setattr(lotwise.planning, "Portfolio", None)
    result = lotwise.solve(frames(small(26, items=items, lead_time=2, safety_stock=5, initial_stock=stock)))
    assert result.status == "infeasible"
    assert [cause.message.split()[0] for cause in result.causes if " is short in " in cause.message] == short


def best_by_trying_all(demand, stock, safety, prices, lead, least, budget, holding):
    """Units owed, then units below safety stock, then cost, over every set of orders for two items."""
    periods, found = range(len(demand[0])), []
    choices = [[0, *range(least[i], 4)] if t + lead[i] in periods else [0] for i in (0, 1) for t in periods]
    for flat in product(*choices):
        orders = flat[: len(periods)], flat[len(periods) :]
        spent = [orders[0][t] * prices[0] + orders[1][t] * prices[1] for t in periods]
        if max(spent) <= budget:
            levels = [
                (i, stock[i] + sum(orders[i][: max(t + 1 - lead[i], 0)]) - sum(demand[i][: t + 1]))
                for i in (0, 1)
                for t in periods
            ]
            owed = sum(max(-level, 0) for _, level in levels)
            below = sum(max(safety[i] - max(level, 0), 0) for i, level in levels)
            found.append((owed, below, sum(spent) + holding * sum(max(level, 0) for _, level in levels)))
    return min(found)


@pytest.mark.parametrize("seed", range(60))
def test_the_three_aims_in_order_against_brute_force(seed):
    choose = random.Random(seed)

    def pair(low, high):
        return [choose.randint(low, high) for _ in "AB"]

    demand = [[choose.randint(0, 4) for _ in range(3)] for _ in "AB"]
    terms = {
        "initial_stock": pair(0, 3),
        "safety_stock": pair(0, 2),
        "unit_price": pair(1, 4),
        "lead_time": pair(0, 1),
        "min_order": pair(1, 3),
    }
    budget, holding = choose.choice([6, 10, 99]), choose.randint(0, 2)
    result = best(
        small(
            3,
            items="AB",
            settings=ANYWAY,
            demand=by(
                "Item Period", *((i, t + 1, demand[n][t]) for n, i in enumerate("AB") for t in range(3))
            ),
            supplier_capacity=3,
            purchase_budget=budget,
            holding_cost=holding,
            **{name: by("Item", *zip("AB", values, strict=True)) for name, values in terms.items()},
        )
    )
    units = result.tables["exceptions"].groupby("kind").quantity.sum()
    ours = units.get("short", 0), units.get("below safety stock", 0), result.net_cost
    assert ours == pytest.approx(best_by_trying_all(demand, *terms.values(), budget, holding), abs=1e-4)
