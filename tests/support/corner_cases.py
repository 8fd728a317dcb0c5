"""Seeded, made-up cases in the corners where a derived bound is most easily wrong, and a check on them.

The check solves the same model within flat bounds, which rest on no argument at all.
"""

import random
from math import inf

import numpy as np

from lotwise.audit import audit
from lotwise.model.bounds import Bounds
from lotwise.model.bounds.capacities import order_limits, production_limits, storage_limits
from lotwise.model.build import build_model
from lotwise.search.clock import Clock
from lotwise.search.whole_model import Search
from support.cases import by, small

FLAT = 700


def least_cost_within_flat_bounds(problem, seconds=600):
    """The audited net cost of the best plan found, or inf without one."""
    limit, shape = order_limits(problem), problem.demand.shape[:2]
    bounds = Bounds(
        order_limit=limit,
        order_worth=np.minimum(limit, FLAT),
        started=np.minimum(production_limits(problem), FLAT),
        need=np.full(shape, FLAT),
        closing=np.minimum(storage_limits(problem), 10 * FLAT),
    )
    plan = Search(build_model(problem, bounds), 0.0, Clock(seconds, None, None)).run().plan
    if plan is None or (checked := audit(problem, plan)).violations:
        return inf
    return checked.pricing.net_cost


class Draw:
    """One case in the making."""

    def __init__(self, seed, periods, suppliers, bought, bill=()):
        self.r = r = random.Random(seed)
        self.periods, self.suppliers, self.bought = (
            range(1, r.choice(periods) + 1),
            r.choice(suppliers),
            bought,
        )
        self.made = sorted({item for _, item in bill})
        self.items, self.sold = [*bought, *self.made], self.made[-1:] or bought
        self.settings = {"surplus": r.choice(["keep", "write off"]), "whole_units": r.random() < 0.75}
        self.tables = {
            "demand": self.table("Period Item", [0, 1, 4, 10, 23], items=self.sold),
            "unit_price": self.table("Supplier Item", [1, 2, 5, 9], items=bought),
        }
        if bill:
            lines = [(*line, r.choice([0.5, 1, 1, 2, 3])) for line in bill]
            self.tables["bill_of_materials"] = by("Material Item", *lines)

    def table(self, keys, values, items=None):
        """One of the values for each combination of members. None leaves it out."""
        members = {"Period": self.periods, "Supplier": self.suppliers, "Item": items or self.items}
        rows = [()]
        for key in keys.split():
            rows = [(*row, member) for row in rows for member in members[key]]
        drawn = [(*row, self.r.choice(values)) for row in rows]
        return by(keys, *(row for row in drawn if row[-1] is not None))

    def levels(self, first, second):
        return by("Level", (1, self.r.choice(first)), (2, self.r.choice(second)))

    def way_round(self):
        """A dear way to do without the corner, so that a wrong bound shows as a wrong cost."""
        ways = [{"spot_price": self.table("Item", [80, 300], self.sold)}, {"lost_sale_penalty": 200}, {}]
        return self.r.choice(ways)

    def case(self, corner, share_of_others):
        others = {}
        for term in self.other_terms():
            if self.r.random() < share_of_others:
                others |= term
        for name, values in SETTINGS.items():
            if self.r.random() < share_of_others / 2:
                self.settings.setdefault(name, self.r.choice(values))
        tables = self.tables | others | self.way_round() | corner
        return small(len(self.periods), self.suppliers, self.items, self.settings, **tables)

    def other_terms(self):
        r, table, levels, bought = self.r, self.table, self.levels, self.bought
        making = [
            {"production_cost": r.choice([1, 4])},
            {"production_defect_rate": table("Period", [0, 0.25, 0.5, 1])},
            {"setup_cost": r.choice([5, 90])},
            {"production_capacity": table("Period", [0, 15, 200])},
        ]
        return [
            *making * bool(self.made),
            {"order_cost": table("Period", [0, 30, 500])},
            {"contract_cost": table("Supplier", [0, 100])},
            {"holding_cost": table("Period Item", [0, 0.1, 1, 30])},
            {"holding_cost": levels([1, 9], [0, 2]), "holding_break": table_of_breaks(r, [5, 40])},
            {"unit_price": self.price_levels([2, 9], [0, 1, 12]), "price_break": table_of_breaks(r, [6, 45])},
            {"discount_kind": "incremental"},
            {"min_order": table("Supplier Item", [0, 12, 50], bought)},
            {"pack_size": table("Supplier Item", [None, 1.5, 4, 7], bought)},
            {"min_order_value": table("Supplier", [0, 60, 200])},
            {"max_share": table("Supplier", [0.5, 0.7, 1])},
            {"supplier_capacity": table("Period Supplier", [None, 0, 30, 150])},
            {"fixed_order": by("Period Supplier", (1, "S", r.choice([0, 84])))},
            {"late_rate": table("Supplier", [0, 0.1, 0.5]), "late_penalty": r.choice([0, 2])},
            {"defect_rate": table("Supplier", [0, 0.25]), "defect_penalty": r.choice([-2, 0, 2])},
            {"failure_rate": table("Supplier", [0, 0.5])},
            {"lead_time": table("Supplier", [0, 0, 1])},
            {
                "truck_cost": levels([5, 40], [2, 30]),
                "truck_break": table_of_breaks(r, [3]),
                "truck_capacity": 20,
            },
            {"rebate_rate": by("Level", (2, 0.4)), "rebate_break": table_of_breaks(r, [60, 250])},
            {"initial_stock": table("Item", [0, 3, 40])},
            {"open_orders": table("Period Item", [0, 0, 15])},
            {"initial_backorders": table("Item", [6], self.sold)},
            {"safety_stock": table("Period Item", [0, 0, 3, 20])},
            {"safety_stock_penalty": r.choice([2, 50])},
            {"storage_capacity": table("Period Item", [None, None, 0, 25])},
            {"warehouse_capacity": r.choice([30, 90])},
            {"shelf_life": table("Item", [None, 1, 2])},
            {"target_stock": table("Period", [0, 12]), "tracking_weight": r.choice([0.5, 5])},
            {"backorder_cost": r.choice([0, 3])},
            {"selling_price": r.choice([20, 60])},
            {"budget": table("Period", [None, 150, 600])},
            {"min_sources": 2},
            {"max_suppliers": 1},
            {
                "contracts": [["Contract"], ["C"], ["D"]],
                "contract_minimum": by("Contract", ("D", r.choice([0, 30]))),
                "contract_discount": by("Contract", ("D", r.choice([-0.1, 0.3]))),
                "payment_delay": by("Contract", ("D", r.choice([0, 2]))),
                "needs_previous_order": by("Contract", ("D", r.random() < 0.4)),
            },
        ]

    def price_levels(self, first, second):
        offers = [(supplier, item) for supplier in self.suppliers for item in self.bought]
        rows = [
            (*offer, n, self.r.choice(rates)) for offer in offers for n, rates in ((1, first), (2, second))
        ]
        return by("Supplier Item Level", *rows)


SETTINGS = {
    "discount_rate": [0.1],
    "holding_charged_on": ["opening stock"],
    "shortages": ["plan anyway"],
}
BILLS = [("MP", "NP"), ("MP", "NP"), ("MH", "HP", "NP"), ("MH", "NH", "MP")]


def table_of_breaks(r, values):
    return by("Level", (2, r.choice(values)))


def packs_with_shares(seed, others):
    draw = Draw(seed, [1, 1, 2], ["ST", "ST", "STU"], "A")
    keys = draw.r.choice(["Supplier", "Supplier", "Period Supplier"])
    packs = draw.table(keys, [None, 2.5, 7, 11, 40, 50])
    shares = draw.r.choice([[0.5], [0.5], [0.4, 0.6], [0.34, 0.52, 0.7, 1]])
    return draw.case({"pack_size": packs, "max_share": draw.table("Supplier", shares)}, others)


def stock_that_dips(seed, others):
    draw = Draw(seed, [3, 4], ["S"], "M", random.Random(seed).choice([["MP"], ["MH", "HP"]]))
    wanted = draw.table("Period Item", [0, 30, 60], draw.made)
    kinds = [{"safety_stock": wanted}, {"safety_stock": 40, "safety_stock_penalty": 90}]
    kinds.append({"target_stock": wanted, "tracking_weight": 2})
    dips = [
        {"storage_capacity": by("Period Item", (2, "P", 0))},
        {"holding_cost": by("Period Item", (2, "P", 70))},
    ]
    dips.append({"shelf_life": by("Item", ("P", 2))})
    return draw.case({"order_cost": 500} | draw.r.choice(kinds) | draw.r.choice(dips), others)


def free_tiers(seed, others):
    draw = Draw(seed, [1, 2], ["S", "ST"], "A")
    rates = draw.r.choice([(0, 5, 5), (0, 0, 2), (3, 0, 6), (4, 1, 0), (0, 9, 1)])
    values = [{"min_order_value": draw.r.choice([40, 100, 300])}]
    values.append({"rebate_rate": by("Level", (2, 0.9)), "rebate_break": table_of_breaks(draw.r, [50, 200])})
    tiers = {
        "unit_price": by("Level", *enumerate(rates, 1)),
        "price_break": by("Level", (2, 10), (3, draw.r.choice([15, 40]))),
        "discount_kind": draw.r.choice(["incremental", "incremental", "all units"]),
    }
    return draw.case(tiers | draw.r.choice(values), others)


def unstorable_materials(seed, others):
    draw = Draw(seed, [1, 1, 2], ["S"], "MN", random.Random(seed).choice(BILLS))
    draw.settings["surplus"] = "keep"
    awkward = [
        {"storage_capacity": draw.table("Item", [0, 0, 1], "MN")},
        {"holding_cost": draw.table("Item", [20, 90], "MN")},
        {"target_stock": draw.table("Item", [0], "MN"), "tracking_weight": 30},
    ]
    return draw.case(
        {"pack_size": draw.table("Item", [3, 5, 7, 11, 13], "MN")} | draw.r.choice(awkward), others
    )


def materials_dear_to_hold(seed, others):
    draw = Draw(seed, [2, 3], ["S"], "MN", random.Random(seed).choice(BILLS))
    draw.settings["surplus"] = "keep"
    lots = {name: draw.table("Item", [None, 5, 13, 60], "MN") for name in ("pack_size", "min_order")}
    return draw.case(lots | {"holding_cost": draw.table("Item", [0, 0.5, 4, 20])}, others)


def late_shares(seed, others):
    draw = Draw(seed, [2, 3], ["S", "ST"], "A")
    draw.settings["surplus"] = "write off"
    dips = [{"storage_capacity": 0}, {"shelf_life": 1}, {"holding_cost": draw.r.choice([3, 60])}]
    late = {"late_rate": draw.r.choice([0.05, 0.2, 0.6]), "order_cost": draw.table("Period", [0, 900])}
    return draw.case(late | draw.r.choice(dips), others)


def credits_under_a_budget(seed, others):
    draw = Draw(seed, [1, 2], ["S", "ST"], "A")
    deferred = {"contracts": [["Contract"], ["C"]], "payment_delay": 2, "contract_minimum": 0}
    deferred |= {"contract_discount": 0, "needs_previous_order": False}
    credit = {"defect_rate": 0.25, "defect_penalty": -2, "order_cost": draw.r.choice([30, 70]), "budget": 10}
    return draw.case(deferred | credit, others)


CORNERS = [
    packs_with_shares,
    stock_that_dips,
    free_tiers,
    unstorable_materials,
    materials_dear_to_hold,
    late_shares,
    credits_under_a_budget,
]


def corner_case(corner, seed):
    """In turn with no other terms, with a few, and with many."""
    return corner(seed, (0.0, 0.08, 0.2)[seed % 3])
