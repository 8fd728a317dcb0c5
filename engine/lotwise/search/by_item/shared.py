"""What items share: a supplier's contract, and each period's order cost and trucks. All at present value."""

import numpy as np

from lotwise.audit.pricing import freight_of
from lotwise.problem import Problem
from lotwise.problem.levels import Array
from lotwise.simulation.fleets import cheapest_fleet

MOST_TRUCKS = 40  # beyond so many, the last one's empty space is ignored


class Shared:
    """Arrays by order slot have one more entry, of no cost, for the sources that are no orders."""

    def __init__(self, problem: Problem) -> None:
        self._problem, discount = problem, problem.discount[: len(problem.periods), None]
        self.shape = problem["order_cost"].shape
        self.signing = problem.signing_cost * discount[0]
        self._ordering = problem["order_cost"] * discount

        levels, capacity = problem.levels("truck_cost"), problem["truck_capacity"][..., None]
        carbon = problem.settings.carbon_price * problem["truck_emissions"]
        usable = (problem.can_hire[..., None] & (capacity > 0)) & ~np.isnan(levels.rates)
        self._rates = np.where(usable, (levels.rates + carbon[..., None]) * discount[..., None, None], np.inf)
        self._fewest = np.ceil(np.nan_to_num(levels.breaks)).clip(1)
        self._room = np.where(np.isfinite(capacity), capacity, 0.0)
        per_unit = np.where(
            usable, np.nan_to_num(self._rates, posinf=0) / np.where(capacity > 0, capacity, 1), np.inf
        )
        self.unit_freight = np.nan_to_num(per_unit.min(axis=(2, 3)), posinf=0)  # on the cheapest full truck

        smallest = np.where(usable, capacity, np.inf).min(axis=(2, 3))
        loads = np.arange(MOST_TRUCKS + 1)[:, None, None] * np.where(np.isfinite(smallest), smallest, 1.0)
        fleets = cheapest_fleet(problem, loads)
        freight = (freight_of(problem, fleets) + fleets * carbon).sum(axis=-1) * discount
        self._freight = np.pad(freight.reshape(len(loads), -1), ((0, 0), (0, 1))).T.astype(np.float32).copy()
        self._per_truck = np.append(1 / smallest, 0.0).astype(np.float32)
        self._unit, self._fixed = (
            np.append(a, 0.0).astype(np.float32) for a in (self.unit_freight, self._ordering)
        )
        # Over the cheapest full truck, a usual order pays for some empty space and a dearer level.
        waste = self._freight[:, 2] - self._unit * np.where(
            self._per_truck > 0, 1.7, 0
        ) / self._per_truck.clip(1e-30)
        self.usual = self._fixed + waste.clip(0)

    def exact(self, slot: Array, load: Array) -> Array:
        """What an open slot costs beyond `unit_freight` for its load."""
        trucks = np.ceil(load * self._per_truck[slot] - 1e-5).clip(1).astype(np.int32)
        waste = (
            self._freight.ravel()[slot * (MOST_TRUCKS + 1) + trucks.clip(max=MOST_TRUCKS)]
            - self._unit[slot] * load
        )
        return self._fixed[slot] + np.where(trucks <= MOST_TRUCKS, waste, 0)

    def least_fixed(self, unit_freight: Array) -> Array:
        """With a load charged at this rate, the least that an open slot costs on top."""
        problem = self._problem
        on_top = (self._fewest * (self._rates - unit_freight[..., None, None] * self._room)).min(axis=(2, 3))
        needs_truck = (
            np.bincount(
                problem.offers.supplier, problem["unit_volume"][problem.offers.item] == 0, self.shape[1]
            )
            == 0
        )
        return self._ordering + np.where(np.isfinite(on_top) & needs_truck, on_top.clip(0), 0.0)

    def freight_for_bound(self, load: Array) -> Array:
        """The rate per unit that, with `least_fixed`, comes closest to the cost of these usual loads."""
        rates = [self.unit_freight * share for share in (1, 0.99, 0.98, 0.97, 0.95, 0.9, 0.7, 0.4, 0)]
        best = np.argmax([self.least_fixed(rate) + rate * load for rate in rates], axis=0)
        return np.choose(best, rates)
