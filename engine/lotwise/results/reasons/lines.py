"""The first period's order lines, with the figures that their reasons share."""

from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from lotwise.problem.levels import Array
from lotwise.problem.naming import amount_text
from lotwise.results.outlook import NOISE, Outlook, first_period
from lotwise.results.phrases import PeriodWords

# Where a reason is true, by line, and its words. Words that differ by line are a function of its position.
Reason = tuple[Array, str | Callable[[int], str]]


class Lines:
    """Arrays are by line, unless noted. A period that never comes is the number of periods."""

    def __init__(self, outlook: Outlook) -> None:
        self.outlook, self.problem = outlook, outlook.problem
        problem = outlook.problem
        self.offer = offer = np.flatnonzero(outlook.plan.orders[0])
        self.supplier = problem.offers.supplier[offer]
        self.item = problem.stocked_as[problem.offers.item[offer]]
        self.quantity = outlook.plan.orders[0, offer]
        self.arrival = problem.arrival[0, offer]
        self.step = np.maximum(problem.order_step[0, offer], NOISE)
        # The share of an order that reaches the stock, on time or a period late.
        self.good_share = (problem.shares.on_time + problem.shares.late)[0, offer]
        self.usable = self.quantity * self.good_share
        self.words = PeriodWords(problem)

    def term(self, name: str) -> Array:
        """A parameter that is keyed by period, supplier and item, by period and line."""
        return self.problem.by_offer(name)[:, self.offer]

    @cached_property
    def spare(self) -> Array:
        """By period and line: the item's stock above its safety stock, and inf before the line arrives."""
        outlook = self.outlook
        return np.where(outlook.periods >= self.arrival, outlook.spare[:, self.item], np.inf)

    @cached_property
    def needed_in(self) -> Array:
        """The first period in which the plan would lack the line, if all its other orders stayed."""
        outlook = self.outlook
        dropped = np.where(outlook.periods >= self.arrival, outlook.plan.dropped[:, self.item], 0.0)
        dropped_earlier = dropped.cumsum(axis=0) - dropped
        return first_period(self.spare + dropped_earlier < self.usable - NOISE)

    @cached_property
    def next_supply(self) -> Array:
        """The first period after the line's arrival in which more of the item comes in."""
        outlook, flows = self.outlook, self.outlook.audit.flows
        comes_in = (flows.arrivals + flows.produced + outlook.plan.spot)[:, self.item] > NOISE
        return first_period(comes_in & (outlook.periods > self.arrival))

    @cached_property
    def left_over(self) -> Array:
        """The least spare stock from the line's arrival to the next supply. It is inf past the horizon."""
        return np.where(self.outlook.periods < self.next_supply, self.spare, np.inf).min(axis=0)

    def buying_unit(self, line: int) -> tuple[float, str]:
        """How many units of stock the line's buying unit holds, and its name if it has one."""
        problem, offer = self.problem, self.offer[line]
        pair = int(problem.offers.supplier[offer]), int(problem.offers.item[offer])
        size = float(problem.by_offer("buying_unit_size")[0, offer])
        return size, problem.captions.buying_units.get(pair, "")

    def bought(self, line: int, units: float) -> str:
        """A quantity in the line's buying units, which are named where they are not the stock's."""
        size, name = self.buying_unit(line)
        number = amount_text(units / size, 4)
        return number if size == 1 else f"{number} {name or f'x {amount_text(size, 4)}'}"


def first_that_holds(reasons: Iterable[Reason], count: int) -> list[str]:
    """For each of so many lines, the words of the first reason that is true of it, or ""."""
    chosen = [""] * count
    for holds, words in reasons:
        for line in np.flatnonzero(holds).tolist():
            if not chosen[line]:
                chosen[line] = words if isinstance(words, str) else words(line)
    return chosen
