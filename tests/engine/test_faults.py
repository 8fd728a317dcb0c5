"""Made-up inputs on which a number is easily wrong, and others of each kind."""

from itertools import product
from math import ceil

import pytest

import lotwise
from lotwise.audit import audit
from lotwise.problem.plan import Plan
from support import books
from support.cases import ROOT, best, by, frames, load, problem, small

FAULTS = ROOT / "tests/faults/engine"
SOLVED = (
    "free_first_tier",
    "on_a_rebate_break",
    "safety_stock_dips",
    "shares_and_packs",
    "unstorable_materials",
)
FRACTIONAL = {"whole_units": False}


@pytest.mark.parametrize("search", ["default", "plain"])
@pytest.mark.parametrize("name", SOLVED)
def test_a_case_gives_its_own_right_value(name, search):
    case = load(FAULTS / f"{name}.json")
    result = lotwise.solve(frames(case["tables"]), gap=0, search=search)
    expected = case["expected"]
    assert (result.status, result.net_cost) == (expected["status"], pytest.approx(expected["net_cost"]))


@pytest.mark.parametrize(
    ("name", "ordered"),
    [("fractional_pack", [113.4]), ("conversion_dust", []), ("million_pack", [2_000_000])],
)
def test_a_workbook_gives_its_right_orders(name, ordered):
    result = lotwise.solve(books.read(FAULTS / f"{name}.xlsx").problem, gap=0)
    assert (result.status, result.tables["orders"]["quantity"].tolist()) == ("optimal", ordered)


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("surplus", ["keep", "write off"])
@pytest.mark.parametrize("pack", [22.68, 0.45359237, 1 / 3, 2.5, 30])
def test_an_order_is_whole_packs_whatever_whole_units_says(pack, surplus, whole):
    tables = small(
        demand=100.1, unit_price=1, pack_size=pack, settings={"whole_units": whole, "surplus": surplus}
    )
    assert best(tables).net_cost == pytest.approx(ceil(100.1 / pack) * pack)


def test_fractional_packs_meet_minimums_breaks_and_locks():
    bags = {"demand": 100, "unit_price": 1, "pack_size": 22.68}
    assert best(small(**bags, min_order=120)).net_cost == pytest.approx(136.08)
    assert best(small(**bags, fixed_order=136.08)).net_cost == pytest.approx(136.08)
    levels = {"unit_price": by("Level", (1, 2), (2, 1)), "price_break": by("Level", (2, 136.08))}
    assert best(small(**bags | levels)).net_cost == pytest.approx(136.08)


@pytest.mark.parametrize("surplus", ["keep", "write off"])
@pytest.mark.parametrize(("pack", "excess"), [(25_000, 0.01), (1e6, 0.5), (1e6, 1), (25e6, 1)])
def test_a_little_more_than_a_large_pack_takes_two(pack, excess, surplus):
    prices = by("Supplier", ("S", 1), ("T", 3))
    terms = {"demand": pack + excess, "unit_price": prices, "pack_size": pack, "order_cost": 5}
    result = best(small(1, "ST", settings={"surplus": surplus}, **terms))
    assert (result.status, result.net_cost) == ("optimal", 2 * pack + 5)


def test_the_audit_sees_a_few_units_beside_a_large_pack():
    checked = problem(small(demand=1_000_001, pack_size=1e6))
    plan = Plan.empty(checked)
    plan.orders[:] = 1_000_001
    assert "no multiple of pack_size" in audit(checked, plan).violations[0]


def routes(dust):
    """Ways to be short of A by so much, each with the net cost of buying nothing for it."""
    made = {"items": "AP", "unit_price": by("Item", ("A", 1)), "demand": by("Item", ("P", 1000))}
    stock = {"initial_stock": by("Item", ("A", 2000))}
    two_levels = by("Material Item", ("A", "H", 1 + dust / 2000), ("H", "P", 2))
    return {
        "stock": ({"initial_stock": 2000 - dust}, 0),
        "demand": ({"initial_stock": 2000, "demand": 2000 + dust}, 0),
        "open orders": ({"periods": 2, "open_orders": by("Period", (1, 2000), (2, 2000 - dust))}, 0),
        "safety stock": ({"initial_stock": 2500, "safety_stock": 500 + dust}, 0),
        "owed": ({"initial_stock": 2100, "initial_backorders": 100 + dust}, 0),
        "bill": (made | stock | {"bill_of_materials": by("Material Item", ("A", "P", 2 + dust / 1000))}, 0),
        "two levels": (made | stock | {"items": "AHP", "bill_of_materials": two_levels}, 0),
        "second pack": ({"demand": 2000 + dust, "pack_size": 2000}, 2000),
        "full store": ({"periods": 2, "initial_stock": 4000 - dust, "storage_capacity": 2000}, 0),
    }


def dusty(route, dust, **settings):
    terms, cost = routes(dust)[route]
    return small(settings=settings, **{"demand": 2000, "unit_price": 1, "min_order": 2000} | terms), cost


@pytest.mark.parametrize("shortages", ["refuse", "plan anyway"])
@pytest.mark.parametrize("route", routes(0))
def test_dust_buys_nothing(route, shortages):
    for dust, whole, surplus in product((9e-7, 3e-6), (True, False), ("keep", "write off")):
        tables, cost = dusty(route, dust, shortages=shortages, whole_units=whole, surplus=surplus)
        result = best(tables)
        assert (result.net_cost, len(result.tables["exceptions"]), problem(tables).warnings) == (cost, 0, ())


@pytest.mark.parametrize("route", routes(0))
def test_a_larger_speck_is_bought_with_a_warning(route):
    tables, cost = dusty(route, 0.0004)
    (warning,) = problem(tables).warnings
    assert "the need for A is just 0.0004 more" in warning.message
    assert warning.place.table in routes(0)[route][0]
    assert best(tables).net_cost == cost + 2000


@pytest.mark.parametrize("route", routes(0))
def test_the_studies_forgive_the_same_dust(route):
    tables, cost = dusty(route, 9e-7)
    result = best(tables)
    baseline = lotwise.explain(result).baselines["list_price"]
    assert (baseline.net_cost, baseline.broken_rules, lotwise.stress(result).mean) == (cost, (), cost)


def test_dust_is_no_shortage_where_nothing_can_arrive():
    assert best(small(demand=2000, initial_stock=1999.999997, lead_time=1)).net_cost == 0


def test_a_real_shortfall_is_bought_without_a_warning():
    tables, _ = dusty("stock", 0.01)
    assert (best(tables).net_cost, problem(tables).warnings) == (2000, ())
    assert best(small(demand=0.000002, unit_price=1e6, settings=FRACTIONAL)).net_cost == pytest.approx(2)


@pytest.mark.parametrize("price", [2_300, 8_900, 77_777.77, 1_234_567, 9.1e7])
@pytest.mark.parametrize("amount", [250_000, 7e6, 3.3e9])
def test_a_plan_that_sits_on_a_large_break_or_limit_passes_the_audit(price, amount):
    def net_cost(share, **terms):
        return best(
            small(demand=share * amount / price, unit_price=price, settings=FRACTIONAL, **terms)
        ).net_cost

    rebate = {"rebate_rate": by("Level", (2, 0.05)), "rebate_break": by("Level", (2, amount))}
    assert net_cost(0.97, **rebate) == pytest.approx(0.95 * amount)
    assert net_cost(0.97, min_order_value=amount) == pytest.approx(amount)
    for budget in ("budget", "purchase_budget"):
        assert net_cost(1.5, lost_sale_penalty=2 * price, **{budget: amount}) == pytest.approx(2 * amount)
