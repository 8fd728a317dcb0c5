from math import sqrt
from statistics import NormalDist

import pandas as pd
import pytest

import lotwise
from lotwise.simulation.outcomes import drawn
from support.cases import best, by, problem, scenarios, small

UNCERTAIN = small(periods=3, items="AB", demand="normal(10; 3)", late_rate="uniform(0; 10%)", spot_price=9)


def test_the_same_seed_gives_the_same_figures():
    result = best(UNCERTAIN)
    one, same, other = (lotwise.stress(result, draws=500, seed=seed) for seed in (4, 4, 5))
    assert (one.mean, one.p95, one.cvar) == (same.mean, same.p95, same.cvar)
    for name, table in one.tables.items():
        pd.testing.assert_frame_equal(table, same.tables[name])
    assert one.mean != other.mean


def test_figures_match_the_normal_loss_function():
    tables = small(demand="normal(100; 20)", spot_price=9, settings={"whole_units": False})
    tested, loss = lotwise.stress(best(tables), draws=200_000), 20 * NormalDist().pdf(0)
    assert tested.mean == pytest.approx(200 + 9 * loss, abs=4 * tested.standard_error)
    assert tested.standard_error == pytest.approx(9 * sqrt(200 - loss**2) / sqrt(200_000), rel=0.02)
    assert tested.p95 == pytest.approx(200 + 9 * 20 * 1.6449, rel=0.01)
    assert tested.cvar == pytest.approx(200 + 9 * 20 * 2.0627, rel=0.01)
    assert tested.fill_rate == pytest.approx(1 - loss / 100, abs=0.002)
    assert tested.tables["service"]["shortage_chance"][0] == pytest.approx(0.5, abs=0.01)
    assert tested.tables["histogram"]["share"].sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("given", "mean", "deviation"),
    [
        ("uniform(40; 60)", 50, 20 / sqrt(12)),
        ("poisson(6)", 6, sqrt(6)),
        ("fuzzy(40; 60; 75)", 58.75, 10.13),
        ("fuzzy(40; 55; 65; 75)", 58.75, 11.84),
        ("normal(0; 1)", 0.399, 0.584),  # clipped at 0
    ],
)
def test_draws_follow_their_form_and_are_independent(given, mean, deviation):
    draws = drawn(problem(small(periods=2, demand=given)), 100_000, (1,)).demand[:, :, 0, 0]
    assert (draws.mean(), draws.std()) == pytest.approx((mean, deviation), rel=0.01)
    assert abs(pd.DataFrame(draws).corr()[0][1]) < 0.02


def test_fuzzy_points_are_drawn_by_credibility():
    tables = small(demand=by("Point", (1, 5), (2, 9)), demand_membership=by("Point", (1, 0.4), (2, 1)))
    assert (drawn(problem(tables), 100_000, (1,)).demand == 5).mean() == pytest.approx(0.2, abs=0.005)
    assert lotwise.stress(best(tables), draws=10).fuzzy


def test_the_input_that_drives_the_risk_comes_first():
    tables = UNCERTAIN | {"demand": by("Item", ("A", "normal(10; 0.5)"), ("B", "normal(50; 20)"))}
    drivers = lotwise.stress(best(tables), draws=100).tables["drivers"]
    assert drivers[["parameter", "member"]].values.tolist() == [
        ["demand", "all"],
        ["demand", "B"],
        ["demand", "A"],
        ["late_rate", "all"],
    ]
    assert drivers["spread_drop"][1] > 0.9 > 0.05 > drivers["spread_drop"][3]


def test_every_input_can_be_drawn():
    """All at once, with so little spread that the plan's cost stands."""
    given = {
        "unit_price": 2, "order_cost": 3, "contract_cost": 4, "failure_rate": 0.1, "defect_rate": 0.1,
        "late_rate": 0.1, "defect_penalty": 1, "late_penalty": 1, "processing_cost": 1, "unit_emissions": 1,
        "contract_discount": 0.1, "truck_cost": 5, "truck_capacity": 17.3, "unit_volume": 1,
        "initial_stock": 1, "open_orders": 1, "holding_cost": 1, "storage_capacity": 90,
        "truck_emissions": 2, "warehouse_capacity": 200, "exchange_rate": 1.5, "safety_stock_penalty": 9,
        "initial_backorders": 1, "rebate_spend": 5, "payments_due": 5, "initial_stock_expiry": 0.1,
        "safety_stock": 2, "target_stock": 3, "tracking_weight": 1, "demand": 10, "spot_price": 50,
        "lost_sale_penalty": 60, "backorder_cost": 40, "selling_price": 9, "production_cost": 1,
        "production_defect_rate": 0.1, "production_capacity": 50, "machine_time": 1, "machine_capacity": 99,
        "setup_time": 1, "setup_cost": 2, "budget": 9999, "purchase_budget": 9999, "rebate_rate": 0.1,
        "supplier_capacity": 99, "supplier_total_capacity": 300, "min_order": 1,
    }  # fmt: skip
    tables = small(3, "ST", "ABP", {"whole_units": False, "carbon_price": 1})
    tables |= {name: by("", [f"normal({value}; 0.00001)"]) for name, value in given.items()}
    tables |= {
        "unit_price": by("Item", ("A", "normal(2; 0.00001)"), ("B", 3)),
        "bill_of_materials": by("Material Item", ("A", "P", "normal(2; 0.00001)")),
        "machines": [["Machine"], ["M"], ["N"]],
        "contracts": [["Contract"], ["C"]],
        "truck_types": [["Truck"], ["Van"], ["Lorry"]],
        "supplier_currency": by("Supplier", ("S", "EUR")),
        "shelf_life": by("Item", ("B", 2)),
        "buyers": [["Buyer"], ["X"], ["Y"]],
    }
    result = lotwise.solve({n: pd.DataFrame(t[1:], columns=t[0]) for n, t in tables.items()})
    tested = lotwise.stress(result, draws=7)
    assert tested.standard_error > 0
    assert tested.mean == pytest.approx(result.net_cost, abs=0.01 * result.costs["purchases"] + 10)


def test_unpriced_demand_is_reported_in_units():
    tested = lotwise.stress(best(small(demand="uniform(0; 20)")), draws=50_000)
    assert (tested.mean, tested.unmet) == pytest.approx((20, 2.5), rel=0.02)


def test_scenarios_stand_in_where_nothing_else_is_uncertain():
    tested = lotwise.stress(best(small(spot_price=9) | scenarios(10, 12, chances=(0.9, 0.1))))
    assert (tested.listed, tested.mean, tested.p95, tested.standard_error) == (
        True,
        pytest.approx(21.8),
        38,
        0,
    )


def test_a_cancel_keeps_the_draws_so_far():
    seen = []
    tested = lotwise.stress(best(UNCERTAIN), draws=1_000_000, progress=seen.append, cancel=lambda: True)
    assert 0 < tested.draws == seen[0].done < seen[0].total == 1_000_000


def test_a_result_without_a_plan_is_refused():
    with pytest.raises(ValueError, match="infeasible"):
        lotwise.stress(best(small(supplier_capacity=1)))
