"""The dynamic programme over each item's cumulative supply, cut into bins. All items are solved at once.

With V(t, b) the least cost of having supplied b bins by the end of period t, and q what each source brings:

    V(t, b) = stock cost(t, b) + min over q of (V(t - 1, b - sum of q) + sum of source costs(t, q))

Sources are added one at a time, and an item that may be dropped can also move down. It is the recursion of
Wagner and Whitin (1958) with supply as its state, since breaks and capacities undo their zero-stock rule.

Rounding to bins would hand out free units. So every unit is first priced at the item's cheapest marginal
cost, which changes no plan's total, and the programme works on the small costs that are left. For a bound,
each bin takes the least cost of anything that could fall in it, and the last bin has no upper end.

So every plan has a path that costs no more than it does. Its true supply lies in some bin in each period, an
order moves it by the order's size to within one bin either way, and a drop is charged only for the bins that
it passes in full. The costs within a bin are piecewise linear, so their least is at an end or a kink. The
bins' reach and number decide how close the bound is, and never whether it holds.
"""

from typing import NamedTuple

import numpy as np

from lotwise.problem.levels import Array
from lotwise.search.by_item.target_costs import Tracking
from lotwise.search.by_item.terms import Terms, down_to, up_to

COVER = 7  # periods of mean demand that the bins reach above the need, where storage does not limit them
FLOAT = np.float32


class Path(NamedTuple):
    cost: Array  # item: reduced, and inf where there is no path
    bins: Array  # period, source, item: how many it supplies, or -1 if it is not used
    position: Array  # period, item


class Grid:
    def __init__(self, terms: Terms, count: int, for_bound: bool) -> None:
        self.terms, self.count, self._for_bound = terms, count, for_bound
        self.tracking = Tracking(terms)
        self._price = self._unit_prices()
        self.constant = terms.constant + float((self._price * terms.need).sum())
        self._cut_into_bins()
        self.stock_costs = self._stock_costs()
        self.source_costs = np.stack([self._source_costs(period) for period in range(len(terms.need))])
        self._idle = np.where(terms.is_locked, np.inf, 0.0).astype(FLOAT)

    def _unit_prices(self) -> Array:
        """No dearer than any source, nor than the period before plus holding."""
        terms = self.terms
        rates = (np.where(p.least <= p.most, p.rate / terms.good, np.inf).min(axis=1) for p in terms.pieces)
        price = np.minimum.reduce(list(rates)).clip(0)
        dearest = np.where(np.isfinite(price), price, 0.0).max(axis=0)
        price = np.minimum(price, dearest)
        for period in range(1, len(price)):
            price[period] = np.minimum(price[period], price[period - 1] + terms.holding[period - 1])
        return price

    def _cut_into_bins(self) -> None:
        terms = self.terms
        self._needed = needed = terms.need.cumsum(axis=0)
        lowest = np.where(terms.may_drop, needed + terms.lowest, (needed + terms.lowest).clip(0))
        lowest = np.concatenate([np.zeros_like(lowest[:1]), lowest])
        floor = np.minimum.accumulate(lowest[::-1], axis=0)[::-1][:-1]
        lots = np.max([np.where(p.least <= p.most, p.least, 0.0) for p in terms.pieces], axis=(0, 1, 2))
        mean = terms.need.clip(0).mean(axis=0)
        useful = np.minimum(needed[-1] - needed, COVER * mean) + np.minimum(lots, 3 * COVER * mean)
        kept = np.maximum(terms.safety, self.tracking.target[:, 0]).max(axis=0)
        top = np.minimum(terms.storage * 1.1, np.maximum(useful + kept, -needed))
        self.width = np.maximum((needed + top - floor).max(axis=0), 1e-3) / (self.count - 4)
        # The bin that each period's first stands for.
        self._first = np.floor(floor / self.width + 0.5).astype(int)

    def _stock_costs(self) -> Array:
        terms, half = self.terms, self.width / 2
        supplied = (self._first[:, None] + np.arange(self.count)[:, None]) * self.width
        self.positions = supplied - self._needed[:, None]
        low, high = np.maximum(self.positions - half, terms.lowest[:, None]), self.positions + half
        if self._for_bound:
            high[:, -1] = 1e18
            high = np.minimum(high, (terms.storage + (terms.limit * terms.late).sum(axis=1))[:, None])
            points = [low, high, np.clip(0.0, low, high), np.clip(terms.safety[:, None], low, high)]
        else:
            high[:, -1] = -np.inf
            high = np.where(
                high <= np.maximum(terms.storage, terms.lowest + self.width)[:, None], high, -np.inf
            )
            points = [np.maximum(self.positions, low)]
        slope = (self._price - np.pad(self._price[1:], ((0, 1), (0, 0))))[:, None]
        if self._for_bound:  # the cost does not fall beyond the safety stock, so the open end never wins
            points[1] = np.where(high > 1e17, low, high)
        costs = np.minimum.reduce([terms.stock_cost(point) + slope * point for point in points])
        if (tracking := self.tracking).weight.any():
            costs += tracking.least_cost(low, high) if self._for_bound else tracking.usual_cost(points[0])
        return np.where(low <= high + 1e-9, costs, np.inf).astype(FLOAT)

    def _source_costs(self, period: int) -> Array:
        """By source, bins supplied and item. Both ends are rounded, so a bound allows a bin either way."""
        terms, reach = self.terms, 1.0 if self._for_bound else 0.5
        good, step = terms.good[period][:, None], terms.step[period][:, None]
        per_bin, bins = self.width / good, np.arange(self.count)[:, None]
        low, high = (bins - reach) * per_bin, (bins + reach) * per_bin
        if self._for_bound:
            high[:, -1] = np.inf
        if step.any():
            low, high = up_to(low, step), down_to(high, step)
        costs = np.full(low.shape, np.inf, FLOAT)
        for piece in terms.pieces:
            least, most, rate, base = (values[period][:, None] for values in piece)
            used = np.flatnonzero((least <= most).any(axis=(1, 2)))
            start, end = np.maximum(low[used], least[used]), np.minimum(high[used], most[used])
            reduced = (rate - self._price[period] * good)[used]
            if self._for_bound:
                quantity = np.where(reduced < -1e-12, end, np.minimum(start, end))
            else:
                quantity = np.minimum(np.maximum(bins * per_bin[used], start), end)
            cost = np.where(start <= end * (1 + 1e-12), base[used] + reduced * quantity, np.inf)
            costs[used] = np.minimum(costs[used], cost)
        return costs

    def solve(self, extra: Array, items: Array | slice = slice(None)) -> Path:
        """Each item's cheapest path.

        `extra` is a cost for each source that is used: by period, source, 1 or all bins, and these items.
        """
        count, first = self.count, self._first[:, items]
        columns, bins = np.arange(first.shape[1]), np.arange(self.count)[:, None]
        costs, idle = self.source_costs[..., items] + extra.astype(FLOAT), self._idle[..., items]
        drop = np.where(self.terms.may_drop, self._price * self.width, np.inf)[:, items].astype(FLOAT)
        value = np.where(bins == np.minimum(-first[0], count - 1), FLOAT(0), FLOAT(np.inf))
        history = []
        for period in range(len(first)):
            if period:
                value = value[np.minimum(bins + first[period] - first[period - 1], count - 1), columns]
            stages = [value]
            for source in range(costs.shape[1]):
                stages.append(self._supply(stages[-1], costs[period, source], idle[period, source]))
            history.append(stages)
            value = _dropped(stages[-1], drop[period]) + self.stock_costs[period][:, items]

        state = value.argmin(axis=0)
        path = Path(value[state, columns].astype(float), np.empty(idle.shape, int), np.empty(first.shape))
        for period in reversed(range(len(first))):
            stages = history[period]
            path.position[period] = self.positions[period][:, items][state, columns]
            if np.isfinite(drop[period]).any():
                fall = np.where(np.isfinite(drop[period]), drop[period], 1e30) * (bins - state - 1).clip(0)
                can = (bins == state) | ((bins > state) & np.isfinite(drop[period]))
                state = np.where(can, stages[-1] + fall, np.inf).argmin(axis=0)
            for source in reversed(range(costs.shape[1])):
                state, path.bins[period, source] = self._step_back(
                    stages[source], costs[period, source], idle[period, source], state
                )
            if period:
                state = np.minimum(state + first[period] - first[period - 1], count - 1)
        return path

    def _supply(self, value: Array, costs: Array, idle: Array) -> Array:
        count, after, scratch = self.count, value + idle, np.empty_like(value)
        for bins in np.flatnonzero(costs.min(axis=1) < np.inf).tolist():
            np.add(value[: count - bins], costs[bins], out=scratch[bins:])
            np.minimum(after[bins:], scratch[bins:], out=after[bins:])
        if self._for_bound:
            after[-1] = np.minimum(
                after[-1], (value + np.minimum.accumulate(costs[::-1], axis=0)).min(axis=0)
            )
        return after

    def _step_back(self, before: Array, costs: Array, idle: Array, state: Array) -> tuple[Array, Array]:
        columns, bins = np.arange(len(state)), np.arange(self.count)[:, None]
        if self._for_bound and (at_top := state == self.count - 1).any():
            costs = np.where(at_top, np.minimum.accumulate(costs[::-1], axis=0)[::-1], costs)
        totals = np.where(bins <= state, before[(state - bins).clip(0), columns] + costs, np.inf)
        best = totals.argmin(axis=0)
        is_used = totals[best, columns] < before[state, columns] + idle
        return state - best * is_used, np.where(is_used, best, -1)


def _dropped(value: Array, per_bin: Array) -> Array:
    """Going down costs the bins that are passed in full."""
    allowed = np.isfinite(per_bin)
    if not allowed.any():
        return value
    ramp = np.arange(len(value), dtype=FLOAT)[:, None] * np.where(allowed, per_bin, 0)
    from_above = np.minimum.accumulate((value + ramp)[::-1], axis=0)[::-1] - ramp
    after = value.copy()
    after[:-1] = np.where(allowed, np.minimum(value[:-1], from_above[1:]), value[:-1])
    return after
