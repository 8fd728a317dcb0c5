"""Each term on a case small enough to check by hand. The default is 10 units of A from S at 2."""

import pytest

from support.cases import best, by, small

TWO_PRICES = by("Supplier", ("S", 2), ("T", 3))
CONTRACTS = [["Contract"], ["Plain"], ["Special"]]
MACHINE = [["Machine"], ["M"]]
RECIPE = {
    "items": "AP",
    "demand": by("Item", ("P", 10)),
    "unit_price": by("Item", ("A", 2)),
    "bill_of_materials": by("Material Item", ("A", "P", 3)),
}


def levels(*values):
    return by("Level", *enumerate(values, 1))


def periods(*values):
    return by("Period", *enumerate(values, 1))


CASES = {
    "a price of 0 is an offer": (small(unit_price=0, order_cost=5), 5),
    "order cost against holding": (small(2, order_cost=15, holding_cost=1), 40 + 15 + 10),
    "contract cost is paid once": (small(2, contract_cost=7), 47),
    "capacity sends the rest elsewhere": (
        small(1, "ST", unit_price=TWO_PRICES, supplier_capacity=6),
        12 + 12,
    ),
    "one supplier only": (
        small(1, "ST", unit_price=TWO_PRICES, max_suppliers=1, supplier_capacity=by("Supplier", ("S", 6))),
        30,
    ),
    "buy more to reach a level": (small(unit_price=levels(2, 1), price_break=levels(0, 12)), 12),
    "a whole order on a break takes its level": (
        small(unit_price=levels(2, 3), price_break=levels(0, 10)),
        30,
    ),
    "a fractional one takes the better": (
        small(unit_price=levels(2, 3), price_break=levels(0, 10), settings={"whole_units": False}),
        20,
    ),
    "incremental levels": (
        small(unit_price=levels(2, 1), price_break=levels(0, 4), discount_kind="incremental"),
        14,
    ),
    "an extra truck reaches a level": (
        small(truck_capacity=5, truck_cost=levels(10, 6), truck_break=levels(0, 3)),
        38,
    ),
    "volume fills trucks": (small(truck_capacity=5, truck_cost=10, unit_volume=2), 60),
    "no truck size means one truck": (small(truck_cost=10), 30),
    "only what ships is paid": (small(failure_rate=0.5, processing_cost=1, supplier_capacity=20), 30),
    "alpha softens failure": (
        small(demand=20, failure_rate=0.5, supplier_capacity=20, spot_price=10, settings={"alpha": 0.5}),
        30 + 50,
    ),
    "defects are lost and penalised": (small(defect_rate=0.5, defect_penalty=1), 40 + 10),
    "late units come a period on": (small(2, late_rate=0.5, late_penalty=1), 40 + 10),
    "a credit for defects": (small(defect_rate=0.5, defect_penalty=-1), 40 - 10),
    "credits above the price fill the capacity": (
        small(defect_rate=0.5, defect_penalty=-6, supplier_capacity=99),
        -99,
    ),
    "keep holds a fraction": (small(defect_rate=0.25, holding_cost=4), 28 + 2),
    "write off drops it": (small(defect_rate=0.25, holding_cost=4, settings={"surplus": "write off"}), 28),
    "opening stock is charged": (
        small(initial_stock=14, holding_cost=1, settings={"holding_charged_on": "opening stock"}),
        14,
    ),
    "storage limits buying ahead": (small(2, unit_price=periods(1, 5), storage_capacity=4), 14 + 30),
    "so does the warehouse": (small(2, items="AB", unit_price=periods(1, 5), warehouse_capacity=4), 24 + 80),
    "and the cap at demand": (
        small(2, unit_price=periods(1, 5), settings={"cap_orders_at_demand": True}),
        60,
    ),
    "and a budget": (small(2, unit_price=periods(1, 5), budget=periods(13, 99)), 13 + 35),
    "a purchase budget spares spot": (small(purchase_budget=10, spot_price=3), 10 + 15),
    "whole tracking": (small(target_stock=100, tracking_weight=0.1), 200 + 10),
    "fractional tracking": (
        small(target_stock=100, tracking_weight=0.3, settings={"whole_units": False}),
        220 - 1 / 0.3,
    ),
    "a lost sale earns nothing": (
        small(selling_price=5, lost_sale_penalty=1, supplier_capacity=6),
        12 + 4 - 30,
    ),
    "a penalty of 0 allows losing": (small(lost_sale_penalty=0), 0),
    "each buyer has a level": (
        small(
            buyers=[["Buyer"], ["X"], ["Y"]],
            demand=by("Buyer", ("X", 4), ("Y", 5)),
            selling_price=levels(9, 7),
            selling_break=levels(0, 5),
        ),
        18 - 36 - 35,
    ),
    "discounting starts in period 1": (small(2, holding_cost=9, settings={"discount_rate": 1}), 10 + 5),
    "materials feed their family": (
        small(
            items="AKL",
            family=by("Item", ("K", "A"), ("L", "A")),
            supplier_capacity=6,
            unit_price=by("Item", ("K", 2), ("L", 3)),
        ),
        12 + 12,
    ),
    "a contract minimum": (
        small(
            contracts=CONTRACTS,
            contract_minimum=by("Contract", ("Special", 15)),
            contract_discount=by("Contract", ("Special", 0.5)),
        ),
        15,
    ),
    "loyalty needs one unit before": (
        small(
            2,
            demand=periods(0, 10),
            contracts=CONTRACTS,
            contract_discount=by("Contract", ("Special", 0.5)),
            needs_previous_order=by("Contract", ("Special", "yes")),
        ),
        2 + 9,
    ),
    "deferred past the horizon and its budget": (
        small(
            contracts=CONTRACTS,
            budget=0,
            settings={"discount_rate": 1},
            payment_delay=by("Contract", ("Special", 2)),
        ),
        20 / 8,
    ),
    "production with scrap": (small(**RECIPE, production_cost=1, production_defect_rate=0.5), 120 + 20),
    "machine time": (
        small(
            **RECIPE,
            machines=MACHINE,
            machine_time=2,
            machine_capacity=12,
            setup_time=2,
            setup_cost=4,
            spot_price=by("Item", ("P", 10)),
        ),
        30 + 4 + 50,
    ),
    "production capacity": (small(**RECIPE, production_capacity=4, lost_sale_penalty=10), 24 + 60),
    "two levels of materials": (
        small(
            **RECIPE
            | {"items": "AHP", "bill_of_materials": by("Material Item", ("A", "H", 2), ("H", "P", 3))}
        ),
        120,
    ),
    "making to use up a material": (
        small(
            **RECIPE,
            initial_stock=by("Item", ("A", 300)),
            production_cost=1,
            storage_capacity=by("Item", ("A", 0)),
        ),
        100,
    ),
    "lead time and open orders": (
        small(2, lead_time=1, open_orders=periods(10, 0), unit_price=periods(4, 1)),
        40,
    ),
    "minimum and pack": (small(min_order=13, pack_size=4), 32),
    "a locked order": (small(1, "ST", unit_price=TWO_PRICES, fixed_order=by("Supplier", ("T", 4))), 12 + 12),
    "a share limit": (small(1, "ST", unit_price=TWO_PRICES, max_share=0.6), 12 + 12),
    "total supplier capacity": (small(items="AB", supplier_total_capacity=15, spot_price=4), 30 + 20),
    "safety stock": (small(safety_stock=3), 26),
    "backorders": (small(2, unit_price=periods(5, 1), backorder_cost=1), 20 + 10),
    "a rebate": (small(rebate_rate=levels(0, 0.5), rebate_break=levels(0, 30)), 15),
    "emissions": (
        small(unit_emissions=1, spot_price=9, settings={"carbon_price": 1, "emission_cap": 8}),
        24 + 18,
    ),
    "nines mean no limit": (
        small(
            order_cost=300,
            supplier_capacity=999999999999,
            truck_capacity=999999999,
            storage_capacity=1e30,
            budget=999999999,
        ),
        320,
    ),
    "a prohibitive penalty": (small(2, lost_sale_penalty=999999999, order_cost=15, holding_cost=1), 65),
    "a far-off break": (small(order_cost=300, unit_price=levels(2, 1), price_break=levels(0, 1e8)), 320),
    "one unit beside millions": (
        small(2, demand=periods(1, 5e7), order_cost=300, holding_cost=1),
        600 + 2 + 1e8,
    ),
}

IMPOSSIBLE = {
    "capacity": small(supplier_capacity=9),
    "budget": small(budget=19),
    "lead time": small(lead_time=1),
    "storage": small(min_order=20, storage_capacity=5),
    "safety stock above storage": small(safety_stock=9, storage_capacity=5),
    "initial stock above the cap": small(initial_stock=11, settings={"cap_orders_at_demand": True}),
    "a lock off the pack": small(fixed_order=11, pack_size=2),
}


@pytest.mark.parametrize("name", CASES)
def test_net_cost(name):
    tables, expected = CASES[name]
    result = best(tables)
    assert result.net_cost == pytest.approx(expected, abs=1e-3)
    assert sum(result.costs.values()) == pytest.approx(result.net_cost)


@pytest.mark.parametrize("name", IMPOSSIBLE)
def test_no_plan_is_possible(name):
    result = best(IMPOSSIBLE[name])
    assert (result.status, result.net_cost, result.tables) == ("infeasible", None, {})
