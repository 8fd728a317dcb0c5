"""Checked input: members, settings and the expected value of every parameter."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from math import inf, nan
from typing import NamedTuple

import numpy as np

from lotwise.problem.captions import Captions
from lotwise.problem.catalogue import (
    BREAKS,
    BUYER,
    CONTRACT,
    ITEM,
    MACHINE,
    PERIOD,
    SCENARIO,
    SETTINGS,
    SUPPLIER,
    TRUCK,
)
from lotwise.problem.faults import Fault, Place
from lotwise.problem.later import LaterLine, LookingAhead
from lotwise.problem.levels import Array, Levels
from lotwise.problem.members import Members
from lotwise.problem.resolved import Resolved
from lotwise.problem.spans import EmissionLimit, Schedule, Span


class Settings:
    """`values` has every setting by name: yes as 1, and a choice as its position."""

    def __init__(self, values: Mapping[str, float], places: Mapping[str, Place]) -> None:
        self.values, self.places = values, places
        self.whole_units = bool(values["whole_units"])
        self.write_off = bool(values["surplus"])
        self.plans_anyway = bool(values["shortages"])
        self.carries_on = bool(values["horizon_end"])
        self.rounds_lead_times_down = bool(values["lead_time_rounding"])
        self.alpha = values["alpha"]
        self.discount_rate = values["discount_rate"]
        self.holding_on_opening = bool(values["holding_charged_on"])
        self.cap_orders_at_demand = bool(values["cap_orders_at_demand"])
        self.carbon_price = values["carbon_price"]
        self.emission_cap = values["emission_cap"]

    def choose(self, name: str, given: float | None) -> float:
        """An argument that overrides a setting, or else the setting. Raises ValueError outside its range."""
        setting = SETTINGS[name]
        if given is not None and not setting.low <= given <= setting.high:
            most = f" and at most {setting.high:,.0f}" if setting.high < inf else ""
            raise ValueError(f"{name} must be {setting.low:g} or more{most}.")
        return self.values[name] if given is None else given

    @property
    def whole_stock(self) -> bool:
        return self.whole_units and self.write_off


class Offers(NamedTuple):
    """The supplier and item of each pair that has a price in some period."""

    supplier: Array
    item: Array


class Shares(NamedTuple):
    """What becomes of one unit ordered, by period and offer."""

    shipped: Array
    on_time: Array
    late: Array
    rejected: Array


class Problem:
    """Checked input, made by `read_problem`.

    `problem[name]` is a parameter as an array over its keys, with defaults filled in. A key with no
    members, such as Buyer where none are listed, has one nameless position. `data` is in the model's
    units, and `stated` has the same parameters as the planner gave them. `later` has the lines that are
    due after the last period. `listed` counts the planner's periods, which look-ahead periods may follow.
    """

    def __init__(
        self,
        members: Mapping[str, Members],
        settings: Settings,
        data: Mapping[str, Resolved],
        stated: Mapping[str, Resolved] | None = None,
        captions: Captions | None = None,
        later: tuple[LaterLine, ...] = (),
    ) -> None:
        self.periods, self.suppliers, self.items = members[PERIOD], members[SUPPLIER], members[ITEM]
        self.buyers, self.machines, self.contracts = members[BUYER], members[MACHINE], members[CONTRACT]
        self.scenarios, self.truck_types = members[SCENARIO], members[TRUCK]
        self.members = members
        self.settings = settings
        self.data, self.stated, self.captions = data, stated or data, captions or Captions()
        self.later = later
        self.listed = self.periods.listed if isinstance(self.periods, LookingAhead) else len(self.periods)
        self.warnings: tuple[Fault, ...] = ()
        self._by_offer: dict[str, Array] = {}
        self._levels: dict[str, Levels] = {}

    def __reduce__(self) -> tuple[object, ...]:
        """Leave out what is cached, on the way to another process."""
        given = (self.members, self.settings, self.data, self.stated, self.captions, self.later)
        return Problem, given, {"warnings": self.warnings}

    def __getitem__(self, name: str) -> Array:
        return self.data[name].values

    def without(self, *names: str) -> "Problem":
        data, stated = (
            {**each, **{n: each[n].emptied() for n in names}} for each in (self.data, self.stated)
        )
        return Problem(self.members, self.settings, data, stated, self.captions, self.later)

    def with_data(self, data: Mapping[str, Resolved]) -> "Problem":
        """The problem with these parameters, in the model's units, in place of its own."""
        return Problem(
            self.members, self.settings, {**self.data, **data}, self.stated, self.captions, self.later
        )

    def restated(self, settings: Mapping[str, float], stated: Mapping[str, Resolved]) -> "Problem":
        """The problem with other input in the planner's units, which has yet to be converted."""
        chosen = Settings(settings, self.settings.places)
        return Problem(self.members, chosen, stated, captions=self.captions, later=self.later)

    def has(self, name: str) -> bool:
        return bool(self.data[name].rows)

    @cached_property
    def offers(self) -> Offers:
        priced = np.asarray(self.data["unit_price"].given[..., 0].any(axis=0))
        return Offers(*np.nonzero(priced[: len(self.suppliers)]))

    def by_offer(self, name: str) -> Array:
        """A parameter keyed by period, supplier and item, by period and offer."""
        if name not in self._by_offer:
            self._by_offer[name] = self[name][:, self.offers.supplier, self.offers.item]
            self._by_offer[name].flags.writeable = False
        return self._by_offer[name]

    @cached_property
    def stocked_as(self) -> Array:
        """For each item, the item whose stock it goes into: its family, or itself."""
        return np.where(np.isnan(self["family"]), np.arange(len(self.items)), self["family"]).astype(int)

    @cached_property
    def is_stocked(self) -> Array:
        return self.stocked_as == np.arange(len(self.items))

    @cached_property
    def stocked_items(self) -> list[int]:
        return np.flatnonzero(self.is_stocked).tolist()

    @cached_property
    def demand(self) -> Array:
        """By period, item and buyer. A row for all items skips the materials of a family."""
        return self["demand"] * self.is_stocked[:, None]

    def of_stocked(self, name: str, otherwise: float = 0.0) -> Array:
        """A parameter whose last key is Item, with `otherwise` for the materials of a family."""
        return np.where(self.is_stocked, self[name], otherwise)

    @cached_property
    def arrival(self) -> Array:
        """The period in which an order arrives, by period and offer."""
        return np.arange(len(self.periods))[:, None] + self.by_offer("lead_time").astype(int)

    @cached_property
    def can_order(self) -> Array:
        return ~np.isnan(self.by_offer("unit_price")[..., 0]) & (self.arrival < len(self.periods))

    @cached_property
    def order_step(self) -> Array:
        """By period and offer, what an order is a multiple of: its pack, or else a whole unit, or 0."""
        packs = np.nan_to_num(self.by_offer("pack_size"))
        return np.where(packs > 0, packs, float(self.settings.whole_units))

    @cached_property
    def is_order_whole(self) -> Array:
        """By period and offer. Bags of 22.68 are whole bags, whatever the setting whole_units says."""
        return (self.order_step % 1 == 0) & self.settings.whole_units

    @cached_property
    def shares(self) -> Shares:
        shipped = 1 - (1 - self.settings.alpha) * self.by_offer("failure_rate")
        defect, late = self.by_offer("defect_rate"), self.by_offer("late_rate")
        on_time = np.maximum(1 - defect - late, 0.0).round(12)
        return Shares(shipped, shipped * on_time, shipped * late, shipped * defect)

    @cached_property
    def prices(self) -> Levels:
        return Levels.of(self.by_offer("unit_price"), self.by_offer("price_break"))

    @cached_property
    def incremental(self) -> Array:
        return self["discount_kind"][self.offers] == 1

    def levels(self, name: str) -> Levels:
        if name not in self._levels:
            self._levels[name] = Levels.of(self[name], self[BREAKS[name]])
        return self._levels[name]

    @cached_property
    def selling_price(self) -> Array:
        levels = self.levels("selling_price")
        return levels.rate(levels.reached(self.demand))

    @cached_property
    def can_hire(self) -> Array:
        """By period, supplier and truck type. Where some type has a cost, one without is not on offer."""
        priced = self.data["truck_cost"].given[..., 0]
        return np.where(priced.max(axis=-1, keepdims=True), priced, self.data["truck_capacity"].given)

    @cached_property
    def uses_trucks(self) -> Array:
        """By period and supplier: whether orders travel on counted trucks."""
        return self.can_hire.max(axis=-1)

    @cached_property
    def exchange(self) -> Array:
        """By period and supplier: what 1 of the supplier's money costs."""
        currency = self["supplier_currency"]
        rates = self["exchange_rate"][..., np.nan_to_num(currency).astype(int)]
        return np.where(np.isnan(currency) | np.isnan(rates), 1.0, rates)

    @cached_property
    def signing_cost(self) -> Array:
        return self["contract_cost"] * (1 - self["already_signed"])

    @cached_property
    def source_count(self) -> Array:
        """By stocked item: how many suppliers it can be ordered from."""
        return self._count_sources(self.can_order.max(axis=0))

    def _count_sources(self, usable: Array) -> Array:
        pairs = np.unique([self.stocked_as[self.offers.item[usable]], self.offers.supplier[usable]], axis=1)
        return np.bincount(pairs[0].astype(int), minlength=len(self.items))

    @cached_property
    def least_sources(self) -> Array:
        """min_sources by item. A row for all items skips those with too few offers that arrive in time."""
        offered = self._count_sources((self.can_order & (self.arrival < self.listed)).max(axis=0))
        applies = self.data["min_sources"].names(ITEM) | (offered >= self["min_sources"])
        return self["min_sources"] * applies * self.is_stocked

    @cached_property
    def rebate_schedule(self) -> Schedule:
        return Schedule.of(self["rebate_span"], self["rebate_periods_left"], self.listed)

    @cached_property
    def rebate_spans(self) -> list[Span]:
        return self.rebate_schedule.spans(self.listed, len(self.periods))

    def rebate_levels(self, span: Span) -> Levels:
        """By supplier. Where a span is partly listed, what is lacking to a break is asked for pro rata."""
        levels, spent = self.levels("rebate_rate"), self.data["rebate_spend"].values * span.is_under_way
        lacking = (levels.breaks - spent[:, None]).clip(0)
        return Levels(levels.rates, levels.breaks - lacking * (1 - span.listed_share[:, None]))

    @cached_property
    def emission_schedule(self) -> Schedule:
        length, left = (self.settings.values[name] for name in ("emission_span", "emission_periods_left"))
        return Schedule.of(np.array([length]), np.array([left]), self.listed)

    @cached_property
    def emission_limits(self) -> list[EmissionLimit]:
        """One for each span of the cap. One that is partly listed gets what is left of the cap pro rata."""
        if self.settings.emission_cap == inf:
            return []
        limits = []
        for span in self.emission_schedule.spans(self.listed, len(self.periods)):
            emitted = self.settings.values["emitted_so_far"] if span.is_under_way else 0.0
            most = max(self.settings.emission_cap - emitted, 0.0) * float(span.listed_share[0])
            limits.append(EmissionLimit(slice(int(span.holds.argmax()), int(span.last[0]) + 1), most))
        return limits

    @cached_property
    def firm_safety_stock(self) -> Array:
        """By period and item: the safety stock that has no penalty, and so must be kept."""
        return self.of_stocked("safety_stock") * ~self.data["safety_stock_penalty"].given

    @cached_property
    def may_owe(self) -> Array:
        """By period and item: whether demand may be owed at a price. None may be after the last period."""
        return (
            self.data["backorder_cost"].given
            & (np.arange(len(self.periods)) < len(self.periods) - 1)[:, None]
        )

    @cached_property
    def perishes(self) -> Array:
        return np.isfinite(self.of_stocked("shelf_life", inf))

    @cached_property
    def may_drop(self) -> Array:
        return self.perishes | self.settings.write_off

    @cached_property
    def unexpired_initial_stock(self) -> Array:
        """By period and item: what is not past its shelf life at that period's end."""
        left = self["initial_stock"][..., None, :] - self["initial_stock_expiry"].cumsum(axis=-2)
        return left.clip(0) * (np.arange(1, len(self.periods) + 1)[:, None] < self["shelf_life"])

    @cached_property
    def recipe(self) -> list[tuple[int, int, float]]:
        """(material, item, quantity) for each line of the bill of materials, at its largest quantity."""
        bill = self["bill_of_materials"]
        if not self.has("bill_of_materials"):
            return []
        return [
            (int(material), int(item), float(bill[material, item])) for material, item in np.argwhere(bill)
        ]

    @cached_property
    def recipe_profile(self) -> Array:
        """By period and line of the recipe: the share of its quantity that holds."""
        bill, always = self.data["bill_of_materials"], (1.0,) * len(self.periods)
        winner = np.broadcast_to(bill.winner, bill.values.shape)
        shares = [bill.rows[winner[material, item]].profile or always for material, item, _ in self.recipe]
        return np.array(shares).reshape(-1, len(self.periods)).T

    @cached_property
    def usage(self) -> Array:
        """By period and line of the recipe: the material used for each unit started."""
        return self.recipe_profile * np.array([quantity for _, _, quantity in self.recipe])

    @cached_property
    def materials_of(self) -> dict[int, list[tuple[int, Array]]]:
        """For each item, its materials, each with its usage by period."""
        found: dict[int, list[tuple[int, Array]]] = {item: [] for item in range(len(self.items))}
        for line, (material, item, _) in enumerate(self.recipe):
            found[item].append((material, self.usage[..., line]))
        return found

    @cached_property
    def item_value(self) -> Array:
        """By item, in our own money: its unit_value, else its lowest first price, else the cost of making it.

        It is nan where none of these is known.
        """
        prices = self.by_offer("unit_price")[..., 0] * self.exchange[:, self.offers.supplier]
        value = np.full(len(self.items), nan)
        np.fmin.at(value, self.stocked_as[self.offers.item], np.fmin.reduce(prices, axis=0))
        value = np.where(np.isnan(value), np.fmin.reduce(self["spot_price"], axis=0), value)
        value = np.where(np.isnan(self["unit_value"]), value, self["unit_value"])
        with suppress(CycleError):  # The checks report a bill of materials that goes in a circle.
            for item in (
                item for item in self.materials_first if self.is_made[item] and np.isnan(value[item])
            ):
                cost = sum(
                    (np.nan_to_num(value[m]) * used for m, used in self.materials_of[item]), np.zeros(1)
                )
                value[item] = (cost + self["production_cost"][:, item]).max() or nan
        return value

    @cached_property
    def is_made(self) -> Array:
        has_bill = np.isin(np.arange(len(self.items)), [item for _, item, _ in self.recipe])
        return np.where(np.isnan(self["made"]), has_bill, self["made"] == 1) & self.is_stocked

    @cached_property
    def materials_first(self) -> list[int]:
        """The items, each after all of its materials. Raises graphlib.CycleError on a cycle."""
        sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(self.items)), ()))
        for material, item, _ in self.recipe:
            sorter.add(item, material)
        return list(sorter.static_order())

    @cached_property
    def share_limit(self) -> Array:
        """max_share by offer. A row for all items skips those with one source."""
        sources = np.bincount(self.offers.item, minlength=len(self.items))[self.offers.item]
        applies = (sources > 1) | self.data["max_share"].names(ITEM)[self.offers]
        return np.where(applies, self["max_share"][self.offers], 1.0)

    @cached_property
    def tracking_weight(self) -> Array:
        """By period and item; 0 where there is no target to track."""
        return np.where(np.isnan(self["target_stock"]), 0.0, self.of_stocked("tracking_weight"))

    @cached_property
    def discount(self) -> Array:
        """What one unit of money in each period is worth today, up to the last deferred payment."""
        delay = int(self["payment_delay"].max()) if self.contracts else 0
        return (1 + self.settings.discount_rate) ** -np.arange(1.0, len(self.periods) + delay + 1)
