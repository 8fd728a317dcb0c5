"""From a path through the bins to exact quantities, at the price levels that the path chose."""

import numpy as np

from lotwise.problem.levels import Array
from lotwise.search.by_item.grid import Grid, Path

LOOK_BACK = 4  # periods in which an order may be raised to cover a small shortfall


def fit_quantities(grid: Grid, path: Path, items: Array) -> Array:
    """By period, source and these items. A bin is too coarse, so orders are topped up, and then trimmed."""
    terms, is_used = grid.terms, path.bins >= 0
    good, on_time, step, limit = (a[..., items] for a in (terms.good, terms.on_time, terms.step, terms.limit))
    size = np.where(step > 0, step, 1e-7)
    quantity, least = _nearest(grid, path, items, size)
    floor = np.where(
        path.position < terms.safety[:, items] - grid.width[items], path.position, terms.safety[:, items]
    )
    floor = np.maximum(floor, grid.tracking.best_stock(path.position, grid.width[items], items))
    slack = ((quantity * good).sum(axis=1) - terms.need[:, items]).cumsum(axis=0) - (
        quantity * (good - on_time)
    ).sum(axis=1)
    slack -= np.maximum(floor, terms.lowest[:, items])
    if terms.problem.settings.whole_stock:
        slack -= (
            0.5 * np.arange(1, len(slack) + 1)[:, None] * (good < 1).any(axis=(0, 1))
        )  # fractions are dropped

    def change(period: int, source: int, amount: Array) -> None:
        quantity[period, source] += amount
        slack[period] += amount * on_time[period, source]
        slack[period + 1 :] += amount * good[period, source]

    for period in range(len(slack)):
        for earlier in range(period, max(period - LOOK_BACK, -1), -1):
            for source in range(quantity.shape[1]) if (slack[period] < -1e-7).any() else ():
                here, share = (
                    (earlier, source),
                    (on_time if earlier == period else good)[earlier, source].clip(1e-9),
                )
                wanted = np.ceil(-slack[period] / share / size[here] - 1e-9).clip(0) * size[here]
                change(earlier, source, np.minimum(wanted, limit[here] - quantity[here]) * is_used[here])
    for period in reversed(range(len(slack))):
        later = slack[period + 1 :].min(axis=0, initial=np.inf)
        for source in reversed(range(quantity.shape[1])):
            here = (period, source)
            spare = np.minimum(slack[period] / on_time[here].clip(1e-9), later / good[here])
            cut = np.minimum(
                np.floor(spare / size[here] + 1e-9).clip(0) * size[here], quantity[here] - least[here]
            )
            change(period, source, -cut)
            later = later - cut * good[here]
    return quantity.round(7)


def _nearest(grid: Grid, path: Path, items: Array, size: Array) -> tuple[Array, Array]:
    """For each used source, the quantity near its bins on the cheapest piece, and where that piece starts."""
    terms = grid.terms
    per_bin = grid.width[items] / terms.good[..., items]
    wanted = np.round(path.bins * per_bin / size) * size
    quantity, start, best = np.zeros(wanted.shape), np.zeros(wanted.shape), np.full(wanted.shape, np.inf)
    for piece in terms.pieces:
        least, most, rate, base = (values[..., items] for values in piece)
        near = np.minimum(np.maximum(wanted, least), most)
        fits = (
            (path.bins >= 0)
            & (least <= most)
            & (np.abs(near - path.bins * per_bin) <= per_bin * 0.5001 + size / 2)
        )
        unit_cost = np.where(fits, rate + base / near.clip(1e-9), np.inf)
        is_better = unit_cost < best
        quantity, start = np.where(is_better, near, quantity), np.where(is_better, least, start)
        best = np.minimum(unit_cost, best)
    return quantity, start
