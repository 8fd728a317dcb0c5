"""Made-up cases of any size: periods, suppliers, items and a seed."""

import random
from math import ceil, sin

from support.cases import by, small


def _demand(r, periods, means):
    rows = []
    for item, mean in means.items():
        phase = r.uniform(0, 6.3)
        for period in range(1, periods + 1):
            rows.append(
                (period, item, max(round(mean * (1 + 0.3 * sin(phase + period / 2) + r.gauss(0, 0.2))), 0))
            )
    return by("Period Item", *rows)


def _levels(r, offers, prices, usual):
    rates, breaks = [], []
    for supplier, item in offers:
        price, start = prices[item] * r.uniform(0.92, 1.08), 10 * ceil(usual[item] * r.uniform(1, 2.5) / 10)
        rates += [
            (supplier, item, 1, round(price, 2)),
            (supplier, item, 2, round(price * r.uniform(0.92, 0.97), 2)),
        ]
        breaks.append((supplier, item, 2, start))
    return {
        "unit_price": by("Supplier Item Level", *rates),
        "price_break": by("Supplier Item Level", *breaks),
    }


def production(periods, suppliers, items, seed):
    """Half materials, a sixth parts and the rest products, on three machines with setups, 80% loaded."""
    r, sellers = random.Random(seed), [f"S{n}" for n in range(suppliers)]
    materials, parts = [f"R{n}" for n in range(items // 2)], [f"C{n}" for n in range(items // 6)]
    products = [f"P{n}" for n in range(items - len(materials) - len(parts))]
    usual, bill = dict.fromkeys(materials + parts, 0) | {p: r.randint(20, 120) for p in products}, []
    demand = _demand(r, periods, {product: usual[product] for product in products})
    for item in products + parts:
        for material in r.sample(materials, 2) + r.sample(parts, item in products):
            bill.append((material, item, r.randint(1, 3)))
            usual[material] += bill[-1][2] * usual[item]
    made = [(f"M{n % 3}", item) for n, item in enumerate(parts + products)]
    load = {
        machine: sum(usual[item] + 15 for m, item in made if m == machine) for machine in ("M0", "M1", "M2")
    }
    offers = [(supplier, material) for material in materials for supplier in r.sample(sellers, 3)]
    return small(
        periods,
        sellers,
        materials + parts + products,
        demand=demand,
        **_levels(r, offers, {m: r.uniform(2, 9) for m in materials}, {m: usual[m] + 10 for m in materials}),
        bill_of_materials=by("Material Item", *bill),
        machines=[
            ["Machine", "machine_capacity"],
            *([machine, ceil(time / 0.8)] for machine, time in load.items()),
        ],
        machine_time=by("Machine Item", *((*pair, 1) for pair in made)),
        setup_time=by("Machine Item", *((*pair, r.randint(10, 30)) for pair in made)),
        setup_cost=by("Item", *((item, r.randint(100, 600)) for _, item in made)),
        holding_cost=by("Item", *((item, {"R": 0.1, "C": 0.5, "P": 1.5}[item[0]]) for item in usual)),
        initial_stock=by("Item", *((product, usual[product] // 2) for product in products)),
        order_cost=by("Supplier", *((supplier, r.randrange(100, 400, 10)) for supplier in sellers)),
        lost_sale_penalty=300,
    )


def contracts(periods, suppliers, items, seed):
    """Three contracts, rebates, packs, minimum order values, and at most two suppliers an item and period."""
    r, sellers, names = (
        random.Random(seed),
        [f"S{n}" for n in range(suppliers)],
        [f"I{n}" for n in range(items)],
    )
    usual, prices = {item: r.randint(30, 200) for item in names}, {item: r.uniform(5, 30) for item in names}
    offers = [(supplier, item) for item in names for supplier in r.sample(sellers, 3)]
    spend = sum(usual[item] * prices[item] for item in names) * periods / suppliers
    terms = ("Contract", "contract_minimum", "contract_discount", "payment_delay", "needs_previous_order")
    return small(
        periods,
        sellers,
        names,
        {"discount_rate": 0.01},
        demand=_demand(r, periods, usual),
        **_levels(r, offers, prices, usual),
        contracts=[
            list(terms),
            ["Plain", 0, 0, 0, "no"],
            ["Loyal", 60, 0.04, 0, "yes"],
            ["Deferred", 150, -0.01, 3, "no"],
        ],
        pack_size=by("Item", *((item, r.choice([1, 5, 10])) for item in names)),
        supplier_capacity=by(
            "Supplier Item", *((s, i, 10 * ceil(usual[i] * r.uniform(0.1, 0.4))) for s, i in offers)
        ),
        rebate_rate=by(
            "Supplier Level", *((supplier, 2, r.choice([0.01, 0.02, 0.03])) for supplier in sellers)
        ),
        rebate_break=by("Supplier Level", *((s, 2, round(spend * r.uniform(0.8, 1.6))) for s in sellers)),
        order_cost=by("Supplier", *((supplier, r.randrange(100, 400, 10)) for supplier in sellers)),
        contract_cost=by("Supplier", *((supplier, r.randrange(500, 3000, 100)) for supplier in sellers)),
        holding_cost=by("Item", *((item, round(prices[item] * 0.02, 3)) for item in names)),
        spot_price=by("Item", *((item, round(prices[item] * 2, 2)) for item in names)),
        min_order_value=2000,
        max_suppliers=2,
    )
