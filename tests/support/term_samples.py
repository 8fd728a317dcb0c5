"""For each term that the methods meet, a small made-up case whose best plan depends on it.

Unless a sample says otherwise, 10 units of A are needed in each of three periods, from S at 2 or T at 3.
"""

from lotwise.problem.catalogue import SETTINGS
from support.cases import by, small

TWO_PRICES = by("Supplier", ("S", 2), ("T", 3))
TWO_ITEMS = {"items": "AB"}
# It pays to buy ahead.
RISING = {"unit_price": by("Period", (1, 2), (2, 4), (3, 6))}
# It pays to use both suppliers.
TAKING_TURNS = {"unit_price": by("Period Supplier", ("all", "all", 4), (1, "S", 9), (2, "T", 9), (3, "T", 9))}
TAKING_TURNS |= {"holding_cost": 9}
SPLIT = {"supplier_capacity": by("Supplier", ("S", 6))}
BREAK = {"unit_price": by("Level", (1, 3), (2, 2)), "price_break": by("Level", (2, 15)), "holding_cost": 0.2}
REBATE = {"rebate_rate": by("Supplier Level", ("T", 2, 0.5)), "rebate_break": by("Level", (2, 100))}
CAPPED = {"unit_emissions": by("Supplier", ("S", 1)), "emission_cap": 12}
EUROS = {"currencies": [["Currency"], ["EUR"]], "supplier_currency": by("Supplier", ("T", "EUR"))}
EUROS |= {"exchange_rate": 0.5}
CONTRACT = {"contracts": [["Contract"], ["C"], ["D"]], "contract_discount": by("Contract", ("D", 0.25))}
LOYAL = CONTRACT | {"needs_previous_order": by("Contract", ("D", True))}
TRUCKS = {"truck_cost": 6, "truck_capacity": 12}
TRUCK_LEVELS = TRUCKS | {"truck_cost": by("Level", (1, 6), (2, 3)), "truck_break": by("Level", (2, 3))}
HOLDING_LEVELS = {"holding_cost": by("Level", (1, 3), (2, 0.5)), "holding_break": by("Level", (2, 15))}
SELLING_LEVELS = {"selling_price": by("Level", (1, 9), (2, 7)), "selling_break": by("Level", (2, 5))}
TARGET = {"target_stock": 8, "tracking_weight": 1}
MAKING = {
    "items": "AP",
    "demand": by("Item", ("P", 10)),
    "unit_price": by("Item", ("A", 2), ("P", 9)),
    "bill_of_materials": by("Material Item", ("A", "P", 2)),
}
MACHINE = MAKING | {"machines": [["Machine"], ["M"]], "machine_time": 2, "machine_capacity": 16}
FAMILY = {"items": "AK", "demand": by("Item", ("A", 10)), "unit_price": by("Item", ("A", 3), ("K", 2))}
SIGNING = {"contract_cost": by("Supplier", ("S", 20))}

_TERMS = {
    "whole_units": {"demand": 10.5, "whole_units": False},
    "shortages": {"supplier_capacity": 4, "shortages": "plan anyway"},
    "surplus": {"min_order": 40, "holding_cost": 1, "surplus": "write off"},
    "alpha": {"failure_rate": 0.5, "supplier_capacity": 12, "alpha": 0.6},
    "discount_rate": {"discount_rate": 0.2},
    "holding_charged_on": {"initial_stock": 10, "holding_cost": 1, "holding_charged_on": "opening stock"},
    "cap_orders_at_demand": RISING | {"cap_orders_at_demand": True},
    "carbon_price": {"unit_emissions": 1, "carbon_price": 0.5},
    "emission_cap": CAPPED,
    "emission_span": CAPPED | {"emission_span": 2},
    "emission_periods_left": CAPPED | {"emission_span": 3, "emission_periods_left": 1},
    "emitted_so_far": CAPPED | {"emitted_so_far": 5},
    "min_suppliers_used": {"min_suppliers_used": 2},
    "max_suppliers_used": SPLIT | {"max_suppliers_used": 1},
    "unit_price": {"spot_price": 7},
    "price_break": BREAK,
    "discount_kind": BREAK | {"discount_kind": "incremental"},
    "supplier_capacity": SPLIT,
    "supplier_total_capacity": TWO_ITEMS | {"supplier_total_capacity": 15},
    "order_cost": {"order_cost": 15, "holding_cost": 1},
    "contract_cost": SIGNING,
    "max_suppliers": SPLIT | {"max_suppliers": 1, "holding_cost": 1},
    "min_sources": {"min_sources": 2},
    "max_sources": TAKING_TURNS | {"max_sources": 1},
    "min_order_value": {"min_order_value": 50, "holding_cost": 1},
    "min_order": {"min_order": 25, "holding_cost": 1},
    "pack_size": {"pack_size": 8},
    "fixed_order": {"fixed_order": by("Period Supplier", (2, "T", 12))},
    "max_share": {"max_share": 0.6},
    "rebate_rate": REBATE,
    "rebate_break": REBATE,
    "rebate_span": REBATE | {"rebate_span": 6},
    "supplier_currency": EUROS,
    "exchange_rate": EUROS,
    "lead_time": {"lead_time": by("Supplier", ("S", 1))},
    "open_orders": {"open_orders": by("Period", (2, 7))},
    "failure_rate": {"failure_rate": 0.5, "supplier_capacity": 12},
    "defect_rate": {"defect_rate": 0.2},
    "late_rate": {"late_rate": 0.5, "holding_cost": 1},
    "defect_penalty": {"defect_rate": 0.2, "defect_penalty": -3},
    "late_penalty": {"late_rate": 0.2, "late_penalty": 3},
    "processing_cost": {"processing_cost": 1},
    "unit_emissions": {"unit_emissions": 1, "carbon_price": 0.5},
    "contract_minimum": CONTRACT | {"contract_minimum": by("Contract", ("D", 25)), "holding_cost": 1},
    "contract_discount": CONTRACT,
    "payment_delay": CONTRACT | {"payment_delay": 2, "discount_rate": 0.2},
    "needs_previous_order": LOYAL,
    "truck_cost": TRUCKS,
    "truck_break": TRUCK_LEVELS,
    "truck_capacity": TRUCKS,
    "unit_volume": TRUCKS | {"unit_volume": 2},
    "truck_emissions": TRUCKS | {"truck_emissions": 4, "carbon_price": 1},
    "family": FAMILY | {"family": by("Item", ("K", "A"))},
    "initial_stock": {"initial_stock": 14},
    "holding_cost": RISING | {"holding_cost": 1},
    "holding_break": RISING | HOLDING_LEVELS,
    "storage_capacity": RISING | {"storage_capacity": 5},
    "warehouse_capacity": RISING | TWO_ITEMS | {"warehouse_capacity": 12},
    "safety_stock": {"safety_stock": 6},
    "safety_stock_penalty": {"safety_stock": 6, "safety_stock_penalty": 0.2},
    "shelf_life": RISING | {"shelf_life": 2},
    "target_stock": TARGET,
    "tracking_weight": TARGET,
    "demand": {},
    "spot_price": RISING | {"spot_price": 3, "holding_cost": 2},
    "lost_sale_penalty": {"lost_sale_penalty": by("Period", (2, 1))},
    "backorder_cost": {"unit_price": by("Period", (1, 6), (2, 2), (3, 2)), "backorder_cost": 1},
    "selling_price": SELLING_LEVELS,
    "selling_break": SELLING_LEVELS,
    "bill_of_materials": MAKING,
    "made": MAKING | {"made": by("Item", ("P", False))},
    "production_cost": MAKING | {"production_cost": 1},
    "production_defect_rate": MAKING | {"production_defect_rate": 0.2},
    "production_capacity": MAKING | {"production_capacity": 7},
    "machine_time": MACHINE,
    "machine_capacity": MACHINE,
    "setup_time": MACHINE | {"setup_time": 4},
    "setup_cost": MAKING | {"setup_cost": 8, "holding_cost": 0.1},
    "budget": RISING | {"budget": 44},
    "purchase_budget": RISING | {"purchase_budget": 44},
    "initial_backorders": {"initial_backorders": 5},
    "initial_stock_expiry": {
        "initial_stock": 25,
        "shelf_life": 3,
        "initial_stock_expiry": by("Period", (1, 20)),
    },
    "previous_order": LOYAL | {"previous_order": 1},
    "already_signed": SIGNING | {"already_signed": True},
    "rebate_spend": REBATE | {"rebate_spend": by("Supplier", ("T", 40))},
    "rebate_periods_left": REBATE | {"rebate_span": 6, "rebate_periods_left": 3},
    "payments_due": RISING | {"budget": 60, "payments_due": by("Period", (1, 16))},
}


def _case(terms):
    settings = {name: value for name, value in terms.items() if name in SETTINGS}
    tables = {name: value for name, value in terms.items() if name not in SETTINGS}
    return small(3, "ST", settings=settings, **{"unit_price": TWO_PRICES} | tables)


SAMPLES = {name: _case(terms) for name, terms in _TERMS.items()}
