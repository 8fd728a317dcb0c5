"""The rules of the simulation, each against a sum done by hand."""

import pytest

import lotwise
from lotwise.results.result import audited_plan
from lotwise.simulation.outcomes import expected
from lotwise.simulation.simulate import simulate
from support.cases import ROOT, TEMPLATE_NAMES, best, by, faults, frames, load, paper, scenarios, small
from support.random_cases import open_case, tiny_case

CASES = sorted((ROOT / "tests/cases").glob("*/*.json"))


def simulated(*outcomes, **tables):
    """The cost of the first outcome, and its stock table as lists."""
    replay = lotwise.replay(best(small(**tables) | scenarios(*outcomes)))
    return replay.tables["scenarios"]["net_cost"][0], replay.tables["stock"].to_dict("list")


def assert_reproduced(result):
    lines = lotwise.stress(result, draws=3).tables["costs"]
    assert dict(zip(lines["line"], lines["mean"], strict=True)) == pytest.approx(result.costs, abs=1e-4)


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_with_no_spread_a_plan_costs_what_it_says(path):
    result = lotwise.solve(frames(load(path)["tables"]), gap=0.2)
    problem, plan, _ = audited_plan(result)
    assert simulate(expected(problem), plan).net_cost == pytest.approx([result.net_cost], abs=1e-4)


@pytest.mark.parametrize("first", range(0, 100, 20))
def test_so_do_random_plans(first):
    results = [best(make(seed)) for seed in range(first, first + 20) for make in (tiny_case, open_case)]
    assert sum(result.has_plan for result in results) > 20
    for result in (result for result in results if result.has_plan):
        assert_reproduced(result)


@pytest.mark.parametrize("name", [name for name in TEMPLATE_NAMES if name != "fuzzy_stock_tracking"])
def test_so_do_draws_with_a_spread_of_zero(name):
    tables = {n: t for n, t in paper(name)["tables"].items() if n != "demand_membership"}
    if tables["demand"][0][0] == "Point":
        tables |= {"demand": by("", [56.625]), "defect_rate": by("", [0.075]), "late_rate": by("", [0.05])}
    tables["demand"] = [
        tables["demand"][0],
        *([*r[:-1], f"normal({r[-1]}; 0)"] for r in tables["demand"][1:]),
    ]
    result = lotwise.solve(frames(tables), gap=0.1)
    assert_reproduced(result)
    assert lotwise.stress(result, draws=3).standard_error == 0


def test_a_shortfall_draws_on_safety_stock_and_then_buys_whole_spot_units():
    cost, stock = simulated([12, 13.5], periods=2, safety_stock=3, spot_price=9, holding_cost=1)
    assert (stock["spot"], stock["closing"]) == ([0, 3], [1, 0.5])
    assert cost == 23 * 2 + 3 * 9 + 1.5


def test_nothing_is_bought_spot_ahead_of_a_price_rise():
    _, stock = simulated([10, 15], periods=2, spot_price=by("Period", (1, 3), (2, 100)))
    assert stock["spot"] == [0, 5]


@pytest.mark.parametrize(("spot", "owing", "way"), [(5, 8, "spot"), (9, 4, "owed"), (9, 8, "lost")])
def test_the_cheapest_way_covers_the_rest(spot, owing, way):
    terms = {"spot_price": spot, "backorder_cost": owing, "lost_sale_penalty": 3, "selling_price": 4}
    _, stock = simulated([14, 6], periods=2, holding_cost=1, **terms)
    assert {name: stock[name][0] for name in ("spot", "owed", "lost") if stock[name][0]} == {way: 4}


def test_the_buyer_who_costs_least_to_lose_goes_short():
    buyers = {"buyers": [["Buyer"], ["X"], ["Y"]], "lost_sale_penalty": by("Buyer", ("X", 9), ("Y", 5))}
    assert simulated(23, **buyers)[0] == 20 * 2 + 23 * 5 + 3 * 9


def test_what_is_owed_at_the_end_is_unmet_and_earns_nothing():
    cost, stock = simulated([13, 11], periods=2, backorder_cost=1, holding_cost=1, selling_price=5)
    assert (stock["owed"], stock["unmet"]) == ([3, 4], [0, 4])
    assert cost == 40 + 7 - 20 * 5


def test_demand_with_no_way_round_is_unmet_and_unpriced():
    cost, stock = simulated(13, selling_price=5)
    assert (cost, stock["unmet"], stock["lost"]) == (20 - 50, [3], [0])


def test_an_excess_cancels_planned_spot_purchases_first():
    terms = {"supplier_capacity": 6, "spot_price": 5, "holding_cost": 1}
    assert simulated(7, **terms)[0] == 12 + 5
    assert simulated(4, **terms)[0] == 12 + 2


def test_an_excess_is_stocked_up_to_capacity():
    for limit in ({"storage_capacity": 4}, {"warehouse_capacity": 8, "unit_volume": 2}):
        _, stock = simulated(3, **limit)
        assert (stock["closing"], stock["dropped"]) == ([4], [3])


def test_written_off_stock_is_rounded_down_and_dropped_at_the_end():
    cost, stock = simulated([7.5, 8], periods=2, settings={"surplus": "write off"}, holding_cost=1)
    assert (stock["closing"], stock["dropped"], cost) == ([2, 0], [0.5, 4], 42)


FACTORY = {
    "items": "AP",
    "demand": by("Item", ("P", 10)),
    "unit_price": by("Item", ("A", 2)),
    "bill_of_materials": by("Material Item", ("A", "P", 2)),
    "safety_stock": by("Item", ("A", 6)),
    "production_cost": 1,
    "lost_sale_penalty": 50,
}
MACHINE = {"machines": [["Machine"], ["M"]], "machine_time": 1, "machine_capacity": 11}


@pytest.mark.parametrize(
    ("demand", "more", "produced"),
    [
        (7, {}, 7),
        (12, {}, 12),
        (20, {}, 13),
        (20, MACHINE, 11),
        (20, {"spot_price": by("Item", ("A", 3))}, 20),
    ],
)
def test_production_moves_within_materials_and_machines(demand, more, produced):
    tables = small(**FACTORY, **more) | scenarios(demand)
    tables["scenario_demand"] = by("Item", ("P", demand))
    made = lotwise.replay(best(tables)).tables["items"].iloc[1]
    assert (made["produced"], made["lost"]) == (produced, demand - produced)


def test_a_budget_is_reported_and_not_enforced():
    replay = lotwise.replay(best(small(spot_price=9, budget=25) | scenarios(10, 15)))
    assert replay.tables["scenarios"][["net_cost", "overruns"]].values.tolist() == [[20, 0], [65, 1]]


def test_listed_rates_and_probabilities():
    tables = small(periods=2, spot_price=9, holding_cost=1, late_penalty=1) | scenarios(
        10, 10, chances=(0.75, 0.25)
    )
    tables |= {"scenario_late_rate": by("Scenario Period", (2, 1, 0.2))}
    tables |= {"scenario_defect_rate": by("Scenario Period", (2, 2, 0.1))}
    assert lotwise.replay(best(tables)).mean == pytest.approx(0.75 * 40 + 0.25 * (40 + 2 + 18 + 1))


def test_a_supplier_ships_no_more_than_its_capacity_turns_out_to_be():
    capacity = {"supplier_capacity": by("Point", (1, 4), (2, 16))}
    tables = small(spot_price=9, supplier_capacity_probability=0.5, **capacity)
    costs = lotwise.stress(best(tables)).tables["percentiles"]["net_cost"]
    assert (costs.min(), costs.max()) == (20, 4 * 2 + 6 * 9)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (scenarios(1, 2, chances=(0.5, 0.4)), "add up to 0.9"),
        (scenarios(1, 2, chances=(1,)), "2 has no probability"),
        ({"scenario_demand": by("", [3])}, "there are no scenarios"),
        (
            scenarios(1) | {"scenario_late_rate": by("", [0.6]), "defect_rate": by("", [0.5])},
            "more than 100%",
        ),
    ],
)
def test_scenarios_that_make_no_sense_are_refused(tables, words):
    assert words in faults(small() | tables)[0].message
