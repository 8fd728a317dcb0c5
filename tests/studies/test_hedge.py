from itertools import product
from statistics import NormalDist

import pytest

import lotwise
from support import simulation
from support.cases import ROOT, best, by, frames, load, paper, scenarios, small

NEWSVENDOR = {"demand": "normal(100; 20)", "holding_cost": 1, "settings": {"whole_units": False}}


def hedge(tables, **options):
    return lotwise.hedge(frames(tables), **{"time_limit": 600, "draws": 20_000} | options)


def quantities(hedged):
    return hedged.result.tables["orders"]["quantity"].tolist()


@pytest.mark.parametrize(
    ("terms", "shortage"),
    [
        ({"spot_price": 10}, 10),
        ({"lost_sale_penalty": 1, "selling_price": 3}, 4),
        ({"backorder_cost": 20}, 20),
    ],
)
def test_one_item_for_one_period_is_the_newsvendor(terms, shortage):
    closed_form = NormalDist(100, 20).inv_cdf((shortage - 2) / (shortage + 1))
    assert quantities(hedge(small(**NEWSVENDOR, **terms))) == [pytest.approx(closed_form, abs=0.4)]


def test_the_newsvendor_over_listed_outcomes_is_exact():
    tables = small(spot_price=10, holding_cost=1) | scenarios(4, 10, 17, 30, chances=(0.3, 0.3, 0.2, 0.2))
    hedged = hedge(tables)
    assert quantities(hedged) == [17]  # the first demand with 8/11 of the probability at or below it
    assert hedged.stress.mean == pytest.approx(34 + 0.3 * 13 + 0.3 * 7 + 0.2 * 130)
    assert hedged.result.hedged and hedged.result.bound is None


def test_weight_on_cvar_guards_against_the_rare_outcome():
    tables = small(spot_price=10) | scenarios(10, 30, chances=(0.96, 0.04))
    assert quantities(hedge(tables)) == [10]
    assert quantities(hedge(tables, risk_weight=0.5)) == [30]


def test_unpriced_demand_needs_a_fill_rate_target_and_then_meets_it():
    tables = small(**NEWSVENDOR)
    with pytest.raises(lotwise.InputError, match="A is unpriced, so a hedge needs a fill-rate target"):
        hedge(tables)
    hedged = hedge(tables, fill_rate_target=0.99)
    assert quantities(hedged) == [pytest.approx(100 + 20 * 1.256, abs=1)]  # where the normal loss is 0.05
    assert hedged.stress.fill_rate >= 0.9895 > hedged.plain_stress.fill_rate


def test_so_does_certain_demand_with_uncertain_supply():
    with pytest.raises(lotwise.InputError, match="fill-rate target"):
        hedge(small(defect_rate="uniform(0; 40%)"))


def test_no_outcome_may_buy_spot_ahead():
    """Seeing its future, the high outcome would buy at 3 in period 1, and no more would be ordered."""
    tables = small(periods=2, spot_price=by("Period", (1, 3), (2, 50))) | scenarios([10, 10], [10, 20])
    hedged = hedge(tables)
    assert sum(quantities(hedged)) == 30
    assert hedged.stress.mean == 60


def test_a_reliable_supplier_is_worth_its_price():
    tables = small(suppliers="ST", unit_price=by("Supplier", ("S", 2), ("T", 3)), spot_price=40, order_cost=5)
    tables |= scenarios(10, 10, chances=(0.9, 0.1)) | {
        "scenario_defect_rate": by("Scenario Supplier", (2, "S", 1))
    }
    assert hedge(tables).result.tables["orders"][["supplier", "quantity"]].values.tolist() == [["T", 10]]


def test_listed_outcomes_against_every_possible_pair_of_orders():
    terms = {"unit_price": by("Level", (1, 4), (2, 3)), "price_break": by("Level", (2, 8)), "order_cost": 4}
    tables = small(periods=2, demand=4, spot_price=12, holding_cost=1, **terms) | scenarios(
        [2, 3], [6, 4], [4, 8]
    )

    def mean_cost(orders):
        cost = sum(4 + quantity * (3 if quantity >= 8 else 4) for quantity in orders if quantity)
        for demands in ([2, 3], [6, 4], [4, 8]):
            stock = 0
            for quantity, demand in zip(orders, demands, strict=True):
                stock += quantity - demand
                cost, stock = cost + (stock if stock > 0 else -12 * stock) / 3, max(stock, 0)
        return cost

    assert hedge(tables).stress.mean == pytest.approx(min(map(mean_cost, product(range(15), repeat=2))))


def test_a_hedged_plan_keeps_the_rules():
    tables = small(**NEWSVENDOR, spot_price=100, pack_size=7, purchase_budget=230)
    assert quantities(hedge(tables)) == [112]


@pytest.mark.parametrize("name", ["mixed_03", "mixed_09", "mixed_13", "mixed_18"])
def test_hedges_combine_with_the_other_terms(name):
    tables = load(ROOT / f"tests/cases/wide/{name}.json")["tables"]
    header, *rows = tables["demand"]
    tables["demand"] = [header, *([*row[:-1], f"normal({row[-1]}; {row[-1] / 4})"] for row in rows)]
    hedged = hedge(tables, time_limit=4, fill_rate_target=0.9, draws=2000)
    assert lotwise.audit.audit(*hedged.result._audited[:2]).violations == ()
    assert hedged.result.net_cost >= hedged.plain.bound - 1e-6


def test_with_nothing_uncertain_the_plain_plan_stands():
    hedged = hedge(small())
    assert (hedged.result.hedged, hedged.result.net_cost, hedged.stress.mean) == (False, 20, 20)


def test_without_a_plan_it_says_why():
    assert hedge(small(supplier_capacity=1)).result.status == "infeasible"


def test_a_cancel_keeps_the_best_plan_so_far():
    tables = small(**NEWSVENDOR, spot_price=10)
    assert hedge(tables, plain=best(tables), cancel=lambda: True).result.has_plan


def test_the_papers_case_agrees_with_an_independent_simulation():
    hedged = hedge(paper("discounts_and_uncertainty")["tables"], time_limit=20)
    orders = hedged.result.tables["orders"].to_dict("records")
    assert hedged.stress.mean == pytest.approx(simulation.mean_cost(orders, 10_000), rel=0.003)
    assert hedged.stress.mean < hedged.plain_stress.mean
