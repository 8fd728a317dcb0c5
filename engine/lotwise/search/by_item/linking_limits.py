"""Limits that span items, for best response. The bound leaves them out.

A change that breaks a limit pays a penalty, which rises while any is broken. Each limit also has a
multiplier, a price on its use, which rises while the items would overrun it and decays otherwise.
"""

from typing import NamedTuple

import numpy as np

from lotwise.arithmetic.pricing import in_own_money, list_price
from lotwise.problem.levels import Array
from lotwise.search.by_item.terms import Terms
from lotwise.simulation.simulate import Simulated

# Times the usual price of what is over a limit. It starts low, so that the items can find a good shape first.
FIRST_PENALTY, PENALTY_RISE, PENALTY = 0.005, 1.25, 5.0
FIRST_MULTIPLIER, MULTIPLIER_RISE, MULTIPLIER_FALL = 0.002, 1.35, 0.93


class Limit(NamedTuple):
    """`row` says which cap each source counts toward, and `worth` what a unit of a cap is usually worth."""

    name: str
    row: Array
    per_unit: Array  # about how much of its cap a unit in the source takes
    caps: Array
    worth: float


class Limits:
    def __init__(self, terms: Terms) -> None:
        self._terms, problem = terms, terms.problem
        periods, suppliers = problem["order_cost"].shape
        price = terms.from_lines(list_price(problem), 0.0)
        usual, placed = float(price[terms.is_order].mean()) + 1e-9, terms.order_slot // suppliers
        volume = np.broadcast_to(problem["unit_volume"][terms.items], terms.shape)
        arrival = np.broadcast_to(np.arange(periods)[:, None, None], terms.shape)
        emitted = terms.from_lines(problem.by_offer("unit_emissions") * problem.shares.shipped, 0.0)
        # A budget covers more than purchases. This much of it is left for the rest.
        budgets = np.minimum(problem["purchase_budget"], 0.9 * problem["budget"]) - problem["payments_due"]
        span_of = np.full(periods + 1, len(problem.emission_limits))  # Orders in no span count toward no cap.
        for number, span in enumerate(problem.emission_limits):
            span_of[span.periods] = number
        limits = [
            Limit(
                "units", terms.order_slot, terms.is_order, problem["supplier_total_capacity"].ravel(), usual
            ),
            Limit("spend", placed, price, budgets, 1.0),
            Limit(
                "space",
                arrival,
                volume * terms.good,
                problem["warehouse_capacity"],
                usual / (volume.mean() + 1e-9),
            ),
            Limit(
                "emissions",
                span_of[placed],
                emitted,
                np.array([span.most for span in problem.emission_limits]),
                usual / (emitted[terms.is_order].mean() + 1e-9),
            ),
        ]
        self._limits = [limit for limit in limits if np.isfinite(limit.caps).any()]
        self._multipliers = [np.zeros(len(limit.caps)) for limit in self._limits]
        self._least_value = problem["min_order_value"].ravel()
        self._money_rate = in_own_money(problem, 1.0).ravel()
        self._share_multipliers = np.zeros(len(problem.offers.item))
        self._price, self._weight = price, FIRST_PENALTY
        self._line_value = usual * float(terms.need.clip(0).mean())

    def usage(self, quantity: Array, simulated: Simulated) -> Array:
        """By limit, period, source and item. The last entry is the value of each order."""
        terms, pricing = self._terms, simulated.pricing
        space = np.zeros(terms.shape)
        space[:, 0] = (simulated.plan.closing[0] * terms.problem["unit_volume"])[:, terms.items]
        exact = {"space": space, "spend": terms.from_lines(pricing.amount, 0.0)}
        used = [exact.get(limit.name, quantity * limit.per_unit) for limit in self._limits]
        return np.stack([*used, terms.from_lines(pricing.value, 0.0)])

    def totals(self, usage: Array, items: Array) -> list[Array]:
        rows = [(limit.row, len(limit.caps)) for limit in self._limits] + [
            (self._terms.order_slot, len(self._least_value))
        ]
        return [
            np.bincount(row[..., items].ravel(), used[..., items].ravel(), count + 1)[:count]
            for (row, count), used in zip(rows, usage, strict=True)
        ]

    def too_small(self, totals: list[Array], is_open: Array) -> Array:
        """By slot: how much its order lacks of the minimum value."""
        return (self._least_value - totals[-1] - 1e-6).clip(0) * self._money_rate * is_open[:-1]

    def penalty(self, totals: list[Array], is_open: Array) -> float:
        """However small the breach, it costs as much as a usual order line."""
        pairs = zip(self._limits, totals, strict=False)
        breaches = [limit.worth * (total - limit.caps - 1e-6).clip(0) for limit, total in pairs]
        every = np.concatenate([*breaches, self.too_small(totals, is_open)])
        return self._weight * float(every.sum() + np.count_nonzero(every) * self._line_value)

    def tighten(self, totals: list[Array], is_open: Array) -> bool:
        """Raise the penalty while a limit is broken. False once that is not needed, or of no more use."""
        if self._weight >= PENALTY or not self.penalty(totals, is_open):
            return False
        self._weight *= PENALTY_RISE
        return True

    def value_penalties(self, values: Array, own: Array, quantities: Array, items: Array) -> Array:
        """By period, source, quantity and item: what that does to the penalty for too small an order."""
        slot = self._terms.order_slot[..., items]
        least, rate = (
            np.append(by_slot, 0.0)[slot][:, :, None] for by_slot in (self._least_value, self._money_rate)
        )
        others = (np.append(values, 0.0)[slot] - own)[:, :, None]

        def penalty(value: Array) -> Array:
            return np.where((value > 1e-6) & (value < least), (least - value) * rate + self._line_value, 0.0)

        added = (
            0.93 * self._price[..., items][:, :, None] / rate.clip(1e-9) * quantities
        )  # discounts may apply
        return self._weight * (penalty(others + added + 1e-3) - penalty(others))

    def adjust_share_multipliers(self, quantity: Array, items: Array) -> None:
        """On each offer of these items that would get more than its share."""
        terms, problem = self._terms, self._terms.problem
        if problem.has("max_share"):
            total, item = terms.to_orders(quantity)[: problem.listed].sum(axis=0), problem.offers.item
            is_over = total > problem.share_limit * np.bincount(item, total)[item] + 1e-6
            price = np.nanmean(problem.prices.rates, axis=(0, 2)) + 1e-9
            moved = np.where(
                is_over,
                np.maximum(self._share_multipliers * MULTIPLIER_RISE, 5 * FIRST_MULTIPLIER * price),
                self._share_multipliers * MULTIPLIER_FALL,
            )
            self._share_multipliers = np.where(
                np.isin(problem.stocked_as[item], terms.items[items]), moved, self._share_multipliers
            )

    def adjust_multipliers(self, wanted: list[Array]) -> None:
        """From the totals that there would be if every item had its way."""
        for limit, multipliers, total in zip(self._limits, self._multipliers, wanted, strict=False):
            raised = np.maximum(multipliers * MULTIPLIER_RISE, FIRST_MULTIPLIER * limit.worth).clip(
                max=PENALTY * limit.worth
            )
            multipliers[:] = np.where(total > limit.caps, raised, multipliers * MULTIPLIER_FALL)

    def unit_multipliers(self, items: Array) -> Array | None:
        """By period, source and these items. A unit takes space from its arrival on, until one is used."""
        if not any(multipliers.any() for multipliers in (*self._multipliers, self._share_multipliers)):
            return None
        parts = [self._terms.from_lines(self._share_multipliers, 0.0)[..., items]]
        for limit, multipliers in zip(self._limits, self._multipliers, strict=True):
            by_row = np.append(
                multipliers[::-1].cumsum()[::-1] if limit.name == "space" else multipliers, 0.0
            )
            parts.append(by_row[limit.row[..., items]] * limit.per_unit[..., items])
        return np.sum(parts, axis=0)
