"""Array operations that the bounds share."""

import numpy as np

from lotwise.problem import Problem
from lotwise.problem.levels import Array


def ratio(amount: Array | float, share: Array, otherwise: float = 0.0) -> Array:
    """amount / share where the share is above 0."""
    amounts, shares = np.broadcast_arrays(amount, share)
    return np.divide(amounts, shares, out=np.full(amounts.shape, otherwise), where=shares > 0)


def least_positive(values: Array, axis: int = 0) -> Array:
    """The least value above 0 along the axis, or inf where there is none."""
    return np.where(values > 0, values, np.inf).min(axis=axis)


def from_here_on(operation: np.ufunc, by_period: Array) -> Array:
    """For each period, the operation over that period and all later ones."""
    return operation.accumulate(by_period[::-1], axis=0)[::-1]


def per_item(problem: Problem, by_offer: Array) -> Array:
    """Sum the last axis, offers, by the item that stocks them."""
    summed = np.zeros((*by_offer.shape[:-1], len(problem.items)))
    np.add.at(summed.T, problem.stocked_as[problem.offers.item], by_offer.T)
    return summed
