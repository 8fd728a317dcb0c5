"""The least net cost of a tiny case, by trying every plan. It shares no code with the engine.

Units are whole, and stock moves in quarters.
"""

from functools import cache
from itertools import product
from math import ceil, inf

QUARTER = 0.25
MOST_SPOT, MOST_STARTED = 9, 5


class BruteForce:
    def __init__(self, tables):
        self.tables = tables
        self.settings = dict(tables["settings"][1:])
        self.periods, self.suppliers, self.items = (
            self.members(n) for n in ("periods", "suppliers", "items")
        )
        self.contracts = self.members("contracts") or [None]
        self.stocked = [i for i in self.items if self.get("family", None, Item=i) is None]
        self.offers = [
            (s, i)
            for s in self.suppliers
            for i in self.items
            if self.rate("unit_price", 0, Supplier=s, Item=i) is not None
        ]
        self.best_from = cache(self.best_from)
        self.order_choices = cache(self.order_choices)
        self.stock_choices = cache(self.stock_choices)

    def members(self, name):
        return [row[0] for row in self.tables.get(name, [[]])[1:]]

    def get(self, name, default, **keys):
        header, *rows = self.tables.get(name, [[]])
        matching = (
            row for row in rows if all(keys[key] == cell for key, cell in zip(header[:-1], row, strict=False))
        )
        return next((row[-1] for row in matching), default)

    def rate(self, name, quantity, fractional=False, **keys):
        start = self.get({"unit_price": "price_break"}.get(name, name.split("_")[0] + "_break"), inf, Level=2)
        first, second = (self.get(name, None, Level=level, **keys) for level in (1, 2))
        if second is None or quantity < start:
            return first
        return min(first, second) if fractional and quantity == start else second

    def worth(self, period):
        return (1 + self.settings["discount_rate"]) ** -period

    def net_cost(self):
        stock = tuple(self.get("initial_stock", 0, Item=i) for i in self.stocked)
        totals = []
        for signed in product((False, True), repeat=len(self.suppliers)):
            chosen = tuple(s for s, yes in zip(self.suppliers, signed, strict=True) if yes)
            totals.append(self.best_from(1, chosen, stock, 0.0, (False,) * len(self.offers), ()))
        return min(totals)

    def best_from(self, t, signed, stock, late, ordered_before, debts):
        if t > len(self.periods):
            return 0.0
        fees = sum(self.get("contract_cost", 0, Supplier=s) for s in signed) if t == 1 else 0
        budget = self.get("budget", inf) - fees - sum(amount for due, amount in debts if due == t)
        cap = (
            self.get("demand", 0, Period=t, Item="A") - stock[0]
            if self.settings["cap_orders_at_demand"]
            else inf
        )
        best = inf
        for (units, on_time, late_out, placed, paid, new_debts), cost in self.order_choices(
            t, signed, ordered_before
        ):
            if units > cap:
                continue
            owing = tuple(sorted(debt for debt in debts + new_debts if debt[0] > t))
            for (closing, paid_too), cost_too in self.stock_choices(t, stock, on_time + late):
                if paid + paid_too <= budget + 1e-9:
                    best = min(
                        best,
                        cost + cost_too + self.best_from(t + 1, signed, closing, late_out, placed, owing),
                    )
        return best + fees * self.worth(1)

    def order_choices(self, t, signed, ordered_before):
        """Every way to order in a period, as what it does and its least present cost."""
        lines = []
        for (s, i), before in zip(self.offers, ordered_before, strict=True):
            allowed = [
                c for c in self.contracts if before or not self.get("needs_previous_order", False, Contract=c)
            ]
            quantities = (
                range(1, self.get("supplier_capacity", 0, Supplier=s, Item=i) + 1) if s in signed else ()
            )
            lines.append(
                [
                    (0, None),
                    *(
                        (q, c)
                        for q in quantities
                        for c in allowed
                        if q >= self.get("contract_minimum", 0, Contract=c)
                    ),
                ]
            )
        choices = {}
        for orders in product(*lines):
            loads = {
                s: sum(q for (seller, _), (q, _) in zip(self.offers, orders, strict=True) if seller == s)
                for s in signed
            }
            if sum(load > 0 for load in loads.values()) <= self.get("max_suppliers", inf):
                effect, cost = self.place(t, orders, loads)
                choices[effect] = min(cost, choices.get(effect, inf))
        return list(choices.items())

    def place(self, t, orders, loads):
        now = on_time = late = 0.0
        debts = []
        for (s, i), (quantity, contract) in zip(self.offers, orders, strict=True):
            shipped = quantity * (1 - self.get("failure_rate", 0, Supplier=s))
            rejected, delayed = (
                shipped * self.get(name, 0, Supplier=s) for name in ("defect_rate", "late_rate")
            )
            on_time, late = on_time + shipped - rejected - delayed, late + delayed
            now += rejected * self.get("defect_penalty", 0) + delayed * self.get("late_penalty", 0)
            now += shipped * self.get("processing_cost", 0)
            price = self.rate("unit_price", quantity, Supplier=s, Item=i)
            amount = shipped * price * (1 - self.get("contract_discount", 0, Contract=contract))
            debts.append((t + self.get("payment_delay", 0, Contract=contract), amount))
        for s, load in loads.items():
            if load:
                now += self.get("order_cost", 0, Period=t, Supplier=s)
            if load and "truck_cost" in self.tables:
                needed = ceil(load / self.get("truck_capacity", inf))
                now += min(n * self.rate("truck_cost", n, Supplier=s) for n in range(needed, needed + 4))
        cost = now * self.worth(t) + sum(amount * self.worth(due) for due, amount in debts)
        paid = now + sum(amount for due, amount in debts if due == t)
        later = tuple(debt for debt in debts if t < debt[0] <= len(self.periods))
        if "budget" not in self.tables:
            paid, later = 0, ()
        placed = tuple(q > 0 and "contracts" in self.tables for q, _ in orders)
        return (sum(loads.values()), on_time, late, placed, paid, later), cost

    def stock_choices(self, t, stock, received):
        """Every way to make, buy spot, sell and store, given what comes in."""
        choices = {}
        makes = "P" in self.stocked
        for started in range(MOST_STARTED + 1) if makes else (0,):
            if started * self.get("machine_time", 0) > self.get("machine_capacity", inf):
                continue
            used = started * self.get("bill_of_materials", 0, Material="A", Item="P")
            inflows = (received - used, started * (1 - self.get("production_defect_rate", 0)))
            making = started * self.get("production_cost", 0)
            for ends in product(
                *(self.endings(t, *row) for row in zip(self.stocked, stock, inflows, strict=False))
            ):
                paid = making + sum(end[1] for end in ends)
                effect = tuple(end[0] for end in ends), paid if "budget" in self.tables else 0
                cost = (paid + sum(end[2] for end in ends)) * self.worth(t)
                choices[effect] = min(cost, choices.get(effect, inf))
        return list(choices.items())

    def endings(self, t, item, opening, inflow):
        """One item's closing stock, with what is paid and what else it costs."""
        write_off = self.settings["surplus"] == "write off"
        demand, spot_price = (
            self.get("demand", 0, Period=t, Item=item),
            self.get("spot_price", None, Item=item),
        )
        penalty, price = (
            self.get("lost_sale_penalty", None),
            self.rate("selling_price", demand, Item=item) or 0,
        )
        step = 1 if write_off else QUARTER
        closings = [n * step for n in range(int(self.get("storage_capacity", 0) / step) + 1)]
        for spot, closing in product(range(MOST_SPOT + 1) if spot_price else (0,), closings):
            lost = demand + closing - opening - inflow - spot
            lost = max(lost, 0) if write_off else lost
            if not 0 <= lost <= (0 if penalty is None else demand):
                continue
            on_opening = self.settings["holding_charged_on"] == "opening stock"
            held = opening if on_opening else closing
            fractional = not write_off and not (on_opening and t == 1)
            paid = spot * (spot_price or 0) + held * (
                self.rate("holding_cost", held, fractional, Item=item) or 0
            )
            missed = self.get("tracking_weight", 0) * (closing - self.get("target_stock", 0)) ** 2
            yield closing, paid, missed + lost * (penalty or 0) - (demand - lost) * price
