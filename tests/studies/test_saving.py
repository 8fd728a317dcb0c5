"""A saving compares like with like. All cases are made up."""

import shutil

import pytest

import lotwise
from support.books import all_text, run, sheet_values, table_under
from support.cases import ROOT, best, by, small


def baselines(tables):
    return lotwise.explain(best(tables)).baselines


def test_running_stock_down_is_no_saving(tmp_path, capsys):
    path = tmp_path / "book.xlsx"
    shutil.copy(ROOT / "tests/faults/routine/saving_from_stock.xlsx", path)
    out = tmp_path / "out.xlsx"
    done = run("explain", path, "--gap", "0", "--workers", "1", "--out", out)
    baseline = done.outcome["explain"]["baselines"]["list_price"]
    assert done.code == 0
    assert (baseline["net_cost"], baseline["gain_in_stock"], baseline["saving"]) == (2000, -1000, -300)
    rows = sheet_values(out)["Why this plan"]
    for shown in (all_text(rows), capsys.readouterr().out):
        assert "saves" not in shown
        assert "it ends with 1,000 less in stock" in shown
        assert "150 more units below safety stock" in shown
    last = table_under(rows, "Line", "List-price buying")[-1]
    assert (last["Line"], last["Saving"]) == ("Like for like", -300)


@pytest.mark.parametrize("quantity", [0, 6, 25])
@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"selling_price": 7},
        {"defect_rate": 0.5, "processing_cost": 1},
        {"lead_time": 2, "initial_stock": 20},
        {"settings": {"surplus": "write off"}},
        {"settings": {"shortages": "plan anyway"}},
        {"settings": {"horizon_end": "carry on"}, "lead_time": 2, "initial_stock": 20},
        {"rebate_rate": 0.1},
    ],
    ids=str,
)
def test_one_supplier_at_one_price_saves_nothing(quantity, terms):
    """Whether the current orders buy too little or too much, and whenever they arrive."""
    for baseline in baselines(small(4, current_orders=quantity, **terms)).values():
        assert baseline.saving == pytest.approx(0, abs=1e-6)


def test_a_lower_price_is_a_saving_on_the_units_that_both_buy():
    tables = small(
        4, "ST", unit_price=by("Supplier", ("S", 2), ("T", 3)), current_orders=by("Supplier", ("T", 15))
    )
    current = baselines(tables)["current"]
    assert (current.net_cost, current.gain_in_stock, current.saving) == (180, -60, 40)


def test_list_price_buying_carries_on_as_the_plan_does():
    tables = small(6, settings={"horizon_end": "carry on"}, lead_time=2, initial_stock=20, holding_cost=0.1)
    listed = baselines(tables)["list_price"]
    assert (listed.costs["purchases"], listed.gain_on_order, listed.broken_rules) == (120, 0, ())


def test_late_demand_is_shown_apart():
    tables = small(3, settings={"shortages": "plan anyway"}, current_orders=by("Period", (3, 30)))
    current = baselines(tables)["current"]
    assert (current.saving, current.late, current.plan_late) == (0, 30, 0)
