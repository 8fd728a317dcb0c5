"""The audit catches each broken rule, and a plan that fails it is never shown."""

import pytest

from lotwise import solving
from lotwise.audit import audit
from lotwise.problem.plan import Plan
from lotwise.search import portfolio
from support.cases import by, frames, problem, small

CONTRACTS = [["Contract"], ["C"]]
MADE = {"made": True, "demand": 0}

# The tables, the decisions that differ from "order 10", and the words of the violation.
BROKEN = [
    ({}, {"orders": 9}, "does not add up"),
    ({}, {"orders": 9, "closing": -1}, "0 or more"),
    ({}, {"orders": 10.5, "closing": 0.5}, "order is not whole"),
    ({"periods": 2, "unit_price": by("Period", (1, 2))}, {}, "has no price"),
    ({"lead_time": 1}, {}, "after the last period"),
    ({"supplier_capacity": 9}, {}, "exceeds supplier_capacity"),
    ({"supplier_total_capacity": 9}, {}, "supplier_total_capacity"),
    ({"min_order": 11}, {}, "min_order"),
    ({"pack_size": 4}, {}, "pack_size"),
    ({"fixed_order": 0}, {}, "fixed_order"),
    ({"contracts": CONTRACTS, "contract_minimum": 11}, {}, "contract_minimum"),
    ({"contracts": CONTRACTS, "needs_previous_order": True}, {}, "loyalty"),
    ({"truck_capacity": 4}, {"trucks": 2}, "do not fit"),
    ({"truck_capacity": 4}, {"trucks": 2.5}, "Trucks are not whole"),
    ({"suppliers": "ST", "max_suppliers": 1}, {"orders": 5}, "max_suppliers"),
    ({"suppliers": "ST", "max_share": 0.4}, {"orders": 5}, "max_share"),
    ({}, {"orders": 11, "dropped": 1}, "must be kept"),
    (
        {"settings": {"surplus": "write off"}},
        {"orders": 11, "dropped": 0.5, "closing": 0.5},
        "Stock is not whole",
    ),
    ({"storage_capacity": 0}, {"orders": 11, "closing": 1}, "storage_capacity"),
    ({"warehouse_capacity": 0}, {"orders": 11, "closing": 1}, "warehouse_capacity"),
    ({"settings": {"cap_orders_at_demand": True}}, {"orders": 11, "closing": 1}, "exceed demand"),
    ({"safety_stock": 1}, {}, "safety_stock"),
    ({}, {"orders": 9, "spot": 1}, "spot purchase has no price"),
    ({"spot_price": 1}, {"spot": 0.5, "closing": 0.5}, "spot purchase is not whole"),
    ({}, {"orders": 9, "lost": 1}, "is lost"),
    ({"backorder_cost": 1}, {"orders": 9, "owed": 1}, "owed where"),
    ({"backorder_cost": 1}, {"owed": 11, "closing": 11}, "More is owed"),
    ({}, {"orders": 9, "started": 1}, "cannot be"),
    (MADE, {"started": 0.5, "closing": 10.5}, "Production is not whole"),
    (MADE | {"production_capacity": 1}, {"started": 2, "closing": 12}, "production_capacity"),
    (
        MADE | {"machines": [["Machine"], ["M"]], "machine_time": 1, "machine_capacity": 1},
        {"started": 2},
        "machine_capacity",
    ),
    ({"budget": 19}, {}, "the budget"),
    ({"purchase_budget": 19}, {}, "purchase_budget"),
    ({"unit_emissions": 1, "settings": {"emission_cap": 9}}, {}, "emission_cap"),
]


def violations(tables, decisions):
    checked = problem(small(**tables))
    plan = Plan.empty(checked)
    for name, value in ({"orders": 10} | decisions).items():
        getattr(plan, name)[:] = value
    return audit(checked, plan).violations


def test_a_sound_plan_passes():
    assert violations({}, {}) == ()


@pytest.mark.parametrize(("tables", "decisions", "words"), BROKEN, ids=[case[2] for case in BROKEN])
def test_a_broken_rule_is_caught(tables, decisions, words):
    assert any(words in violation for violation in violations(tables, decisions))


@pytest.mark.parametrize(
    ("modelled", "words"),
    [
        ({"supplier_capacity": 99, "spot_price": 5}, "supplier_capacity"),
        ({"supplier_capacity": 9, "spot_price": 4}, "audit prices"),
        ({"supplier_capacity": 9, "spot_price": 6}, "audit prices"),
    ],
)
def test_a_wrong_model_gives_no_plan(modelled, words, monkeypatch):
    wrong = portfolio.build_model(problem(small(**modelled)))
    monkeypatch.setattr(portfolio, "build_model", lambda *_: wrong)
    monkeypatch.setattr(portfolio, "HEAD_START", 60)
    result = solving.solve(frames(small(supplier_capacity=9, spot_price=5)), gap=0)
    assert (result.status, result.net_cost, result.tables) == ("failed", None, {})
    assert words in result.errors[0]
