"""A problem as each stocked item sees it.

Arrays are by period of arrival, source and item, and money is at present value. A source is one way to get
the item in that period: an offer, the spot market, or a buyer who may go without. Every figure is at most the
true cost, and every range at least the true one, so that a bound stays valid.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from lotwise.arithmetic.netting import gross_requirements, net_requirements
from lotwise.arithmetic.pricing import best_rebate, level_line, list_price, net_payment, unit_charges
from lotwise.model.bounds import derive_bounds
from lotwise.problem import Problem
from lotwise.problem.levels import Array

NOISE = 1e-12


class Piece(NamedTuple):
    """From `least` to `most` units, a source costs base + rate x quantity. With least > most it is closed."""

    least: Array
    most: Array
    rate: Array
    base: Array


def up_to(quantity: Array, step: Array) -> Array:
    """The next multiple of the step. A step of 0 allows any quantity."""
    size = np.where(step > 0, step, 1.0)
    return np.where(step > 0, np.ceil(quantity / size * (1 - NOISE)) * size, quantity)


def down_to(quantity: Array, step: Array) -> Array:
    """Rounding noise must not close a range whose two ends meet."""
    size, quantity = np.where(step > 0, step, 1.0), quantity * (1 + NOISE)
    return np.where(step > 0, np.floor(quantity / size) * size, quantity)


def can_decompose(problem: Problem) -> bool:
    """Whether items are linked only through their orders: nothing is made, and something can be ordered."""
    return not problem.is_made.any() and bool(problem.can_order.any())


class Terms:
    def __init__(self, problem: Problem, unit_freight: Array) -> None:
        """`unit_freight` is charged per unit of volume, by period and supplier."""
        self.problem, self.items = problem, np.flatnonzero(problem.is_stocked)
        self.discount = problem.discount[: len(problem.periods), None]
        self._assign_sources()
        lag = int(problem.settings.holding_on_opening)
        holding = np.nanmin(problem.levels("holding_cost").rates, axis=-1)[:, self.items] * self.discount
        self.holding = np.pad(holding[lag:], ((0, lag), (0, 0)))
        self.constant = float(lag * holding[0] @ problem["initial_stock"][self.items])
        self.constant -= float(((problem.demand * problem.selling_price).sum(axis=2) * self.discount).sum())

        self.on_time = self.from_lines(problem.shares.on_time, 1.0)
        self.late = self.from_lines(problem.shares.late, 0.0)
        self.late[-1] = 0.0
        self.good = np.maximum(self.on_time + self.late, 1e-9)
        self.step = self.from_lines(problem.order_step, 0.0)
        self.is_locked = self.from_lines(problem.by_offer("fixed_order"), 0.0) > 0
        self.pieces = [*self._order_pieces(unit_freight), self._shortage_piece()]
        self.limit = np.max([np.where(p.least <= p.most, p.most, 0.0) for p in self.pieces], axis=0)
        self._stock_terms()

    def _assign_sources(self) -> None:
        """The cheapest offers come first, and the ways round a shortage last."""
        problem = self.problem
        period, offer = np.nonzero(problem.can_order)
        column = np.searchsorted(self.items, problem.stocked_as[problem.offers.item[offer]])
        group = problem.arrival[period, offer] * len(self.items) + column
        order = np.lexsort((list_price(problem)[period, offer], group))
        rank = np.empty(len(order), int)
        rank[order] = np.arange(len(order)) - np.searchsorted(group[order], group[order])
        self.offer_sources = int(rank.max()) + 1
        ways = problem.has("spot_price") + problem.has("lost_sale_penalty") * problem.demand.shape[2]
        self.shape = (len(problem.periods), self.offer_sources + ways, len(self.items))
        self.lines, self.sources = (period, offer), (problem.arrival[period, offer], rank, column)
        self.is_order = np.zeros(self.shape, bool)
        self.is_order[self.sources] = True
        # Each source's period and supplier, as one number. The last number is for sources that have none.
        suppliers = len(problem.suppliers)
        self.order_slot = np.full(self.shape, len(problem.periods) * suppliers)
        self.order_slot[self.sources] = period * suppliers + problem.offers.supplier[offer]
        self.volume = self.from_lines(problem["unit_volume"][problem.offers.item], 0.0)

    def from_lines(self, by_offer: Array, otherwise: float) -> Array:
        """Values by period and offer, laid out by period of arrival, source and item."""
        of_sources = np.full(self.shape, otherwise)
        of_sources[self.sources] = np.broadcast_to(by_offer, self.problem.can_order.shape)[self.lines]
        return of_sources

    def to_orders(self, of_sources: Array) -> Array:
        """Values by period of arrival, source and item, laid out by period and offer."""
        orders = np.zeros(self.problem.can_order.shape)
        orders[self.lines] = of_sources[self.sources]
        return orders

    def _order_pieces(self, unit_freight: Array) -> Iterator[Piece]:
        """One for each price level and contract. Loyalty contracts count as open, and rebates as earned."""
        problem, bounds = self.problem, derive_bounds(self.problem)
        (supplier, item), prices = problem.offers, problem.prices
        extra = unit_charges(problem) + unit_freight[:, supplier] * problem["unit_volume"][item]
        payment = net_payment(problem) * problem.shares.shipped[..., None]
        self.constant -= float(best_rebate(problem)[0] @ problem["rebate_spend"])

        starts, locks = (
            np.nan_to_num(prices.breaks, nan=np.inf),
            np.nan_to_num(problem.by_offer("fixed_order")),
        )
        ends = np.minimum.accumulate(starts[..., ::-1], axis=-1)[..., ::-1]
        ends = np.concatenate([ends[..., 1:], np.full_like(ends[..., :1], np.inf)], axis=-1)
        step = problem.order_step
        for level, contract in product(range(starts.shape[-1]), range(max(len(problem.contracts), 1))):
            paid, (_, rate, base) = payment[..., contract], level_line(problem, level)
            least = np.maximum(problem.by_offer("min_order"), problem["contract_minimum"][supplier, contract])
            least = up_to(np.maximum(np.maximum(least, locks), starts[..., level]), step)
            enough = np.maximum(np.where(np.isfinite(least), least, 0.0), bounds.order_worth) + step
            most = np.minimum(np.minimum(ends[..., level], bounds.order_limit), enough)
            yield Piece(
                self.from_lines(np.maximum(least, np.maximum(step, 1e-9)), np.inf),
                self.from_lines(down_to(most, step), 0.0),
                self.from_lines(rate * paid + extra, 0.0) - self.holding[:, None] * self.late,
                self.from_lines(base * paid, 0.0),
            )

    def _shortage_piece(self) -> Piece:
        problem, rate, most = self.problem, np.full(self.shape, np.nan), np.zeros(self.shape)
        source = self.offer_sources
        if problem.has("spot_price"):
            rate[:, source], most[:, source] = problem["spot_price"][:, self.items], 1e15
            source += 1
        if problem.has("lost_sale_penalty"):
            cost = problem["lost_sale_penalty"] + problem.selling_price
            rate[:, source:], most[:, source:] = (
                np.swapaxes(a[:, self.items], 1, 2) for a in (cost, problem.demand)
            )
        least = np.where(np.isnan(rate), np.inf, 0.0)
        return Piece(least, most, np.nan_to_num(rate) * self.discount[..., None], np.zeros(self.shape))

    def _stock_terms(self) -> None:
        """An item's position is its stock, less what it owes, plus what is on its way late."""
        problem, items = self.problem, self.items
        self.need = net_requirements(problem)[:, items]
        self.owing = np.nan_to_num(
            problem["backorder_cost"][:, items] * self.discount, nan=np.inf, posinf=np.inf
        )
        self.owing[-1] = np.inf
        self.safety = problem["safety_stock"][:, items]
        below = np.nan_to_num(
            problem["safety_stock_penalty"][:, items] * self.discount, nan=np.inf, posinf=np.inf
        )
        self.below_safety = np.minimum(below, self.owing + self.holding)
        owed = gross_requirements(problem)[:, items].cumsum(axis=0)
        self.lowest = np.where(np.isfinite(self.owing), -owed, problem.firm_safety_stock[:, items])
        self.storage = problem["storage_capacity"][:, items]
        self.may_drop = problem.may_drop[items]

    def stock_cost(self, position: Array) -> Array:
        """For positions by period, any second axis, and item, none of them below `lowest`."""
        below, owing = (
            np.where(np.isfinite(cost), cost, 0.0)[:, None] for cost in (self.below_safety, self.owing)
        )
        held = position.clip(0)
        return (
            self.holding[:, None] * held
            + below * (self.safety[:, None] - held).clip(0)
            + owing * (held - position)
        )
