"""Production in one period of a simulation: it steers back to the planned stock.

Materials and machine time are shared out greedily in three passes, each from the materials up: starts that
avert a shortage now, the planned starts, and starts that restore the planned stock.
"""

from collections import defaultdict

import numpy as np

from lotwise.problem.levels import Array
from lotwise.simulation.period import NOISE, Period, beyond_noise


class ShopFloor:
    """After `run`, `started` and `used` have the units started and consumed, by outcome and item."""

    def __init__(self, period: Period) -> None:
        outcomes, plan, now = period.outcomes, period.plan, period.number
        self._period, self._whole = period, outcomes.settings.whole_units
        self._order = [item for item in outcomes.materials_first if outcomes.is_made[item]]
        self._materials: dict[int, list[tuple[int, Array]]] = defaultdict(list)
        for line, (material, item, _) in enumerate(outcomes.recipe):
            self._materials[item].append((material, outcomes.usage[..., now, line]))
        self._good = 1 - period["production_defect_rate"]
        lost, owed = period.planned_unmet()
        self._avoidable = plan.spot[now] + lost.sum(axis=-1) + owed
        # What is free of each item after its own demand, if nothing were made.
        self._left = period.supply + self._avoidable - period.due - period.least_stock
        self._time = np.broadcast_to(
            period["machine_capacity"], (len(outcomes), outcomes["machine_time"].shape[-2])
        ).copy("F")
        self.started, self.used = np.zeros_like(self._left), np.zeros_like(self._left)

    @property
    def produced(self) -> Array:
        """The good units, by outcome and item."""
        return self.started * self._good

    def run(self) -> None:
        """Makes the three passes."""
        period, planned = self._period, self._period.plan.started[self._period.number]
        urgent, wanted = self._requirements()
        costs, has_spot = period.shortage_costs(), ~np.isnan(period["spot_price"])
        for item in self._order:
            if urgent[:, item].any():
                worth = self._pays(item, urgent[:, item], costs[..., item, :].min(axis=-1))
                self._start(item, urgent[:, item] * worth, has_spot)
        for item in self._order:
            self._start(item, np.minimum(wanted[:, item], planned[item]), has_spot)
        for item in self._order:
            is_set_up = (self.started[:, item] > 0) | (period["setup_cost"][:, item] == 0)
            self._start(item, wanted[:, item] * is_set_up, np.zeros_like(has_spot))

    def _requirements(self) -> tuple[Array, Array]:
        """Starts by outcome and item: those that avert a shortage, and those that keep to the plan."""
        period = self._period
        plan, now = period.plan, period.number
        urgent, wanted = np.zeros_like(self._left), np.zeros_like(self._left)
        left_if_urgent, left_if_wanted = self._left.copy("K"), self._left.copy("K")
        for item in reversed(self._order):
            good, planned = self._good[:, item], plan.started[now, item]
            scale = period.supply[:, item] + planned
            excess = left_if_wanted[:, item] + planned * good - plan.closing[now, item]
            spare = excess - plan.dropped[now, item] - self._avoidable[:, item]
            more = self._starts(beyond_noise(-excess, scale), good, up=True)
            fewer = self._starts(beyond_noise(spare, scale), good, up=False) * period.follows_plan
            wanted[:, item] = np.maximum(planned + more - fewer, 0.0)
            needed = self._starts(beyond_noise(-left_if_urgent[:, item], scale), good, up=True)
            urgent[:, item] = np.minimum(needed, wanted[:, item])
            for material, quantity in self._materials[item]:
                left_if_urgent[:, material] -= quantity * urgent[:, item]
                left_if_wanted[:, material] -= quantity * wanted[:, item]
        return urgent, wanted

    def _starts(self, units: Array, good: Array, up: bool) -> Array:
        """By outcome: the starts that yield so many good units, rounded where they must be whole."""
        starts = units / np.where(good > 0, good, np.inf)
        if not self._whole:
            return starts
        return np.ceil(starts - NOISE) if up else np.floor(starts + NOISE)

    def _pays(self, item: int, starts: Array, shortage_cost: Array) -> Array:
        """By outcome: whether these starts cost less than going short.

        Materials at hand are paid for already.
        """
        period = self._period
        cost = starts * period["production_cost"][:, item]
        if not period.plan.started[period.number, item]:
            cost = cost + period["setup_cost"][:, item]
        for material, quantity in self._materials[item]:
            missing = np.maximum(starts * quantity - self._left[:, material].clip(0), 0.0)
            cost = cost + missing * np.nan_to_num(period["spot_price"][:, material])
        return cost / np.maximum(starts * self._good[:, item], NOISE) < shortage_cost

    def _start(self, item: int, aim: Array, buys_spot: Array) -> None:
        """Raises the item's starts toward `aim`, as far as capacity, machines and materials allow."""
        outcomes, started = self._period.outcomes, self.started[:, item]
        more = np.minimum(aim, self._period["production_capacity"][:, item]) - started
        if (more <= 0).all():
            return
        running = outcomes["machine_time"][..., item]
        setting = outcomes["setup_time"][..., item] * (started == 0)[:, None]
        more = np.minimum(more, _fits(self._time - setting, running).min(axis=-1))
        for material, quantity in self._materials[item]:
            at_hand = _fits(self._left[:, material].clip(0), quantity)
            more = np.minimum(more, np.where(buys_spot[:, material], np.inf, at_hand))
        more = (np.floor(more + 1e-9) if self._whole else more).clip(0)

        self._time -= (running * more[:, None] + setting) * (more > 0)[:, None]
        self._left[:, item] += more * self._good[:, item]
        for material, quantity in self._materials[item]:
            self._left[:, material] -= more * quantity
            self.used[:, material] += more * quantity
        self.started[:, item] += more


def _fits(room: Array, per_unit: Array) -> Array:
    """How many units fit in the room, or inf if they take none. Solver noise does not cost a whole unit."""
    fit = np.where(per_unit > 0, room / np.where(per_unit > 0, per_unit, 1.0), np.inf)
    nearest = np.round(np.where(np.isfinite(fit), fit, 0.0))
    fit = np.where((fit < nearest) & (nearest * per_unit <= room + NOISE / 2), nearest, fit)
    return np.where(room < -NOISE, 0.0, fit)
