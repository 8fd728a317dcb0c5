"""Statistics of costs over weighted outcomes."""

import numpy as np

from lotwise.problem.levels import Array

TAIL = 0.05  # "bad outcomes" are the dearest 1 in 20


def percentile(costs: Array, weights: Array, share: float) -> float:
    return float(np.quantile(costs, share, weights=weights, method="inverted_cdf"))


def spread(costs: Array, weights: Array) -> Array:
    """The standard deviation along the first axis. Rounding noise counts as 0."""
    mean = weights @ costs
    deviation = np.sqrt(weights @ (costs - mean) ** 2)
    return np.where(deviation > 1e-10 * np.abs(mean), deviation, 0.0)


def tail_weights(costs: Array, weights: Array) -> Array:
    """The weights under which the mean is the CVaR: the average of the dearest outcomes."""
    order = np.argsort(-costs, kind="stable")
    tail = np.zeros(len(costs))
    tail[order] = np.diff(np.minimum(weights[order].cumsum(), TAIL), prepend=0.0) / TAIL
    return tail


def filled_share(unfilled: Array, demand: Array) -> Array:
    """The fill rate, or nan where there is no demand."""
    return 1 - unfilled / np.where(demand > 0, demand, np.nan)
