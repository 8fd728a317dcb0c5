import os
from functools import partial

import pytest
from distributed import LocalCluster

import lotwise
from lotwise.studies.parallel import Running, run_jobs
from support.cases import by, frames, paper, small

TWO = small(periods=2, suppliers="ST", unit_price=by("Supplier", ("S", 2), ("T", 3)), holding_cost=5)
COLUMNS = ["Case", "Input", "Period", "Supplier", "Value", "Change"]


def compare(tables, *rows, columns=COLUMNS, **options):
    return lotwise.compare(frames(tables), frames({"": [columns, *rows]})[""], gap=0, **options)


def test_the_alpha_sweep_gives_the_three_npvs():
    tables = frames(paper("contracts_and_shortage")["tables"])
    swept = lotwise.sweep(tables, "alpha", [0, 0.5, 1], gap=0, time_limit=900)
    steps = swept.tables["steps"]
    assert (-steps["net_cost"]).tolist() == pytest.approx([563.3854, 635.6608, 758.6064], abs=1e-3)
    assert (steps["received"] < steps["ordered"] - 1e-6).tolist() == [True, True, False]
    assert swept.tables["suppliers"].groupby("value")["share"].sum().tolist() == pytest.approx([1, 1, 1])
    assert set(swept.tables["contracts"]["contract"]) <= {"Standard", "Loyalty", "Deferred"}


def test_by_default_alpha_goes_from_0_to_1_in_11_steps():
    swept = lotwise.sweep(frames(small(failure_rate=0.5, settings={"whole_units": False})))
    assert (swept.name, swept.values) == ("alpha", tuple(n / 10 for n in range(11)))
    assert swept.tables["steps"]["ordered"].tolist() == pytest.approx(
        [10 / (0.5 + n / 20) for n in range(11)]
    )


def test_a_parameter_goes_by_percentages_and_an_infeasible_step_loses_no_other():
    tables = TWO | {"supplier_capacity": by("Supplier", ("S", 10), ("T", 4))}
    swept = lotwise.sweep(frames(tables), "Demand", ["-50%", 0.2, 0.5], gap=0)
    assert [result.net_cost for result in swept.results] == [20, 52, None]
    assert swept.tables["steps"]["status"].tolist() == ["optimal", "optimal", "infeasible"]
    assert swept.chosen_throughout == ("S",)


def test_a_choice_goes_through_its_words():
    swept = lotwise.sweep(frames(small(initial_stock=15, holding_cost=1)), "surplus", workers=1)
    assert dict(swept.tables["steps"][["value", "net_cost"]].values) == {"keep": 5, "write off": 0}


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("unit_prize", None, 'Did you mean "unit_price"'),
        ("truck_cost", None, "no values to change"),
        ("discount_rate", None, "needs a range"),
        ("alpha", [2], "over 100%"),
        ("demand", [20], "2000%"),
    ],
)
def test_a_sweep_that_makes_no_sense_is_refused(name, values, words):
    with pytest.raises(lotwise.InputError, match=words):
        lotwise.sweep(frames(TWO), name, values)


def test_cases_stand_beside_the_base_with_the_orders_that_change():
    compared = compare(
        TWO,
        ("S +8%", "unit_price", None, "S", None, 0.08),
        ("S out", "supplier_capacity", "2-2", "S", 0, None),
        ("Both up", "demand", None, None, None, "+20%"),
        (None, "discount_rate", None, None, "100%", None),
        ("All out", "supplier_capacity", None, None, 0, None),
        ("No sense", "late_rate", None, None, 0.6, None),
        ("No sense", "defect_rate", None, None, 0.6, None),
    )
    cases = compared.tables["cases"]
    assert cases["case"].tolist() == ["Base", "S +8%", "S out", "Both up", "All out", "No sense"]
    assert cases["difference"][:4].tolist() == pytest.approx([0, 3.2, 10, 18 - 40])
    assert cases["status"][4:].tolist() == ["infeasible", "failed"]
    assert "more than 100%" in compared.results["No sense"].errors[0]
    assert cases["changes"][2] == "supplier_capacity = 0 for period 2-2, S"
    orders = compared.tables["orders"]
    assert orders[orders["case"] == "S out"].values[:, 1:].tolist() == [
        [2, "S", "A", 10, 0, -10],
        [2, "T", "A", 0, 10, 10],
    ]


def test_a_price_for_all_items_makes_no_new_offer():
    tables = small(suppliers="ST", items="AB", unit_price=by("Supplier Item", ("S", "all", 2), ("T", "A", 3)))
    columns = ["Case", "Input", "Supplier", "Item", "Value"]
    rows = [("Cheap", "unit_price", "T", None, 1), ("New", "unit_price", "T", "B", 0.5)]
    assert compare(tables, *rows, columns=columns).tables["cases"]["net_cost"].tolist() == [40, 30, 25]


def test_every_bad_row_is_reported_with_its_place():
    with pytest.raises(lotwise.InputError) as caught:
        compare(
            TWO,
            ("A", "price", None, None, None, 0.1),
            ("B", "demand", None, "S", None, 0.1),
            ("C", "demand", 9, None, None, 0.1),
            ("D", "demand", None, None, 5, 0.1),
            ("E", "demand", None, None, None, 20),
            ("Base", "demand", None, None, 5, None),
        )
    places = [(fault.place.row, fault.place.column) for fault in caught.value.faults]
    assert places == list(enumerate(["Input", "Supplier", "Period", "Input", "Change", "Case"]))


def test_a_crashed_solve_loses_no_other():
    def job(crashes, stopped):
        return os._exit(1) if crashes else "done"

    results = run_jobs(
        [partial(job, crashes) for crashes in (False, True, False, False)], Running(workers=2), str
    )
    assert [result[:19] for result in results] == ["done", "The solve broke off", "done", "done"]


@pytest.fixture
def scheduler():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster:
        yield cluster.scheduler_address


@pytest.mark.parametrize("where", ["cores", "cluster"])
def test_progress_and_cancel(where, request):
    address = request.getfixturevalue("scheduler") if where == "cluster" else None
    tables, seen = frames(paper("discounts_and_uncertainty")["tables"]), []
    options = {"gap": 0, "time_limit": 3600, "workers": 2, "scheduler": address, "progress": seen.append}
    swept = lotwise.sweep(tables, cancel=lambda: len(seen) > 8, **options)
    assert (seen[0].done, seen[0].total) == (0, 5)
    assert sum("stopped" in " ".join(result.errors) for result in swept.results) >= 3


def test_a_cluster_gives_the_same_results(scheduler):
    here, there = (lotwise.sweep(frames(TWO), scheduler=address) for address in (None, scheduler))
    assert there.tables["steps"].equals(here.tables["steps"])
    assert there.tables["steps"]["net_cost"].tolist() == [32, 36, 40, 44, 48]
    assert compare(TWO, ("Up", "demand", 1, None, 20, None), scheduler=scheduler).results["Up"].net_cost == 60
