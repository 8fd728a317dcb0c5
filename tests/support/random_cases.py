"""Seeded, made-up cases that mix the terms."""

import random

from support.cases import by, small


def tiny_case(seed):
    """Small enough for brute force, with every quantity on a grid of quarters."""
    r = random.Random(seed)
    periods, suppliers = r.choice([(1, "ST"), (2, "ST"), (2, "ST"), (3, "S")])
    each = range(1, periods + 1)
    makes, families = r.choice([(False, False), (False, False), (True, False), (False, True)])
    bought = "KL" if families else "A"
    sold = "P" if makes else "A"
    settings = {
        "surplus": r.choice(["keep", "write off"]),
        "discount_rate": r.choice([0, 0, 0.15]),
        "holding_charged_on": r.choice(["closing stock", "closing stock", "opening stock"]),
        "cap_orders_at_demand": not makes and r.random() < 0.1,
    }
    offers = [(s, i) for s in suppliers for i in bought]
    most = 2 if families else 4 if makes else 5

    def per(keys, members, draw):
        return by(keys, *((*(m if isinstance(m, tuple) else (m,)), draw()) for m in members))

    def levels(keys, members, low, high):
        rows = [(*(m if isinstance(m, tuple) else (m,)), level) for m in members for level in (1, 2)]
        return per(f"{keys} Level", rows, lambda: r.randint(low, high))

    def second_break(low, high):
        return by("Level", (1, 0), (2, r.randint(low, high)))

    tables = {
        "demand": per("Period Item", [(t, sold) for t in each], lambda: r.randint(0, 3 if makes else 4)),
        "unit_price": levels("Supplier Item", offers, 2, 9),
        "price_break": second_break(2, 4),
        "supplier_capacity": per("Supplier Item", offers, lambda: r.randint(most - 1, most)),
        "storage_capacity": r.randint(1, 4),
        "initial_stock": by("Item", ("A", r.randint(0, 1))),
    }
    options = [
        lambda: {
            "order_cost": per(
                "Period Supplier", [(t, s) for t in each for s in suppliers], lambda: r.randint(0, 9)
            )
        },
        lambda: {"contract_cost": per("Supplier", suppliers, lambda: r.randint(0, 12))},
        lambda: {
            "holding_cost": levels("Item", sorted({"A", sold}), 0, 4),
            "holding_break": second_break(1, 3),
        },
        lambda: {
            "truck_cost": levels("Supplier", suppliers, 1, 9),
            "truck_break": second_break(2, 3),
            "truck_capacity": r.randint(2, 3),
        },
        lambda: {"spot_price": by("Item", (sold, r.randint(8, 30)))},
        lambda: {"selling_price": levels("Item", sold, 10, 25), "selling_break": second_break(2, 3)},
        lambda: {"max_suppliers": 1, "processing_cost": r.randint(0, 2)},
        lambda: r.choice(
            [
                {"failure_rate": per("Supplier", suppliers, lambda: r.choice([0, 0.25, 0.5]))},
                {
                    "defect_rate": per("Supplier", suppliers, lambda: r.choice([0, 0.25])),
                    "defect_penalty": r.randint(-4, 6),
                    "late_rate": per("Supplier", suppliers, lambda: r.choice([0, 0.25, 0.5])),
                    "late_penalty": r.randint(-2, 6),
                },
            ]
        ),
        lambda: {
            "contracts": [["Contract"], ["C"], ["D"]],
            "contract_minimum": per("Contract", "CD", lambda: r.randint(0, 3)),
            "contract_discount": per("Contract", "CD", lambda: r.choice([-0.1, 0, 0.2])),
            "payment_delay": by("Contract", ("D", r.randint(0, 2))),
            "needs_previous_order": by("Contract", ("D", r.random() < 0.5)),
        },
        # With lost sales, a budget or a parabola could put the best stock between two quarters.
        lambda: r.choice(
            [
                {"lost_sale_penalty": r.randint(0, 15)},
                {"budget": r.randint(20, 60)},
                {"target_stock": r.choice([1, 2, 2.5]), "tracking_weight": r.randint(1, 6)},
            ]
        ),
    ]
    for option in options:
        if r.random() < 0.55:
            tables |= option()
    if makes:
        tables |= {
            "bill_of_materials": by("Material Item", ("A", "P", r.choice([0.5, 1, 2]))),
            "production_cost": r.randint(0, 3),
            "production_defect_rate": r.choice([0, 0.25]),
            "machines": [["Machine"], ["M"]],
            "machine_time": 2,
            "machine_capacity": r.randint(5, 9),
        }
    if families:
        tables["family"] = by("Item", ("K", "A"), ("L", "A"))
    return small(periods, suppliers, "AP" if makes else "AKL" if families else "A", settings, **tables)


def open_case(seed):
    """A tiny case with the further terms and no capacities, so that only derived bounds limit it."""
    r = random.Random(-seed - 1)
    tables = tiny_case(seed)
    for limit in (
        "supplier_capacity",
        "storage_capacity",
        "machine_capacity",
        "defect_penalty",
        "late_penalty",
    ):
        tables.pop(limit, None)
    tables["settings"].append(["whole_units", r.random() < 0.6])
    tables["initial_stock"] = by("Item", ("A", r.choice([0, 1, 25])))
    tables["price_break"] = by("Level", (1, 0), (2, r.choice([3, 6, 20])))
    for name, value in {
        "min_order": r.randint(2, 12),
        "pack_size": r.choice([2, 5, 1.5]),
        "safety_stock": r.randint(1, 6),
        "backorder_cost": r.randint(0, 3),
        "discount_kind": "incremental",
        "setup_cost": r.randint(1, 9),
        "max_share": r.choice([0.5, 0.7]),
    }.items():
        if r.random() < 0.25:
            tables[name] = by("", [value])
    if r.random() < 0.25:
        tables |= {"rebate_rate": by("Level", (2, 0.4)), "rebate_break": by("Level", (2, r.randint(10, 90)))}
    further = {
        "shelf_life": r.randint(1, 3),
        "safety_stock_penalty": r.randint(1, 20),
        "min_order_value": r.randint(20, 150),
        "min_sources": 2,
        "initial_backorders": by("Item", (tables["demand"][1][1], r.randint(1, 9))),
    }
    for name, value in further.items():
        if seed >= 2000 and r.random() < 0.35:
            tables[name] = value if isinstance(value, list) else by("", [value])
    return tables
