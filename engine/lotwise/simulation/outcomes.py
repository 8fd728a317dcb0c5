"""What the uncertain inputs turn out to be: seeded draws, or the listed scenarios."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from zlib import crc32

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.catalogue import ITEM, LISTED, PARAMETERS, PERIOD, SUPPLIER
from lotwise.problem.levels import Array
from lotwise.problem.uncertainty import Uncertain

# These limit what may be planned. Once the orders stand, they have no more to say.
_PLANNING_RULES = (
    "min_order", "min_order_value", "pack_size", "fixed_order", "max_share", "contract_minimum",
    "safety_stock", "previous_order", "current_orders",
)  # fmt: skip
# The same in every outcome, so they are taken from the problem.
_STRUCTURE = (
    "offers",
    "arrival",
    "can_order",
    "order_step",
    "is_order_whole",
    "recipe",
    "is_made",
    "materials_first",
)
_BILL = "bill_of_materials"
BATCH_SIZE = 500_000


class Outcomes(Problem):
    """A problem in which each parameter of `values` has a leading axis of outcomes.

    One keyed by period, supplier and item is held by offer, and the bill of materials by its lines.
    """

    def __init__(self, problem: Problem, values: Mapping[str, Array], weights: Array) -> None:
        super().__init__(problem.members, problem.settings, problem.data, problem.stated, problem.captions)
        vars(self).update({name: getattr(problem, name) for name in _STRUCTURE})
        self.problem, self.weights = problem, weights
        # With the outcomes side by side in memory, sums over the short axes are several times faster.
        self.values = {name: np.asfortranarray(value) for name, value in values.items()}
        if not values:
            vars(self).update(
                {name: getattr(problem, name) for name in ("prices", "demand", "selling_price", "_levels")}
            )
        if {"defect_rate", "late_rate"} & values.keys():
            late = np.minimum(self.by_offer("late_rate"), 1 - self.by_offer("defect_rate"))
            if (late < self.by_offer("late_rate")).any():
                self._by_offer["late_rate"] = late

    def __len__(self) -> int:
        return len(self.weights)

    def __getitem__(self, name: str) -> Array:
        return self.values[name] if name in self.values else self.problem[name]

    def by_offer(self, name: str) -> Array:
        if name not in self._by_offer:
            self._by_offer[name] = self.values[name] if name in self.values else self.problem.by_offer(name)
        return self._by_offer[name]

    @cached_property
    def usage(self) -> Array:
        if _BILL not in self.values:
            return self.problem.usage
        return self.values[_BILL][:, None] * self.problem.recipe_profile

    def with_values(self, values: Mapping[str, Array]) -> "Outcomes":
        """The same problem and weights, with these values in place of its own."""
        return Outcomes(self.problem, values, self.weights)


def uncertain_names(problem: Problem) -> list[str]:
    """The parameters that have an uncertain value, and still matter once the orders are placed."""
    return [name for name, data in problem.data.items() if data.is_uncertain and name not in _PLANNING_RULES]


def has_scenarios(problem: Problem) -> bool:
    """Whether scenarios are listed, and set some value."""
    return bool(problem.scenarios) and any(map(problem.has, LISTED.values()))


def is_by_offer(name: str) -> bool:
    """Whether the parameter's first keys are period, supplier and item."""
    return PARAMETERS[name].keys[:3] == (PERIOD, SUPPLIER, ITEM)


def as_held(problem: Problem, name: str, values: Array) -> Array:
    """An array over the parameter's keys, cut down as Outcomes holds it."""
    if name == _BILL:
        return np.array([values[material, item] for material, item, _ in problem.recipe])
    return values[:, problem.offers.supplier, problem.offers.item] if is_by_offer(name) else values


def expected(problem: Problem) -> Outcomes:
    """One outcome, in which everything is as expected."""
    return Outcomes(problem, {}, np.ones(1))


def listed(problem: Problem) -> Outcomes:
    """An outcome for each scenario, weighted by its probability."""
    values = {}
    for name, table in LISTED.items():
        if problem.has(table):
            given = np.stack([as_held(problem, name, scenario) for scenario in problem[table]])
            values[name] = np.where(np.isnan(given), as_held(problem, name, problem[name]), given)
    chances = np.nan_to_num(problem["scenario_probability"], nan=1.0)
    return Outcomes(problem, values, chances / chances.sum())


def drawn(problem: Problem, count: int, seed: tuple[int, ...]) -> Outcomes:
    """So many equally likely outcomes.

    Each value is drawn on its own, whatever the plan, so two plans can meet the same draws.
    """
    values = {}
    for name in uncertain_names(problem):
        data, random = problem.data[name], np.random.default_rng([*seed, crc32(name.encode())])
        row_at = as_held(problem, name, data.spread(np.arange(len(data.rows) + 1)))
        draws = np.repeat(as_held(problem, name, data.values).reshape(1, -1), count, axis=0)
        order = np.argsort(row_at, axis=None, kind="stable")
        rows, starts = np.unique(row_at.ravel()[order], return_index=True)
        for row, entries in zip(rows.tolist(), np.split(order, starts[1:]), strict=False):
            if row < len(data.rows) and isinstance(value := data.rows[row].value, Uncertain):
                draws[:, entries] = value.draw(random, (count, len(entries)))
        values[name] = draws.clip(data.parameter.low, data.parameter.high).reshape(count, *row_at.shape)
    return Outcomes(problem, values, np.full(count, 1 / count))


def entries_per_outcome(problem: Problem) -> int:
    """About how many array entries it takes to simulate one outcome."""
    on_offers = any(map(is_by_offer, uncertain_names(problem)))
    return problem.demand.size + on_offers * problem.can_order.size


def batches(problem: Problem, count: int, seed: int) -> Iterator[Outcomes]:
    """`count` draws, in batches that fit in memory."""
    size = max(BATCH_SIZE // entries_per_outcome(problem), 1)
    for number, first in enumerate(range(0, count, size)):
        yield drawn(problem, min(size, count - first), (seed, 0, number))


def thinned(draws: Outcomes, count: int, seed: int) -> Outcomes:
    """A few outcomes that stand for many draws: a Latin hypercube of each value's quantiles."""
    random, middles = np.random.default_rng(seed), ((np.arange(count) + 0.5) * len(draws) / count).astype(int)
    values = {
        name: random.permuted(np.sort(many, axis=0)[middles], axis=0) for name, many in draws.values.items()
    }
    return Outcomes(draws.problem, values, np.full(count, 1 / count))
