"""Where a plan's goods go."""

from dataclasses import dataclass

import numpy as np

from lotwise.levels import Array
from lotwise.plan import Plan
from lotwise.problem import Problem


@dataclass(frozen=True)
class Flows:
    """By period and item, unless noted. Of the `arrivals` that fall due, some are late or rejected."""

    shipped: Array  # period, offer
    load: Array  # period, supplier
    machine_time: Array  # period, machine
    emissions: Array  # period
    opening: Array
    arrivals: Array
    late_out: Array
    late_in: Array
    rejected: Array
    produced: Array
    used: Array
    sold: Array  # handed over, so with what was owed and without what now is

    def balance(self, plan: Plan) -> Array:
        """The closing stock that these flows leave."""
        received = self.arrivals - self.late_out + self.late_in - self.rejected
        return self.opening + received + plan.spot + self.produced - self.used - self.sold - plan.dropped


def sum_by(by_offer: Array, group: Array, count: int) -> Array:
    """Sum the last axis into `count` groups."""
    summed = np.zeros((*by_offer.shape[:-1], count))
    np.add.at(summed.T, group, by_offer.T)
    return summed


def by_supplier(problem: Problem, by_offer: Array) -> Array:
    return sum_by(by_offer, problem.offers.supplier, max(len(problem.suppliers), 1))


def a_period_later(by_period: Array, first: Array | float = 0.0) -> Array:
    return np.concatenate([np.broadcast_to(first, by_period[:1].shape), by_period[:-1]])


def trace_flows(problem: Problem, plan: Plan) -> Flows:
    shipped = plan.orders * (1 - (1 - problem.settings.alpha) * problem.by_offer("failure_rate"))
    due = np.arange(len(problem.periods))[:, None] + problem.by_offer("lead_time").astype(int)
    stocked = np.broadcast_to(problem.stocked_as[problem.offers.item], due.shape)
    in_horizon = due < len(problem.periods)

    def on_arrival(by_offer: Array) -> Array:
        landed = np.zeros(plan.closing.shape)
        np.add.at(landed, (due[in_horizon], stocked[in_horizon]), by_offer[in_horizon])
        return landed

    used = np.zeros(plan.closing.shape)
    for material, item, quantity in problem.recipe:
        used[:, material] += quantity * plan.started[:, item]
    late = on_arrival(shipped * problem.by_offer("late_rate"))
    return Flows(
        shipped=shipped,
        load=by_supplier(problem, plan.orders * problem["unit_volume"][problem.offers.item]),
        machine_time=plan.started @ problem["machine_time"].T + (plan.started > 0) @ problem["setup_time"].T,
        emissions=(shipped * problem.by_offer("unit_emissions")).sum(axis=1)
        + (plan.trucks * problem["truck_emissions"]).sum(axis=1),
        opening=a_period_later(plan.closing, problem.of_stocked("initial_stock")),
        arrivals=on_arrival(shipped) + problem.of_stocked("open_orders"),
        late_out=late,
        late_in=a_period_later(late),
        rejected=on_arrival(shipped * problem.by_offer("defect_rate")),
        produced=plan.started * (1 - problem["production_defect_rate"]),
        used=used,
        sold=(problem.demand - plan.lost).sum(axis=2) + a_period_later(plan.owed) - plan.owed,
    )
