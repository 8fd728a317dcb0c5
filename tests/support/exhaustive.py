"""The least net cost of a tiny case with the further terms, by trying every set of orders.

It shares no code with the engine. There is one item, in whole units, and its stock is kept as batches by age.
"""

import random
from functools import cache
from itertools import product
from math import inf

from support.cases import by, small


class Case:
    """Seeded, made-up terms, both as plain values and as tables."""

    def __init__(self, seed):
        r = random.Random(seed)
        self.count, self.suppliers = r.choice([(2, "STU"), (3, "ST"), (3, "ST")])
        self.periods = range(self.count)

        def maybe(draw, otherwise=None, chance=0.35):
            return draw() if r.random() < chance else otherwise

        def each(draw):
            return {s: draw() for s in self.suppliers}

        self.demand = [r.randint(0, 3) for _ in self.periods]
        self.prices, self.start = each(lambda: (r.randint(3, 9), r.randint(2, 7))), r.randint(2, 3)
        self.lead, self.holding = each(lambda: int(r.random() < 0.2)), r.randint(0, 2)
        self.order_cost, self.contract_cost = each(lambda: r.randint(0, 6)), each(lambda: r.randint(0, 6))
        self.signed, self.previous = each(lambda: r.random() < 0.3), each(lambda: r.randint(0, 1))
        self.rates = maybe(lambda: [r.choice([0.5, 1.25, 1.5]) for _ in self.periods])
        self.least_value = maybe(lambda: r.randint(8, 20), 0)
        self.fleet = maybe(lambda: {"Van": (1, r.randint(1, 4)), "Lorry": (r.randint(2, 3), r.randint(3, 8))})
        self.life, self.initial = maybe(lambda: r.randint(1, 3), inf, 0.5), r.randint(0, 3)
        self.expiring = r.randint(0, self.initial) if self.life < inf else 0
        self.safety, self.penalty = (
            maybe(lambda: r.randint(1, 2), 0, 0.5),
            maybe(lambda: r.randint(1, 9), None, 0.6),
        )
        self.backorder, self.owed = maybe(lambda: r.randint(0, 4)), maybe(lambda: r.randint(1, 2), 0)
        self.least, self.most = maybe(lambda: 2, 0, 0.25), maybe(lambda: r.randint(1, 2), inf)
        self.names = r.choice([("min_sources", "max_sources"), ("min_suppliers_used", "max_suppliers_used")])
        self.loyalty = maybe(lambda: 0.25)
        self.rebate, self.spent = maybe(lambda: r.randint(10, 40)), r.randint(0, 15)
        self.budget, self.due = maybe(lambda: r.randint(20, 45), inf), r.randint(0, 12)

    def tables(self):
        def per_supplier(values):
            return by("Supplier", *values.items())

        prices = [(s, n + 1, price) for s, pair in self.prices.items() for n, price in enumerate(pair)]
        counts = {name: n for name, n in zip(self.names, (self.least, self.most), strict=True) if 0 < n < inf}
        settings = counts if "used" in self.names[0] else {}
        tables = {
            "demand": by("Period", *enumerate(self.demand, 1)),
            "unit_price": by("Supplier Level", *prices),
            "price_break": by("Level", (2, self.start)),
            "supplier_capacity": 3,
            "lead_time": per_supplier(self.lead),
            "holding_cost": self.holding,
            "order_cost": per_supplier(self.order_cost),
            "contract_cost": per_supplier(self.contract_cost),
            "already_signed": per_supplier(self.signed),
            "previous_order": per_supplier(self.previous),
            "min_order_value": self.least_value,
            "initial_stock": self.initial,
            "safety_stock": self.safety,
            "safety_stock_penalty": self.penalty,
            "backorder_cost": self.backorder,
            "initial_backorders": self.owed,
            **({} if settings else {name: by("Item", ("A", n)) for name, n in counts.items()}),
        }
        if self.rates:
            tables["supplier_currency"] = by("Supplier", ("S", "EUR"))
            tables["exchange_rate"] = by(
                "Period Currency", *((t + 1, "EUR", self.rates[t]) for t in self.periods)
            )
        if self.fleet:
            rows = ([kind, *terms] for kind, terms in self.fleet.items())
            tables["truck_types"] = [["Truck", "truck_capacity", "truck_cost"], *rows]
        if self.life < inf:
            tables |= {"shelf_life": self.life, "initial_stock_expiry": by("Period", (1, self.expiring))}
        if self.loyalty:
            header = ["Contract", "contract_discount", "needs_previous_order"]
            tables["contracts"] = [header, ["Plain", 0, "no"], ["Loyal", self.loyalty, "yes"]]
        if self.rebate:
            tables |= {"rebate_rate": by("Level", (2, 0.25)), "rebate_break": by("Level", (2, self.rebate))}
            tables["rebate_spend"] = self.spent
        if self.budget < inf:
            tables |= {"purchase_budget": self.budget, "payments_due": by("Period", (1, self.due))}
        return small(self.count, self.suppliers, "A", settings, **tables)

    def net_cost(self):
        keeping = cache(self.keep)
        batches = (0,) * min(self.expiring, self.initial) + (self.life - 1,) * (self.initial - self.expiring)
        best = inf
        for choice in product(*(list(self.order_choices(s)) for s in self.suppliers)):
            used = sum(any(arrivals) for _, arrivals, _ in choice)
            paid = [sum(c[2][t] for c in choice) + self.due * (t == 0) for t in self.periods]
            if self.least <= used <= self.most and max(paid) <= self.budget:
                arrivals = tuple(sum(c[1][t] for c in choice) for t in self.periods)
                best = min(best, sum(c[0] for c in choice) + keeping(0, arrivals, batches, self.owed))
        return best

    def order_choices(self, s):
        """Every way to order from one supplier: its cost, its arrivals, and what is paid for purchases."""
        rates = self.rates if self.rates and s == "S" else [1] * self.count
        lines = [(0, 0), *product((1, 2, 3), {0, self.loyalty or 0})]
        for orders in product(lines, repeat=self.count):
            quantities = [quantity for quantity, _ in orders]
            values = [q * self.prices[s][q >= self.start] * (1 - off) for q, off in orders]
            before = [self.previous[s], *quantities]
            if any(
                q
                and (
                    values[t] < self.least_value or t + self.lead[s] >= self.count or (off and not before[t])
                )
                for t, (q, off) in enumerate(orders)
            ):
                continue
            paid = [value * rate for value, rate in zip(values, rates, strict=True)]
            cost = sum(paid) + sum(self.order_cost[s] + self.freight(q) for q in quantities if q)
            cost += self.contract_cost[s] * (any(quantities) and not self.signed[s])
            if self.rebate and sum(values) + self.spent >= self.rebate:
                cost -= 0.25 * (sum(values) + self.spent) * rates[-1]
            yield cost, ([0] * self.lead[s] + quantities)[: self.count], paid

    def freight(self, load):
        if not self.fleet:
            return 0
        (van, van_cost), (lorry, lorry_cost) = self.fleet.values()
        fleets = product(range(4), repeat=2)
        return min(a * van_cost + b * lorry_cost for a, b in fleets if a * van + b * lorry >= load)

    def keep(self, t, arrivals, units, owed):
        """The least cost from period t on. Each of `units` is the last period in which it can be used."""
        if t == self.count:
            return 0 if not owed else inf
        units, due, best = sorted(units + (t + self.life - 1,) * arrivals[t]), owed + self.demand[t], inf
        for served in range(0 if self.backorder is not None else due, min(due, len(units)) + 1):
            left = [last for last in units[served:] if last > t]
            for kept in range(len(left) + 1) if self.life < inf else [len(left)]:
                below = max(self.safety - kept, 0)
                if not below or self.penalty is not None:
                    cost = (
                        kept * self.holding
                        + below * (self.penalty or 0)
                        + (due - served) * (self.backorder or 0)
                    )
                    best = min(
                        best, cost + self.keep(t + 1, arrivals, tuple(left[len(left) - kept :]), due - served)
                    )
        return best
