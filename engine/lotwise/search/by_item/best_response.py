"""Plans by best response: each item orders as suits it best, given what the others order.

This is block coordinate descent, with the dynamic programme of `grid` for each item. No item alone would open
or close an order slot, so each round also tries that for groups of items. A change is kept if it lowers the
sum of the items' simulated costs, the slots' costs and the penalties for broken limits. That sum leaves out
rebates and the carbon price on units, so only the audit gives a plan's true cost. No bound follows.
"""

from typing import NamedTuple

import numpy as np

from lotwise.audit.flows import by_source, by_stocked_item
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.search.by_item.fitting import fit_quantities
from lotwise.search.by_item.grid import Grid
from lotwise.search.by_item.linking_limits import Limits
from lotwise.search.by_item.shared import Shared
from lotwise.search.by_item.terms import Terms
from lotwise.simulation.completing import simulate_orders

BROKEN = 1e12  # what an item costs while its orders break a rule of its own
MOST_ITEMS_A_ROUND = 500


class Move(NamedTuple):
    items: Array
    closed: list[int]  # slots
    opened: list[int]


class Orders(NamedTuple):
    """Each array has the items along its last axis."""

    quantity: Array
    own: Array  # each item's own cost, with freight by the unit
    usage: Array


class BestResponse:
    def __init__(self, problem: Problem, shared: Shared, start: Array, bins: int) -> None:
        self._problem, self._shared, self._random = problem, shared, np.random.default_rng(0)
        self._terms = terms = Terms(problem, shared.unit_freight)
        self._grid, self._slots = Grid(terms, bins, for_bound=False), np.arange(shared.usual.size)
        self._limits = Limits(terms)
        self._roomy = problem.without(
            "warehouse_capacity"
        )  # or one item's excess would be dropped from another
        self._everyone = np.arange(len(terms.items))
        self._offered = [
            np.unique(column) for column in _split(terms.order_slot, terms.is_order, shared.usual.size)
        ]
        self.is_exact = False  # at first trucks are smoothed, since their steps would trap the search
        self._adopt(terms.from_lines(start, 0.0))

    def _adopt(self, quantity: Array) -> None:
        self._orders = self._priced(quantity)
        self._totals = self._tally(self._orders, self._everyone)

    @property
    def cost(self) -> float:
        """The cost of the present orders at present value, with the penalties for broken rules and limits."""
        return float(self._orders.own.sum()) + self._shared_cost(self._totals)

    def cost_or_guess(self, bound: float) -> float:
        """The cost, as a target for the bound. Where an item breaks a rule, it is a little over the bound."""
        return self.cost if self.cost < BROKEN / 2 else bound + 0.05 * abs(bound)

    @property
    def patience(self) -> int:
        """So many rounds without a gain show that little more is to be had."""
        return 25 if self.is_exact else 15

    @property
    def usual_load(self) -> Array:
        """By supplier: the mean volume of its open slots, and at least the mean over all suppliers."""
        load, lines = (a[:-1].reshape(self._shared.shape) for a in (self._totals[0], self._totals[1]))
        own = load.sum(axis=0) / (lines > 0).sum(axis=0).clip(1)
        return np.maximum(own, load.sum() / max((lines > 0).sum(), 1))

    @property
    def orders(self) -> Array:
        """The units ordered, by period and offer."""
        return self._terms.to_orders(self._orders.quantity)

    def restart(self, is_open: Array) -> None:
        """All items afresh, with these slots free and the rest at full cost. Kept if it is better."""
        before, cost = self._orders.quantity, self.cost
        extra = np.where(
            is_open,
            0.0,
            self._shared.usual + np.append(np.tile(self._shared.signing, self._shared.shape[0]), 0),
        )
        quantity = self._respond(extra[self._terms.order_slot][:, :, None], self._everyone)
        self._adopt(np.where(self._priced(quantity).own < BROKEN / 2, quantity, before))
        if self.cost > cost:
            self._adopt(before)

    def improve(self) -> bool:
        """Runs one round, and returns whether that gained anything or raised a penalty."""
        moves, now = self._pick_moves(), self._orders
        items = np.sort(np.concatenate([move.items for move in moves]))
        new = self._priced(self._respond(self._extra(moves, items), items))
        self._limits.adjust_multipliers(self._tally(new, self._everyone)[2:])
        self._limits.adjust_share_multipliers(new.quantity, items)
        gained = self._limits.tighten(self._totals[2:], self._totals[1] > 0)
        shared = self._shared_cost(self._totals)
        differs = (new.quantity != now.quantity).any(axis=(0, 1))
        for move in moves:
            if len(group := move.items[differs[move.items]]):
                changes = zip(self._totals, self._tally(new, group), self._tally(now, group), strict=True)
                totals = [total + added - removed for total, added, removed in changes]
                after = self._shared_cost(totals)
                if (new.own[group] - now.own[group]).sum() + after - shared < -1e-4:
                    for kept, values in zip(now, new, strict=True):
                        kept[..., group] = values[..., group]
                    self._totals, shared, gained = totals, after, True
        return gained

    def _respond(self, extra: Array, items: Array) -> Array:
        path, quantity = self._grid.solve(extra, items), self._orders.quantity.copy()
        fitted = fit_quantities(self._grid, path, items) * self._terms.is_order[..., items]
        quantity[..., items] = np.where(np.isfinite(path.cost), fitted, quantity[..., items])
        return quantity

    def _pick_moves(self) -> list[Move]:
        """Groups that share no item: close a slot or supplier, open a slot, or move one by a period."""
        random, (periods, suppliers) = self._random, self._shared.shape
        users = _split(self._terms.order_slot, self._orders.quantity > 0, len(self._slots))
        is_open, is_free = self._totals[1] > 0, np.ones(len(self._everyone), bool)
        moves, room = [], MOST_ITEMS_A_ROUND
        slots = random.permutation(periods * suppliers)[
            : 0 if self.is_exact and random.random() < 0.5 else 200
        ]
        too_small = np.flatnonzero(self._limits.too_small(self._totals[2:], is_open))
        for slot in [*random.permutation(too_small).tolist(), *slots.tolist()]:
            period, supplier, kind = slot // suppliers, slot % suppliers, random.random()
            near = [
                other * suppliers + supplier for other in (period - 1, period + 1) if 0 <= other < periods
            ]
            own = list(range(supplier, periods * suppliers, suppliers))
            if not is_open[slot]:
                move = Move(self._offered[slot], [], [slot] if is_open[own].any() else own[period % 2 :: 2])
            elif kind < 0.05:
                move = Move(np.unique(np.concatenate([users[other] for other in own])), own, [])
            elif kind < 0.6 or not near:
                move = Move(users[slot], [slot], [])
            else:
                move = Move(users[slot], [slot], [near[random.integers(len(near))]])
            if len(move.items) and len(move.items) <= room and is_free[move.items].all():
                is_free[move.items], room = False, room - len(move.items)
                moves.append(move)
        alone = random.permutation(np.flatnonzero(is_free))[:room]
        return moves + [Move(item, [], []) for item in alone[:, None]]

    def _extra(self, moves: list[Move], items: Array) -> Array:
        """What each source would add to the shared costs, given the other items' orders."""
        terms, shared, (periods, suppliers) = self._terms, self._shared, self._shared.shape
        slot, quantity = terms.order_slot[..., items], self._orders.quantity[..., items]
        is_open = self._totals[1][slot] - (quantity > 0) > 0
        supplier = np.append(np.tile(np.arange(suppliers), periods), suppliers)
        signing = np.append(shared.signing, 0.0) * (np.bincount(supplier, self._totals[1]) == 0)
        if self.is_exact:
            volume = terms.volume[..., items]
            others = (self._totals[0][slot] - quantity * volume).astype(np.float32)
            per_bin = (self._grid.width[items] / terms.good[..., items] * volume).astype(np.float32)
            # A little more than the bins say, since orders are topped up afterwards.
            loads = (
                others[:, :, None]
                + (np.arange(self._grid.count, dtype=np.float32)[:, None] + 0.3) * per_bin[:, :, None]
            )
            extra = (
                shared.exact(slot[:, :, None].astype(np.int32), loads)
                - (shared.exact(slot, others) * is_open)[:, :, None]
            )
        else:
            extra = (shared.usual[slot] * ~is_open)[:, :, None]
        extra += signing[supplier[slot]][:, :, None]
        multipliers, has_least_value = (
            self._limits.unit_multipliers(items),
            self._problem.has("min_order_value"),
        )
        if multipliers is not None or has_least_value:
            units = (
                np.arange(self._grid.count)[:, None]
                * (self._grid.width[items] / terms.good[..., items])[:, :, None]
            )
            extra = extra + (0.0 if multipliers is None else multipliers[:, :, None]) * units
            if has_least_value:
                extra += self._limits.value_penalties(
                    self._totals[-1], self._orders.usage[-1][..., items], units, items
                )
        for move in (move for move in moves if move.closed or move.opened):
            columns = np.searchsorted(items, move.items)
            for slots, cost in ((move.closed, np.inf), (move.opened, 0.0)):
                period, source, column = np.nonzero(np.isin(slot[..., columns], slots))
                extra[period, source, :, columns[column]] = cost
        return extra

    def _tally(self, orders: Orders, items: Array) -> list[Array]:
        """Of these items: each slot's load and number of lines, and then their use of each limit."""
        slot, ordered = self._terms.order_slot[..., items].ravel(), orders.quantity[..., items]
        weights = (ordered * self._terms.volume[..., items], ordered > 0)
        in_slots = [np.bincount(slot, weight.ravel(), len(self._slots)) for weight in weights]
        return in_slots + self._limits.totals(orders.usage, items)

    def _shared_cost(self, totals: list[Array]) -> float:
        shared, (load, lines, *used) = self._shared, totals
        fixed = shared.exact(self._slots, load) if self.is_exact else shared.usual
        is_signed = lines[:-1].reshape(shared.shape).any(axis=0)
        return float((lines > 0) @ fixed.astype(float) + is_signed @ shared.signing) + self._limits.penalty(
            used, lines > 0
        )

    def _priced(self, quantity: Array) -> Orders:
        problem, terms = self._problem, self._terms
        orders = terms.to_orders(quantity)
        simulated = simulate_orders(self._roomy, orders, np.zeros(problem.demand.shape[:2]))
        per_unit = (
            self._shared.unit_freight[:, problem.offers.supplier]
            * problem["unit_volume"][problem.offers.item]
        )
        cost = simulated.cost_by_item[0] + by_stocked_item(problem, (orders * per_unit).sum(axis=0))
        after = simulated.plan
        broken = (
            simulated.unmet[0]
            + after.dropped[0] * ~problem.may_drop
            + (problem.firm_safety_stock - after.closing[0]).clip(0)
        )
        broken += _breaks_sourcing_rules(problem, orders)
        own = (cost + BROKEN * (broken > 1e-6).any(axis=0))[terms.items]
        return Orders(quantity, own, self._limits.usage(quantity, simulated))


def _breaks_sourcing_rules(problem: Problem, orders: Array) -> Array:
    """By item: whether these orders break a rule on its number of suppliers or their shares."""
    broken, total = np.zeros(len(problem.items), bool), orders[: problem.listed].sum(axis=0)
    if problem.has("max_suppliers"):
        broken |= ((by_source(problem, orders) > 0).sum(axis=-1) > problem["max_suppliers"]).any(axis=0)
    if problem.has("max_sources") or problem.has("min_sources"):
        broken |= (by_source(problem, orders.sum(axis=0)) > 0).sum(axis=-1) > problem["max_sources"]
        broken |= (by_source(problem, total) > 0).sum(axis=-1) < problem.least_sources
    if problem.has("max_share"):
        everyone = np.bincount(problem.offers.item, total)[problem.offers.item]
        broken |= by_stocked_item(problem, total > problem.share_limit * everyone + 1e-6) > 0
    return broken


def _split(slot: Array, where: Array, count: int) -> list[Array]:
    """For each slot, the items that have such a source in it."""
    slots, items = slot[where], np.nonzero(where)[-1]
    order = np.argsort(slots, kind="stable")
    return np.split(items[order], np.searchsorted(slots[order], np.arange(1, count)))
