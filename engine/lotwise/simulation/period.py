"""One period of a simulation. Arrays are in units, by outcome and item, unless noted."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotwise.arithmetic.ageing import Ageing
from lotwise.problem.catalogue import PARAMETERS
from lotwise.problem.levels import Array
from lotwise.problem.plan import Plan
from lotwise.simulation.outcomes import Outcomes

NOISE, RELATIVE_NOISE = 1e-5, 5e-9  # what the audit lets pass in a stock balance


@dataclass(frozen=True)
class Period:
    """With `follows_plan` off, only the plan's orders and production count, and safety stock is kept."""

    outcomes: Outcomes
    plan: Plan
    number: int
    opening: Array
    received: Array
    owed_before: Array
    new_stock: Sequence[Array]  # what came in, in each earlier period
    ageing: Ageing
    follows_plan: bool

    def __getitem__(self, name: str) -> Array:
        """A parameter whose first key is Period, with an axis of outcomes that may have length 1."""
        return self.now(self.outcomes[name], len(PARAMETERS[name].keys))

    def now(self, values: Array, keys: int) -> Array:
        """This period's values, with an axis of outcomes. `keys` is their number of axes without that."""
        return values[:, self.number] if values.ndim > keys else values[None, self.number]

    @cached_property
    def supply(self) -> Array:
        """The opening stock and what is received."""
        return self.opening + self.received

    @cached_property
    def due(self) -> Array:
        """The period's demand, and what is owed from before."""
        return self.demand.sum(axis=-1) + self.owed_before

    def most_fresh(self, added: Array) -> Array | float:
        """The most units that have not expired at the period's end, with this much made or bought spot."""
        return self.ageing.most_kept(self.number, [*self.new_stock, self.received + added])

    @property
    def is_last(self) -> bool:
        return self.number == len(self.outcomes.periods) - 1

    @property
    def demand(self) -> Array:
        """The demand, by buyer too."""
        return self.now(self.outcomes.demand, 3)

    @property
    def least_stock(self) -> Array | float:
        """The stock to keep: 0 where a plan is followed, and the safety stock where one is being made."""
        if self.follows_plan:
            return 0.0
        safety = self.outcomes.firm_safety_stock[self.number]
        return np.ceil(safety - 1e-9) if self.outcomes.settings.whole_stock else safety

    def planned_unmet(self) -> tuple[Array, Array]:
        """What the plan loses, by buyer too, and what it owes, as far as there is such demand."""
        lost = np.minimum(self.plan.lost[self.number], self.demand)
        owed = np.minimum(self.plan.owed[self.number], self.owed_before + (self.demand - lost).sum(axis=-1))
        return lost, owed

    def shortage_costs(self) -> Array:
        """Money for a unit short, with a last axis: bought spot, owed, and lost by each buyer.

        It is inf where that is not allowed.
        """
        owing = self["backorder_cost"] + (np.nan if self.is_last else 0.0)
        losing = self["lost_sale_penalty"]
        if self.outcomes.has("lost_sale_penalty"):
            losing = losing + self.now(self.outcomes.selling_price, 3)
        options = np.broadcast_arrays(self["spot_price"], owing, *np.moveaxis(losing, -1, 0))
        return np.fmin(stack(options, axis=-1), np.inf)


def stack(arrays: Sequence[Array], axis: int) -> Array:
    """np.stack, with the outcomes kept side by side in memory."""
    return np.stack([array.T for array in arrays], axis=-1 - axis).T


def beyond_noise(amount: Array, scale: Array) -> Array:
    """The amount where it is really above 0, and else 0."""
    return np.where(amount > NOISE + RELATIVE_NOISE * scale, amount, 0.0)
