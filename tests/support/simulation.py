"""A simulation of discounts_and_uncertainty in plain Python. It shares no code with Lotwise."""

import random
from math import ceil, floor
from statistics import fmean

from support.cases import paper

TABLES = paper("discounts_and_uncertainty")["tables"]
POINTS = [30, 35, 40, 45, 50, 55, 60, 65, 70, 75]
CREDIBILITY = [0.05, 0.05, 0.1, 0.075, 0.1, 0.05, 0.2, 0.125, 0.125, 0.125]


def look_up(name, **wanted):
    """The values of the rows that apply, which are one for each level."""
    header, *rows = TABLES[name]

    def applies(key, cell):
        if key == "Period" and isinstance(cell, str):
            return int(cell[0]) <= wanted[key] <= int(cell[-1])
        return wanted.get(key, cell) == cell

    return [row[-1] for row in rows if all(map(applies, header[:-1], row))]


def rate_at(quantity, rates, breaks):
    return [rate for rate, start in zip(rates, look_up(breaks), strict=True) if quantity >= start][-1]


def fixed_costs(orders):
    cost = sum(look_up("contract_cost", Supplier=supplier)[0] for supplier in {o["supplier"] for o in orders})
    for period, supplier in {(o["period"], o["supplier"]) for o in orders}:
        keys = {"Period": period, "Supplier": supplier}
        lines = [o for o in orders if (o["period"], o["supplier"]) == (period, supplier)]
        trucks = ceil(sum(o["quantity"] for o in lines) / 50)
        cost += look_up("order_cost", **keys)[0]
        cost += min(n * rate_at(n, look_up("truck_cost", **keys), "truck_break") for n in range(trucks, 20))
        for o in lines:
            cost += o["quantity"] * rate_at(
                o["quantity"], look_up("unit_price", Item=o["item"], **keys), "price_break"
            )
    return cost


def mean_cost(orders, draws):
    """Of orders that are the whole plan: nothing is bought spot until it is short."""
    r, cost = random.Random(7), fixed_costs(orders)
    for item in ("P1", "P2", "P3"):
        periods = [
            (
                [
                    (o["quantity"], look_up("late_penalty", Supplier=o["supplier"])[0])
                    for o in orders
                    if (o["period"], o["item"]) == (period, item)
                ],
                look_up("spot_price", Period=period, Item=item)[0],
                [
                    n * rate_at(n, look_up("holding_cost", Period=period, Item=item), "holding_break")
                    for n in range(51)
                ],
            )
            for period in range(1, 7)
        ]
        (defect_penalty,) = look_up("defect_penalty", Item=item)
        cost += fmean(one_run(periods, defect_penalty, r) for _ in range(draws))
    return cost


def one_run(periods, defect_penalty, r):
    cost = stock = late = 0
    for number, (lines, spot_price, holding) in enumerate(periods, 1):
        stock, late = stock + late - r.choices(POINTS, CREDIBILITY)[0], 0
        for quantity, late_penalty in lines:
            rejected, delayed = quantity * r.gauss(0.075, 0.01), quantity * r.gauss(0.05, 0.01)
            stock, late = stock + quantity - rejected - delayed, late + delayed
            cost += rejected * defect_penalty + delayed * late_penalty
        cost += ceil(max(-stock, 0)) * spot_price
        stock = min(max(floor(stock), 0), 50) if number < len(periods) else 0
        cost += holding[stock]
    return cost
