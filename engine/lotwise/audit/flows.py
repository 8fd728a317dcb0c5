"""Where a plan's goods go. Every array here may have a leading axis of outcomes."""

from dataclasses import dataclass

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan


@dataclass(frozen=True)
class Deliveries:
    """By period and item, unless noted. Of the `arrivals` that fall due, some are late or rejected."""

    shipped: Array  # period, offer
    load: Array  # period, supplier
    arrivals: Array
    late_out: Array
    late_in: Array
    rejected: Array

    @property
    def received(self) -> Array:
        return self.arrivals - self.late_out + self.late_in - self.rejected


@dataclass(frozen=True)
class Flows(Deliveries):
    machine_time: Array  # period, machine
    emissions: Array  # period
    opening: Array
    produced: Array
    used: Array
    sold: Array  # handed over, so with what was owed and without what now is

    def balance(self, plan: Plan) -> Array:
        """The closing stock that these flows leave."""
        inflow = self.received + plan.spot + self.produced + newly_missing(plan)
        return self.opening + inflow - self.used - self.sold - plan.dropped


def newly_missing(plan: Plan) -> Array:
    """By period and item: material that is used though it is not there. It is negative once made up for."""
    return np.diff(plan.missing, axis=0, prepend=0.0)


def sum_by(values: Array, group: Array, count: int) -> Array:
    """Sum the last axis into `count` groups."""
    summed = np.zeros((*values.shape[:-1], count), order="F")
    if len(group):
        order = np.argsort(group, kind="stable")
        groups, starts = np.unique(group[order], return_index=True)
        summed.T[groups] = np.add.reduceat(values.T[order], starts, dtype=float)
    return summed


def by_supplier(problem: Problem, by_offer: Array) -> Array:
    return sum_by(by_offer, problem.offers.supplier, max(len(problem.suppliers), 1))


def by_stocked_item(problem: Problem, by_offer: Array) -> Array:
    return sum_by(by_offer, problem.stocked_as[problem.offers.item], len(problem.items))


def by_source(problem: Problem, by_offer: Array) -> Array:
    """Sum by stocked item, and then by each of its suppliers in no set order."""
    stocked = problem.stocked_as[problem.offers.item]
    pairs, pair_at = np.unique(np.stack([stocked, problem.offers.supplier]), axis=1, return_inverse=True)
    rank = np.arange(pairs.shape[1]) - np.searchsorted(pairs[0], pairs[0])
    width = int(rank.max(initial=0)) + 1
    summed = sum_by(by_offer, stocked * width + rank[pair_at.ravel()], len(problem.items) * width)
    return summed.reshape(*by_offer.shape[:-1], len(problem.items), width)


def a_period_later(by_period: Array, first: Array | None = None) -> Array:
    """Shift the second last axis. `first` fills period 1, and has no axis of periods."""
    start = np.zeros(1) if first is None else first
    later = np.empty(np.broadcast_shapes(by_period.shape, start[..., None, :].shape), order="F")
    later[..., 0, :], later[..., 1:, :] = start, by_period[..., :-1, :]
    return later


def truck_room(problem: Problem, trucks: Array) -> Array:
    return (np.where(trucks > 0, problem["truck_capacity"], 0.0) * trucks).sum(axis=-1)


def fresh_stock(problem: Problem, new_stock: Array) -> Array:
    """By period and item: all that has come in, and is not past its shelf life at the period's end."""
    periods = np.arange(len(problem.periods))
    age = (periods[:, None] - periods)[..., None]
    keeps = (age >= 0) & (age + 1 < problem["shelf_life"])
    return np.einsum("tsi,...si->...ti", keeps, new_stock) + problem.unexpired_initial_stock


def truck_load(problem: Problem, orders: Array) -> Array:
    return by_supplier(problem, orders * problem["unit_volume"][..., None, problem.offers.item])


def trace_deliveries(problem: Problem, orders: Array) -> Deliveries:
    periods, items = len(problem.periods), len(problem.items)
    shipped = orders * (1 - (1 - problem.settings.alpha) * problem.by_offer("failure_rate"))
    due = np.arange(periods)[:, None] + problem.by_offer("lead_time").astype(int)
    placed = (orders > 0).any(axis=tuple(range(orders.ndim - 2)))
    period, offer = np.nonzero(placed & (due < periods))
    slot = due[period, offer] * items + problem.stocked_as[problem.offers.item[offer]]

    def on_arrival(share: Array | None = None) -> Array:
        units = shipped[..., period, offer] * (1.0 if share is None else share[..., period, offer])
        return sum_by(units, slot, periods * items).reshape(*units.shape[:-1], periods, items)

    late = on_arrival(problem.by_offer("late_rate"))
    return Deliveries(
        shipped=shipped,
        load=truck_load(problem, orders),
        arrivals=on_arrival() + problem.of_stocked("open_orders"),
        late_out=late,
        late_in=a_period_later(late),
        rejected=on_arrival(problem.by_offer("defect_rate")),
    )


def trace_flows(problem: Problem, plan: Plan, deliveries: Deliveries | None = None) -> Flows:
    deliveries = deliveries or trace_deliveries(problem, plan.orders)
    materials, products = (np.array([line[n] for line in problem.recipe], int) for n in (0, 1))
    running, setting = (np.swapaxes(problem[name], -1, -2) for name in ("machine_time", "setup_time"))
    return Flows(
        **vars(deliveries),
        machine_time=plan.started @ running + (plan.started > 0) @ setting,
        emissions=(deliveries.shipped * problem.by_offer("unit_emissions")).sum(axis=-1)
        + (plan.trucks * problem["truck_emissions"]).sum(axis=(-2, -1)),
        opening=a_period_later(plan.closing, problem.of_stocked("initial_stock")),
        produced=plan.started * (1 - problem["production_defect_rate"]),
        used=sum_by(plan.started[..., products] * problem.usage, materials, len(problem.items)),
        sold=(problem.demand - plan.lost).sum(axis=-1)
        + a_period_later(plan.owed, problem.of_stocked("initial_backorders"))
        - plan.owed,
    )
